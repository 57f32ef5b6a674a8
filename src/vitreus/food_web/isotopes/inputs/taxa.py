"""Which column names the taxon, in a table that has both broad groups and species."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import COMMON, Column, Layout, Named
from vitreus.core.declarations.source import TableSource
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.food_web.isotopes.inputs.layouts import TAXON
from vitreus.tables.headers import key, positions_of, rank_of
from vitreus.tables.labels import in_order
from vitreus.tables.opening import open_sheet
from vitreus.tables.reader import Loaded
from vitreus.tables.sheet import Sheet

_TAXON_HEADER = re.compile(r"species|spp|^sp$|tax(on|a)|identity|organism|(common|scientific|latin|fish)name|genus")
_GROUP_HEADER = re.compile(r"group|guild|category")
_OTHER_HEADER = re.compile(r"tissue|season|month|gear|stage|size|matur|depth|habitat|zone|station|note|comment|lab")
_BROAD = re.compile(
    r"(prey|forage|bait|sport|game|predatory|small|large|benthic|pelagic|littoral|aquatic|primary|secondary|macro)*"
    r"(fish(es)?|invert(ebrate)?s?|insects?|crustaceans?|mollus[ck]s?|(zoo)?benthos|plants?|animals?|vertebrates?"
    r"|consumers?|producers?|predators?|prey|sources?|baselines?|[a-z]+vores?)"
)
# The last word of a common name. It is evidence of what a column holds, and no list of what may be analysed.
_ANIMAL = re.compile(
    r"(alewife|bass|bluegill|bullhead|burbot|carp|charr?|chub|cisco|crappie|dace|darter|drum|eel|gar|goby|grayling"
    r"|herring|minnow|muskellunge|perch|pickerel|pike|pumpkinseed|redhorse|roach|salmon|sauger|sculpin|shad|shiner"
    r"|smelt|stickleback|sturgeon|sucker|trout|walleye|[a-z]+fish|amphipod|bivalve|chironomid|clam|gastropod|isopod"
    r"|[a-z]+fly|mussel|mysis|snail|zooplankton)s?"
)


class Finer(NamedTuple):
    """A column whose labels divide the taxa. It `names_taxa` if its header or its labels show that they are taxa."""

    header: str
    names_taxa: bool

    @property
    def column(self) -> Named:
        return Named("taxon", self.header, keeps_blanks=True)


def choose_columns(
    source: TableSource, layout: Layout, named: Collection[str], notes: Notes
) -> tuple[TableSource, Finer | None]:
    """The source with its taxon's column settled, and any other that divides it. `named` are the options' taxa."""
    if TAXON.name in source.columns:
        return source, None
    sheet, _ = open_sheet(source, [layout], Notes())
    headers, match = sheet.body.headers, sheet.find(TAXON)
    labels = _unused_labels(sheet)
    fitting = [headers[position] for position in match.positions] if match else []
    if any(header not in labels for header in fitting) and len(fitting) > 1:
        return source, None
    if not (rivals := fitting or [header for header, own in labels.items() if _names_taxa(header, own)]):
        return source, None
    if rivals[0] not in labels:
        return source, None
    # The broadest comes first, and of two spellings of the same taxa, the one that the options use.
    rivals.sort(key=lambda own: (labels[own].nunique(), not labels[own].str.casefold().isin(named).any(), own))
    taxon = next((own for own in rivals if labels[own].notna().all()), rivals[0])
    if not all(_within(labels[own], labels[taxon]) for own in rivals):
        return source, None  # They disagree, so the reader asks.
    finer = [
        Finer(header, _names_taxa(header, own))
        for header, own in sorted(labels.items(), key=lambda item: (-item[1].nunique(), item[0]))
        if _divides(header, own, labels[taxon])
    ]
    if fitting != [taxon]:
        source = replace(source, columns=source.columns | {TAXON.name: taxon})
        if not any(each.names_taxa for each in finer):
            notes.inform("taxon_column", f"{sheet.name}: the taxa were taken from the column '{taxon}'.")
    return source, max(finer, key=lambda each: (each.names_taxa, _uses(labels[each.header], named)), default=None)


def divide_taxa(table: Loaded, source: TableSource, finer: Finer, named: Collection[str], notes: Notes) -> pd.Series:
    """Each row's taxon. A broad group is divided into its species, unless an option names the group."""
    taxon, header = table.frame["taxon"], table.headers["taxon"]
    species = table.frame[finer.column.key].fillna(taxon)
    free = ~taxon.str.casefold().isin(named)
    broad = taxon.isin([name for name in taxon.unique() if _BROAD.fullmatch(key(name))])
    broad |= bool(finer.names_taxa and _GROUP_HEADER.search(key(header)))
    pooled = free & (species.groupby(taxon).transform("nunique") > 1)
    taken = free & broad & finer.names_taxa

    def told(rows: pd.Series) -> str:
        return (
            f"{table.name}: the column '{finer.header}' divides {listed(in_order(taxon[rows].unique()), 4)} of the "
            f"column '{header}' into {listed(in_order(species[rows].unique()), 6)}"
        )

    def setting(own: str) -> str:
        return source.with_setting(f'columns = {{ taxon = "{own}" }}')

    if (changed := taken & (species != taxon)).any():
        notes.inform(
            "taxon_column", f"{told(changed)}, which were taken as the taxa. To keep groups whole: {setting(header)}"
        )
    if (left := pooled & ~taken & (broad | finer.names_taxa)).any():
        notes.warn(
            "taxa_pooled",
            f"{told(left)}. They were pooled, which widens a niche. If they are the taxa: {setting(finer.header)}",
        )
    return taxon.mask(taken, species)


def _unused_labels(sheet: Sheet) -> dict[str, pd.Series]:
    """Each column that could name taxa, by its header."""
    headers = sheet.body.headers
    used = {place for name, match in sheet.matches.items() if name != TAXON.name for place in match.positions}
    grouping = {place for named in sheet.layout.named for place in positions_of(named.name, headers)}
    others = [column for name, column in COMMON.items() if name != "species"]
    found = {}
    for position, header in enumerate(headers):
        known = any(rank_of(header, column) is not None for column in others)
        spoken_for = position in grouping and not _TAXON_HEADER.search(key(header)) and not rank_of(header, TAXON)
        if header and headers.count(header) == 1 and not (position in used or known or spoken_for):
            parsed = sheet.parse(position, Column(header, "label"))
            found[header] = pd.Series(pd.array(parsed.values, dtype="str").take(parsed.cells.codes))
    return found


def _uses(labels: pd.Series, named: Collection[str]) -> bool:
    return bool(labels.str.casefold().isin(named).any())


def _names_taxa(header: str, labels: pd.Series) -> bool:
    if _TAXON_HEADER.search(key(header)) or rank_of(header, TAXON) is not None:
        return True
    names: Sequence[str] = list(labels.dropna().unique())
    animals = [bool(_ANIMAL.fullmatch(name.casefold().split()[-1])) for name in names]
    return bool(animals and np.mean(animals) >= 0.4)


def _within(fine: pd.Series, broad: pd.Series) -> bool:
    """Whether each fine label lies in one broad group, but for a stray or an 'unknown'."""
    return bool((broad.groupby(fine).nunique() > 1).sum() <= fine.nunique() // 10)


def _divides(header: str, fine: pd.Series, broad: pd.Series) -> bool:
    if not (fine.groupby(broad).nunique() > 1).any() or not _within(fine, broad):
        return False
    if _names_taxa(header, fine):
        return fine.nunique() < fine.count()  # Where no label repeats, they name samples.
    worded = fine.dropna().str.contains(r"[^\W\d]").all()
    return bool(worded and 3 * fine.nunique() <= fine.count() and not _OTHER_HEADER.search(key(header)))
