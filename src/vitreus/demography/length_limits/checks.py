"""Limits that no fish reaches, and mortalities that disagree."""

from __future__ import annotations

import numpy as np

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.demography.length_limits import model
from vitreus.demography.length_limits.inputs.regulations import Settings
from vitreus.demography.waters import Water


def check_limits(settings: Settings, water: Water) -> None:
    life, longest = water.values, model.length_at_max_age(water.values)
    if min(max(rule.minimum, settings.catchable_length or 0) for rule in settings.rules) >= longest:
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
    if small := [f"{end:g}" for end in ends if end < 0.13 * longest]:
        notes.warn(
            "units_suspect",
            f"A limit of {listed(small)} looks like inches or centimetres. Give it in mm: 15 inches is 381.",
        )


def check_present_fishing(today: float, water: Water, notes: Notes) -> None:
    if today > 0:
        notes.inform("fishing_today", f"The catch curve's Z less natural mortality puts today's F at {today:g}.")
    elif "survival" in water.values:
        notes.warn(
            "no_fishing_today",
            "The catch curve's Z is no more than natural mortality, so one of them is wrong. Check both.",
        )
