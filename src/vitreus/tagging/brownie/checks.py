"""What puts a fit of tag returns in doubt."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import listed
from vitreus.tagging.brownie.findings import LABELS


def check_estimates(records: Sequence[Row], best: Row, notes: Notes) -> None:
    def which(found: Sequence[Row]) -> str:
        years: dict[str, list[int]] = {}
        for row in found:
            years.setdefault(LABELS[row["parameter"]].words.lower(), []).extend([row["year"]] if "year" in row else [])
        return listed(f"{name} in {listed(own)}" if own else name for name, own in years.items())

    if blank := [row for row in records if np.isnan(row["estimate"])]:
        notes.warn(
            "not_identified",
            f"The returns cannot separate {which(blank)}, which are left blank. Yearly rates need a release in that "
            'year and the next, and returns from them. Try survival_by = "none".',
        )
    if vague := [row for row in records if row["estimate"] == 0 or row["se"] > row["estimate"]]:
        notes.warn(
            "not_identified",
            f"Too few tags bear on {which(vague)}: each is at 0, or smaller than its standard error. Hold rates the "
            "same in all years, or tag more fish.",
        )
    if high := [row for row in records if row["parameter"] == "survival" and row["estimate"] > 1]:
        notes.warn(
            "survival_above_one",
            f"The estimate of {which(high)} is above 100%. That is sampling error, new tags that had not mixed, or too "
            f'low a `tag_retention`: do not use it as it stands. Try survival_by = "none".',
        )
    if high := [row for row in records if row["parameter"] == "exploitation" and row["estimate"] > 1]:
        notes.warn(
            "exploitation_above_one", f"The estimate of {which(high)} is above 100%, so `reporting_rate` is too low."
        )
    if best["p"] < 0.05:
        notes.warn(
            "poor_fit",
            f"The returns scatter more than the model allows (ĉ = {best['c_hat']:.2f}), so its intervals should be "
            f"about {np.sqrt(best['c_hat']):.1f} times as wide. Let more rates vary by year, and look at the table "
            "of fitted returns.",
        )
