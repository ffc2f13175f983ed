"""Soundings of the University of Wyoming: the text list, also as a saved web page, and the CSV file."""

import re
from dataclasses import replace

import numpy as np

from analysis_lib.earth import wrap_longitude
from analysis_lib.errors import InputError
from analysis_lib.observations.readers import limits
from analysis_lib.observations.readers.headings import squashed
from analysis_lib.observations.readers.table import Table
from analysis_lib.observations.reports import Reports

HEADINGS = re.compile(r"^ {0,20}PRES {1,9}HGHT {1,9}TEMP .*\n.*hPa", re.MULTILINE)
_TITLE = re.compile(r"\s*(\S+) .*Observations at (\d\dZ \d\d? \w{3} \d{4})")
_LABEL = re.compile(r"\s*Station (latitude|longitude|elevation): *(\S*)")
_LEVEL = re.compile(r" *\d+\.\d( |$)")


def text_tables(text: str, name: str) -> list[Table]:
    """A table for each sounding. Blank cells are missing, so a line is cut where the headings end."""
    lines = re.sub(r"<[^<>\n]{0,200}>", "", text).split("\n")
    soundings: list[tuple[Table, dict[str, str]]] = []
    facts: dict[str, str] = {}
    cuts: list[slice] = []
    for number, line in enumerate(lines, 1):
        line = line[:200]
        if title := _TITLE.match(line):
            facts, cuts = {"station": title[1], "time": title[2]}, []
        elif line.split()[:2] == ["PRES", "HGHT"]:
            if soundings and soundings[-1][1] is facts:  # no title, and not the last sounding's either
                facts = {}
            ends = [word.end() for word in re.finditer(r"\S+", line)]
            cuts = list(map(slice, [0, *ends], ends))
            units = "".join(lines[number : number + 1]).split()
            if len(units) != len(cuts):
                raise InputError(f"{name}:{number + 1}: this line should give a unit for each column")
            names = [f"{word} ({unit})" for word, unit in zip(line.split(), units, strict=True)]
            soundings.append((Table(name, names), facts))
            limits.check(len(soundings), limits.FILES, name, "soundings")
        elif label := _LABEL.match(line):
            facts[label[1] + (" (m)" if label[1] == "elevation" else "")] = label[2]
        elif cuts and _LEVEL.match(line):
            soundings[-1][0].add(number, [_cell(line, cut) for cut in cuts])
    return [
        replace(
            table, headings=[*table.headings, *facts], rows=[(*row, *facts.values()) for row in table.rows]
        )
        for table, facts in soundings
    ]


def _cell(line: str, cut: slice) -> str:
    """A number that does not end under its heading has been cut short or has slipped."""
    cell = line[cut].ljust(cut.stop - cut.start)
    in_place = cell.isspace() or (cell[-1] != " " and not line[cut.stop : cut.stop + 1].isdigit())
    return cell if in_place else f"~{cell.strip()}"


def is_csv(table: Table) -> bool:
    names = [squashed(heading) for heading in table.headings[:5]]
    return names == ["time", "longitude", "latitude", "pressurehpa", "geopotentialheightm"]


def at_launch(reports: Reports) -> Reports:
    """Give each level the time and place of its launch, for the CSV file may follow the balloon.

    A launch within 90 minutes of 00, 06, 12 or 18Z takes that hour, as it does in the other formats.
    """
    moved = np.hypot(np.diff(reports.lat), wrap_longitude(np.diff(reports.lon))) > 1
    later = np.abs(np.diff(reports.time)) > np.timedelta64(1, "h")
    launches = np.append(True, (np.diff(reports.pressure_hpa) > 100) | moved | later)
    first = np.maximum.accumulate(np.where(launches, np.arange(len(launches)), 0))[: len(reports)]
    time = reports.time[first]
    nominal = (time + np.timedelta64(3, "h")).astype("datetime64[6h]").astype(time.dtype)
    time = np.where(np.abs(time - nominal) <= np.timedelta64(90, "m"), nominal, time)
    return replace(reports, time=time, lat=reports.lat[first], lon=reports.lon[first])
