"""Life-history values from options, a table or a growth result."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.inference.intervals import refits_to_interval
from vitreus.survey.natural_mortality.inputs.layouts import TRAITS
from vitreus.survey.natural_mortality.model import FORMULAS
from vitreus.tables.grouping import groups_of_result, inherited_by, named, split, with_named
from vitreus.tables.reader import read_table


class LifeHistory(NamedTuple):
    """One stock's traits by name, and the bootstrap refits of those that come from a growth fit.

    `taken` picks from those refits a sample that spans the growth fit's own intervals.
    """

    traits: Mapping[Any, Any]
    refits: Mapping[str, Any]
    taken: Any = slice(None)


def read_traits(
    growth: Table | None, known: Mapping[str, float], methods: Sequence[str], by: By, notes: Notes
) -> tuple[Groups, Sequence[str]]:
    """The stocks of a table, or the one that the options describe, and the methods to use."""
    if growth is None:
        if by:
            raise InputError("`by` needs groups: give `growth`, as a growth result or a table with one row a water.")
        frame, have = pd.DataFrame([known]), set(known)
    else:
        table = read_table(growth, with_named(TRAITS, *named("by", by)), notes)
        frame, have = table.frame.assign(**known), {*table.headers, *known}
    methods = usable_methods(methods, have)
    return split(frame, by), methods


def of_table(rows: pd.DataFrame) -> LifeHistory:
    if len(rows) > 1:
        raise InputError(
            f"There are {len(rows)} rows of life history, not one. Set `by` to the column that names them."
        )
    return LifeHistory(rows.to_dict("records")[0], {})


def usable_methods(methods: Sequence[str], have: Collection[str]) -> Sequence[str]:
    lacking = {method: [name for name in needs if name not in have] for method, (_, needs) in FORMULAS.items()}
    if wanting := [f"{method} needs {listed(lacking[method])}" for method in methods if lacking[method]]:
        raise InputError(f"{'; '.join(wanting)}. Give that, or choose another method.")
    if not (usable := methods or [method for method in FORMULAS if not lacking[method]]):
        raise InputError(
            "natural_mortality needs k (with linf, for the better formulas), max_age, or a `growth` result."
        )
    return usable


def keys_of_growth(growth: Result, by: By) -> list[str]:
    """The columns that tell a growth result's von Bertalanffy fits apart."""
    if "von_bertalanffy" not in growth.options["model"]:
        raise InputError('The formulas take von Bertalanffy\'s K and L∞. Add "von_bertalanffy" to the growth `model`.')
    return inherited_by(growth, by)


def groups_of_growth(growth: Result, keys: list[str], notes: Notes) -> Groups:
    notes.inherit(growth.warnings, "the growth fit")
    linf, k = (pick(growth.estimates, name).reset_index(drop=True) for name in ("linf", "k"))
    fits = linf[keys].assign(
        fit=linf.index, linf=linf["estimate"], k=k["estimate"], k_lower=k["lower"], k_upper=k["upper"]
    )
    # A pooled fit also has its region's curve, which is of no one stock.
    return groups_of_result(fits[linf["model"] == "von_bertalanffy"].dropna(subset=keys), keys)


def of_growth(growth: Result, known: Mapping[str, float], rows: pd.DataFrame) -> LifeHistory:
    [values] = rows.to_dict("records")
    draws: Any = growth.draws
    refits = {name: draws[name].data[values["fit"]] for name in ("linf", "k") if name not in known}
    taken = refits_to_interval(draws["k"].data[values["fit"]], values["k_lower"], values["k_upper"])
    return LifeHistory({**values, **known}, refits, taken)
