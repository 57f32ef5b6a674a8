"""What each regulation gives in one water."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Array
from vitreus.biology.growth import length_at_age
from vitreus.core.errors import InputError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.display import number
from vitreus.core.results.estimates import Row, open_spread, single
from vitreus.core.wording import listed, percent, with_interval
from vitreus.demography.length_limits import figures
from vitreus.demography.length_limits.per_recruit import Regulation, per_recruit
from vitreus.demography.schedules import Life, max_age_of
from vitreus.demography.waters import Water

_LOW_SPR = 0.3
_MOST_TOLD = 4


class Settings(NamedTuple):
    rules: Sequence[Regulation]
    fishing: Sequence[float]
    release_mortality: float
    catchable_length: float | None
    recruits: float

    @property
    def has_slots(self) -> bool:
        return any(np.isfinite(rule.low) for rule in self.rules)


def form(settings: Settings) -> Form:
    x, y, points = "Fishing mortality", "Minimum length (mm)", "with no slot. Points mark the cases in the tables."
    return Form(
        ["min_length", *["slot"] * settings.has_slots, "fishing_mortality"],
        ("yield_kg", "Yield (kg)"),
        {
            "regulations": Chart(
                "Each regulation's yield against its SPR. At several fishing rates, fishing rises from right to left.",
                "Spawning potential ratio",
                "Yield (kg)",
            ),
            "yield": Chart(f"Yield in kg from {number(settings.recruits)} recruits, {points}", x, y, 3.6),
            "spr": Chart(f"The spawning potential ratio, {points}", x, y, 3.6),
        },
        (
            "One year class was followed in continuous time to max_age, with constant natural mortality (Beverton and "
            "Holt's yield per recruit). All fish become legal when the mean length reaches the limit. Protected fish "
            f"are caught as often as legal ones, and {percent(settings.release_mortality)} of those released die. SPR "
            f"counts eggs at each whole age from maturity_age. Recruitment and growth do not respond to the "
            f"regulation, so a low SPR warns of losses that the yield does not show. Intervals, where there are any, "
            f"carry the draws of the linked results.",
        ),
        {
            "yield_kg": f"The weight kept, from {number(settings.recruits)} fish of age 0.",
            "harvested": "The fish kept.",
            "mean_weight": "Their mean weight, in g.",
            "released_dead": "The fish that die after release.",
            "spr": "Egg production, as a share of that with no fishing.",
        },
        compares=False,
    )


def _unfished(life: Life) -> dict[str, Any]:
    own = {**life, "survival": np.exp(-life["natural_mortality"])}
    return own | {"max_age": max_age_of(own)}


def _longest(water: Water) -> float:
    life = _unfished(water.values)
    return float(length_at_age(life["max_age"], life["linf"], life["k"], life["t0"]))


def check_limits(settings: Settings, water: Water) -> None:
    life, longest = water.values, _longest(water)
    if min(max(rule.least, settings.catchable_length or 0) for rule in settings.rules) >= longest:
        raise InputError(
            f"No fish reaches a legal length: linf is {life['linf']:g} mm, and the oldest are {longest:.0f} mm. Lower "
            f"the limit, or check the growth curve."
        )
    if "survival" in life and not settings.fishing and -np.log(life["survival"]) <= life["natural_mortality"]:
        raise InputError(
            "The catch curve's Z is no more than natural mortality, which leaves no F. Check both, or give "
            "`fishing_mortality`."
        )


def _measures(settings: Settings, life: Life, rule: Regulation, fishing: Array) -> dict[str, Any]:
    found = per_recruit(_unfished(life), rule, fishing, settings.release_mortality, settings.catchable_length)
    return {
        "yield_kg": settings.recruits * found.weight / 1000,
        "harvested": settings.recruits * found.harvested,
        "mean_weight": found.weight / np.where(found.harvested > 0, found.harvested, np.nan),
        **({"released_dead": settings.recruits * found.released_dead} if settings.release_mortality else {}),
        "spr": found.spr,
    }


def _slot(rule: Regulation) -> str | None:
    if np.isinf(rule.low):
        return None
    return f"keep {rule.least:g}-{rule.low:g}" if np.isinf(rule.high) else f"protect {rule.low:g}-{rule.high:g}"


def _called(rule: Regulation) -> str:
    least = f"{rule.least:g} mm minimum" if rule.least else "no minimum"
    return least if np.isinf(rule.low) else f"{_slot(rule)} mm" if np.isinf(rule.high) else f"{least}, {_slot(rule)}"


def estimate(settings: Settings, water: Water, notes: Notes) -> Piece:
    life, drawn, longest = water.values, water.drawn(), _longest(water)
    _note_limits(settings, longest, notes)
    # Each fishing mortality, with its draws.
    rates: dict[float, Any] = {rate: rate for rate in settings.fishing}
    today = round(float(-np.log(life.get("survival", 1)) - life["natural_mortality"]), 3)
    if today > 0:
        rates[today] = np.maximum(-np.log(drawn["survival"]) - drawn["natural_mortality"], 0)
        notes.inform("fishing_today", f"The catch curve's Z less natural mortality puts today's F at {today:g}.")
    elif "survival" in life:
        notes.warn(
            "no_fishing_today",
            "The catch curve's Z is no more than natural mortality, so one of them is wrong. Check both.",
        )
    fishing = sorted(rates)
    points = [_measures(settings, life, rule, np.array(fishing)) for rule in settings.rules]
    records: dict[str, list[Row]] = {name: [] for name in points[0] if not (name == "spr" and water.is_male)}
    for rule, point in zip(settings.rules, points, strict=True):
        for index, rate in enumerate(fishing):
            draws = _measures(settings, drawn, rule, rates[rate]) if water.draws else {}
            keys = {"min_length": float(rule.least), "fishing_mortality": float(rate)} | (
                {"slot": _slot(rule)} if settings.has_slots else {}
            )
            for name, rows in records.items():
                errors = open_spread(draws[name]) if np.ndim(draws.get(name, 0)) else {}
                rows.append(single(name, {"estimate": point[name][index]} | errors, **keys))

    def contours(name: str, axes: Any) -> None:
        lengths = np.linspace(min(0.3 * longest, *(rule.least for rule in settings.rules)), 0.98 * longest, 70)
        grid = np.linspace(0, max(1.0, 1.15 * fishing[-1]), 70)
        cases = [
            (rate, rule.least)
            for rule in settings.rules
            if np.isinf(rule.low) and rule.least < longest
            for rate in fishing
        ]
        figures.contours(
            grid,
            lengths,
            _measures(settings, life, Regulation(lengths[:, None]), grid)[name],
            cases,
            name == "spr",
            axes,
        )

    panels = {"yield": partial(contours, "yield_kg")}
    if not water.is_male:
        lines = {_called(rule): (own["spr"], own["yield_kg"]) for rule, own in zip(settings.rules, points, strict=True)}
        panels |= {"spr": partial(contours, "spr"), "regulations": partial(figures.regulations, lines)}
    text = _finding(settings, records, fishing, today, eggs=not water.is_male)
    return Piece([row for rows in records.values() for row in rows], text, panels)


def _note_limits(settings: Settings, longest: float, notes: Notes) -> None:
    ends = sorted({end for rule in settings.rules for end in (rule.least, rule.low)} - {0, np.inf})
    if beyond := [f"{end:g}" for end in ends if end >= longest]:
        notes.warn(
            "limit_never_reached",
            f"The mean length never reaches {listed(beyond)} mm: the oldest fish are {longest:.0f} mm. Such a minimum "
            f"gives no yield here, and such a slot protects nothing, though some real fish grow larger than the mean.",
        )
    if small := [f"{end:g}" for end in ends if end < 0.13 * longest]:
        notes.warn(
            "units_suspect",
            f"A limit of {listed(small)} looks like inches or centimetres. Give it in mm: 15 inches is 381.",
        )


def _finding(
    settings: Settings, records: Mapping[str, Sequence[Row]], fishing: Sequence[float], today: float, *, eggs: bool
) -> str:
    told = range(len(fishing)) if len(fishing) <= _MOST_TOLD else (0, len(fishing) // 2, len(fishing) - 1)
    parts = []
    for index in [fishing.index(today)] if today > 0 else [each for each in told if fishing[each] or len(fishing) == 1]:
        rows = {name: own[index :: len(fishing)] for name, own in records.items()}
        yields, sprs = (np.array([row["estimate"] for row in rows.get(name, [])]) for name in ("yield_kg", "spr"))
        best = int(yields.argmax())
        text = (
            f"At {'the present ' * (today > 0)}F = {fishing[index]:.3g}, '{_called(settings.rules[best])}' yields "
            f"{'the most, ' * (len(yields) > 1)}{with_interval(rows['yield_kg'][best], number)} kg"
        )
        text += f", at an SPR of {with_interval(rows['spr'][best], percent)}." if eggs else "."
        if eggs and sprs[best] < _LOW_SPR:
            safer = int(np.where(sprs >= _LOW_SPR, yields, -1).argmax())
            text += (
                f" The best that keeps SPR above {percent(_LOW_SPR)} is '{_called(settings.rules[safer])}', with "
                f"{number(yields[safer])} kg."
                if sprs[safer] >= _LOW_SPR
                else f" None of the regulations keeps it above {percent(_LOW_SPR)}."
            )
        parts.append(text)
    return " ".join(parts)
