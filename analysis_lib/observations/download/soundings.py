"""IGRA's server: the list of stations, and one day from each station's zip."""

import re
import zlib
from collections.abc import Iterator
from itertools import chain

import numpy as np
from stream_unzip import UnzipError, stream_unzip

from analysis_lib.errors import InputError
from analysis_lib.observations.download.plan import WINDOW_H, Plan
from analysis_lib.observations.download.web import Client, Failure
from analysis_lib.observations.readers import igra, limits

LIST, ZIPS = "igra2-station-list.txt", "data/data-por"
_LISTED = re.compile(rb"(?m)^([A-Za-z0-9]{11}) +(-?\d+\.\d+) +(-?\d+\.\d+) .* (\d{4}) +(\d{4}) +\d+ *\r?$")
_MOVING_LAT = -98.8888
# A sounding exactly as IGRA writes it, without its #.
_REGULAR = re.compile(
    rb"\w{11} [12]\d{3} [01]\d [0-3]\d \d\d [ \d]{4} [ \d]{4} [ -~]{8} [ -~]{8} [ \d-]{7} [ \d-]{8} ?\r?"
    rb"(?:\n[123][012] [ \d-]{4}\d [ \d-]{5}\d[ AB][ \d-]{4}\d[ AB][ \d-]{4}\d[ AB][ \d-]{4}\d"
    rb" [ \d-]{4}\d [ \d-]{4}\d [ \d-]{4}\d ?\r?)*+\s*"
)


def stations(client: Client, plan: Plan) -> list[str]:
    """Those of the plan's area whose records span its date. The list gives a ship no place, so all ships count."""
    url = f"{plan.igra}/{LIST}"
    try:
        listed = client.get(url, _listed)
    except Failure as failure:
        raise InputError(f"{url}: {failure}. Check the connection and --igra.") from None
    years = [day[:4] for day in igra.days_within(plan.time, WINDOW_H)]
    return sorted(
        {
            name.decode()
            for name, lat, lon, first, last in listed
            if first <= max(years)
            and last >= min(years)
            and (float(lat) == _MOVING_LAT or plan.covers(float(lat), float(lon)))
        }
    )


def _listed(chunks: Iterator[bytes]) -> list[tuple[bytes, ...]]:
    content = bytearray()
    for chunk in chunks:
        content += chunk
        if len(content) > limits.TEXT_BYTES:
            raise Failure("this is too long to be IGRA's list of stations")
    lines = bytes(content).removeprefix(b"\xef\xbb\xbf").rstrip().split(b"\n")
    listed = [found.groups() for found in map(_LISTED.match, lines) if found]
    if len(listed) <= len(lines) / 2:
        raise Failure("this is not IGRA's list of stations")
    if not content.endswith(b"\n") and not _LISTED.match(lines[-1]):
        raise Failure("the connection was cut")
    return listed


def soundings(client: Client, plan: Plan, station: str) -> str:
    """The station's soundings near the plan's time and in its area, as IGRA wrote them. Raises Failure."""
    return client.get(
        f"{plan.igra}/{ZIPS}/{station}-data.txt.zip", lambda chunks: _unzipped(chunks, plan, station)
    )


def _unzipped(chunks: Iterator[bytes], plan: Plan, station: str) -> str:
    first = next(chunks)
    has_come_whole = b"PK\x05\x06" in first  # the mark of a zip's end
    try:
        for name, _, blocks in stream_unzip(chain([first], chunks)):
            if name.lower().endswith(b".txt") and b"readme" not in name.lower():
                return _near(_limited(blocks), plan, station, has_come_whole)
            for _ in _limited(blocks):
                pass
    except (UnzipError, InputError, zlib.error, OSError, EOFError):
        raise Failure("the zip is corrupt or cut short") from None
    raise Failure("the zip holds no soundings")


def _limited(blocks: Iterator[bytes]) -> Iterator[bytes]:
    size = 0
    for block in blocks:
        limits.check(size := size + len(block), limits.FILE_BYTES, "the zip", "bytes")
        yield block


def _near(blocks: Iterator[bytes], plan: Plan, station: str, to_the_end: bool) -> str:
    """A zip's checksum covers the whole record, so hanging up forgoes it.

    We do so only if all that came was regular, and in order. Otherwise we read on, and the checksum decides.
    """
    days, name = igra.days_within(plan.time, WINDOW_H), station.encode()
    last_day, previous_day, is_regular, is_ours = max(days), b"", True, False
    kept: list[str] = []
    for _, sounding in igra.soundings(blocks, station):
        day, is_own = sounding[igra.DATE], sounding.startswith(name)
        is_regular = is_regular and is_own and day >= previous_day and _is_regular(sounding)
        if day > last_day and is_regular and not to_the_end:
            return "".join(kept)
        previous_day, is_ours = day, is_ours or is_own
        if is_own and day in days and _is_wanted(sounding, plan):
            kept.append("#" + sounding.decode("ascii", "replace").replace("\r", "").rstrip("\n") + "\n")
            limits.check(len(kept), 100, station, "soundings in a day")
    if not is_ours:
        raise Failure("the zip holds no soundings of this station")
    return "".join(kept)


def _is_regular(sounding: bytes) -> bool:
    return bool(_REGULAR.fullmatch(sounding)) and sounding[31:35].strip() == b"%d" % sounding.rstrip().count(
        b"\n"
    )


def _is_wanted(sounding: bytes, plan: Plan) -> bool:
    try:
        time, lat, lon = igra.time_and_place(sounding.partition(b"\n")[0])
    except ValueError:
        return False
    return bool(abs(time - plan.time) <= np.timedelta64(WINDOW_H, "h")) and plan.covers(lat, lon)
