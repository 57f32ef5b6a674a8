"""How a season's quotas were set."""

from __future__ import annotations

import numpy as np

from vitreus.core.wording import listed, percent
from vitreus.mixed_stock.quota.model.season import Season
from vitreus.mixed_stock.safe_harvest.model import WISCONSIN


def method(season: Season) -> tuple[str, ...]:
    rules, replicates, spawners = season.rules, season.replicates, season.spawners
    movement = "one of the fit's posterior draws" if season.lakes.fit else "the rates in the table"
    if season.movement.yearly_sd is not None:
        movement = "a new year about one of the fit's posterior draws"
    speared = f"a quota of {percent(rules.spearing)} of each estimated spawning population"
    if season.spearing.by_site:
        speared = f"the quota given for each site, {percent(rules.spearing)} of the estimated spawners in all"
    change = listed(f"{spawners.change_scale * WISCONSIN.change_sd(years):.2f}" for years in (1, 2, 3))
    further = (
        f"An estimate from an earlier year gets a further lognormal error about its median, with an SD of {change} "
        "after 1, 2 and 3 years. A forecast already allows for that."
    )
    if np.isfinite(spawners.skew).any():
        further += " A mark-recapture estimate is drawn to match both ends of its own interval, not its standard error."
    if season.movement.has_outside:
        further += f" Of the fish that summer outside these waters, {percent(season.outside_exploitation)} are caught."
    return (
        f"Spearing takes {speared}. The rest "
        "spread over the lakes, and anglers take each lake's quota from its populations in proportion to their "
        f"numbers. The usual quotas are {percent(rules.angling)} of a lake's own spawners after spearing, and the "
        f"adjusted quotas {percent(rules.angling)} of its summer fish (Herbst 2015, Walleye (Sander vitreus) "
        "dynamics in the Inland Waterway, Michigan; PhD dissertation, Michigan State University, chapter 2).",
        f"Each of {replicates:,} draws takes the true abundances from lognormals with the given estimates and "
        f"standard errors, independently, and movement from {movement}. The safe quotas have the largest total for "
        f"which each population passes {percent(rules.limit)} with a chance of at most {percent(rules.risk)}, less "
        f"a small margin for sampling error. No lake gets less than {percent(rules.min_share)} of what one safe "
        f"rate for all lakes would give it. All risks were then measured on {replicates:,} fresh draws. They "
        "assume that each quota is taken exactly, and that no fish die of other causes before anglers fish.",
        further,
    )
