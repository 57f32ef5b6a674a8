"""What a harvest simulation says, in plain words."""

from __future__ import annotations

from typing import Any

import pandas as pd

from vitreus.core.results.result import Finding
from vitreus.core.wording import counted, listed, percent
from vitreus.mixed_stock.harvest.findings.outcome import Outcome
from vitreus.mixed_stock.harvest.findings.presentation import ASSUMPTIONS, HARVESTED, RISK, SPAWNERS
from vitreus.mixed_stock.harvest.inputs.names import assumption
from vitreus.mixed_stock.harvest.inputs.recruitment import STEADY
from vitreus.mixed_stock.harvest.model import Stock


def findings(outcome: Outcome, stock: Stock) -> tuple[Finding, ...]:
    if outcome.rows("population_risk")["estimate"].isna().all():
        return (Finding("Every spawning population dies out in the main scenario.", decision=True),)
    others = [
        (RISK, _spearing(outcome, stock)),
        (HARVESTED, _hardest(outcome)),
        (HARVESTED, _area(outcome)),
        (SPAWNERS, _abundance(outcome, stock)),
        (ASSUMPTIONS, _assumptions(outcome)),
        (ASSUMPTIONS, _recruitment(outcome)),
    ]
    first = Finding(_risk(outcome), decision=True, topic=RISK)
    return (first, *(Finding(text, topic=topic) for topic, text in others if text))


def _risk(outcome: Outcome) -> str:
    settings, main = outcome.settings, outcome.main
    risks = outcome.rows("population_risk")["estimate"].dropna().sort_values(ascending=False, kind="stable")
    anglers = "fish at their estimated rates, with no quota"
    if settings.angling is not None:
        anglers = f"take {percent(settings.angling)} of each lake's fish in a typical year"
    closed = "" if main["mixing"] else ", no fish move,"
    overall = " of all spawners, shared among the sites as given," * (main["spearing"] in settings.by_site)
    speared = percent(main["spearing"]) + (overall.removesuffix(",") if closed else overall)
    opening = f"If spearing takes {speared}{closed} and anglers {anglers},"
    limit, accepted = f"the {percent(settings.limit)} limit on harvest", f"the accepted {percent(settings.risk)}"
    if (over := risks[risks > settings.risk]).empty:
        return (
            f"{opening} no spawning population passes {limit} in more than {accepted} of years. The highest risk is "
            f"{percent(risks.iloc[0])}, at {risks.index[0]}."
        )
    which = listed(f"{site} ({percent(risk)})" for site, risk in over[:3].items())
    return (
        f"{opening} {len(over)} of {counted(len(risks), 'spawning population')} pass{'es' * (len(over) == 1)} {limit} "
        f"in more than {accepted} of years{', most often' if len(over) > 3 else ':'} {which}."
    )


def _hardest(outcome: Outcome) -> str:
    rates = outcome.rows("population_exploitation").dropna(subset="estimate")
    hardest = rates.sort_values("estimate").iloc[-1]
    text = f"The {hardest.name} spawners lose {'the most: ' * (len(rates) > 1)}{percent(hardest['estimate'])} a year"
    if hardest["upper"] - hardest["estimate"] > 0.005:
        text += f" on average, and {percent(hardest['upper'])} or more one year in forty"
    return f"{text}."


def _spearing(outcome: Outcome, stock: Stock) -> str:
    levels = sorted(outcome.values("spearing"))
    if len(levels) < 2:
        return ""
    site, accepted = str(outcome.rows("population_risk")["estimate"].idxmax()), outcome.settings.risk
    risks = [outcome.rows("population_risk", spearing=level)["estimate"] for level in levels]
    # A population that has died out has no risk, and is not safe.
    holds = [bool((own[stock.abundance > 0] <= accepted).all()) for own in risks]
    safe = levels[: [*holds, False].index(False)]
    verdict = f"Even {percent(levels[0])}, the lowest rate of spearing tried, does not hold"
    if safe:
        verdict = f"Spearing of up to {percent(safe[-1])}{', the most tried,' * all(holds)} holds"
    text = f"{verdict} every population to the accepted risk{'' if safe else ' with this much angling'}."
    if pd.isna([risks[0][site], risks[-1][site]]).any():
        return text
    low, high = (f"{percent(risks[end][site])} with {percent(levels[end])} speared" for end in (0, -1))
    return f"{text} At {site} the risk is {low}, and {high}."


def _assumptions(outcome: Outcome) -> str:
    def highest(**changes: Any) -> str:
        risks = outcome.rows("population_risk", **changes)["estimate"].dropna()
        return f"{percent(risks.max())} ({risks.idxmax()})" if len(risks) else "that of dying out"

    cases = [
        f"{highest(**{key: value})} with {assumption(key, value)}"
        for key in ("mixing", "process_error")
        for value in outcome.values(key)
        if value != outcome.main[key]
    ]
    return f"The highest risk to one population is {highest()}. It would be {listed(cases)}." * bool(cases)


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
