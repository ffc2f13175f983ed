"""Draw charts and plots. This is the only module that needs Matplotlib for them, so import it late."""

import io
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.ticker import MaxNLocator

from analysis_lib.arrays import Floats
from analysis_lib.earth import KNOT_MS
from analysis_lib.observations.cases import coastline
from analysis_lib.observations.grids import Grid, PlateCarree
from analysis_lib.observations.reports import Reports
from analysis_lib.replay.displays import Chart, Contours, Plot

# A dollar sign in a user's file name must not start mathematics.
STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "text.parse_math": False,
    "axes.formatter.useoffset": False,
}
PANEL_INCHES = 7.0
_MOST_CONTOURS = 60
_MOST_BARBS = 450


def figure_bytes(
    panels: Sequence[Chart | Plot],
    title: str = "",
    caption: str = "",
    image_format: str = "png",
    dpi: int = 120,
) -> bytes:
    """The panels in rows of two or three, as an image."""
    across = min(len(panels), 3 if len(panels) in (3, 5, 6) or len(panels) > 8 else 2)
    down = -(-len(panels) // across)
    width = PANEL_INCHES * (0.8 if across > 2 else 1)
    shape = max(_height_over_width(panel) for panel in panels)
    with mpl.rc_context(STYLE):
        figure = Figure(
            (width * across, down * (width * shape + 0.6) + 0.4 * bool(title) + 0.3), layout="constrained"
        )
        for number, panel in enumerate(panels, 1):
            axes = figure.add_subplot(down, across, number)
            draw_chart(axes, panel) if isinstance(panel, Chart) else draw_plot(axes, panel)
        return finished(figure, title, caption, image_format, dpi)


def finished(
    figure: Figure, title: str = "", caption: str = "", image_format: str = "png", dpi: int = 120
) -> bytes:
    """The figure as an image, with a title above and a caption below."""
    inches = figure.get_figwidth()
    if title:
        figure.suptitle(textwrap.fill(title, int(10 * inches)), fontsize=12, fontweight="bold")
    if caption:
        figure.supxlabel(textwrap.fill(caption, int(15 * inches)), fontsize=8, color="0.3")
    image = io.BytesIO()
    with warnings.catch_warnings():
        # A file's name may be in a script that the font lacks. The other outputs have it in full.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        figure.savefig(image, format=image_format, dpi=dpi)
    return image.getvalue()


def draw_on(axes: Axes | None, chart: Chart, caption: str) -> Axes:
    """For a user's own figure, or else a new one of pyplot's."""
    with mpl.rc_context(STYLE):
        axes = axes or _new_axes(PANEL_INCHES, PANEL_INCHES * _height_over_width(chart) + 0.8)
        draw_chart(axes, replace(chart, title=f"{chart.title}\n{caption}"))
    return axes


def show_image(png: bytes) -> Axes:
    pixels = imread(io.BytesIO(png))
    axes = _new_axes(pixels.shape[1] / 120, pixels.shape[0] / 120)
    axes.imshow(pixels)
    axes.set_axis_off()
    return axes


def _new_axes(*inches: float) -> Axes:
    from matplotlib import pyplot  # it chooses a screen, which nothing else here needs

    return pyplot.subplots(figsize=inches, layout="constrained")[1]


def _height_over_width(panel: Chart | Plot) -> float:
    return 0.85 * (panel.grid.rows - 1) / (panel.grid.columns - 1) if isinstance(panel, Chart) else 0.6


def draw_plot(axes: Axes, plot: Plot) -> None:
    styles = {"line": "o-", "dashed": "--", "points": "D"}
    for series in plot.series:
        axes.plot(series.x, series.y, styles[series.style], markersize=4, label=series.label)
    axes.set(title=plot.title, xlabel=plot.x_label, ylabel=plot.y_label)
    for is_log, axis, set_scale in (
        (plot.log_x, axes.xaxis, axes.set_xscale),
        (plot.log_y, axes.yaxis, axes.set_yscale),
    ):
        if is_log:
            set_scale("log")
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
    if plot.y_limits:
        axes.set_ylim(plot.y_limits)
    axes.grid(color="0.9")
    axes.legend(fontsize=8)


def draw_chart(axes: Axes, chart: Chart) -> None:
    """The axes are in mesh lengths."""
    grid = chart.grid
    for contours in chart.contours:
        _draw_contours(axes, contours)
    _draw_geography(axes, grid)
    x, y = np.arange(grid.columns), np.arange(grid.rows)
    if chart.streamlines:
        axes.streamplot(x, y, *chart.streamlines, color="0.1", linewidth=0.7, density=1.3, arrowsize=0.8)
    if chart.arrows and np.nanmax(np.hypot(*chart.arrows), initial=0) > 0:
        arrows = axes.quiver(x, y, *chart.arrows, color="0.1", width=0.003, pivot="middle", zorder=4)
        usual = float(f"{np.nanpercentile(np.hypot(*chart.arrows), 90):.1g}")
        axes.quiverkey(arrows, 0.5, -0.06, usual, f"{usual:g} m/s", labelpos="E")
    if chart.reports is not None:
        _draw_reports(axes, grid, chart.reports)
    marked = {name: reports for name, reports in chart.marked.items() if len(reports)}
    for (name, reports), symbol in zip(marked.items(), "x+s^vD", strict=False):
        position = grid.locate(reports.lat, reports.lon)
        axes.plot(*position, symbol, color="#b0186a", markersize=5, fillstyle="none", label=name, zorder=6)
    if marked:
        axes.legend(loc="lower right", fontsize=8, framealpha=0.9).set_zorder(7)
    lines = [
        f"{each.label}, {'dashed' if each.style == 'dashed' else 'solid'} every {np.diff(_levels(each))[0]:g}"
        for each in chart.contours
        if each.style in ("lines", "dashed")
    ]
    axes.set(title=chart.title, xlabel="; ".join(lines), xlim=(0, x[-1]), ylim=(0, y[-1]), aspect="equal")


def _levels(contours: Contours) -> Floats:
    if contours.limit and contours.interval:
        return np.arange(-contours.limit, contours.limit + contours.interval / 2, contours.interval)
    values = np.append(contours.values[np.isfinite(contours.values)], contours.span)
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)
    if contours.style == "signed":
        high = max(abs(low), abs(high))
        low = -high
    step = contours.interval
    if step and (high - low) / step <= _MOST_CONTOURS:
        first = np.floor(low / step) - (contours.style == "signed" and low == 0)
        return step * np.arange(first, np.floor(high / step) + 2)
    if high - low <= 1e-12 * abs(high):
        low, high = low - 1, high + 1
    return np.asarray(MaxNLocator(14, steps=[1, 2, 5, 10]).tick_values(low, high))


def _draw_contours(axes: Axes, contours: Contours) -> None:
    values, levels = np.ma.masked_invalid(contours.values), _levels(contours)
    if not values.count():
        return
    if contours.style in ("shaded", "signed"):
        colours = mpl.colormaps["RdBu_r" if contours.style == "signed" else "RdYlBu_r"](
            np.linspace(0, 1, 256)
        )
        pale = mpl.colors.ListedColormap(1 - (1 - colours) * (0.8 if contours.style == "signed" else 0.5))
        shading = axes.contourf(values, levels, cmap=pale, extend="both" if contours.limit else "neither")
        axes.figure.colorbar(
            shading, cax=axes.inset_axes((1.02, 0.05, 0.03, 0.9)), label=contours.label, format="%g"
        )
    elif values.min() < values.max():
        colour, style = ("0.1", "solid") if contours.style == "lines" else ("#c0392b", "dashed")
        lines = axes.contour(values, levels, colors=colour, linewidths=0.9, linestyles=style, zorder=3)
        axes.clabel(lines, np.asarray(lines.levels)[:: 1 + (len(levels) > 10)].tolist(), fontsize=7, fmt="%g")


def _draw_geography(axes: Axes, grid: Grid) -> None:
    axes.add_collection(
        LineCollection(_on_map(grid, coastline()), colors="#5d6b5d", linewidths=0.7, zorder=2)
    )
    if isinstance(grid.projection, PlateCarree):
        every = max(1, grid.columns // 8)
        west_east = [f"{abs(lon):g}{'W' if lon < 0 else 'E'}" for lon in grid.lon[0, ::every]]
        axes.set_xticks(range(0, grid.columns, every), west_east)
        axes.set_yticks(range(0, grid.rows, every), [f"{lat:g}N" for lat in grid.lat[::every, 0]])
        return
    around, upward = np.arange(-180.0, 181), np.arange(0.0, 81)
    graticule = [(np.full_like(around, lat), around) for lat in range(0, 90, 10)]
    graticule += [(upward, np.full_like(upward, lon)) for lon in range(-180, 180, 20)]
    axes.add_collection(
        LineCollection(_on_map(grid, graticule), colors="0.55", linewidths=0.3, linestyles=":")
    )
    axes.set(xticks=[], yticks=[])


def _on_map(grid: Grid, lines: Sequence[tuple[Floats, Floats]]) -> list[Floats]:
    """Lines in grid positions, broken where they leave the map or leap across it."""
    pieces = []
    for lat, lon in lines:
        x, y = grid.locate(np.maximum(lat, -60), lon)
        is_leap = np.hypot(np.diff(x, prepend=x[0]), np.diff(y, prepend=y[0])) > grid.columns / 2
        is_shown = grid.contains(x, y, margin=grid.columns / 2) & ~is_leap
        if is_shown.any():
            pieces.append(np.where(is_shown, [x, y], np.nan).T)
    return pieces


def _draw_reports(axes: Axes, grid: Grid, reports: Reports) -> None:
    x, y = grid.locate(reports.lat, reports.lon)
    axes.plot(x, y, "o", color="#14306b", markersize=1.8, zorder=5)
    u_ms, v_ms = grid.projection.to_grid_axes(reports.lon, reports.u_ms, reports.v_ms)
    shown = np.flatnonzero(np.isfinite(u_ms))
    shown = shown[:: 1 + len(shown) // _MOST_BARBS]
    if len(shown):
        knots = u_ms[shown] / KNOT_MS, v_ms[shown] / KNOT_MS
        axes.barbs(x[shown], y[shown], *knots, length=4.3, linewidth=0.5, color="#14306b", zorder=5)
