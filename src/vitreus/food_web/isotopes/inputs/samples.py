"""Isotope samples, and the taxa that the options name."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from vitreus.core import limits
from vitreus.core.declarations.options import many
from vitreus.core.declarations.source import table_source
from vitreus.core.errors import InputError, raise_together, suggest
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.food_web.isotopes.inputs.groups import already_apart, groups_of, with_groups
from vitreus.food_web.isotopes.inputs.layouts import SAMPLES
from vitreus.food_web.isotopes.inputs.taxa import choose_columns, divide_taxa
from vitreus.tables.labels import in_order
from vitreus.tables.opening import opening_files_once
from vitreus.tables.reader import note_misspellings, read_table

DELTAS = ["d13c", "d15n"]
ADJUSTED = ["littoral_percent", "trophic_position"]
_MOST_GROUPS = 2000
_MOST_SOURCES = 12


class Samples(NamedTuple):
    """With no column of sites, every row's site is "". `space` names the two columns that niches are in.

    `aliases` are the names in `by` that mean the site or the taxon.
    """

    groups: Groups
    aliases: dict[str, str]
    pelagic: list[str]
    littoral: list[str]
    sources: list[str]
    consumers: list[str]
    space: list[str]


def where(site: object, taxon: object = "") -> str:
    return " at ".join(filter(None, (str(taxon), str(site)))) or "the samples"


def read_samples(options: Mapping[str, Any], notes: Notes) -> Samples:
    roles = {name: options[name] or [] for name in ("pelagic_baseline", "littoral_baseline", "sources", "consumers")}
    named, by = {name.casefold() for names in roles.values() for name in names}, many(options["by"] or [])
    layout = with_groups(SAMPLES, by)
    with opening_files_once():
        source, finer = choose_columns(table_source("samples", options["samples"]), layout, named, notes)
        table = read_table(source, layout.naming(finer.column) if finer else layout, notes)
    frame = table.frame.assign(site=table.frame["site"].fillna(""))
    if finer:
        frame["taxon"] = divide_taxa(table, source, finer, named, notes)
    aliases = already_apart(table, by, finer.header if finer and finer.names_taxa else None, notes)
    by = [name for name in by if name not in aliases]
    limits.within("taxa times sites", len(frame.groupby(["site", "taxon"])), _MOST_GROUPS, "Keep some with `where`.")
    for column in ("site", "taxon"):
        note_misspellings(table.name, frame[column], notes)
    taxa = {name.casefold(): name for name in in_order(frame["taxon"].unique())}
    raise_together(
        f"{role}: {table.name} has no taxon '{name}'. {suggest(name, taxa.values())}"
        for role, names in roles.items()
        for name in names
        if name.casefold() not in taxa
    )
    pelagic, littoral, sources, consumers = (
        in_order(taxa[name.casefold()] for name in names) for names in roles.values()
    )
    both = bool(pelagic and littoral)
    if not both and (littoral or options["two_baselines"] or options["niche_space"] == "baseline"):
        raise InputError("The littoral percent needs both `pelagic_baseline` and `littoral_baseline`. Give both.")
    if twice := {*pelagic} & {*littoral} or {*sources} & {*consumers}:
        raise InputError(
            f"{listed(sorted(twice))} cannot be both baselines, or both a source and its consumer. Give it one part."
        )
    if sources or consumers:
        if len(sources) < 3:
            raise InputError(
                "The mixing model needs three or more `sources`. For two, give them as the baselines, and read "
                "littoral_percent."
            )
        limits.within("sources", len(sources), _MOST_SOURCES, "Two isotopes cannot tell so many apart: merge some.")
        if not (
            consumers := consumers or [name for name in taxa.values() if name not in (*sources, *pelagic, *littoral)]
        ):
            raise InputError("Every taxon is a source or a baseline. Name the `consumers`.")
    for column in ("site", "taxon"):
        frame[column] = pd.Categorical(frame[column], in_order(frame[column].unique()))
    space = ADJUSTED if both and options["niche_space"] != "delta" else DELTAS
    frame = frame.sort_values(["site", "taxon", *DELTAS, "length"])
    groups = groups_of(table, frame, by, [*pelagic, *littoral, *sources], notes)
    cells = sum(len(rows[["site", "taxon"]].drop_duplicates()) for _, rows in groups)
    limits.within("taxa times sites times groups", cells, 5 * _MOST_GROUPS, "Check the columns that `by` names.")
    return Samples(groups, aliases, pelagic, littoral, sources, consumers, space)
