"""Recognise each file by its content, and read the reports of all."""

import re
from collections.abc import Iterable

from analysis_lib.observations.given import File
from analysis_lib.observations.readers import igra, limits, mesonet, stations, wyoming
from analysis_lib.observations.readers.files import Document, documents
from analysis_lib.observations.readers.request import Request, UnknownFormat
from analysis_lib.observations.readers.table import parse_table
from analysis_lib.observations.readers.tabular import table_reports
from analysis_lib.observations.reports import Reports


def read_reports(paths: Iterable[File], request: Request) -> Reports:
    parts, passed_over, count = [], [], 0
    for path in paths:
        for document in documents(path):
            try:
                parts.append(_read(document, request))
            except UnknownFormat as fault:
                if not document.one_of_many:
                    raise
                passed_over.append(fault)
                request.notice(f"Passed over {fault}")
            else:
                count += len(parts[-1]) + len(parts[-1].dropped)
                limits.check(count, limits.ROWS, document.name, "reports in all")
    if passed_over and not parts:
        raise passed_over[0]
    return stations.place_reports(Reports.join(parts), request)


def _read(document: Document, request: Request) -> Reports:
    name = document.name
    if igra.HEADER.match(document.head) and b"\n" in document.head:
        return igra.read_igra(document.blocks(), name, request)
    text = document.text(request)
    if igra.HEADER.match(text[:200].encode(errors="replace")):  # saved again, in another encoding
        return igra.read_igra([text.encode(errors="replace")], name, request)
    if wyoming.HEADINGS.search(text):
        return Reports.join([table_reports(table, request) for table in wyoming.text_tables(text, name)])
    if re.match(r'\s*(\{|\[\s*[{\["])', text):
        return table_reports(mesonet.json_table(text, name), request)
    if stations.IGRA_LIST.match(text):
        year = None if request.time is None else int(str(request.time)[:4])
        return table_reports(stations.igra_list_table(text, name, year), request)
    table = parse_table(text, name, request)
    reports = table_reports(table, request)
    return wyoming.at_launch(reports) if wyoming.is_csv(table) else reports
