"""Fitting every predictor, and gathering the best one's result."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single, tidy
from vitreus.core.results.result import Result
from vitreus.core.wording import listed, percent
from vitreus.core.workers import each
from vitreus.inference.comparison import note_high_k
from vitreus.inference.diagnostics import check_convergence
from vitreus.inference.posterior import Sampling
from vitreus.spawning.degree_days.years import date_of, spoken
from vitreus.spawning.phenology import figures, words
from vitreus.spawning.phenology.fitting import Fit, fit
from vitreus.spawning.phenology.forecast import Forecast, forecast, leave_years_out
from vitreus.spawning.phenology.predictors import NEEDS
from vitreus.spawning.phenology.records import Records
from vitreus.spawning.phenology.timing import median_day


def fit_run(records: Records, options: Mapping[str, Any], notes: Notes) -> Result:
    sampling = Sampling(*(options[name] for name in ("chains", "draws", "warmup", "target_accept", "seed")))

    def one(predictor: str) -> tuple[Fit, list[Row], Row]:
        found = fit(records, predictor, sampling)
        return found, found.summary(records.sites), {"predictor": predictor} | found.scores()

    fitted = list(each("Fitting each predictor", one, list(map(str, records.values))))
    fits = {own.predictor: own for own, _, _ in fitted}
    summaries = {own.predictor: summary for own, summary, _ in fitted}
    for name, own in fits.items():
        check_convergence(summaries[name], ["site"], own.posterior, notes, name * (len(fits) > 1))
        summaries[name].append(own.peak())
    models = pd.DataFrame(scores for _, _, scores in fitted).sort_values("dic", kind="stable", ignore_index=True)
    models["delta_dic"] = models["dic"] - models["dic"][0]
    best = fits[models["predictor"][0]]
    _note_fit(best, records, models, notes)
    rows = list(summaries[best.predictor])
    tables = {
        "models": models,
        "all_estimates": tidy(
            ({"predictor": name} | row for name, own in summaries.items() for row in own), ["predictor", "site"]
        ),
    }

    ahead = next((fits[name] for name in models["predictor"] if name in records.worked_out), None)
    coming = None
    testing = options["cross_validate"] and records.frame["year"].nunique() > 1
    if ahead and testing and len(past := leave_years_out(records, ahead.predictor, sampling, options["threshold"])):
        tables["left_out_years"] = past
        rows += [single(name, {"estimate": past[name].abs().mean()}) for name in ("start_error", "peak_error")]
    if ahead and (year := options["forecast_year"]):
        if ahead is not best:
            notes.warn(
                "forecast_predictor",
                f"{best.predictor} fits best but is not known ahead, so the forecast is from {ahead.predictor}.",
            )
            _note_peak(ahead, records, notes)
        coming = forecast(ahead, records, year, options["threshold"])
        days = [single(name, median_day(draws), year=year) for name, draws in coming.events.items()]
        tables = {"summary": _dates(days, year)} | tables
        rows += days
        _note_forecast(coming, days, ahead.predictor, records, tables.get("left_out_years"), notes)
    estimates = tidy(rows, ["site", "year"])
    draws = {name: (("chain", "draw", "site")[: values.ndim], values) for name, values in best.posterior.draws.items()}
    return Result(
        estimates,
        tables,
        figures.of_run(best, records, coming, estimates, options["threshold"]),
        xr.Dataset(
            draws, {"site": records.sites}, {"predictor": best.predictor, "centre": best.centre, "scale": best.scale}
        ),
        words.findings(estimates, tables, ahead.predictor if ahead else ""),
        words.method(best, sampling, options["threshold"]),
        words.CAPTIONS,
    )


def _dates(days: list[Row], year: int) -> pd.DataFrame:
    def date(day: float) -> str | None:
        return None if np.isnan(day) else date_of(year, day).isoformat()

    ends = {"date": "estimate", "earliest": "lower", "latest": "upper"}
    return pd.DataFrame(
        {"event": row["parameter"].removesuffix("_day")} | {name: date(row[end]) for name, end in ends.items()}
        for row in days
    ).astype("str")


def _note_peak(found: Fit, records: Records, notes: Notes) -> None:
    values, peak = records.values[found.predictor], found.peak()["estimate"]
    if (lacking := np.isnan(found.peaks).mean()) > 0.025:
        notes.warn(
            "no_peak",
            f"The curve on {found.predictor} has no peak in {percent(lacking)} of its draws, so the peak and the run's "
            f"dates cannot be trusted. Add counts from before and after the run.",
        )
    elif not values.min() <= peak <= values.max():
        notes.warn(
            "no_peak",
            f"The curve's peak, at {found.predictor} of {peak:.3g}, lies beyond all the counts. Add counts from both "
            f"sides of it.",
        )


def _note_fit(best: Fit, records: Records, models: pd.DataFrame, notes: Notes) -> None:
    _note_peak(best, records, notes)
    if len(models) > 1 and models["delta_dic"][1] < 2 + 2 * np.hypot(*models["dic_error"][:2]):
        notes.warn(
            "models_close",
            f"DIC cannot tell {best.predictor} from {models['predictor'][1]}. Fit each alone to see whether the "
            f"forecast differs.",
        )
    note_high_k(int(models["high_pareto_k"].max()), notes)
    totals = records.frame.groupby("site")["count"].sum()
    if not totals.all():
        notes.warn(
            "not_identified",
            f"No fish was ever counted at {listed(totals.index[totals == 0])}, whose intercept then rests on its "
            f"prior.",
        )


def _note_forecast(
    coming: Forecast, days: list[Row], predictor: str, records: Records, past: pd.DataFrame | None, notes: Notes
) -> None:
    year, known = coming.year, coming.known
    if NEEDS[predictor] == "temperatures" and not days[-1]["upper"] <= known:
        donors = records.calendar.donors(year)
        since = f"After {spoken(year, known)}" if known else f"There are no temperatures for {year}, so from 1 January"
        if donors:
            early = not days[0]["upper"] <= known and len(donors) < 5
            (notes.warn if early else notes.inform)(
                "weather_continued",
                f"{since} the forecast takes the weather of each of {listed(donors, 5)} in turn."
                + " So few years understate how springs differ: give a longer temperature record." * early,
            )
    if (none := np.isnan(coming.events["start_day"]).mean()) > 0.025:
        notes.warn("no_run", f"In {percent(none)} of the draws no site's expected count reaches `threshold`. Lower it.")
    elif blank := [row["parameter"] for row in days if np.isnan([row["lower"], row["upper"]]).any()]:
        notes.warn(
            "beyond_season",
            f"The interval of {listed(blank)} runs past the temperature record, or two months past any count, and is "
            f"blank there.",
        )
    half = (days[0]["upper"] - days[0]["lower"]) / 2
    if past is not None and (missed := past["start_error"].abs().mean()) > max(half, 1):
        notes.warn(
            "years_differ",
            f"Past years' starts were missed by {missed:.0f} days on average, more than this interval's ± {half:.0f}. "
            f"The model has one curve for all years, so allow that much either way.",
        )
