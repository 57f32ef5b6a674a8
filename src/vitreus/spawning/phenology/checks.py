"""What puts a run's curve, or its forecast, in doubt."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.shown_units import amount
from vitreus.core.wording import capitalised, listed, percent
from vitreus.inference.comparison import note_high_k
from vitreus.inference.multiplicity import LEVEL
from vitreus.spawning.dates import day_and_month
from vitreus.spawning.phenology.findings.presentation import label_of, name_of
from vitreus.spawning.phenology.inputs.counts import Records
from vitreus.spawning.phenology.inputs.predictors import NEEDS
from vitreus.spawning.phenology.model import Fit, Forecast


def check_fit(best: Fit, records: Records, models: pd.DataFrame, notes: Notes) -> None:
    warn_of_no_peak(best, records, notes)
    if len(models) > 1 and models["delta_dic"][1] < 2 + 2 * np.hypot(*models["dic_error"][:2]):
        notes.warn(
            "models_close",
            f"{capitalised(name_of(best.predictor))} and {name_of(models['predictor'][1])} fit the counts about "
            "equally well. Give each alone as `predictor`, to see whether the forecast differs.",
        )
    note_high_k(int(models["high_pareto_k"].max()), notes)
    totals = records.frame.groupby("site")["count"].sum()
    if not totals.all():
        notes.warn(
            "not_identified",
            f"No fish was ever counted at {listed(totals.index[totals == 0])}, whose intercept then rests on its "
            f"prior.",
        )


def warn_of_no_peak(found: Fit, records: Records, notes: Notes) -> None:
    values, peaks = records.values[found.predictor], found.peaks
    if (lacking := np.isnan(peaks).mean()) > 0.025:
        notes.warn(
            "no_peak",
            f"The curve on {name_of(found.predictor)} has no peak in {percent(lacking)} of its draws, so the peak and "
            f"the run's dates cannot be trusted. Add counts from before and after the run.",
        )
    elif not values.min() <= (peak := np.nanquantile(peaks, 0.5)) <= values.max():
        notes.warn(
            "no_peak",
            f"The curve's peak, at {name_of(found.predictor)} of {amount(peak, label_of(found.predictor).unit)}, lies "
            "beyond all the counts, so its date is a guess. Add counts from both sides of it.",
        )


def warn_of_second_best(ahead: Fit, best: Fit, records: Records, notes: Notes) -> None:
    notes.warn(
        "forecast_predictor",
        f"The best predictor, {name_of(best.predictor)}, is not known ahead, so the forecast is from "
        f"{name_of(ahead.predictor)}.",
    )
    warn_of_no_peak(ahead, records, notes)


def check_forecast(
    coming: Forecast, days: list[Row], predictor: str, records: Records, past: pd.DataFrame | None, notes: Notes
) -> None:
    year, known = coming.year, coming.known
    if NEEDS[predictor] == "temperatures" and not days[-1]["upper"] <= known:
        analogue_years = records.calendar.analogue_years(year)
        since = (
            f"After {day_and_month(year, known)}"
            if known
            else f"There are no temperatures for {year}, so from 1 January"
        )
        if analogue_years:
            early = not days[0]["upper"] <= known and len(analogue_years) < 5
            (notes.warn if early else notes.inform)(
                "weather_continued",
                f"{since} the forecast takes the weather of each of {listed(analogue_years, 5)} in turn."
                + (" So few years understate how springs differ: give a longer temperature record." if early else ""),
            )
    if (none := np.isnan(coming.events["start_day"]).mean()) > 0.025:
        notes.warn("no_run", f"In {percent(none)} of the draws no site's expected count reaches `threshold`. Lower it.")
    elif blank := [
        row["parameter"].removesuffix("_day") for row in days if np.isnan([row["lower"], row["upper"]]).any()
    ]:
        notes.warn(
            "beyond_season",
            f"The interval of the run's {listed(blank)} goes past the temperature record, or two months past any "
            f"count, and is blank there.",
        )
    if past is not None and years_differ(past["first_fish_p"].to_numpy()):
        notes.warn(
            "years_differ",
            f"Past years' first fish were missed by more than chance explains, by up to "
            f"{(past['first_fish_day'] - past['first_fish']).abs().max():.0f} days. The first fish's interval "
            f"allows for that. Those of the run's start, peak and end have one curve for all years, so allow as much "
            f"either way, or try another `predictor`.",
        )


def years_differ(p: Floats) -> bool:
    """Fisher's way of combining each year's p: −2 Σ ln p is χ² on twice as many df as there are years."""
    return bool(chdtrc(2 * len(p), -2 * np.log(p).sum()) < LEVEL)
