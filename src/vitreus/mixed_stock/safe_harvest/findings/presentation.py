"""The labels, captions and topics of a region's safe harvests."""

from __future__ import annotations

import pandas as pd

from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.shown_units import amount
from vitreus.core.wording import percent
from vitreus.mixed_stock.safe_harvest.checks import ALL, NEVER
from vitreus.mixed_stock.safe_harvest.inputs.region import Region
from vitreus.mixed_stock.safe_harvest.model import Variation

HARVESTS, BACKTEST = "Each lake's safe harvest", "The test against later surveys"
AGEING, REGION = "How an estimate loses its worth", "Density and trend"
_MOST_IN_FRONT = 12

_LABELS = {
    "site": Label("Lake"),
    "lake_class": Label("Class of lake"),
    "summary": Label("Safe harvests"),
    "abundance": Label("Adults forecast", rough=True),
    # Harvests are rounded down, so one that is not yet whole keeps a decimal and never shows as a fish more.
    "safe_harvest": Label("Safe harvest", "fish", 1),
    "summary.safe_harvest": Label("Safe harvest", "fish", 0),
    "last_estimate": Label("Newest estimate of adults"),
    "years_since_estimate": Label("Years since the estimate"),
    "typical_density": Label("Adults", "per ha"),
    "area_slope": Label("Slope on area"),
    "trend": Label("Trend", "per year"),
    "lake_sd": Label("SD among lakes"),
    "year_sd": Label("SD of slow changes"),
    "persistence": Label("Persistence of slow changes"),
    "transient_sd": Label("SD of one-year changes"),
    "backtest": Label("Back-test"),
    "since_estimate": Label("Years since the last survey"),
    f"since_estimate={NEVER}": Label("never surveyed"),
    f"since_estimate={ALL}": Label("all lakes"),
    "forecasts": Label("Surveys"),
    "over": Label("Over the limit"),
    "share_over": Label("Share over", SHARE),
    "share_expected": Label("Share expected", SHARE),
    "median_bound": Label("Median bound over the survey", SHARE),
    "backtest_forecasts": Label("Surveys tested"),
    "survey": Label("Adults surveyed"),
    "forecast": Label("Median forecast"),
    "bound": Label("Lower bound of adults"),
    "chance_over": Label("Chance of being over", SHARE),
    "safe_share": Label("Safe share", SHARE),
    "later_seasons": Label("Later seasons"),
    "borrowed": Label("Borrowed values"),
    "here": Label("This region"),
    "wisconsin": Label("Wisconsin"),
    "share_borrowed": Label("Share borrowed", SHARE),
    "options.risk": Label("Accepted risk"),
    "options.terms": Label("Classes of lake from"),
    "options.backtest_from": Label("First year of the back-test"),
    "options.show": Label("Lakes drawn"),
}


def captions(region: Region, limit: float, risk: float) -> dict[str, str]:
    safe = f"Fish that all fisheries together may take, with a {percent(risk)} chance of taking over {percent(limit)}"
    unsurveyed = not region.wanted.index.isin(region.estimates["site"]).all()
    return {
        "summary": f"Safe harvests for {region.season}. {safe} of the adults. Lakes that share fish need "
        "quotas that allow for it." + " A lake with no estimate has never been surveyed." * unsurveyed,
        "abundance": f"Adults in {region.season}: the forecast's mean, with its SD and 95% range.",
        "safe_harvest": f"{safe} of the adults.",
        "years_since_estimate": "The age of the lake's newest estimate. It is blank where there is none.",
        "typical_density": f"Density in {region.season}, in the median lake of {amount(region.typical_area, 'ha')}.",
        "area_slope": "At a slope on area of 1, large and small lakes are equally dense.",
        "trend": "The trend and the SDs are in the logarithm of abundance.",
        "lake_sd": "Differences among lakes are lasting.",
        "year_sd": "Slow changes are a lake's own rises and falls.",
        "persistence": "Their persistence is their correlation from one year to the next.",
        "transient_sd": "One-year changes include any survey error beyond that stated.",
        "backtest": "Forecasts from earlier years alone, by the years since the lake's previous estimate. Over counts "
        "the surveys so low that the harvest would have passed the limit. The expected share allows for the surveys' "
        "own error. The bound is the abundance that the harvest was set from, here over the survey's estimate.",
        "backtest_forecasts": "Each survey of the back-test, with its median forecast and its bound.",
        "safe_share": "The safe harvest over the median forecast, for a lake with one estimate; last, with none.",
        "later_seasons": "The forecasts and safe harvests of the next seasons, if no lake is surveyed again.",
        "borrowed": "Each regional value beside Wisconsin's, and the share of it that rests on Wisconsin's.",
    }


def presentation(summary: pd.DataFrame, *, tested: bool) -> Presentation:
    harvests = View("summary", most=len(summary))
    backtest = View(
        "backtest",
        "Later surveys at which the harvest would have passed the limit. The share expected is the accepted risk, "
        "raised for the surveys' own error.",
        columns=["since_estimate", "forecasts", "over", "share_over", "share_expected"],
    )
    regional = [View(["area_slope", "trend", *Variation._fields]), View("borrowed")]
    topics = [
        Topic(HARVESTS, tables=[harvests]),
        Topic(BACKTEST, ["backtest"], [backtest] if tested else []),
        Topic(AGEING, ["safe_share"]),
        Topic(REGION, tables=[View("typical_density")]),
        Topic("Surveys and forecasts, lake by lake", ["histories*"]),
        Topic("The regional model", tables=regional, diagnostic=True),
    ]
    front = harvests if len(summary) <= _MOST_IN_FRONT else None
    return Presentation(_LABELS, topics, front)
