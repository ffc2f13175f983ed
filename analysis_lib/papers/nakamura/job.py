"""One of Nakamura's seven types of fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from analysis_lib.arrays import Floats, Precision
from analysis_lib.observations.grids import Grid
from analysis_lib.observations.inputs import Inputs, Provenance
from analysis_lib.options import Option
from analysis_lib.papers.common import polynomials
from analysis_lib.papers.common.heights import load_heights
from analysis_lib.papers.common.prices import map_price, text_line_price
from analysis_lib.papers.common.sites import observed
from analysis_lib.reference.nakamura import analysis as nakamura
from analysis_lib.reference.outcome import Outcome
from analysis_lib.reference.polynomial import condition_number
from analysis_lib.replay.displays import Chart, Contours, Table
from analysis_lib.replay.job import About, Account, Decision, Job, Period, Quantity, Setup
from analysis_lib.replay.tapes import OutputTape
from emulator.prices import Prices

GRID = Grid.polar(13, 11, pole_column=6, pole_row=18, vertical_lon=-100)
DEFAULT_CASE = "raob-1999-05-04"
TOLERANCE_M = 0.5
OBSERVATION_ERROR_M = 10.0
CONTOUR_INTERVAL_M = 60
# In float64 and from the centre, a pivot this far below its diagonal term is a zero but for rounding.
SINGULAR_PIVOT = 1e-10

ORIGIN = Option(
    "origin",
    str,
    "centre",
    "where x and y are measured from in each area; from a corner, 27 bits are not enough",
    choices=("centre", "corner"),
)


class Nakamura(Job):
    about = About(
        title="Polynomial analysis over North America",
        main_file="nakamura/main.asm",
        period=Period("1956-11-21T15", GRID, 500),
        paper="Nakamura 1968",
        machine="ibm7040",
        options=(
            Option(
                "type",
                str,
                "E",
                "of his Table 1. A, B, C: degree 5; D, E: degree 7; F, G: degree 5 in four areas. "
                "C, E and G add the outer ring of heights",
                choices=tuple(nakamura.TYPES),
            ),
            ORIGIN,
        ),
        assumptions=(
            "The program is a reconstruction from the paper, in single precision, in 32,768 words.",
            "The grid is 13 by 11 points, 381 km apart at 60N, with 100W vertical: his Figure 1 is not at hand.",
            "The weight b is for heights in metres and winds in m/s.",
            "x and y are in mesh lengths from the centre of each area, unless --origin is corner.",
            "The polynomial is fitted to the heights less their mean.",
            "The normal equations are solved by elimination without exchanges, which goes on past a negative pivot.",
            "The four areas are the grid's quarters. In type G each takes winds too from its ring, within the grid.",
        ),
    )

    def load(self, inputs: Inputs) -> Setup:
        dataset = load_heights(inputs, DEFAULT_CASE)
        self.kind, self.from_corner = (
            nakamura.TYPES[self.settings["type"]],
            self.settings["origin"] == "corner",
        )
        self.reports = dataset.reports.on_grid(GRID, self.kind.ring)
        self.check_determined(dataset.provenance)
        areas = Quantity("area heights", "Each area's heights", "m", TOLERANCE_M, GRID)
        heights = Quantity("height_m", "Heights", "m", TOLERANCE_M, GRID, True, OBSERVATION_ERROR_M)
        return Setup(
            grid=GRID,
            reports=self.reports,
            sources={"reports": dataset.provenance},
            defines={
                "REPORTS": len(self.reports),
                "DEGREE": self.kind.degree,
                "HEIGHT_WEIGHT": self.kind.height_weight,
                "RING": self.kind.ring,
                "PARTS": self.kind.parts,
                "CORNER": int(self.from_corner),
            },
            quantities=[areas, heights] if self.kind.parts > 1 else [heights],
            decisions=[Decision("uses", "the use of the report (1 height, 2 wind, 3 both)", self.reports)],
            notices=[
                *dataset.notices,
                *polynomials.unused_guess(inputs),
                *polynomials.empty_part(GRID, self.reports, 2 * GRID.mesh),
            ],
            time=dataset.time,
            level_hpa=dataset.level_hpa,
        )

    def check_determined(self, source: Provenance) -> None:
        sites = observed(GRID, self.reports)
        polynomials.determined(
            lambda: nakamura.analyse(sites, GRID.shape, self.kind, pivot_floor=SINGULAR_PIVOT),
            source,
            "A height gives one equation and a wind two; there must be a height, and the stations must be spread out.",
        )

    def input_records(self) -> list[Floats]:
        return polynomials.report_records(GRID, self.reports)

    def read_output(self, tape: OutputTape) -> Outcome:
        areas = [
            (tape.integers(), tape.integers(), tape.floats(GRID.shape)) for _ in range(self.kind.parts**2)
        ]
        uses, negative_pivots, heights = map(np.stack, zip(*areas, strict=True))
        return Outcome(
            {"area heights": heights, "height_m": tape.floats(GRID.shape)},
            {"uses": uses, "negative pivots": negative_pivots.ravel()},
        )

    def reference(self, precision: Precision = np.float64) -> Outcome:
        sites = observed(GRID, self.reports, precision)
        return nakamura.analyse(sites, GRID.shape, self.kind, self.from_corner)

    def price_list(self, prices: Prices) -> Mapping[str, float]:
        reports, points = len(self.reports), GRID.lat.size
        costs = polynomials.polynomial_prices(prices, self.kind.degree) | polynomials.height_fit_prices(
            prices
        )
        costs["heights fitted"] += prices.block("ADD_REPORT.NEAR")
        costs["grid points"] += prices.block("HEIGHT_IN_AREA")
        return costs | {
            "tapes read": prices.tape(6 * reports, 6) + reports * prices.routine("SUBTRACT_MEAN"),
            "reports considered": costs["reports fetched"] + prices.block("ADD_REPORT", "ADD_REPORT.NOTE"),
            "points inside": prices.block("HEIGHT_IN_AREA.INSIDE"),
            "means": prices.block("TAKE_MEANS.POINT"),
            "lines about an area": text_line_price(prices, 45, 7),
            "maps": map_price(prices, GRID.columns, GRID.rows),
            "areas recorded": prices.tape(reports + 1 + points, 3),
            "fields recorded": prices.tape(points),
        }

    def charts(self, outcome: Outcome) -> list[Chart]:
        title = f"{self.setup.level_hpa:g}-hPa height, type {self.settings['type']}"
        return [self._chart(title, outcome.values["height_m"])]

    def stages(self, outcome: Outcome) -> list[Chart]:
        if self.kind.parts == 1:
            return self.charts(outcome)
        quarters = zip(nakamura.QUARTERS, outcome.values["area heights"], strict=True)
        return [*(self._chart(f"The {name} area", part) for name, part in quarters), *self.charts(outcome)]

    def account(self, outcome: Outcome, reference: Outcome) -> Account:
        condition = condition_number(reference.tally)
        causes = polynomials.rounding_remark(self, outcome, reference, condition, self._advice())
        remarks = [] if causes else [f"The normal equations have a condition number of {condition:.2g}."]
        numbers = {"condition_number": condition} | self.counts(outcome)
        return Account(self._tables(outcome), remarks, numbers, causes)

    def _tables(self, outcome: Outcome) -> list[Table]:
        names = nakamura.QUARTERS if self.kind.parts > 1 else ["whole grid"]
        rows = [
            [name, str(np.sum(uses % 2)), str(np.sum(uses // 2)), str(negative)]
            for name, uses, negative in zip(
                names, outcome.decisions["uses"], outcome.decisions["negative pivots"], strict=True
            )
        ]
        title = (
            f"Type {self.settings['type']}: degree {self.kind.degree}, {self.kind.unknowns} unknowns, "
            f"b = {self.kind.height_weight:.1f}, origin at the {self.settings['origin']}"
        )
        note = "Exact arithmetic has no negative pivots."
        return [Table(title, ["Area", "Heights", "Winds", "Negative pivots"], rows, note)]

    def _advice(self) -> str:
        if not self.from_corner:
            return "The stations leave part of an area nearly empty; types A to C ask the least of them."
        centred = nakamura.analyse(observed(GRID, self.reports), GRID.shape, self.kind)
        return (
            "From a corner, the powers of x and y are too much alike; with --origin centre the number is "
            f"{condition_number(centred.tally):.2g}. The paper does not say which origin it used."
        )

    def counts(self, outcome: Outcome) -> dict[str, Any]:
        uses = np.bitwise_or.reduce(outcome.decisions["uses"])
        inside = GRID.contains(*GRID.locate(self.reports.lat, self.reports.lon))
        return {
            "negative_pivots": int(outcome.decisions["negative pivots"].sum()),
            "heights": int(np.sum(uses[inside] % 2)),
            "outer_heights": int(np.sum(uses[~inside] % 2)),
            "winds": int(np.sum(uses // 2)),
        }

    def _chart(self, title: str, height_m: Floats) -> Chart:
        contours = [
            Contours(height_m, "height (m)", CONTOUR_INTERVAL_M, style) for style in ("shaded", "lines")
        ]
        return Chart(title, GRID, contours, reports=self.reports)
