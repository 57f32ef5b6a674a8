"""The option `species`: it names the fish of a table that does not, and picks them out of one that does."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.species import AGENCIES, find_species, identity, name_of_code
from vitreus.core.declarations.layout import SPECIES
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tables.faults import rows_named
from vitreus.tables.labels import in_order
from vitreus.tables.sheet import Sheet
from vitreus.tables.species import is_fish_name


def keep_species(sheet: Sheet, keep: NDArray[np.bool_], notes: Notes) -> NDArray[np.bool_]:
    """Of the rows that are kept, those of the species."""
    wanted = str(sheet.source.species)
    if sheet.species is None:
        return keep
    parsed, header = sheet.parse(sheet.species, SPECIES), sheet.body.headers[sheet.species]
    names = in_order({parsed.values[code] for code in np.unique(parsed.cells.codes[keep]).tolist()} - {None})
    matching = [name for name in names if identity(name) == identity(wanted)]
    if len(matching) == len(names):
        return keep
    if matching:
        meets: NDArray[np.bool_] = np.array([name in matching for name in parsed.values])[parsed.cells.codes]
        if (blank := parsed.blank() & keep).any():
            (notes.warn if blank.sum() > 0.1 * keep.sum() else notes.inform)(
                "rows_left_out",
                f"{sheet.name}: left out {counted(blank.sum(), 'row')} with nothing in '{header}' "
                f"({rows_named(sheet.body.rows[blank], 5)}). To use them, fill it in on every row.",
            )
        return keep & meets
    # A lone code or abbreviation may be anything, and so may "bass".
    if len(names) == 1 and not find_species(names[0]) and (not is_fish_name(names[0]) or _is_part_of(names[0], wanted)):
        return keep
    fix = "Name one of those."
    if any(not find_species(name) for name in names):
        meaning = sheet.source.with_setting(setting("codes", {header: {"CODE": wanted}}))
        fix = f"Say which it is, with its own for CODE: {meaning}"
    for agency in AGENCIES:
        if code := next((name for name in names if identity(name_of_code(agency, name) or "") == identity(wanted)), ""):
            fix = (
                f"If those are {agency.title()}'s codes, in which it is {code}, set {setting('species_codes', agency)}"
            )
    raise InputError(f"{sheet.name} has no {wanted}: '{header}' has {listed(names)}. {fix}")


def _is_part_of(name: str, wanted: str) -> bool:
    return set(name.casefold().split()) <= set(identity(wanted).split())
