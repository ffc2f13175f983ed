"""What the functions share: `out=`, and the object of --json."""

import json
import warnings
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from analysis_lib.options import Option
from analysis_lib.report.folder import Files, check_writable, paths_among, write_files
from analysis_lib.report.jsontext import json_text

PathName = str | PathLike[str]


def writer(
    out: PathName | None, command: str, options: Mapping[str, Any]
) -> Callable[[Callable[[], Files]], None]:
    """The folder is tried at once, before the work. A file that is set aside gives a warning."""
    if folder := Option("out", Path, None, "").checked(out):
        check_writable(folder)

    def write(make: Callable[[], Files]) -> None:
        inputs = paths_among([{**options, "source": None}])
        for notice in write_files(folder, make(), command, inputs) if folder else ():
            warnings.warn(notice, stacklevel=4)

    return write


def as_json(value: dict[str, Any]) -> dict[str, Any]:
    return json.loads(json_text(value))
