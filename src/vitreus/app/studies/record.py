"""What the app remembers about a study beside its study file. No number in a result depends on it."""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError, field_validator

from vitreus.app.data.choices import Added, Choices
from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.study.catalog import ANALYSES
from vitreus.study.disk import patiently
from vitreus.study.file import check_name
from vitreus.tables.files import read_bytes

M = TypeVar("M", bound=BaseModel)

RECORD_FILE = "vitreus-app.json"


class Draft(BaseModel):
    """A form that has not been run as it stands.

    `edits` are the states of the controls that the user has touched. `given` are values that came with a new form,
    and `asks` the options that its job puts first.
    """

    analysis: str
    title: str | None = None
    follows: bool | None = None
    given: dict[str, Any] = {}
    edits: dict[str, Any] = {}
    asks: list[str] | None = None

    @field_validator("analysis")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in ANALYSES:
            raise ValueError(name)
        return name

    @property
    def touched(self) -> bool:
        return bool(self.edits) or self.title is not None or self.follows is not None


class Record(Choices, BaseModel):
    """`ran` has each result's fingerprint and a digest of what it was made from, and `reported` that of the report.

    `documents` has the name that each of the report's files was saved under.
    """

    job: str = ""
    in_hand: list[str] = []
    drafts: dict[str, Draft] = {}
    added: dict[str, Added] = {}
    ran: dict[str, tuple[str, str]] = {}
    reported: str = ""
    documents: dict[str, str] = {}
    subject: str = ""

    @field_validator("drafts")
    @classmethod
    def _named(cls, drafts: dict[str, Draft]) -> dict[str, Draft]:
        for name in drafts:
            check_name(name)
        return drafts


def read_model(kind: type[M], path: Path) -> M | None:
    """None if there is none. One that is damaged is put aside, and the study opens without it."""
    if path.is_symlink() or not path.is_file():
        return None
    try:
        return kind.model_validate_json(read_bytes(path, 10 * limits.STUDY_BYTES))
    except (ValidationError, InputError):
        path.replace(path.with_stem(f"{path.stem} (damaged)"))
        return None


def write_whole(path: Path, data: bytes) -> None:
    """A crash leaves the old file or the new one, and never a part."""
    fresh = path.with_name(f".{path.name}.new")
    fresh.unlink(missing_ok=True)
    with fresh.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    patiently(partial(fresh.replace, path))
