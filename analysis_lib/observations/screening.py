"""Leave out what cannot be true, and what is there twice. Doubtful values are for each analysis to judge."""

from dataclasses import replace

import numpy as np

from analysis_lib.arrays import Floats, Integers, Mask
from analysis_lib.observations.earth import standard_height_m, wrap_longitude
from analysis_lib.observations.reports import Dropped, Reports, place_name

# A little beyond the extremes on record.
POSSIBLE = {
    "elevation_m": ("elevation", -450, 9000),
    "pressure_hpa": ("pressure", 0.01, 1100),
    "temperature_c": ("temperature", -110, 60),
    "dewpoint_c": ("dew point", -135, 40),
    "slp_hpa": ("sea-level pressure", 860, 1090),
    "station_pressure_hpa": ("station pressure", 450, 1090),
}
FASTEST_WIND_MS = 180
FASTEST_SURFACE_WIND_MS = 115
_SAME_PLACE_DEG = 0.25
_WEATHER = ("height_m", "temperature_c", "dewpoint_c", "slp_hpa", "station_pressure_hpa", "u_ms")


def impossible_height(height_m: Floats, pressure_hpa: Floats | float) -> Mask:
    """Further from the standard atmosphere than weather goes: 1,469 m at 500 hPa, and more aloft."""
    standard_m = standard_height_m(pressure_hpa)
    return (np.abs(height_m - standard_m) > 800 + 0.12 * np.abs(standard_m)) | (np.abs(height_m - 3e4) > 32e3)


def with_positions(reports: Reports) -> Reports:
    """The reports that are somewhere on earth, with longitudes in -180..180 and a name for each."""
    reports = reports.drop(np.isnan(reports.lat) | np.isnan(reports.lon), "no position")
    beyond = (np.abs(reports.lat) > 90) | (np.abs(reports.lon) > 360)
    reports = reports.drop(beyond, "impossible position")
    # Rounded, so that 262.56 and -97.44 give the same bits.
    lat, lon = np.round(reports.lat, 8), np.round(wrap_longitude(reports.lon), 8)
    rows = zip(reports.station.tolist(), lat.tolist(), lon.tolist(), strict=True)
    names = np.array([name or place_name(*place) for name, *place in rows], str)
    return replace(reports, station=names, lat=lat, lon=lon)


def blank_impossible(reports: Reports, surface: bool = False) -> Reports:
    for column, (name, least, most) in POSSIBLE.items():
        values = getattr(reports, column)
        reports = _blank(reports, (values < least) | (values > most), name, values, column)
    heights = reports.height_m
    reports = _blank(reports, impossible_height(heights, reports.pressure_hpa), "height", heights, "height_m")
    speed = np.hypot(reports.u_ms, reports.v_ms)
    too_fast = speed > (FASTEST_SURFACE_WIND_MS if surface else FASTEST_WIND_MS)
    return _blank(reports, too_fast, "wind", speed, "u_ms", "v_ms")


def _blank(reports: Reports, mask: Mask, name: str, values: Floats, *columns: str) -> Reports:
    rows = zip(reports.station[mask].tolist(), reports.where[mask].tolist(), values[mask], strict=True)
    entries = [Dropped(station, f"impossible {name}", where, f"{value:g}") for station, where, value in rows]
    blanked = {column: np.where(mask, np.nan, getattr(reports, column)) for column in columns}
    return replace(reports, dropped=(*reports.dropped, *entries), **blanked)  # type: ignore[arg-type]


def fullness(reports: Reports) -> Integers:
    """How many weather values each row has."""
    return np.isfinite([getattr(reports, column) for column in _WEATHER]).sum(axis=0)


def sites(reports: Reports) -> Integers:
    """A number for each row's station. One name in two places, such as SHIP, makes two stations."""
    rows = zip(*(getattr(reports, name).tolist() for name in ("station", "kind", "lat", "lon")), strict=True)
    first_places: dict[str, tuple[float, float]] = {}
    numbers: dict[tuple[str, float, float], int] = {}
    result = []
    for name, kind, lat, lon in rows:
        first_lat, first_lon = first_places.setdefault(name, (lat, lon))
        if kind != "aircraft" and max(abs(lat - first_lat), abs(lon - first_lon)) <= _SAME_PLACE_DEG:
            lat, lon = first_lat, first_lon
        result.append(numbers.setdefault((name, lat, lon), len(numbers)))
    return np.array(result, int)


def without_repeats(reports: Reports, by_level: bool = False) -> Reports:
    """One row a station, or a station and level: the fullest, and of equals the first that was read."""
    keys = [sites(reports).astype(float)]
    if by_level:
        level = np.where(np.isnan(reports.pressure_hpa), -1e5 - reports.height_m, reports.pressure_hpa)
        keys.append(level)
    order = np.lexsort([-fullness(reports), *keys])
    repeated = np.zeros(len(reports), bool)
    repeated[order[1:]] = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    return reports.drop(repeated, "repeated level" if by_level else "repeated station")


def in_canonical_order(reports: Reports) -> Reports:
    """South to north, west to east, by name, then upward: some analyses depend on the order."""
    keys = reports.height_m, -reports.pressure_hpa, reports.station, reports.lon, reports.lat
    return reports.take(np.lexsort(keys))
