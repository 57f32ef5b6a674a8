"""What puts a harvest simulation in doubt."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.mortality import yearly_fates
from vitreus.biology.recruitment import ricker_equilibrium
from vitreus.core.notes import Notes
from vitreus.core.rounding import rounded
from vitreus.core.wording import listed, percent
from vitreus.mixed_stock.harvest.inputs.names import rule_in_words
from vitreus.mixed_stock.harvest.inputs.stock import Overrides
from vitreus.mixed_stock.harvest.model import Scenario, Stock
from vitreus.mixed_stock.lakes import Lakes
from vitreus.mixed_stock.spearing import Spearing

_FAR = 4.0  # How many times above or below today's abundance a curve's equilibrium draws a note.


def note_errors_unused(lakes: Lakes, given: Overrides, speared: Sequence[Spearing], notes: Notes) -> None:
    """A declared catch meets a drawn abundance. A rate meets the true one, unless `assessment_error` says otherwise."""
    known = lakes.column("abundance_se") > 0
    if known.any() and given.assessment_error is not True and not all(own.declared for own in speared):
        how = "from the true number of spawners, so the risks are too low"
        if given.assessment_error:
            how = f"from estimates with a CV of {given.assessment_error:g} at every site"
        notes.warn(
            "abundance_se_unused",
            f"The standard errors in {lakes.table.name} were not used to set spearing: each year it is set {how}. "
            "To use them, set assessment_error = true.",
        )
    exact = ~known & (lakes.column("abundance") > 0)
    if exact.any() and any(own.declared for own in speared):
        notes.warn(
            "abundance_exact",
            f"The spawners at {listed(np.array(lakes.names)[exact])} have no standard error. A declared catch takes "
            "more of a population that is smaller than its estimate, so the risks are too low: give the errors in a "
            "column `abundance_se`.",
        )
    if len(years := lakes.table.frame["year"][~lakes.table.frame["forecast"]].dropna()):
        notes.inform(
            "start_year",
            f"The simulation starts from the spawners as they were in {listed(sorted(set(years)))}. To start from "
            "today's, with the change since then, give a `safe_harvest` result as `abundance`.",
        )


def note_far_equilibria(
    lakes: Lakes, stock: Stock, scenarios: Sequence[Scenario], names: Sequence[str], notes: Notes
) -> list[str]:
    """Say which curves would hold a closed lake far from today's abundance. `names` are the scenarios' rules."""
    summer, _ = yearly_fates(stock.fishing.mean(axis=(0, 1)), np.mean(stock.natural_mortality), 0.0, "none")
    far: dict[str, tuple[float, str]] = {}
    for scenario, name in zip(scenarios, names, strict=True):
        if scenario.curve is None:
            continue
        levels = ricker_equilibrium(scenario.curve.alpha, scenario.curve.beta, (1 - scenario.spearing.rates) * summer)
        for site, level, today in zip(lakes.names, levels, stock.abundance, strict=True):
            times = max(level, today) / max(min(level, today), 1e-9)
            if today > 0 and times > far.get(name, (_FAR, ""))[0]:
                far[name] = (
                    times,
                    f"{rule_in_words(name)} would hold {site} near {rounded(round(level))} fish, "
                    f"against {today:,.0f} today",
                )
    if far:
        notes.warn(
            "equilibrium_far",
            f"The recruitment curve{'s' * (len(far) > 1)} {listed(map(rule_in_words, far))} cannot describe these "
            f"lakes: {max(far.values())[1]}. Under such a curve, the numbers of spawners and each lake's catch are "
            "not forecasts. Check `beta`, and whether it is `per` fish or hectare.",
        )
    return list(far)


def check_outcomes(
    spawners: Floats,
    impossible: float,
    keys: Sequence[Mapping[str, Any]],
    sites: list[str],
    far: Sequence[str],
    notes: Notes,
) -> None:
    """`spawners` is (scenario, replicate, site), and `impossible` the share of catches that exceed the deaths.

    The `far` curves have had their caution.
    """
    if impossible > 0:
        notes.warn(
            "catch_exceeds_deaths",
            "In some simulated years anglers catch more fish than die, which cannot happen, so the risks may be off "
            'either way. Set process_error = "all_rates", here and in any movement fit.',
        )
        # The share is told apart, so that sections with this one fault share one caution.
        notes.inform("catch_exceeds_deaths", f"The catch exceeds the deaths in {percent(impossible)} of lake-years.")
    empty = np.asarray((spawners < 1).any(axis=1))
    if empty.any():
        rules = dict.fromkeys(key["recruitment"] for key, lost in zip(keys, empty, strict=True) if lost.any())
        where = "each site" if empty.any(axis=0).all() else listed(np.array(sites)[empty.any(axis=0)])
        (notes.inform if set(rules) <= set(far) else notes.warn)(
            "population_lost",
            f"With {listed(map(rule_in_words, rules))} recruitment, the spawners die out in some futures at {where}. "
            "The lake's catch over its spawners then means little: go by the share of spawners harvested.",
        )
