"""Fitting every predictor, and gathering the best one's estimates, forecast and errors in past years."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single, tidy
from vitreus.core.results.result import Result
from vitreus.core.workers import each
from vitreus.inference.comparison import dic, loo
from vitreus.inference.diagnostics import check_convergence, summarise
from vitreus.inference.nuts import sample
from vitreus.inference.posterior import Sampling
from vitreus.spawning.dates import date_of
from vitreus.spawning.phenology import checks, figures, model
from vitreus.spawning.phenology.findings import sentences
from vitreus.spawning.phenology.findings.presentation import CAPTIONS, name_of, presentation
from vitreus.spawning.phenology.inputs.counts import Records
from vitreus.spawning.phenology.inputs.predictors import NEEDS
from vitreus.spawning.phenology.model import Fit, Forecast
from vitreus.spawning.phenology.results import first_fish
from vitreus.tables.joins import positions

_CHUNK = 200
_REFIT_DRAWS = 500


def fit_run(records: Records, options: Mapping[str, Any], notes: Notes) -> Result:
    sampling = Sampling(*(options[name] for name in ("chains", "draws", "warmup", "target_accept", "seed")))

    def one(predictor: str) -> tuple[Fit, list[Row], Row]:
        found = fit(records, predictor, sampling)
        return found, _coefficients(found, records.sites), {"predictor": predictor} | _scores(found)

    fitted = list(each("Fitting each predictor", one, list(map(str, records.values))))
    fits = {own.predictor: own for own, _, _ in fitted}
    summaries = {own.predictor: summary for own, summary, _ in fitted}
    for name, own in fits.items():
        check_convergence(summaries[name], ["site"], own.posterior, notes, name_of(name) if len(fits) > 1 else "")
        summaries[name].append(_peak(own))
    models = pd.DataFrame(scores for _, _, scores in fitted).sort_values("dic", kind="stable", ignore_index=True)
    models["delta_dic"] = models["dic"] - models["dic"][0]
    best = fits[models["predictor"][0]]
    checks.check_fit(best, records, models, notes)
    rows = list(summaries[best.predictor])
    tables = {
        "models": models,
        "all_estimates": tidy(
            ({"predictor": name} | row for name, own in summaries.items() for row in own), ["predictor", "site"]
        ),
    }

    ahead = next((fits[name] for name in models["predictor"] if name in records.calculated), None)
    coming, visits = None, None
    testing = options["cross_validate"] and records.frame["year"].nunique() > 1
    if ahead and testing and len(past := leave_years_out(records, ahead.predictor, sampling, options["threshold"])):
        tables["left_out_years"] = past
        rows += [single(name, {"estimate": past[name].abs().mean()}) for name in ("start_error", "peak_error")]
    if ahead and (year := options["forecast_year"]):
        if ahead is not best:
            checks.warn_of_second_best(ahead, best, records, notes)
        coming = _forecast(ahead, records, year, options["threshold"])
        days = [single(name, median_day(draws), year=year) for name, draws in coming.events.items()]
        visits = first_fish.usual_visits(records, coming)
        drawn = first_fish.coming_year(coming, visits, tables.get("left_out_years"), sampling.seed)
        first = single("first_fish_day", median_day(drawn), year=year)
        tables = {"summary": _dates([*days, first], year)} | tables
        rows += [*days, first]
        checks.check_forecast(coming, days, ahead.predictor, records, tables.get("left_out_years"), notes)
    estimates = tidy(rows, ["site", "year"])
    draws = {name: (("chain", "draw", "site")[: values.ndim], values) for name, values in best.posterior.draws.items()}
    return Result(
        estimates,
        tables,
        figures.of_run(best, records, coming, estimates, options["threshold"]),
        xr.Dataset(
            draws, {"site": records.sites}, {"predictor": best.predictor, "centre": best.centre, "scale": best.scale}
        ),
        sentences.findings(estimates, tables, ahead.predictor if ahead else "", options["threshold"], visits),
        sentences.method(best, sampling, options["threshold"]),
        CAPTIONS,
        presentation=presentation(best.predictor, tables),
    )


def fit(records: Records, predictor: str, sampling: Sampling, without: int | None = None) -> Fit:
    """A year is left out by a mask, so that every fit shares one compiled model."""
    values, frame = records.values[predictor].to_numpy(float), records.frame
    centre, scale = float(values.mean()), float(values.std(ddof=1))
    sites = np.eye(len(records.sites))[positions(records.sites, frame["site"])]
    data = model.Data(
        frame["count"].to_numpy(float), (values - centre) / scale, sites, (frame["year"] != without).to_numpy(float)
    )
    label = f"Fitting {predictor} without {without}" if without else f"Fitting {predictor}"
    return Fit(predictor, centre, scale, data, sample(model.RunModel(), data, sampling, label=label))


def _coefficients(found: Fit, sites: list[str]) -> list[Row]:
    draws = found.posterior.draws
    rows = summarise("intercept", {"site": sites}, draws["intercept"])
    return rows + [row for name in ("linear", "quadratic", "dispersion") for row in summarise(name, {}, draws[name])]


def _peak(found: Fit) -> Row:
    if np.isnan(peaks := found.peaks).mean() > 0.5:
        return single("peak")
    lower, median, upper = np.nanquantile(peaks, [0.025, 0.5, 0.975])
    return single("peak", {"estimate": median, "lower": lower, "upper": upper})


def _scores(found: Fit) -> dict[str, Any]:
    names, parts = ("intercept", "linear", "quadratic", "dispersion"), []
    for start in range(0, found.posterior.diverging.size, _CHUNK):
        intercept, linear, quadratic, dispersion = (found.pooled(name)[start : start + _CHUNK] for name in names)
        parts.append(
            model.log_likelihood(model.log_means(intercept, linear, quadratic, found.data), dispersion, found.data.fish)
        )
    terms = np.concatenate(parts)
    value, error = dic(-2 * terms.sum(axis=1).reshape(found.posterior.diverging.shape))
    left_out = loo(terms)
    return {
        "dic": value,
        "delta_dic": np.nan,
        "dic_error": error,
        "elpd_loo": left_out.elpd,
        "elpd_se": left_out.se,
        "high_pareto_k": left_out.high_k,
    }


def _forecast(found: Fit, records: Records, year: int, threshold: float) -> Forecast:
    days_with_fish = records.frame["day"][records.frame["count"] > 0].to_numpy()
    known = records.calendar.days_known(year) if NEEDS[found.predictor] == "temperatures" else 0
    return model.forecast(found, records.calendar.paths(found.predictor, year), days_with_fish, threshold, year, known)


def median_day(draws: Floats) -> dict[str, Any]:
    """The median and 95% interval. One that lies beyond the days that were looked at is blank."""
    if len(known := np.sort(draws[~np.isnan(draws)])) < len(draws) / 2:
        return dict.fromkeys(("estimate", "se", "lower", "upper"), np.nan)
    ends = known[np.round(np.array([0.5, 0.025, 0.975]) * (len(known) - 1)).astype(int)]
    estimate, lower, upper = np.where(np.isfinite(ends), ends, np.nan)
    return {
        "estimate": estimate,
        "se": known.std() if np.isfinite(known).all() else np.nan,
        "lower": lower,
        "upper": upper,
    }


def _dates(days: list[Row], year: int) -> pd.DataFrame:
    def date(day: float) -> str | None:
        return None if np.isnan(day) else date_of(year, day).isoformat()

    ends = {"date": "estimate", "earliest": "lower", "latest": "upper"}
    return pd.DataFrame(
        {"event": row["parameter"].removesuffix("_day")} | {name: date(row[end]) for name, end in ends.items()}
        for row in days
    ).astype("str")


def leave_years_out(records: Records, predictor: str, sampling: Sampling, threshold: float) -> pd.DataFrame:
    """Each year forecast from the others and its own weather, against its counts."""
    fish = records.frame.groupby("year")["count"].sum()
    years = [int(year) for year in fish.index[(fish > 0) & (fish < fish.sum())]]
    shorter = replace(sampling, draws=min(sampling.draws, _REFIT_DRAWS))
    return pd.DataFrame(
        each("Leaving out each year", partial(_left_out, records, predictor, shorter, threshold), years)
    )


def _left_out(records: Records, predictor: str, sampling: Sampling, threshold: float, year: int) -> Row:
    own = records.frame[records.frame["year"] == year]
    found = _forecast(fit(records, predictor, sampling, year), records, year, threshold)
    days = {name: median_day(draws)["estimate"] for name, draws in found.events.items()}
    start = int(own["day"][own["count"] >= min(threshold, own["count"].max())].min())
    earliest = own["day"][own["count"] > 0].min()
    peak = int(str(own.groupby("day")["count"].mean().idxmax()))
    return {
        "year": year,
        **first_fish.past_year(found, own, records.sites, sampling.seed),
        "start_seen": start,
        "start_day": days["start_day"],
        "start_error": days["start_day"] - start,
        "fish_at_first_visit": earliest == own["day"].min(),
        "most_fish": peak,
        "peak_day": days["peak_day"],
        "peak_error": days["peak_day"] - peak,
    }
