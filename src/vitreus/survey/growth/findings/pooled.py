"""The words of pooled growth: its method, captions and findings."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.biology.growth import length_at_age
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import Label, Presentation, Topic, View
from vitreus.core.shown_units import amount, amount_with_interval, bare_amount
from vitreus.core.wording import capitalised, counted, group_in_words
from vitreus.survey.growth.figures.pooled import Pool
from vitreus.survey.growth.findings import curves
from vitreus.survey.growth.inputs.pools import Pools
from vitreus.survey.growth.inputs.samples import Settings
from vitreus.survey.growth.model.pooled_errors import PRIOR_SD

_LABELS = curves.LABELS | {
    "log_linf_sd": Label("SD of ln L∞"),
    "log_k_sd": Label("SD of ln K"),
    "correlation": Label("Their correlation", decimals=2),
    "samples": Label("Aged fish of each group"),
    "youngest_age": Label("Youngest"),
    "oldest_age": Label("Oldest"),
    "no_old_fish": Label("Lacks old fish"),
    "group_notes": Label("Notes on each group"),
    "code": Label("Kind"),
    "message": Label("Note"),
    "groups": Label("Groups"),
    "residual_sd": Label("SD of length about the curves", "mm"),
    "options.replicates": Label("Draws"),
}
_CAPTIONS = curves.CAPTIONS | {
    "t0": "t₀ is the age at no length, which the groups share.",
    "log_linf_sd": "How much L∞ varies among groups: 0.1 is about 10%.",
    "log_k_sd": "Likewise K.",
    "correlation": "A negative correlation says that where fish grow larger, they take longer over it.",
    "models": "The pooled fit.",
    "group_notes": "Each group's own wording of the notes that many groups share.",
    "samples": "The aged fish behind each curve. Where they are few or young, the curve leans on the other groups.",
}
_CHART = Chart("Each group's fish, and its curve with a 95% band.", "Age (years)", "Length (mm)", 2.8, "xy")
_MOST_ROWS, _MANY = 30, 20


def plural(pooled: Sequence[str]) -> str:
    known = len(pooled) == 1 and pooled[0].casefold() in ("lake", "site", "water", "reservoir", "year", "cohort")
    return f"{pooled[0].casefold()}s" if known else "groups"


def name_of(key: Row, pooled: Sequence[str]) -> str:
    """A lake that has only a number is "lake 4"."""
    numbered = {name: f"{name} {key[name]}" for name in pooled if isinstance(key[name], str) and key[name].isdigit()}
    return group_in_words({name: key[name] for name in pooled} | numbered)


def form(settings: Settings, pools: Pools) -> Form:
    of_region = {pools.pooled[0]: None}
    at_age = View("length_at_age", across="age", where={"age": curves.SHOWN_AGES}, intervals=False, most=_MOST_ROWS)
    median = View(["linf", "k", "t0"], "The region's median curve. " + _CAPTIONS["linf"], where=of_region)
    topics = [
        Topic("All groups together", ["region"], [median, View(["log_linf_sd", "log_k_sd", "correlation"])]),
        Topic("Each group", ["groups", "growth"], [at_age, View(["linf", "k"], most=_MOST_ROWS)]),
        Topic("Fish behind the curves", tables=[View("samples", most=_MOST_ROWS), View("models")], diagnostic=True),
    ]
    blanks = {f"{name}=": Label("All (median)" if name == pools.pooled[0] else "All") for name in pools.pooled}
    return Form(
        ["model"],
        ("length_at_age", "Mean length (mm)"),
        {"growth": _CHART},
        (
            "Von Bertalanffy's curve, L∞(1 − e^−K(a−t₀)), was fitted to all groups together by maximum likelihood "
            "(Laplace's method). Their ln L∞ and ln K are bivariate normal, and they share t₀ and one normal error. "
            "Each group's curve is its most likely one given that, so a group with few fish is drawn toward the rest, "
            f"and one that is truly unusual is drawn too far. Intervals are from {settings.replicates:,} draws of a "
            "model in which scatter grows with length and the variation among groups is uncertain (each SD half-t "
            f"with scale {PRIOR_SD:g}), half of them moved onto the estimates. {curves.sampling(settings)}",
        ),
        _CAPTIONS,
        presentation=Presentation(_LABELS | blanks, topics),
        choose=curves.at_one_age,
        subject="Length at age {age}",
        tested=False,  # The groups' estimates lean on one another.
    )


def of_group(linf: Row, fish: int) -> str:
    return (
        f"From {counted(fish, 'aged fish', 'aged fish')} and the other groups, growth levels off at "
        f"{amount_with_interval(linf, 'mm')}."
    )


def of_region(median: Piece, pool: Pool, fish: int, groups: str, *, corrected: bool) -> str:
    at_age, count = median.tables["length_at_age"], len(pool.parameters)
    text = (
        f"{f'for {pool.name}, ' * bool(pool.name)}in {count:,} {groups} with {fish:,} aged fish, typical growth levels "
        f"off at {amount_with_interval(median.estimates[0], 'mm')}."
    )
    if at_age:
        row = at_age[2 * len(at_age) // 3]
        ends = [0.05, 0.95] if count >= _MANY else [0, 1]
        low, high = np.quantile(length_at_age(row["age"], *pool.parameters.T), ends)
        text += (
            f" At age {row['age']} a typical fish is {amount_with_interval(row, 'mm')}, and "
            f"{'nine in ten of ' * (count >= _MANY)}the {groups} lie between {bare_amount(low, 'mm')} and "
            f"{amount(high, 'mm')}."
        )
    return capitalised(text) + " That allows for the nets' selectivity." * corrected
