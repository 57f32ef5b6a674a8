"""The pick-lists, which stand above the data, the forms and the results alike."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from vitreus.app.data import picks
from vitreus.app.studies.study import Study


def pick_lists(study: Study, analyses: Iterable[str] | None = None) -> list[dict[str, Any]]:
    """Those that bear on any of these analyses."""
    roles = picks.ROLES if analyses is None else {role for name in analyses for role in picks.roles_for(name)}
    labels = {"lake": "Lake or site"} if picks.lakes_are_sites(study.tables) else {}
    return [
        {
            "role": role,
            "label": labels.get(role, role.title()),
            "values": values,
            "chosen": study.record.picks.get(role, []),
        }
        for role, values in picks.choices(study.tables).items()
        if role in roles
    ]
