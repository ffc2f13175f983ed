"""The figure of a precision study: its plots, and a difference map for each arithmetic."""

import textwrap
from itertools import cycle

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from analysis_lib.arrays import Floats
from analysis_lib.replay.displays import Chart, Contours
from analysis_lib.report import summary
from analysis_lib.report.figures import STYLE, draw_chart, finished
from analysis_lib.report.precision import Growth, growths, manner, observation_error
from analysis_lib.studies.precision import PrecisionStudy
from analysis_lib.studies.precision_trials import Trial

_PANEL_INCHES = 5.2
_WARNING = "#b3261e"


def precision_png(study: PrecisionStudy) -> bytes:
    job, mapped = study.job, [trial for trial in study.trials if trial.difference is not None]
    map_rows, map_inches = (
        -(-len(mapped) // 3),
        0.8 * _PANEL_INCHES * job.setup.grid.rows / job.setup.grid.columns + 0.5,
    )
    heights, growth = [4.2, max(map_inches * map_rows, 0.01)], growths(study)[:1]
    with mpl.rc_context(STYLE):
        figure = Figure((3 * _PANEL_INCHES, sum(heights) + 0.8), layout="constrained")
        upper, lower = figure.subfigures(2, height_ratios=heights, squeeze=False)[:, 0]
        plots = upper.subplots(1, 2 + len(growth))
        _draw_sizes(plots[0], study)
        if growth:
            _draw_growth(plots[1], growth[0])
        _draw_sweeps(plots[-1], study)
        for axes in plots:
            axes.grid(color="0.9")
        for number, trial in enumerate(mapped, 1):
            draw_chart(lower.add_subplot(map_rows, 3, number), _difference_chart(study, trial))
        title = f"{job.about.title}: {study.result.title} against float64 NumPy"
        return finished(figure, title, summary.map_caption(job))


def _difference_chart(study: PrecisionStudy, trial: Trial) -> Chart:
    assert trial.difference is not None
    contours = Contours(trial.difference, f"difference ({study.result.unit})", style="signed")
    return Chart(f"{trial.title} less float64", study.job.setup.grid, [contours])


def _draw_sizes(axes: Axes, study: PrecisionStudy) -> None:
    errors = [trial.error for trial in study.trials]
    sizes = np.array([(each.largest, each.rms, abs(each.bias)) if each else [np.nan] * 3 for each in errors])
    places = np.arange(len(errors))
    for label, symbol, column in zip(
        ("largest", "RMS", "size of bias"), "os|", _positive(sizes).T, strict=True
    ):
        axes.plot(
            column, places, symbol, color="0.15", fillstyle="full" if symbol == "o" else "none", label=label
        )
    axes.axvline(
        study.result.observation_error or 1, color=_WARNING, linestyle="--", label="observation error"
    )
    names = [trial.title + " (no map)" * (not trial.error) for trial in study.trials]
    axes.set_yticks(places, [textwrap.fill(name, 16, break_on_hyphens=False) for name in names])
    axes.set(title="Difference by arithmetic", xlabel=study.result.unit, ylim=(len(names) - 0.5, -1.5))
    _logarithmic(axes, "x")
    axes.legend(fontsize=8, ncols=4, loc="upper center", handletextpad=0.2, columnspacing=0.8, framealpha=1)


def _draw_growth(axes: Axes, growth: Growth) -> None:
    has_one_unit, count = len(set(growth.units)) == 1, len(growth.steps)
    for (title, errors), symbol in zip(growth.errors.items(), cycle("osD^vP")):
        sizes = np.array([each.largest if has_one_unit else each.relative for each in errors])
        axes.plot(_positive(sizes), f"{symbol}-", markersize=4, linewidth=1, label=title)
    names = [textwrap.shorten(step, 28, placeholder="...") for step in growth.steps]
    axes.set_xticks(range(count), names, rotation=35, ha="right", fontsize=8 if count < 14 else 6)
    unit = growth.units[0] if has_one_unit else "share of the step's largest value"
    axes.set(title=growth.title, ylabel=unit, xlim=(-0.5, count - 0.5))
    _logarithmic(axes, "y")
    axes.legend(fontsize=7, ncols=2)


def _draw_sweeps(axes: Axes, study: PrecisionStudy) -> None:
    axes.axhline(
        study.result.observation_error or 1, color=_WARNING, linestyle="--", label=observation_error(study)
    )
    for sweep, colour, height in zip(study.sweeps, ("#1f5fa8", "#c46a00"), (0.97, 0.93), strict=False):
        enough = f"{sweep.fewest_bits} bits are enough" if sweep.fewest_bits else "never enough"
        label = f"{manner(sweep)}, largest: {enough}"
        axes.plot(sweep.bits, _positive(sweep.largest), "o-", color=colour, markersize=4, label=label)
        axes.plot(sweep.bits, _positive(sweep.rms), ":", color=colour, label=f"{manner(sweep)}, RMS")
        if failed := [trial.bits or 0 for trial in sweep.trials if trial.failure]:
            along_top = axes.get_xaxis_transform()
            label = f"{manner(sweep)}: no map"
            axes.plot(failed, [height] * len(failed), "x", color=colour, transform=along_top, label=label)
    swept = next(
        (trial.title for trial in study.trials for each in study.sweeps if trial.machine == each.machine), ""
    )
    title = f"The {swept}'s code with fewer bits" if swept else "No sweep"
    axes.set(title=title, xlabel="bits kept of each floating result", ylabel=study.result.unit)
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    _logarithmic(axes, "y")
    axes.margins(y=0.12)  # room along the top for the runs with no map
    axes.legend(fontsize=7, loc="lower left")


def _positive(sizes: Floats) -> Floats:
    """A logarithmic axis has no place for zero or infinity."""
    return np.where((sizes > 0) & np.isfinite(sizes), sizes, np.nan)


def _logarithmic(axes: Axes, name: str) -> None:
    axes.set(**{f"{name}scale": "log"})
    axis = axes.xaxis if name == "x" else axes.yaxis
    axis.set_major_locator(LogLocator(numticks=7 if name == "x" else 10))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter("")
