"""What a decision's actions mean, and what its payoffs are of. Nothing here changes a number."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from vitreus.assessment.catch_at_age.inputs.units import Units
from vitreus.core.declarations.options import many
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.wording import in_mid_sentence, spaced
from vitreus.policy.decision.inputs.layouts import PAYOFFS
from vitreus.policy.strategies.findings.policies import called, explained
from vitreus.policy.strategies.inputs.policies import policies_of
from vitreus.policy.strategies.inputs.units import MeasureUnits
from vitreus.tables.headers import rank_of

_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_WITH_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_NO_UNIT = "Payoffs are in their table's own unit, which it does not name."


class Terms(NamedTuple):
    """The words of one decision.

    Attributes
    ----------
    payoff, unit, heading
        What is to be made large, and its unit in a sentence (empty if it is not known) and in a heading.
    unstated
        What a reader must be told of payoffs that come with no unit.
    labels, meanings
        By action: its short name for a table or a figure, and its words in a sentence.
    key
        For a caption, what the short names mean.
    """

    payoff: str
    unit: str
    heading: str
    unstated: str
    labels: Mapping[str, str]
    meanings: Mapping[str, str]
    key: str
    currency: str


def terms_of_table(actions: Sequence[str], options: Mapping[str, Any], notes: Notes) -> Terms:
    """From the options, or else from headers such as 'Harvest (fish a year)' and 'Length limit (in)'."""
    reading = notes.readings[-1]
    # A stack shows only its first file's headers, and a column for each state is headed by the state.
    headers = {} if reading.form.endswith(", stacked") else reading.columns
    is_wide = " to '" in headers.get("state", "")
    name, unit = _parted(options["payoff_name"] or ("" if is_wide else headers.get("payoff", "")))
    # A difference of temperatures would be converted as if it were one.
    unit = (options["payoff_unit"] or unit).replace("°C", "degrees C")
    kind, size = _parted(headers.get("action", ""))
    kind = "" if options["action_unit"] or rank_of(kind, PAYOFFS.columns[0]) is not None else kind
    size = options["action_unit"] or size
    numbers = [action for action in actions if _NUMBER.fullmatch(action)]
    meanings = {action: f"'{spaced(action)}'" for action in actions}
    if kind or size:
        meanings |= {action: " ".join(filter(None, [kind, action, size])) for action in numbers}
    elif numbers:
        meanings |= {action: f"the one that the table calls {action}" for action in numbers}
    lacking = ['action_unit = "times recent effort"'] * bool(numbers and not (kind or size))
    if lacking := lacking + ['payoff_unit = "fish a year"'] * (not unit):
        notes.inform(
            "units_unnamed", f"To say what the numbers are of, give the true units, as {' and '.join(lacking)}."
        )
    return Terms(
        name or "payoff",
        unit,
        unit or "table's own unit",
        _NO_UNIT * (not unit),
        {action: spaced(action) for action in actions},
        meanings,
        f" An action of {numbers[-1]} means {meanings[numbers[-1]]}." if numbers and (kind or size) else "",
        options["currency"] or "",
    )


def _parted(header: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(header)
    name, unit = (found[1], found[2].strip()) if found else (header, "")
    return in_mid_sentence(spaced(name)), unit


def terms_of_simulation(result: Result, measure: str, currency: str | None) -> Terms:
    kept = dict(result.draws.attrs) if result.draws is not None else {}
    units = MeasureUnits(Units.in_options(kept), kept.get("harvest_in") == "weight")
    managed = many(result.options["fleet"] or list(result.estimates["fleet"].dropna().unique()))
    policies, label = policies_of(result.options, managed), units.gains[measure]
    unit, unstated = units.harvest, units.unstated
    if measure in ("abundance", "ssb"):
        unit = units.units.numbers if measure == "abundance" else units.units.biomass
        unstated = units.units.unstated * (not unit)
    elif "harvest_in" not in kept:  # In format 1, a harvest may be in numbers or in weight.
        unstated = "Harvests are in the assessment's own units, of numbers or of weight times numbers."
    return Terms(
        in_mid_sentence(label.words),
        unit,
        label.unit,
        unstated,
        {each.name: each.label for each in policies},
        {each.name: called(each, units.harvest) for each in policies},
        explained(policies, units.harvest, kept.get("recent_years", result.options["recent_years"])),
        currency or "",
    )
