"""The nongeostrophic analysis of Technical Memorandum 12, and its Table 3."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from analysis_lib.arrays import Floats, Precision
from analysis_lib.earth import GRAVITY_MS2, coriolis
from analysis_lib.errors import InputError
from analysis_lib.observations.inputs import Inputs
from analysis_lib.options import Option
from analysis_lib.papers.common.sites import observed, wind_factor_at
from analysis_lib.papers.jnwp import network
from analysis_lib.papers.jnwp.job import CONTOUR_INTERVAL_M, OBSERVATION_ERROR_M, Jnwp
from analysis_lib.papers.jnwp.network import GRID, IMAGINARY
from analysis_lib.papers.jnwp.nongeostrophic_prices import nongeostrophic_prices
from analysis_lib.reference import fields
from analysis_lib.reference.jnwp import nongeostrophic as jnwp_nongeostrophic
from analysis_lib.reference.jnwp.balance import Geometry
from analysis_lib.reference.outcome import Outcome
from analysis_lib.replay.displays import Chart, Contours, Table
from analysis_lib.replay.job import Account, Decision, Job, Period, Quantity, Setup, Store
from analysis_lib.replay.order import Hardware, Order
from analysis_lib.replay.tapes import OutputTape
from emulator.prices import Prices

TOLERANCE_M = 0.5  # a cycle more or less moves a field by up to about 0.1 m
STEPS = {
    "preliminary": "Preliminary heights",
    "geostrophic elliptic": "Geostrophic analysis",
    "geostrophic stream": "Its stream function",
    "preliminary elliptic": "Preliminary, made elliptic",
    "preliminary stream": "First stream function",
    "nongeostrophic scan 2": "Winds, second scan",
    "nongeostrophic scan 3": "Winds, third scan",
    "stream_function_m": "Final stream function",
    "height_m": "Balanced heights",
}
# Each with the step that it belongs to.
COUNTS = {
    "geostrophic sweeps": (
        "the number of ellipticity sweeps of the geostrophic analysis",
        "geostrophic elliptic",
    ),
    "geostrophic cycles": (
        "the number of cycles that balanced the geostrophic analysis",
        "geostrophic stream",
    ),
    "preliminary sweeps": (
        "the number of ellipticity sweeps of the preliminary heights",
        "preliminary elliptic",
    ),
    "preliminary cycles": (
        "the number of cycles that balanced the preliminary heights",
        "preliminary stream",
    ),
    "inversion sweeps": ("the number of sweeps that gave the heights", "height_m"),
}
# By its key in the JSON, each row's name and the memo's knots.
TABLE_3 = {
    "geostrophic": ("1. Geostrophic", 12.1),
    "balanced": ("2. Stream function of the geostrophic analysis", 12.0),
    "nongeostrophic": ("3. Nongeostrophic", 10.2),
}


def coriolis_ratio(lat: Floats) -> Floats:
    return coriolis(lat) / fields.F0_PER_S


def grid_geometry(precision: Precision = np.float64) -> Geometry:
    y, x = np.indices(GRID.shape, dtype=float)
    step = 1e-3  # mesh lengths
    ratio_x, ratio_y = (
        (coriolis_ratio(GRID.lat_lon(x + dx, y + dy)[0]) - coriolis_ratio(GRID.lat_lon(x - dx, y - dy)[0]))
        / (2 * step)
        for dx, dy in ((step, 0), (0, step))
    )
    mesh_m = 1000 * GRID.mesh / GRID.projection.map_factor(GRID.lat)
    scale_m = (fields.F0_PER_S * mesh_m) ** 2 / GRAVITY_MS2
    return Geometry(
        *(each.astype(precision) for each in (coriolis_ratio(GRID.lat), ratio_x, ratio_y, scale_m))
    )


class JnwpNongeostrophic(Job):
    about = replace(
        Jnwp.about,
        title="JNWP nongeostrophic analysis",
        main_file="jnwp/nongeostrophic.asm",
        period=Period("1957-05-16T15", GRID, 500, takes_guess=True),
        machine_note="The memo names no machine, and gives no time for this analysis.",
        options=(
            Option(
                "preliminary_weight",
                float,
                jnwp_nongeostrophic.LIGHT_WEIGHT,
                'the memo\'s "very small weight" of the first stream function, on the scale of Table 2',
                bounds=(0.0005, 0.5),
            ),
            *(option for option in Jnwp.about.options if option.name == "imaginary_stations"),
        ),
        assumptions=(
            *Jnwp.about.assumptions,
            "The balance equation has its lost square restored, and map factors without their derivatives.",
            "It is solved by Shuman's method as recalled, with a geostrophic flow across the rim.",
            "Each cycle takes 3/4 of its change of vorticity. Where there is no real root, absolute vorticity is zero.",
            "Relaxation is in chessboard order, to 0.01 m, and is not done twice.",
            'The "very small weight" is 0.001. The memo gives no number, and row 3 of Table 3 depends on it.',
            "The analysis of winds has no first scan, and its forecast wind is that of the first stream function.",
            "The balanced heights keep the preliminary heights on the rim.",
        ),
    )

    def load(self, inputs: Inputs) -> Setup:
        options = {"imaginary_stations": self.settings["imaginary_stations"]}
        self._geostrophic = base = Jnwp(Order("jnwp", inputs, options, Hardware(self.spec.name, 32768)))
        self.reports, self._real = base.reports, base.reports.take(~base.is_imaginary)
        if np.isnan(self._real.u_ms).all():
            raise InputError("no report on the grid has a wind, and this is an analysis of winds; try jnwp")
        return replace(
            base.setup,
            defines={"REPORTS": len(self.reports), "LIGHT_WEIGHT": self.settings["preliminary_weight"]},
            quantities=[
                Quantity(name, title, "m", TOLERANCE_M, GRID, name.endswith("_m"), OBSERVATION_ERROR_M)
                for name, title in STEPS.items()
            ],
            main="height_m",
            decisions=[
                Decision(
                    "geostrophic scan",
                    "the scan that analysed the point's height",
                    GRID,
                    "geostrophic elliptic",
                ),
                Decision(
                    "nongeostrophic scan",
                    "the scan that analysed the point's stream function",
                    GRID,
                    "nongeostrophic scan 2",
                ),
                *(
                    Decision(name, title, ["the whole grid"], affects)
                    for name, (title, affects) in COUNTS.items()
                ),
            ],
            published_seconds={},
            stores=[Store("tape 3", "the preliminary heights", GRID.lat.size)],
        )

    def input_records(self) -> list[Floats]:
        reports = observed(GRID, self.reports)
        return [self._geostrophic.guess_m, reports.x, reports.y, reports.height_m, reports.u_ms, reports.v_ms]

    def read_output(self, tape: OutputTape) -> Outcome:
        outcome = Outcome({"preliminary": tape.floats(GRID.shape)})
        _read_scans(tape, "geostrophic", (1, 2, 3), outcome.values["preliminary"], outcome)
        for name in ("geostrophic", "preliminary"):
            outcome.decisions[f"{name} sweeps"] = tape.integers()
            outcome.values[f"{name} elliptic"] = tape.floats(GRID.shape)
            outcome.decisions[f"{name} cycles"] = tape.integers()
            outcome.values[f"{name} stream"] = tape.floats(GRID.shape)
        _read_scans(tape, "nongeostrophic", (2, 3), outcome.values["preliminary stream"], outcome)
        outcome.values["stream_function_m"] = tape.floats(GRID.shape)
        outcome.decisions["inversion sweeps"] = tape.integers()
        outcome.values["height_m"] = tape.floats(GRID.shape)
        return outcome

    def reference(self, precision: Precision = np.float64) -> Outcome:
        return jnwp_nongeostrophic.analyse(
            self._geostrophic.guess_m.astype(precision),
            grid_geometry(precision),
            observed(GRID, self.reports, precision),
            coriolis_ratio(self.reports.lat).astype(precision),
            self.settings["preliminary_weight"],
        )

    def price_list(self, prices: Prices) -> Mapping[str, float]:
        return nongeostrophic_prices(prices, len(self.reports))

    def charts(self, outcome: Outcome) -> list[Chart]:
        return [
            self._chart(name, outcome) for name in ("height_m", "stream_function_m", "geostrophic elliptic")
        ]

    def stages(self, outcome: Outcome) -> list[Chart]:
        return [self._chart(name, outcome) for name in STEPS if not name.startswith("geostrophic")]

    def account(self, outcome: Outcome, reference: Outcome) -> Account:
        numbers = self.numbers(outcome)
        return Account(self._tables(numbers), self._remarks(numbers), numbers)

    def _tables(self, numbers: Mapping[str, Any]) -> list[Table]:
        if not numbers["us_stations"]:
            return []
        rows = [
            [title, f"{memo_kt:.1f}", f"{numbers['us_wind_difference_kt'][key]:.1f}"]
            for key, (title, memo_kt) in TABLE_3.items()
        ]
        note = (
            f"The memo's are for 50 United States stations and four maps of May 1957; ours for "
            f"{numbers['us_stations']} stations and this map. All score the winds that the analyses were given. "
            "Our row 3 depends on --preliminary-weight, for which the memo has no number."
        )
        title = "Table 3: mean vector difference from the observed winds, in knots"
        return [Table(title, ["Type of analysis", "Memo", "Ours"], rows, note)]

    def _remarks(self, numbers: Mapping[str, Any]) -> list[str]:
        remarks = [
            "The balance equation took {geostrophic} cycles for the geostrophic analysis, and {preliminary} for "
            "the preliminary heights.".format(**numbers["balance_cycles"])
        ]
        if not numbers["us_stations"]:
            remarks.append("There is no Table 3, since no wind was reported from the United States.")
        if errors := numbers["height_rms_m"]:
            remarks.append(
                f"The balanced heights differ from the reported ones by {errors['nongeostrophic']:.0f} m RMS, and "
                f"the geostrophic analysis by {errors['geostrophic']:.0f} m. The memo warns "
                "of errors of several decafeet."
            )
        return remarks

    def numbers(self, outcome: Outcome) -> dict[str, Any]:
        values, stream_factor = outcome.values, grid_geometry().wind_factor
        winds = (
            fields.geostrophic_wind(values["geostrophic elliptic"], wind_factor_at(GRID, GRID.lat)),
            fields.geostrophic_wind(values["geostrophic stream"], stream_factor),
            fields.geostrophic_wind(values["stream_function_m"], stream_factor),
        )
        knots, stations = zip(
            *(network.united_states_wind_difference(self._real, *wind) for wind in winds), strict=True
        )
        return {
            "us_stations": stations[0],
            "us_wind_difference_kt": dict(zip(TABLE_3, knots, strict=True)),
            "height_rms_m": self._height_errors(outcome),
            "balance_cycles": {
                name: int(outcome.decisions[f"{name} cycles"][0]) for name in ("geostrophic", "preliminary")
            },
        }

    def _height_errors(self, outcome: Outcome) -> dict[str, float] | None:
        reports = observed(GRID, self._real.take(~np.isnan(self._real.height_m)))
        if not len(reports.x):
            return None
        gaps_m = {
            key: GRID.interpolate(outcome.values[name], reports.x, reports.y) - reports.height_m
            for key, name in (("geostrophic", "geostrophic elliptic"), ("nongeostrophic", "height_m"))
        }
        return {key: float(np.sqrt(np.mean(gap_m**2))) for key, gap_m in gaps_m.items()}

    def _chart(self, name: str, outcome: Outcome) -> Chart:
        label = "stream function x f0/g (m)" if "stream" in name or "scan" in name else "height (m)"
        contours = [
            Contours(outcome.values[name], label, CONTOUR_INTERVAL_M, style) for style in ("shaded", "lines")
        ]
        marked = {"imaginary station": self.reports.take(self.reports.kind == IMAGINARY)}
        title = f"{STEPS[name]}, {self.setup.level_hpa:g} hPa"
        return Chart(title, GRID, contours, reports=self._real, marked=marked)


def _read_scans(
    tape: OutputTape, name: str, scans: tuple[int, ...], first_m: Floats, outcome: Outcome
) -> None:
    """On tape, a point that is not yet computed is missing."""
    scan_of_point = outcome.decisions[f"{name} scan"] = np.zeros(GRID.shape, int)
    for scan in scans:
        computed_m = tape.floats(GRID.shape)
        scan_of_point[(scan_of_point == 0) & ~np.isnan(computed_m)] = scan
        outcome.values[f"{name} scan {scan}"] = np.where(scan_of_point, computed_m, first_m)
