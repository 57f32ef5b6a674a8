"""What a fit says, and how it was made, in plain words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from vitreus.core.declarations.layout import OUTSIDE
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.wording import counted, listed, percent, with_interval
from vitreus.inference.posterior import Sampling
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.inputs.priors import MOVEMENT_SD_SCALE, Priors

_CAPTIONS = {
    "summary": "Each site's rates: the share of its spawners that stay for the summer, the share of the rest "
    "that come back, and the share that anglers take each year of the fish in the lake and of its spawners.",
    "movement": "The share of a site's spawners that spend the summer at each site.",
    "fidelity": "The chance that a fish which summered elsewhere returns to spawn where it was tagged.",
    "fishing_mortality": "The instantaneous rate at which anglers take the fish present, in a typical year.",
    "exploitation": "The share of the tagged fish summering at a site that anglers take, averaged over the years.",
    "spawner_exploitation": "The share of a site's tagged spawners that anglers take, wherever they are caught.",
    "reporting_rate": "The share of caught tags that are reported.",
    "process_sd": "How much mortality varies among sites and years: the SD of its logarithm.",
    "movement_sd": "How much movement varies among years: the SD of the logarithm of each site's attraction.",
    "yearly_movement": "The share of a site's spawners that summered at each site, year by year.",
    "models": "Each model fitted, the best first. A lower DIC and a higher elpd_loo are better.",
    "all_estimates": "The estimates of every model.",
    "yearly_exploitation": "The share of the tagged fish summering at each site that anglers took, year by year.",
    "cohorts": "Each release's total returns against the model's. A p-value near 0 or 1 marks a poor fit.",
    "cells": "Every count of returns against the model's mean, with its Pearson residual.",
}

_BY = {
    "site": "by site",
    "year": "by year",
    "site_year": "by site and year",
    "random_year": "by site, varying at random among years",
    "none": "the same everywhere",
}
_ERROR = {
    "all_rates": "all mortality varies at random among sites and years, fishing included",
    "total_only": "total mortality varies at random among sites and years, while fishing does not",
    "none": "mortality has no random variation",
}


def captions(movement_by: str, *, outside: bool) -> dict[str, str]:
    texts = dict(_CAPTIONS)
    if movement_by == "random_year":
        texts["movement"] = texts["movement"].removesuffix(".") + ", averaged over the years."
    if outside:
        texts["spawner_exploitation"] = "The share of a site's tagged spawners that anglers take in the listed sites."
    return texts


def model_name(choice: Mapping[Any, Any], varied: Sequence[str]) -> str:
    return ", ".join(f"{name} = {choice[name]}" for name in varied)


def findings(
    estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame], cohorts: Cohorts, varied: Sequence[str]
) -> tuple[Finding, ...]:
    tagged = [site for site, count in zip(cohorts.sites, cohorts.released.sum(axis=0), strict=True) if count]
    spawners = pick(estimates, "spawner_exploitation")
    spawners = spawners[spawners["site"].isin(tagged)].sort_values("estimate")
    hardest, lightest = spawners.iloc[-1], spawners.iloc[0]
    leave = set(estimates["to_site"].dropna()) - set(cohorts.sites)
    where = "only the fish caught in these waters" if leave else "fish wherever they are caught"
    fishing = (
        f"Counting {where}, anglers take the most from the {hardest['site']} spawners: "
        f"{with_interval(hardest, percent)} a year."
    )
    if len(spawners) > 1:
        fishing += f" They take the least from the {lightest['site']} spawners: {with_interval(lightest, percent)}."
    reporting = pick(estimates, "reporting_rate").iloc[0]
    texts = [
        _movement(estimates, tagged),
        *([_years(tables["yearly_movement"], tagged)] if "yearly_movement" in tables and cohorts.years[1:] else []),
        fishing,
        f"This rests on {cohorts.recovered.sum():,.0f} tags returned from {cohorts.released.sum():,.0f} fish, "
        f"over {counted(len(cohorts.years), 'season')} from {cohorts.years[0]}, and on anglers reporting "
        f"{with_interval(reporting, percent)} of the tags that they catch.",
    ]
    if structure := [name for name in varied if name != "tag_loss"]:
        texts.append(_best_model(tables["models"], structure))
    if "tag_loss" in varied:
        texts.append(_tag_loss(tables["all_estimates"], tables["models"]))
    return tuple(Finding(text) for text in texts)


def _movement(estimates: pd.DataFrame, tagged: Sequence[str]) -> str:
    shares = pick(estimates, "movement").pivot_table("estimate", "site", "to_site")
    staying = pd.Series({site: shares[site][site] for site in tagged}).sort_values(kind="stable")
    sentences = []
    for site in staying.index[staying < 0.8][:4]:
        elsewhere = shares.T[site].drop(site)
        place = "outside these waters" if elsewhere.idxmax() == OUTSIDE else f"at {elsewhere.idxmax()}"
        sentences.append(
            f"Of the fish that spawn at {site}, {percent(1 - staying[site])} summer elsewhere "
            f"({percent(elsewhere.max())} {place})."
        )
    if len(settled := staying[staying >= 0.8][::-1]):
        which = listed(f"{site} ({percent(share)})" for site, share in settled.items())
        sentences.append(f"Most spawners stay for the summer at {which}.")
    return " ".join(sentences)


def _years(yearly: pd.DataFrame, tagged: Sequence[str]) -> str:
    staying = yearly[(yearly["site"] == yearly["to_site"]) & yearly["site"].isin(tagged)]
    shares = staying.pivot_table("estimate", "year", "site")
    site = (shares.max() - shares.min()).idxmax()
    own = shares[site]
    if own.max() - own.min() < 0.02:
        return "Movement was much the same in each year: no site's share staying changed by 2 percentage points."
    return (
        f"Movement differed most among years at {site}, where the share staying ran from {percent(own.min())} in "
        f"{own.idxmin()} to {percent(own.max())} in {own.idxmax()}."
    )


def _best_model(models: pd.DataFrame, structure: Sequence[str]) -> str:
    best, second = (row for _, row in models.drop_duplicates(list(structure)).head(2).iterrows())
    return (
        f"Of the {len(models)} models, the best has fishing {_BY[best['fishing_by']]} and movement "
        f"{_BY[best['movement_by']]}; {_ERROR[best['process_error']]}. The next "
        f"({model_name(second.to_dict(), structure)}) is {second['delta_dic']:.1f} behind in DIC, "
        "where more than about 10 is decisive."
    )


def across_tag_loss(every: pd.DataFrame, models: pd.DataFrame, parameter: str) -> pd.DataFrame:
    """A parameter's estimates at each rate of tag loss, under the best structure."""
    best = models.iloc[0]
    return pick(every, parameter, **{name: best[name] for name in ("fishing_by", "movement_by", "process_error")})


def _tag_loss(every: pd.DataFrame, models: pd.DataFrame) -> str:
    def largest_change(parameter: str) -> float:
        groups = across_tag_loss(every, models, parameter).groupby(["site", "to_site", "year"], dropna=False)
        return float((groups["estimate"].max() - groups["estimate"].min()).max())

    return (
        f"As tag loss goes from {models['tag_loss'].min():g} to {models['tag_loss'].max():g} a year, fishing "
        f"mortality changes by at most {largest_change('fishing_mortality'):.3f}, and a movement share by at "
        f"most {100 * largest_change('movement'):.1f} percentage points."
    )


def method(best: Mapping[Any, Any], fitted: int, priors: Priors, natural: float, sampling: Sampling) -> tuple[str, ...]:
    reporting = priors.reporting_distribution()
    chosen = f"Of {fitted} models, the one with the lowest DIC is reported. " if fitted > 1 else ""
    moving = ""
    if best["movement_by"] == "random_year":
        moving = (
            f" Typical movement has a Dirichlet prior with weight 1 on staying and {priors.moving:g} on each other "
            "site. Each year's shares are the typical ones times lognormal deviations, whose SD has a half-normal "
            f"prior of scale {MOVEMENT_SD_SCALE:g}."
        )
    if priors.outside:
        shares = listed(f"{site} ({percent(a / (a + b))})" for site, (a, b) in priors.outside.items())
        moving += (
            f" Some spawners were taken to summer outside the listed sites, with beta priors: {shares}. They return "
            "no tags, survive as the others do on average, and go home to spawn."
        )
    return (
        "Each spring the tagged fish of a spawning site spread over the summer sites, where they are caught, "
        "die or lose their tags. A survivor that is away from the site where it was tagged either returns "
        "there to spawn or spawns where it summered. Returns are Poisson counts with mean fish present × "
        "exploitation × reporting rate (Herbst 2015, Walleye (Sander vitreus) dynamics in the Inland "
        "Waterway, Michigan; PhD dissertation, Michigan State University, chapter 1).",
        f"{chosen}Fishing mortality is {_BY[best['fishing_by']]}, movement is {_BY[best['movement_by']]}, and "
        f"{_ERROR[best['process_error']]}. Natural mortality is fixed at {natural:g} and tag loss at "
        f"{best['tag_loss']:g} a year. The prior for fishing mortality is normal with mean "
        f"{priors.fishing[0]:.3g} and SD {priors.fishing[1]:.3g}, kept between 0 and 5; that for reporting is a "
        f"beta with mean {reporting.mean():.3g} and SD {reporting.std():.2g}.{moving}",
        f"The posterior was sampled by NUTS: {sampling.chains} chains of {best['draws']:,} draws, each after "
        f"{sampling.warmup:,} of warm-up. The highest R-hat is {best['r_hat']:.3f}, the lowest effective sample "
        f"size {best['ess']:,.0f}, and the posterior predictive p-value of χ² is {best['chi_square_p']:.2f}. "
        "Estimates are posterior means with equal-tailed 95% intervals.",
    )
