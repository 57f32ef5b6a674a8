"""Each consumer's diet at one site, from the mixing model."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, spread
from vitreus.core.streams import stream
from vitreus.core.wording import listed
from vitreus.food_web.isotopes.mixing import Group, mix
from vitreus.food_web.isotopes.reading import DELTAS, Samples, where

_FAR = 3.0
_MIN_ESS = 400


def diets_at(
    site: str, frame: pd.DataFrame, samples: Samples, options: Mapping[str, Any], notes: Notes
) -> tuple[list[Row], dict[str, Floats]]:
    """The estimates, and each consumer's draws in percent."""
    values = {str(taxon): own[DELTAS].to_numpy() for taxon, own in frame.groupby("taxon", observed=True)}
    if not (consumers := [name for name in samples.consumers if name in values]):
        return [], {}
    if lacking := [name for name in samples.sources if name not in values]:
        notes.warn(
            "source_missing",
            f"{site} has no {listed(lacking, last='or')}, so it has no mixing model: that share would go to the other "
            f"sources. Fit it apart, with its own `sources`.",
        )
        return [], {}
    used = {name: values[name] for name in (*samples.sources, *consumers)}
    if not (df := sum(len(own) - 1 for own in used.values())):
        notes.warn(
            "one_sample",
            f"Every taxon of {where(site)} is one sample, so nothing says how they vary, and there is no mixing model. "
            f"Give each sample a row.",
        )
        return [], {}
    pooled = sum(((own - own.mean(axis=0)) ** 2).sum(axis=0) for own in used.values()) / df
    if single := [where(site, name) for name, own in used.items() if len(own) == 1]:
        notes.warn(
            "one_sample",
            f"There is one sample of {listed(single)}, which the mixing model takes to vary as the other taxa do.",
        )
    groups = {
        name: Group(own.mean(axis=0), own.var(axis=0, ddof=1), len(own), len(own) - 1)
        if len(own) > 1
        else Group(own[0], np.asarray(pooled), 1, df)
        for name, own in used.items()
    }
    enrichment, error = (
        np.array([options[f"carbon_{name}"], options[name]]) for name in ("enrichment", "enrichment_sd")
    )
    records, draws = [], {}
    for name in consumers:
        label = where(site, name)
        found = mix(
            groups[name],
            [groups[each] for each in samples.sources],
            enrichment,
            error,
            stream(options["seed"], f"diet of {label.casefold()}"),
        )
        if found.outside:
            verdict = (
                "No mixture comes near it, so its diet is blank"
                if found.misfit > _FAR
                else "Its diet leans on the nearest sources"
            )
            notes.warn(
                "outside_sources",
                f"Less its enrichment, {label} lies outside the range of its sources. {verdict}. A source may be "
                f"missing, or the enrichment wrong.",
            )
        if found.misfit > _FAR:
            records += [
                {"taxon": name} | row for row in rows("diet_percent", {"source": samples.sources}, estimate=np.nan)
            ]
            continue
        if found.ess < _MIN_ESS:
            notes.warn(
                "not_converged",
                f"The diet of {label} rests on only {found.ess:.0f} effective draws. Merge sources, or give the "
                f"enrichments their SDs.",
            )
        draws[label] = 100 * found.shares
        summary = rows(
            "diet_percent",
            {"source": samples.sources},
            estimate=draws[label].mean(axis=0),
            **spread(draws[label]),
            ess=min(found.ess, len(found.shares)),
        )
        records += [{"taxon": name} | row for row in summary]
        sources = len(samples.sources)
        ratios = found.shares.var(axis=0) * sources**2 * (sources + 1) / (sources - 1)
        if vague := [each for each, ratio in zip(samples.sources, ratios, strict=True) if ratio > 0.8]:
            notes.warn(
                "prior_dominates",
                f"For {label}, the isotopes hardly narrow the share of {listed(vague)} from the prior's. Read the "
                f"intervals, not the means.",
            )
    return records, draws
