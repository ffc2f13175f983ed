"""First guesses and other fields, brought to a program's grid."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from analysis_lib.arrays import Floats
from analysis_lib.errors import InputError
from analysis_lib.observations import regrid
from analysis_lib.observations.cases import DATA, FIELDS, Provenance
from analysis_lib.observations.earth import standard_height_m
from analysis_lib.observations.grids import Grid
from analysis_lib.observations.options import Inputs


@dataclass(frozen=True, eq=False)
class Guess:
    values: Floats  # of the grid's shape
    provenance: Provenance
    notices: tuple[str, ...] = ()


def load_guess(
    inputs: Inputs,
    grid: Grid,
    level_hpa: float = 500,
    field: str = "height_m",
    time: np.datetime64 | None = None,
) -> Guess:
    """The user's guess, or else the February climatology, at `inputs.level` or else `level_hpa`.

    `field` is a column of `Reports`. `time` is the map time, which chooses among the times of a file.
    """
    level_hpa = inputs.pressure_level(level_hpa)
    if inputs.guess:
        return read_field(inputs.guess, grid, level_hpa, field, inputs, time)
    if field != "height_m":
        raise InputError(f"there is no default guess of {field}; give one with --guess")
    return climatology(grid, level_hpa)


def embedded_field(name: str, grid: Grid) -> Guess:
    """One of the 500-hPa height maps of `cases.FIELDS`. South of the equator it is the north's mirror image."""
    if name not in FIELDS:
        raise InputError(f"there is no embedded map {name!r}; choose from {', '.join(FIELDS)}")
    lat, lon, height_m = np.loadtxt(DATA / "fields" / f"{name}.csv", delimiter=",", skiprows=1, unpack=True)
    values = regrid.from_points(lat, lon, height_m, np.abs(grid.lat), grid.lon)
    south = np.count_nonzero(grid.lat < -1e-6)
    notice = (
        f"The {FIELDS[name].description} ends at the equator; {south} points south of it mirror the north."
    )
    return Guess(values, FIELDS[name], (notice,) if south else ())


def climatology(grid: Grid, level_hpa: float = 500) -> Guess:
    """February's mean heights. At other levels than 500 hPa, its departure from standard is scaled."""
    guess = embedded_field("february-climatology", grid)
    if level_hpa == 500:
        return guess
    # As if 1000 hPa were flat and each column equally warm or cold up to 250 hPa.
    scale = np.log2(1000 / np.clip(level_hpa, 250, 1000))
    values = standard_height_m(level_hpa) + scale * (guess.values - standard_height_m(500))
    notice = (
        f"The climatology is of 500 hPa. For {level_hpa:g} hPa it is the standard atmosphere's height "
        f"plus {scale:.2f} times the departure from standard at 500 hPa."
    )
    provenance = replace(guess.provenance, description=f"February climatology scaled to {level_hpa:g} hPa")
    return Guess(values, provenance, (*guess.notices, notice))


def read_field(
    path: str | Path,
    grid: Grid,
    level_hpa: float = 500,
    field: str = "height_m",
    inputs: Inputs | None = None,
    time: np.datetime64 | None = None,
) -> Guess:
    """One field of a table or a netCDF file, extended smoothly where the file does not cover the grid."""
    table = np.genfromtxt(path, delimiter=",", names=True)
    column = {"u_ms": "u_east_ms", "v_ms": "v_north_ms"}.get(field, field)
    values = table[field if field in table.dtype.names else column]
    values = regrid.from_points(table["lat"], table["lon"], values, grid.lat, grid.lon)
    covered = np.count_nonzero(np.isfinite(values))
    notices = []
    if covered < values.size:
        background = climatology(grid, level_hpa).values if field == "height_m" else np.nanmean(values)
        values = regrid.extend(values, background)
        notices.append(f"{Path(path).name} covers {covered} of the {values.size} grid points.")
    return Guess(values, Provenance(Path(path).name, "date not given"), tuple(notices))
