"""What the user says about the input. Each field is a command-line option of the same name."""
# ruff: noqa: RUF009 (the calls make dataclass fields)

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from analysis_lib.errors import InputError


def _option(metavar: str, text: str, **more: Any) -> Any:
    return field(default=None, metadata={"help": text, "metavar": metavar, "type": str} | more)


def _choice(text: str, *choices: str) -> Any:
    return field(default=None, metadata={"help": text, "choices": choices, "type": str})


@dataclass(frozen=True)
class Inputs:
    """The metadata of each field are keywords for `argparse.ArgumentParser.add_argument`."""

    case: str | None = _option("NAME", "an embedded case")
    obs: tuple[str | Path, ...] = field(
        default=(),
        metadata={"help": "files, zips or folders of reports", "metavar": "PATH", "type": str, "nargs": "+"},
    )
    guess: str | Path | None = _option("FILE", "the first guess, as a table or CF netCDF")
    time: str | None = _option("TIME", "the map time in UTC, such as 1957-05-14T15")
    level: float | None = _option("HPA", "the pressure level", type=float)
    window: float | None = _option(
        "HOURS", "how far from the map time a report may be (3; whole soundings 6; surface 1)", type=float
    )
    stations: str | Path | None = _option("FILE", "positions for reports without: IGRA's list, or a table")
    columns: str | None = _option(
        "NAMES", "the columns of --obs: all in order (lat,lon,-,height_m), or some by heading (Z5=height_m)"
    )
    units: str | None = _option("UNITS", "units that --obs leaves unsaid, such as height=dam,wind=kt")
    encoding: str | None = _option("NAME", "the encoding of text that is not Unicode, such as cp1252")
    decimal: str | None = _choice("the decimal mark, where a table leaves it in doubt", "point", "comma")
    date_order: str | None = _choice("the order of dates such as 04/05/1999", "dmy", "mdy", "ymd")
    guess_time: str | None = _option("TIME", "the time to take from --guess (the nearest to the map time)")
    guess_columns: str | None = _option("NAMES", "as --columns, for --guess; in netCDF, VARIABLE=height")
    guess_units: str | None = _option("UNITS", "as --units, for --guess")

    def refuse_unused(self, has_guess: bool, has_other_file: bool) -> None:
        """An option that describes a file is a mistake without that file."""
        for names, file, is_given in (
            (("stations", "columns", "units"), "--obs", self.obs),
            (("guess_time", "guess_columns", "guess_units"), "--guess", has_guess),
            (("encoding", "decimal", "date_order"), "--obs", self.obs or has_guess or has_other_file),
        ):
            for name in names:
                if getattr(self, name) is not None and not is_given:
                    raise InputError(f"--{name.replace('_', '-')} describes {file}, which is not given")

    def pressure_level(self, default_hpa: float) -> float:
        level_hpa = float(default_hpa if self.level is None else self.level)
        if not 1 <= level_hpa <= 1100:
            raise InputError(f"--level {level_hpa:g}: a level is a pressure of 1 to 1100 hPa")
        return level_hpa

    def window_hours(self, default_h: float) -> float:
        window_h = float(default_h if self.window is None else self.window)
        if not 0 <= window_h <= 240:
            raise InputError(f"--window {window_h:g}: the window must be 0 to 240 hours")
        return window_h
