"""The words of `maturity`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import Label, Presentation, Topic, View
from vitreus.core.shown_units import amount, amount_with_interval

UNITS = {"length": "mm", "age": "years"}
PERCENTS = (50, 95)
NO_CURVE = "No maturity curve can be fitted."


def form(against: str) -> Form:
    axis = f"{against.capitalize()} ({UNITS[against]})"
    caption = "The share of fish that are mature, with the fit and its 95% band. Larger points hold more fish."
    labels = {f"{against[0]}{p}": Label(f"{against.capitalize()} at {p}% maturity", UNITS[against]) for p in PERCENTS}
    table = View(list(labels), f"The {against} at which half of the fish, and 95%, are mature.")
    return Form(
        [],
        (f"{against[0]}50", f"{against.capitalize()} at 50% maturity ({UNITS[against]})"),
        {"maturity": Chart(caption, axis, "Mature", 2.6, "x")},
        (
            f"Maturity was fitted to {against} by logistic regression, with standard errors by the delta method. "
            "A sample from the spawning grounds holds too few immature fish, and gives too low an estimate.",
        ),
        {f"{against[0]}{p}": f"The {against} at which {p}% are mature." for p in PERCENTS},
        presentation=Presentation(labels, [Topic("Maturity", tables=[table])], table),
        subject=f"The {against} at which half are mature",
    )


def finding(count: int, records: Sequence[Row], against: str) -> str:
    unit = UNITS[against]
    return (
        f"From {count:,} fish, half are mature at {amount_with_interval(records[0], unit)}, "
        f"and 95% at {amount(records[1]['estimate'], unit)}."
    )
