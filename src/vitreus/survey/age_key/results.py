"""The age composition of one group of fish, as estimates and tables."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, proportion, rows
from vitreus.survey.age_key import checks, figures, findings, inputs, model
from vitreus.survey.linked_nets import Nets


def estimate(bin_mm: float, fish: pd.DataFrame, notes: Notes, nets: Nets | None = None) -> Piece:
    sample, unkeyed = inputs.aged_sample(fish, bin_mm, nets.for_fish(fish) if nets else None)
    checks.check_length_bins(unkeyed, sample.measured, np.bincount(sample.bins), notes)
    checks.check_retention(sample, unkeyed + bin_mm / 2, notes)
    ages, counts, total = sample.ages, np.bincount(sample.age_index), sample.measured.sum()
    shares, covariance = model.proportions_at_age(sample)
    effective = model.effective_sample_size(shares, covariance, total)
    mean_lengths, variances = model.mean_length_at_age(sample, shares)
    errors = np.where(counts > 1, np.sqrt(variances), np.nan)
    key = model.age_length_key(sample)

    keys = {"age": ages.tolist()}
    proportions = rows("proportion", keys, **proportion(shares * effective, effective))
    at_age = rows("mean_length", keys, **plus_minus(mean_lengths, errors, counts - 1))
    mean_age = rows("mean_age", {}, **plus_minus(*model.mean_age(ages, shares, covariance)))
    tables: dict[str, list[Row]] = {
        "numbers": [{"age": a, "aged": n, "fish": total * p} for a, n, p in zip(ages, counts, shares, strict=True)],
        "key": [{"bin": sample.edges[i], "age": ages[j], "share": key[i, j]} for i, j in np.argwhere(key)],
        "covariance": [
            {"age": ages[i], "other_age": ages[j], "covariance": total**2 * value}
            for (i, j), value in np.ndenumerate(covariance)
        ],
    }
    if sample.netted:
        _add_for_catch_curve(tables, sample)
    text = findings.finding(sample, proportions[int(shares.argmax())])
    panels = {"ages": partial(figures.ages, proportions), "key": partial(figures.key, tables["key"], bin_mm)}
    return Piece(proportions + at_age + mean_age, text, panels, tables)


def _add_for_catch_curve(tables: dict[str, list[Row]], sample: model.AgedSample) -> None:
    """How many fish each age rests on; and the curve's error, which tilts a catch curve without scattering it."""
    caught = sample.measured @ model.age_length_key(sample._replace(netted=None))
    of_curve = sample.measured.sum() ** 2 * model.curve_covariance(sample.is_age, sample)
    for name, column, values in (("numbers", "caught", caught), ("covariance", "from_selectivity", of_curve.ravel())):
        for row, value in zip(tables[name], values, strict=True):
            row[column] = value
