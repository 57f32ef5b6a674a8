"""A stock's records and settings from an ASAP3 file, with a note for whatever is not taken over."""

from __future__ import annotations

from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from vitreus.assessment.catch_at_age.inputs.asap_file import parse_asap
from vitreus.assessment.catch_at_age.inputs.records import Curve, Level, Records, Series
from vitreus.biology.arrays import Floats
from vitreus.biology.cohorts import per_recruit
from vitreus.biology.lognormal import log_sd_of
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed

_IN_WEIGHT = 1
_NO_CV = 100.0  # What ASAP puts in place of a CV of 0 or less.
_FIXED = 1e7  # The precision that holds mean log recruitment at a fixed value.
_FLAT = 0.99  # From this steepness up, expected recruitment is taken not to depend on the spawners.


def read_asap(path: Path, notes: Notes) -> Records:
    file = parse_asap(path, notes)
    _refuse_unsupported(file)
    _note_differences(file, notes)
    _note_unused(file, notes)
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
    guesses = np.log(np.maximum(file.first_numbers, 1e-6)) if file.first_numbers_flag == 2 or fixed else None
    spawning_weight = np.ones_like(file.maturity) if file.fecundity_given else file.weights[file.pointers[-2]]
    catch_weight = file.weights[file.pointers[-4]]
    return Records(
        range(file.first_year, file.first_year + file.years),
        range(1, file.ages + 1),
        fleets + surveys,
        weight=file.weights[file.pointers[-1]],
        spawning_weight=spawning_weight,
        maturity=file.maturity,
        natural={"natural_mortality": file.natural},
        before_spawning=(file.spawning_time, file.spawning_time),
        first_year=(guesses, np.inf if fixed else float(_precision(file.first_numbers_penalty))),
        decline_weight=max(float(file.first_numbers_penalty[0]), 0.0) * (guesses is None),
        level=_level(file, file.maturity[-1] * spawning_weight[-1]),
        catch_weight=catch_weight if _is_filled(catch_weight) else None,
        defaults=defaults,
    )


def _is_filled(weights: Floats) -> bool:
    return bool((weights >= 0).all() and weights.any(axis=1).all())


def _has_curve(file: SimpleNamespace) -> bool:
    return bool(file.estimates["steepness"] or file.steepness < _FLAT)


def _level(file: SimpleNamespace, fecundity: Floats) -> Level:
    """ASAP's recruitment deviations sum to 0, so with a steepness of 1 its R0 is the geometric mean of the recruits."""
    weight = max(file.recruit_lambda, 0.0) * float(file.constants)
    precision = float(_precision(file.scale_penalty)) if file.estimates["stock_recruit"] else _FIXED
    if _has_curve(file) or not precision:
        return Level(weight=weight)
    if file.scale <= 0:
        raise InputError(f"{file.name} holds the unfished stock size at or near {file.scale:g}. Give one above 0.")
    natural = file.natural[-1]
    spawners = per_recruit(natural) * np.exp(-file.spawning_time * natural) @ fecundity
    return Level(float(np.log(file.scale if file.scale_is_recruits else file.scale / spawners)), precision, weight)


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
    if (file.natural <= 0).any() or (
        np.array([file.maturity, *(file.weights[at] for at in file.pointers[-2:])]) < 0
    ).any():
        raise InputError(
            f"{file.name} has a natural mortality, maturity or weight that is missing or impossible. Fill it in."
        )
    if not 0 <= file.spawning_time <= 1:
        raise InputError(f"{file.name} has spawning at {file.spawning_time:g} of the year. Give a share from 0 to 1.")
    if not file.first_numbers_flag and file.first_numbers_penalty[0] > 0 and file.estimates["first_numbers"]:
        raise InputError(f"{file.name} has a penalty on first-year numbers, but a flag of 0 for them. Make it 1 or 2.")


def _note_differences(file: SimpleNamespace, notes: Notes) -> None:
    """What would make ASAP's own results differ from these."""
    scale_held = bool(not file.estimates["stock_recruit"] or file.scale_penalty[0] > 0)
    declines = file.first_numbers_flag == 1 and file.first_numbers_penalty[0] > 0
    if (file.recruit_lambda > 0 or declines or scale_held) and (file.estimates["steepness"] or file.steepness < 1):
        far = file.estimates["steepness"] or file.steepness < 0.95 or (scale_held and _has_curve(file))
        unheld = " Its unfished stock size, and any prior on that, is not used." * (scale_held and _has_curve(file))
        (notes.warn if far else notes.inform)(
            "asap_differs",
            f"{file.name}: expected recruitment is the mean of all years', not the file's Beverton-Holt curve "
            f"(steepness {'estimated' if file.estimates['steepness'] else f'{file.steepness:g}'}). The last years' "
            f"recruits may differ from ASAP's.{unheld}",
        )
    if file.report_weighting != 1:
        notes.warn(
            "asap_differs", f"{file.name}: F is reported as the plain mean over ages, not weighted as the file asks."
        )
    if file.ignores_guesses:
        notes.warn(
            "asap_differs",
            f"{file.name} tells ASAP to ignore its guesses. Any that is fixed is used here all the same, where ASAP "
            "would not use it. Check the fixed selectivities, or set that flag to 0.",
        )
    if not file.directed.all() and file.directed.any():
        others = listed(np.array(file.fleet_names)[~file.directed])
        notes.warn(
            "asap_differs",
            f"{file.name}: reference points and advice scale all fleets together, where ASAP holds the F of {others}.",
        )
    if not _is_filled(file.weights[file.pointers[-4]]):
        notes.inform(
            "asap_differs", f"{file.name} has gaps in its weights for all catch, so yield uses the fleets' own."
        )


def _note_unused(file: SimpleNamespace, notes: Notes) -> None:
    passed_over = ["the starting values and the order of phases", "the bounds on parameters"]
    passed_over += [f"the maximum F of {file.max_f:g}", "the unused settings for discards", "the output settings"]
    passed_over += ["the projection"] * file.projects + ["the MCMC settings"] * file.samples
    if unused := [name for name, used in zip(file.index_names, file.used, strict=True) if not used]:
        passed_over.append(f"the indices that are switched off ({listed(unused, 20)})")
    notes.inform("asap_passed_over", f"{file.name}: not taken over are {listed(passed_over, 20)}.")
    used = np.flatnonzero(file.used)
    if empty := [file.index_names[at] for at in used if not (file.index_data[at][:, 1] > 0).any()]:
        notes.warn("asap_passed_over", f"{file.name}: {listed(empty)} has no value above 0, and was left out.")
    samples = [
        (name, data[:, -1], data[:, first - 1 : last])
        for name, data, (first, last) in zip(file.fleet_names, file.catch, file.fleet_ages.T, strict=True)
    ]
    for at in used[file.has_ages[used] > 0]:
        data, (first, last) = file.index_data[at], file.index_ages[:, at]
        samples.append((file.index_names[at], np.maximum(data[:, 1], 0), data[:, first + 2 : last + 3]))
    years = file.first_year + np.arange(file.years)
    for name, totals, at_age in samples:
        aged = (at_age > 0).any(axis=1)
        if (idle := aged & (totals == 0)).any():
            notes.inform(
                "asap_passed_over",
                f"{file.name}: the ages of {name} in {listed(years[idle])} are not used, as it has no total then.",
            )
        if (gaps := aged & (totals > 0) & (at_age < 0).any(axis=1)).any():
            notes.inform(
                "asap_passed_over",
                f"{file.name}: negative numbers at age of {name} in {listed(years[gaps])} count as 0.",
            )


def _weights(file: SimpleNamespace, matrix: int, series: Series, used: bool = True) -> Floats:
    """A series' weights at age. They may be missing where it has no total, and then take the age's mean."""
    weights: Floats = file.weights[matrix]
    needed = (series.totals > 0)[:, None] & series.counted & used
    empty = needed.any(axis=1) & ~((weights > 0) & needed).any(axis=1)
    if (gaps := ((weights < 0) & needed).any(axis=1) | empty).any():
        raise InputError(
            f"{file.name}: weight matrix {matrix + 1} is missing in {listed(file.first_year + np.flatnonzero(gaps))}, "
            f"where {series.name} needs it. Fill it in."
        )
    means = np.maximum(weights, 0).sum(axis=0) / np.maximum((weights > 0).sum(axis=0), 1)
    return np.where((weights < 0) | ~(weights > 0).any(axis=1, keepdims=True), means, weights)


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
    series.settings["catchability"], series.even_steps = "constant", True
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
    series.settings = {"catch_in": "weight"}
    series.curves = [curves[block] for block in file.block_of[index]]
    _with_ages(series, data[:, :-1], file.sample_size[:, index] * (data[:, -1] != 0), file.fleet_ages[:, index])
    series.weight = _weights(file, file.pointers[2 * index], series)
    penalties = (file.first_f_penalty[:, index], file.f_step_penalty[:, index])
    _walk(series, file.first_f[index], file.estimates["first_f"], *penalties, file.estimates["f_steps"])
    weights[f"{series.name}_catch"] = float(file.catch_lambda[index])
    return series


def _survey(file: SimpleNamespace, index: int, weights: dict[str, float]) -> Series:
    series, data = Series.blank(file.index_names[index], True, file.years, file.ages), file.index_data[index]
    seen, in_weight = data[:, 1] > 0, file.index_units[:, index] == _IN_WEIGHT
    series.totals, series.log_sd = np.where(seen, data[:, 1], np.nan), _sd(data[:, 2])
    series.month[:] = file.months[index]
    series.settings = {"catch_in": "weight" if in_weight[0] else "numbers"}
    if file.links[index] > 0:
        series.settings["same_as"] = file.fleet_names[file.links[index] - 1]
    else:
        series.curves = [_curve(file.index_forms[index], file.index_values[index], file.ages)] * file.years
    _with_ages(series, data[:, 3:-1], data[:, -1] * seen * file.has_ages[index], file.index_ages[:, index])
    series.weight = _weights(file, file.index_weights[index], series, bool(in_weight.any()))
    series.age_weight = series.weight if in_weight[1] else None
    penalties = (file.first_q_penalty[:, index], file.q_step_penalty[:, index])
    _walk(series, file.first_q[index], file.estimates["first_q"], *penalties, file.estimates["q_steps"])
    weights[f"{series.name}_index"] = float(file.index_lambda[index])
    return series
