"""The words of a matrix's result: findings, method, captions, labels and topics."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row, pick
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.results.result import Finding, Result
from vitreus.core.rounding import places, rounded, written
from vitreus.core.wording import percent, with_interval
from vitreus.demography.findings import KILL, OPTIONS, by_water, for_water, span, whom

_MATTERS = "What moves population growth"
_MOST_STAGES = 8
_CAPTIONS = {
    "lambda": "λ is the factor by which the population grows each step, in the long run.",
    "net_reproductive_rate": "R₀ is the daughters that a newborn female can expect.",
    "generation_time": "Generation time is ln R₀ / ln λ, or at λ = 1 the mean age of parents.",
    "damping_ratio": "The nearer the damping ratio is to 1, the more slowly the population settles after a shock.",
    "age0_survival": "Age-0 survival is the share of eggs that live to age 1.",
    "peak_spawning_age": "The age that lays the most eggs, at the stable distribution.",
    "stable_share": "Each stage's long-run share of the population.",
    "reproductive_value": "Reproductive value is what one adds to the future population, against the first stage.",
    "sensitivities": "The change in λ for a unit change in each entry.",
    "elasticities": "Elasticities: the percent by which λ rises when one entry rises by 1%. They sum to 1.",
}


def form(*, ages: bool) -> Form:
    x = "Age" if ages else "Stage"
    method = (
        f"A Leslie matrix of females was built for a census just after spawning ({KILL}). A class's fertility is its "
        "survival times half the eggs of a fish a year older. Intervals, where there are any, carry the uncertainty of "
        "the linked results. There is no density dependence."
        if ages
        else "λ is the matrix's dominant real root, and the stable shares and reproductive values are its vectors. "
        "The entries are taken as exact."
    )
    return Form(
        ["stage"],
        ("generation_time", "Generation time"),
        {
            "elasticities": Chart(
                f"The percent by which the population's growth rate rises when one {x.lower()}'s survival or births "
                "rise by 1% (elasticity).",
                x,
                "Elasticity",
                2.6,
            ),
            "stable": Chart(
                f"Each {x.lower()}'s long-run share of the fish{' of age 1 and up' * ages}, and of their future "
                "offspring (reproductive value).",
                x,
                "Share",
                2.6,
            ),
        },
        (method,),
        _CAPTIONS,
        compares=False,
        presentation=Presentation(_labels(ages=ages)),
    )


def _labels(*, ages: bool, decimals: int | None = None) -> dict[str, Label]:
    stage = "age" if ages else "stage"
    return OPTIONS | {
        "stage": Label(stage.capitalize()),
        "from_stage": Label(f"From {stage}"),
        "elasticities.stage": Label(f"To {stage}"),
        "sensitivities.stage": Label(f"To {stage}"),
        "lambda": Label("Growth rate λ", decimals=3),
        "net_reproductive_rate": Label("Daughters per female R₀"),
        "generation_time": Label("Generation time", "years" if ages else "steps", 1),
        "damping_ratio": Label("Damping ratio"),
        "age0_survival": Label("Age-0 survival", decimals=decimals),
        "peak_spawning_age": Label("Age that lays most eggs", decimals=0),
        # Beside the eggs, every age would be under 0.1%.
        "stable_share": Label("Long-run share", "" if ages else SHARE),
        "reproductive_value": Label("Reproductive value"),
        "sensitivities": Label("Sensitivities"),
        "elasticities": Label("Elasticities"),
        "rate": Label("Entry"),
        "sensitivity": Label("Sensitivity"),
        "elasticity": Label("Elasticity", decimals=3),
    }


def _topics(main: View, matters: Sequence[View] = (), stable: Sequence[View] = ()) -> list[Topic]:
    return [
        Topic("Population growth", tables=[main]),
        Topic(_MATTERS, ["elasticities"], matters),
        Topic("The population in the long run", ["stable"], stable),
        Topic("Return to stability", tables=[View("damping_ratio")], diagnostic=True),
    ]


def of_matrix(result: Result, _by: Sequence[str]) -> Result:
    [[growth]] = by_water(pick(result.estimates, "lambda"), []).values()
    findings, entries = [Finding(for_water("", _trend(growth, "step")))], result.tables["elasticities"].dropna()
    if len(entries):
        most = entries.iloc[int(entries["elasticity"].argmax())]
        text = (
            f"Growth responds most to the entry from {most['from_stage']} to {most['stage']}: a 10% rise there raises "
            f"λ by about {percent(0.1 * most['elasticity'])}."
        )
        findings.append(Finding(text, topic=_MATTERS))
    few = 0 < entries["from_stage"].nunique() <= _MOST_STAGES
    topics = _topics(
        View(["lambda", "net_reproductive_rate", "generation_time"]),
        [View("elasticities", columns=["from_stage", "stage", "rate", "elasticity"])] * few,
        [View(["stable_share", "reproductive_value"])],
    )
    return replace(result, findings=tuple(findings), presentation=Presentation(_labels(ages=False), topics))


def of_waters(result: Result, by: Sequence[str]) -> Result:
    waters = {name: {row["parameter"]: row for row in rows} for name, rows in by_water(result.estimates, by).items()}
    # Only where age-0 survival was solved for them are both exactly 1.
    steady = {
        name: own["age0_survival"]
        for name, own in waters.items()
        if own["lambda"]["estimate"] == own["net_reproductive_rate"]["estimate"] == 1
    }
    growth = {name: own["lambda"] for name, own in waters.items() if name not in steady}
    # Every loop of the life cycle passes once through age 0, so its elasticity is that of all the births.
    entries = result.tables["elasticities"]
    young = {
        name: sum(row["elasticity"] for row in rows)
        for name, rows in by_water(entries[entries["from_stage"] == 0], by).items()
    }
    findings = [
        Finding(" ".join([*_growing(growth), *_holding_steady(steady)])),
        Finding(_what_matters(young), topic=_MATTERS),
    ]
    least = min(own["age0_survival"]["estimate"] for own in waters.values())
    names = [*["lambda", "net_reproductive_rate"] * bool(growth), "age0_survival", "generation_time"]
    caption = "λ is the factor by which the population grows each year, in the long run. " * bool(growth) + (
        f"Age-0 survival is the share of eggs that {'live' if growth else 'must live'} to age 1"
        f"{' to hold the population steady' * (not growth)}."
    )
    labels = _labels(ages=True, decimals=6 if 5e-6 <= least < 1e-4 else None)
    topics = _topics(View([*names, "peak_spawning_age"], caption))
    return replace(result, findings=tuple(findings), presentation=Presentation(labels, topics))


def _holding_steady(survivals: Mapping[str, Row]) -> Iterator[str]:
    if not survivals:
        return
    if len(survivals) > 1:
        eggs = span({name: 1 / row["estimate"] for name, row in survivals.items()}, lambda n: f"one in {rounded(n)}")
        yield f"For each population to hold steady, the eggs that reach age 1 must be {eggs}."
    else:
        [(name, row)] = survivals.items()
        ends = [1 / row[end] if row[end] else math.inf for end in ("estimate", "upper", "lower")]
        inverse = dict(zip(("estimate", "lower", "upper"), ends, strict=True))
        eggs = with_interval(inverse, lambda n: written(n, min(places(*ends), 0)))
        yield for_water(name, f"the population holds steady if one egg in {eggs} reaches age 1.")
    yield "These data do not say whether that many do."


def _growing(growth: Mapping[str, Row]) -> Iterator[str]:
    if len(growth) < 2:
        yield from (for_water(name, _trend(row, "year")) for name, row in growth.items())
        return
    rates = span({name: row["estimate"] for name, row in growth.items()}, "{:.3f}".format)
    yield f"In the long run, the yearly growth rate λ is {rates}, where 1 is steady."
    unsure = [name for name, row in growth.items() if row["lower"] < 1 < row["upper"]]
    if falling := [name for name, row in growth.items() if row["estimate"] < 0.9995 and name not in unsure]:
        yield f"The population shrinks for {whom(falling, len(growth))}."
    if unsure:
        yield f"For {whom(unsure, len(growth))}, the data cannot tell whether it grows or shrinks."


def _what_matters(young: Mapping[str, float]) -> str:
    older, first = (
        span({name: 0.1 * abs(whole - share) for name, share in young.items()}, percent, named=False)
        for whole in (1, 0)
    )
    lead = "Survival over all the older ages matters more than that of the first year. " * (max(young.values()) < 0.5)
    return (
        f"{lead}A 10% rise in yearly survival from age 1 on raises the population's growth rate by about {older}, and "
        f"the same rise at age 0 by {first}."
    )


def _trend(row: Row, step: str) -> str:
    change = row["estimate"] - 1
    way = (
        "holds steady"
        if abs(change) < 5e-4
        else f"{'grows' if change > 0 else 'shrinks'} by {percent(abs(change))} a {step}"
    )
    rate = f"its growth rate λ is {with_interval(row, '{:.3f}'.format)}"
    if row["lower"] < 1 < row["upper"]:
        return f"the data cannot tell whether the population grows or shrinks in the long run: {rate}."
    return f"the population {way} in the long run: {rate}."
