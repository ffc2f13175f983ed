"""Compare two outcomes of one job: values against tolerances, and decisions one by one."""

from dataclasses import dataclass

import numpy as np

from analysis_lib.arrays import Floats
from analysis_lib.observations.grids import Grid
from analysis_lib.observations.reports import Reports, place_name
from analysis_lib.reference.outcome import Outcome
from analysis_lib.replay.job import Job, Quantity, Sites


@dataclass(frozen=True)
class Comparison:
    quantity: Quantity
    largest: float  # infinite if only one side has a value somewhere
    rms: float
    where: str

    @property
    def agrees(self) -> bool:
        return self.largest <= self.quantity.tolerance


@dataclass(frozen=True)
class DifferingDecision:
    title: str
    where: str
    found: int
    expected: int


@dataclass(frozen=True)
class CrossCheck:
    comparisons: list[Comparison]
    decisions: list[DifferingDecision]

    @property
    def agrees(self) -> bool:
        return all(comparison.agrees for comparison in self.comparisons)

    @property
    def worst(self) -> Comparison:
        """The comparison that uses up the most of its tolerance."""
        return max(self.comparisons, key=lambda each: each.largest / max(each.quantity.tolerance, 1e-300))


def cross_check(job: Job, found: Outcome, expected: Outcome) -> CrossCheck:
    comparisons = []
    for quantity in job.quantities:
        sizes = abs(difference(found.values[quantity.name], expected.values[quantity.name])).ravel()
        where = site_name(quantity.sites, int(sizes.argmax())) if sizes.any() else ""
        rms = float(np.sqrt(np.mean(sizes**2))) if sizes.size else 0.0
        comparisons.append(Comparison(quantity, float(sizes.max(initial=0)), rms, where))
    decisions = []
    for decision in job.decisions:
        ours, theirs = found.decisions[decision.name].ravel(), expected.decisions[decision.name].ravel()
        decisions += [
            DifferingDecision(
                decision.title, site_name(decision.sites, index), int(ours[index]), int(theirs[index])
            )
            for index in np.flatnonzero(ours != theirs).tolist()
        ]
    return CrossCheck(comparisons, decisions)


def difference(found: Floats, expected: Floats) -> Floats:
    """Zero where neither has a value, and infinite where only one has."""
    gap = np.asarray(found, np.float64) - expected
    return np.where(np.isnan(found) & np.isnan(expected), 0.0, np.where(np.isnan(gap), np.inf, gap))


def site_name(sites: Sites, index: int) -> str:
    """An array may hold several sets of its sites, one after another; later sets are numbered."""
    layer, index = divmod(index, sites.rows * sites.columns if isinstance(sites, Grid) else len(sites))
    if isinstance(sites, Grid):
        row, column = divmod(index, sites.columns)
        name = f"column {column + 1}, row {row + 1} ({place_name(sites.lat[row, column], sites.lon[row, column])})"
    elif isinstance(sites, Reports):
        name = f"station {sites.station[index]} ({place_name(sites.lat[index], sites.lon[index])})"
    else:
        name = sites[index]
    return f"{name}, set {layer + 1}" if layer else name
