"""What a run's fit says, in plain words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.shown_units import amount_with_interval, shown_unit
from vitreus.inference.posterior import Sampling
from vitreus.spawning.dates import day_and_month
from vitreus.spawning.phenology.findings.presentation import FORECAST, PAST, TIMING, label_of, name_of
from vitreus.spawning.phenology.model import EVENTS, Fit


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
        f"{day_and_month(year, opening)}.{sooner} The run should start {start}, when the expected count reaches "
        f"{threshold:g} at the busiest site. It should peak {peak}, and end {end}."
    )


def _timing(top: Any, models: pd.DataFrame) -> str:
    best, *others = models["predictor"]
    if np.isnan(top["estimate"]):
        text = f"The counts show no peak against {name_of(best)}."
    else:
        verb = "reach" if best == "degree_days" else "is"
        text = f"The run peaks when {name_of(best)} {verb} {amount_with_interval(top, label_of(best).unit)}."
    if others:
        text += f" That fits the counts best of the {len(models)} predictors tried, and {name_of(others[0])} next."
    return text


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
        found.append(Finding(_forecast(estimates, threshold, visits), decision=True, topic=FORECAST))
    found.append(Finding(_timing(pick(estimates, "peak").iloc[0], models), topic=TIMING))
    if (past := tables.get("left_out_years")) is not None and past["start_error"].notna().any():
        text = (
            f"With each of {len(past)} years left out in turn, and its weather known, the forecast from "
            f"{name_of(ahead)} missed the run's start by {past['start_error'].abs().mean():.1f} days on average, and "
            f"the busiest day by {past['peak_error'].abs().mean():.1f}."
        )
        if (late := int(past["fish_at_first_visit"].sum())) < len(past):
            held = past["first_fish"].between(past["first_fish_lower"], past["first_fish_upper"].fillna(np.inf)).sum()
            text += f" The first fish came within its 95% interval in {held} of those years."
        if late:
            text += f" In {late} of them there were fish at the first visit, so the true start is not known."
        found.append(Finding(text, topic=PAST))
    return tuple(found)


def method(best: Fit, sampling: Sampling, threshold: float) -> tuple[str, ...]:
    unit = shown_unit(label_of(best.predictor).unit)
    scaling = f"a mean of {unit.of(best.centre):.4g} and an SD of {unit.factor * best.scale:.4g} {unit.name}".rstrip()
    return (
        "Counts are negative binomial, and the logarithm of their mean is a site's intercept plus a parabola in the "
        f"predictor (Dower 2020, Population dynamics of spawning walleye in Otsego Lake, NY; MS thesis, State "
        f"University College at Oneonta). The predictor, {name_of(best.predictor)}, was standardised by {scaling}. "
        f"All predictors were fitted to the same {len(best.data.fish):,} counts, by NUTS: {sampling.chains} chains of "
        f"{sampling.draws:,} draws, each after {sampling.warmup:,} of warm-up.",
        f"The run lasts while some site's expected count is at least {threshold:g}. The intervals of its start, peak "
        f"and end carry the curve's uncertainty, and that of any weather still to come, but not years that differ in "
        f"other ways. The first fish is found by simulating each visit's counts. Its interval has their scatter too, "
        f"and whatever more any years that were left out were missed by.",
    )
