import csv
from pathlib import Path

import numpy as np

from analysis_lib.observations.earth import KNOT_MS, wind_components
from analysis_lib.observations.reports import COLUMNS, Reports


def read_reports(paths, request):  # type: ignore[no-untyped-def]
    parts = []
    for path in map(Path, paths):
        header, *rows = csv.reader(path.read_text().splitlines())
        cells = dict(zip(header, zip(*rows, strict=True), strict=True))
        columns = {"station": cells.get("station", cells.get("id", "")), "kind": cells.get("kind", "")}
        if "time_utc" in cells:
            columns["time"] = [time.rstrip("Z") for time in cells["time_utc"]]
        for name in set(cells) & {*COLUMNS[3:], "wind_dir_deg", "wind_speed_kt"}:
            columns[name] = np.array([float(cell or "nan") for cell in cells[name]])
        if "wind_dir_deg" in columns:
            wind = columns.pop("wind_dir_deg"), columns.pop("wind_speed_kt") * KNOT_MS
            columns["u_ms"], columns["v_ms"] = wind_components(*wind)
        parts.append(Reports.of(**columns, where=[f"{path.name}:{n + 2}" for n in range(len(rows))]))
    return Reports.join(parts)
