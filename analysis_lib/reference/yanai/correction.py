"""Yanai's correction method (Colorado State University, Technical Paper 62, 1964), section 2.2.

A field is (14, 17), from 0N 112W. Positions are in plain degrees east and north of that corner, and a value
that was not reported is NaN. Everything is computed in the precision of the positions that are passed in.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from analysis_lib.arrays import Floats, Integers, Mask
from analysis_lib.reference.fields import bilinear
from analysis_lib.reference.outcome import Outcome

SHAPE = (14, 17)
MESH_DEG = 4
WEST_EDGE_DEG = -112
WIND = ("speed", "u", "v")
RECORD = "Record for the cross-check"


class Iteration(NamedTuple):
    gamma_m: int  # the searching radius, in degrees
    gamma_t_tenths: int  # how far off the reports' centre of gravity may lie, in tenths of gamma_m
    b: float
    g: float


TABLE_2 = (
    Iteration(8, 6, 0.08, 0.2),
    Iteration(6, 6, 0.06, 0.4),
    Iteration(4, 6, 0.04, 0.6),
    Iteration(3, 6, 0.0, 0.8),
)
TABLE_7 = (Iteration(16, 5, 0.10, 0.2), Iteration(10, 5, 0.09, 0.3), Iteration(6, 5, 0.08, 0.4))
TABLE_4 = {
    "p": (19.9, 15.0, 9.9, 9.9),
    "T": (19.9, 15.0, 9.9, 9.9),
    "Td": (29.9, 22.5, 15.0, 15.0),
    "wind": (25.0, 19.0, 12.5, 12.5),
}

# Where the paper is silent.
FEWEST_NEIGHBOURS = 2
TIE_MARGIN = 0.001  # a difference that equals its limit is permitted, however it was rounded
LEAST_VARIANCE = 1e-4


class Verdict(IntEnum):
    ACCEPTED = 0
    UNLIKE_NEIGHBOURS = 1
    UNLIKE_FIELD = -1
    NOT_REPORTED = -2


@dataclass(frozen=True)
class Network:
    x: Floats
    y: Floats
    trust: Floats  # a factor of each report's weight


class Analysed(NamedTuple):
    field: Floats
    accepted: Floats  # the reports, less those that the last iteration rejected
    data_used: Integers  # by that iteration, at each point


def weight(gamma_squared: Floats, iteration: Iteration) -> Floats:
    """Equation 5: a step for each whole degree."""
    stepped = np.exp(-iteration.b * np.floor(np.sqrt(gamma_squared)) ** 2)
    return np.where(gamma_squared <= iteration.gamma_m**2, stepped, 0)


class Analyst:
    """Analyses fields from one network. Each iteration is entered in `outcome`, under the analysis's name."""

    def __init__(self, network: Network, outcome: Outcome) -> None:
        self.network, self.outcome, self.tally = network, outcome, outcome.tally
        x, y = network.x, network.y
        self.grid_y, self.grid_x = MESH_DEG * np.indices(SHAPE).astype(x.dtype)
        grid_x, grid_y = self.grid_x.reshape(-1, 1), self.grid_y.reshape(-1, 1)
        self._east, self._north = x - grid_x, y - grid_y  # (points, reports)
        self._point_to_report = self._east**2 + self._north**2
        self._point_to_point = (grid_x.T - grid_x) ** 2 + (grid_y.T - grid_y) ** 2
        self._report_to_report = (x - x[:, None]) ** 2 + (y - y[:, None]) ** 2
        self._weights: dict[Iteration, tuple[Floats, Floats]] = {}
        self.tally.begin("Reading")
        self.tally.add("networks")
        self.tally.add("records read", 4)
        self.tally.add("words read", 3 * len(x))

    def interpolate(self, field: Floats) -> Floats:
        """Equation 1, at every report."""
        return bilinear(field, self.network.x / MESH_DEG, self.network.y / MESH_DEG)

    def analyse(
        self, name: str, guess: Floats, observed: Floats, scheme: Sequence[Iteration], limits: Sequence[float]
    ) -> Analysed:
        field, steps = guess, []
        for iteration, limit in zip(scheme, limits, strict=True):
            errors = observed - self.interpolate(field)  # equation 2
            verdicts = self._check(observed, errors, iteration.gamma_m, limit + TIE_MARGIN)
            accepted = verdicts == Verdict.ACCEPTED
            field, determined, data_used = self._correct(field.ravel(), errors, accepted, iteration)
            steps.append((field, verdicts, determined.astype(int)))
            self.tally.begin(RECORD)
            self.tally.add("records written", 3)
            self.tally.add("words written", len(observed) + 2 * field.size)
        values, decisions = self.outcome.values, self.outcome.decisions
        values[name], decisions[f"{name} verdicts"], decisions[f"{name} points"] = map(
            np.array, zip(*steps, strict=True)
        )
        self.tally.begin("Corrections")
        self.tally.add("words copied", 2 * field.size + 3 * len(observed))
        return Analysed(field, np.where(accepted, observed, np.nan), data_used)

    def analyse_wind(
        self, name: str, guess: Floats, observed: Floats, scheme: Sequence[Iteration], limits: Sequence[float]
    ) -> tuple[Floats, Floats]:
        """Speed, u and v, along the first axis. A wind whose speed is rejected is not used for u and v."""
        parts = [self.analyse(f"speed {name}", guess[0], observed[0], scheme, limits)]
        for index in (1, 2):
            trusted = np.where(np.isnan(parts[0].accepted), np.nan, observed[index])
            parts.append(self.analyse(f"{WIND[index]} {name}", guess[index], trusted, scheme, limits))
        return np.array([part.field for part in parts]), np.array([part.accepted for part in parts])

    def with_speed(self, u_and_v: Floats) -> Floats:
        """Reported u and v, as speed, u and v."""
        self.tally.begin("Reading")
        self.tally.add("records read", 2)
        self.tally.add("words read", u_and_v.size)
        self.tally.add("reported speeds", np.isfinite(u_and_v[0]).sum())
        return np.array([np.hypot(*u_and_v), *u_and_v])

    def resultant(self, name: str, wind: Floats) -> Floats:
        """The speed of the analysed u and v. It is entered with its direction, in degrees."""
        speed = np.hypot(wind[1], wind[2])
        direction = np.where(speed > 0, np.degrees(np.arctan2(-wind[1], -wind[2])) % 360, 0)
        self.outcome.values[f"resultant {name}"] = np.array([speed, direction])
        self.tally.begin("Resultant winds")
        self.tally.add("resultants", speed.size)
        self.tally.add("directions", np.count_nonzero(speed))
        self.tally.begin(RECORD)
        self.tally.add("records written")
        self.tally.add("words written", 2 * speed.size)
        return speed

    def score(self, field: Floats, observed: Floats) -> Floats:
        """The correlation and the r.m.s. difference of Tables 5 and 8; NaN where they are not defined."""
        has_value = ~np.isnan(observed)
        pairs = np.array([observed, self.interpolate(field)])[:, has_value]
        self.tally.begin("Statistics")
        self.tally.add("scores")
        self.tally.add("reports scanned for a score", len(observed))
        self.tally.add("reports scored", has_value.sum())
        scores = np.full(2, np.nan, field.dtype)
        if has_value.any():
            scores[1] = np.sqrt(np.mean((pairs[0] - pairs[1]) ** 2))
            if pairs.var(axis=1).min() > LEAST_VARIANCE:
                scores[0] = np.mean(np.prod(pairs.T - pairs.mean(axis=1), axis=1)) / pairs.std(axis=1).prod()
        return scores

    def _check(self, observed: Floats, errors: Floats, gamma_m: int, limit: float) -> Integers:
        """Against the field, and then against the mean of the neighbours that passed that test."""
        reported, plausible = ~np.isnan(observed), abs(errors) <= limit
        values = observed[plausible]
        near = self._report_to_report[plausible][:, plausible] <= gamma_m**2
        neighbours = near.sum(axis=1, dtype=values.dtype) - 1
        departures = np.sum(near * (values - values[:, None]), axis=1) / np.maximum(neighbours, 1)
        unlike = (neighbours >= FEWEST_NEIGHBOURS) & (abs(departures) > limit)
        verdicts = np.where(reported, Verdict.UNLIKE_FIELD, Verdict.NOT_REPORTED)
        verdicts[plausible] = np.where(unlike, Verdict.UNLIKE_NEIGHBOURS, Verdict.ACCEPTED)

        self.tally.begin("Data checks")
        self.tally.add("reports checked", len(observed))
        self.tally.add("errors", reported.sum())
        self.tally.add("reports judged by neighbours", len(values))
        self.tally.add("report-report pairs", len(values) * len(observed))
        self.tally.add("report-report distances", near.size)
        self.tally.add("neighbours", near.sum())
        return verdicts

    def _correct(
        self, old: Floats, errors: Floats, accepted: Mask, iteration: Iteration
    ) -> tuple[Floats, Mask, Integers]:
        """Equations 3, 3' and 4. Gives the new field, the determined points and the reports that each used."""
        if iteration not in self._weights:
            self._weights[iteration] = (
                weight(self._point_to_report, iteration) * self.network.trust,
                weight(self._point_to_point, iteration) * iteration.g,
            )
        of_reports, of_points = self._weights[iteration]
        weights = of_reports * accepted
        near = weights > 0
        count = near.sum(axis=1)
        # The test of the centre of gravity is multiplied out, so that 0.6 need not be rounded.
        moment = np.sum(near * self._east, axis=1) ** 2 + np.sum(near * self._north, axis=1) ** 2
        bound = count.astype(old.dtype) * iteration.gamma_m * iteration.gamma_t_tenths
        determined = (count >= 3) & (100 * moment <= bound**2)
        sum_w, sum_we = weights.sum(axis=1), np.sum(weights * np.where(accepted, errors, 0), axis=1)
        new, poor = old.copy(), ~determined
        new[determined] += sum_we[determined] / sum_w[determined]

        auxiliary = of_points[poor][:, determined]
        sum_w = sum_w[poor] + auxiliary.sum(axis=1)
        sum_we = sum_we[poor] + np.sum(auxiliary * (new[determined] - old[poor, None]), axis=1)
        new[poor] += sum_we / np.where(sum_w > 0, sum_w, 1)

        self.tally.begin("Corrections")
        self.tally.add("weight steps", iteration.gamma_m + 1)
        self.tally.add("weight entries", (iteration.gamma_m + 1) ** 2)
        self.tally.add("points", old.size)
        self.tally.add("point-report pairs", near.size)
        self.tally.add("point-report distances", old.size * accepted.sum())
        self.tally.add("reports weighed", count.sum())
        self.tally.add("centres of gravity", np.sum(count >= 3))
        self.tally.add("points determined", determined.sum())
        self.tally.begin("Auxiliary data")
        self.tally.add("poorly observed points", poor.sum())
        self.tally.add("point-point pairs", poor.sum() * old.size)
        self.tally.add("point-point distances", auxiliary.size)
        self.tally.add("points weighed", np.count_nonzero(auxiliary))
        return new.reshape(SHAPE), determined, count.reshape(SHAPE)
