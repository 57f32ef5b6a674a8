"""The notes that say when a simulation's measures could mislead."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.rounding import rounded
from vitreus.core.wording import counted, listed, percent, spaced
from vitreus.policy.ranking import warn_of_close_ranking
from vitreus.policy.strategies.model.assessed import Assessed
from vitreus.policy.strategies.model.control_rules import Policy
from vitreus.policy.strategies.model.equations import Curve
from vitreus.policy.strategies.model.simulation import Future, Runs

_FAR = 1.5


def check_simulation(
    runs: Runs,
    futures: Sequence[Future],
    policies: Sequence[Policy],
    measures: Mapping[str, Floats],
    tables: Mapping[str, pd.DataFrame],
    options: Mapping[str, Any],
    harvest_unit: str,
    notes: Notes,
) -> None:
    """`measures` are (policy, state, replicate)."""
    chances, names = np.array([each.state.probability for each in futures]), [policy.label for policy in policies]
    payoffs = chances @ measures["sustainable_harvest"]
    warn_of_close_ranking(names, payoffs.T, notes, harvest_unit)
    if not payoffs.any() and measures["harvest"].any():
        notes.warn(
            "never_sustainable",
            "No policy has a sustainable year. Check `ssb_limit`, and that `growth` is in this stock's units.",
        )
    ladder = [each.settings["multiplier"] for each in policies if each.is_plain_multiplier]
    if (
        len(ladder) > 2
        and payoffs.any()
        and policies[int(payoffs.mean(axis=1).argmax())].settings == {"multiplier": max(ladder)}
    ):
        notes.warn(
            "best_at_edge",
            f"The best effort, {max(ladder):g} times the recent one, is the highest that was tried, so more may be "
            "better still. Add higher `multipliers` to find the peak.",
        )
    longest = np.array([(each.state.parts["growth"] or {}).get("maximum", 0) for each in futures])
    if "length" in measures and (measures["length"].mean(axis=2) < longest / 2).any():
        notes.warn(
            "growth_out_of_range",
            "Mean length falls under half of its maximum, so this stock is far larger than the one that the growth "
            "curve is for. Give `growth` this stock's own values.",
        )
    capped = measures["share_capped"].mean(axis=2) @ chances
    if which := [f"{name} ({percent(share)} of years)" for name, share in zip(names, capped, strict=True) if share > 0]:
        notes.warn(
            "catch_capped",
            f"The stock could not yield the catch that was asked by {listed(which)}. Fishing mortality was "
            f"capped at {options['max_fishing']:g}.",
        )
    for future, unfished in zip(futures, runs.simulated, strict=True):
        _check_state(future, unfished, policies, options, notes)
    if (given := options["unfished_ssb"]) and not min(runs.simulated) / 2 < given < 2 * max(runs.simulated):
        notes.warn(
            "unfished_mismatch",
            f"The limit on spawning biomass may be wrong: `unfished_ssb` is {rounded(given)}, where the model with no "
            f"fishing gives about {rounded(float(chances @ runs.simulated))}. Check that it is in the assessment's "
            "units.",
        )
    _check_states_differ(futures, measures["abundance"], notes)
    if options["closed_loop"]:
        _check_closed_loop(policies, tables.get("refits"), notes)


def _check_states_differ(futures: Sequence[Future], abundance: Floats, notes: Notes) -> None:
    trees = {name: list(dict.fromkeys(each.state.keys[name] for each in futures)) for name in futures[0].state.keys}
    by_state = abundance.mean(axis=2).reshape(len(abundance), *map(len, trees.values())) if trees else abundance
    for axis, (name, states) in enumerate(trees.items(), 1):
        if len(states) > 1 and (np.ptp(by_state, axis=axis) <= 1e-4 * by_state.max(axis=axis)).all():
            notes.warn(
                "states_alike",
                f"The states of {spaced(name)} give the same stock. Check what they change; a prey that is eaten to "
                "its floor never recovers.",
            )


def _check_state(
    future: Future, unfished: float, policies: Sequence[Policy], options: Mapping[str, Any], notes: Notes
) -> None:
    stock, today = future.assessed.stock, future.assessed.last_ssb
    if unfished < today / 2 and not options["unfished_ssb"]:
        notes.warn(
            "unfished_low",
            f"{f'With {spaced(future.state.label)}, even' if future.state.keys else 'Even'} an unfished stock falls to "
            f"{percent(unfished / today)} of today's spawning biomass, so a share of that is an easy limit to meet. "
            "`unfished_ssb` fixes one level for all states.",
        )
    stocking, lag = future.state.parts["stocking"], future.assessed.traits.lag
    if stocking and lag and not stocking["past_fingerlings"]:
        notes.inform(
            "stocking_starts_now",
            f"Stocking starts in {future.assessed.traits.first_year}, so it adds no recruits for "
            f"{counted(lag, 'year')}. If the year classes before were stocked, give `stocking` its `past_fingerlings`.",
        )
    for policy in policies:
        if policy.kind == "multiplier" and not stock.level[0] @ future.assessed.marks(policy.groups[0]):
            notes.warn(
                "fleet_closed",
                f"{listed(map(spaced, policy.groups[0]))} had no recent effort, so a multiplier leaves it closed. "
                "Raise `recent_years`, or set a catch.",
            )


def _check_closed_loop(policies: Sequence[Policy], refits: pd.DataFrame | None, notes: Notes) -> None:
    if blind := [policy.label for policy in policies if not policy.needs_assessment]:
        notes.inform(
            "no_refits",
            f"Nothing was refitted for {listed(blind)}, which take no account of the stock. They are still met with "
            f"error.",
        )
    if refits is not None and (failed := int(refits["failed"].sum())):
        (notes.warn if failed > 0.02 * refits["refits"].sum() else notes.inform)(
            "refits_failed",
            f"{failed:,} of {counted(refits['refits'].sum(), 'refit')} did not converge. The manager then went on with "
            f"the assessment before.",
        )


def warn_of_recruitment_mismatch(curve: Curve, prey: float, assessed: Assessed, notes: Notes) -> None:
    """The recent year classes, against what the curve makes of their own parents."""
    years = np.arange(assessed.traits.lag, assessed.recruits.shape[1])[-max(assessed.recent, 5) :]
    if not len(years):
        return
    with np.errstate(all="ignore"):
        expected = np.log(curve.at([0]).recruits(assessed.eggs[0, years - assessed.traits.lag], prey, 0) + 1e-100)
    actual = np.log(assessed.recruits[0, years])
    bias, noise = (expected - actual).mean(), 2 * (expected - actual).std() / np.sqrt(max(len(years) - 1, 1))
    if abs(bias) > max(np.log(_FAR), noise):
        notes.warn(
            "recruitment_mismatch",
            f"Future harvests may be too {'high' if bias > 0 else 'low'}: the simulated recruitment would make the "
            f"last {len(years)} year classes {percent(np.exp(bias))} as large as the assessment has them. Fit "
            "recent years alone if the stock has changed; or check the curve's units, and see `eggs`.",
        )
