"""Adding a file to a study: as a table, in place of an earlier one, or as a further year of those in use."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from vitreus.app.data import later_years
from vitreus.app.data.files import MODEL_FILE, base_name
from vitreus.app.data.references import label_of, reference_of, with_rows_of
from vitreus.app.data.tables import bodies_of, tables_in
from vitreus.app.studies.study import Study
from vitreus.core.errors import InputError
from vitreus.core.wording import listed
from vitreus.study.disk import free_name
from vitreus.tables.body import Body
from vitreus.tables.opening import opening_files_once


class Incoming(NamedTuple):
    """A file that can be read. `sent_as` is its name on the user's computer."""

    path: Path
    sent_as: str
    bodies: dict[str, Body]
    opened: dict[Any, Any]


def examine(path: Path, sent_as: str) -> Incoming:
    """One that cannot be read raises, before anything has been changed."""
    with opening_files_once(opened := dict[Any, Any]()):
        return Incoming(path, base_name(sent_as), {} if path.suffix == MODEL_FILE else bodies_of(path), opened)


def add_file(study: Study, incoming: Incoming) -> tuple[str, list[str]]:
    """Returns its name in the study, and anything to be told. A file that the study file names goes where that says."""
    wanted = [own for own in (*study.missing(), *study.files.stamps) if _is_named(own, incoming.sent_as)]
    name = wanted[0] if len(wanted) == 1 else study.files.known_as(incoming.path.name)
    if name in study.missing():
        with study.changing():
            study.files.put(incoming.path, name, incoming.opened)
            study.adopt_settings(name)
        with study.changing_data():
            return name, []
    with study.changing_data():
        return name, _put(study, incoming, name)


def _is_named(path: str, name: str) -> bool:
    return PurePosixPath(path).name.casefold() == name.casefold()


def _put(study: Study, incoming: Incoming, name: str) -> list[str]:
    """What was said about the file that it replaces carries over, as far as the columns are still there."""
    earlier = [origin for origin in study.tables.origins() if origin.file == name]
    study.files.put(incoming.path, name, incoming.opened)
    was, now, told = study.record.settings.pop(name, {}), {}, []
    for title, body in incoming.bodies.items():
        settings = was.get(title, {})
        if title not in [origin.title for origin in earlier] and (kin := later_years.kin_of(title, body, earlier)):
            renamed = len(earlier) == len(incoming.bodies) == 1
            settings = was.get(kin[-1].title, {})
            settings = later_years.moved(settings, title) if renamed else with_rows_of(settings, [])
        if (fitting := later_years.fitting_settings(settings, body)) != settings:
            told.append(
                f"{name} no longer has some columns that you had named or given codes for. Check how it is read."
            )
        now[title] = fitting
    if any(now.values()):
        study.record.settings[name] = {title: own for title, own in now.items() if own}
    return list(dict.fromkeys(told))


def add_year(study: Study, incoming: Incoming) -> tuple[str, list[str]]:
    """Each table that is in use takes the sheets which are laid out like its own."""
    tables, same = study.tables, study.files.known_as(incoming.path.name)
    earlier = list(tables.origins())
    arrival = later_years.arrival_of(incoming.path.name, incoming.bodies, earlier)
    owns = {section: study.own(section) for section in study.sections}
    sheets = {}
    for section, own in owns.items():
        for slot, value in tables_in(study.analysis(section), own).items():
            with suppress(InputError):
                sheets[section, slot] = tables.sheets_of(value, slot)
    used = {sheet[:2] for each in sheets.values() for sheet in each}
    held = {file for file, _ in arrival.holds}
    # A file of the same name that has only the new year must not take the place of the earlier ones.
    replaces = same in held and all(sheet in arrival.holds for sheet in used if sheet[0] == same)
    name = same if replaces else free_name(study.folder / incoming.path.name).name
    with study.changing():
        shared = {
            sheet: study.record.settings.get(sheet[0], {}).get(sheet[1], {}) for sheet in (o[:2] for o in earlier)
        }
        study.files.put(incoming.path, name, incoming.opened)
        study.record.settings[name] = _inherited(arrival, shared, incoming.bodies)
        for (section, slot), before in sheets.items():
            owns[section][slot.name] = later_years.extended(
                tables, slot, owns[section][slot.name], before, name, arrival
            )
        for section, own in owns.items():
            study.put(section, own)
    named = {own for section in study.sections for own in study.named_files(study.sections, section)}
    for file in held - named - {name}:
        study.files.remove(file)
    if name not in named:
        raise InputError(f"{name} was added, but it is not clear which table it belongs to. Choose it in a form.")
    grown = dict.fromkeys(label_of(reference_of(owns[section][slot.name])) for section, slot in sheets)
    told = [f"The analyses now read {listed(grown, 6)}."]
    if years := study.record.picks.get("year"):
        told.append(f"Only {listed(years)} is used, since that is what the list of years has picked.")
    return name, told


def _inherited(
    arrival: later_years.Arrival, shared: Mapping[later_years.Sheet, dict[str, Any]], bodies: Mapping[str, Body]
) -> dict[str, dict[str, Any]]:
    settings = {title: with_rows_of(shared[kin[-1]], []) for title, kin in arrival.kin.items()}
    for sheet, title in arrival.holds.items():
        own = later_years.moved(shared[sheet], title)
        settings[title] = with_rows_of(own, [settings.get(title, {}), own])
    return {title: later_years.fitting_settings(own, bodies[title]) for title, own in settings.items() if own}
