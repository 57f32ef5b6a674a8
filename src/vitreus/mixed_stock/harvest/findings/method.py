"""How a harvest simulation was made."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.wording import counted, listed
from vitreus.mixed_stock.harvest.findings.outcome import Outcome
from vitreus.mixed_stock.harvest.inputs.names import PROCESS_ERRORS
from vitreus.mixed_stock.harvest.model import Scenario, Stock


def method(outcome: Outcome, stock: Stock, scenarios: Sequence[Scenario]) -> tuple[str, ...]:
    settings = outcome.settings
    rates = "Rates are those given"
    if len(stock.movement) > 1:
        rates = "Each replicate keeps one joint posterior draw of the fitted rates"
    forms = listed(dict.fromkeys(PROCESS_ERRORS[scenario.process_error] for scenario in scenarios), last="or")
    assessed = ""
    if stock.assessment_cv.any():
        assessed = " Spearing is set from a normal estimate of abundance, truncated at zero, with a constant CV."
    if any(scenario.spearing.declared for scenario in scenarios):
        assessed += " A declared catch is the same in every year, and the spawners that it first meets are lognormal."
    if stock.linked.any():
        assessed += " Where the spawners are from a survey's result or a forecast, each replicate starts from a draw."
    if stock.movement.yearly_sd is not None:
        assessed += " Each year has its own movement, drawn about the typical rates."
    if stock.movement.has_outside:
        assessed += " Fish caught outside the sites count against their population, and survivors there go home."
    return (
        "Each year spearing takes its share of each spawning population; the rest move, and die in their summer "
        "lake at a rate that varies at random, anglers taking the Baranov share. Survivors return to spawn or join "
        "the population where they summered. Steady recruitment gives each population back what it lost, and a "
        "Ricker curve adds recruits to the survivors (Herbst, Stevens, Hayes and Hanchin, Influence of movement "
        f"dynamics on walleye harvest management in intermixed fisheries in a chain of lakes).{assessed}",
        f"{counted(len(scenarios), 'scenario')} met the same {settings.replicates:,} futures of "
        f"{counted(settings.years, 'year')}, with natural mortality {np.mean(stock.natural_mortality):.3g} a year "
        f"and {forms} (an SD of {stock.process_sd.mean():.2f} in its logarithm, where it varies). {rates}. Results "
        "are for the last year: the mean, its Monte Carlo error, and the range of 95% of replicates. A risk's interval "
        "is its Monte Carlo interval.",
    )
