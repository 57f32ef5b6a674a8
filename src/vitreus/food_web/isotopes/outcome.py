"""Gathering each taxon's estimates at each site, and the comparisons among them."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single, tidy
from vitreus.core.results.result import Result
from vitreus.core.streams import stream
from vitreus.core.wording import listed
from vitreus.food_web.isotopes import baselines, figures, site_tests, words
from vitreus.food_web.isotopes.diets import diets_at
from vitreus.food_web.isotopes.ellipses import TO_95, Ellipse, areas, shared_area, standard_ellipse
from vitreus.food_web.isotopes.reading import ADJUSTED, DELTAS, Samples, where

Key = tuple[str, str]
_FEW = 10
_MOST_PAIRS = 50_000


def analyse(samples: Samples, options: Mapping[str, Any], notes: Notes) -> Result:
    frame, records = samples.frame.copy(), list[Row]()
    frame[[*ADJUSTED, "raw"]] = np.nan
    baseline_se: dict[Key, float] = {}
    draws: dict[str, Floats] = {}
    for label, rows in samples.frame.groupby("site", observed=True):
        site = str(label)
        bases = baselines.baselines_at(site, rows, samples, options["seed"], notes)
        for name, values in baselines.positions(
            rows[DELTAS].to_numpy(), baselines.Baselines(*(each[:1] for each in bases)), options
        ).items():
            frame.loc[rows.index, name] = values[0]
        for taxon, own in frame.loc[rows.index].groupby("taxon", observed=True):
            found = [
                single(name, plus_minus(own[name].mean(), own[name].std() / len(own) ** 0.5, max(len(own) - 1, 1)))
                for name in DELTAS
            ]
            if samples.pelagic:
                means = baselines.mean_positions(
                    own, bases, options, stream(options["seed"], where(site, taxon).casefold())
                )
                baseline_se[site, str(taxon)] = means["trophic_position"]["baseline_se"]
                found += baselines.position_rows(means, samples, str(taxon))
            records += [{"site": site, "taxon": taxon} | row for row in found]
        diets, own_draws = diets_at(site, rows, samples, options, notes)
        records, draws = records + [{"site": site} | row for row in diets], draws | own_draws
    baselines.note_clipped(frame, samples, notes)
    ellipses, niches = _niches(frame, samples, notes)
    tests, adjusted = _tests(frame, samples, options["common_length"], baseline_se, notes)
    keys = ["site", "taxon", *["source"] * bool(samples.sources), *["length"] * bool(adjusted)]
    estimates = tidy((row | {"site": row["site"] or None} for row in (*records, *niches, *adjusted)), keys)
    tables = {
        "summary": _summary(frame, estimates),
        "overlap": _overlaps(ellipses, notes),
        "tests": pd.DataFrame(tests),
    }
    if samples.pelagic:
        tables["samples"] = frame.drop(columns="raw").astype({"site": "str", "taxon": "str"}).dropna(axis=1, how="all")
    tables = {name: table for name, table in tables.items() if len(table)}
    return Result(
        estimates,
        tables,
        figures.of_isotopes(frame, samples, estimates),
        _dataset(draws, samples),
        words.findings(estimates, tables, samples),
        words.method(samples, options),
        words.captions(samples),
    )


def _niches(frame: pd.DataFrame, samples: Samples, notes: Notes) -> tuple[dict[Key, Ellipse], list[Row]]:
    ellipses, records, flat, few = {}, [], [], []
    for (site, taxon), rows in frame.groupby(["site", "taxon"], observed=True):
        points = rows[samples.space].to_numpy()
        # Half of a baseline's own samples are clipped, by its very definition.
        if np.isnan(points).any() or (samples.space == ADJUSTED and taxon in (*samples.pelagic, *samples.littoral)):
            continue
        if (ellipse := standard_ellipse(points)) is None:
            flat.append(where(site, taxon))
            continue
        few += [where(site, taxon)] * (len(points) < _FEW)
        ellipses[str(site), str(taxon)] = ellipse
        records += [single(name, values, site=site, taxon=taxon) for name, values in areas(points, ellipse).items()]
    if flat:
        notes.warn(
            "no_niche",
            f"There is no niche for {listed(flat, 12)}: it takes three distinct points that are not on one line.",
        )
    if few:
        notes.warn(
            "few_samples",
            f"With under {_FEW} samples, the niche of {listed(few, 12)} is rough, and more likely too small than too "
            f"large.",
        )
    return ellipses, records


def _overlaps(ellipses: Mapping[Key, Ellipse], notes: Notes) -> pd.DataFrame:
    """Taxa within a site, and one taxon between sites."""
    pairs = [
        (first, second)
        for first, second in itertools.combinations(ellipses, 2)
        if first[0] == second[0] or first[1] == second[1]
    ]
    if len(pairs) > _MOST_PAIRS:
        notes.warn(
            "no_overlap",
            f"There are {len(pairs):,} pairs of niches, too many to compare. Keep fewer taxa or sites with `where`.",
        )
        return pd.DataFrame()
    records = []
    for first, second in pairs:
        one, other = (ellipses[key].scaled(TO_95) for key in (first, second))
        area, sites = shared_area(one, other), {"first_site": first[0], "second_site": second[0]} if first[0] else {}
        records.append(
            {
                "first": first[1],
                "second": second[1],
                **sites,
                "area": area,
                "share_of_first": area / one.area,
                "share_of_second": area / other.area,
            }
        )
    return pd.DataFrame(records)


def _tests(
    frame: pd.DataFrame, samples: Samples, length: float | None, baseline_se: Mapping[Key, float], notes: Notes
) -> tuple[list[Row], list[Row]]:
    if frame["site"].nunique() < 2:
        return [], []
    if samples.space == DELTAS:
        notes.inform(
            "no_common_baseline",
            "In δ values, sites differ by their baselines too, so a difference between sites need not be one of diet.",
        )
    tests, adjusted = site_tests.baseline_tests(frame, samples, notes), list[Row]()
    for taxon, rows in frame[~frame["taxon"].isin([*samples.pelagic, *samples.littoral])].groupby(
        "taxon", observed=True
    ):
        own, means = site_tests.ancova(str(taxon), rows, length, baseline_se, notes)
        tests, adjusted = tests + own + site_tests.manova(str(taxon), rows, samples.space), adjusted + means
    return tests, adjusted


def _summary(frame: pd.DataFrame, estimates: pd.DataFrame) -> pd.DataFrame:
    table = frame.astype({"site": "str", "taxon": "str"}).groupby(["site", "taxon"], sort=False).size().to_frame("n")
    found = estimates.assign(site=estimates["site"].fillna("")).set_index(["site", "taxon"])
    for name in (*DELTAS, *ADJUSTED[::-1], "seac"):
        table[name] = found["estimate"][found["parameter"] == name].reindex(table.index)
    return table.reset_index().replace("", np.nan).dropna(axis=1, how="all")


def _dataset(draws: Mapping[str, Floats], samples: Samples) -> Any:
    if not draws:
        return None
    import xarray as xr

    return xr.Dataset(
        {"diet_percent": (("consumer", "replicate", "source"), np.array(list(draws.values())))},
        {"consumer": list(draws), "source": samples.sources},
    )
