"""What each control does. An action changes the visit or its study, and may return something to tell the user."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any, TypeAlias

from vitreus.app.visit import Visit
from vitreus.core.errors import InputError

Sent: TypeAlias = Mapping[str, Any]
Action: TypeAlias = Callable[[Visit, Sent], str | None]

# Loaded when first wanted, since the later ones need pandas, and the first page should not wait for that.
_MODULES = ("of_studies", "of_analyses", "of_data", "of_meetings")


def act(visit: Visit, sent: Sent) -> str:
    for name in _MODULES:
        actions: tuple[Action, ...] = import_module(f"{__name__}.{name}").ACTIONS
        if action := next((each for each in actions if each.__name__ == sent["action"]), None):
            with visit.held():
                return action(visit, sent) or ""
    raise InputError("This page is from another version of vitreus. Reload it.")
