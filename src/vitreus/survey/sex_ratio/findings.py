"""The words of `sex_ratio`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import listed, percent, with_interval
from vitreus.survey.model_selection import MODELS_CAPTION, Best, Cells, model_labels, variation


def form(terms: Sequence[Named]) -> Form:
    labels = {"female_share": Label("Share of females", SHARE)} | model_labels(terms)
    topics = [
        Topic("Sex ratio", tables=[View("female_share")]),
        Topic("Models compared", tables=[View("models")] * bool(terms), diagnostic=True),
    ]
    return Form(
        [term.name for term in terms],
        ("female_share", "Share of females"),
        {
            "female_share": Chart(
                "The share of females, with its 95% interval. The dotted line is an even ratio.",
                "Share of females",
                "",
                0.6 + len(terms),
            )
        },
        (
            "Each fish of known sex is a trial in a binomial GLM with a logit link. Every additive subset of the "
            "terms was fitted, and the estimates are from the model of lowest AICc, with Wald intervals on the "
            "logit scale. They describe the catch: gear that takes one sex more readily is not corrected for.",
        ),
        {"female_share": "The share of females among the fish of known sex.", "models": MODELS_CAPTION},
        presentation=Presentation(labels, topics),
        subject="The share of females",
    )


def finding(records: Sequence[Row], labels: Sequence[str], cells: Cells, best: Best, overall: float) -> str:
    opening = f"Of {len(cells.of_fish):,} fish of known sex,"
    if best:
        return f"{opening} {percent(overall)} are female. {_varying(records, labels, cells, best)}"
    text = f"{opening} {with_interval(records[0], percent)} are female."
    if cells.names:
        text += f" The share does not clearly vary with {listed(cells.names, last='or')}."
    return text


def _varying(records: Sequence[Row], labels: Sequence[str], cells: Cells, best: Best) -> str:
    order = np.argsort([record["estimate"] for record in records], kind="stable")
    low, high = (f"{with_interval(records[index], percent)} for {labels[index]}" for index in order[[0, -1]])
    return variation("The share", f"from {low} to {high}", cells, best)
