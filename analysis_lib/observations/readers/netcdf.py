"""One field at one time and level from a CF netCDF or GRIB file, such as those of NCEP/NCAR and ERA5."""

import warnings
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from analysis_lib.errors import InputError
from analysis_lib.observations.given import File, Given, without_unit
from analysis_lib.observations.readers import headings, limits
from analysis_lib.observations.readers.fields import Field, at_level, choose_time
from analysis_lib.observations.readers.files import gridded_files
from analysis_lib.observations.readers.request import Request, shown
from analysis_lib.observations.readers.sheet import convert, evident_unit
from analysis_lib.observations.reports import NO_TIME, Times

Variable = Any  # xarray.DataArray; xarray is optional
_DAMAGE = (OSError, ValueError, TypeError, LookupError, RuntimeError, AttributeError, OverflowError, EOFError)
_AXES = {
    f"degree{plural}{side}": axis
    for plural in ("", "s")
    for side, axis in (("north", "lat"), ("n", "lat"), ("east", "lon"), ("e", "lon"))
}


class _Absent(InputError):
    """A set of maps lacks the quantity, which another in the same file or archive may have."""


def netcdf_field(file: File, quantity: str, request: Request) -> Field:
    if isinstance(file, Given) and file.dataset is not None:
        return _field(_plain(file.dataset, quantity), file.name, quantity, request)
    fields: list[tuple[str, Field]] = []
    faults: list[InputError] = []
    for name, path, is_grib in gridded_files(file):
        for outcome in _fields(path, name, is_grib, quantity, request):
            if isinstance(outcome, Field):
                fields.append((name, outcome))
            else:
                faults.append(outcome)
    if len(fields) > 1:
        names = " and ".join(dict.fromkeys(name for name, _ in fields[:2]))
        raise InputError(f"{names}: several sets of maps give the {quantity}; give just one of them")
    if not fields:
        raise min(faults, key=lambda fault: isinstance(fault, _Absent))
    return fields[0][1]


def library(extra: str, need: str) -> Any:
    """xarray for the netcdf extra, or cfgrib for the grib extra. `need` opens the message if it is absent."""
    try:
        modules = [
            import_module(name)
            for name in {"netcdf": ("netCDF4", "xarray"), "grib": ("xarray", "cfgrib")}[extra]
        ]
    except (ImportError, RuntimeError):  # the latter is cfgrib's word for a missing ecCodes
        raise InputError(f"{need} needs the {extra} extra: pip install 'firstguess[{extra}]'") from None
    return modules[-1]


def _fields(
    path: Path, name: str, is_grib: bool, quantity: str, request: Request
) -> list[Field | InputError]:
    """For each set of maps in a file, its field or the reason why it gives none."""
    kind = "GRIB" if is_grib else "netCDF"
    reader = library(kind.lower(), f"{name}: reading {kind}")
    damage = (*_DAMAGE, import_module("eccodes").CodesInternalError) if is_grib else _DAMAGE
    outcomes: list[Field | InputError] = []
    try:
        with warnings.catch_warnings(), ExitStack() as stack:
            warnings.simplefilter("ignore")  # about the calendars and fill values of older files
            if is_grib:
                datasets = _grib_datasets(reader, path, name, request)
            else:
                datasets = [reader.open_dataset(path.resolve(), engine="netcdf4", decode_timedelta=False)]
            for dataset in map(stack.enter_context, datasets):
                try:
                    outcomes.append(_field(dataset, name, quantity, request))
                except InputError as fault:
                    outcomes.append(fault)
    except InputError:
        raise
    except damage as fault:
        raise InputError(f"{name}: cannot be read as {kind}: {str(fault)[:200]}") from None
    return outcomes


def _grib_datasets(cfgrib: Any, path: Path, name: str, request: Request) -> list[Any]:
    """Those on pressure levels, or for a surface field the others. No index is left beside the file."""
    datasets = cfgrib.open_datasets(str(path), backend_kwargs={"indexpath": "", "errors": "raise"})
    aloft = bool(request.level_hpa)
    chosen = [each for each in datasets if any(key.startswith("isobaric") for key in each.coords) == aloft]
    if not chosen:
        raise InputError(f"{name}: there is no map {'on a pressure level' if aloft else 'of the surface'}")
    return chosen


def _plain(dataset: Any, quantity: str) -> Any:
    """As from a file: units are attributes. A lone variable that has no telling name is the one wanted."""
    dataset = dataset.copy()
    for key in list(dataset.data_vars):
        numbers, unit = without_unit(dataset[key])
        dataset[key] = dataset[key].copy(data=numbers).assign_attrs(units=unit)
    if len(keys := list(dataset.data_vars)) == 1 and not _quantity(dataset[keys[0]]):
        dataset = dataset.rename({keys[0]: quantity})
    return dataset


def _field(dataset: Any, name: str, quantity: str, request: Request) -> Field:
    for key in list(dataset.data_vars):  # a file may forget to call them coordinates
        if _quantity(dataset[key]) in ("lat", "lon"):
            dataset = dataset.set_coords(key)
    variable = _variable(dataset, name, quantity, request)
    lat, lon = (_coordinate(variable, axis) for axis in ("lat", "lon"))
    if lat is None or lon is None or not lat.ndim or not lon.ndim:
        raise InputError(f"{name}: {shown(str(variable.name))} has no latitudes and longitudes")
    variable, time = _at_time(_at_level(variable, name, request), name, request)
    plane = list(dict.fromkeys((*lat.dims, *lon.dims)))
    limits.check(variable.size, limits.FIELD_POINTS, name, "points in a map")
    for dimension in set(variable.dims) - set(plane):
        if variable.sizes[dimension] > 1 and dimension != "expver":  # ERA5 fills one version of two
            raise InputError(
                f"{name}: there are several maps along {shown(dimension)}; save just one of them"
            )
        variable = variable.max(dimension, keep_attrs=True)
    values = _in_our_units(variable.transpose(*plane), name, quantity, request)
    if lat.ndim == lon.ndim == 1 and len(plane) == 2:
        lats, lons = lat.values.astype(float), lon.values.astype(float)
    else:
        lats, lons = (
            axis.broadcast_like(variable).transpose(*plane).values.astype(float).ravel()
            for axis in (lat, lon)
        )
        values = values.ravel()
    if not ((np.abs(lats) <= 90.001).all() and (np.abs(lons) <= 720).all()):
        raise InputError(f"{name}: some of the latitudes or longitudes are missing or impossible")
    return Field(np.clip(lats, -90, 90), lons, values, time)


def _quantity(variable: Variable) -> str | None:
    """What a variable holds, by its standard name or else its name."""
    units = headings.squashed(str(variable.attrs.get("units", "")))
    if units in _AXES:
        return _AXES[units]
    standard_name = str(variable.attrs.get("standard_name", ""))
    found = headings.meaning(standard_name) or headings.meaning(str(variable.name))
    return found.quantity if found else None


def _variable(dataset: Any, name: str, quantity: str, request: Request) -> Variable:
    option = f"{request.option_prefix}columns"
    pairs = [item.partition("=") for item in (request.inputs.columns or "").split(",")]
    named = [key for key, _, new in pairs if (found := headings.meaning(new)) and found.quantity == quantity]
    keys = [
        key
        for key in dataset.data_vars
        if key in named or (not named and _quantity(dataset[key]) == quantity)
    ]
    keys = [key for key in keys if not key.endswith("_reference")] or keys  # in our own results
    if len(keys) != 1:
        listed = ", ".join(shown(str(key), 25) for key in (keys or list(dataset.data_vars))[:12])
        fault = (
            f"several variables give the {quantity}:" if keys else f"no variable gives the {quantity}, among"
        )
        raise (InputError if keys else _Absent)(
            f"{name}: {fault} {listed}; name one with {option} VARIABLE={quantity}"
        )
    return dataset[keys[0]]


def _coordinate(variable: Variable, quantity: str) -> Variable:
    return next((axis for axis in variable.coords.values() if _quantity(axis) == quantity), None)


def _at_level(variable: Variable, name: str, request: Request) -> Variable:
    for axis in variable.coords.values():
        unit = headings.find_unit("pressure", str(axis.attrs.get("units", "")))
        if request.level_hpa and axis.ndim <= 1 and (unit or _quantity(axis) == "pressure"):
            written = np.atleast_1d(axis.values).astype(float)
            if unit := unit or evident_unit("pressure", written, np.nan):
                chosen = at_level(convert(written, unit), name, request.level_hpa)
                return variable.isel(dict.fromkeys(axis.dims, chosen.argmax()))
    return variable


def _at_time(variable: Variable, name: str, request: Request) -> tuple[Variable, np.datetime64 | None]:
    """A forecast has two times, of which the one that it is valid for comes first here."""
    axes = sorted(variable.coords.values(), key=lambda axis: "valid" not in str(axis.name))
    for axis in axes:
        if (times := _times(axis)) is not None and (time := choose_time(times, name, request)) is not None:
            index = np.unravel_index((times == time).argmax(), axis.shape or (1,))
            return variable.isel(dict(zip(axis.dims, index, strict=False))), time
    return variable, None


def _times(axis: Variable) -> Times | None:
    if axis.dtype.kind == "M":  # times kept as fractions of a day may fall just short of the minute
        return (axis.values.ravel() + np.timedelta64(30, "s")).astype(NO_TIME.dtype)
    if axis.dtype.kind == "O" and all(hasattr(value, "calendar") for value in axis.values.flat):
        return np.array([value.isoformat()[:16] for value in axis.values.flat], NO_TIME.dtype)
    return None


def _in_our_units(variable: Variable, name: str, quantity: str, request: Request) -> Any:
    option = f"{request.option_prefix}units"
    by_user = headings.stated_units(request.inputs.units, option)
    written, stated = variable.values.astype(float), str(variable.attrs.get("units", ""))
    written[np.abs(written) > 1e30] = np.nan
    asked = by_user.get(quantity) or by_user.get(headings.family(quantity))
    unit = headings.find_unit(quantity, stated) or asked
    if asked and unit != asked:
        request.notice(
            f"{name}: {shown(str(variable.name))} states its unit, so {option} does not apply to it."
        )
    about = f"{name}: {shown(str(variable.name))} has " + (
        f"the unknown unit {shown(stated)}" if stated else "no unit"
    )
    if not unit and not stated and (unit := evident_unit(quantity, written, request.level_hpa or np.nan)):
        request.notice(f"{about}, and is read as {unit.symbol}, the only one that its values allow.")
    if not unit:
        raise InputError(
            f"{about}; give it with {option} {headings.family(quantity)}={headings.unit_choices(quantity)}"
        )
    return convert(written, unit)
