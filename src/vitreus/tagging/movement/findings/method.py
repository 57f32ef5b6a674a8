"""How a movement fit was made."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from vitreus.core.wording import listed, percent
from vitreus.inference.posterior import Sampling
from vitreus.tagging.movement.findings.presentation import FORMS, model_name
from vitreus.tagging.movement.inputs.priors import MOVEMENT_SD_SCALE, Priors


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
        f"{chosen}The model has {model_name(best, list(FORMS))}. "
        f"Natural mortality is fixed at {natural:g} and tag loss at "
        f"{best['tag_loss']:g} a year. The prior for fishing mortality is normal with mean "
        f"{priors.fishing[0]:.3g} and SD {priors.fishing[1]:.3g}, kept between 0 and 5; that for reporting is a "
        f"beta with mean {reporting.mean():.3g} and SD {reporting.std():.2g}.{moving}",
        f"The No-U-Turn sampler ran {sampling.chains} chains of {best['draws']:,} draws, each after "
        f"{sampling.warmup:,} of warm-up. The highest R-hat is {best['r_hat']:.3f}, the lowest effective sample "
        f"size {best['ess']:,.0f}, and the posterior predictive p-value of χ² is {best['chi_square_p']:.2f}. "
        "Estimates are posterior means with equal-tailed 95% intervals.",
    )
