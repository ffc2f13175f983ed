"""The pages of the manual that come with the package."""

from importlib.resources import files
from importlib.resources.abc import Traversable
from xml.etree.ElementTree import Element, fromstring

from emulator.assembler.errors import LIBRARY


def manual(name: str) -> Traversable:
    """An installed package has them within it; a checkout, in docs/."""
    installed = files("firstguess") / "docs"
    return (installed if installed.is_dir() else LIBRARY.parent / "docs") / name


def primer() -> list[Element]:
    """Without its title and its picture, since a report has maps of its own."""
    from markdown_it import MarkdownIt

    text = manual("primer.md").read_text(encoding="utf-8").replace("\n## ", "\n### ")
    page = fromstring(f"<div>{MarkdownIt().render(text)}</div>")
    return [part for part in page[1:] if part.find("img") is None]
