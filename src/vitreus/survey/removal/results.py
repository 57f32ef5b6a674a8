"""The abundance of one population, as estimates and a table."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Piece
from vitreus.core.groups.pieces import Panel
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single
from vitreus.survey.removal import checks, figures, findings, model
from vitreus.survey.removal.findings import REGRESSIONS
from vitreus.survey.removal.model import Depletion, Passes, Values


def estimate(methods: Sequence[str], midpoint: bool, frame: pd.DataFrame, notes: Notes) -> Piece:
    passes = _passes(frame, methods)
    records, panels = list[Row](), dict[str, Panel]()
    for method in methods:
        if method in REGRESSIONS:
            fit = _regression(method, passes, midpoint, notes)
            number, chance = _of_regression(method, fit, passes, midpoint, notes) if fit else ({}, {})
            panels |= {method: partial(figures.regression, fit)} if fit else {}
        else:
            number, chance = _of_equal_effort(method, passes, notes)
        name = "catchability" if method in REGRESSIONS else "capture_probability"
        records += [single("abundance", number, method=method), single(name, chance, method=method)]
    numbers = records[::2]
    checks.check_catches(passes, records, notes)
    if frame["stops_early"].any():
        checks.note_fewer_passes(passes.k, frame["doubt"].iloc[0], notes)
    if (equal := [row for row in numbers if row["method"] not in REGRESSIONS]) or not panels:
        panels["catches"] = partial(figures.catches, passes, equal)
    effort = frame["effort"].notna().all()
    table = [
        {"pass": at, "catch": int(catch) if catch.is_integer() else catch} | ({"effort": spent} if effort else {})
        for at, (catch, spent) in enumerate(zip(passes.catch.tolist(), passes.effort.tolist(), strict=True), 1)
    ]
    return Piece(records, findings.finding(passes, records), panels, {"passes": table})


def _passes(frame: pd.DataFrame, methods: Sequence[str]) -> Passes:
    catch, effort = frame["catch"].to_numpy(float), frame["effort"].to_numpy(float)
    if len(catch) < 2:
        raise AnalysisError(
            "There is only one pass, which cannot show what share of the fish it missed. Add a second, with 0 if it "
            "caught nothing. One pass gives only a catch rate, for which there is the analysis cpue."
        )
    if not catch.any():
        raise AnalysisError("No fish were caught in any pass, which cannot show how many were missed.")
    if np.isnan(effort).any() and np.isfinite(effort).any() and set(methods) & set(REGRESSIONS):
        raise AnalysisError("Some passes have no effort. Give every pass a row with its effort, the empty ones too.")
    return Passes(catch, np.ones(len(catch)) if np.isnan(effort).any() else effort)


def _of_equal_effort(method: str, passes: Passes, notes: Notes) -> tuple[Values, Values]:
    if (passes.catch % 1).any():
        checks.warn_of_fractions(notes)
        return {}, {}
    n = passes.likeliest if method == "moran" else (model.zippin if method == "zippin" else model.carle_strub)(passes)
    if np.isinf(n):
        checks.warn_of_no_solution(method, notes)
        return {}, {}
    checks.check_moran(method, passes, notes)
    return model.equal_effort(passes, n, whole=method != "moran")


def _regression(method: str, passes: Passes, midpoint: bool, notes: Notes) -> Depletion | None:
    if not checks.can_regress(method, passes, notes):
        return None
    return model.depletion(passes, logged=method == "delury", midpoint=midpoint)


def _of_regression(method: str, fit: Depletion, passes: Passes, midpoint: bool, notes: Notes) -> tuple[Values, Values]:
    if not fit.falls:
        checks.warn_of_no_solution(method, notes)
        return {}, {}
    number, catchability = fit.abundance(), fit.line.coefficient(1, -1)
    if fit.is_exact:
        catchability = {"estimate": fit.catchability}
    else:
        catchability["lower"] = max(catchability["lower"], 0)
    if fit.logged and not midpoint and (centred := model.depletion(passes, logged=True, midpoint=True)).falls:
        # A period's catch rate is that of its middle. Set at its start, the line is too low, and its limits miss.
        better = centred.abundance()
        number |= {"lower": better["lower"], "upper": np.maximum(number["estimate"], better["upper"])}
        checks.check_midpoint(number["estimate"], better["estimate"], notes)
    checks.check_regression(method, fit, number, passes, notes)
    number["lower"] = np.minimum(np.maximum(number["lower"], passes.total), number["estimate"])
    number["upper"] = np.maximum(number["upper"], passes.total)
    return number, catchability
