"""The ages of one group of fish."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, proportion, rows
from vitreus.core.wording import counted, listed, percent, with_interval
from vitreus.survey.age_key import figures
from vitreus.survey.age_key.two_phase import bin_starts, mean_and_covariance


def form(bin_mm: float) -> Form:
    return Form(
        ["age"],
        ("mean_age", "Mean age (years)"),
        {
            "ages": Chart("The share of each age among all measured fish, with 95% intervals.", "Age (years)", "Share"),
            "key": Chart(
                "The key: a point's area is that age's share of its length bin.", "Length (mm)", "Age (years)"
            ),
        },
        (
            f"In each {bin_mm:g} mm bin, the ages of the aged fish were applied to all measured fish. Mean length at "
            "age weights each aged fish by the number of measured fish that it stands for. Standard errors allow "
            "for both the length sample and the ageing subsample, but not for errors in reading ages.",
        ),
        {
            "proportion": "Each age's share of all measured fish.",
            "mean_length": "Mean length at each age, in mm.",
            "mean_age": "The mean age of all measured fish, in years.",
            "numbers": "How many fish of each age were aged, and how many of all measured fish the key gives it.",
            "key": "Each age's share of the aged fish in each length bin, which is named by its lower end.",
            "covariance": "The covariance of the numbers at each pair of ages, which a catch curve takes over.",
        },
    )


def estimate(bin_mm: float, fish: pd.DataFrame, notes: Notes) -> Piece:
    fish = fish.sort_values(["length", "age"])
    lengths, all_ages = fish["length"].to_numpy(), fish["age"].to_numpy()
    starts, aged = bin_starts(lengths, bin_mm), ~np.isnan(all_ages)
    if not aged.any():
        raise AnalysisError("No measured fish has an age. Age some from each length bin.")
    edges, bins = np.unique(starts[aged], return_inverse=True)
    keyed = np.isin(starts, edges)
    measured = np.unique(starts[keyed], return_counts=True)[1].astype(float)
    _note_thin_bins(starts[~keyed], measured, np.bincount(bins), notes)

    ages, which, counts = np.unique(all_ages[aged].astype(int), return_inverse=True, return_counts=True)
    limits.within("aged fish times ages", len(which) * len(ages), limits.ARRAY_VALUES // 4, "Use `by` to split them.")
    is_age, total = np.eye(len(ages))[which], measured.sum()
    shares, covariance = mean_and_covariance(is_age, bins, measured)
    mean_lengths = mean_and_covariance(is_age * lengths[aged, None], bins, measured)[0] / shares
    # A mean length is a ratio of two means, so its error is that of this linear form.
    _, of_lengths = mean_and_covariance(is_age * (lengths[aged, None] - mean_lengths) / shares, bins, measured)

    keys, variance = {"age": ages.tolist()}, np.diag(covariance)
    effective = np.divide(shares * (1 - shares), variance, out=np.full(len(ages), total), where=variance > 1e-15)
    records = rows("proportion", keys, **proportion(shares * effective, effective))
    errors = np.where(counts > 1, np.sqrt(np.diag(of_lengths)), np.nan)
    mean_age = rows("mean_age", {}, **plus_minus(ages @ shares, np.sqrt(max(ages @ covariance @ ages, 0))))
    key = np.zeros((len(edges), len(ages)))
    np.add.at(key, (bins, which), 1 / np.bincount(bins)[bins])
    tables: dict[str, list[Row]] = {
        "numbers": [{"age": a, "aged": n, "fish": total * p} for a, n, p in zip(ages, counts, shares, strict=True)],
        "key": [{"bin": edges[i], "age": ages[j], "share": key[i, j]} for i, j in np.argwhere(key)],
        "covariance": [
            {"age": ages[i], "other_age": ages[j], "covariance": total**2 * value}
            for (i, j), value in np.ndenumerate(covariance)
        ],
    }
    common = records[int(shares.argmax())]
    text = (
        f"The ages of {int(aged.sum()):,} fish, applied to {total:,.0f}, run from {ages[0]} to {ages[-1]}. "
        f"The commonest is {common['age']}, at {with_interval(common, percent)}."
    )
    panels = {"ages": partial(figures.ages, records), "key": partial(figures.key, tables["key"], bin_mm)}
    at_age = rows("mean_length", keys, **plus_minus(mean_lengths, errors, counts - 1))
    return Piece(records + at_age + mean_age, text, panels, tables)


def _note_thin_bins(unkeyed: Floats, measured: Floats, aged: np.ndarray, notes: Notes) -> None:
    total = measured.sum() + len(unkeyed)
    if len(unkeyed):
        (notes.warn if len(unkeyed) > 0.02 * total else notes.inform)(
            "bins_not_aged",
            f"Left out {counted(len(unkeyed), 'fish', 'fish')} ({percent(len(unkeyed) / total)}) in length bins with "
            f"no aged fish (from {listed(f'{start:g}' for start in np.unique(unkeyed))} mm), so the ages of such fish "
            f"are under-counted. Age some of them, or widen `bin_mm`.",
        )
    if (lone := measured[(aged == 1) & (measured > 1)].sum() / total) > 0.1:
        notes.warn(
            "bins_barely_aged",
            f"{percent(lone)} of the fish are in length bins with one aged fish, whose error cannot be measured, so "
            "the intervals are too narrow. Age more fish, or widen `bin_mm`.",
        )
