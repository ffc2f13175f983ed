"""Core as a picture: what each word holds, heat maps of its use, and the overlays that take turns in it."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from analysis_lib.report.figures import STYLE, finished
from analysis_lib.report.memory import COLOURS
from analysis_lib.studies.memory_use import KINDS, CoreUse
from emulator.assembler.program import Region

ROW_WORDS = 64
_MAP_INCHES, _LABELS_DOWN = 11, 100
_LETTERS_ACROSS = 72  # of a label, in the width of a map


def memory_png(use: CoreUse, title: str = "", caption: str = "", heat: Sequence[str] | None = None) -> bytes:
    """`heat` chooses among `use.references`; by default all are drawn."""
    names = list(use.references if heat is None else heat)
    overlay_inches = 0.9 + 0.32 * len(use.program.overlays) if use.program.overlays else 0
    widths = [5.5, *[3.2] * len(names)]
    with mpl.rc_context(STYLE):
        figure = Figure((sum(widths) + 0.8, _MAP_INCHES + overlay_inches), layout="constrained")
        heights = [_MAP_INCHES, overlay_inches] if overlay_inches else [_MAP_INCHES]
        rows = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
        contents, *panels = rows[0].subplots(1, len(widths), width_ratios=widths, sharey=True, squeeze=False)[
            0
        ]
        _draw_contents(contents, use)
        scale = LogNorm(1, max([10, *(int(use.references[name].max()) for name in names)]))
        for axes, name in zip(panels, names, strict=True):
            counts = np.ma.masked_equal(use.references[name], 0).reshape(-1, ROW_WORDS)
            image = axes.imshow(counts, "magma_r", scale, aspect="auto", interpolation="nearest")
            axes.set(title=name.capitalize(), xticks=[], facecolor=COLOURS[0])
        if panels:
            rows[0].colorbar(image, ax=panels, label="times, for each word", format="{x:,.0f}", aspect=50)
        _set_addresses(contents, use)
        if overlay_inches:
            _draw_overlays(rows[1].subplots(), use)
        return finished(figure, title, caption)


def _draw_contents(axes: Axes, use: CoreUse) -> None:
    words = use.kinds.reshape(-1, ROW_WORDS)
    axes.imshow(
        words, ListedColormap(COLOURS), vmin=0, vmax=len(KINDS) - 1, aspect="auto", interpolation="nearest"
    )
    resident = [each.region for each in use.regions if not each.region.overlay]
    edges = [_edge(region.start) for region in resident if region.kind != "variable"]
    axes.add_collection(
        LineCollection(edges, colors="white", linewidths=min(0.6, 80 / _rows_shown(use))), autolim=False
    )
    _label(axes, [*resident, *_overlay_areas(use)], rows_high=_rows_shown(use) / _LABELS_DOWN)
    present = [Patch(color=COLOURS[kind], label=KINDS[kind]) for kind in np.unique(use.kinds)]
    axes.legend(
        handles=present, ncols=len(present), loc="upper center", bbox_to_anchor=(0.5, 0), frameon=False,
        fontsize=8, handlelength=1, handletextpad=0.4, columnspacing=1,
    )  # fmt: skip
    axes.set(title=f"Contents, {ROW_WORDS} words to a row", xticks=[])


def _rows_shown(use: CoreUse) -> int:
    """All of core, unless most of it is free."""
    rows, used = len(use.kinds) // ROW_WORDS, -(-use.program.extent // ROW_WORDS)
    return rows if used > rows / 2 else used + used // 12 + 1


def _set_addresses(axes: Axes, use: CoreUse) -> None:
    rows = _rows_shown(use)
    ticks = np.arange(0, rows, 1 << max((rows // 10).bit_length() - 1, 0))
    axes.set_yticks(ticks - 0.5, [f"{row * ROW_WORDS:05o}" for row in ticks])
    rest = f"; the rest, up to {len(use.kinds) - 1:05o}, is free" * (rows * ROW_WORDS < len(use.kinds))
    axes.set(ylabel=f"address in octal{rest}", ylim=(rows - 0.5, -0.5))


def _edge(address: int) -> list[tuple[float, float]]:
    """The line between an address and all those before it."""
    row, column = divmod(address, ROW_WORDS)
    x, top = column - 0.5, row - 0.5
    return [(-0.5, top + 1), (x, top + 1), (x, top), (ROW_WORDS - 0.5, top)][2 * (column == 0) :]


def _overlay_areas(use: CoreUse) -> list[Region]:
    sizes: dict[int, int] = {}
    for overlay in use.program.overlays:
        sizes[overlay.start] = max(overlay.size, sizes.get(overlay.start, 0))
    return [Region("overlays, in turn", "overlay", start, size) for start, size in sizes.items()]


def _label(axes: Axes, regions: Sequence[Region], rows_high: float) -> None:
    """Name the regions that have room for it, the largest first."""
    taken: list[tuple[float, float, float]] = []
    for region in sorted(regions, key=lambda each: -each.size):
        x, y, room = _widest_place(region)
        text = f"{region.name}  {region.size:,}" if region.size >= 2 * ROW_WORDS else region.name
        width = len(text) * ROW_WORDS / _LETTERS_ACROSS
        is_clear = all(
            abs(y - at_y) >= rows_high or abs(x - at_x) > (width + wide) / 2 for at_x, at_y, wide in taken
        )
        if width <= room and is_clear and (rows_high < 1.6 or region.size >= rows_high * ROW_WORDS):
            taken.append((x, y, width))
            axes.text(x, y, text, ha="center", va="center_baseline", fontsize=7 if region.size < 512 else 9)


def _widest_place(region: Region) -> tuple[float, float, int]:
    """The middle of a region's whole rows, or of its longest piece of a row; and the words across there."""
    start, end = region.start, region.start + region.size
    first_whole, past_whole = -(-start // ROW_WORDS), end // ROW_WORDS
    if first_whole < past_whole:
        return (ROW_WORDS - 1) / 2, (first_whole + past_whole - 1) / 2, ROW_WORDS
    turn = min(first_whole * ROW_WORDS, end)
    start, end = (start, turn) if turn - start >= end - turn else (turn, end)
    return start % ROW_WORDS + (end - start - 1) / 2, start // ROW_WORDS, end - start


def _draw_overlays(axes: Axes, use: CoreUse) -> None:
    names = [overlay.name for overlay in use.program.overlays]
    regions = [each.region for each in use.regions if each.region.overlay]
    low, high = min(each.start for each in regions), max(each.start + each.size for each in regions)
    axes.barh(
        [names.index(each.overlay) for each in regions],
        [each.size for each in regions],
        left=[each.start for each in regions],
        color=[COLOURS[KINDS.index(each.kind)] for each in regions],
        edgecolor="white",
        linewidth=0.5,
    )
    letters_across = 12 * axes.figure.bbox.width / axes.figure.dpi
    for each in regions:
        if len(each.name) <= letters_across * each.size / (high - low):
            place = each.start + each.size / 2, names.index(each.overlay)
            axes.text(*place, each.name, ha="center", va="center", fontsize=7)
    axes.set_yticks(range(len(names)), names, fontsize=8)
    ticks = range(-(-low // 256) * 256, high, 256)
    axes.set_xticks(ticks, [f"{address:05o}" for address in ticks])
    axes.set(title="The overlays", xlabel="address in octal", xlim=(low, high), ylim=(len(names) - 0.5, -0.5))
