"""The words of `cpue`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence

from vitreus.core.groups import Chart, Form
from vitreus.core.results.display import number
from vitreus.core.results.estimates import Row
from vitreus.core.wording import counted, listed, with_interval


def form(*, has_effort: bool) -> Form:
    unit = "unit of effort" if has_effort else "set"
    return Form(
        ["species"],
        ("cpue", f"Fish per {unit}"),
        {"cpue": Chart("The commonest species' catch rates, with 95% intervals.", f"Fish per {unit}", "")},
        (
            "CPUE is the mean over sets of catch divided by effort, with zero for a species that a set did not catch. "
            "With strata, their means are weighted. Catches are skewed, so the t interval is set on the log scale; "
            "for a species never caught, the upper limit is that of a Poisson count.",
        ),
        {"cpue": f"Mean catch, in fish per {unit}."},
    )


def finding(sets: int, highest_first: Sequence[Row]) -> str:
    caught = listed(
        f"{row['species']} {with_interval(row, number)}" for row in highest_first[:3] if row["estimate"] > 0
    )
    text = f"the highest catch rates are {caught}" if caught else "nothing was caught"
    return f"In {counted(sets, 'set')}, {text}."
