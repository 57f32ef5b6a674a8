"""Each lake's area, class and name, from whichever of the two tables gives them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import pandas as pd

from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.errors import raise_together
from vitreus.core.notes import Notes
from vitreus.core.units import as_typed
from vitreus.core.wording import listed
from vitreus.tables.joins import respell
from vitreus.tables.labels import bare_name, in_order, misspelling_of
from vitreus.tables.reader import Loaded

_SAME_AREA = 1.25
_MOST_COMPARED = 100_000


def areas_of(tables: Sequence[Loaded]) -> pd.Series:
    """Each lake's area, from whichever rows of either table give one."""
    every = pd.concat([table.frame[["site", "area_ha"]] for table in tables])
    given = every["area_ha"].where(every["area_ha"] > 0).groupby(every["site"])
    areas, differ = given.median(), given.max() > _SAME_AREA * given.min()
    for table in tables:
        sites = table.frame["site"]
        if (lacking := sites.map(areas).isna()).any() and not table.faulty:
            advice = "Fill it in" if "area_ha" in table.headers else "Add a column area_ha, or give it in `lakes`"
            table.fault(
                sites.index[lacking],
                "area_ha",
                f"there is no area for {listed(in_order(sites[lacking].unique()), 4)}. {advice}: a lake's area is "
                "what its abundance is expected from.",
            )
        if (doubtful := sites.map(differ) & table.frame["area_ha"].notna()).any():
            unit = table.reading.units.get("area_ha", "ha")
            lowest, highest = (
                ends.map(partial(as_typed, quantity="area", unit=unit)) for ends in (given.min(), given.max())
            )
            cases = (
                f"{site} ({lowest[site]:,.0f} to {highest[site]:,.0f} {unit})" for site in sites[doubtful].unique()
            )
            table.fault(
                sites.index[doubtful],
                "area_ha",
                f"more than one area is given for {listed(cases, 4)}. Keep the right one, or name lakes apart if they "
                "only share a name. A column is read in hectares unless its header names another unit.",
            )
    return areas


def classes_of(tables: Sequence[Loaded], terms: Sequence[Named]) -> list[pd.Series]:
    """The class of each row of each table. A row with none takes that which its lake has elsewhere."""
    raise_together(
        f"terms names '{term.name}', which is not a column of {listed((table.name for table in tables), last='or')}."
        for term in terms
        if not any(term.key in table.headers for table in tables)
    )
    labels = [pd.Series("", table.frame.index, dtype="str") for table in tables]
    for term in terms:
        for table in tables:
            table.frame[term.key] = table.frame[term.key].astype("str")
            respell(table, term.key, list(tables[0].frame[term.key].dropna().unique()))
        in_time = [tables[0].frame.sort_values("year"), *(table.frame for table in tables[1:])]
        latest = pd.concat(in_time).groupby("site")[term.key].last()
        for index, table in enumerate(tables):
            values = table.frame[term.key].astype("str").fillna(table.frame["site"].map(latest))
            table.fault(values.index[values.isna()], term.key, f"the lake has no {term.name}. Fill it in.")
            labels[index] = labels[index] + (", " if term is not terms[0] else "") + values.astype("str")
    surveyed = set(labels[0].dropna())
    limits.within("classes of lake", len(surveyed), limits.LEVELS, "Check the columns that `terms` names.")
    for label, rows in labels[-1][~labels[-1].isin(surveyed)].groupby(labels[-1]):
        tables[-1].fault(
            rows.index,
            terms[0].key,
            f"no lake of the class '{label}' has an estimate. Put these lakes in one that has: "
            f"{listed(in_order(surveyed), last='or')}.",
        )
    return labels


def check_codes(surveyed: Loaded, listing: Loaded) -> None:
    """A listed lake must not take the surveys of another that has its name."""
    theirs = listing.frame["site"].map(surveyed.frame.groupby("site")["lake_code"].first()).astype("str")
    ours = listing.frame["lake_code"]
    differ = ours.notna() & theirs.notna() & (ours.str.lstrip("0") != theirs.str.lstrip("0"))
    listing.fault(
        ours.index[differ],
        "lake_code",
        f"the lake of this name in {surveyed.name} has another code. Correct the code; or, if they are different "
        "lakes, name them apart.",
    )


def note_names(surveyed: Loaded, listing: Loaded, notes: Notes) -> None:
    """A lake whose name is spelt two ways would quietly lose some of its estimates."""
    theirs, ours = set(surveyed.frame["site"]), set(listing.frame["site"])
    unlisted = in_order(theirs - ours)
    if not theirs & ours:
        notes.warn(
            "labels_alike",
            f"No lake of {listing.name} has an estimate in {surveyed.name}, so all were taken as never surveyed. "
            "If some were surveyed, give the lakes the same names in both.",
        )
        return
    if unlisted:
        notes.inform(
            "lakes_not_listed",
            f"{listed(unlisted, 5)} of {surveyed.name} inform the region, but get no harvest, not being in "
            f"{listing.name}.",
        )
    # A region has many names that differ by a letter, so those are compared only where one table lacks the lake.
    pairs, first_spelling = [], dict[str, str]()
    for name in in_order(theirs | ours):
        first = first_spelling.setdefault(bare_name(name).lstrip("0"), name)
        if first != name and (name.isdecimal() or misspelling_of(name, [first])):
            pairs.append((first, name))
    if len(unlisted) * len(unsurveyed := in_order(ours - theirs)) <= _MOST_COMPARED:
        pairs += [(name, near) for name in unsurveyed if (near := misspelling_of(name, unlisted))]
    if pairs:
        alike = [f"'{first}' and '{second}'" for first, second in sorted({tuple(sorted(pair)) for pair in pairs})]
        notes.warn(
            "labels_alike",
            f"These were taken for different lakes: {listed(alike, 5)}. If a pair is one lake, its harvest misses "
            "some of its estimates: write the names alike.",
        )
