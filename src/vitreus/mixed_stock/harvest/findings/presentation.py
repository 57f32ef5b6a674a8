"""The labels, captions and topics of a harvest simulation."""

from __future__ import annotations

from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import capitalised, listed, percent
from vitreus.mixed_stock.harvest.findings.outcome import Outcome
from vitreus.mixed_stock.harvest.inputs.names import PROCESS_ERRORS, assumption, rule_in_words

RISK, HARVESTED = "Risk of passing the limit", "The share harvested"
SPAWNERS, ASSUMPTIONS = "Spawners over the years", "Under other assumptions"

_LABELS = {
    "spearing": Label("Speared", SHARE),
    "mixing": Label("Fish move"),
    "recruitment": Label("Recruitment"),
    "process_error": Label("Mortality"),
    "population_exploitation": Label("Spawners harvested", SHARE),
    "population_risk": Label("Risk to spawners", SHARE),
    "area_exploitation": Label("Lake's catch over its spawners", SHARE),
    "area_risk": Label("Chance that the lake's catch passes the limit", SHARE),
    "abundance": Label("Spawners", "fish"),
    "summary": Label("Main scenario"),
    "trajectories": Label("Spawners by year", "fish"),
    "trajectories.year": Label("Year of the simulation"),
    "median": Label("Median spawners", "fish"),
    "options.mixing": Label("Fish move"),
    "options.outside_exploitation": Label("Share caught outside"),
    "options.assessment_error": Label("Spearing set from an estimate"),
    "options.process_sd": Label("SD of variation in mortality"),
    "options.process_error": Label("Form of mortality"),
    "options.risk": Label("Accepted risk"),
} | {f"process_error={code}": Label(capitalised(words)) for code, words in PROCESS_ERRORS.items()}
_RANGE = "In brackets is the interval that holds 95% of outcomes."


def main_scenario(outcome: Outcome) -> str:
    return listed(assumption(key, value) for key, value in outcome.main.items() if key != "spearing")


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


def presentation(outcome: Outcome) -> Presentation:
    main, settings = outcome.main, outcome.settings
    assumed, speared = main_scenario(outcome), f"{percent(main['spearing'])} speared"
    risk = f"The share of years in which each site's spawners lose more than {percent(settings.limit)}"
    several = len(outcome.values("spearing")) > 1
    risks = View(
        "population_risk",
        f"{risk}, {'by the share speared, with' if several else f'with {speared},'} {assumed}.",
        "spearing" * several,
        where={key: value for key, value in main.items() if key != "spearing" or not several},
        intervals=False,
        most=len(outcome.sites),
    )
    harvested = View(
        ["population_exploitation", "area_exploitation"],
        f"The average harvest in year {settings.years}, with {speared}. {_RANGE}",
        where=main,
    )
    spawners = View("abundance", f"Average spawners in year {settings.years}, with {speared}. {_RANGE}", where=main)
    # What every scenario shares is left out of the table that compares them.
    shared = {key: value for key, value in main.items() if key == "spearing" or len(outcome.values(key)) == 1}
    others = View("population_risk", f"{risk}, with {speared}.", "site", where=shared, intervals=False)
    topics = [
        Topic(RISK, ["risk"], [risks]),
        Topic(HARVESTED, ["exploitation"], [harvested]),
        Topic(SPAWNERS, ["abundance"], [spawners]),
        Topic(ASSUMPTIONS, ["scenarios"], [others] * (shared != main)),
    ]
    rules = {f"recruitment={name}": Label(capitalised(rule_in_words(name))) for name in outcome.values("recruitment")}
    return Presentation(_LABELS | rules, topics, risks if several else None)
