"""The pick-lists of species, lake, year and gear. They hold across analyses, as a `where` on each table."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from vitreus.app.data.choices import Added
from vitreus.app.data.references import Part, Reference, split, where_of, with_where
from vitreus.app.data.table import Role, Table
from vitreus.app.data.tables import SURVEY, Slot, Tables, slots_of, tables_in
from vitreus.biology.species import identity
from vitreus.core.errors import InputError
from vitreus.study.catalog import FIELDS
from vitreus.tables.labels import in_order

ROLES = ("species", "lake", "year", "gear")


def roles_for(analysis: str) -> tuple[str, ...]:
    """A model of several lakes, years or fleets at once would be another model with only some of them."""
    if analysis == "isotopes":  # Its baselines and prey are other species.
        return ROLES[1:3]
    if analysis in (*FIELDS["Demography"], "stock_recruit"):
        return ROLES[:2]
    return ROLES if analysis in (*FIELDS["Surveys"], "diet") else ROLES[:1]


def choices(tables: Tables) -> dict[str, list[str]]:
    """What there is to pick. One species under two names is listed once."""
    lakes, found = _lakes(tables), {role: dict[str, str]() for role in ROLES}
    for reference in tables.offered():
        with suppress(InputError):
            for role, own in _roles(tables.table(reference), lakes).items():
                for value in own.values:
                    found[role].setdefault(identity(value) if role == "species" else value.casefold(), value)
    every = {role: in_order([*own.values(), *tables.choices.picks.get(role, [])]) for role, own in found.items()}
    return {role: own for role, own in every.items() if len(own) > 1 or tables.choices.picks.get(role)}


def _lakes(tables: Tables) -> set[str]:
    lakes: set[str] = set()
    for reference in tables.singles():
        with suppress(InputError, KeyError):
            lakes |= {name.casefold() for name in tables.table(reference).roles["lake"].values}
    return lakes


def lakes_are_sites(tables: Tables) -> bool:
    return not _lakes(tables)


def _roles(table: Table, lakes: Collection[str]) -> dict[str, Role]:
    roles = dict(table.roles)
    if (site := roles.pop("site", None)) and (not lakes or any(name.casefold() in lakes for name in site.values)):
        roles.setdefault("lake", site)
    return roles


def conditions(tables: Tables, table: Table, roles: Collection[str] = ROLES) -> dict[str, dict[str, Any]]:
    """By role, the `where` that makes the pick in this table. A table with no such column is not cut."""
    picks = {role: values for role, values in tables.choices.picks.items() if role in roles and values}
    own = _roles(table, _lakes(tables)) if picks else {}
    return {role: {own[role].name: written(values)} for role, values in picks.items() if role in own}


def written(values: list[str]) -> Any:
    """Years as numbers, and `007` as it is."""
    typed = [
        int(each) if each.isascii() and each.isdecimal() and each[0] != "0" and len(each) < 10 else each
        for each in values
    ]
    return typed if len(typed) > 1 else typed[0]


def own_part(analysis: str, section: Mapping[str, Any], added: Added) -> dict[str, Any]:
    """A section as its form has it, without what was added for the pick-lists."""
    own = {name: value for name, value in section.items() if added.tables.get(name) != value}
    for slot, value in tables_in(analysis, own).items():
        if picked := added.where.get(slot.name):
            own[slot.name] = with_where(value, {k: v for k, v in where_of(value).items() if picked.get(k) != v})
    return own


def with_picks(tables: Tables, analysis: str, own: Mapping[str, Any], *, follows: bool) -> tuple[dict[str, Any], Added]:
    """A condition of the form's own, on the same column, comes before the pick."""
    roles, added = set(roles_for(analysis) if follows else ()), Added(follows=follows)
    found = (
        _beside(tables, own, picking=follows and any(tables.choices.picks.values()))
        if analysis == SURVEY.analysis
        else {}
    )
    section = {**own, **found}
    for index, (slot, value) in enumerate(tables_in(analysis, section).items()):
        try:
            made = conditions(tables, tables.read(value, slot), roles) if any(tables.choices.picks.values()) else {}
        except InputError:
            continue  # The run tells why it cannot be read.
        if index == 0:
            # To cut the catch by gear and not the sets would lower every catch rate.
            roles &= {*made, "species"}
        where = where_of(value)
        if picked := {name: wanted for each in made.values() for name, wanted in each.items() if name not in where}:
            section[slot.name], added.where[slot.name] = with_where(value, picked | where), picked
    added.tables = {name: section[name] for name in found}
    return section, added


def found_beside(tables: Tables, own: Mapping[str, Any]) -> dict[Slot, Reference]:
    """The sets and ages that the lake report would find in its fish's workbooks."""
    fish, found = tables_in(SURVEY.analysis, own).get(SURVEY), {}
    files = dict.fromkeys(part.file for part, _ in split(fish)) if fish else {}
    for slot in slots_of(SURVEY.analysis)[1:]:
        with suppress(InputError):
            parts = tuple(Part(file, tuple(tables.sorted_sheets(file)[slot.name])) for file in files)
            if slot.name not in own and any(part.sheets for part in parts):
                found[slot] = tuple(part for part in parts if part.sheets)
    return found


def _beside(tables: Tables, own: Mapping[str, Any], *, picking: bool) -> dict[str, Any]:
    """Those sheets are named only when they need settings of their own. Otherwise they are read as the fish are."""
    named = {}
    for slot, reference in found_beside(tables, own).items():
        fish, value = own[SURVEY.name], tables.option(reference, slot)
        files = [part.file for part, _ in split(fish)]
        if picking or any(settings for _, settings in split(value)) or len(set(files)) < len(files):
            with suppress(InputError):
                table = tables.read(value, slot)
                names = {*table.headers, *(role.name for role in table.roles.values())}
                value = with_where(value, {name: each for name, each in where_of(fish).items() if name in names})
            named[slot.name] = value
    return named
