"""The method, captions, labels and topics of a comparison of length limits."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import pandas as pd

from vitreus.core.groups import Chart, Form
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.shown_units import shown_unit
from vitreus.core.wording import capitalised, counted, percent
from vitreus.demography.findings import OPTIONS, varying
from vitreus.demography.length_limits.findings.names import regulation_key, regulation_words, slot_key, slot_words
from vitreus.demography.length_limits.inputs.regulations import Settings
from vitreus.demography.length_limits.model import LOW_SPR

OTHER_RATES = "Lighter and heavier fishing"
MOST_LINES, _MOST_IN_FRONT, _MOST_RATES = 12, 10, 8
_SPR = "egg production as a share of that with no fishing"
_LABELS = OPTIONS | {
    "regulations": Label("Regulations"),
    "size_regulation": Label("Regulation"),
    "min_length": Label("Minimum length", "mm"),
    "slot": Label("Slot"),
    "fishing_mortality": Label("Fishing mortality F"),
    "is_today": Label("Today's rate"),
    "exploitation": Label("Legal fish taken in a year", SHARE),
    "yield_kg": Label("Yield", "kg"),
    "mean_weight": Label("Mean weight", "g"),
    "spr": Label("Egg production left (SPR)", SHARE),
    "chance_best": Label("Chance of most yield", SHARE),
    "options.min_length": Label("Minimum length", "mm"),
    "options.protected_slot": Label("Protected slot", "mm"),
    "options.harvest_slot": Label("Harvest slot", "mm"),
    "options.catchable_length": Label("Length first caught", "mm"),
}


def per_recruits(settings: Settings) -> str:
    return "per recruit" if settings.recruits == 1 else f"per {settings.recruits:,.15g} recruits"


def form(settings: Settings) -> Form:
    x, y = "Fishing mortality F", "Minimum length (mm)"
    grid = "for any minimum length and fishing rate, with no slot. Points mark the cases in the tables."
    weight = "pounds" if shown_unit("kg").name == "lb" else "kilograms"
    first = f" The first {counted(MOST_LINES, 'regulation')} are shown." * (len(settings.rules) > MOST_LINES)
    return Form(
        ["min_length", *(["slot"] if settings.has_slots else []), "fishing_mortality"],
        ("yield_kg", "Yield (kg)"),
        {
            "regulations": Chart(
                f"Each regulation's yield {per_recruits(settings)}, against the egg production that it leaves. Up and "
                f"to the right is better, and the dashed line is the usual guide of {percent(LOW_SPR)}."
                f"{' Along a line, fishing grows heavier from right to left.' * (len(settings.fishing) > 1)}{first}",
                "Egg production left (SPR)",
                "Yield (kg)",
            ),
            "yield": Chart(f"Yield in {weight} {per_recruits(settings)}, {grid}", x, y, 2.6),
            "spr": Chart(f"Egg production left (SPR), {grid}", x, y, 2.6),
        },
        (
            "One year class was followed from age 0 to the oldest age in continuous time, with constant natural "
            "mortality (Beverton and Holt's yield per recruit). F is the instantaneous yearly rate at which legal fish "
            "are taken. All fish become legal when the mean length reaches the limit. Protected fish are caught as "
            f"often as legal ones, and {percent(settings.release_mortality)} of those released die. The spawning "
            "potential ratio (SPR) counts eggs at each whole age from first spawning, and the guide of "
            f"{percent(LOW_SPR)} is a rule of thumb. Recruitment and growth do not respond to the regulation, so a low "
            "SPR warns of losses that the yield does not show. Intervals and chances, where there are any, carry the "
            "uncertainty of the linked results.",
        ),
        {
            "yield_kg": f"The weight kept, {per_recruits(settings)} of age 0.",
            "harvested": "The fish kept.",
            "mean_weight": "Their mean weight.",
            "released_dead": "The fish that die after release.",
            "spr": f"{capitalised(_SPR)}.",
            "regulations": "Each regulation at each fishing rate, with its results side by side.",
        },
        compares=False,
        presentation=Presentation(_labels(settings)),
    )


def _labels(settings: Settings) -> dict[str, Label]:
    whole = 0 if 100 <= settings.recruits <= 10_000 else None
    labels = _LABELS | {
        "harvested": Label("Fish kept", decimals=whole),
        "released_dead": Label("Fish dead after release", decimals=whole),
    }
    for rule in settings.rules:
        labels[f"size_regulation={regulation_key(rule)}"] = Label(capitalised(regulation_words(rule)))
        if key := slot_key(rule):
            labels[f"slot={key}"] = Label(slot_words(rule))
    return labels


def presentation(
    settings: Settings, table: pd.DataFrame, by: Sequence[str], leading: Collection[float]
) -> Presentation:
    """`leading` are the fishing rates that the findings are for."""
    keys, shown = [*varying(table, by), "size_regulation"], table[table["fishing_mortality"].isin(leading)]
    if len(leading) == 1:
        low, high = (percent(end) for end in shown["exploitation"].agg(["min", "max"]))
        share = low if low == high else f"{low} to {high}"
        rate = f"at F = {min(leading):.3g}, which takes {share} of legal fish in a year"
        where: dict[str, object] = {"fishing_mortality": min(leading)}
    else:
        rate, where = "at today's fishing rates and the heaviest tried", {"fishing_mortality": sorted(leading)}
        if len(today := table[table["is_today"]]) == len(table[keys].drop_duplicates()):
            rate, where, shown = "at each one's fishing rate today", {"is_today": True}, today
    measures = ["yield_kg", "chance_best", "harvested", "mean_weight", "released_dead", "spr"]
    compared = View(
        "regulations",
        f"The regulations {rate}. Yield and numbers are {per_recruits(settings)} (fish of age 0), over their lives."
        + f" SPR is {_SPR}." * ("spr" in table),
        columns=[*keys, "fishing_mortality", *measures],
        where=where,
    )
    # Each water's own rate today would be a column with one water's values in it.
    rates = sorted({*settings.fishing, *(leading if len(leading) == 1 else ())})
    rates = rates[:: -(1 + max(len(rates) - 1, 0) // _MOST_RATES)]
    yields, eggs = (
        [View("regulations", caption, "fishing_mortality", [*keys, name], {"fishing_mortality": rates})]
        * (len(rates) > 1 and name in table)
        for name, caption in (
            ("yield_kg", f"Yield {per_recruits(settings)} at each fishing rate."),
            ("spr", "Egg production left (SPR) at each fishing rate."),
        )
    )
    topics = [
        Topic("Regulations compared", ["regulations"], [compared]),
        Topic(OTHER_RATES, ["yield"], yields),
        Topic("Egg production", ["spr"], eggs),
    ]
    return Presentation(_labels(settings), topics, compared if len(shown) <= _MOST_IN_FRONT else None)
