"""What a fit of tag returns says, and how it was made, in plain words."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import counted, percent, with_interval
from vitreus.tagging import words
from vitreus.tagging.brownie.inputs import Group, Settings
from vitreus.tagging.programme import Programme

VARIES = {"year": "by year", "none": "constant"}
LABELS = words.LABELS | {
    "recovery_rate": Label("Recovery rate", SHARE),
    "first_year_recovery_rate": Label("Recovery rate of new tags", SHARE),
    "exploitation": Label("Share caught", SHARE),
    "qaicc": Label("QAICc", decimals=1),
    "tag_kind": Label("Tags"),
    "survival_by": Label("Survival"),
    "recovery_by": Label("Recovery rate"),
    "k": Label("Rates fitted"),
    "c_hat": Label("ĉ", decimals=2),
    "weight": Label("Weight of evidence", SHARE),
    "expected": Label("Tags expected"),
    "model=brownie": Label("Brownie"),
    "options.survival_by": Label("Survival"),
    "options.recovery_by": Label("Recovery rate"),
}
LABELS |= {f"{name}_by={code}": Label(text) for name in ("survival", "recovery") for code, text in VARIES.items()}
_RATES = {
    "survival": "Survival is the share of fish that live to the next year.",
    "recovery_rate": "The recovery rate is the share of tagged fish alive that are caught and reported in a year.",
    "exploitation": "The share caught allows for unreported tags, taking the reporting rate as exact.",
    "fishing_mortality": "Fishing mortality is the instantaneous rate of the fishery that returns tags.",
    "natural_mortality": "Natural mortality is the instantaneous rate of every other loss.",
    "first_year_recovery_rate": words.CAPTIONS["first_year_fishing_mortality"],
} | words.CAPTIONS
_IN_GROUPS = (
    "Each group's fates, rewards, double tags and priors, where it has them, joined its likelihood. Released fish lose "
    "their tags but live, save for those that die of it (Jiang and others 2007), and high-reward tags are all reported."
)


def form(settings: Settings, programme: Programme | None) -> Form:
    """`programme` is the study's, if it records more than counts and has no groups."""
    rates, captions, labels = "", dict(_RATES), dict(LABELS)
    if settings.instantaneous:
        rates = " Here S = exp(−F − M) and f = reporting × F/(F + M) × (1 − S)"
        rates += "." if settings.blocks else ", with one M for all years."
    if settings.recording.reporting_prior or "kind" in settings.recorded:
        captions["exploitation"] = "The share caught allows for unreported tags."
    if "outcome" in settings.recorded:
        labels["exploitation"] = Label("Share harvested", SHARE)
        captions["exploitation"] = "The share harvested allows for unreported tags, and leaves out released fish."
        captions["fishing_mortality"] = "Fishing mortality is the instantaneous rate at which fish are caught and kept."
    if settings.blocks:
        captions["natural_mortality"] += " Each holds from its year until the next."
    widened = "are not widened by ĉ"
    if settings.average:
        widened = (
            "are averaged over the models by AICc weight, with n the fish tagged. Where the most general model's ĉ is "
            "above 1, the weights are QAICc's and the variances are multiplied by it"
        )
    recorded = words.method(programme) if programme else "" if settings.plain else _IN_GROUPS
    return Form(
        settings.keys,
        ("survival", "Yearly survival"),
        {
            "rates": Chart("Yearly rates, with 95% intervals.", "Year", "Share of fish alive at the year's start"),
            "fit": Chart("Each release's returns in each year, against the fit.", "Tags expected", "Tags returned"),
        },
        (
            "A tag comes back in a given year with the chance that its fish survived (S) and kept it through each year "
            f"before, times that year's recovery rate (f).{rates} Tag retention is {settings.retention:g} a year. The "
            "multinomial likelihood was maximised with no ceiling on S. Intervals are from its curvature, on the log "
            f"scale, and {widened}. Each year runs from one tagging to the next.",
            *filter(None, [recorded]),
        ),
        {
            **captions,
            "models": (
                "Each model, the best first. ĉ is Pearson's χ² over its degrees of freedom, and should be near 1."
            ),
            "all_estimates": "The estimates of every model.",
            "cells": "Every count of returns against the "
            + ("models' mean." if settings.average else "best model's mean."),
        },
        presentation=_presentation(settings, labels),
    )


def _presentation(settings: Settings, labels: Mapping[str, Label]) -> Presentation:
    """Rates that go by year in the same models share a table, so that a constant one leaves no empty cells."""
    alike: dict[tuple[bool | str, ...], list[str]] = {}
    apart = {"natural_mortality": settings.blocks, "reporting_rate": settings.recording.reporting_varies != "none"}
    for name in _RATES:
        yearly = tuple(settings.by_year(name, choice) for choice in settings.choices)
        alike.setdefault((name,) if apart.get(name) else yearly, []).append(name)
    topics = [
        Topic("Survival from tag returns", ["rates", "groups"], [View(names, most=100) for names in alike.values()]),
        Topic("Fit to the returns", ["fit"], [View("models")], diagnostic=True),
    ]
    return Presentation(labels, topics)


def finding(records: Sequence[Row], models: Sequence[Row], group: Group, settings: Settings) -> str:
    years, released, returned, programme, _ = group

    def of(parameter: str) -> list[Row]:
        return [row for row in records if row["parameter"] == parameter]

    def told(parameter: str, show: Callable[[float], str]) -> str:
        found = [row for row in of(parameter) if not np.isnan(row["estimate"])]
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
    if of("exploitation"):
        taken = "harvested" if of("release_rate") else "caught"
        text += f" The share {taken} each year is {told('exploitation', percent)}."
    if programme and programme.has_fates:
        kept, let_go = programme.records.by_fate.reshape(-1, 2).sum(axis=0)
        text += f" That leaves out the fish that were released, {percent(let_go / (kept + let_go))} of the returns."
    if of("natural_mortality"):
        text += f" Natural mortality is {words.by_block(of('natural_mortality'))}."
    if programme and of("reporting_rate"):
        text += f" The share of tags reported is {words.across(of('reporting_rate'), programme.reporting_by)}."
    if len(models) > 1 and settings.average:
        text += f" These are averages of {len(models)} models. The best has a weight of {percent(models[0]['weight'])}."
    elif len(models) > 1:
        by = {"year": "varies by year", "none": "is constant"}
        survival = "" if settings.instantaneous else f"survival {by[models[0]['survival_by']]} and "
        text += f" In the best of {len(models)} models, {survival}the recovery rate {by[models[0]['recovery_by']]}."
        if "year" in (models[0]["survival_by"], models[0]["recovery_by"]):
            text += " That is a ranking by AIC, and no test that the years differ."
    return text
