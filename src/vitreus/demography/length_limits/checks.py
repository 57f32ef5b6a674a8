"""Limits that no fish reaches, and mortalities that disagree."""

from __future__ import annotations

import numpy as np

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.demography.length_limits import model
from vitreus.demography.length_limits.inputs.regulations import LEAST_LIMIT, Settings, usually_caught
from vitreus.demography.waters import Water


def check_limits(settings: Settings, water: Water) -> None:
    life, longest = water.values, model.length_at_max_age(water.values)
    if min(max(rule.minimum, settings.caught_from(life)) for rule in settings.rules) >= longest:
        raise InputError(
            f"No fish reaches a legal length: linf is {life['linf']:g} mm, and the oldest are {longest:.0f} mm. Lower "
            f"the limit, or check the growth curve."
        )
    if "survival" in life and not settings.fishing and model.present_fishing(life) <= 0:
        raise InputError(
            "The catch curve's Z is no more than natural mortality, which leaves no F. Check both, or give "
            "`fishing_mortality`."
        )


def warn_of_limits(settings: Settings, longest: float, notes: Notes) -> None:
    ends = sorted({end for rule in settings.rules for end in (rule.minimum, rule.low)} - {0, np.inf})
    if beyond := [f"{end:g}" for end in ends if end >= longest]:
        notes.warn(
            "limit_never_reached",
            f"The mean length never reaches {listed(beyond)} mm: the oldest fish are {longest:.0f} mm. Such a minimum "
            f"gives no yield here, and such a slot protects nothing, though some real fish grow larger than the mean.",
        )
    if small := [f"{end:g}" for end in ends if end < LEAST_LIMIT * longest]:
        notes.warn(
            "units_suspect",
            f"A limit of {listed(small)} looks like inches or centimetres. Give it in mm: 15 inches is 381.",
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
    taken = f"Anglers were taken to catch fish from {caught:g} mm"
    fix = "Set `catchable_length` to the length at which they begin to."
    if any(rule.minimum < caught for rule in settings.rules):
        notes.warn("catchable_assumed", f"{taken}, and to keep them all where a rule has no higher minimum. {fix}")
    elif caught < 0.6 * usually_caught(water.values):
        notes.warn("catchable_assumed", f"{taken}, the lowest minimum, though such small fish are seldom caught. {fix}")
    elif settings.release_mortality:
        notes.inform("catchable_assumed", f"{taken}, and to release them until they are legal. {fix}")


def check_present_fishing(today: float, water: Water, notes: Notes) -> None:
    if today > 0:
        notes.inform("fishing_today", f"The catch curve's Z less natural mortality puts today's F at {today:g}.")
    elif "survival" in water.values:
        notes.warn(
            "no_fishing_today",
            "The catch curve's Z is no more than natural mortality, so one of them is wrong. Check both.",
        )
