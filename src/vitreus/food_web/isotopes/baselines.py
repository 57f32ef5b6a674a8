"""Trophic position and littoral share, measured from each site's baselines."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single
from vitreus.core.streams import stream
from vitreus.core.wording import counted, listed
from vitreus.food_web.isotopes.reading import DELTAS, Samples, where

_DRAWS = 10_000
_MOST_FISH = 200
_CLOSE = 2.0  # ‰


class Baselines(NamedTuple):
    """Each is (draw, isotope), and the first draw is the mean. One that the site lacks is blank."""

    pelagic: Floats
    littoral: Floats


def _draws_of_mean(values: Floats, rng: np.random.Generator) -> Floats:
    """From the t distribution of a sample's mean. One sample gives no idea of its error."""
    if (count := len(values)) < 2:
        return np.tile(values[0] if count else [np.nan] * 2, (_DRAWS, 1))
    errors = rng.multivariate_normal(np.zeros(2), np.cov(values.T) / count, _DRAWS, method="eigh", check_valid="ignore")
    errors *= np.sqrt((count - 1) / rng.chisquare(count - 1, (_DRAWS, 1))) * (np.arange(_DRAWS) > 0)[:, None]
    means: Floats = values.mean(axis=0) + errors
    return means


def baselines_at(site: str, rows: pd.DataFrame, samples: Samples, seed: int, notes: Notes) -> Baselines:
    found, errors = [], []
    for kind, taxa in (("pelagic", samples.pelagic), ("littoral", samples.littoral)):
        values = rows[DELTAS][rows["taxon"].isin(taxa)].to_numpy()
        found.append(_draws_of_mean(values, stream(seed, f"{kind} baseline at {site.casefold()}")))
        errors.append(values[:, 0].var(ddof=1) / len(values) if len(values) > 1 else 0)
        if taxa and not len(values):
            notes.warn(
                "no_baseline",
                f"{site} has no {listed(taxa, last='or')}, so whatever rests on its {kind} baseline is blank. Another "
                f"lake's would mislead.",
            )
        elif len(values) == 1:
            notes.warn(
                "one_baseline_sample",
                f"The {kind} baseline{f' at {site}' * bool(site)} is one sample, so the intervals leave out its error.",
            )
    gap = found[1][0, 0] - found[0][0, 0]
    if abs(gap) < max(_CLOSE, 2 * np.sqrt(sum(errors))):
        notes.warn(
            "baselines_close",
            f"The baselines of {where(site)} differ by only {abs(gap):.1f}‰ in δ¹³C, too little to tell apart. Its "
            f"littoral percents mean little.",
        )
    elif gap < 0:
        notes.warn(
            "baselines_reversed",
            f"The littoral baseline of {where(site)} has the lower δ¹³C, which is unusual. Check that the two are not "
            f"swapped.",
        )
    return Baselines(*found)


def positions(values: Floats, baselines: Baselines, options: Mapping[str, Any]) -> dict[str, Floats]:
    """For (fish, isotope) values, as (draw, fish). `raw` is the littoral share before it is clipped."""
    pelagic, littoral = (each[:, None] for each in baselines)
    gap = littoral[..., 0] - pelagic[..., 0]
    raw = (values[:, 0] - pelagic[..., 0]) / np.where(gap == 0, np.nan, gap)
    share = raw.clip(0, 1)
    nitrogen = share * littoral[..., 1] + (1 - share) * pelagic[..., 1] if options["two_baselines"] else pelagic[..., 1]
    return {
        "trophic_position": (values[:, 1] - nitrogen) / options["enrichment"] + options["baseline_level"],
        "littoral_percent": 100 * share,
        "raw": raw,
    }


def mean_positions(
    rows: pd.DataFrame, baselines: Baselines, options: Mapping[str, Any], rng: np.random.Generator
) -> dict[str, Row]:
    """A taxon's means, with the error of its fish and of the baselines. `baseline_se` is the second alone."""
    values, count, found = rows[DELTAS].to_numpy(), len(rows), {}
    drawn = positions(values[:: 1 + count // _MOST_FISH], baselines, options)
    for name, most in (("trophic_position", np.inf), ("littoral_percent", 100)):
        mean, shifts = rows[name].mean(), drawn[name].mean(axis=1) - drawn[name][0].mean()
        found[name] = {"estimate": mean, "baseline_se": _spread(shifts)}
        if count > 1 and np.isfinite(mean):
            draws = (mean + shifts + rng.standard_t(count - 1, _DRAWS) * rows[name].std() / np.sqrt(count)).clip(
                0, most
            )
            lower, upper = np.nanquantile(draws, [0.025, 0.975])
            found[name] |= {"se": _spread(draws), "lower": lower, "upper": upper} if upper > lower else {}
    return found


def _spread(draws: Floats) -> float:
    """An SD from the middle of the draws, since t on few samples has no variance."""
    return float(np.diff(np.quantile(draws, [0.1587, 0.8413]))[0] / 2)


def position_rows(found: Mapping[str, Row], samples: Samples, taxon: str) -> list[Row]:
    """A baseline taxon is measured from itself, so it has no interval."""
    kept = ("estimate",) if taxon in (*samples.pelagic, *samples.littoral) else ("estimate", "se", "lower", "upper")
    names = ["trophic_position", *["littoral_percent"] * bool(samples.littoral)]
    return [single(name, {end: value for end, value in found[name].items() if end in kept}) for name in names]


def note_clipped(frame: pd.DataFrame, samples: Samples, notes: Notes) -> None:
    fish = frame[~frame["taxon"].isin([*samples.pelagic, *samples.littoral]) & frame["raw"].notna()]
    clipped = (~fish["raw"].between(0, 1)).groupby([fish["site"], fish["taxon"]], observed=True).agg(["sum", "mean"])
    if total := int(clipped["sum"].sum()):
        often = [where(*key) for key in clipped.index[clipped["mean"] > 0.25]]
        text = (
            f"{counted(total, 'sample')} lay beyond a baseline's δ¹³C, and the littoral percent was clipped to 0 or "
            f"100."
        )
        if often:
            text += (
                f" That is over a quarter of {listed(often, 6)}: the baselines do not span that food, and those niches "
                f"are too small."
            )
        (notes.warn if often else notes.inform)("clipped", text)
