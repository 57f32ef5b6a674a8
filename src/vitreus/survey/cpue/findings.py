"""The words of `cpue`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from vitreus.core.groups import Chart, Form, Groups
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import Label, Presentation, Topic, View
from vitreus.core.rounding import places, written
from vitreus.core.shown_units import amount_with_interval
from vitreus.core.wording import counted, listed

_MOST_ACROSS = 5


def unit_of(*, has_effort: bool) -> str:
    return f"fish per {'unit of effort' if has_effort else 'set'}"


def form(groups: Groups, *, has_effort: bool) -> Form:
    unit = unit_of(has_effort=has_effort)
    few = groups.by and len({key[groups.by[-1]] for key in groups.keys}) <= _MOST_ACROSS
    table = View("cpue", across=groups.by[-1] if few else "")
    labels = {"cpue": Label("Catch rate", unit)}
    return Form(
        ["species"],
        ("cpue", unit.capitalize()),
        {"cpue": Chart("The commonest species' catch rates, with 95% intervals.", unit.capitalize(), "", 2.4, "x")},
        (
            "The catch rate (CPUE) is the mean over sets of catch divided by effort, with zero for a species that a "
            "set did not catch. With strata, their means are weighted. Catches are skewed, so the t interval is set on "
            "the log scale; for a species never caught, the upper limit is that of a Poisson count.",
        ),
        {"cpue": "Mean catch rates, counting the sets that caught none."},
        presentation=Presentation(labels, [Topic("Catch rates", tables=[table])], None if groups.by else table),
        choose=_commonest_first,
        subject="The catch rate of {species}",
    )


def _commonest_first(rows: pd.DataFrame, _: Sequence[str]) -> pd.DataFrame:
    totals = rows.groupby("species")["estimate"].transform("sum")
    return rows.loc[totals[totals > 0].sort_values(ascending=False, kind="stable").index]


def finding(sets: int, highest_first: Sequence[Row], unit: str) -> str:
    caught = [row for row in highest_first[:3] if row["estimate"] > 0]
    if not caught:
        return f"In {counted(sets, 'set')}, nothing was caught."
    first, *others = caught
    rest = listed(
        f"{row['species']} ({written(row['estimate'], places(row['estimate'], row['lower'], row['upper']))})"
        for row in others
    )
    which = "highest catch rate is that of" if others else "catch rate of"
    return (
        f"In {counted(sets, 'set')}, the {which} {first['species']}{', at' if others else ' is'} "
        f"{amount_with_interval(first, unit)}.{f' Next come {rest}.' * (len(others) > 1)}"
        f"{f' Next is {rest}.' * (len(others) == 1)}"
    )
