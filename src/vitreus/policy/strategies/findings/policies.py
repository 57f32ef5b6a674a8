"""What each policy means. `unit` is that of a yearly harvest."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from vitreus.core.shown_units import shown_unit
from vitreus.core.wording import counted, listed, spaced
from vitreus.policy.strategies.model.control_rules import Policy

_MOST_EXPLAINED = 6


def called(policy: Policy, unit: str) -> str:
    """For a sentence: "1.5 times the recent effort of anglers", or "'quota' (a catch of ...)"."""
    return (
        _meaning(policy, unit) if policy.is_named_for_its_multiplier else f"'{policy.label}' ({_meaning(policy, unit)})"
    )


def explained(policies: Sequence[Policy], unit: str, recent: int) -> str:
    """For a caption: what recent effort is, and the policies whose names do not speak for themselves."""
    named = [each for each in policies if not each.is_named_for_its_multiplier]
    texts = [f" '{each.label}' is {_meaning(each, unit)}." for each in named[:_MOST_EXPLAINED]]
    if any(each.kind == "multiplier" for each in policies):
        texts.insert(0, f" Recent effort is the mean of the assessment's last {counted(recent, 'year')}.")
    return "".join(texts) + " The method's settings have the others." * (len(named) > _MOST_EXPLAINED)


def _meaning(policy: Policy, unit: str) -> str:
    settings, size = policy.settings, policy.amount
    who = listed(spaced(fleet) for group in policy.groups for fleet in group)
    if "function" in settings:
        text = f"a custom rule for {who}"
    elif policy.kind == "catch":
        shown = shown_unit(unit)
        catch = shown.of(size)
        text = f"a catch of {catch:,{'.0f' if catch >= 1000 else 'g'}} {shown.name} by {who}"
    elif policy.kind == "exploitation":
        text = f"an exploitation rate of {_exact(size)} by {who}"
    elif size == 0:
        text = f"no fishing by {who}"
    else:
        text = (
            f"the same effort by {who} as in recent years"
            if size == 1
            else f"{size:g} times the recent effort of {who}"
        )
    if "ramp" in settings:
        closed, full = map(_exact, settings["ramp"])
        text += f", cut back when spawning biomass is under {full} of its unfished level and closed at {closed}"
    if "prey_cut" in settings:
        text += f", cut to {_exact(settings['prey_cut'])} while prey are many"
    if "fingerlings" in settings:
        text += f", with {settings['fingerlings']:,.0f} fingerlings in each year of stocking"
    return text


def _exact(share: Any) -> str:
    return f"{100 * share:g}%"
