"""The words of a diet's result: findings, method and captions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd

from vitreus.core.results.result import Finding
from vitreus.core.wording import counted, listed, with_interval

_MOST_FINDINGS = 12
CAPTIONS = {
    "summary": "Each group's stomachs, and its main prey by pooled amount.",
    "pooled_percent": "Each prey's percent of the group's summed amount. Large meals count for more.",
    "mean_percent": "The mean of each fish's own percent, over stomachs with food.",
    "occurrence": "The percent of stomachs with food that held this prey.",
    "empty_percent": "The percent of stomachs that were empty.",
    "overlap": (
        "Schoener's and Pianka's indices for each pair of groups, from 0 to 1, on pooled shares, with 95% intervals."
    ),
}
METHOD = (
    "Composition follows Herbst (2015), Walleye (Sander vitreus) dynamics in the Inland Waterway, Michigan (PhD "
    "dissertation, Michigan State University), chapter 3, which reports the pooled percent. Intervals are from "
    "resampling each group's fish; at 0% or 100% of stomachs, where that gives none, they are Wilson's. Fish caught "
    "together are taken as independent. "
    "Sampling error lowers an overlap, so its interval allows for that, and reaches 1 if diets could be the same.",
)


def findings(labels: Sequence[str], tables: dict[str, pd.DataFrame]) -> tuple[Finding, ...]:
    found = []
    for label, row in zip(labels[:_MOST_FINDINGS], tables["summary"].to_dict("records"), strict=False):
        text = f"{row['with_food']:,} of {counted(row['stomachs'], 'stomach')} held food."
        if row["with_food"]:
            text += (
                f" The main prey is {row['main_prey']}: {row['pooled_percent']:.0f}% of it all, and "
                f"{row['mean_percent']:.0f}% of the average fish's."
            )
        found.append(f"{label}: {text}" if label else text)
    if "overlap" in tables:
        found.append(_overlaps(tables["overlap"]))
    return tuple(map(Finding, found))


def _overlaps(table: pd.DataFrame) -> str:
    def told(row: Any) -> str:
        values = {"estimate": row["schoener"], "lower": row["schoener_lower"], "upper": row["schoener_upper"]}
        return with_interval(values, "{:.2f}".format)

    ranked = table.sort_values("schoener", kind="stable").to_dict("records")
    least, most = (
        f"{listed([repr(row['first']), repr(row['second'])])}, at {told(row)}" for row in (ranked[0], ranked[-1])
    )
    text = f"Schoener's overlap is {f'highest for {most}, and lowest for {least}' if ranked[1:] else told(ranked[0])}."
    if (table["schoener_upper"] == 1).all():
        text += " The diets could be the same: sampling error alone could lower an overlap that far."
    return text
