"""What the quotas mean, in plain words."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.wording import counted, listed, percent
from vitreus.mixed_stock.quota.checks import highest_spearing
from vitreus.mixed_stock.quota.findings.presentation import (
    ABUNDANCE_KNOWN,
    KNOWLEDGE,
    LATER,
    MOVEMENT_KNOWN,
    QUOTAS,
    RISK,
    STRESS,
    STRESSES,
)
from vitreus.mixed_stock.quota.model.rules import Rules
from vitreus.mixed_stock.quota.model.season import Safe, Season
from vitreus.mixed_stock.quota.model.spawners import Spawners


def findings(
    season: Season, safe: Safe, estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame]
) -> tuple[Finding, ...]:
    rules, summary, fit = season.rules, tables["summary"], season.lakes.fit
    # It closes every sentence that vouches for a quota.
    poor_fit = fit is not None and any(note.code == "poor_fit" for note in fit.warnings)
    caveat = ", though the movement model fits the tags poorly and the true risks may be higher" * poor_fit
    at_risk = summary[summary["usual_risk"] > rules.risk].sort_values("usual_risk", ascending=False, kind="stable")
    quotas = (
        _no_safe_quota(season, safe, summary) if safe.overfished.any() else _safe(summary, len(at_risk) > 0, caveat)
    )
    deciding = {
        RISK: f"{_season(season.spawners)} {_risk(at_risk, summary, estimates, rules, caveat)}",
        QUOTAS: quotas,
        LATER: _later(tables["later_seasons"], season.spawners, caveat),
    }
    others = {
        QUOTAS: _adjusted(estimates, tables["totals"], rules, caveat),
        KNOWLEDGE: _knowledge(tables["uncertainty"], caveat, fitted=fit is not None),
        STRESS: _stress(tables["stress"], caveat) if safe.quotas.any() else "",
    }
    return tuple(
        Finding(text, texts is deciding, topic) for texts in (deciding, others) for topic, text in texts.items() if text
    )


def _season(spawners: Spawners) -> str:
    if spawners.undated.any():
        which = "The" if spawners.undated[spawners.estimate > 0].all() else "Some"
        return f"{which} spawner estimates have no year, so these numbers hold only for estimates made this season."
    opening, ages = f"These quotas are for the {spawners.season} season", spawners.age[spawners.estimate > 0]
    if ages.any():
        old = f"{'' if ages.min() == ages.max() else 'up to '}{counted(ages.max(), 'year')} old"
        return f"{opening}, and allow for change since the spawners were estimated: the estimates are {old} by then."
    source = "forecasts of that year's spawners" if spawners.forecast.any() else "spawner estimates made that year"
    return f"{opening}, from {source}."


def _no_safe_quota(season: Season, safe: Safe, summary: pd.DataFrame) -> str:
    closed, sites = summary["site"][summary["safe_quota"] == 0], summary["site"][safe.overfished]
    shut = "every lake" if len(closed) == len(summary) > 1 else listed(closed)
    cause = "spearing and the catch outside these waters are" if season.movement.has_outside else "spearing alone is"
    return (
        f"No angling quota can fix this: even with {shut} closed, {cause} too great a risk to the spawners of "
        f"{listed(sites)}. Spearing there would have to be well below {percent(highest_spearing(season, safe))}."
    )


def _later(table: pd.DataFrame, spawners: Spawners, caveat: str) -> str:
    if table["safe_total"].nunique() == 1 or not table["safe_total"][0]:
        return ""
    # Once it is gone, the years after need no telling.
    later = table[1:][table["safe_total"].shift()[1:] > 0]
    steps = listed(
        f"{f'{total:,}' if total else 'none'} {f'in {year}' if spawners.season else 'after ' + counted(years, 'year')}"
        for years, year, total in zip(later["years_on"], later["year"], later["safe_total"], strict=True)
    )
    text = (
        f"Estimates lose their worth as they age. With no new survey and the same spearing, the safe total "
        f"would go from {table['safe_total'][0]:,} fish to {steps}{caveat}."
    )
    if len(lost := later.dropna(subset="at_risk_without_angling")):
        first = lost.iloc[0]
        when = f"From {first['year']}" if spawners.season else f"After {counted(first['years_on'], 'year')}"
        text += f" {when}, spearing itself would have to be cut at {first['at_risk_without_angling']}."
    return text


def _adjusted(estimates: pd.DataFrame, totals: pd.DataFrame, rules: Rules, caveat: str) -> str:
    risk = totals.set_index("quotas")["highest_risk"]["adjusted"]
    change = pick(estimates, "quota_change").set_index("site")["estimate"]
    if change.abs().max() < max(1, 0.01 * totals["total_angling"].max()):
        return ""
    effect = "shifts fish among lakes without changing the total"
    if change.sum() <= -1:
        effect = f"lowers the total by the {-change.sum():,.0f} that would have come from fish that summer outside"
    most = f"{change.idxmin()} loses the most ({-change.min():,.0f} fish)"
    if change.max() >= 0.5:
        most += f", and {change.idxmax()} gains the most ({change.max():,.0f})"
    verdict = f"That alone is not enough: the highest risk would still be {percent(risk)}"
    return (
        f"Adjusting the usual quotas for movement {effect}. {most}. "
        f"{f'That is enough{caveat}' if risk <= rules.risk else verdict}."
    )


def _knowledge(table: pd.DataFrame, caveat: str, *, fitted: bool) -> str:
    gains = table[table["site"].isna()].set_index("knowledge")["gain_percent"] / 100
    if not gains[ABUNDANCE_KNOWN] >= 0.02:
        return ""
    # A table of rates was taken as exact already, so it cannot say what knowing them is worth.
    moving = f", and knowing movement exactly {_gain(gains[MOVEMENT_KNOWN])}" if fitted else ""
    text = (
        "A quota is a number of fish, so it takes a larger share of a population that is smaller than its estimate. "
        f"Knowing the spawners exactly would raise the safe total {_gain(gains[ABUNDANCE_KNOWN])}{moving}{caveat}."
    )
    sites = table.dropna(subset="site").set_index("site")["gain_percent"] / 100
    if len(sites) > 1 and sites.max() >= 0.01:
        text += f" A survey twice as precise would do most at {sites.idxmax()}, raising it {_gain(sites.max())}."
    return text


def _gain(share: float) -> str:
    if share >= 2:
        return f"to {1 + share:,.0f} times its size"
    return f"by {percent(round(share, 2))}" if share >= 0.01 else "by under 1%"


def _stress(table: pd.DataFrame, caveat: str) -> str:
    risks = table.set_index("site")
    cases = listed(f"{percent(risks[name].max())} {words}" for name, words in STRESSES.items())
    return f"Under the safe quotas, the highest risk to one population would be {cases}{caveat}."


def _risk(at_risk: pd.DataFrame, summary: pd.DataFrame, estimates: pd.DataFrame, rules: Rules, caveat: str) -> str:
    usual = "If anglers fill the usual quotas, set lake by lake as if no fish moved,"
    if at_risk.empty:
        return (
            f"{usual} every spawning population stays under the {percent(rules.limit)} limit: the highest chance "
            f"of passing it is {percent(summary['usual_risk'].max())}, and {percent(rules.risk)} is accepted{caveat}."
        )
    worst = pick(estimates, "usual_exploitation", site=at_risk["site"].iloc[0]).iloc[0]
    chances = listed(f"{row['site']} ({percent(row['usual_risk'])})" for row in at_risk.to_dict("records"))
    has_tail = worst["upper"] - worst["estimate"] > 0.005
    most = "every fish" if worst["upper"] >= 1 else f"{percent(worst['upper'])} or more"
    tail = f", and {most} one time in forty" if has_tail else ""
    return (
        f"{usual} {len(at_risk)} of {summary['usual_risk'].count()} spawning populations "
        f"{'has' if len(at_risk) == 1 else 'have'} more than the accepted {percent(rules.risk)} chance of passing "
        f"the {percent(rules.limit)} limit on harvest: {chances}. The {worst['site']} spawners would lose "
        f"{percent(worst['estimate'])} on average{tail}."
    )


def _safe(summary: pd.DataFrame, needed: bool, caveat: str) -> str:
    usual, safe = summary["usual_quota"].sum(), summary["safe_quota"].sum()
    each = listed(
        (f"{row['site']} {row['safe_quota']:,} (usually {row['usual_quota']:,})" for row in summary.to_dict("records")),
        most=12,
    )
    gap = f"{abs(safe - usual):,} {'fewer' if safe < usual else 'more'} than the usual {usual:,}"
    opening = "These safe angling quotas would fix that risk" if needed else "The largest safe angling quotas are"
    highest = f"{percent(summary['safe_risk'].max())} of passing the limit{' by that model' * bool(caveat)}"
    return (
        f"{opening}: {each}{caveat}. They come to {safe:,} fish, {'as now' if safe == usual else gap}, and leave no "
        f"population a chance above {highest}."
    )
