"""The words of a viability analysis: findings, method and captions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.wording import counted, percent
from vitreus.demography.viability.inputs.options import Case, Settings
from vitreus.demography.viability.model import Counts, Zone, longest_safe_interval, status_of

MEASURES = {"ever": "has ever collapsed", "in_year": "is collapsed in that year"}


def form(settings: Settings) -> Form:
    order = sorted(MEASURES, key=lambda name: name != settings.measure)
    charts = {
        f"risk_{name}": Chart(
            f"The share of futures in which the population {MEASURES[name]}, with no stocking. Each line is labelled "
            f"with the years between strong year "
            f"classes.{' The status is judged on this measure.' if name == settings.measure else ''}",
            "Year",
            "Risk",
            3.8,
        )
        for name in order
    }
    charts["stocking"] = Chart(
        f"The risk in year {settings.years} under each stocking rule.",
        "Years between natural strong year classes",
        "Risk",
    )
    return Form(
        list(settings.keys(None)),
        ("longest_safe_interval", "Longest safe interval between strong year classes (years)"),
        charts,
        (
            "The population starts at its stable ages, with age-0 survival solved for λ = 1 (Kill 2013, A population "
            "model for walleye in Nebraska irrigation reservoirs; MS thesis, University of Nebraska). That survival is "
            "multiplied by Uniform(1, strong_max) in a strong or stocked year, and by Uniform(0, 1) in any other. Each "
            "scenario has its own equilibrium, so it changes how fast the population turns over, not whether it "
            "replaces itself. There is no density dependence.",
            f"It has collapsed when fish of age 1 and up are at most {percent(settings.threshold)} of the start. With "
            f"G the peak spawning age, it is critical if the risk reaches 50% within max(5, 2G) years, endangered if "
            f"20% within max(20, 10G), and vulnerable if 10% within 100. All cases meet the same "
            f"{settings.replicates:,} futures, each with its own draw of any linked result. Intervals are Monte Carlo "
            f"error.",
        ),
        {
            "risk": (
                f"In year {settings.years}, the share of futures in which the population {MEASURES[settings.measure]}."
            ),
            "longest_safe_interval": (
                "The most years between strong year classes, of those tried, up to which the status is safe."
            ),
            "share_stocked": "The share of years that are stocked.",
            "status": "The class of threat, and the best and worst that Monte Carlo error allows.",
            "risk_curves": "Each year's risk, by both measures.",
        },
    )


def finding(
    settings: Settings,
    status: Mapping[Case, Sequence[str]],
    longest: Mapping[int | None, Row],
    counts: Mapping[Case, Counts],
    zones: list[Zone],
) -> str:
    every, needed = settings.strong_every, longest[None]["estimate"]
    if np.isnan(needed):
        text = f"Even with a strong year class every {every[0]:g} years, the population is {status[None, every[0]][0]}."
    elif needed == every[-1]:
        text = f"The population is safe with a strong year class every {needed:g} years, the longest that was tried."
    else:
        following = every[every.index(needed) + 1]
        text = (
            f"The population needs a strong year class every {needed:g} years on average; at {following:g} it is "
            f"{status[None, following][0]}."
        )
    other = next(name for name in MEASURES if name != settings.measure)
    curves: list[Floats] = [getattr(counts[None, each], other) / settings.replicates for each in every]
    theirs = longest_safe_interval(every, (status_of(curve, zones) for curve in curves))
    if not np.isclose(theirs, needed, equal_nan=True):
        verdict = "none of these is safe" if np.isnan(theirs) else f"the longest safe interval is {theirs:g} years"
        text += f" By the measure `{other}`, {verdict}."
    enough = [rule for rule in settings.stock_after if rule and longest[rule]["estimate"] == every[-1]]
    if len(settings.stock_after) > 1 and needed != every[-1]:
        text += (
            f" Stocking after {counted(max(enough), 'weak year')} keeps it safe at every interval tried."
            if enough
            else " No stocking rule keeps it safe at every interval tried."
        )
    return text
