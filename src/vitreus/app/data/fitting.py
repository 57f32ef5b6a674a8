"""Which table is meant for which of an analysis's options. Between tables that fit equally, none is chosen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import PurePosixPath
from typing import NamedTuple

from vitreus.app.data.references import Reference
from vitreus.app.data.tables import SURVEY, Slot, Tables, headers_of, slots_of
from vitreus.core.errors import InputError
from vitreus.tables.headers import words_of

_Sheets = frozenset[tuple[str, str]]


class Matches(NamedTuple):
    """By option: the one table that is plainly meant, or the several that fit as well as one another."""

    chosen: dict[str, Reference]
    rivals: dict[str, list[Reference]]


def choices_for(tables: Tables, slot: Slot) -> tuple[list[Reference], list[Reference]]:
    """The tables that have its columns, and the others."""
    workbooks = tables.surveys() if slot == SURVEY else []
    together = [tuple(part for each in workbooks for part in each)] * (len(workbooks) > 1)
    fits = {reference: bool(_fit(tables, reference, slot)) for reference in tables.offered()}
    fitting = [*workbooks, *together, *(reference for reference in fits if fits[reference])]
    return list(dict.fromkeys(fitting)), [reference for reference in fits if not fits[reference]]


def fits_any(tables: Tables, analysis: str) -> bool:
    """Whether there is a table for each option that needs one, or else for the first."""
    slots = slots_of(analysis)
    needed = [slot for slot in slots if slot.option.required] or slots[:1]
    return bool(needed) and all(choices_for(tables, slot)[0] for slot in needed)


def match(tables: Tables, analysis: str, taken: Mapping[str, Reference | None]) -> Matches:
    """`taken` are the options that are settled already, each with its table if it has one."""
    slots, matches = slots_of(analysis), Matches({}, {})
    used = {sheet for name, own in taken.items() if own for sheet in _sheets(tables, own, Slot(analysis, name))}
    pool = [*tables.made_stacks(), *tables.singles()]
    for slot in slots:
        if slot.name in taken:
            continue
        others = [each for each in slots if each != slot]
        fitting = [own for own in pool if _is_for(tables, own, slot, others, only=len(pool) == 1)]
        fitting = [*(tables.surveys() if slot == SURVEY else []), *fitting]
        sheets = {own: _sheets(tables, own, slot) for own in fitting}
        free = {own: each for own, each in sheets.items() if not each & used}
        # A stack that the user made, or a workbook that is taken whole, stands for its sheets.
        rivals = [own for own in free if not any(free[own] < each for each in free.values())]
        if named := [own for own in rivals if _is_named(own, slot)]:
            layouts = {headers_of(tables.table(own, slot).body) for own in named}
            rivals = [own for own in rivals if headers_of(tables.table(own, slot).body) in layouts or slot == SURVEY]
        if len(rivals) == 1:
            matches.chosen[slot.name] = rivals[0]
            used |= free[rivals[0]]
        elif rivals:
            matches.rivals[slot.name] = rivals
    return matches


def _fit(tables: Tables, reference: Reference, slot: Slot, *, alone: bool = False) -> int:
    with suppress(InputError):
        return tables.table(reference).fit(slot.option, alone=alone)
    return 0


def _is_for(tables: Tables, reference: Reference, slot: Slot, others: Sequence[Slot], *, only: bool) -> bool:
    """A sheet of fish has a column of sets, and is still not the table of sets."""
    fit = _fit(tables, reference, slot, alone=only)
    if not fit or _is_named(reference, slot) or (only and slot.option.required):
        return bool(fit)
    rivals = {other: _fit(tables, reference, other) for other in others}
    if any(own and _is_named(reference, other) and own >= fit for other, own in rivals.items()):
        return False
    best = max(rivals.values(), default=0)
    return fit >= best if slot.option.required else slot.option.positional and fit > best


def _is_named(reference: Reference, slot: Slot) -> bool:
    names = [name for part in reference for name in part.sheets or [PurePosixPath(part.file).stem]]
    wanted = {word.removesuffix("s") for word in slot.name.split("_")}
    return all(wanted <= {word.removesuffix("s") for word in words_of(name)} for name in names)


def _sheets(tables: Tables, reference: Reference, slot: Slot) -> _Sheets:
    with suppress(InputError):
        whole = slot == SURVEY
        return frozenset(
            (part.file, title) for part in reference for title in tables.titles(part, None if whole else slot)
        )
    return frozenset()
