"""The table of next season's catch options."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.model.advice import RECRUIT_YEARS, LastYear, Season
from vitreus.assessment.catch_at_age.model.data import State
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.reference_points import HIGHEST_F, fishing_pattern
from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.wording import percent

_OFTEN = 0.05


def last_year_of(states: Iterable[State], design: Design) -> LastYear:
    """From chunks of draws. Recruits that only a last survey has seen are not among the recent ones."""
    stop, parts = design.years.index(design.last_catch_year) + 1, []
    for state in states:
        fishing = state.fishing.sum(axis=-3)
        pattern = fishing_pattern(fishing, design.biology.reported)
        recruits = state.numbers[:, :stop, 0][:, -RECRUIT_YEARS:]
        parts.append((state.numbers[:, -1].copy(), fishing[:, -1], state.natural[:, -1].copy(), pattern, recruits))
    return LastYear(*map(np.concatenate, zip(*parts, strict=True)))


def advice_table(
    season: Season, today: Floats, f40: float, catches: Sequence[float], design: Design, notes: Notes
) -> pd.DataFrame:
    """Medians and 95% intervals over the draws. `today` is each draw's mean F in the last year."""
    counts = design.catch_in_numbers
    levels: list[tuple[str, Floats | float]] = [("no_fishing", 0.0), ("current_f", today)]
    levels += [("f40", f40)] * bool(np.isfinite(f40))
    for catch in catches:
        levels.append(("catch", needed := season.level_for(catch, in_numbers=counts)))
        if (short := float((needed >= HIGHEST_F).mean())) > _OFTEN:
            notes.warn(
                "catch_out_of_reach",
                f"There is a {percent(short)} chance that no fishing mortality up to {HIGHEST_F:g} could take "
                f"{catch:,.10g} next season, and the advice then shows what that would take. Check that "
                f"`advice_catches` is in {'numbers' if counts else 'weight'}, in the units of the catch.",
            )
    rows = []
    for option, level in levels:
        outcome = season.at(level)
        row = {"option": option, "year": design.years[-1] + 1}
        for name, values in {
            "catch": outcome.numbers_caught if counts else outcome.weight_caught,
            "fishing_mortality": outcome.fishing_mortality,
            "ssb": outcome.ssb,
        }.items():
            ends = np.quantile(values, [0.5, 0.025, 0.975])
            row |= dict(zip((name, f"{name}_lower", f"{name}_upper"), ends, strict=True))
        change = outcome.ssb / outcome.ssb_before - 1
        weight = np.median(outcome.weight_caught)
        rows.append(row | {"yield": weight, "ssb_change": np.median(change), "chance_of_fall": (change < 0).mean()})
    return pd.DataFrame(rows)
