"""Each site's baselines, and each taxon's mean trophic position and littoral percent."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single
from vitreus.core.streams import stream
from vitreus.food_web.isotopes import checks
from vitreus.food_web.isotopes.inputs.samples import DELTAS, Samples
from vitreus.food_web.isotopes.model.trophic_position import (
    Baselines,
    draws_of_mean,
    mean_with_errors,
    positions,
    robust_sd,
)

_MOST_FISH = 200


def baselines_at(site: str, rows: pd.DataFrame, samples: Samples, seed: int, notes: Notes) -> Baselines:
    values, draws = [], []
    for kind, taxa in (("pelagic", samples.pelagic), ("littoral", samples.littoral)):
        values.append(rows[DELTAS][rows["taxon"].isin(taxa)].to_numpy())
        draws.append(draws_of_mean(values[-1], stream(seed, f"{kind} baseline at {site.casefold()}")))
        checks.check_baseline_size(site, kind, taxa, values[-1], notes)
    baselines = Baselines(*draws)
    checks.check_baseline_gap(site, baselines, values, notes)
    return baselines


def rule_of(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: options[name] for name in ("enrichment", "baseline_level", "two_baselines")}


def _positions(values: Floats, baselines: Baselines, options: Mapping[str, Any]) -> dict[str, Floats]:
    return positions(values, baselines, **rule_of(options))


def sample_positions(rows: pd.DataFrame, baselines: Baselines, options: Mapping[str, Any]) -> dict[str, Floats]:
    """Each sample's own values, from the baselines' means."""
    means = Baselines(baselines.pelagic[:1], baselines.littoral[:1])
    return {name: values[0] for name, values in _positions(rows[DELTAS].to_numpy(), means, options).items()}


def mean_positions(
    rows: pd.DataFrame, baselines: Baselines, options: Mapping[str, Any], rng: np.random.Generator
) -> dict[str, Row]:
    """A taxon's means, with the error of its fish and of the baselines."""
    values, count, found = rows[DELTAS].to_numpy(), len(rows), {}
    drawn = _positions(values[:: 1 + count // _MOST_FISH], baselines, options)
    for name, most in (("trophic_position", np.inf), ("littoral_percent", 100)):
        mean, shifts = rows[name].mean(), drawn[name].mean(axis=1) - drawn[name][0].mean()
        found[name] = {"estimate": mean}
        if count > 1 and np.isfinite(mean):
            draws = mean_with_errors(mean, rows[name].std(), count, shifts, rng).clip(0, most)
            lower, upper = np.nanquantile(draws, [0.025, 0.975])
            found[name] |= {"se": robust_sd(draws), "lower": lower, "upper": upper} if upper > lower else {}
    return found


def position_rows(found: Mapping[str, Row], samples: Samples, taxon: str) -> list[Row]:
    """A baseline taxon is measured from itself, so it has no interval."""
    shown = ("estimate",) if taxon in (*samples.pelagic, *samples.littoral) else ("estimate", "se", "lower", "upper")
    names = ["trophic_position", "littoral_percent"] if samples.littoral else ["trophic_position"]
    return [single(name, {end: value for end, value in found[name].items() if end in shown}) for name in names]
