"""From the region's fit to each lake's forecast and safe harvest."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtri

from vitreus.biology.arrays import Floats
from vitreus.biology.lognormal import log_sd_of
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Z95, Row, plus_minus, rows, single, tidy
from vitreus.core.results.result import Result
from vitreus.mixed_stock.safe_harvest import figures, model
from vitreus.mixed_stock.safe_harvest.checks import check_forecasts
from vitreus.mixed_stock.safe_harvest.findings.conclusions import findings
from vitreus.mixed_stock.safe_harvest.findings.method import method
from vitreus.mixed_stock.safe_harvest.findings.presentation import captions, presentation
from vitreus.mixed_stock.safe_harvest.inputs.region import Region
from vitreus.mixed_stock.safe_harvest.results import backtest

_OLDEST_SHOWN = 25


def set_harvests(
    region: Region, limit: float, risk: float, years_to_test: list[int], shown: Sequence[str], notes: Notes
) -> Result:
    fit = model.fit(region.surveys())
    lakes, *later = (
        _forecasts(region, fit, region.season + years, limit, risk) for years in range(model.LATER_SEASONS + 1)
    )
    newest = region.estimates.groupby("site").last().reindex(lakes["site"])
    lakes["years_since_estimate"] = region.season - newest["year"].to_numpy()
    lakes["last_estimate"] = newest["abundance"].to_numpy()
    tested = backtest.forecasts(region, years_to_test, risk)
    borrowed = _borrowed(region, fit)
    tables = {
        "summary": _summary(lakes),
        "backtest": backtest.summary(tested),
        "backtest_forecasts": tested,
        "safe_share": _safe_share(region, fit.variation, limit, risk),
        "later_seasons": pd.concat(later, ignore_index=True).drop(columns=["median", "lower", "upper"]),
        "borrowed": borrowed,
    }
    share = float(borrowed["share_borrowed"][: len(model.WISCONSIN)].mean())
    check_forecasts(region, fit, tables["backtest"], share, risk, notes)
    keys = ["site", "year", *["lake_class"] * (region.classes != [""])]
    estimates = tidy(_by_lake(lakes, region.season) + _regional(region, fit), keys)
    return Result(
        estimates,
        tables,
        figures.of_region(region, lakes, tables, shown, limit, risk),
        None,
        findings(region, estimates, tables, share, limit, risk),
        method(region, limit, risk),
        captions(region, limit, risk),
        presentation=presentation(tables["summary"], tested=not tested.empty),
    )


def _lognormal(mean: Floats, sd: Floats) -> dict[str, Floats]:
    expected = np.exp(mean + sd**2 / 2)
    ends = {"lower": np.exp(mean - Z95 * sd), "upper": np.exp(mean + Z95 * sd)}
    return {"estimate": expected, "se": expected * np.sqrt(np.expm1(sd**2))} | ends


def _forecasts(region: Region, fit: model.Fit, year: int, limit: float, risk: float) -> pd.DataFrame:
    lakes = region.wanted
    mean, sd = fit.forecast(region.lake_years(lakes.index, lakes["lake_class"], year))
    table = pd.DataFrame(
        {"site": lakes.index, "year": year}
        | _lognormal(mean, sd)
        | {"median": np.exp(mean), "safe_harvest": limit * np.exp(mean + ndtri(risk) * sd)}
    )
    return table.rename(columns={"estimate": "abundance", "se": "abundance_se"})


def _by_lake(lakes: pd.DataFrame, season: int) -> list[Row]:
    keys = {"site": list(lakes["site"]), "year": [season]}
    interval = {"se": lakes["abundance_se"], "lower": lakes["lower"], "upper": lakes["upper"]}
    return [
        *rows("abundance", keys, estimate=lakes["abundance"], **interval),
        *rows("safe_harvest", keys, estimate=lakes["safe_harvest"]),
        *rows("years_since_estimate", keys, estimate=lakes["years_since_estimate"]),
    ]


def _line(region: Region, fit: model.Fit) -> tuple[Floats, Floats]:
    """The coefficients and their SDs: an intercept for each class, the slope on area, and any trend."""
    return fit.line(np.eye(len(region.classes) + 1 + region.trend))


def _regional(region: Region, fit: model.Fit) -> list[Row]:
    (mean, sd), count = _line(region, fit), len(region.classes)
    log_density = mean[:count] - np.log(region.typical_area)
    density = _lognormal(log_density, sd[:count]) | {"estimate": np.exp(log_density)}
    records = rows("typical_density", {"lake_class": region.classes} if region.classes != [""] else {}, **density)
    for name, *values in zip(("area_slope", "trend"), mean[count:], sd[count:], strict=False):
        records.append(single(name, plus_minus(*values)))
    spread = np.sqrt(fit.covariance.diagonal())
    lower, upper = (model.Variation.of_unbounded(fit.mode + z * spread) for z in (-Z95, Z95))
    for name, value, *ends, unbounded_sd in zip(
        model.Variation._fields, fit.variation, lower, upper, spread, strict=True
    ):
        se = unbounded_sd * value * (1 - value if name == "persistence" else 1)
        records.append(single(name, {"estimate": value, "se": se, "lower": ends[0], "upper": ends[1]}))
    return records


def _borrowed(region: Region, fit: model.Fit) -> pd.DataFrame:
    """The prior's weight in each estimate, which for normals is the posterior's variance over the prior's."""
    (mean, sd), count = _line(region, fit), len(region.classes)
    prior_sd = np.r_[model.VARIATION_PRIOR_SD, region.surveys().prior_sd[count:]]
    return pd.DataFrame(
        {
            "parameter": [*model.Variation._fields, "area_slope", "trend"][: len(prior_sd)],
            "here": [*fit.variation, *mean[count:]],
            "wisconsin": [*model.WISCONSIN, model.WISCONSIN_AREA_SLOPE, model.WISCONSIN_TREND][: len(prior_sd)],
            "share_borrowed": np.minimum(np.r_[fit.covariance.diagonal(), sd[count:] ** 2] / prior_sd**2, 1),
        }
    )


def _safe_share(region: Region, variation: model.Variation, limit: float, risk: float) -> pd.DataFrame:
    """For a lake with one estimate of the usual precision, and last for one with none."""
    error = log_sd_of(region.estimates["cv"].to_numpy()) ** 2
    years = np.arange(_OLDEST_SHOWN + 1.0)
    explained = np.r_[variation.covariance(years) ** 2 / (variation.variance + np.median(error)), 0]
    shares = limit * np.exp(ndtri(risk) * np.sqrt(variation.variance - explained))
    return pd.DataFrame({"years_since_estimate": pd.array([*years, None], dtype="Int64"), "safe_share": shares})


def _summary(lakes: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "site": lakes["site"],
            "last_estimate": lakes["last_estimate"].round().astype("Int64"),
            "years_since_estimate": lakes["years_since_estimate"].astype("Int64"),
            "abundance": lakes["abundance"].round().astype(int),
            "safe_harvest": np.floor(lakes["safe_harvest"]).astype(int),  # Rounding up would add risk.
        }
    )
