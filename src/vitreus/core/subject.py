"""Which fish a result describes, so that results for different fish are not joined."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import astuple, dataclass


@dataclass(frozen=True)
class Subject:
    """Each is empty where the tables do not say. Species have their common names where those are known."""

    species: tuple[str, ...] = ()
    sexes: tuple[str, ...] = ()
    sites: tuple[str, ...] = ()
    years: tuple[int, ...] = ()

    @classmethod
    def of_all(cls, subjects: Iterable[Subject]) -> Subject:
        fields = zip(*map(astuple, subjects), strict=True)
        return cls(*(tuple(sorted({value for each in values for value in each})) for values in fields))
