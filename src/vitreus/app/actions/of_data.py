"""The Data tab's controls. Each choice is written into the study file, and the user's table is never changed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from vitreus.app.actions import Sent
from vitreus.app.data import picks, references
from vitreus.app.data.later_years import fitting_settings
from vitreus.app.data.references import Settings
from vitreus.app.data.table import column_names
from vitreus.app.visit import Visit
from vitreus.core import limits
from vitreus.core.declarations.source import CHOICES, table_source
from vitreus.core.errors import InputError
from vitreus.core.wording import counted, listed


def show_table(visit: Visit, sent: Sent) -> None:
    visit.tab, visit.shown_table, visit.sort = "data", str(sent["table"]), None


def sort(visit: Visit, sent: Sent) -> None:
    """Rising, then falling, then as in the file."""
    column = int(sent["column"])
    visit.sort = {(column, False): (column, True), (column, True): None}.get(visit.sort or (-1, False), (column, False))


def pick(visit: Visit, sent: Sent) -> None:
    study = visit.study
    with study.changing_data():
        chosen = {**study.record.picks, sent["role"]: [str(value) for value in sent["values"]]}
        study.record.picks = {role: chosen[role] for role in picks.ROLES if chosen.get(role)}


def _settle(visit: Visit, sent: Sent, change: Callable[[Settings], None]) -> None:
    """Change how each sheet of the table in view is read. If it then cannot be, nothing is changed."""
    study, origins = visit.study, visit.rows(sent["stamp"]).table.origins
    with study.changing_data():
        for file, title, body in origins:
            settings = study.record.settings.setdefault(file, {}).setdefault(title, {})
            change(settings)
            settings = study.record.settings[file][title] = fitting_settings(settings, body)
            try:
                table_source("table", settings | {"file": file})
            except ValueError as error:
                raise InputError(str(error)) from None
        study.tables.table(references.from_key(visit.shown_table))


def _pair(settings: Settings, key: str, name: str, value: Any) -> None:
    settings[key] = {own: item for own, item in (settings.get(key, {}) | {name: value}).items() if item}


def set_column(visit: Visit, sent: Sent) -> None:
    header, name = str(sent["header"]), str(sent["value"])

    def change(settings: Settings) -> None:
        settings["columns"] = {own: item for own, item in settings.get("columns", {}).items() if item != header}
        if name in column_names():
            _pair(settings, "columns", name, header)

    _settle(visit, sent, change)


def set_unit(visit: Visit, sent: Sent) -> None:
    _settle(visit, sent, lambda settings: _pair(settings, "units", str(sent["quantity"]), str(sent["value"])))


def set_reading(visit: Visit, sent: Sent) -> None:
    if sent["setting"] in (*CHOICES, "encoding"):
        _settle(visit, sent, lambda settings: settings.update({sent["setting"]: str(sent["value"]).strip()}))


def set_codes(visit: Visit, sent: Sent) -> None:
    meanings = {str(code): text for code, own in sent["values"].items() if (text := " ".join(str(own).split()))}

    def change(settings: Settings) -> None:
        _pair(settings, "codes", str(sent["was"]), None)
        _pair(settings, "codes", str(sent["header"]), dict(meanings))

    _settle(visit, sent, change)


def leave_out(visit: Visit, sent: Sent) -> str:
    study, indexes = visit.study, [int(index) for index in sent["rows"]]
    fix = "For so many, use the pick-lists, or correct the file."
    limits.within("rows to leave out", len(indexes), limits.LEFT_OUT, fix)
    found = list(visit.rows(sent["stamp"]).entries(indexes))
    with study.changing_data():
        for origin, entries in found:
            settings = study.record.settings.setdefault(origin.file, {}).setdefault(origin.title, {})
            settings["leave_out"] = [*settings.get("leave_out", []), *entries]
            every = sum(len(own.get("leave_out", [])) for own in study.record.settings[origin.file].values())
            limits.within(f"rows left out of {origin.file}", every, limits.LEFT_OUT, fix)
    count = counted(sum(len(entries) for _, entries in found), "row")
    return f"{count} left out of every analysis, catch rates included. Your file is not changed."


def put_back(visit: Visit, sent: Sent) -> None:
    """By the rows' indexes; or with none, those that are no longer in the file."""
    study, indexes = visit.study, [int(index) for index in sent.get("rows", [])]
    going = [own for own in visit.rows(sent["stamp"]).left_out if (own.at in indexes if indexes else own.at is None)]
    with study.changing_data():
        for file, title, entry, _ in going:
            settings = study.record.settings[file][title]
            settings["leave_out"] = [own for own in settings["leave_out"] if own != entry]


def stack(visit: Visit, sent: Sent) -> None:
    study, chosen = visit.study, sent["values"].get("parts", [])
    singles = {references.key_of(own): own for own in study.tables.singles()}
    sheets = [own[:2] for key in singles if key in chosen for own in study.tables.table(singles[key]).origins]
    if len(sheets) < 2:
        raise InputError("Tick two or more tables to stack.")
    study.tables.table(reference := study.tables.reference(sheets))
    with study.changing():
        study.record.stacks = list(dict.fromkeys([*study.record.stacks, references.key_of(reference)]))
    visit.shown_table, visit.pane, visit.sort = references.key_of(reference), "rows", None


def unstack(visit: Visit, _: Sent) -> None:
    with visit.study.changing():
        visit.study.record.stacks = [key for key in visit.study.record.stacks if key != visit.shown_table]


def remove_file(visit: Visit, sent: Sent) -> None:
    study, name = visit.study, str(sent["file"])
    if users := [study.heading(own) for own in study.sections if name in study.named_files(study.sections, own)]:
        raise InputError(f"{name} is read by {listed(users)}. Choose another table there, or remove that first.")
    with study.changing():
        study.files.remove(name)
        study.record.settings.pop(name, None)


ACTIONS = (
    *(show_table, sort, pick, set_column, set_unit, set_reading, set_codes),
    *(leave_out, put_back, stack, unstack, remove_file),
)
