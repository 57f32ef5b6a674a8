"""What the quotas mean, and how they were set, in plain words."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.wording import counted, listed, percent
from vitreus.mixed_stock.quota.checks import highest_spearing
from vitreus.mixed_stock.quota.model.rules import CORRELATION, TOO_HIGH, Rules
from vitreus.mixed_stock.quota.model.season import Safe, Season
from vitreus.mixed_stock.quota.model.spawners import Spawners
from vitreus.mixed_stock.safe_harvest.model import WISCONSIN

STRESSES = {
    "estimates_high_risk": f"if the estimates are {TOO_HIGH:.0%} too high",
    "correlated_risk": f"if their errors are correlated at {CORRELATION:g}",
    "outside_risk": "if a further tenth of the fish summer outside these waters",
}
AS_THEY_ARE, MOVEMENT_KNOWN, ABUNDANCE_KNOWN = "as they are", "movement known", "abundance known"
ALL_HALVED, ONE_HALVED = "every SE halved", "this SE halved"


def captions(rules: Rules) -> dict[str, str]:
    over = f"The chance that the site's spawners lose more than {percent(rules.limit)} in the year"
    lost = "The share of the site's spawners taken by both fisheries"
    texts = {
        "summary": f"Quotas in whole fish. Each risk is the chance that the site's spawners lose more than "
        f"{percent(rules.limit)} in the year, with the spearing quota and every lake's usual or safe angling quota.",
        "totals": "Each set of angling quotas: its total, the highest risk to one population, and the chance "
        "that at least one passes the limit.",
        "later_seasons": "The safe total of angling if the same surveys and spearing quotas serve in later seasons, "
        "and the populations that would then be at risk even with no angling.",
        "stress": f"Each population's risk under the safe quotas: as stated; {'; '.join(STRESSES.values())}.",
        "uncertainty": "The safe total of angling if more were known, and its gain in percent. Gains of under 1% are "
        "within the sampling error.",
        "spearing_quota": "Fish that may be speared on the spawning grounds.",
        "summer_abundance": "Fish in the lake in summer, after spearing and movement.",
        "summer_change_percent": "The change in summer fish against a closed lake, in percent.",
        "usual_quota": "The angling quota as if no fish moved.",
        "angling_quota": "The angling quota adjusted for movement: the same rate, on the fish there in summer.",
        "quota_change": "The adjusted quota less the usual one.",
        "area_exploitation_change": "That change as a share of the site's spawners.",
        "safe_quota": f"The angling quotas of largest total that hold each population's risk to {percent(rules.risk)}.",
    }
    for scheme in ("usual", "adjusted", "safe"):
        texts[f"{scheme}_risk"] = f"{over} under the {scheme} quotas, on fresh draws."
        texts[f"{scheme}_exploitation"] = f"{lost} under the {scheme} quotas."
    return texts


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
    deciding = (
        f"{_season(season.spawners)} {_risk(at_risk, summary, estimates, rules, caveat)}",
        quotas,
        _later(tables["later_seasons"], season.spawners, caveat),
    )
    others = (
        _adjusted(estimates, tables["totals"], rules, caveat),
        _knowledge(tables["uncertainty"], caveat, fitted=fit is not None),
        _stress(tables["stress"], caveat) if safe.quotas.any() else "",
    )
    return (*(Finding(text, decision=True) for text in deciding if text), *(Finding(text) for text in others if text))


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
        f"Populations change, so estimates lose their worth. With no new survey and the same spearing, the safe total "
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
        f"Knowing abundance exactly would raise the safe total {_gain(gains[ABUNDANCE_KNOWN])}{moving}{caveat}."
    )
    sites = table.dropna(subset="site").set_index("site")["gain_percent"] / 100
    if len(sites) > 1 and sites.max() >= 0.01:
        text += f" Halving one standard error would do most at {sites.idxmax()}, raising it {_gain(sites.max())}."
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
        f"the {percent(rules.limit)} limit: {chances}. The {worst['site']} spawners would lose "
        f"{percent(worst['estimate'])} on average{tail}."
    )


def _safe(summary: pd.DataFrame, needed: bool, caveat: str) -> str:
    usual, safe = summary["usual_quota"].sum(), summary["safe_quota"].sum()
    each = listed(
        (f"{row['site']} {row['safe_quota']:,} (usually {row['usual_quota']:,})" for row in summary.to_dict("records")),
        most=12,
    )
    gap = f"{abs(safe - usual):,} {'fewer' if safe < usual else 'more'} than the usual {usual:,}"
    opening = "These angling quotas would fix that" if needed else "The largest safe angling quotas are"
    highest = f"{percent(summary['safe_risk'].max())} of passing the limit{' by that model' * bool(caveat)}"
    return (
        f"{opening}: {each}{caveat}. They come to {safe:,} fish, {'as now' if safe == usual else gap}, and leave no "
        f"population a chance above {highest}."
    )


def method(season: Season) -> tuple[str, ...]:
    rules, replicates, spawners = season.rules, season.replicates, season.spawners
    movement = "one of the fit's posterior draws" if season.lakes.fit else "the rates in the table"
    if season.movement.yearly_sd is not None:
        movement = "a new year about one of the fit's posterior draws"
    speared = f"a quota of {percent(rules.spearing)} of each estimated spawning population"
    if season.spearing.by_site:
        speared = f"the quota given for each site, {percent(rules.spearing)} of the estimated spawners in all"
    change = listed(f"{spawners.change_scale * WISCONSIN.change_sd(years):.2f}" for years in (1, 2, 3))
    further = (
        f"An estimate from an earlier year gets a further lognormal error about its median, with an SD of {change} "
        "after 1, 2 and 3 years. A forecast already allows for that."
    )
    if np.isfinite(spawners.skew).any():
        further += " A mark-recapture estimate is drawn to match both ends of its own interval, not its standard error."
    if season.movement.has_outside:
        further += f" Of the fish that summer outside these waters, {percent(season.outside_exploitation)} are caught."
    return (
        f"Spearing takes {speared}. The rest "
        "spread over the lakes, and anglers take each lake's quota from its populations in proportion to their "
        f"numbers. The usual quotas are {percent(rules.angling)} of a lake's own spawners after spearing, and the "
        f"adjusted quotas {percent(rules.angling)} of its summer fish (Herbst 2015, Walleye (Sander vitreus) "
        "dynamics in the Inland Waterway, Michigan; PhD dissertation, Michigan State University, chapter 2).",
        f"Each of {replicates:,} draws takes the true abundances from lognormals with the given estimates and "
        f"standard errors, independently, and movement from {movement}. The safe quotas have the largest total for "
        f"which each population passes {percent(rules.limit)} with a chance of at most {percent(rules.risk)}, less "
        f"a small margin for sampling error. No lake gets less than {percent(rules.min_share)} of what one safe "
        f"rate for all lakes would give it. All risks were then measured on {replicates:,} fresh draws. They "
        "assume that each quota is taken exactly, and that no fish die of other causes before anglers fish.",
        further,
    )
