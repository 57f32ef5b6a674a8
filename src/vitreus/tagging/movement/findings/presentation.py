"""The labels, captions and topics of a movement fit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from vitreus.core.declarations.layout import OUTSIDE
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import capitalised, listed
from vitreus.tagging import words

if TYPE_CHECKING:
    import xarray as xr

MODELS, TAG_LOSS, LOSSES = "Models compared", "Tag loss", "Other losses"
MOVEMENT, ANGLING = "Where spawners spend the summer", "What anglers take"

FORMS = {
    "fishing_by": {
        "site": "fishing by site",
        "year": "fishing by year",
        "site_year": "fishing by site and year",
        "none": "one fishing rate",
    },
    "movement_by": {
        "random_year": "movement varying among years",
        "site": "constant movement",
        "site_year": "separate movement each year",
    },
    "process_error": {
        "all_rates": "random variation in all mortality",
        "total_only": "random variation in total mortality only",
        "none": "no random variation in mortality",
    },
}

LABELS = {
    **words.LABELS,
    "weight": Label("Weight in the average", SHARE),
    "to_site": Label("Summer site"),
    f"to_site={OUTSIDE}": Label("Outside"),
    "movement": Label("Spawners summering there", SHARE),
    "typical_movement": Label("Typical movement", SHARE),
    "share_staying": Label("Stay for the summer", SHARE),
    "fidelity": Label("Leavers that return", SHARE),
    "exploitation": Label("Summer fish caught", SHARE),
    "spawner_exploitation": Label("Spawners caught", SHARE),
    "process_sd": Label("Variation in mortality"),
    "movement_sd": Label("Variation in movement"),
    "summary": Label("Rates by site"),
    "yearly_movement": Label("Movement by year", SHARE),
    "yearly_exploitation": Label("Catch by year", SHARE),
    "fishing_by": Label("Fishing"),
    "movement_by": Label("Movement"),
    "process_error": Label("Mortality"),
    "models.tag_loss": Label("Tag loss", "per year", 4),
    "delta_dic": Label("DIC behind the best", decimals=1),
    "dic_error": Label("Sampling error of DIC", decimals=1),
    "elpd_loo": Label("Leave-one-out score", decimals=1),
    "elpd_se": Label("SE of that score", decimals=1),
    "high_pareto_k": Label("Influential counts"),
    "chi_square_p": Label("Predictive p"),
    "divergences": Label("Divergent draws"),
    "draws": Label("Draws a chain"),
    "converged": Label("Converged"),
    "cohorts": Label("Returns by release"),
    "cohorts.lower": Label("Predicted, lower 95%"),
    "cohorts.upper": Label("Predicted, upper 95%"),
    "released": Label("Fish tagged"),
    "predicted": Label("Tags predicted"),
    "p_value": Label("Predictive p"),
    "release_site": Label("Tagged at"),
    "recovery_site": Label("Caught at"),
    "residual": Label("Pearson residual"),
    "options.fishing_by": Label("Form of fishing"),
    "options.movement_by": Label("Form of movement"),
    "options.process_error": Label("Form of mortality"),
    "options.movement_prior": Label("Prior weight on moving"),
    "options.outside": Label("Share summering outside"),
    "options.max_years_at_liberty": Label("Years that a tag is followed"),
    "options.warmup": Label("Warm-up draws"),
    "options.target_accept": Label("Sampler's target acceptance"),
} | {f"{name}={code}": Label(capitalised(text)) for name, forms in FORMS.items() for code, text in forms.items()}

_CAPTIONS = {
    **words.CAPTIONS,
    "survival": "Survival is the share of the fish summering there that live to the next spring.",
    "natural_mortality": "Natural mortality is the instantaneous rate of every death that is not from fishing.",
    "summary": "The share of each site's spawners that stay for the summer, and of the leavers that return to spawn; "
    "and the shares of its summer fish and of its spawners that anglers catch in a year.",
    "movement": "The share of a site's spawners that spend the summer at each site.",
    "fidelity": "The chance that a fish which summered elsewhere returns to spawn where it was tagged.",
    "spawner_exploitation": "The shares that anglers catch in a year. A site's spawners count wherever caught.",
    "exploitation": "Its summer fish are all those present, wherever they spawned.",
    "fishing_mortality": "Fishing mortality is the instantaneous rate at which anglers take the fish present.",
    "process_sd": "Variation in mortality is the SD of its logarithm among sites and years.",
    "movement_sd": "Variation in movement is the SD, among years, of the logarithm of each site's attraction.",
    "yearly_movement": "The share of a site's spawners that summered at each site, year by year.",
    "models": "Each model fitted, the best first. A lower DIC and a higher leave-one-out score are better.",
    "all_estimates": "The estimates of every model.",
    "yearly_exploitation": "The share of the tagged fish summering at each site that anglers took, year by year.",
    "cohorts": "Each release's total returns against the model's. A predictive p near 0 or 1 marks a poor fit.",
    "cells": "Every count of returns against the model's mean, with its Pearson residual.",
}


def model_name(choice: Mapping[Any, Any], varied: Sequence[str]) -> str:
    """A model, by the options in which it differs from the others."""
    parts = [FORMS[name][choice[name]] if name in FORMS else f"tag loss of {choice[name]:g}" for name in varied]
    return ", and ".join(parts) if len(parts) == 2 else listed(parts)


def captions(draws: xr.Dataset, *, outside: bool) -> dict[str, str]:
    texts = dict(_CAPTIONS)
    if "block" in draws.dims:
        texts["natural_mortality"] += " Each holds from its year until the next."
    if "release_rate" in draws:
        texts["fishing_mortality"] = "Fishing mortality is the instantaneous rate at which anglers catch and keep fish."
    if "movement_sd" in draws and "year" not in draws["movement"].dims:
        texts["movement"] = texts["movement"].removesuffix(".") + ", averaged over the years."
    if outside:
        texts["spawner_exploitation"] = "The shares that anglers catch in a year, in the listed sites alone."
    if "release_rate" in draws:
        texts = {name: text.replace("anglers catch in", "anglers catch and keep in") for name, text in texts.items()}
    return texts


def presentation(draws: xr.Dataset, varied: Sequence[str], *, averaged: bool) -> Presentation:
    shares, labels = ["spawner_exploitation", "exploitation"], dict(LABELS)
    rates = [name for name in ("fishing_mortality", "release_rate", "first_year_fishing_mortality") if name in draws]
    axes = set(draws["fishing_mortality"].dims) & {"site", "year"}
    angling = [View(shares), *(View(name, across="year" * (len(axes) > 1)) for name in rates)]
    if axes == {"site"}:
        angling = [View([*shares, *rates])] if len(rates) == 1 else [View(shares), View(rates)]
    if "release_rate" in draws:
        labels |= {name: Label(labels[name].words.replace("caught", "kept"), SHARE) for name in shares}
        angling[0] = View([*shares, "survival"])
    spreads = ["process_sd", "movement_sd"]
    keyed = "reporting_rate" in draws and draws["reporting_rate"].ndim > 2
    assumed = [View("reporting_rate"), View(spreads)] if keyed else [View(["reporting_rate", *spreads])]
    ranking = View("models", columns=[*varied, "delta_dic", "elpd_loo", *["weight"] * averaged])
    sampling = View(
        "models",
        "How well the model fits and was sampled. A predictive p under 0.025 marks a poor fit. R-hat should be at "
        "most 1.01, and effective draws at least 400.",
        columns=[*varied, "chi_square_p", "r_hat", "ess", "divergences", "converged"],
    )
    # Whoever asked for several models asked first which to believe, or how much it matters.
    compared = any(name in FORMS for name in varied)
    topics = [
        *[Topic(MODELS, ["models"], [ranking])] * compared,
        Topic(TAG_LOSS, ["tag_loss"]),
        Topic(MOVEMENT, ["movement"], [View("fidelity")]),
        Topic(ANGLING, ["exploitation"], angling),
        Topic(LOSSES, [], [View("natural_mortality")] * ("block" in draws.dims)),
        Topic("Fit to the returns", ["cohorts", "models"], diagnostic=True),
        Topic("Priors", ["prior_posterior"], assumed, diagnostic=True),
        Topic("Sampling", ["traces"], [sampling], diagnostic=True),
    ]
    front = View("summary", columns=["site", "share_staying", "fidelity", "exploitation", "spawner_exploitation"])
    return Presentation(labels, topics, front)
