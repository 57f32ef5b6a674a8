"""The options of `creel`."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, TypeAlias

from vitreus.core.declarations.options import Check, Many
from vitreus.core.declarations.shapes import ListOf, Text


def _check_day(value: object) -> str:
    try:
        return datetime.date.fromisoformat(str(value).strip()[:10]).isoformat()
    except ValueError:
        raise ValueError('Write a date with its year first, like "2024-05-04".') from None


Day: TypeAlias = Annotated[str | datetime.date, Check(_check_day, Text())]
Days: TypeAlias = Many[Annotated[str | datetime.date, Check(_check_day, ListOf(Text(), "day"))]]


@dataclass(frozen=True, kw_only=True)
class Design:
    by: Sequence[str]
    strata: Sequence[str]
    anglers: Sequence[str]
    period_hours: float | None
    period_probability: float | None
    trips: str
    start: str | datetime.date | None
    end: str | datetime.date | None
    holidays: Sequence[str]
    finite: bool
    species: str | None
    species_codes: str | None
    counted_share: float | None
    limit: float

    @property
    def keys(self) -> list[str]:
        return [*self.by, *self.strata]
