"""From the tables and options of `quota` to a checked season."""

from __future__ import annotations

from typing import Any

import numpy as np

from vitreus.core import limits
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.wording import listed, percent
from vitreus.mixed_stock.lakes import read_lakes
from vitreus.mixed_stock.layouts import QUOTA_SITES
from vitreus.mixed_stock.quota.ages import date_estimates
from vitreus.mixed_stock.quota.draws import Season
from vitreus.mixed_stock.quota.rules import FEWEST_OVERS, Rules
from vitreus.mixed_stock.spearing import read_spearing

_USUAL_REPLICATES = 100_000


def read_season(
    notes: Notes,
    sites: Table | Result,
    movement: Table | Result,
    *,
    abundance: Result | None,
    season: int | None,
    change_sd: float | None,
    spearing: Any,
    angling: float,
    outside_exploitation: float | None,
    limit: float,
    risk: float,
    min_share: float,
    replicates: int | None,
    seed: int,
) -> Season:
    """The arguments are those of `quota`."""
    if isinstance(spearing, float) and spearing >= limit:
        raise InputError(f"spearing = {spearing:g} alone reaches limit = {limit:g}. Lower it, or raise the limit.")
    lakes = read_lakes(sites, QUOTA_SITES, movement, abundance, notes)
    spawners, speared = date_estimates(lakes, season, change_sd, notes), read_spearing(spearing, lakes, notes)
    if (over := speared.rates >= limit).any():
        which = listed(f"{lakes.names[index]} ({percent(speared.rates[index])})" for index in np.flatnonzero(over))
        raise InputError(f"spearing alone reaches limit = {limit:g} at {which}. Lower it there, or raise the limit.")
    lakes.note_outside(outside_exploitation, f"at the `angling` rate, {percent(angling)}", notes)
    return Season(
        lakes,
        spawners,
        speared,
        Rules(speared.overall, angling, limit, risk, min_share),
        angling if outside_exploitation is None else outside_exploitation,
        _replicates(len(lakes.names), replicates, risk),
        seed,
    )


def _replicates(sites: int, replicates: int | None, risk: float) -> int:
    most = limits.ARRAY_VALUES // (3 * sites**2)
    count = replicates or min(_USUAL_REPLICATES, most)
    limits.within(f"replicates for {sites} sites", count, most, "Ask for fewer.")
    if count * risk < FEWEST_OVERS:
        raise InputError(
            f"{count:,} replicates are too few to judge a risk of {risk:g}. "
            f"Set replicates to at least {FEWEST_OVERS / risk:,.0f}, or accept a higher risk."
        )
    return count
