"""What the user has chosen on the Data tab. It may come from a zip, so it is checked as it is read."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, field_validator

from vitreus.app.data.references import READING, from_key
from vitreus.core.declarations.source import table_source


class Choices(BaseModel):
    """`settings` are by file and then by sheet, `stacks` are references' keys, and `picks` are by role."""

    settings: dict[str, dict[str, dict[str, Any]]] = {}
    stacks: list[str] = []
    picks: dict[str, list[str]] = {}

    @field_validator("settings")
    @classmethod
    def _readable(cls, settings: dict[str, dict[str, dict[str, Any]]]) -> dict[str, dict[str, dict[str, Any]]]:
        for own in (each for sheets in settings.values() for each in sheets.values()):
            if own.keys() - set(READING):
                raise ValueError("not a setting")
            table_source("table", own | {"file": ""})
        return settings

    @field_validator("stacks")
    @classmethod
    def _stacked(cls, keys: list[str]) -> list[str]:
        try:
            return [key for key in keys if from_key(key)]
        except TypeError:
            raise ValueError("not a stack") from None


class Added(BaseModel):
    """What the app put in a section for the pick-lists, by option, so that it can take just that out again."""

    follows: bool = True
    where: dict[str, dict[str, Any]] = {}
    tables: dict[str, Any] = {}
