"""The `spearing` option: one rate for every site, or rates or declared numbers of fish by site."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from vitreus.core.declarations.options import by_name, number
from vitreus.core.declarations.shapes import SHARE, ListOf, by_site, one_of
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.mixed_stock.layouts import SPEARING

if TYPE_CHECKING:
    from vitreus.biology.arrays import Floats
    from vitreus.mixed_stock.lakes import Lakes

_MIXED = "Give every site a share below 1, such as 0.1, or every site a whole number of fish."
_LIKE_PERCENTS = 35

_HELP = (
    "The share of each population that is speared on its spawning grounds, as 0.1 or 10%. By site, give every site a "
    "share, or every site its declared number of fish."
)
_BY_SITE = ("By site", by_site(SHARE, "Share, or fish"))
ONE_SPEARING = one_of(("One share for all sites", SHARE), _BY_SITE, help=_HELP)
SPEARINGS = one_of(
    ("One share, or several to compare", ListOf(SHARE)),
    _BY_SITE,
    ("Several by site, to compare", ListOf(ONE_SPEARING, "a case")),
    help=_HELP,
)


@dataclass(frozen=True, eq=False)
class Spearing:
    """`rates` are shares of each site's estimated spawners, and `overall` is the share of them all."""

    rates: Floats
    overall: float
    by_site: bool = False
    declared: bool = False

    def at(self, overall: float) -> Floats:
        """The rates, raised or lowered together to another overall share."""
        return self.rates * (overall / self.overall) if self.overall else self.rates + overall


def check_spearing(value: object) -> float | dict[str, float]:
    if isinstance(value, Mapping) and value:
        given = {str(site): number(str(site), item, zero=True) for site, item in value.items()}
        if not _alike(list(given.values())):
            raise ValueError(_MIXED)
        return given
    if isinstance(value, list):
        raise ValueError("Give one value, not a list. By site, write it like { Burt = 0.1, Mullett = 0.05 }.")
    with suppress(ValueError):
        value = float(value) if isinstance(value, str) else value
    if (share := number("spearing", value, zero=True)) >= 1:
        raise ValueError("It should be less than 1, such as 0.1 for 10%. Give numbers of fish by site: { Burt = 150 }.")
    return share


def _alike(values: list[float]) -> bool:
    return max(values) < 1 or all(value.is_integer() for value in values)


def read_spearing(given: Any, lakes: Lakes, notes: Notes) -> Spearing:
    import numpy as np

    spawners = lakes.column("abundance")
    if isinstance(given, float):
        return Spearing(np.full(len(spawners), given), given)
    if isinstance(given, Mapping):
        source, values, column = "spearing", by_name(given, lakes.names, "spearing"), "spearing"
    else:
        source, (values, column) = given.name, _of_table(given, lakes, notes)
    if lacking := [site for site, fish in zip(lakes.names, spawners, strict=True) if fish and site not in values]:
        raise InputError(
            f"{source} has no value for {listed(lacking)}. Give one for every site, 0 where none is taken."
        )
    amounts = np.array([values.get(site, 0.0) for site in lakes.names])
    if declared := bool(amounts.max() >= 1):
        if (excess := (amounts >= spawners) & (amounts > 0)).any():
            which = listed(np.array(lakes.names)[excess])
            raise InputError(
                f"{source} takes every spawner at {which}. Check those numbers of fish, and the abundances."
            )
        if column == "spearing" and amounts.max() <= _LIKE_PERCENTS and amounts.sum() < 0.05 * spawners.sum():
            notes.warn(
                "spearing_as_fish",
                f"The values of {source} were taken as numbers of fish, {amounts.sum():,.0f} in all. If they are "
                "percents, the risks are far too low: write 10% as 0.1.",
            )
        amounts = amounts / np.where(spawners > 0, spawners, 1)
    return Spearing(amounts, float(amounts @ spawners / spawners.sum()), by_site=True, declared=declared)


def _of_table(source: Table, lakes: Lakes, notes: Notes) -> tuple[dict[str, float], str]:
    from vitreus.tables.joins import require_known, require_once
    from vitreus.tables.reader import cross_checking

    with cross_checking(notes, (source, SPEARING)) as [table]:
        require_known(table, "site", lakes.names, lakes.table.name)
        require_once(table, "site", fix="Add them into one row.")
        column = table.layout.columns[1].name
        values = table.frame[column].dropna()
        if len(values) and not _alike(values.tolist()):
            table.fault(values.index[values % 1 > 0], column, f"shares and numbers of fish are mixed. {_MIXED}")
        elif column == "rate":
            table.fault(values.index[values == 1], column, "that takes every spawner. Give a share below 1.")
    taken = "numbers of fish" if values.max() >= 1 else "shares of the spawners"
    notes.inform("spearing_read", f"{table.name}: spearing is from the column '{table.headers[column]}', as {taken}.")
    return dict(zip(table.frame["site"], table.frame[column], strict=True)), column
