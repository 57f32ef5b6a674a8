"""The words of `removal`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from vitreus.core.groups import Chart, Form, first_of
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.rounding import rounded
from vitreus.core.shown_units import amount_with_interval
from vitreus.core.wording import percent, with_interval
from vitreus.survey.removal.model import Passes

NAMES = {"carle_strub": "Carle-Strub", "zippin": "Zippin", "moran": "Moran", "leslie": "Leslie", "delury": "DeLury"}
REGRESSIONS = ("leslie", "delury")
_LABELS = {
    "abundance": Label("Abundance", "fish"),
    "capture_probability": Label("Share caught in a pass", SHARE),
    "catchability": Label("Catchability"),
    "method": Label("Method"),
    "passes": Label("Passes"),
    "pass": Label("Pass"),
    "catch": Label("Catch"),
    "effort": Label("Effort"),
} | {f"method={name}": Label(words) for name, words in NAMES.items()}
_CAPTIONS = {
    "abundance": "Abundance is the number of catchable fish before the first pass, those removed included.",
    "capture_probability": "Each pass takes the same share of the fish that are left.",
    "catchability": "Catchability is the share of the fish that one unit of effort takes.",
    "passes": "Each pass's catch.",
}
_EQUAL_EFFORT = (
    "Carle and Strub's, Zippin's and Moran's estimates take each pass to catch the same share of the fish that are "
    "left. Their standard errors are Zippin's, and their intervals are from the profile likelihood."
)
_REGRESSION = (
    "Leslie's method regresses the catch rate on the earlier catch, and DeLury's its logarithm on the earlier "
    "effort{}. Standard errors are by the delta method, and intervals by Fieller's."
)
_ASSUMED = (
    "No fish may come or go between passes, and all must be as easily caught. Fish that hide or grow wary make the "
    "estimate too low, which the interval does not allow for."
)


def form(methods: Sequence[str], midpoint: bool) -> Form:
    when = "to the middle of the pass" if midpoint else "before the pass"
    charts = {
        "catches": Chart("The catch in each pass, and what the estimate implies.", "Pass", "Fish caught", 2.4),
        "leslie": Chart(
            "Leslie's line, with its 95% band. It reaches zero at the estimate of abundance.",
            f"Catch {when}",
            "Catch per unit of effort",
            2.4,
        ),
        "delury": Chart("DeLury's line, with its 95% band.", f"Effort {when}", "Log of catch per effort", 2.4),
    }
    table = View(["abundance", "capture_probability", "catchability"])
    topics = [
        Topic("Abundance", ["groups", *charts], [table]),
        Topic("Passes", tables=[View("passes")], diagnostic=True),
    ]
    texts = [_EQUAL_EFFORT] * bool(set(methods) - set(REGRESSIONS))
    texts += [_REGRESSION.format(", with half of the current pass added" * midpoint)] * bool(
        {*methods} & {*REGRESSIONS}
    )
    whole = {} if {*methods} & {*REGRESSIONS} else {"abundance": Label("Abundance", "fish", 0)}
    return Form(
        ["method"],
        ("abundance", "Abundance (fish)"),
        charts,
        (" ".join([*texts, _ASSUMED]),),
        _CAPTIONS,
        presentation=Presentation(_LABELS | whole, topics, table),
        choose=partial(first_of, "method"),
        subject="Abundance",
    )


def finding(passes: Passes, records: Sequence[Row]) -> str:
    """`records` has each method's abundance, and then its chance of capture."""
    caught = rounded(passes.total) if passes.total % 1 else f"{passes.total:,.0f}"
    found = [row for row in records[::2] if np.isfinite(row["estimate"])]
    if not found:
        return f"The {passes.k} passes caught {caught} fish, and give no estimate of how many were left."
    first, *others = found
    # A small count is of whole fish, and needs no rounding.
    small = not (passes.catch % 1).any() and first["estimate"] < 1000
    number, _, interval = (with_interval(first, "{:,.0f}".format) if small else amount_with_interval(first)).partition(
        " ("
    )
    text = (
        f"There were about {number} fish{f' ({interval}' * bool(interval)}, by the {NAMES[first['method']]} method, of "
        f"which {passes.k} passes caught {caught}."
    )
    if first["method"] not in REGRESSIONS:
        text += f" Each pass took about {percent(records[records.index(first) + 1]['estimate'])} of those left."
    if not others:
        return text
    values = [round(row["estimate"], 0 if small else 9) for row in others]
    span = " to ".join(dict.fromkeys(map(rounded, (min(values), max(values)))))
    return f"{text} The other {'methods give' if others[1:] else 'method gives'} {span}."
