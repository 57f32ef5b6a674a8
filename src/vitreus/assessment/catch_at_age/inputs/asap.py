"""A stock's records and settings from an ASAP3 file, with a note for whatever is not taken over."""

from __future__ import annotations

from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from vitreus.assessment.catch_at_age.inputs.asap_file import parse_asap
from vitreus.assessment.catch_at_age.inputs.records import Curve, Records, Series
from vitreus.biology.arrays import Floats
from vitreus.biology.lognormal import log_sd_of
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed

_IN_WEIGHT = 1
_NO_CV = 100.0  # What ASAP puts in place of a CV of 0 or less.


def read_asap(path: Path, notes: Notes) -> Records:
    file = parse_asap(path, notes)
    _refuse_unsupported(file)
    _note_differences(file, notes)
    curves = [_curve(form, values, file.ages) for form, values in zip(file.block_forms, file.block_values, strict=True)]
    weights: dict[str, float] = {}
    fleets = [_fleet(file, index, curves, weights) for index in range(file.fleets)]
    surveys = [
        _survey(file, index, weights)
        for index in np.flatnonzero(file.used).tolist()
        if (file.index_data[index][:, 1] > 0).any()
    ]
    defaults = {
        "female_share": 1.0,
        "max_sample_size": np.inf,
        "report_ages": file.report_ages.tolist(),
        "weights": weights,
    }
    if file.recruit_lambda > 0:
        defaults["recruitment_sd"], weights["recruitment"] = _sd(file.recruit_cv), file.recruit_lambda
    fixed = not file.estimates["first_numbers"]
    guesses = np.log(np.maximum(file.first_numbers, 1e-6)) if file.from_guesses or fixed else None
    return Records(
        range(file.first_year, file.first_year + file.years),
        range(1, file.ages + 1),
        fleets + surveys,
        weight=file.weights[file.pointers[-1]],
        spawning_weight=np.ones_like(file.maturity) if file.fecundity_given else file.weights[file.pointers[-2]],
        maturity=file.maturity,
        natural={"natural_mortality": file.natural},
        before_spawning=(file.spawning_time, file.spawning_time),
        first_year=(guesses, np.inf if fixed else float(_precision(file.first_numbers_penalty))),
        defaults=defaults,
    )


def _sd(cv: Any) -> Any:
    return log_sd_of(np.where(cv > 0, cv, _NO_CV))


def _precision(penalty: Any) -> Any:
    """From a lambda and a CV."""
    return np.maximum(penalty[0], 0) / _sd(penalty[1]) ** 2


def _refuse_unsupported(file: SimpleNamespace) -> None:
    features = {
        "discards": any((each > 0).any() for each in file.discards),
        "release proportions": any((each > 0).any() for each in file.released),
        "recruitment with no deviations (a negative phase)": not file.estimates["recruits"],
    }
    if used := [name for name, present in features.items() if present]:
        raise InputError(
            f"{file.name} uses {listed(used)}, which vitreus does not support. Add dead discards to the catch or make "
            "them a fleet of their own, and let recruitment vary."
        )
    used_weights = [file.weights[index] for index in {*file.pointers[: 2 * file.fleets : 2], *file.pointers[-2:]}]
    if (file.natural <= 0).any() or (np.array([file.maturity, *used_weights]) < 0).any():
        raise InputError(
            f"{file.name} has a natural mortality, maturity or weight that is missing or impossible. Fill it in."
        )


def _note_differences(file: SimpleNamespace, notes: Notes) -> None:
    if file.recruit_lambda > 0 and (file.estimates["steepness"] or file.steepness < 1 or file.curve_lambdas.any()):
        (notes.warn if file.estimates["steepness"] or file.steepness < 0.95 else notes.inform)(
            "asap_differs",
            f"{file.name}: recruitment is drawn toward its mean, not toward the file's Beverton-Holt curve (steepness "
            f"{'estimated' if file.estimates['steepness'] else f'{file.steepness:g}'}). The last years' recruits may "
            f"differ from ASAP's.",
        )
    if file.report_weighting != 1:
        notes.warn(
            "asap_differs", f"{file.name}: F is reported as the plain mean over ages, not weighted as the file asks."
        )
    passed_over = ["the starting values", f"the maximum F of {file.max_f:g}"]
    passed_over += ["the projection"] * file.projects + ["the MCMC settings"] * file.samples
    if unused := [name for name, used in zip(file.index_names, file.used, strict=True) if not used]:
        passed_over.append(f"the indices that are switched off ({listed(unused, 20)})")
    notes.inform("asap_passed_over", f"{file.name}: not taken over are {listed(passed_over)}.")


def _curve(form: int, rows: Floats, ages: int) -> Curve:
    """Each row is a starting value, a phase, a lambda and a CV: first the ages', then the two curves'."""
    name, own = {
        1: ("bounded", rows[:ages]),
        2: ("logistic", rows[ages : ages + 2]),
        3: ("double_logistic", rows[ages + 2 :]),
    }[form]
    fixed = own[:, 1] <= 0
    return Curve(name, own[:, 0], fixed, _precision(own[:, 2:].T) * ~fixed, scaled=form > 1)


def _with_ages(series: Series, at_age: Floats, sample_size: Floats, span: Any) -> None:
    first, last = (int(age) for age in span)
    counted = (np.arange(1, at_age.shape[1] + 1) >= first) & (np.arange(1, at_age.shape[1] + 1) <= last)
    at_age = np.maximum(at_age, 0) * counted
    total = at_age.sum(axis=1)
    series.proportions = at_age / np.where(total > 0, total, 1)[:, None]
    series.sample_size, series.counted = np.maximum(sample_size, 0) * (total > 0), counted


def _walk(series: Series, first: float, estimated: bool, first_penalty: Any, step_penalty: Any, varies: bool) -> None:
    """ASAP's F and catchability are a first value and yearly steps, each with a penalty."""
    series.prior = (float(np.log(max(first, 1e-300))), float(_precision(first_penalty)) if estimated else np.inf)
    series.settings["catchability"] = "constant"
    if varies:
        precision = float(_precision(step_penalty))
        series.settings |= (
            {"catchability": "random_walk", "catchability_sd": precision**-0.5}
            if precision
            else {"catchability": "free"}
        )


def _fleet(file: SimpleNamespace, index: int, curves: list[Curve], weights: dict[str, float]) -> Series:
    series, data = Series.blank(file.fleet_names[index], False, file.years, file.ages), file.catch[index]
    series.totals, series.log_sd = np.where(data[:, -1] < 0, np.nan, data[:, -1]), _sd(file.catch_cv[:, index])
    series.weight, series.settings = file.weights[file.pointers[2 * index]], {"catch_in": "weight"}
    series.curves = [curves[block] for block in file.block_of[index]]
    _with_ages(series, data[:, :-1], file.sample_size[:, index], file.fleet_ages[:, index])
    penalties = (file.first_f_penalty[:, index], file.f_step_penalty[:, index])
    _walk(series, file.first_f[index], file.estimates["first_f"], *penalties, file.estimates["f_steps"])
    weights[f"{series.name}_catch"] = float(file.catch_lambda[index])
    return series


def _survey(file: SimpleNamespace, index: int, weights: dict[str, float]) -> Series:
    series, data = Series.blank(file.index_names[index], True, file.years, file.ages), file.index_data[index]
    seen, in_weight = data[:, 1] > 0, file.index_units[:, index] == _IN_WEIGHT
    series.totals, series.log_sd = np.where(seen, data[:, 1], np.nan), _sd(data[:, 2])
    series.month[:] = file.months[index]
    series.weight = file.weights[file.index_weights[index]]
    series.age_weight = series.weight if in_weight[1] else None
    series.settings = {"catch_in": "weight" if in_weight[0] else "numbers"}
    if file.links[index] > 0:
        series.settings["same_as"] = file.fleet_names[file.links[index] - 1]
    else:
        series.curves = [_curve(file.index_forms[index], file.index_values[index], file.ages)] * file.years
    _with_ages(series, data[:, 3:-1], data[:, -1] * seen * file.has_ages[index], file.index_ages[:, index])
    penalties = (file.first_q_penalty[:, index], file.q_step_penalty[:, index])
    _walk(series, file.first_q[index], file.estimates["first_q"], *penalties, file.estimates["q_steps"])
    weights[f"{series.name}_index"] = float(file.index_lambda[index])
    return series
