"""First guesses for Yanai's programs: a cold start, or the fields of a user's file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analysis_lib.arrays import Floats
from analysis_lib.errors import InputError
from analysis_lib.observations import screening
from analysis_lib.observations.guess import Guess, read_field
from analysis_lib.observations.inputs import Inputs, Provenance
from analysis_lib.observations.readers.files import only_text
from analysis_lib.observations.readers.request import Request
from analysis_lib.reference.yanai import WIND
from analysis_lib.reference.yanai_upper import LEVELS_MB
from analysis_lib.replay.yanai.job import GRID, tidy
from analysis_lib.replay.yanai.sorting import COLUMNS

FIELD_NAMES = COLUMNS | {"speed": "speed_ms"}
COLD_START = Provenance(
    "a cold start (1013 hPa, calm, T from 27 C at the equator to 0 C at 52N, and Td 5 C lower)", "of no date"
)


class SurfaceGuess(NamedTuple):
    fields: dict[str, Floats]  # by element
    provenance: Provenance
    notices: list[str]


def cold_start() -> SurfaceGuess:
    temperature_c, calm = 27 * (1 - (GRID.lat / 52) ** 2), np.zeros(GRID.shape)
    fields = {"p": calm + 1013, "T": temperature_c, "Td": temperature_c - 5, **dict.fromkeys(WIND, calm)}
    return SurfaceGuess(fields, COLD_START, [])


def read_surface(
    path: str | Path,
    inputs: Inputs,
    time: np.datetime64 | None,
    elements: Sequence[str],
    needed: Sequence[str] = (),
) -> SurfaceGuess:
    """The elements that a file has, which must include those `needed`. The rest start cold."""
    found: dict[str, Guess] = {}
    faults: dict[str, InputError] = {}
    for element in elements:
        try:
            found[element] = read_field(path, GRID, None, FIELD_NAMES[element], inputs, time)
        except InputError as error:
            faults[element] = error
    for element, fault in faults.items():
        if element in needed or not found:
            raise fault
    fields = {element: tidy(guess.values) for element, guess in found.items()}
    if {"u", "v"} <= fields.keys():
        fields.setdefault("speed", np.hypot(fields["u"], fields["v"]))
    notices = [notice for guess in found.values() for notice in guess.notices]
    notices += [f"{element} starts cold: {faults[element]}" for element in elements if element not in fields]
    provenance = next(iter(found.values())).provenance
    return SurfaceGuess(cold_start().fields | fields, provenance, list(dict.fromkeys(notices)))


def upper_name(part: str, level: int) -> str:
    """A column of yanai-upper's analysis.csv."""
    return f"{part}_{level}_ms"


def read_preceding(path: str | Path, inputs: Inputs) -> tuple[Floats, Provenance]:
    """Speed, u and v at the ten levels, from the analysis.csv of an earlier run of yanai-upper."""
    name, text = only_text(path, Request(replace(inputs, columns=None)))
    headings, *rows = [line.split(",") for line in text.strip().splitlines()] or [[]]
    wanted = ["lat", "lon", *(upper_name(part, level) for level in LEVELS_MB for part in WIND)]
    advice = "--guess must be the analysis.csv that yanai-upper wrote for the preceding map time"
    if absent := [heading for heading in wanted if heading not in headings]:
        raise InputError(
            f"{name}: there is no column {absent[0]}; {advice}. Give a surface map with --surface."
        )
    columns, table = [headings.index(heading) for heading in wanted], np.zeros((len(rows), len(wanted)))
    for number, row in enumerate(rows):
        try:
            table[number] = [float(row[column]) for column in columns]
        except (ValueError, IndexError):
            table[number] = np.nan
        if np.isnan(table[number]).any() or screening.impossible("u", table[number, 2:]).any():
            raise InputError(f"{name}:{number + 2}: a value is missing or impossible; {advice}")
    if not np.array_equal(table[:, :2].T, [GRID.lat.ravel(), GRID.lon.ravel()]):
        raise InputError(f"{name}: its rows are not the {GRID.lat.size} grid points in order; {advice}")
    fields = tidy(table[:, 2:].T).reshape(len(LEVELS_MB), len(WIND), *GRID.shape)
    return fields, Provenance(name, "the preceding map time")
