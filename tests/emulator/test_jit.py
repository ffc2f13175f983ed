"""Compiled code must never outlive an edit to any source that it was made from."""

import shutil
import subprocess
import sys
from pathlib import Path

import emulator

DIGEST = (
    "from emulator.ibm704.processor import execute; from emulator.jit import source_digest;"
    "execute.needs_compiling(); print(source_digest(execute.function))"
)


def test_an_edit_to_an_imported_file_changes_the_cache_folder(tmp_path):
    shutil.copytree(
        Path(emulator.__file__).parent, tmp_path / "emulator", ignore=shutil.ignore_patterns("__pycache__")
    )

    def digest():
        environment = {"XDG_CACHE_HOME": str(tmp_path / "cache")}
        return subprocess.check_output(
            [sys.executable, "-c", DIGEST], cwd=tmp_path, env=environment, text=True
        ).strip()

    before = digest()
    with (tmp_path / "emulator" / "ibm" / "fixed.py").open("a") as file:
        file.write("# edited\n")
    after = digest()
    assert before != after
    assert {folder.name[-16:] for folder in (tmp_path / "cache" / "firstguess").iterdir()} == {before, after}
