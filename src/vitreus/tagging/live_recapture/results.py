"""One group's survival, abundance and homing, as estimates and tables."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, proportion, rows, single
from vitreus.inference.regression import aicc, ranked
from vitreus.tables.labels import in_order
from vitreus.tagging.live_recapture import checks, figures, findings
from vitreus.tagging.live_recapture.inputs.options import Settings
from vitreus.tagging.live_recapture.inputs.study import Occasions, Study
from vitreus.tagging.live_recapture.model import fitting
from vitreus.tagging.live_recapture.model.averaging import averaged
from vitreus.tagging.live_recapture.model.fit_tests import TOTAL, fit_tests
from vitreus.tagging.live_recapture.model.fitting import Fit, Values
from vitreus.tagging.live_recapture.model.homing import independent_recaptures
from vitreus.tagging.live_recapture.model.likelihood import Model
from vitreus.tagging.live_recapture.model.m_array import MArray


def estimate(
    study_of: Callable[[pd.DataFrame, Notes], Study], settings: Settings, frame: pd.DataFrame, notes: Notes
) -> Piece:
    study = study_of(frame, notes)
    occasions, whole = study.occasions, MArray.of(study.seen, study.fish, study.lost)
    data = whole
    if settings.transients:
        data = MArray.of(study.seen & (np.cumsum(study.seen, axis=1) > 1), study.fish, study.lost)
    fidelity, homing = _homing(study.homing, settings, notes)
    tables = {"occasions": _occasions(occasions, whole, settings), "homing": homing}
    returned = findings.homing(study.homing)
    if problem := checks.why_no_survival(data, settings):
        if not fidelity:
            raise AnalysisError(problem)
        notes.warn("not_identified", problem)
        return Piece(fidelity, returned, tables=tables)

    tests = fit_tests(data)
    c_hat = checks.chosen_c_hat(tests[TOTAL], settings.c_hat, notes)
    general = Model(data, np.diff(occasions.times), True, True, settings.popan)
    models = [_model(general, choice) for choice in settings.choices]
    known = ~np.any([fitting.design_limits(model)[1]["survival"] for model in models], axis=0)
    fits = [fitting.fit(model, c_hat, known) for model in models]
    ranking = _ranked(settings.choices, fits, data, c_hat)
    in_rank = [fits[own.pop("index")] for own in ranking]
    weights = np.array([own["weight"] for own in ranking])
    values = {name: averaged(name, [own.values[name] for own in in_rank], weights, general) for name in fits[0].values}
    records = _records(values, settings.choices, occasions)

    checks.check_occasions(occasions, whole, notes)
    checks.check_fit(tests, c_hat, settings, notes)
    checks.check_models(ranking, in_rank, general, c_hat, notes)
    checks.check_estimates(records, in_rank, occasions, settings, notes)
    tables |= {
        "models": ranking,
        "fit_tests": [
            {"test": name, "chi_square": own.chi_square, "df": own.df, "p": own.p(), "z": own.z, "c_hat": own.c_hat}
            for name, own in tests.items()
        ],
        "all_estimates": [
            dict(choice) | {"occasion": None} | record
            for choice, own in zip(settings.choices, fits, strict=True)
            for record in (_records(own.values, [choice], occasions) if len(fits) > 1 else [])
        ],
    }
    panels = {"rates": partial(figures.rates, records, occasions)}
    if settings.popan:
        panels["abundance"] = partial(figures.abundance, records, occasions)
    overall = rows("survival", {}, **values["mean_survival"])
    text = findings.survival(records, overall[0], ranking, occasions, whole, settings)
    return Piece([*records, *fidelity], f"{text} {returned}".strip(), panels, tables, headline=overall)


def _model(general: Model, choice: Mapping[str, str]) -> Model:
    model = replace(
        general,
        survival_by_occasion=choice["survival_by"] == "occasion",
        capture_by_occasion=choice["capture_by"] == "occasion",
    )
    return replace(model, entry_weights=_steady_entry(general)) if choice.get("entry_by") == "none" else model


def _steady_entry(general: Model) -> Floats:
    """More fish enter in a longer interval, less those that die before its end."""
    if np.ptp(general.intervals) < 1e-9:
        return np.ones(len(general.intervals))
    steady = replace(general, survival_by_occasion=False, popan=False)
    survival = np.clip(steady.rates(fitting.maximise(steady).x).survival, 1e-3, 0.999)
    weights: Floats = 1 - survival**general.intervals
    return weights / weights.mean()


def _ranked(choices: Sequence[Mapping[str, str]], fits: Sequence[Fit], data: MArray, c_hat: float) -> list[Row]:
    """As in MARK, the sample's size is the releases before the last occasion."""
    size, models = int(data.released[:-1].sum()), []
    for index, (choice, own) in enumerate(zip(choices, fits, strict=True)):
        scores = {"k": own.parameters, "minus2_log_likelihood": -2 * own.log_likelihood}
        scores["aicc"] = aicc(own.log_likelihood, own.parameters, size)
        if c_hat > 1:
            scores["qaicc"] = aicc(own.log_likelihood / c_hat, own.parameters, size)
        models.append({**choice, **scores, "c_hat": c_hat, "index": index})
    return ranked(models, "qaicc" if c_hat > 1 else "aicc")


def _records(values: Mapping[str, Values], choices: Sequence[Mapping[str, str]], occasions: Occasions) -> list[Row]:
    """A rate that no model varies is one row, with no occasion."""
    survival, capture = (any(own[name] == "occasion" for own in choices) for name in ("survival_by", "capture_by"))
    numbers, popan = occasions.numbers.tolist(), "abundance" in values
    wanted: dict[str, slice | int | None] = {
        "survival": slice(len(numbers) - 1) if survival else 0,
        "mean_survival": 0 if survival else None,
        "capture_probability": slice(0 if popan else 1, None) if capture else 0,
        "abundance": slice(None) if popan else None,
        "superpopulation": 0 if popan else None,
    }
    records = []
    for name, part in wanted.items():
        if isinstance(part, slice):
            own = {key: each[part] for key, each in values[name].items()}
            records += rows(name, {"occasion": numbers[part]}, **own)
        elif part is not None:
            records.append(single(name, {key: each[part] for key, each in values[name].items()}))
    return records


def _occasions(occasions: Occasions, data: MArray, settings: Settings) -> list[Row]:
    counts = {"caught": data.caught, "recaptured": data.recaptured, "released": data.released}
    counts["seen_again"] = data.released - data.never_again
    intervals = np.append(np.diff(occasions.times), np.nan)
    return [
        {"occasion": int(number), "sample": occasions.labels[at]}
        | {"sample_year": None if np.isnan(occasions.years[at]) else int(occasions.years[at])}
        | {name: int(values[at]) for name, values in counts.items()}
        | {"interval": float(intervals[at]), "time_unit": settings.unit}
        for at, number in enumerate(occasions.numbers)
    ]


def _homing(fish: pd.DataFrame | None, settings: Settings, notes: Notes) -> tuple[list[Row], list[Row]]:
    """The share at home for each tagging site, and the independent counts that would give its interval."""
    if fish is None or fish.empty:
        return [], []
    notes.inform(
        "homing_effort",
        "The share of recaptures at the tagging site takes a fish to be as easily caught at one site as another. It "
        "misses fish that spawn where nobody looked, and includes those that never left.",
    )
    records, table = [], []
    for site in in_order(fish["site"].unique()):
        home, recaptures = (fish[name][fish["site"] == site].to_numpy(float) for name in ("home", "recaptures"))
        share, worth = home.sum() / recaptures.sum(), independent_recaptures(home, recaptures)
        key = {"site": site} if settings.site_key else {}
        records.append(single("fidelity", proportion(share * worth, worth), **key))
        returned = round(share * round(worth))
        counts = {"returned": returned, "strayed": round(worth) - returned}
        table.append(key | counts | {"recaptured_fish": len(home), "recaptures": int(recaptures.sum())})
    return records, table
