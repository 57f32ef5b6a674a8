"""The words of a sensitivity analysis: findings, method, captions, labels and topics."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row, pick
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.results.result import Finding, Result
from vitreus.core.wording import in_mid_sentence, percent
from vitreus.demography.findings import KILL, OPTIONS, TRAITS, by_water, for_water, span, whom
from vitreus.demography.leslie_sensitivity.inputs.options import Age0, Settings

_WIDER = "If age-0 survival varies more"
_MOST_WATERS = 3
_LABELS = (
    OPTIONS
    | {
        "input": Label("Part of the life history"),
        "age0_lower": Label("Lowest age-0 survival"),
        "age0_upper": Label("Highest age-0 survival"),
        "rank_correlation": Label("Rank correlation with growth rate", decimals=2),
        "variance_share": Label("Variance that knowing it removes", SHARE),
        "lambda": Label("Growth rate λ"),
        "options.eggs_spread": Label("Spread of the eggs' line"),
        "options.replicates": Label("Life histories drawn"),
    }
    | {f"input={name}": Label(label.words) for name, label in TRAITS.items()}
    | {f"options.linf.{key}": Label(key, "mm") for key in ("mean", "slope", "sd", "min")}
)


def _range(age0: Age0) -> str:
    return " to ".join(dict.fromkeys(f"{np.format_float_positional(round(100 * end, 12), trim='-')}%" for end in age0))


def form(settings: Settings) -> Form:
    return Form(
        ["input", "age0_lower", "age0_upper"],
        ("lambda", "λ"),
        {
            "ranked": Chart(
                "How closely the population's growth rate follows each part of the life history, with 95% intervals, "
                f"when {_range(settings.headline)} of eggs reach age 1.",
                "Rank correlation with growth rate",
                "",
                2.2,
            ),
            "sweep": Chart(
                "The leading rank correlations, as the range of age-0 survival widens.",
                "Highest age-0 survival",
                "Rank correlation with growth rate",
                2.8,
            ),
        },
        (
            f"Life histories were drawn, and the growth rate λ found for each by Euler and Lotka's equation ({KILL}, "
            "chapter 1). The thesis does not print where its lines of L∞, t₀ and weight pass, so the defaults for "
            "those are ours. Rank correlations are Spearman's. A variance share is the adjusted R² of λ on a smooth "
            "curve in one input. Inputs are correlated, so each carries some of the others' effect, and the shares "
            "need not sum to 1. Intervals are Monte Carlo error.",
        ),
        {
            "rank_correlation": "Spearman's ρ of λ with each input.",
            "variance_share": "The share of λ's variance that knowing this input would remove.",
            "lambda": "The mean of λ over the life histories, with its SD and the range that holds 95% of them.",
        },
        compares=False,
        presentation=Presentation(_LABELS, _topics(settings)),
    )


def _topics(settings: Settings) -> list[Topic]:
    caption = "What each measurement would be worth. The parts are linked, so their shares need not sum to 100%."
    return [
        Topic(
            "What to measure first",
            ["ranked"],
            [View(["variance_share", "rank_correlation"], caption, where=settings.headline.keys, intervals=False)],
        ),
        Topic(_WIDER, ["sweep"]),
    ]


def concluded(settings: Settings, result: Result, by: Sequence[str]) -> Result:
    shares = {
        name: sorted(rows, key=lambda row: -row["estimate"])
        for name, rows in by_water(pick(result.estimates, "variance_share", **settings.headline.keys), by).items()
    }
    text = f"{_worth_measuring(shares)} That is when {_range(settings.headline)} of eggs reach age 1."
    waters = by_water(pick(result.estimates, "rank_correlation"), by)
    wider = [
        Finding(for_water(name, own), topic=_WIDER)
        for name, rows in waters.items()
        if len(waters) <= _MOST_WATERS
        for own in _overtaking(rows, settings.sweep)
    ]
    return replace(result, findings=(Finding(text), *wider))


def _input(row: Row) -> str:
    return in_mid_sentence(TRAITS[row["input"]].words)


def _worth_measuring(shares: Mapping[str, Sequence[Row]]) -> str:
    aim = "to forecast the population's growth"
    if len(shares) == 1:
        [(name, (first, *others))] = shares.items()
        then = "".join(f", against {percent(row['estimate'])} for {_input(row)}" for row in others[:1])
        return for_water(
            name,
            f"the measurement most worth making, {aim}, is {_input(first)}: knowing it would remove "
            f"{percent(first['estimate'])} of the variance in growth rate{then}.",
        )
    waters: dict[str, list[str]] = {}
    for name, rows in shares.items():
        waters.setdefault(_input(rows[0]), []).append(name)
    which = ", and ".join(f"{first} for {whom(names, len(shares))}" for first, names in waters.items())
    removed = span({name: rows[0]["estimate"] for name, rows in shares.items()}, percent, named=False)
    return (
        f"The measurement most worth making, {aim}, is {which}. Knowing it would remove {removed} of the variance in "
        f"growth rate."
    )


def _overtaking(rows: Sequence[Row], sweep: Sequence[Age0]) -> Iterator[str]:
    rho = {(row["input"], Age0(row["age0_lower"], row["age0_upper"])): abs(row["estimate"]) for row in rows}
    ahead = [age0 for age0 in sweep if rho.get(("age0_survival", age0), 0) > rho.get(("survival", age0), 1)]
    if ahead and ahead[0] != sweep[0]:
        yield (
            "the less sure age-0 survival is, the more it matters. It overtakes adult survival once it could be "
            f"anywhere from {_range(ahead[0])}."
        )
