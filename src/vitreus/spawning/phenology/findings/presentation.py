"""The words for a run's names, and the topics of its report."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from vitreus.core.results.presentation import Label, Presentation, Topic, View
from vitreus.core.wording import in_mid_sentence
from vitreus.spawning.degree_days.findings import OPTION_LABELS, UNIT

FORECAST, TIMING, PAST = "Forecast", "What times the run", "Past years' forecasts"
_PREDICTORS = {
    "degree_days": Label("Degree days", UNIT),
    "photoperiod": Label("Day length", "hours"),
    "day_of_year": Label("Day of the year"),
    "temperature": Label("Temperature", "°C"),
}
_DAY = "day of the year"
LABELS = OPTION_LABELS | {
    "intercept": Label("Intercept"),
    "linear": Label("Linear term"),
    "quadratic": Label("Squared term"),
    "dispersion": Label("Dispersion"),
    # Its rows are in several units, so none is converted.
    "all_estimates.peak": Label("Peak", "the predictor's, metric"),
    "start_day": Label("Start", _DAY, 0),
    "peak_day": Label("Peak", _DAY, 0),
    "end_day": Label("End", _DAY, 0),
    "first_fish_day": Label("First fish expected", _DAY, 0),
    "start_error": Label("Miss of the start", "days"),
    "peak_error": Label("Miss of the peak", "days"),
    "summary": Label("Forecast dates"),
    "event": Label("Event"),
    "event=start": Label("Start of the run"),
    "event=peak": Label("Peak"),
    "event=end": Label("End of the run"),
    "event=first_fish": Label("First fish counted"),
    "date": Label("Expected date"),
    "earliest": Label("Earliest"),
    "latest": Label("Latest"),
    "models": Label("Predictors compared"),
    "predictor": Label("Predictor"),
    "delta_dic": Label("Difference from the best", decimals=1),
    "dic_error": Label("Error of the DIC", decimals=1),
    "elpd_loo": Label("Leave-one-out score", decimals=1),
    "elpd_se": Label("SE of that score", decimals=1),
    "high_pareto_k": Label("Counts with undue sway"),
    "all_estimates": Label("Every predictor"),
    "left_out_years": Label("Past forecasts"),
    "first_fish": Label("First fish seen", _DAY),
    "first_fish_lower": Label("Earliest expected", _DAY),
    "first_fish_upper": Label("Latest expected", _DAY),
    "first_fish_sd": Label("SD of the first fish", "days"),
    "first_fish_p": Label("p of the first fish"),
    "start_seen": Label("Start seen", _DAY),
    "most_fish": Label("Most fish seen", _DAY),
    "fish_at_first_visit": Label("Fish at the first visit"),
    "options.threshold": Label("Count at which the run starts"),
    "options.cross_validate": Label("Past years tested"),
}
CAPTIONS = {
    "summary": "The forecast, with its 95% interval.",
    "intercept": "The logarithm of each site's expected count, at the predictor's mean.",
    "linear": "The coefficient of the standardised predictor.",
    "quadratic": "The coefficient of its square. Below 0, the curve has a peak.",
    "dispersion": "r, in a variance of λ + λ²/r. The lower it is, the more counts scatter.",
    "peak": "The predictor's value at the peak of the run: the median.",
    "start_day": "The first day of the year on which some site's expected count reaches the threshold: the median.",
    "first_fish_day": (
        "The day of the year on which a first fish is counted, with visits as frequent as in past years: the median. "
        "Its interval is for that one day, with the luck of the counts."
    ),
    "peak_day": "The day of the highest expected count.",
    "end_day": "The last day on which some site's expected count reaches the threshold.",
    "start_error": "The mean miss, in days, of each year's first count to reach the threshold, with it left out.",
    "peak_error": "The mean miss of its day with the most fish.",
    "models": "Each predictor, the lowest DIC first. A higher leave-one-out score is better.",
    "all_estimates": "The estimates of every predictor's fit.",
    "left_out_years": (
        "Each year forecast from the others and its own weather, in days of the year. Its first fish is forecast "
        "for the visits that were made. Where there were fish at the first visit, the run began earlier."
    ),
}

_DATES = View("summary")
_MISSES = View(
    "left_out_years",
    "Each year forecast from the others and its own weather. A miss above 0 is a forecast that was late.",
    columns=["year", "first_fish", "first_fish_day", "start_error", "peak_error"],
    intervals=False,
)
_TOPICS = [
    Topic(FORECAST, ["forecast"], [_DATES]),
    Topic(TIMING, ["run"]),
    Topic(PAST, tables=[_MISSES]),
    Topic(
        "Predictors and fit",
        tables=[
            View("models", columns=["predictor", "dic", "delta_dic", "elpd_loo"]),
            View("intercept"),
            View(
                ["linear", "quadratic", "dispersion"],
                "The curve's terms in the standardised predictor. A squared term below 0 gives a peak, and the lower "
                "the dispersion, the more counts scatter.",
            ),
        ],
        diagnostic=True,
    ),
]


def label_of(predictor: str) -> Label:
    """A column of the user's own keeps its name."""
    return _PREDICTORS.get(predictor, Label(predictor))


def name_of(predictor: str) -> str:
    """For the middle of a sentence."""
    return in_mid_sentence(_PREDICTORS[predictor].words) if predictor in _PREDICTORS else predictor


def presentation(best: str, tables: Mapping[str, pd.DataFrame]) -> Presentation:
    labels = LABELS | {f"predictor={name}": Label(label.words) for name, label in _PREDICTORS.items()}
    labels["peak"] = Label("Predictor at the peak", label_of(best).unit)
    for column in ("date", "earliest", "latest") if "summary" in tables else ():
        for text in tables["summary"][column].dropna():
            date = pd.Timestamp(text)
            labels[f"{column}={text}"] = Label(f"{date.day} {date:%B %Y}")
    return Presentation(labels, _TOPICS, _DATES)
