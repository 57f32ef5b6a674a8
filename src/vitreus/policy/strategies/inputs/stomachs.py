"""The stomach table, and the attack rate that a state takes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.policy.strategies.inputs.layouts import STOMACHS
from vitreus.policy.strategies.model.attack_rate import Attack, fit_attack
from vitreus.tables.reader import read_table


def read_stomachs(table: Table, notes: Notes) -> tuple[Floats, Floats]:
    loaded = read_table(table, STOMACHS, notes)
    frame = loaded.frame[loaded.frame["prey"] > 0].sort_values(["prey", "eaten"])
    if len(frame) < 3 or not frame["eaten"].any():
        raise InputError(
            f"{loaded.name} needs three rows with prey in the water, and some eaten. Add them, or give attack_rate."
        )
    return frame["prey"].to_numpy(), frame["eaten"].to_numpy()


def attack_of(prey: Mapping[str, Any] | None, stomachs: Any) -> Attack:
    if prey is None or prey["attack_rate"] is not None:
        return Attack(prey["attack_rate"] if prey else 0.0, 0.0, 0)
    if stomachs is None:
        raise InputError(
            "prey needs an 'attack_rate', or a `stomachs` table to fit one to. An attack rate of 0 leaves predation "
            "out."
        )
    return fit_attack(*stomachs, handling=prey["handling"])  # type: ignore[misc]
