"""What a run's fit says, in plain words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.results.display import number
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.wording import listed, with_interval
from vitreus.inference.posterior import Sampling
from vitreus.spawning.dates import day_and_month
from vitreus.spawning.phenology.model import EVENTS, Fit

CAPTIONS = {
    "summary": "The forecast, with its 95% interval.",
    "intercept": "The logarithm of each site's expected count, at the predictor's mean.",
    "linear": "The coefficient of the standardised predictor.",
    "quadratic": "The coefficient of its square. Below 0, the curve has a peak.",
    "dispersion": "r, in a variance of λ + λ²/r. The lower it is, the more counts scatter.",
    "peak": "The predictor's value at the peak of the run: the median.",
    "start_day": "The first day of the year on which some site's expected count reaches the threshold: the median.",
    "first_fish_day": (
        "The day of the year on which a first fish is counted, with visits as frequent as in past years: the median. "
        "Its interval is for that one day, with the luck of the counts."
    ),
    "peak_day": "The day of the highest expected count.",
    "end_day": "The last day on which some site's expected count reaches the threshold.",
    "start_error": "The mean miss, in days, of each year's first count to reach the threshold, with it left out.",
    "peak_error": "The mean miss of its day with the most fish.",
    "models": "Each predictor, the lowest DIC first. A higher elpd_loo is better.",
    "all_estimates": "The estimates of every predictor's fit.",
    "left_out_years": (
        "Each year forecast from the others and its own weather, in days of the year. Its first fish is forecast "
        "for the visits that were made. Where there were fish at the first visit, the run began earlier."
    ),
}


def _when(row: Any) -> str:
    year = int(row["year"])
    if np.isnan(row["estimate"]):
        return "at a date that cannot be told"
    if np.isnan([row["lower"], row["upper"]]).any():
        return f"around {day_and_month(year, row['estimate'])}, very roughly"
    first, last = day_and_month(year, row["lower"]), day_and_month(year, row["upper"])
    if first == last:
        return f"on {first}"
    return f"between {first.split()[0] if first.split()[1] == last.split()[1] else first} and {last}"


def _forecast(estimates: pd.DataFrame, threshold: float, visits: tuple[int, int]) -> str:
    first, (opening, every) = pick(estimates, "first_fish_day").iloc[0], visits
    year, often = int(first["year"]), "day" if every == 1 else f"{every} days"
    start, peak, end = (_when(pick(estimates, name).iloc[0]) for name in EVENTS)
    sooner = " Fish may be there before the first visit." if first["lower"] < opening + every else ""
    return (
        f"In {year}, expect the first fish {_when(first)}, if every site is visited every {often} from "
        f"{day_and_month(year, opening)}.{sooner} At the busiest site the expected count reaches {threshold:g} "
        f"{start}, peaks {peak}, and is last at {threshold:g} or more {end}."
    )


def findings(
    estimates: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    ahead: str,
    threshold: float,
    visits: tuple[int, int] | None,
) -> tuple[Finding, ...]:
    """`visits` is the forecast's first day of visits, and the days between them."""
    found, models = [], tables["models"]
    if visits:
        found.append(Finding(_forecast(estimates, threshold, visits), decision=True))
    best, top = models["predictor"][0], pick(estimates, "peak").iloc[0]
    text = (
        f"The counts show no peak against {best}."
        if np.isnan(top["estimate"])
        else f"The run peaks at {best} of {with_interval(top, number)}."
    )
    if len(models) > 1:
        behind = listed(f"{row['predictor']} by {row['delta_dic']:.1f}" for row in models[1:].to_dict("records"))
        text += f" That predictor has the lowest DIC, and leads {behind}."
    found.append(Finding(text))
    if (past := tables.get("left_out_years")) is not None and past["start_error"].notna().any():
        text = (
            f"With each of {len(past)} years left out in turn, and its weather known, {ahead} missed the run's start "
            f"by {past['start_error'].abs().mean():.1f} days on average, and the busiest day by "
            f"{past['peak_error'].abs().mean():.1f}."
        )
        if (late := int(past["fish_at_first_visit"].sum())) < len(past):
            held = past["first_fish"].between(past["first_fish_lower"], past["first_fish_upper"].fillna(np.inf)).sum()
            text += f" The first fish came within its 95% interval in {held} of those years."
        if late:
            text += f" In {late} of them there were fish at the first visit, so the true start is not known."
        found.append(Finding(text))
    return tuple(found)


def method(best: Fit, sampling: Sampling, threshold: float) -> tuple[str, ...]:
    return (
        "Counts are negative binomial, and the logarithm of their mean is a site's intercept plus a parabola in the "
        f"predictor (Dower 2020, Population dynamics of spawning walleye in Otsego Lake, NY; MS thesis, State "
        f"University College at Oneonta). {best.predictor} was standardised by {best.centre:.4g} and {best.scale:.4g}. "
        f"All predictors were fitted to the same {len(best.data.fish):,} counts, by NUTS: {sampling.chains} chains of "
        f"{sampling.draws:,} draws, each after {sampling.warmup:,} of warm-up.",
        f"The run lasts while some site's expected count is at least {threshold:g}. The intervals of its start, peak "
        f"and end carry the curve's uncertainty, and that of any weather still to come, but not years that differ in "
        f"other ways. The first fish is found by simulating each visit's counts. Its interval has their scatter too, "
        f"and whatever more any years that were left out were missed by.",
    )
