"""One group's estimates for each taxon at each site, and the comparisons among them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single, tidy
from vitreus.core.streams import stream
from vitreus.food_web.isotopes import checks
from vitreus.food_web.isotopes.inputs.samples import ADJUSTED, DELTAS, Samples, where
from vitreus.food_web.isotopes.results import niche, trophic_position
from vitreus.food_web.isotopes.results.mixing import diets_at
from vitreus.food_web.isotopes.results.site_tests import compare_sites


class Analysed(NamedTuple):
    """`frame` has each sample's own position, and `draws` each consumer's diet."""

    frame: pd.DataFrame
    records: list[Row]
    tables: dict[str, pd.DataFrame]
    draws: dict[str, Floats]


def analyse_group(given: pd.DataFrame, samples: Samples, options: Mapping[str, Any], notes: Notes) -> Analysed:
    given = given[["taxon", *DELTAS, "site", "length"]].reset_index(drop=True)
    frame, records = given.copy(), list[Row]()
    frame[[*ADJUSTED, "unclipped"]] = np.nan
    draws: dict[str, Floats] = {}
    for label, rows in given.groupby("site", observed=True):
        site = str(label)
        baselines = trophic_position.baselines_at(site, rows, samples, options["seed"], notes)
        for name, values in trophic_position.sample_positions(rows, baselines, options).items():
            frame.loc[rows.index, name] = values
        for taxon, own in frame.loc[rows.index].groupby("taxon", observed=True):
            found = [
                single(name, plus_minus(own[name].mean(), own[name].std() / len(own) ** 0.5, max(len(own) - 1, 1)))
                for name in DELTAS
            ]
            if samples.pelagic:
                means = trophic_position.mean_positions(
                    own, baselines, options, stream(options["seed"], where(site, taxon).casefold())
                )
                found += trophic_position.position_rows(means, samples, str(taxon))
            records += [{"site": site, "taxon": taxon} | row for row in found]
        diets, own_draws = diets_at(site, rows, samples, options, notes)
        records, draws = records + [{"site": site} | row for row in diets], draws | own_draws
    checks.warn_of_clipping(frame, samples, notes)
    ellipses, niches = niche.niches(frame, samples, notes)
    tests, adjusted = compare_sites(frame, samples, options, notes)
    records = [row | {"site": row["site"] or None} for row in (*records, *niches, *adjusted)]
    tables = {
        "summary": _summary(frame, tidy(records, ["site", "taxon", "source", "length"])),
        "overlap": niche.overlaps(ellipses, notes),
        "tests": tests,
    }
    if samples.pelagic:
        tables["samples"] = (
            frame.drop(columns="unclipped").astype({"site": "str", "taxon": "str"}).dropna(axis=1, how="all")
        )
    return Analysed(frame, records, {name: table for name, table in tables.items() if len(table)}, draws)


def _summary(frame: pd.DataFrame, estimates: pd.DataFrame) -> pd.DataFrame:
    table = frame.astype({"site": "str", "taxon": "str"}).groupby(["site", "taxon"], sort=False).size().to_frame("n")
    found = estimates.assign(site=estimates["site"].fillna("")).set_index(["site", "taxon"])
    for name in (*DELTAS, *ADJUSTED[::-1], "seac"):
        table[name] = found["estimate"][found["parameter"] == name].reindex(table.index)
    return table.reset_index().replace("", np.nan).dropna(axis=1, how="all")
