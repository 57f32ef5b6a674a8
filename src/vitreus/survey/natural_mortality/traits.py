"""Life-history values from options, a table or a growth result."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from vitreus.core.declarations.analysis import Plan
from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.groups import Piece, for_each_group
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.survey.natural_mortality.estimate import FORMULAS, estimate, form
from vitreus.tables.grouping import groups_of_result, inherited_by, named, split, with_named
from vitreus.tables.reader import read_table


def plan_traits(
    growth: Table | Result | None,
    layout: Layout,
    known: Mapping[str, float],
    methods: Sequence[str],
    formula_sd: float,
    by: By,
    notes: Notes,
) -> Plan:
    if isinstance(growth, Result):
        return _plan_from_growth(growth, known, _usable(methods, {*known, "linf", "k"}), formula_sd, by, notes)
    if growth is None:
        if by:
            raise InputError("`by` needs groups: give `growth`, as a growth result or a table with one row a water.")
        frame, have = pd.DataFrame([known]), set(known)
    else:
        table = read_table(growth, with_named(layout, *named("by", by)), notes)
        frame, have = table.frame.assign(**known), {*table.headers, *known}
    methods = _usable(methods, have)

    def one(rows: pd.DataFrame, own: Notes) -> Piece:
        if len(rows) > 1:
            raise InputError(
                f"There are {len(rows)} rows of life history, not one. Set `by` to the column that names them."
            )
        return estimate(methods, formula_sd, rows.to_dict("records")[0], {}, own)

    groups = split(frame, by)
    return Plan(partial(for_each_group, groups, one, form(formula_sd), notes), notes, groups.outline())


def _usable(methods: Sequence[str], have: Collection[str]) -> Sequence[str]:
    lacking = {method: [name for name in needs if name not in have] for method, (_, needs) in FORMULAS.items()}
    if wanting := [f"{method} needs {listed(lacking[method])}" for method in methods if lacking[method]]:
        raise InputError(f"{'; '.join(wanting)}. Give that, or choose another method.")
    if not (usable := methods or [method for method in FORMULAS if not lacking[method]]):
        raise InputError(
            "natural_mortality needs k (with linf, for the better formulas), max_age, or a `growth` result."
        )
    return usable


def _plan_from_growth(
    growth: Result, known: Mapping[str, float], methods: Sequence[str], formula_sd: float, by: By, notes: Notes
) -> Plan:
    if "von_bertalanffy" not in growth.options["model"]:
        raise InputError('The formulas take von Bertalanffy\'s K and L∞. Add "von_bertalanffy" to the growth `model`.')
    keys = inherited_by(growth, by)

    def one(rows: pd.DataFrame, own: Notes) -> Piece:
        [values] = rows.to_dict("records")
        draws: Any = growth.draws
        refits = {name: draws[name].data[values["fit"]] for name in ("linf", "k") if name not in known}
        return estimate(methods, formula_sd, {**values, **known}, refits, own)

    def run() -> Result:
        notes.inherit(growth.warnings, "the growth fit")
        linf, k = (pick(growth.estimates, name).reset_index(drop=True) for name in ("linf", "k"))
        fits = linf[keys].assign(fit=linf.index, linf=linf["estimate"], k=k["estimate"])
        groups = groups_of_result(fits[linf["model"] == "von_bertalanffy"], keys)
        return for_each_group(groups, one, form(formula_sd), notes)

    return Plan(run, notes)
