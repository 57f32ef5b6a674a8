"""What a region's safe harvests mean, in plain words."""

from __future__ import annotations

import math
from collections.abc import Mapping

import pandas as pd

from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.shown_units import amount, amount_with_interval
from vitreus.core.wording import counted, listed, percent
from vitreus.mixed_stock.safe_harvest.checks import ALL, MOSTLY_BORROWED, among, missed
from vitreus.mixed_stock.safe_harvest.findings.presentation import AGEING, BACKTEST, HARVESTS, REGION
from vitreus.mixed_stock.safe_harvest.inputs.region import Region


def findings(
    region: Region,
    estimates: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    borrowed: float,
    limit: float,
    risk: float,
) -> tuple[Finding, ...]:
    deciding = {BACKTEST: _backtest(tables, limit, risk), HARVESTS: _harvests(region, tables["summary"], limit, risk)}
    regional = (_trend(estimates), _density(estimates, region), _borrowing(region, borrowed))
    return (
        *(Finding(text, decision=True, topic=topic) for topic, text in deciding.items()),
        Finding(_ageing(tables["safe_share"]), topic=AGEING),
        *(Finding(text, topic=REGION) for text in regional if text),
    )


def _backtest(tables: Mapping[str, pd.DataFrame], limit: float, risk: float) -> str:
    table, years = tables["backtest"], tables["backtest_forecasts"]["year"]
    [every] = table[table["since_estimate"] == ALL].to_dict("records")
    if not every["forecasts"]:
        return "There are too few estimates for a back-test, so the safe harvests are not tested on later surveys."
    span = f"in {years.min()}" if years.min() == years.max() else f"from {years.min()} to {years.max()}"
    share = f" ({percent(every['share_over'])})" if every["over"] else ""
    text = (
        f"In a back-test, safe harvests were set from earlier years alone and compared with "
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


def _density(estimates: pd.DataFrame, region: Region) -> str:
    rows = pick(estimates, "typical_density").sort_values("estimate")
    low, high = rows.iloc[0], rows.iloc[-1]
    text = (
        f"In a lake of typical size, {amount(region.typical_area, 'ha')}, adults number "
        f"{amount_with_interval(high, 'per ha')}"
    )
    if len(rows) == 1:
        return f"{text}."
    return (
        f"{text} in the class '{high['lake_class']}', and {amount_with_interval(low, 'per ha')} in "
        f"'{low['lake_class']}'."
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
