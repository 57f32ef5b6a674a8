"""What puts a season's quotas in doubt."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import ndtri

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.core.wording import listed, percent
from vitreus.mixed_stock.quota.model.season import Safe, Season

_MUCH_HIGHER = 1.5


def check_quotas(season: Season, safe: Safe, estimates: pd.DataFrame, notes: Notes) -> None:
    names, spawners, rules = np.array(season.lakes.names), season.spawners, season.rules
    if (exact := (spawners.se == 0) & (spawners.estimate > 0)).any():
        notes.warn(
            "abundance_exact",
            f"The spawners at {listed(names[exact])} have no standard error, and were taken as exact. The risks are "
            "then too low and the safe quotas too high: give the errors in a column `abundance_se`.",
        )
    _note_movement(season, notes)
    _note_visitors(season, safe, notes)
    risks = pick(estimates, "safe_risk")
    missed = risks[(risks["estimate"] > rules.risk) & ~risks["site"].isin(names[safe.overfished])]
    if len(missed):
        which = listed(f"{row['site']} ({percent(row['estimate'])})" for row in missed.to_dict("records"))
        notes.warn(
            "risk_not_held",
            f"On fresh draws the safe quotas leave {which} above the accepted {percent(rules.risk)} risk. "
            "Raise `replicates`, or give the movement fit more draws.",
        )
    if safe.overfished.any():
        cause = "spearing and the catch outside these waters pass" if season.movement.has_outside else "spearing passes"
        notes.warn(
            "no_safe_quota",
            f"At {listed(names[safe.overfished])}, given how uncertain the abundance is, {cause} the limit with a "
            f"chance of about {percent(rules.risk)} or more even with no angling. No angling quota is safe in a lake "
            f"that holds those fish. Set spearing there well below {percent(highest_spearing(season, safe))}, or make "
            "newer or more precise estimates.",
        )


def highest_spearing(season: Season, safe: Safe) -> float:
    """The spearing rate at which the least certain of those at risk reaches the accepted risk with no angling."""
    rules, overfished = season.rules, safe.overfished
    lowest = season.spawners.true(ndtri(rules.risk))[overfished] / season.spawners.estimate[overfished]
    outside = season.movement.outside.mean(axis=0)[overfished] * season.outside_exploitation
    return max(float((lowest * (rules.limit - outside) / (1 - outside)).min()), 0)


def _note_movement(season: Season, notes: Notes) -> None:
    if season.lakes.fit is None or season.movement.yearly_sd is not None:
        return
    advice = 'A new year can differ, so the risks may be far too low. Fit `movement` with movement_by = "random_year".'
    if season.movement.years > 1:
        notes.warn("yearly_rates", f"Each draw takes its movement from one of the fit's years, at random. {advice}")
    elif not any(note.code == "constant_movement" for note in notes.items):
        notes.warn("constant_movement", f"The fit takes movement to be the same in every year. {advice}")


def _note_visitors(season: Season, safe: Safe, notes: Notes) -> None:
    """A few tags set the small shares that fill a small water, so its quota is the one most easily far too high."""
    summer = season.accounts(season.rules)["summer_abundance"]
    residents = (season.spawners.estimate - season.speared(season.rules)) * season.movement.mean.diagonal()
    for site, quota, fish, own in zip(season.lakes.names, safe.quotas, summer, residents, strict=True):
        if not 0 < fish < summer.sum() or own >= fish / 2:
            continue
        others = (safe.quotas.sum() - quota) / (summer.sum() - fish)
        if quota >= 1 and quota / fish > _MUCH_HIGHER * others:
            notes.warn(
                "quota_rests_on_visitors",
                f"The quota at {site} takes {percent(quota / fish)} of its summer fish, against {percent(others)} "
                f"elsewhere, and {percent(1 - own / fish)} of them are visitors. If fewer come, it is too high. "
                "To give every lake one rate, set min_share = 1.",
            )
