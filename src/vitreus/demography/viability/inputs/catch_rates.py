"""How strong a year class can be, from a series of catch rates."""

from __future__ import annotations

from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.groups import label_of
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.demography.linked_results import Entry, Source
from vitreus.demography.viability.inputs.layouts import CATCH_RATES
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.joins import require_once
from vitreus.tables.reader import cross_checking

_FEWEST_YEARS = 5


def strong_max_from(catch_rates: Table, by: By, notes: Notes) -> Source:
    with cross_checking(notes, (catch_rates, with_named(CATCH_RATES, *named("by", by)))) as [table]:
        if not by and "site" in table.headers:
            by, table.frame["by:site"] = "site", table.frame["site"]
        require_once(table, "year", *(column.key for column in named("by", by)), fix="Give one catch rate a year.")
    entries, found = [], []
    for key, rows in split(table.frame, by):
        rates, where = rows["cpue"][rows["cpue"] > 0], f" for {label_of(key)}" if key else ""
        if len(rates) < _FEWEST_YEARS:
            raise InputError(
                f"{table.name} needs {_FEWEST_YEARS} years with a catch{where}, and has {len(rates)}. Add years, or "
                f"give `strong_max`."
            )
        entries.append(Entry(key, {"strong_max": rates.max() / rates.min()}, {}))
        found.append(f"{entries[-1].values['strong_max']:.3g}{where}")
    notes.warn(
        "strong_max_from_range",
        f"The risks may be too low. The strongest year class was taken as the highest catch rate over the lowest above "
        f"0 ({listed(found)}), which hangs on the one poorest year. Try a lower `strong_max` in `scenarios`.",
    )
    return Source(table.name, many(by or []), ["strong_max"], lambda: entries)
