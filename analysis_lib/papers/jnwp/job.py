"""The geostrophic analysis of Technical Memorandum 12."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis_lib.arrays import Floats, Precision
from analysis_lib.observations.inputs import Inputs
from analysis_lib.options import Option
from analysis_lib.papers.common.heights import load_height_guess, load_heights
from analysis_lib.papers.common.sites import observed, wind_factor_at
from analysis_lib.papers.jnwp import network
from analysis_lib.papers.jnwp.forms import form_for
from analysis_lib.papers.jnwp.network import GRID, IMAGINARY
from analysis_lib.papers.jnwp.upset import bit_flip
from analysis_lib.reference.fields import geostrophic_wind
from analysis_lib.reference.jnwp import geostrophic as jnwp
from analysis_lib.reference.outcome import Outcome
from analysis_lib.replay.displays import Chart, Contours
from analysis_lib.replay.job import About, Account, Decision, Job, Period, Quantity, Setup
from analysis_lib.replay.tapes import OutputTape
from emulator.prices import Prices

DEFAULT_CASE = "raob-2008-12-08"
TOLERANCE_M = 0.1
OBSERVATION_ERROR_M = 10.0
CONTOUR_INTERVAL_M = 60
PUBLISHED_WIND_DIFFERENCE_KT = 13
PUBLISHED_SECONDS = {
    "Preliminary analysis": 4 * 60,
    "Final analysis": 34 * 60,
    "Smoothing": 1 * 60,
    "Ellipticity criterion": 3 * 60,
    "Printing and punching": 2 * 60,
}
STEPS = {
    "preliminary": "Preliminary analysis",
    "scan 1": "First scan",
    "scan 2": "Second scan",
    "scan 3": "Third scan",
    "smoothed": "Smoothing",
    "height_m": "Final heights",
}


class Jnwp(Job):
    about = About(
        title="JNWP operational analysis",
        main_file="jnwp/main.asm",
        period=Period("1957-05-14T15", GRID, 500, takes_guess=True),
        paper="Cressman 1957",
        machine="ibm704",
        core_words=8192,
        machine_note=(
            "The memo names no machine, and its times may be an IBM 701's: JNWP changed to the 704 in 1957."
        ),
        options=(
            Option(
                "wind_weight", int, 35, "the height error in feet that counts as 10 knots", choices=(35, 60)
            ),
            Option(
                "imaginary_stations",
                str,
                "auto",
                "read stations off the guess on the empty boundaries; auto does so if the reports ring the pole",
                choices=("auto", "yes", "no"),
            ),
            Option(
                "flip_bit",
                bool,
                False,
                "flip one bit in the solver mid-run, for the duplicate check to catch",
            ),
            Option(
                "arithmetic",
                str,
                "floating",
                "fixed is scaled fixed point, on the 704",
                choices=("floating", "fixed"),
            ),
        ),
        assumptions=(
            "The program is a reconstruction from the memo, by default in floating point and in 8,192 words.",
            "The grid is placed with 100W vertical and the pole at column 20, row 21.",
            "Imaginary stations are read off the guess; JNWP read them off an analysis 12 hours old.",
            "The forecast wind is the geostrophic wind of the guess.",
            "The spiral starts at column 22, row 7, and turns to the left.",
            "A computed point enters later fits beside its preliminary height, not in place of it.",
            "A fit is singular when a pivot is not above 0.0001 of its diagonal term.",
            "The smoother's constants are recalled, and the heavier smoothing is one 1-2-1 pass along the boundary.",
            "The ellipticity criterion is met by lowering heights, sweep by sweep.",
        ),
    )

    def load(self, inputs: Inputs) -> Setup:
        self.form = form_for(self.settings["arithmetic"], self.spec, self.core_words)
        dataset = load_heights(inputs, DEFAULT_CASE)
        guess = load_height_guess(inputs, DEFAULT_CASE, GRID, dataset)
        self.guess_m, self.reports = guess.values, dataset.reports.on_grid(GRID)
        notices = [*dataset.notices, *guess.notices]
        wanted = self.settings["imaginary_stations"]
        if wanted == "yes" or (wanted == "auto" and network.rings_the_pole(self.reports)):
            self.reports = network.with_imaginary_stations(self.reports, guess.values)
        self.is_imaginary = self.reports.kind == IMAGINARY
        if self.is_imaginary.any():
            notices.append(
                f"{self.is_imaginary.sum()} of the reports are the memo's imaginary stations, read off the guess."
            )
        return Setup(
            grid=GRID,
            reports=self.reports,
            sources={"reports": dataset.provenance, "guess": guess.provenance},
            defines={
                "REPORTS": len(self.reports),
                "WIND_FEET": self.settings["wind_weight"],
                **self.form.defines,
            },
            quantities=[
                Quantity(name, title, "m", TOLERANCE_M, GRID, name == "height_m", OBSERVATION_ERROR_M)
                for name, title in STEPS.items()
            ],
            decisions=[
                Decision("scan", "the scan that analysed the point", GRID, "scan 1"),
                Decision("sweeps", "the number of ellipticity sweeps", ["the whole grid"], "height_m"),
            ],
            notices=notices + [self.form.notice] * bool(self.form.notice),
            time=dataset.time,
            level_hpa=dataset.level_hpa,
            published_seconds=PUBLISHED_SECONDS,
            stores=self.form.stores(len(self.reports)),
            interventions=[bit_flip(self.reference())] if self.settings["flip_bit"] else [],
            compare_with=self.form.usual(self.order, self.core_words),
        )

    def input_records(self) -> list[NDArray[Any]]:
        return self.form.input_records(self.guess_m, observed(GRID, self.reports))

    def read_output(self, tape: OutputTape) -> Outcome:
        field = self.form.read_field
        values = dict(
            zip(STEPS, [field(tape), *self.form.read_scans(tape), field(tape), field(tape)], strict=True)
        )
        scan_of_point = np.zeros(GRID.shape, int)
        for scan in (3, 2, 1):
            is_computed = ~np.isnan(values[f"scan {scan}"])
            scan_of_point[is_computed] = scan
            values[f"scan {scan}"] = np.where(is_computed, values[f"scan {scan}"], values["preliminary"])
        return Outcome(
            values, {"scan": scan_of_point, "sweeps": tape.integers(), "recoveries": tape.integers()}
        )

    def reference(self, precision: Precision = np.float64) -> Outcome:
        factor = wind_factor_at(GRID, GRID.lat).astype(precision)
        reports = observed(GRID, self.reports, precision)
        return jnwp.analyse(self.guess_m.astype(precision), factor, reports, self.settings["wind_weight"])

    def price_list(self, prices: Prices) -> Mapping[str, float]:
        return self.form.price_list(prices, len(self.reports))

    def charts(self, outcome: Outcome) -> list[Chart]:
        return [self._chart(f"{self.setup.level_hpa:g}-hPa height", outcome.values["height_m"])]

    def stages(self, outcome: Outcome) -> list[Chart]:
        steps = (self._chart(title, outcome.values[name]) for name, title in STEPS.items())
        return [self._chart("First guess", self.guess_m), *steps]

    def account(self, outcome: Outcome, reference: Outcome) -> Account:
        numbers = self.numbers(outcome)
        first, second, third = numbers["points_by_scan"]
        remarks = [f"The three scans analysed {first}, {second} and {third} of the {GRID.lat.size:,} points."]
        if numbers["us_stations"]:
            remarks.append(
                f"Mean vector wind difference at {numbers['us_stations']} United States stations: "
                f"{numbers['us_wind_difference_kt']:.1f} knots (the memo, for 14 May 1957: "
                f"{PUBLISHED_WIND_DIFFERENCE_KT} knots)."
            )
        if numbers["recoveries"] or self.settings["flip_bit"]:
            remarks.append(
                f"Errors caught by the duplicate check, and recovered from: {numbers['recoveries']}."
            )
        return Account(remarks=remarks, numbers=numbers)

    def numbers(self, outcome: Outcome) -> dict[str, Any]:
        wind = geostrophic_wind(outcome.values["height_m"], wind_factor_at(GRID, GRID.lat))
        difference_kt, stations = network.united_states_wind_difference(self.reports, *wind)
        return {
            "imaginary_stations": int(self.is_imaginary.sum()),
            "points_by_scan": [int(np.sum(outcome.decisions["scan"] == scan)) for scan in (1, 2, 3)],
            "recoveries": int(outcome.decisions["recoveries"][0]),
            "us_stations": stations,
            "us_wind_difference_kt": difference_kt,
        }

    def _chart(self, title: str, height_m: Floats) -> Chart:
        contours = [
            Contours(height_m, "height (m)", CONTOUR_INTERVAL_M, style) for style in ("shaded", "lines")
        ]
        marked = {"imaginary station": self.reports.take(self.is_imaginary)}
        return Chart(title, GRID, contours, reports=self.reports.take(~self.is_imaginary), marked=marked)
