"""How often each water needs a strong year class, and what stocking would buy."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from vitreus.core.results.estimates import Row, pick
from vitreus.core.results.result import Finding, Result
from vitreus.core.wording import capitalised, counted, percent
from vitreus.demography.findings import by_water, for_water, span, whom
from vitreus.demography.viability.findings.presentation import presentation
from vitreus.demography.viability.inputs.options import BASELINE, Settings

OTHER_MEASURE = "by the other measure"
"""A table that carries each water's longest safe interval to the findings, and is not saved."""
_MOST_SCENARIOS = 2


def concluded(settings: Settings, result: Result, by: Sequence[str], *, scenarios: bool) -> Result:
    """With `scenarios`, the last of `by` names them."""
    tables, waters = dict(result.tables), by[: len(by) - scenarios]
    other, longest = tables.pop(OTHER_MEASURE), pick(result.estimates, "longest_safe_interval")
    names = list(longest["scenario"].unique()) if scenarios else [BASELINE]
    # Should every baseline fail, the first scenario stands in for it, under its own name.
    first, *others = sorted(names, key=lambda name: name != BASELINE)

    def rows(frame: pd.DataFrame, scenario: str = first) -> dict[str, list[Row]]:
        return by_water(frame[frame["scenario"] == scenario] if scenarios else frame, waters)

    def needs(frame: pd.DataFrame, scenario: str = first) -> dict[str, float]:
        """With no stocking, whose row is each water's first."""
        return {name: own[0]["estimate"] for name, own in rows(frame, scenario).items()}

    needed, theirs = needs(longest), needs(other)
    lead = [f"Under the scenario “{first}”:"] * (first != BASELINE) + [_lead(settings, needed, rows(tables["status"]))]
    changed = {name: needs(longest, name) for name in others}
    gravest = sorted(others, key=lambda name: sum(0 if math.isnan(own) else own for own in changed[name].values()))
    lead += _stocking(settings, rows(longest), rows(pick(result.estimates, "share_stocked")))
    which = "Under the scenario “{}”" + " and with no stocking" * (len(settings.stock_after) > 1)
    lead += [f"{which.format(name)}, {_briefly(settings, changed[name])}." for name in gravest[:_MOST_SCENARIOS]]
    findings = [Finding(" ".join(lead), decision=True), *map(Finding, _by_other_measure(settings, needed, theirs))]
    shown = presentation(settings, longest, scenarios=scenarios)
    return replace(result, tables=tables, findings=tuple(findings), presentation=shown)


def _every(years: float) -> str:
    return "every year" if years == 1 else f"every {years:g} years"


def _lead(settings: Settings, needed: Mapping[str, float], status: Mapping[str, Sequence[Row]]) -> str:
    every = settings.strong_every
    when = "within 100 years" if settings.measure == "ever" else "in each of the next 100 years"
    aim = f"the risk of collapse (a fall to {percent(settings.threshold)} of the starting numbers) under 10% {when}"
    if len(needed) > 1:
        return f"To keep {aim}, {_briefly(settings, needed, named=True)}."
    [(name, years)] = needed.items()
    classes = [row["status"] for row in status[name]]
    if math.isnan(years):
        text = (
            f"even with a strong year class {_every(every[0])}, the population is {classes[0]}: that does not keep "
            f"{aim}."
        )
    elif years == every[-1]:
        text = f"a strong year class {_every(years)}, the rarest tried, is enough to keep {aim}."
    else:
        following = every.index(years) + 1
        text = (
            f"the population needs a strong year class {_every(years)} on average to keep {aim}. With one only "
            f"{_every(every[following])}, it is {classes[following]}."
        )
    return for_water(name, text)


def _briefly(settings: Settings, needed: Mapping[str, float], *, named: bool = False) -> str:
    every, total = settings.strong_every, len(needed)
    known = {name: years for name, years in needed.items() if not math.isnan(years)}
    unsafe = [name for name in needed if name not in known]
    too_few = f"even a strong year class {_every(every[0])} is not enough"
    if not known:
        return too_few + " for any of them" * (total > 1)
    parts = [f"{too_few} for {whom(unsafe, total)}"] if unsafe else []
    if min(known.values()) == every[-1]:
        text = f"a strong year class {_every(every[-1])}, the rarest tried, is enough"
    else:
        years = span(known, lambda own: f"{own:g}{' or more' * (own == every[-1])} years", named=named)
        years = years if named else years.replace(" years to ", " to ")
        text = f"a strong year class is needed every {'year' if years == '1 years' else years}"
        text += " on average" * named
    alike = total > 1 and not unsafe and len(set(known.values())) == 1
    return "; ".join([*parts, f"{'otherwise ' * bool(unsafe)}{text}{' for each of them' * alike}"])


def _stocking(
    settings: Settings, longest: Mapping[str, Sequence[Row]], stocked: Mapping[str, Sequence[Row]]
) -> Iterator[str]:
    rarest, rules = settings.strong_every[-1], settings.stock_after
    enough = [all(own[index]["estimate"] == rarest for own in longest.values()) for index in range(len(rules))]
    if len(rules) == 1 or enough[0]:
        return
    aim = f"{'it' if len(longest) == 1 else 'them all'} safe with a natural strong year class only {_every(rarest)}"
    if not any(enough):
        yield f"No stocking rule tried keeps {aim}."
        return
    rule = max(own for own, works in zip(rules, enough, strict=True) if own and works)
    shares = {
        name: next(row["estimate"] for row in own if (row["stock_after"], row["strong_every"]) == (rule, rarest))
        for name, own in stocked.items()
    }
    yield (
        f"Stocking after {counted(rule, 'weak year')}{' in a row' * (rule > 1)} keeps {aim}, and means stocking in "
        f"{span(shares, percent, named=False)} of years."
    )


def _by_other_measure(settings: Settings, needed: Mapping[str, float], theirs: Mapping[str, float]) -> Iterator[str]:
    if any(own != theirs[name] and not (math.isnan(own) and math.isnan(theirs[name])) for name, own in needed.items()):
        how = (
            "if a population that recovers no longer counts as collapsed"
            if settings.measure == "ever"
            else "if a collapse counts even when the population later recovers"
        )
        yield f"{capitalised(how)}, then with no stocking or other change, {_briefly(settings, theirs)}."
