"""What a harvest simulation says, and how it was made, in plain words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.wording import counted, listed, percent
from vitreus.mixed_stock.harvest.inputs.recruitment import STEADY
from vitreus.mixed_stock.harvest.model import Scenario, Stock

AGREED_SPEARING = 0.10


class Settings(NamedTuple):
    years: int
    replicates: int
    limit: float
    risk: float
    angling: float | None
    seed: int
    by_site: list[float]
    """The overall shares that stand for spearing which was given by site."""


@dataclass(frozen=True)
class Outcome:
    estimates: pd.DataFrame
    paths: pd.DataFrame
    sites: list[str]
    scenarios: list[dict[str, Any]]
    settings: Settings

    def values(self, key: str) -> list[Any]:
        """The values that a key takes, in the order given."""
        return list(dict.fromkeys(scenario[key] for scenario in self.scenarios if key in scenario))

    @property
    def main(self) -> dict[str, Any]:
        """The scenario that is told first: the most lifelike one, at the spearing nearest the agreed rate."""
        return min(
            self.scenarios,
            key=lambda scenario: (
                not scenario["mixing"],
                scenario.get("process_error") == "none",
                abs(scenario["spearing"] - AGREED_SPEARING),
            ),
        )

    def rows(self, parameter: str, **changes: Any) -> pd.DataFrame:
        """One row a site, for the main scenario with these changes."""
        return pick(self.estimates, parameter, **(self.main | changes)).set_index("site")


def main_scenario(outcome: Outcome) -> str:
    main = outcome.main
    error = f", process error {main['process_error']}" if "process_error" in main else ""
    return f"{'fish mixing' if main['mixing'] else 'closed lakes'}, {main['recruitment']} recruitment{error}"


def captions(outcome: Outcome) -> dict[str, str]:
    limit, years = percent(outcome.settings.limit), outcome.settings.years
    return {
        "summary": f"Averages in year {years}, with {main_scenario(outcome)}. The risk is the chance that a "
        f"spawning population loses more than {limit} in the year.",
        "population_exploitation": "All harvest from a spawning population, wherever taken, over its spring number.",
        "population_risk": f"The share of replicates in which that is over {limit}.",
        "area_exploitation": "All harvest in a lake over the number that spawned there. It can pass 1.",
        "area_risk": f"The share of replicates in which that is over {limit}.",
        "abundance": f"Spawners in the spring of year {years}.",
        "trajectories": "Spawners in each year: the median and 95% range of the first 1,000 replicates.",
    }


def findings(outcome: Outcome, stock: Stock) -> tuple[Finding, ...]:
    if outcome.rows("population_risk")["estimate"].isna().all():
        return (Finding("Every spawning population dies out in the main scenario.", decision=True),)
    others = (_abundance(outcome, stock), _spearing(outcome), _area(outcome), _recruitment(outcome))
    return (Finding(_risk(outcome), decision=True), *(Finding(text) for text in others if text))


def _risk(outcome: Outcome) -> str:
    settings, main = outcome.settings, outcome.main
    risks = outcome.rows("population_risk")["estimate"].dropna().sort_values(ascending=False, kind="stable")
    rates = outcome.rows("population_exploitation").dropna(subset="estimate")
    anglers = "fish at their estimated rates, with no quota"
    if settings.angling is not None:
        anglers = f"take {percent(settings.angling)} of each lake's fish in a typical year"
    closed = "" if main["mixing"] else ", no fish move,"
    overall = " of all spawners, shared among the sites as given," * (main["spearing"] in settings.by_site)
    speared = percent(main["spearing"]) + (overall.removesuffix(",") if closed else overall)
    opening = f"If spearing takes {speared}{closed} and anglers {anglers},"
    hardest = rates.sort_values("estimate").iloc[-1]
    average = f"The {hardest.name} spawners lose the most: {percent(hardest['estimate'])} on average"
    if hardest["upper"] - hardest["estimate"] > 0.005:
        average += f", and {percent(hardest['upper'])} or more one year in forty"
    if risks.iloc[0] <= settings.risk:
        return (
            f"{opening} no spawning population passes the {percent(settings.limit)} limit in more than the "
            f"accepted {percent(settings.risk)} of years. {average}."
        )
    which = listed(f"{site} ({percent(risk)} of years)" for site, risk in risks[risks > settings.risk].items())
    return (
        f"{opening} the {percent(settings.limit)} limit is passed more often than the accepted "
        f"{percent(settings.risk)} of years by the spawners of {which}. {average}."
    )


def _spearing(outcome: Outcome) -> str:
    levels = sorted(outcome.values("spearing"))
    if len(levels) < 2:
        return ""
    site = str(outcome.rows("population_risk")["estimate"].idxmax())
    steps = listed(
        f"{percent(outcome.rows('population_risk', spearing=level)['estimate'][site])} with {percent(level)} speared"
        for level in levels
    )
    return f"The share of years in which the {site} spawners pass the limit is {steps}."


def _area(outcome: Outcome) -> str:
    area, population = (outcome.rows(f"{kind}_exploitation")["estimate"] for kind in ("area", "population"))
    gap = (area - population).abs()
    if not gap.max() >= 0.05:
        return ""
    site = str(gap.idxmax())
    cause = "fish from other sites summer there" if area[site] > population[site] else "many summer elsewhere"
    return (
        f"A lake's catch can mislead. At {site} it comes to {percent(area[site])} of the number that spawned "
        f"there, yet those spawners lose {percent(population[site])}, because {cause}."
    )


def _abundance(outcome: Outcome, stock: Stock) -> str:
    """The populations that change by over a fifth, those that lose the most fish first."""
    start, end = pd.Series(stock.abundance, outcome.sites), outcome.rows("abundance")["estimate"]
    change = (end - start).sort_values(kind="stable")
    falls, gains = change[change < -0.2 * start[change.index]], change[change > 0.2 * start[change.index]]

    def course(site: str) -> str:
        return f"{site}, from {start[site]:,.0f} to about {float(f'{end[site]:.2g}'):,.0f}"

    sentences, years = [], counted(outcome.settings.years, "year")
    if len(falls):
        rest = f" They also fall at {'; and at '.join(map(course, falls.index[1:4]))}." * (len(falls) > 1)
        sentences.append(f"Over {years} the largest fall in spawners is at {course(falls.index[0])}.{rest}")
    if len(gains):
        sentences.append(f"The largest gain{f' over {years}' * falls.empty} is at {course(gains.index[-1])}.")
    if sentences and outcome.main["recruitment"] == STEADY and outcome.main["mixing"]:
        sentences.append("Recruits are taken to replace every death, so this comes from fish that stray for good.")
    return " ".join(sentences)


def _recruitment(outcome: Outcome) -> str:
    rules = outcome.values("recruitment")
    if len(rules) < 2:
        return ""
    main = outcome.rows("population_exploitation")["estimate"]
    gap = max((outcome.rows("population_exploitation", recruitment=r)["estimate"] - main).abs().max() for r in rules)
    size = "by under a tenth of a percentage point" if gap < 0.001 else f"by up to {100 * gap:.1f} percentage points"
    return f"Across the {len(rules)} recruitment rules, the share that a population loses differs {size}."


def method(outcome: Outcome, stock: Stock, scenarios: Sequence[Scenario]) -> tuple[str, ...]:
    settings = outcome.settings
    rates = "Rates are those given"
    if len(stock.movement) > 1:
        rates = "Each replicate keeps one joint posterior draw of the fitted rates"
    forms = listed(dict.fromkeys(scenario.process_error for scenario in scenarios))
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
        f"{counted(settings.years, 'year')}, with natural mortality {stock.natural_mortality:g} and a process SD of "
        f"{stock.process_sd.mean():.2f} ({forms}). {rates}. Results are for the last year: the mean, its Monte "
        "Carlo error, and the range of 95% of replicates. A risk's interval is its Monte Carlo interval.",
    )
