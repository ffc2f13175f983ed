"""The files of `assumptions --out`. What draws is imported late, because Matplotlib is slow to load."""

from analysis_lib.report.assumptions import assumptions_json
from analysis_lib.report.folder import Files
from analysis_lib.report.jsontext import json_text
from analysis_lib.studies.assumptions import AssumptionsStudy


def assumptions_files(study: AssumptionsStudy) -> Files:
    from analysis_lib.report.assumptions_figure import assumptions_png

    return {"assumptions.json": json_text(assumptions_json(study)), "assumptions.png": assumptions_png(study)}
