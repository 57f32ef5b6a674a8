"""The Data tab: a table's rows, how it is read, its lengths and weights, and what it can feed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from vitreus.app.data import picks, references
from vitreus.app.data.checks import Checks
from vitreus.app.data.references import Settings
from vitreus.app.data.rows import MOST_COLUMNS, Rows
from vitreus.app.data.table import Table, column_names
from vitreus.app.data.tables import slots_of
from vitreus.app.forms.words import spoken
from vitreus.app.views import Links, View, render
from vitreus.app.views.pick_lists import pick_lists
from vitreus.app.visit import Visit
from vitreus.core.units import UNITS
from vitreus.study.catalog import ANALYSES
from vitreus.tables.grid import as_text, is_missing
from vitreus.tables.headers import header_unit, key

_MOST_CODES = 60
_QUANTITIES = ("length", "weight", "temperature", "area")
_READINGS = {
    "decimal": {".": "Point: 12.5", ",": "Comma: 12,5"},
    "date_order": {"mdy": "Month, day, year", "dmy": "Day, month, year", "ymd": "Year, month, day"},
    "encoding": {
        "utf-8": "UTF-8",
        "cp1252": "Windows, Western",
        "cp1250": "Windows, Central European",
        "cp1251": "Windows, Cyrillic",
        "cp1257": "Windows, Baltic",
        "mac_roman": "Old Macintosh",
    },
}
_MEANINGS = {"sex": ["F", "M", "U"], "mature": ["yes", "no"]}


class Described(NamedTuple):
    """A column. `codes` has each distinct value's rows and meaning, and `coded_as` is the name they are kept under."""

    header: str
    first: list[str]
    read_as: str
    named: str
    codes: dict[str, tuple[int, str]]
    coded_as: str
    offers: list[str]


def view(visit: Visit, _: Links) -> View:
    study = visit.opened
    reference = visit.table_in_view() if study else None
    if study is None or reference is None:
        unreadable = study.tables.unreadable() if study else {}
        return View(render("data.html", study=study, table=None, unreadable=unreadable))
    tables, rows = study.tables, visit.rows()
    table, pane = rows.table, visit.pane if visit.pane != "plot" or rows.has_plot else "rows"
    settings = _common([tables.choices.settings.get(file, {}).get(title, {}) for file, title, _ in table.origins])
    html = render(
        "data.html",
        study=study,
        table=table,
        rows=rows,
        pane=pane,
        stamp=visit.rows_stamp,
        label=references.label_of(reference),
        shown=visit.shown_table,
        stacks={references.key_of(own): own for own in tables.offered() if own not in tables.singles()},
        sheets={references.key_of(own): own[0] for own in tables.singles()},
        label_of=references.label_of,
        unreadable=tables.unreadable(),
        settings=settings,
        columns=list(_described(table, settings)) if pane == "columns" else [],
        names=column_names(),
        units={name: {unit.name: unit.name for unit in UNITS[name]} for name in _QUANTITIES},
        readings={name: own for name, own in _READINGS.items() if name != "encoding" or not table.origins[0].title},
        lost=[own for own in rows.left_out if own.at is None],
        checks=checks(visit),
    )
    return View(html, {"picks": pick_lists(study), "grid": _grid(visit, rows)})


def _common(every: list[Settings]) -> Settings:
    """Of a stack's sheets, what any says of a column, and what all say of the rest."""
    common = {name: value for name, value in every[0].items() if all(own.get(name) == value for own in every)}
    pairs = {name: {k: v for own in every for k, v in own.get(name, {}).items()} for name in ("columns", "codes")}
    units = {k: v for k, v in every[0].get("units", {}).items() if all(o.get("units", {}).get(k) == v for o in every)}
    return common | pairs | {"units": units}


def _grid(visit: Visit, rows: Rows) -> dict[str, Any]:
    body, columns = rows.table.body, []
    for header, cells in list(zip(body.headers, body.columns, strict=True))[:MOST_COLUMNS]:
        texts = [as_text(value) for value in cells.values[:300] if not is_missing(value)]
        numeric = sum(text.replace(",", "").replace(".", "").lstrip("-").isdecimal() for text in texts) > len(texts) / 2
        width = min(max(len(header) + 2, *map(len, texts), 5) if texts else len(header) + 2, 32)
        columns.append({"header": str(header), "numeric": numeric, "width": width})
    return {
        "stamp": visit.rows_stamp,
        "columns": columns,
        "count": len(rows.order),
        "sort": visit.sort,
        "first": rows.page(0, 100),
    }


def _described(table: Table, settings: Settings) -> Iterator[Described]:
    slots = [slot for name in ANALYSES for slot in slots_of(name)]
    sheets = [
        table.sheet,
        *(
            table.seen_as(own.option)
            for own in sorted(slots, key=lambda own: -table.fit(own.option))
            if table.fit(own.option)
        ),
    ]
    read: dict[str, str] = {}
    for sheet in sheets:
        for name, match in sheet.matches.items():
            for position in match.positions:
                read.setdefault(
                    sheet.body.headers[position], name + ", or another like it" * (len(match.positions) > 1)
                )
    if table.sheet.species is not None:
        read[table.body.headers[table.sheet.species]] = "species"
    for header in [own for own in table.headers if own not in table.body.added][:MOST_COLUMNS]:
        cells = table.body.columns[table.body.headers.index(header)]
        named = next((name for name, own in settings["columns"].items() if key(own) == key(header)), "")
        name = named or read.get(header, "")
        unit = header_unit(header, name) if name in _QUANTITIES else None
        stated = unit.name if unit else settings["units"].get(name)
        coded_as = next((own for own in settings["codes"] if key(own) in (key(header), key(name))), header)
        meanings = {code.casefold(): meaning for code, meaning in settings["codes"].get(coded_as, {}).items()}
        counts: dict[str, int] = {}
        if len(cells.values) <= _MOST_CODES * len(table.origins):
            for value, count in zip(cells.values, np.bincount(cells.codes).tolist(), strict=False):
                counts[as_text(value).casefold()] = counts.get(as_text(value).casefold(), 0) + count
        texts = table.texts(table.body.headers.index(header)) if counts else []
        yield Described(
            header,
            list(dict.fromkeys(filter(None, (cells.text(row)[:20] for row in range(min(len(cells.codes), 30))))))[:4],
            name.replace("_", " ") + f" ({stated})" * bool(stated),
            named,
            {text: (counts[text.casefold()], str(meanings.get(text.casefold(), ""))) for text in texts[:_MOST_CODES]},
            coded_as,
            _species() if name == "species" else _MEANINGS.get(name, []),
        )


def _species() -> list[str]:
    from vitreus.biology.species import all_species

    return sorted({species.name for species in all_species()})


def checks(visit: Visit) -> str:
    if (reference := visit.table_in_view()) is None:
        return ""
    tables, visit.checks = visit.study.tables, visit.checks or Checks()
    where = {k: v for each in picks.conditions(tables, tables.table(reference)).values() for k, v in each.items()}
    value = references.with_where(tables.option(reference), None if visit.rows().problem else where)
    account = visit.checks.account(tables, value)
    # The lake report warns of what stops the other analyses, and once is enough.
    notes = (
        []
        if account is None or isinstance(account, str)
        else [note for note in account.notes if not any(fault in note for fault in account.faults)]
    )
    return render("checks.html", account=account, notes=notes, shown=visit.shown_table, said=_said)


def _said(text: str) -> str:
    """A message that ends in a setting has no full stop."""
    return spoken(text).removesuffix(".") + "." * (not text.endswith("?"))
