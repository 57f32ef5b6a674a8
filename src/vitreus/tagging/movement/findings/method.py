"""How a movement fit was made."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from vitreus.core.wording import capitalised, listed, percent
from vitreus.inference.posterior import Sampling
from vitreus.tagging import words
from vitreus.tagging.movement.findings.presentation import FORMS, LABELS, model_name
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.inputs.priors import MIXING_SD, MOVEMENT_SD_SCALE, RELEASE_SD, Priors
from vitreus.tagging.programme import Programme


def method(
    models: pd.DataFrame, cohorts: Cohorts, programme: Programme, priors: Priors, sampling: Sampling
) -> tuple[str, ...]:
    """`models` is in order of DIC."""
    best = models.to_dict("records")[int(models["weight"].argmax()) if "weight" in models else 0]
    chosen = f"Of {len(models)} models, the one with the lowest DIC is reported. " * (len(models) > 1) + "The model"
    if "weight" in models:
        chosen = (
            f"The draws of {len(models)} models were mixed by stacking their leave-one-out predictions. The checks of "
            "fit and sampling are of the one with the most weight, which"
        )
    losses = listed(
        f"{LABELS[name].words.lower()} is {'estimated' if programme.estimates(name) else f'fixed at {rates} a year'}"
        for name, rates in (
            (
                "natural_mortality",
                listed(f"{rate:g}" for rate in programme.records.quantities["natural_mortality"].centre),
            ),
            ("tag_loss", f"{best['tag_loss']:g}"),
        )
    )
    moving = ""
    if best["movement_by"] == "random_year":
        moving = (
            f" Typical movement has a Dirichlet prior with weight 1 on staying and {priors.moving:g} on each other "
            "site. Each year's shares are the typical ones times lognormal deviations, whose SD has a half-normal "
            f"prior of scale {MOVEMENT_SD_SCALE:g}."
        )
    if priors.outside:
        shares = listed(
            f"{site} ({'flat' if (a, b) == (1, 1) else percent(a / (a + b))})"
            for site, (a, b) in priors.outside.items()
        )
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
        f"{chosen} has {model_name(best, list(FORMS))}. {capitalised(losses)}. The prior for fishing mortality "
        f"is normal with mean {priors.fishing[0]:.3g} and SD {priors.fishing[1]:.3g}, kept between 0 and 5." + moving,
        " ".join(filter(None, [words.method(programme), *_added(cohorts, programme)])),
        f"The No-U-Turn sampler ran {sampling.chains} chains of {best['draws']:,} draws, each after "
        f"{sampling.warmup:,} of warm-up. The highest R-hat is {best['r_hat']:.3f}, the lowest effective sample "
        f"size {best['ess']:,.0f}, and the posterior predictive p-value of χ² is {best['chi_square_p']:.2f}. "
        "Estimates are posterior means with equal-tailed 95% intervals.",
    )


def _added(cohorts: Cohorts, programme: Programme) -> Iterator[str]:
    if programme.has_fates:
        yield f"The prior for ln(F′/F) is normal, with mean 0 and SD {RELEASE_SD:g}."
    if programme.mixing_year:
        yield f"The prior for the log ratio of the release year's rates to later ones is normal, with SD {MIXING_SD:g}."
    if cohorts.tracked is not None:
        yield f"The summer sites of {cohorts.tracked.sum():,.0f} tracked spawners are multinomial on movement."
    if cohorts.homing_of_all and cohorts.homing.any():
        yield (
            f"Each of {cohorts.homing.sum():,.0f} live recaptures is at home if it stayed for the summer, or left and "
            "returned."
        )
