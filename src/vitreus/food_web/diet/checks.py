"""Groups whose diet rests on no fish, on a few, or on one."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from vitreus.core.notes import Notes

_FEW_FISH = 10


def warn_of_small_samples(labels: Sequence[str], table: pd.DataFrame, notes: Notes) -> None:
    fed = table["with_food"]
    warnings = (
        ("all_empty", fed == 0, "Every stomach is empty{}, so there is no diet to give."),
        (
            "few_stomachs",
            fed.between(1, _FEW_FISH - 1),
            f"Under {_FEW_FISH} stomachs held food{{}}, so the intervals are too narrow. Merge groups.",
        ),
        (
            "one_large_meal",
            (fed >= _FEW_FISH) & (table["largest_meal"] > 0.5),
            "One fish holds over half of all the food{}, and decides the shares of all the food and the overlap. "
            "Check it, and go by the shares of the average stomach.",
        ),
    )
    for code, marked, text in warnings:
        if marked.any():
            which = "; ".join(label for label, own in zip(labels, marked, strict=True) if own)
            notes.warn(code, text.format(f" for {which}" if which else ""))
