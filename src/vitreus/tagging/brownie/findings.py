"""What a fit of tag returns says, and how it was made, in plain words."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import counted, percent, with_interval
from vitreus.tagging.brownie.inputs import Settings

VARIES = {"year": "by year", "none": "constant"}
LABELS = {
    "survival": Label("Survival", SHARE),
    "recovery_rate": Label("Recovery rate", SHARE),
    "exploitation": Label("Share caught", SHARE),
    "fishing_mortality": Label("Fishing mortality", "per year"),
    "natural_mortality": Label("Natural mortality", "per year"),
    "models": Label("Models"),
    "survival_by": Label("Survival"),
    "recovery_by": Label("Recovery rate"),
    "k": Label("Rates fitted"),
    "c_hat": Label("ĉ", decimals=2),
    "weight": Label("Weight of evidence", SHARE),
    "all_estimates": Label("Every model"),
    "cells": Label("Fitted returns"),
    "release_year": Label("Year tagged"),
    "recovery_year": Label("Year caught"),
    "observed": Label("Tags returned"),
    "expected": Label("Tags expected"),
    "model=brownie": Label("Brownie"),
    "options.survival_by": Label("Survival"),
    "options.recovery_by": Label("Recovery rate"),
} | {f"{name}_by={code}": Label(words) for name in ("survival", "recovery") for code, words in VARIES.items()}
_RATES = {
    "survival": "Survival is the share of fish that live to the next year.",
    "recovery_rate": "The recovery rate is the share of tagged fish alive that are caught and reported in a year.",
    "exploitation": "The share caught allows for unreported tags, taking the reporting rate as exact.",
    "fishing_mortality": "Fishing mortality is the instantaneous rate of the fishery that returns tags.",
    "natural_mortality": "Natural mortality is the instantaneous rate of every other loss.",
}


def form(settings: Settings) -> Form:
    rates = ""
    if settings.instantaneous:
        rates = " Here S = exp(−F − M) and f = reporting × F/(F + M) × (1 − S), with one M for all years."
    return Form(
        ["year"],
        ("survival", "Yearly survival"),
        {
            "rates": Chart("Yearly rates, with 95% intervals.", "Year", "Share of fish alive at the year's start"),
            "fit": Chart("Each release's returns in each year, against the fit.", "Tags expected", "Tags returned"),
        },
        (
            "A tag comes back in a given year with the chance that its fish survived (S) and kept it through each year "
            f"before, times that year's recovery rate (f).{rates} Tag retention is {settings.retention:g} a year. The "
            "multinomial likelihood was maximised with no ceiling on S. Intervals are from its curvature, on the log "
            "scale, and are not widened by ĉ. Each year runs from one tagging to the next.",
        ),
        {
            **_RATES,
            "models": (
                "Each model, the best first. ĉ is Pearson's χ² over its degrees of freedom, and should be near 1."
            ),
            "all_estimates": "The estimates of every model.",
            "cells": "Every count of returns against the best model's mean.",
        },
        presentation=_presentation(settings),
    )


def _presentation(settings: Settings) -> Presentation:
    """Rates that go by year in the same models share a table, so that a constant one leaves no empty cells."""
    alike: dict[tuple[bool, ...], list[str]] = {}
    for name in _RATES:
        option = "survival_by" if name == "survival" and not settings.instantaneous else "recovery_by"
        yearly = tuple(choice[option] == "year" and name != "natural_mortality" for choice in settings.choices)
        alike.setdefault(yearly, []).append(name)
    topics = [
        Topic("Survival from tag returns", ["rates", "groups"], [View(names, most=100) for names in alike.values()]),
        Topic("Fit to the returns", ["fit"], [View("models")], diagnostic=True),
    ]
    return Presentation(LABELS, topics)


def finding(
    records: Sequence[Row], models: Sequence[Row], years: range, released: Floats, returned: Floats, settings: Settings
) -> str:
    def told(parameter: str, show: Callable[[float], str]) -> str:
        found = [row for row in records if row["parameter"] == parameter and not np.isnan(row["estimate"])]
        if len(found) < 2:
            return with_interval(found[0], show) if found else "not measurable"
        low, high = (end(found, key=lambda row: row["estimate"]) for end in (min, max))
        ends = (f"{show(row['estimate'])} in {'year ' * (row['year'] < 1000)}{row['year']}" for row in (low, high))
        overlap = ", though their intervals overlap" * (not low["upper"] < high["lower"])
        return f"between {' and '.join(ends)}{overlap}"

    text = (
        f"With {returned.sum():,.0f} tags back from {released.sum():,.0f} fish over "
        f"{counted(len(years), 'season')}{f' from {years[0]}' * (years[0] >= 1000)}, "
        f"yearly survival is {told('survival', percent)}."
    )
    if settings.reporting:
        text += f" The share caught each year is {told('exploitation', percent)}."
    if settings.instantaneous:
        text += f" Natural mortality is {told('natural_mortality', '{:.2f}'.format)} a year."
    if len(models) > 1:
        by = {"year": "varies by year", "none": "is constant"}
        survival = "" if settings.instantaneous else f"survival {by[models[0]['survival_by']]} and "
        text += f" In the best of {len(models)} models, {survival}the recovery rate {by[models[0]['recovery_by']]}."
        if "year" in (models[0]["survival_by"], models[0]["recovery_by"]):
            text += " That is a ranking by AIC, and no test that the years differ."
    return text
