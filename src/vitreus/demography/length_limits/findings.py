"""The words of a comparison of length limits: findings, method and captions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from vitreus.core.groups import Chart, Form
from vitreus.core.results.display import number
from vitreus.core.results.estimates import Row
from vitreus.core.wording import percent, with_interval
from vitreus.demography.length_limits.inputs.regulations import Settings
from vitreus.demography.length_limits.model import Regulation

_LOW_SPR = 0.3
_MOST_TOLD = 4


def form(settings: Settings) -> Form:
    x, y, points = "Fishing mortality", "Minimum length (mm)", "with no slot. Points mark the cases in the tables."
    return Form(
        ["min_length", *(["slot"] if settings.has_slots else []), "fishing_mortality"],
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


def slot_name(rule: Regulation) -> str | None:
    if np.isinf(rule.low):
        return None
    return f"keep {rule.minimum:g}-{rule.low:g}" if np.isinf(rule.high) else f"protect {rule.low:g}-{rule.high:g}"


def regulation_name(rule: Regulation) -> str:
    minimum = f"{rule.minimum:g} mm minimum" if rule.minimum else "no minimum"
    return (
        minimum
        if np.isinf(rule.low)
        else f"{slot_name(rule)} mm"
        if np.isinf(rule.high)
        else f"{minimum}, {slot_name(rule)}"
    )


def finding(
    settings: Settings, records: Mapping[str, Sequence[Row]], fishing: Sequence[float], today: float, *, eggs: bool
) -> str:
    told = range(len(fishing)) if len(fishing) <= _MOST_TOLD else (0, len(fishing) // 2, len(fishing) - 1)
    parts = []
    for index in [fishing.index(today)] if today > 0 else [each for each in told if fishing[each] or len(fishing) == 1]:
        rows = {name: own[index :: len(fishing)] for name, own in records.items()}
        yields, sprs = (np.array([row["estimate"] for row in rows.get(name, [])]) for name in ("yield_kg", "spr"))
        best = int(yields.argmax())
        text = (
            f"At {'the present ' if today > 0 else ''}F = {fishing[index]:.3g}, "
            f"'{regulation_name(settings.rules[best])}' yields "
            f"{'the most, ' if len(yields) > 1 else ''}{with_interval(rows['yield_kg'][best], number)} kg"
        )
        text += f", at an SPR of {with_interval(rows['spr'][best], percent)}." if eggs else "."
        if eggs and sprs[best] < _LOW_SPR:
            safer = int(np.where(sprs >= _LOW_SPR, yields, -1).argmax())
            text += (
                f" The best that keeps SPR above {percent(_LOW_SPR)} is "
                f"'{regulation_name(settings.rules[safer])}', with {number(yields[safer])} kg."
                if sprs[safer] >= _LOW_SPR
                else f" None of the regulations keeps it above {percent(_LOW_SPR)}."
            )
        parts.append(text)
    return " ".join(parts)
