"""What puts a harvest simulation in doubt."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.mortality import yearly_fates
from vitreus.biology.recruitment import ricker_equilibrium
from vitreus.core.notes import Notes
from vitreus.core.wording import listed, percent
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
            "To use them, set `assessment_error` = true.",
        )
    exact = ~known & (lakes.column("abundance") > 0)
    if exact.any() and any(own.declared for own in speared):
        notes.warn(
            "abundance_exact",
            f"There is no abundance_se for {listed(np.array(lakes.names)[exact])}. A declared catch takes more of a "
            "population that is smaller than its estimate, so the risks are too low: add the standard errors.",
        )
    if len(years := lakes.table.frame["year"][~lakes.table.frame["forecast"]].dropna()):
        notes.inform(
            "start_year",
            f"The simulation starts from the spawners as they were in {listed(sorted(set(years)))}. To start from "
            "today's, with the change since then, give a `safe_harvest` result as `abundance`.",
        )


def note_far_equilibria(
    lakes: Lakes, stock: Stock, scenarios: Sequence[Scenario], names: Sequence[str], notes: Notes
) -> None:
    """Say when a curve would hold a closed lake far from today's abundance. `names` are the scenarios' rules."""
    summer, _ = yearly_fates(stock.fishing.mean(axis=(0, 1)), stock.natural_mortality, 0.0, "none")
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
                    f"'{name}' would hold {site} near {level:,.0f} fish, against {today:,.0f} today",
                )
    if far:
        notes.warn(
            "equilibrium_far",
            f"The recruitment curve{'s' * (len(far) > 1)} {listed(far)} cannot describe these lakes: "
            f"{max(far.values())[1]}. Abundance and area "
            "rates under such a curve are not forecasts. Check beta, and whether it is `per` fish or hectare.",
        )


def check_outcomes(
    spawners: Floats, impossible: float, keys: Sequence[Mapping[str, Any]], sites: list[str], notes: Notes
) -> None:
    """`spawners` is (scenario, replicate, site), and `impossible` the share of catches that exceed the deaths."""
    if impossible > 0:
        notes.warn(
            "catch_exceeds_deaths",
            f'With process_error = "total_only", anglers catch more fish than die in {percent(impossible)} '
            'of the simulated lake-years. "all_rates" cannot do that.',
        )
    empty = np.asarray((spawners < 1).any(axis=1))
    if empty.any():
        rules = dict.fromkeys(key["recruitment"] for key, lost in zip(keys, empty, strict=True) if lost.any())
        where = "each site" if empty.any(axis=0).all() else listed(np.array(sites)[empty.any(axis=0)])
        notes.warn(
            "population_lost",
            f"With {listed(rules)} recruitment, some replicates leave under one spawner at {where}. The area "
            "rate divides by that number, so its average there means little.",
        )
