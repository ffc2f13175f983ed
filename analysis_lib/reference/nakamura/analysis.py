"""Nakamura 1968: one polynomial, or four, for the height over the whole map."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from analysis_lib.arrays import Floats, Mask
from analysis_lib.reference.observed import Observed
from analysis_lib.reference.outcome import Outcome
from analysis_lib.reference.polynomial import Basis, Undetermined, grid_positions


@dataclass(frozen=True)
class FitType:
    degree: int
    height_weight: float  # b, with heights in m and winds in m/s
    ring: int  # data are taken from so many mesh lengths outside an area
    parts: int  # the grid is cut into parts x parts areas

    @property
    def unknowns(self) -> int:
        return (self.degree + 1) * (self.degree + 2) // 2


# Section 3 and Table 1.
TYPES = {
    "A": FitType(5, 1.0, ring=0, parts=1),
    "B": FitType(5, 0.7, ring=0, parts=1),
    "C": FitType(5, 0.7, ring=1, parts=1),
    "D": FitType(7, 0.7, ring=0, parts=1),
    "E": FitType(7, 0.7, ring=1, parts=1),
    "F": FitType(5, 1.0, ring=0, parts=2),
    "G": FitType(5, 1.0, ring=1, parts=2),
}
QUARTERS = ("south-west", "south-east", "north-west", "north-east")


@dataclass(frozen=True)
class Area:
    left: float
    bottom: float
    width: float
    height: float

    @property
    def centre(self) -> tuple[float, float]:
        return self.left + self.width / 2, self.bottom + self.height / 2

    def holds(self, x: Floats, y: Floats, ring: int = 0) -> Mask:
        across, up = abs(x - self.centre[0]), abs(y - self.centre[1])
        return (across <= self.width / 2 + ring) & (up <= self.height / 2 + ring)


def areas(shape: tuple[int, int], parts: int) -> list[Area]:
    """Figure 2, row by row from the lower left."""
    width, height = (shape[1] - 1) / parts, (shape[0] - 1) / parts
    return [Area(i * width, j * height, width, height) for j, i in product(range(parts), repeat=2)]


def analyse(
    reports: Observed,
    shape: tuple[int, int],
    kind: FitType,
    from_corner: bool = False,
    pivot_floor: float = 0,
) -> Outcome:
    """`height_m`, and each area's own `area heights`. `uses` is 1 for a height fitted plus 2 for a wind.

    Without a `pivot_floor` the elimination stops at nothing but a pivot of zero, as the machine's does.
    """
    outcome = Outcome()
    tally, (x, y) = outcome.tally, grid_positions(shape, reports.x)
    tally.begin("Reading")
    tally.add("tapes read")
    mean_m = reports.heights.height_m.sum() / max(len(reports.heights.x), 1)
    reports = replace(reports, height_m=reports.height_m - mean_m)
    on_grid = areas(shape, 1)[0].holds(reports.x, reports.y)
    pieces, uses = [], []
    for number, area in enumerate(areas(shape, kind.parts)):
        tally.begin("Fitting")
        tally.add("reports considered", len(reports.x))
        near = area.holds(reports.x, reports.y, kind.ring)
        heights, winds = near & ~np.isnan(reports.height_m), near & on_grid & ~np.isnan(reports.u_ms)
        basis = Basis(kind.degree, (area.left, area.bottom) if from_corner else area.centre, tally)
        coefficients = basis.fit(
            basis.height_equations(reports.take(heights), kind.height_weight),
            *basis.geostrophic_equations(reports.take(winds)),
            pivot_floor=pivot_floor,
            either_sign=not pivot_floor,
        )
        if coefficients is None:
            where = "the area" if kind.parts == 1 else f"the {QUARTERS[number]} quarter"
            raise Undetermined(
                f"the data in {where} (heights: {heights.sum()}, winds: {winds.sum()}) do not determine the "
                f"{kind.unknowns} coefficients of a polynomial of degree {kind.degree}"
            )
        tally.begin("Heights at the grid points")
        inside, piece = area.holds(x, y), np.full_like(x, np.nan)
        tally.add("grid points", x.size)
        tally.add("points inside", inside.sum())
        piece[inside] = mean_m + basis.value(coefficients, x[inside], y[inside])  # equation 1
        pieces.append(piece)
        uses.append(heights + 2 * winds)

    tally.add("means", x.size)
    tally.begin("Printing")
    tally.add("lines about an area", len(pieces))
    tally.add("maps")
    tally.begin("Record for the cross-check")
    tally.add("areas recorded", len(pieces))
    tally.add("fields recorded")
    outcome.values = {"area heights": np.stack(pieces), "height_m": np.nanmean(pieces, axis=0)}
    outcome.decisions = {"uses": np.stack(uses)}
    return outcome
