"""The policies, from `multipliers` and `policies`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.policy.strategies.model.control_rules import Policy

_SOURCE_MULTIPLIERS = (0.1, 0.5, 1, 1.5, 2, 2.5, 3, 4)


def policies_of(options: Mapping[str, Any], managed: Sequence[str]) -> list[Policy]:
    given = options["policies"] or {}
    multipliers = {
        f"{value:g}": {"multiplier": value}
        for value in options["multipliers"] or (() if given else _SOURCE_MULTIPLIERS)
    }
    if shared := multipliers.keys() & given.keys():
        raise InputError(f"policies: '{min(shared)}' is also the name of one of the multipliers. Rename it.")
    limits.within("policies", len(multipliers) + len(given), limits.COMBINATIONS, "Keep fewer.")
    return [_policy(name, settings, managed) for name, settings in (multipliers | given).items()]


def _policy(name: str, settings: Mapping[str, Any], managed: Sequence[str]) -> Policy:
    kind = next((key for key in ("catch", "exploitation") if key in settings), settings.get("returns", "multiplier"))
    fleets, amount = settings.get("fleets", managed), settings.get("function", settings.get(kind, 1.0))
    if isinstance(fleets, Mapping):
        return Policy(name, kind, amount, [[fleet] for fleet in fleets], list(fleets.values()), settings)
    return Policy(name, kind, amount, [fleets], [1.0], settings)
