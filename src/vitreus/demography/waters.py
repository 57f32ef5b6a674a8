"""Each water's life history, put together from a table, linked results and options."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology import life_table
from vitreus.biology.arrays import Array, Floats
from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan
from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.options import many
from vitreus.core.errors import InputError
from vitreus.core.groups import Form, Groups, Piece, for_each_group
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.results.result import Result
from vitreus.core.shown_units import amount
from vitreus.core.wording import listed
from vitreus.demography.checks import males_among, species_of, warn_of_walleye_defaults
from vitreus.demography.linked_results import DRAWS, Entry, Source, source_of
from vitreus.demography.traits import DEFAULTS, NAMES, out_of_range
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.joins import require_once
from vitreus.tables.reader import cross_checking


@dataclass(frozen=True)
class Water:
    """`defaults` names the values that nothing has given."""

    key: Row
    values: Mapping[str, Any]
    draws: Mapping[str, Floats]
    species: tuple[str, ...] = ()
    is_male: bool = False
    defaults: frozenset[str] = frozenset()

    def changed(self, values: Mapping[str, Any], draws: Mapping[str, Floats] | None = None) -> Water:
        unchanged = {name: own for name, own in self.draws.items() if name not in values}
        return replace(
            self,
            values={**self.values, **values},
            draws={**unchanged, **(draws or {})},
            defaults=self.defaults.difference(values),
        )

    def spawning_defaults(self, *, relative: bool = False) -> list[str]:
        """The walleye's values that its eggs rest on. In a `relative` count, eggs in proportion to weight cancel."""
        cancels = relative and not self.values["eggs_intercept"]
        return [name for name in ["maturity_age", *["eggs_per_gram"] * (not cancels)] if name in self.defaults]

    def drawn(self, replicates: Array = None) -> dict[str, Any]:
        """Its values, with an array in place of each that has draws."""
        which = slice(None) if replicates is None else np.asarray(replicates) % DRAWS
        return {**self.values, **{name: own[which] for name, own in self.draws.items()}}


@dataclass(frozen=True)
class LifeHistories:
    """Everything that is said of the waters. A later source overrides an earlier one, and `given` them all."""

    sources: Sequence[Source]
    given: Mapping[str, Any]
    needs: Sequence[str]
    linked: bool

    @property
    def keys(self) -> list[str]:
        return max([[], *(list(source.keys) for source in self.sources)], key=len)

    def waters(self) -> list[Water]:
        entries = [{_matching(entry.key, source.keys): entry for entry in source.entries()} for source in self.sources]
        finest = [own for source, own in zip(self.sources, entries, strict=True) if len(source.keys) == len(self.keys)]
        keys = {
            found: {name: entry.key[name] for name in self.keys}
            for own in reversed(finest)
            for found, entry in own.items()
        }
        waters, groups = [], list(keys.values()) or [dict.fromkeys(self.keys)]
        males = males_among(groups)
        for key, is_male in zip(groups, males, strict=True):
            water = Water(key, DEFAULTS, {}, is_male=is_male, defaults=frozenset(DEFAULTS))
            for source, own in zip(self.sources, entries, strict=True):
                if entry := own.get(_matching(key, source.keys)):
                    species = tuple(dict.fromkeys(water.species + entry.species))
                    water = replace(water.changed(entry.values, entry.draws), species=species)
                    # Groups that are of both sexes each keep their own.
                    water = replace(water, is_male=water.is_male or (entry.only_males and not any(males)))
            waters.append(water.changed(self.given))
        return waters


def _matching(key: Row, names: Sequence[str]) -> tuple[str, ...]:
    return tuple(str(key[name]).casefold() for name in sorted(names))


def read_life_histories(
    options: Mapping[str, Any], layout: Layout, needs: Sequence[str], notes: Notes, *others: Source
) -> LifeHistories:
    links = [source_of(value, options["seed"], notes) for value in options.values() if isinstance(value, Result)]
    table = [] if options["waters"] is None else [_table(options["waters"], layout, options["by"], notes)]
    if options["by"] and not table:
        raise InputError("`by` names columns of `waters`. Linked results bring their own groups, so take it out.")
    given = {name: value for name, value in options.items() if name in NAMES and isinstance(value, int | float)}
    histories = LifeHistories([*table, *others, *links], given, needs, bool(links))
    for source in histories.sources:
        if not set(source.keys) <= set(histories.keys):
            raise InputError(
                f"{source.name} is by {listed(source.keys)}, and another input by {listed(histories.keys)}. Give them "
                f"the same `by`."
            )
    if lacking := [
        name for name in needs if name not in given and not any(name in each.gives for each in histories.sources)
    ]:
        raise InputError(
            f"The life history needs {listed(lacking)}. Give each as an option, as a column of `waters`, or by linking "
            f"a result."
        )
    return histories


def _table(waters: Any, layout: Layout, by: Any, notes: Notes) -> Source:
    with cross_checking(notes, (waters, with_named(layout, *named("by", by)))) as [table]:
        names = [name for name in table.headers if name in NAMES]
        for name in names:
            for row, value in table.frame[name].dropna().items():
                if problem := out_of_range(name, value):
                    table.fault([row], name, problem)
        if not by and "site" in table.headers:
            by, table.frame["by:site"], table.headers["by:site"] = "site", table.frame["site"], table.headers["site"]
        if by:
            require_once(
                table,
                *(column.key for column in named("by", by)),
                fix="Keep one row, or add to `by` the column that tells them apart.",
            )
    if not by and len(table.frame) > 1:
        raise InputError(f"{table.name} has {len(table.frame)} rows. Set `by` to the column that names them.")
    if not names:
        raise InputError(
            f"{table.name} has none of the columns of a life history: {layout.describe()}. Rename its columns."
        )
    entries = [
        Entry(key, dict(rows[names].iloc[0].dropna()), {}, species_of(rows, key))
        for key, rows in split(table.frame, by)
    ]
    return Source(table.name, many(by or []), names, lambda: entries)


def check_life_history(life: Mapping[str, Any], needs: Sequence[str], notes: Notes) -> None:
    if lacking := [name for name in needs if name not in life]:
        raise InputError(
            f"There is no {listed(lacking)} for it. Give that, and check that its name is spelt alike in every input."
        )
    if not needs:
        return
    if "natural_mortality" in needs:
        life = {**life, "survival": np.exp(-life["natural_mortality"])}
    limits.within("ages", int(life_table.max_age_of(life)), limits.STAGES, "Give `max_age`.")
    schedule = life_table.schedule_of(life)
    if life["maturity_age"] > schedule.max_age:
        raise InputError(
            f"No fish lives to spawn: they begin at age {life['maturity_age']:g}, and the oldest are "
            f"{schedule.max_age}. Correct `maturity_age` or `max_age`."
        )
    if not schedule.lifetime.any():
        raise InputError(
            "This life history lays no eggs at any age. Check `t0`; and `eggs_per_gram` and `eggs_intercept`, which "
            "are for weights in grams."
        )
    length = 0.7 * life["linf"]
    weight = life["weight_a"] * length ** life["weight_b"]
    if life["linf"] < 100 or not 0.1 < 1e5 * weight / length**3 < 5:
        notes.warn(
            "units_suspect",
            f"The units look wrong, and every weight with them: a fish of {amount(length, 'mm')} weighs "
            f"{amount(weight, 'g')}. {_units_advice(life['linf'])}",
        )


def _units_advice(linf: float) -> str:
    weight = "`weight_a` must be for grams and millimetres."
    return f'If L∞ is in inches, write linf = "{linf:g} in". {weight}' if linf < 100 else weight


def plan_waters(
    histories: LifeHistories,
    estimate: Callable[[Water, Notes], Piece],
    form: Form,
    conclude: Callable[[Result, Sequence[str]], Result],
    notes: Notes,
    *,
    defaults: Callable[[Water], Sequence[str]] = lambda _: (),
    scenarios: Mapping[str, Mapping[str, Any]] | None = None,
    males: bool = False,
    check: Callable[[Water], object] = lambda _: None,
) -> Plan:
    """Estimate each water under each scenario.

    `conclude` writes the findings, from the whole result and the columns that name its waters. `defaults` names the
    walleye's defaults that bear on a water's result, and `check` refuses what `estimate` could not use.
    """

    def checked(water: Water, own: Notes) -> Water:
        check_life_history(water.values, histories.needs, own)
        check(water)
        warn_of_walleye_defaults(water.species, defaults(water), own)
        return water

    def cases() -> list[Water]:
        waters = histories.waters()
        if not males and any(water.is_male for water in waters):
            waters = [water for water in waters if not water.is_male]
            notes.inform("females_only", "The model is of females, so the males' values were left out.")
            if not waters:
                raise InputError("The model is of females, and these values are all for males. Give the females'.")
        if not scenarios:
            return waters
        return [
            replace(water.changed(own), key=water.key | {"scenario": name})
            for water in waters
            for name, own in scenarios.items()
        ]

    if not histories.linked and not histories.keys:
        for water in cases():
            checked(water, Notes())

    def run() -> Result:
        waters = cases()
        by = [*histories.keys, "scenario"] if scenarios else histories.keys
        groups = Groups(
            by,
            pd.DataFrame({"place": range(len(waters))}),
            [water.key for water in waters],
            [[place] for place in range(len(waters))],
        )
        result = for_each_group(
            groups, lambda rows, own: estimate(checked(waters[rows["place"].item()], own), own), form, notes
        )
        # The findings are replaced, and so is any account of how they compared the groups.
        return conclude(replace(result, method=form.method), by)

    return Plan(run, notes, divided=True)
