"""What a region's safe harvests mean, and how they were set, in plain words."""

from __future__ import annotations

import math
from collections.abc import Mapping

import pandas as pd

from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.wording import counted, listed, percent
from vitreus.mixed_stock.safe_harvest.checks import ALL, MOSTLY_BORROWED, among, missed
from vitreus.mixed_stock.safe_harvest.inputs.region import Region


def findings(
    region: Region,
    estimates: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    borrowed: float,
    limit: float,
    risk: float,
) -> tuple[Finding, ...]:
    deciding = (_backtest(tables, limit, risk), _harvests(region, tables["summary"], limit, risk))
    others = (_ageing(tables["safe_share"]), _trend(estimates), _classes(estimates), _borrowing(region, borrowed))
    return (*(Finding(text, decision=True) for text in deciding), *(Finding(text) for text in others if text))


def _backtest(tables: Mapping[str, pd.DataFrame], limit: float, risk: float) -> str:
    table, years = tables["backtest"], tables["backtest_forecasts"]["year"]
    [every] = table[table["since_estimate"] == ALL].to_dict("records")
    if not every["forecasts"]:
        return "There are too few estimates for a back-test, so these harvests are not tested against later surveys."
    span = f"in {years.min()}" if years.min() == years.max() else f"from {years.min()} to {years.max()}"
    share = f" ({percent(every['share_over'])})" if every["over"] else ""
    text = (
        f"In a back-test, harvests were set from earlier years alone and compared with "
        f"{counted(every['forecasts'], 'later survey')}, {span}. They would have passed the {percent(limit)} limit at "
        f"{every['over'] or 'none'} of them{share}, where "
        f"{percent(risk)} is accepted."
    )
    if len(rows := missed(table)):
        worst = rows.iloc[-1]
        where = (
            ""
            if worst["since_estimate"] == ALL
            else f" {among(worst['since_estimate'])} ({percent(worst['share_over'])})"
        )
        return f"{text} That is too often{where} to be chance, so these harvests are less safe than they say."
    if len(rows := missed(table[table["since_estimate"] != ALL], 0.05)):
        worst = rows.sort_values("share_over").iloc[-1]
        return (
            f"{text} It did worst {among(worst['since_estimate'])}, passing the limit at {worst['over']} of "
            f"{worst['forecasts']} ({percent(worst['share_over'])}). That may be chance, but be wary of such lakes."
        )
    if every["forecasts"] * risk < 2:
        return f"{text} So few surveys would show only a gross failure."
    if every["share_over"] > risk:
        return f"{text} The excess is no more than chance and the surveys' own error explain."
    return text


def _harvests(region: Region, summary: pd.DataFrame, limit: float, risk: float) -> str:
    total, never = summary["safe_harvest"].sum(), summary["years_since_estimate"].isna()
    promise = f"a {percent(risk)} chance of taking more than {percent(limit)} of the adults"
    if len(summary) == 1:
        return f"In {region.season} the safe harvest at {summary['site'][0]} is {total:,} fish. It has {promise}."
    largest = summary.sort_values("safe_harvest", ascending=False, kind="stable")[:3]
    each = listed(f"{row['site']} ({row['safe_harvest']:,})" for row in largest.to_dict("records"))
    text = (
        f"In {region.season} the safe harvests of the {len(summary):,} lakes come to {total:,} fish, or "
        f"{percent(total / max(summary['abundance'].sum(), 1))} of the adults forecast. Each lake's is for all "
        f"fisheries together, and has {promise}. The largest are at {each}."
    )
    if never.any():
        text += (
            f" {counted(never.sum(), 'lake has', 'lakes have')} never been surveyed: the harvest there rests on area, "
            "and on being like the lakes that have."
        )
    return text


def _ageing(table: pd.DataFrame) -> str:
    shares = [percent(share) for share in table["safe_share"]]
    return (
        f"An estimate loses its worth quickly. From one survey of the usual precision, {shares[0]} of a lake's median "
        f"forecast may be taken in the same year, {shares[1]} a year later and {shares[5]} after five years. "
        f"With no survey it is {shares[-1]}."
    )


def _trend(estimates: pd.DataFrame) -> str:
    rows = pick(estimates, "trend").to_dict("records")
    if not rows or rows[0]["lower"] <= 0 <= rows[0]["upper"]:
        return ""
    rate, *ends = (abs(math.expm1(rows[0][name])) for name in ("estimate", "lower", "upper"))
    return (
        f"Across the region, adults have been {'rising' if rows[0]['estimate'] > 0 else 'falling'} by {percent(rate)} "
        f"a year (95% interval {percent(min(ends))} to {percent(max(ends))}). A few good or poor years that "
        "all lakes shared could look the same, but the forecasts take it to go on."
    )


def _classes(estimates: pd.DataFrame) -> str:
    if len(rows := pick(estimates, "typical_density").sort_values("estimate")) < 2:
        return ""
    low, high = rows.iloc[0], rows.iloc[-1]
    return (
        f"A lake of typical size has about {high['estimate']:.2g} adults a hectare in the class "
        f"'{high['lake_class']}', and {low['estimate']:.2g} in '{low['lake_class']}'."
    )


def _borrowing(region: Region, borrowed: float) -> str:
    rows = region.estimates
    first, last = rows["year"].min(), rows["year"].max()
    weight = (
        "almost wholly"
        if borrowed > 0.9
        else "mostly"
        if borrowed > MOSTLY_BORROWED
        else "in part"
        if borrowed > 0.1
        else "only a little"
    )
    return (
        f"This rests on {counted(len(rows), 'estimate')} in {counted(rows['site'].nunique(), 'lake')}, "
        f"{f'from {first} to {last}' if first < last else f'in {first}'}. How much abundance varies comes {weight} "
        f"(about {percent(round(borrowed, 2))}) from Wisconsin's walleye lakes."
    )


def captions(region: Region, limit: float, risk: float) -> dict[str, str]:
    safe = f"Fish that all fisheries together may take, with a {percent(risk)} chance of passing {percent(limit)}"
    return {
        "summary": f"Each lake's newest estimate of adults and its age, the adults forecast for {region.season}, and "
        f"the safe harvest. {safe}.",
        "abundance": f"Adults in {region.season}: the forecast's mean, with its SD and 95% range.",
        "safe_harvest": f"{safe} of the adults.",
        "years_since_estimate": "The age of the lake's newest estimate. It is blank where there is none.",
        "typical_density": f"Adults a hectare in {region.season}, in the median lake of {region.typical_area:,.0f} ha.",
        "area_slope": "How adults rise with area, on log scales. At 1, large and small lakes are equally dense.",
        "trend": "The yearly change in the logarithm of abundance, across the region.",
        "lake_sd": "The SD of lasting differences among lakes, in the logarithm of abundance.",
        "year_sd": "The SD of a lake's slow rises and falls, in the same.",
        "persistence": "The correlation of those rises and falls from one year to the next.",
        "transient_sd": "The SD of changes that last one year only, with any survey error beyond that stated.",
        "backtest": "Forecasts from earlier years alone, by the years since the lake's previous estimate. Over counts "
        "the surveys so low that the harvest would have passed the limit. The expected share allows for the surveys' "
        "own error. The bound is the abundance that the harvest was set from, here over the survey's estimate.",
        "backtest_forecasts": "Each survey of the back-test, with its median forecast and its bound.",
        "safe_share": "The safe harvest over the median forecast, for a lake with one estimate; last, with none.",
        "later_seasons": "The forecasts and safe harvests of the next seasons, if no lake is surveyed again.",
        "borrowed": "Each regional value beside Wisconsin's, and the share of it that rests on Wisconsin's.",
    }


def method(region: Region, limit: float, risk: float) -> tuple[str, ...]:
    classes = f", with an intercept for each of {len(region.classes)} classes of lake" * (len(region.classes) > 1)
    return (
        "The logarithm of a lake's adults is a regional line on the logarithm of its area"
        f"{' and on the year' * region.trend}{classes}; plus a lasting effect of the lake, a slow rise and fall (a "
        "first-order autoregression), and a change "
        "that lasts one year. Each estimate has a lognormal error of its stated CV. A lake's forecast is the "
        "distribution of that logarithm given all of the estimates. One-year changes count as real, which is cautious: "
        "some may be survey error.",
        f"The safe harvest is {percent(limit)} of the abundance that the lake falls below with a chance of "
        f"{percent(risk)}. It treats each lake as closed. The regional values are posterior modes, under priors "
        "centred on a fit to 809 estimates of adult walleye in 334 Wisconsin lakes from 1995 to 2015, and their "
        "uncertainty is carried into each forecast. For each year of the back-test the whole model was fitted again to "
        "earlier years.",
    )
