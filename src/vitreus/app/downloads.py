"""What a page can ask for: documents, one figure or table, the agreement, and the grid's rows."""

from __future__ import annotations

import json
import mimetypes
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from starlette.responses import Response

from vitreus.app.data.files import safe_stem
from vitreus.app.views import WHOLE
from vitreus.app.visit import Visit
from vitreus.core.errors import InputError, explain
from vitreus.core.results.result import Result

Query = Mapping[str, str]


def whole(visit: Visit, name: str) -> bytes:
    with visit.held():
        study = visit.study
        if name == "study":
            return study.as_zip()
        path = study.results.document(study.record.documents.get(WHOLE[name], WHOLE[name]))
        return path.read_bytes() if path else b""


def answer(visit: Visit, query: Query) -> Response:
    try:
        with visit.held():
            response = _ANSWERS[query["what"]](visit, query)
    except (KeyError, IndexError, ValueError) as error:
        text = explain(error) if isinstance(error, InputError) else "That is no longer there. Reload the page."
        return Response(text, 404, media_type="text/plain")
    response.headers["cache-control"] = "no-store"
    return response


def _as_json(value: Any) -> Response:
    return Response(json.dumps(value, separators=(",", ":")), media_type="application/json")


def _as_file(data: bytes, stem: str, ending: str) -> Response:
    name = f"{safe_stem(stem, 'result')}.{ending}"
    disposition = {"content-disposition": f"attachment; filename*=utf-8''{quote(name)}"}
    return Response(data, headers=disposition, media_type=mimetypes.guess_type(name)[0] or "application/octet-stream")


def _rows(visit: Visit, query: Query) -> Response:
    rows = visit.rows(query["stamp"])
    if "indexes" in query:
        indexes = [int(index) for index in query["indexes"].split(",")[:200]]
        return _as_json(rows.described(indexes))
    return _as_json(rows.page(int(query["start"]), int(query["count"])))


def _plot(visit: Visit, query: Query) -> Response:
    return _as_json(visit.rows(query["stamp"]).plot)


def _result(visit: Visit, query: Query) -> Result:
    if query["name"] not in visit.study.sections or (result := visit.study.results.get(query["name"])) is None:
        raise KeyError(query["name"])
    return result


def _figure(visit: Visit, query: Query) -> Response:
    figure, form = _result(visit, query).figures[query["figure"]], "svg" if query.get("form") == "svg" else "png"
    return _as_file(getattr(figure, form), f"{query['name']} {query['figure']}", form)


def _table(visit: Visit, query: Query) -> Response:
    """As it is shown, in the units shown, with its numbers as numbers."""
    from vitreus.app.views.results import Shown
    from vitreus.report.workbook import workbook_of

    number = int(query["number"])
    return _as_file(
        workbook_of(Shown(_result(visit, query)).tables[number]), f"{query['name']} table {number + 1}", "xlsx"
    )


def _csv(visit: Visit, query: Query) -> Response:
    from vitreus.study.csv_tables import to_csv

    return _as_file(to_csv(_result(visit, query)[query["table"]]), f"{query['name']} {query['table']}", "csv")


def _agreement(visit: Visit, query: Query) -> Response:
    from vitreus.app.views.explorer import agreement

    return Response(agreement(visit.study, query["name"]), media_type="text/html")


_ANSWERS = {each.__name__[1:]: each for each in (_rows, _plot, _figure, _table, _csv, _agreement)}
