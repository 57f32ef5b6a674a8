"""The method, captions, labels and topics of a viability analysis."""

from __future__ import annotations

import pandas as pd

from vitreus.core.groups import Chart, Form
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import percent
from vitreus.demography.findings import KILL, OPTIONS
from vitreus.demography.viability.inputs.options import Settings

MEASURES = {"ever": "has ever collapsed", "in_year": "is collapsed in that year"}
_MOST_IN_FRONT = 12
_LABELS = OPTIONS | {
    "scenario": Label("Scenario"),
    "strong_every": Label("Years between"),
    "stock_after": Label("Weak years before stocking"),
    "stock_after=": Label("No stocking"),
    "risk": Label("Risk of collapse", SHARE),
    "longest_safe_interval": Label("Longest safe interval", "years"),
    "share_stocked": Label("Years stocked", SHARE),
    "status": Label("Class of threat"),
    "at_best": Label("At best"),
    "at_worst": Label("At worst"),
    "risk_curves": Label("Risk in each year"),
    "ever": Label("Has ever collapsed", SHARE),
    "in_year": Label("Collapsed in that year", SHARE),
    "measure=ever": Label("any so far"),
    "measure=in_year": Label("only while it lasts"),
    "options.strong_every": Label("Years between strong year classes"),
    "options.stock_after": Label("Weak years before stocking"),
    "options.measure": Label("Collapses counted"),
    "options.replicates": Label("Futures simulated"),
}


def form(settings: Settings) -> Form:
    order = sorted(MEASURES, key=lambda name: name != settings.measure)
    charts = {
        f"risk_{name}": Chart(
            f"The chance that the population {MEASURES[name]}, with no stocking. The rarer strong year classes are, "
            "the higher the line. Labels give the mean years between them."
            + " A line that enters a shaded zone is in that class of threat."
            * (name == settings.measure),
            "Years from now",
            "Risk of collapse",
        )
        for name in order
    }
    charts["stocking"] = Chart(
        f"The risk of collapse at year {settings.years} under each stocking rule.",
        "Mean years between natural strong year classes",
        "Risk of collapse",
        2.6,
    )
    return Form(
        list(settings.keys(None)),
        ("longest_safe_interval", "Longest safe interval between strong year classes (years)"),
        charts,
        (
            f"The population starts at its stable ages, with the age-0 survival that holds it steady ({KILL}). In a "
            "strong or stocked year that survival is multiplied by a uniform number from 1 to the strongest year "
            "class's, and in any other year by one from 0 to 1. Each scenario has its own equilibrium, so it changes "
            "how fast the population turns over, not whether it replaces itself. There is no density dependence.",
            f"It has collapsed when fish of age 1 and up are at most {percent(settings.threshold)} of the start. With "
            f"G the peak spawning age, it is critical if the risk reaches 50% within max(5, 2G) years, endangered if "
            f"20% within max(20, 10G), vulnerable if 10% within 100, and otherwise safe. All cases meet the same "
            f"{settings.replicates:,} futures, each with its own draw of any linked result. Intervals are Monte Carlo "
            f"error.",
        ),
        {
            "risk": f"At year {settings.years}, the chance that the population {MEASURES[settings.measure]}.",
            "longest_safe_interval": (
                "The most years between strong year classes, on average, at which the population is still safe."
            ),
            "share_stocked": "The share of years that are stocked.",
            "status": "The class of threat, and the best and worst that Monte Carlo error allows.",
            "risk_curves": "Each year's risk, by both measures.",
        },
        presentation=Presentation(_LABELS),
    )


def presentation(settings: Settings, longest: pd.DataFrame, *, scenarios: bool) -> Presentation:
    """`longest` has the rows of the longest safe intervals."""
    every, other = settings.strong_every, next(name for name in MEASURES if name != settings.measure)
    captions = form(settings).captions
    caption = captions["longest_safe_interval"]
    caption += f" None above {every[-1]:g} was tried." * bool((longest["estimate"] == every[-1]).any())
    caption += f" A case that is missing is not safe even at {every[0]:g}." * bool(longest["estimate"].isna().any())
    needed = View("longest_safe_interval", caption, "scenario" * scenarios, intervals=False)
    several = [needed] * (len(longest) > 1)
    columns = " Each column is a mean number of years between natural strong year classes."
    risks, stocked = (
        View(name, captions[name] + columns, "strong_every", intervals=False) for name in ("risk", "share_stocked")
    )
    classes = View(
        "status",
        "The class of threat, by the mean years between strong year classes.",
        columns=["strong_every", "status"],
    )
    topics = [
        Topic("Strong year classes needed", ["groups"], [*several, risks, *[classes] * (not several)]),
        Topic("Stocking", ["stocking"], [stocked]),
        Topic("Risk over time", [f"risk_{settings.measure}"]),
        Topic("The other measure of collapse", [f"risk_{other}"], diagnostic=True),
    ]
    # Stocking is told in the finding, with its cost.
    in_front = several and len(longest) <= _MOST_IN_FRONT and len(settings.stock_after) == 1
    return Presentation(_LABELS, topics, needed if in_front else None)
