"""One weather map, from its layers."""

import textwrap
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import ScaledTranslation

from analysis_lib.earth import RADIUS_KM
from analysis_lib.observations.grids import Grid
from analysis_lib.observations.reports import Reports
from analysis_lib.replay.displays import Chart
from analysis_lib.report.drawing import winds
from analysis_lib.report.drawing.contours import BLANK, draw_centres, draw_lines, draw_shading
from analysis_lib.report.drawing.fields import distance_to_nearest_km, levels_of
from analysis_lib.report.drawing.geography import draw_geography
from analysis_lib.report.drawing.lettering import Sheet

LEFT_INCHES = 0.45  # for the latitudes
_MARK_COLOUR = "#b0186a"


def draw_chart(axes: Axes, chart: Chart) -> None:
    """The axes are in mesh lengths. Labels go where there is room, so those that matter most come first."""
    grid = chart.grid
    axes.set(xlim=(0, grid.columns - 1), ylim=(0, grid.rows - 1), aspect="equal")
    sheet = Sheet(axes, grid.columns, grid.rows)
    lines = [each for each in chart.contours if each.style in ("lines", "dashed")]
    key = [
        f"{each.label}, {'dashed' if each.style == 'dashed' else 'solid'} every {np.diff(levels_of(each))[0]:g}"
        for each in lines
    ]
    for contours in chart.contours:
        if contours not in lines:
            draw_shading(sheet, contours)
    if any(not np.isfinite(each.values).all() for each in chart.contours if each not in lines):
        key.append("grey: no value")
    _keep_room_for_legend(sheet, chart)
    if with_centres := [each for each in chart.contours if each.has_centres]:
        draw_centres(sheet, with_centres[0])
    if chart.streamlines:
        winds.draw_streamlines(sheet, grid, *chart.streamlines)
    if chart.arrows:
        winds.draw_arrows(sheet, *chart.arrows)
    if chart.reports is not None and len(chart.reports):
        key += _draw_reports(sheet, chart, chart.reports)
    _draw_marked(sheet, chart)
    draw_geography(sheet, grid)
    for contours in lines:
        draw_lines(sheet, contours)
    sheet.lettering.draw(halo=1.6)
    _draw_margins(sheet, chart.title, key + [chart.note] * bool(chart.note))


def _draw_reports(sheet: Sheet, chart: Chart, reports: Reports) -> list[str]:
    """Gives what the key must say of them."""
    _draw_symbols(sheet, chart.grid, reports, "o", winds.REPORT_COLOUR, 1.6)
    shown, count = winds.draw_barbs(sheet, chart.grid, reports)
    key = [f"barbs in knots, {f'{shown} of {count} drawn' if shown < count else 'all drawn'}"] * bool(count)
    if chart.reach_km and _fade(sheet, chart, reports, chart.reach_km):
        key.append(f"faded: no report within {chart.reach_km:,.0f} km")
    return key


def _fade(sheet: Sheet, chart: Chart, reports: Reports, reach_km: float) -> bool:
    """Tells whether any grid point with a value was that far from the reports."""
    grid = chart.grid
    has_value = np.isfinite(chart.contours[0].values) if chart.contours else True
    if not np.any(
        has_value & (distance_to_nearest_km(grid.lat, grid.lon, reports.lat, reports.lon) > reach_km)
    ):
        return False
    x, y = (np.linspace(0, last, int(last * sheet.mesh_points / 6) + 2) for last in sheet.corner)
    distance_km = distance_to_nearest_km(*grid.lat_lon(*np.meshgrid(x, y)), reports.lat, reports.lon)
    beyond = [reach_km, np.pi * RADIUS_KM]
    sheet.axes.contourf(x, y, distance_km, beyond, colors=BLANK, alpha=0.6, zorder=4, algorithm="serial")
    return True


def _draw_marked(sheet: Sheet, chart: Chart) -> None:
    marked = {name: reports for name, reports in chart.marked.items() if len(reports)}
    symbols = [
        _draw_symbols(sheet, chart.grid, reports, symbol, _MARK_COLOUR, 5)
        for reports, symbol in zip(marked.values(), cycle("x+s^vD"))
    ]
    if marked:
        legend = sheet.axes.legend(
            symbols, marked, loc="lower right", fontsize=8, framealpha=0.9, handlelength=1
        )
        legend.set_zorder(8)


def _keep_room_for_legend(sheet: Sheet, chart: Chart) -> None:
    if names := [name for name, reports in chart.marked.items() if len(reports)]:
        width, height = 28 + 4.5 * max(map(len, names)), 10 + 13 * len(names)
        across, up = np.mgrid[0:width:8, 0:height:8] / sheet.mesh_points
        sheet.take(np.dstack([sheet.corner[0] - across, up]), 5)


def _draw_symbols(
    sheet: Sheet, grid: Grid, reports: Reports, symbol: str, colour: str, size: float
) -> Line2D:
    x, y = grid.locate(reports.lat, reports.lon)
    symbols = Line2D(x, y, linestyle="", marker=symbol, color=colour, markersize=size, zorder=5)
    symbols.set_fillstyle("full" if symbol == "o" else "none")
    sheet.axes.add_artist(symbols)
    if len(reports) < 400:  # among more, a label could go nowhere
        sheet.take(np.column_stack([x, y]), size / 2)
    return symbols


def _draw_margins(sheet: Sheet, title: str, key: list[str]) -> None:
    axes, is_small = sheet.axes, sheet.width_points < 220
    axes.xaxis.set_visible(False)
    axes.yaxis.set_visible(False)
    axes.spines[:].set_zorder(6)
    size = 8.5 if is_small else 10
    letters = int((sheet.width_points + 60) / (0.55 * size))
    axes.set_title("\n".join(textwrap.fill(line, letters) for line in title.split("\n")), fontsize=size, y=1)
    unbroken = "; ".join(each.replace(" ", "\N{NO-BREAK SPACE}") for each in key)
    axes.annotate(
        textwrap.fill(unbroken, int(sheet.width_points / 4.1), break_long_words=False) or " ",
        (0.5, 0), (0, -16), "axes fraction", "offset points", ha="center", va="top", fontsize=8,
    )  # fmt: skip
    # A layout engine does not see lettering, so this unseen box keeps room for it.
    left = axes.transAxes + ScaledTranslation(-LEFT_INCHES, 0, axes.figure.dpi_scale_trans)
    axes.add_artist(Rectangle((0, 0), 0.1, 0.1, transform=left, fill=False, linewidth=0, clip_on=False))
