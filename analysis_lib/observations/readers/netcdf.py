"""One field at one time and level from a CF netCDF file, such as those of NCEP/NCAR and ERA5."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from analysis_lib.errors import InputError
from analysis_lib.observations.given import File, Given, without_unit
from analysis_lib.observations.readers import headings, limits
from analysis_lib.observations.readers.fields import Field, at_level, choose_time
from analysis_lib.observations.readers.request import Request, shown
from analysis_lib.observations.readers.sheet import convert, evident_unit
from analysis_lib.observations.reports import NO_TIME, Times

Variable = Any  # xarray.DataArray; xarray is optional
_DAMAGE = (OSError, ValueError, TypeError, LookupError, RuntimeError, AttributeError, OverflowError)


def netcdf_field(file: File, quantity: str, request: Request) -> Field:
    if isinstance(file, Given):
        return _field(_plain(file.dataset, quantity), file.name, quantity, request)
    path = Path(file)
    try:
        import netCDF4  # noqa: F401
        import xarray
    except ImportError:
        raise InputError(
            f"{path.name}: reading netCDF needs the netcdf extra: pip install 'firstguess[netcdf]'"
        ) from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the calendars and fill values of older files
            with xarray.open_dataset(path.resolve(), engine="netcdf4", decode_timedelta=False) as dataset:
                return _field(dataset, path.name, quantity, request)
    except InputError:
        raise
    except _DAMAGE as fault:
        raise InputError(f"{path.name}: cannot be read as netCDF: {str(fault)[:200]}") from None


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
    if units in ("degreesnorth", "degreeseast"):
        return "lat" if units == "degreesnorth" else "lon"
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
        raise InputError(f"{name}: {fault} {listed}; name one with {option} VARIABLE={quantity}")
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
