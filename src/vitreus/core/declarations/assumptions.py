"""What an analysis takes a table's rows to be. `vitreus.tables.assumptions` tests each against every column."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from vitreus.core.wording import listed

One: TypeAlias = Literal["species", "population", "gear", "period"]
Bearing: TypeAlias = Literal["deaths", "fates", "rewards", "survey years", "quality flags"]


@dataclass(frozen=True)
class Assumptions:
    """The assumptions about one layout's rows.

    Attributes
    ----------
    rows, row
        What the rows are; and one of them, where that is not the plural less its s.
    one
        What the rows of a group must have in common.
    measured, given
        The column that the analysis describes, and the one that it explains it by. They show whether the groups of
        some other column differ. Without `given`, the analysis describes the catch itself, which any gear bends.
    one_row_a_fish
        No fish has two rows, and no row stands for several, except through the column `count`.
    if_not_random
        For an analysis that needs a random sample of the catch, what to do if the fish were chosen by length.
    no_unused
        The kinds of column that would change the answer, and that the analysis cannot use.
    has_by
        Whether the analysis has the option `by`, so that advice can offer it.
    """

    rows: str
    one: tuple[One, ...] = ("species",)
    measured: str | None = None
    given: str | None = None
    one_row_a_fish: bool = False
    if_not_random: str = ""
    no_unused: tuple[Bearing, ...] = ("quality flags",)
    has_by: bool = False
    row: str = ""

    @property
    def random_sample(self) -> bool:
        return bool(self.if_not_random)

    def but(self, **changes: Any) -> Assumptions:
        return replace(self, **changes)

    def describe(self) -> str:
        """For the manual."""
        parts = [
            f"one {listed(self.one)}" * bool(self.one),
            "one row a fish" * self.one_row_a_fish,
            "a random sample" * self.random_sample,
            f"no unused {listed(self.no_unused, last='or')}" * bool(self.no_unused),
        ]
        text = "; ".join(filter(None, parts))
        return f"{text.capitalize()}." if text else ""
