"""The files of `--out`. docs/output.md describes them."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from analysis_lib.replay import tapes
from analysis_lib.replay.displays import Findings
from analysis_lib.replay.run import Replay
from analysis_lib.report import summary
from analysis_lib.report.folder import write_files
from analysis_lib.report.jsontext import json_text
from emulator.devices.cards import deck_bytes
from emulator.devices.tape import tape_bytes
from emulator.ibm704 import decks
from emulator.overlays import OVERLAY_UNIT

Files = dict[str, bytes | str]
# Some runs do not write these, and must not leave an earlier run's among their own.
_OPTIONAL = ("analysis.nc", "cards.cbn", "program.cbn", "overlays.tap", "forecast.csv")


def write_replay(replay: Replay, folder: Path) -> list[str]:
    from analysis_lib.report.html import report_html

    machine, bits = replay.machine, replay.job.spec.words.bits
    files: Files = {
        "analysis.csv": analysis_csv(replay),
        "map.png": map_png(replay),
        "report.html": report_html(replay),
        "printer.txt": printer_text(machine.printed),
        "dropped.csv": dropped_csv(replay),
        "input.tap": tape_bytes(machine.tapes[tapes.INPUT_UNIT], bits),
        "output.tap": tape_bytes(machine.tapes[tapes.OUTPUT_UNIT], bits),
    }
    if (forecast_m := replay.job.forecast_m(replay.emulated)) is not None:
        grid = replay.job.grid
        files["forecast.csv"] = _grid_csv({"lat": grid.lat, "lon": grid.lon, "height_m": forecast_m})
    if machine.punched:
        files["cards.cbn"] = deck_bytes(machine.punched)
    if replay.program.overlays:
        files["overlays.tap"] = tape_bytes(machine.tapes[OVERLAY_UNIT], bits)
    if replay.job.spec is decks.SPEC:
        files["program.cbn"] = deck_bytes(decks.self_loading_deck(replay.program))
    if find_spec("xarray") and find_spec("netCDF4"):
        from analysis_lib.report.netcdf import netcdf_bytes

        files["analysis.nc"] = netcdf_bytes(replay)
    files["result.json"] = json_text(summary.replay_json(replay) | {"files": sorted(files)})
    earlier = _earlier_files(folder)
    write_files(folder, files, [name for name in _OPTIONAL if name in earlier and name not in files])
    return sorted(files)


def findings_json(name: str, findings: Findings) -> dict[str, Any]:
    return {
        "format_version": summary.FORMAT_VERSION,
        "experiment": name,
        **findings.numbers,
        "remarks": list(findings.remarks),
        "sources": [vars(source) for source in findings.sources],
    }


def write_findings(name: str, findings: Findings, folder: Path) -> list[str]:
    from analysis_lib.report.figures import figure_bytes

    files: Files = {f"{name}.json": json_text(findings_json(name, findings))}
    if findings.panels:
        caption = " ".join(summary.source_line("data", source) for source in findings.sources)
        files[f"{name}.png"] = figure_bytes(findings.panels, findings.title, caption)
    write_files(folder, files)
    return sorted(files)


def printer_text(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def analysis_csv(replay: Replay) -> str:
    """A row for each grid point, from the lower left. Twelve digits tell any two machine words apart."""
    columns = {"lat": replay.job.grid.lat, "lon": replay.job.grid.lon}
    for result in replay.job.results:
        columns[result.name] = replay.emulated.values[result.name]
        columns[f"{result.name}_reference"] = replay.reference.values[result.name]
    return _grid_csv(columns)


def _grid_csv(columns: dict[str, Any]) -> str:
    rows = np.column_stack([values.ravel() for values in columns.values()]).tolist()
    return _csv(list(columns), ([f"{value:.12g}".replace("nan", "") for value in row] for row in rows))


def dropped_csv(replay: Replay) -> str:
    rows = (
        [*map(_inert, (each.station, each.reason, each.where, each.value)), "yes" if each.kept else "no"]
        for each in replay.job.reports.dropped
    )
    return _csv(["station", "reason", "where", "value", "rest_of_report_kept"], rows)


def map_png(replay: Replay) -> bytes:
    from analysis_lib.report.figures import figure_bytes

    job = replay.job
    panels = [*job.charts(replay.emulated), summary.difference_chart(replay)]
    return figure_bytes(panels, f"{job.title}: {summary.headline(job)}", summary.map_caption(job))


def _csv(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def _inert(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _earlier_files(folder: Path) -> list[str]:
    try:
        return list(json.loads((folder / "result.json").read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return []
