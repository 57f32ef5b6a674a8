"""The warnings of length bins with too few aged fish, and of ages that the nets miss."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.shown_units import bare_amount, shown_unit
from vitreus.core.wording import counted, listed, percent
from vitreus.survey.age_key.model import AgedSample
from vitreus.survey.linked_nets import undercounted_ages, warn_of_ages


def check_length_bins(unkeyed: Floats, measured: Floats, aged: np.ndarray, notes: Notes) -> None:
    total = measured.sum() + len(unkeyed)
    if len(unkeyed):
        starts = listed(bare_amount(start, "mm") for start in np.unique(unkeyed))
        (notes.warn if len(unkeyed) > 0.02 * total else notes.inform)(
            "bins_not_aged",
            f"Left out {counted(len(unkeyed), 'fish', 'fish')} ({percent(len(unkeyed) / total)}) in length bins with "
            f"no aged fish (from {starts} {shown_unit('mm').name}), so the ages of such fish "
            f"are under-counted. Age some of them, or widen `bin_mm`.",
        )
    if (lone := measured[(aged == 1) & (measured > 1)].sum() / total) > 0.1:
        notes.warn(
            "bins_barely_aged",
            f"{percent(lone)} of the fish are in length bins with one aged fish, whose error cannot be measured, so "
            "the intervals are too narrow. Age more fish, or widen `bin_mm`.",
        )


def check_retention(sample: AgedSample, unkeyed: Floats, notes: Notes) -> None:
    """`unkeyed` are the lengths of the fish that were left out, which may be few and yet stand for many."""
    if not sample.netted:
        return
    retention, weights = sample.netted.retention, (sample.totals[0] / np.bincount(sample.bins))[sample.bins]
    ages = undercounted_ages(retention, sample.lengths, 1.0 * sample.ages[sample.age_index], weights * sample.weights)
    outcome = "so their shares are too low and the others' too high. Leave those ages out of a catch curve."
    warn_of_ages(retention, ages, outcome, notes)
    lost, kept = (retention.weights(lengths).sum() for lengths in (unkeyed, sample.netted.lengths))
    if lost > 0.02 * (lost + kept) and len(unkeyed) <= 0.02 * (len(unkeyed) + sample.measured.sum()):
        notes.warn(
            "bins_not_aged",
            "The fish in length bins with no aged fish are few, but the nets catch such fish poorly, so they stand "
            f"for {percent(lost / (lost + kept))} of all. Age some of them, or widen `bin_mm`.",
        )
