"""Limits that no fish reaches, and mortalities that disagree."""

from __future__ import annotations

import numpy as np

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.shown_units import amount
from vitreus.core.wording import listed
from vitreus.demography.length_limits import model
from vitreus.demography.length_limits.findings.names import length_words
from vitreus.demography.length_limits.inputs.regulations import LEAST_LIMIT, Settings, usually_caught
from vitreus.demography.waters import Water


def check_limits(settings: Settings, water: Water) -> None:
    life, longest = water.values, model.length_at_max_age(water.values)
    if min(max(rule.minimum, settings.caught_from(life)) for rule in settings.rules) >= longest:
        raise InputError(
            f"No fish reaches a legal length: `linf` is {amount(life['linf'], 'mm')}, and the oldest are "
            f"{amount(longest, 'mm')}. Lower the limit, or check the growth curve."
            + f' If it is in inches, write linf = "{life["linf"]:g} in".'
            * (life["linf"] < 100)
        )
    if "survival" in life and not settings.fishing and round(float(model.present_fishing(life)), 3) <= 0:
        raise InputError(
            "The catch curve's Z is no more than natural mortality, which leaves no F. Check both, or give "
            "`fishing_mortality`."
        )


def warn_of_limits(settings: Settings, longest: float, notes: Notes) -> None:
    ends = sorted({end for rule in settings.rules for end in (rule.minimum, rule.low)} - {0, np.inf})
    if beyond := [length_words(end) for end in ends if end >= longest]:
        notes.warn(
            "limit_never_reached",
            f"The average fish never reaches {listed(beyond, last='or')}: the oldest are {amount(longest, 'mm')}. So "
            f"such a minimum yields nothing here and such a slot protects nothing, which understates both, as some "
            f"real fish grow larger.",
        )
    given = sorted({*ends, *filter(None, [settings.catchable_length])})
    if small := [f"{end:g}" for end in given if end < LEAST_LIMIT * longest]:
        notes.warn(
            "units_suspect",
            f"A length of {listed(small)} was taken as millimetres, which protects almost no fish. If it is in inches "
            f'or centimetres, write it with its unit, as "{small[-1]} in".',
        )


def _rests_on_catchable(settings: Settings, water: Water) -> bool:
    """Whether an assumed catchable length bears on any rule: as its only minimum, or through released fish."""
    caught = settings.caught_from(water.values)
    return settings.catchable_length is None and any(
        rule.minimum < caught or settings.release_mortality for rule in settings.rules
    )


def walleye_defaults(settings: Settings, water: Water) -> list[str]:
    spawning = [] if water.is_male else water.spawning_defaults(relative=True)
    return spawning + ["catchable_length"] * _rests_on_catchable(settings, water)


def note_catchable_length(settings: Settings, water: Water, notes: Notes) -> None:
    if settings.catchable_length is not None:
        return
    caught = settings.caught_from(water.values)
    taken = f"Anglers were taken to catch fish from {amount(caught, 'mm')}"
    fix = "Set `catchable_length` to the length at which they begin to."
    if any(rule.minimum < caught for rule in settings.rules):
        notes.warn("catchable_assumed", f"{taken}, and results for a rule with no higher minimum hang on that. {fix}")
    elif caught < 0.6 * usually_caught(water.values):
        notes.warn("catchable_assumed", f"{taken}, the lowest minimum, though such small fish are seldom caught. {fix}")
    elif settings.release_mortality:
        notes.inform("catchable_assumed", f"{taken}, and to release them until they are legal. {fix}")


def check_present_fishing(today: float, water: Water, notes: Notes) -> None:
    if today > 0:
        notes.inform("fishing_today", f"Total mortality less natural mortality puts today's F at {today:g}.")
    elif "survival" in water.values:
        notes.warn(
            "no_fishing_today",
            "Today's fishing rate is unknown: total mortality from the catch curve is no more than natural mortality, "
            "so one of them is wrong. Check both.",
        )
