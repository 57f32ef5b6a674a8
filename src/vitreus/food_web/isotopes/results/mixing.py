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
from vitreus.food_web.isotopes import checks
from vitreus.food_web.isotopes.inputs.samples import DELTAS, Samples, where
from vitreus.food_web.isotopes.model.mixing import Group, mix


def diets_at(
    site: str, frame: pd.DataFrame, samples: Samples, options: Mapping[str, Any], notes: Notes
) -> tuple[list[Row], dict[str, Floats]]:
    """The estimates, and each consumer's draws in percent."""
    values = {str(taxon): own[DELTAS].to_numpy() for taxon, own in frame.groupby("taxon", observed=True)}
    if not (consumers := [name for name in samples.consumers if name in values]):
        return [], {}
    if not checks.check_mixing_samples(site, values, samples, consumers, notes):
        return [], {}
    used = {name: values[name] for name in (*samples.sources, *consumers)}
    df = sum(len(own) - 1 for own in used.values())
    pooled = sum(((own - own.mean(axis=0)) ** 2).sum(axis=0) for own in used.values()) / df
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
        if not checks.check_mixture(label, found, samples.sources, notes):
            records += [
                {"taxon": name} | row for row in rows("diet_percent", {"source": samples.sources}, estimate=np.nan)
            ]
            continue
        draws[label] = 100 * found.shares
        summary = rows(
            "diet_percent",
            {"source": samples.sources},
            estimate=draws[label].mean(axis=0),
            **spread(draws[label]),
            ess=min(found.ess, len(found.shares)),
        )
        records += [{"taxon": name} | row for row in summary]
    return records, draws
