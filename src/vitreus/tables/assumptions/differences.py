"""How much of what an analysis describes is explained by the groups of some other column."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.tables.assumptions.evidence import Codes, Evidence, Variable, crossed, distinct

# Every column of every table is tested, so chance must almost never pass.
_LEVEL = 1e-5
_WORDS = {"rate": "the catch rate", "sex": "the sex ratio", "mature": "maturity"}


class Difference(NamedTuple):
    """`explained` is ω², the share of the variance. `lowest` and `highest` are places among the column's labels."""

    measure: str
    explained: float
    lowest: int
    highest: int
    ratio: float | None
    are_size_classes: bool

    def in_words(self, variable: Variable) -> str:
        low, high = (f"'{variable.labels[place][:40]}'" for place in (self.lowest, self.highest))
        if self.ratio is None:
            return f"{self.measure} differs greatly between {low} and {high}"
        return f"{self.measure} is {self.ratio - 1:.0%} greater for {high} than for {low}"


def difference(evidence: Evidence, variable: Variable, groups: Codes) -> Difference | None:
    """A one-way analysis of variance within the groups, or None where it shows no clear difference."""
    from scipy.special import fdtrc

    measured, given = evidence.assumes.measured, evidence.assumes.given
    if measured is None or measured not in evidence.table.frame:
        return None
    values, compared = _response(evidence, measured, given)
    rows = np.isfinite(values) & (variable.codes >= 0) & (evidence.fish > 0)
    if rows.sum() < 6:
        return None
    values, fish, levels = values[rows], evidence.fish[rows], variable.codes[rows]
    strata, cells = crossed(groups[rows], compared[rows]), crossed(groups[rows], levels)
    residuals = values - _means(values, fish, strata)[strata]
    total, between = (float(np.sum(fish * each**2)) for each in (residuals, _means(residuals, fish, cells)[cells]))
    df = distinct(cells) - distinct(groups[rows])
    error_df = fish.sum() - distinct(strata) - df
    if df < 1 or error_df < 1 or total < 1e-12:
        return None
    error = max(total - between, 1e-12) / error_df
    if fdtrc(df, error_df, between / df / error) > _LEVEL:
        return None
    # A level of a fish or two has the most extreme mean by chance.
    sizes = np.bincount(levels, fish)
    means = np.where(sizes >= min(5, np.sort(sizes)[-2]), _means(residuals, fish, levels), np.nan)
    return Difference(
        _WORDS.get(measured, measured) + (f" at {given}" if given else ""),
        (between - df * error) / total,
        int(np.nanargmin(means)),
        int(np.nanargmax(means)),
        float(np.exp(np.nanmax(means) - np.nanmin(means))) if measured in ("length", "weight") else None,
        len(sizes) < 50 and _abut(values, levels, error**0.5),
    )


def _response(evidence: Evidence, measured: str, given: str | None) -> tuple[Floats, Floats]:
    """Each row's value, on a scale where groups scatter alike, and the stratum within which it is compared."""
    frame = evidence.table.frame
    values: Floats
    if measured == "sex":
        values = np.where(frame["sex"] == "female", 1.0, 0.0)
    elif measured in ("length", "weight"):
        values = np.log(frame[measured].to_numpy(float))
    else:
        values = np.sqrt(frame[measured].to_numpy(float))
    if given is None:
        return values, np.zeros(len(frame))
    if given == "age":
        ages = frame["age"].to_numpy(float)
        return np.where(np.isnan(ages), np.nan, values), np.floor(ages)
    lengths = np.log(frame[given].to_numpy(float))
    return values - 3 * lengths * (measured == "weight"), np.floor(10 * lengths)


def _means(values: Floats, weights: Floats, codes: Codes) -> Floats:
    means: Floats = np.bincount(codes, weights * values) / np.maximum(np.bincount(codes, weights), 1e-300)
    return means


def _abut(values: Floats, levels: Codes, sd: float) -> bool:
    """Whether the levels cut the values into ranges that lie end to end, as size classes do."""
    spans = np.array(
        sorted((values[levels == level].min(), values[levels == level].max()) for level in np.unique(levels))
    )
    gaps = spans[1:, 0] - spans[:-1, 1]
    return bool((gaps >= 0).all() and np.median(gaps) < sd)
