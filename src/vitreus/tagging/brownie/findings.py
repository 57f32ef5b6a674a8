"""What a fit of tag returns says, and how it was made, in plain words."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.wording import percent, with_interval
from vitreus.tagging.brownie.inputs import Settings


def form(settings: Settings) -> Form:
    rates = ""
    if settings.instantaneous:
        rates = " Here S = exp(−F − M) and f = reporting × F/(F + M) × (1 − S), with one M for all years."
    return Form(
        ["year"],
        ("survival", "Yearly survival"),
        {
            "rates": Chart("Yearly rates, with 95% intervals.", "Year", "Share of fish alive at the year's start"),
            "fit": Chart(
                "Each release's returns in each year, against the fit.", "Expected returns", "Observed returns"
            ),
        },
        (
            "A tag comes back in a given year with the chance that its fish survived (S) and kept it through each year "
            f"before, times that year's recovery rate (f).{rates} Tag retention is {settings.retention:g} a year. The "
            "multinomial likelihood was maximised with no ceiling on S. Intervals are from its curvature, on the log "
            "scale, and are not widened by ĉ. Each year runs from one tagging to the next.",
        ),
        {
            "survival": "The share of fish that live to the next year.",
            "recovery_rate": "The share of the tagged fish alive at the year's start that are caught and reported.",
            "exploitation": "The share that are caught, taking the reporting rate as exact.",
            "fishing_mortality": "The instantaneous rate of the fishery that returns tags.",
            "natural_mortality": "The instantaneous rate of every other loss.",
            "models": (
                "Each model, the best first. ĉ is Pearson's χ² over its degrees of freedom, and should be near 1."
            ),
            "all_estimates": "The estimates of every model.",
            "cells": "Every count of returns against the best model's mean.",
        },
    )


def finding(
    records: Sequence[Row], models: Sequence[Row], released: Floats, returned: Floats, settings: Settings
) -> str:
    def told(parameter: str, show: Callable[[float], str]) -> str:
        found = [row for row in records if row["parameter"] == parameter and not np.isnan(row["estimate"])]
        if len(found) < 2:
            return with_interval(found[0], show) if found else "not identified"
        low, high = (end(found, key=lambda row: row["estimate"]) for end in (min, max))
        return f"from {show(low['estimate'])} (year {low['year']}) to {show(high['estimate'])} (year {high['year']})"

    text = (
        f"With {returned.sum():,.0f} tags back from {released.sum():,.0f} fish, yearly survival is "
        f"{told('survival', percent)}."
    )
    if settings.reporting:
        text += f" The share caught each year is {told('exploitation', percent)}."
    if settings.instantaneous:
        text += f" Natural mortality is {told('natural_mortality', '{:.2f}'.format)}."
    if len(models) > 1:
        by = {"year": "varies by year", "none": "is constant"}
        survival = "" if settings.instantaneous else f"survival {by[models[0]['survival_by']]} and "
        text += f" In the best of {len(models)} models, {survival}the recovery rate {by[models[0]['recovery_by']]}."
        if "year" in (models[0]["survival_by"], models[0]["recovery_by"]):
            text += " That is a ranking by AIC, and no test that the years differ."
    return text
