"""What an assessment says, in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.diagnostics.thresholds import SAME, USUAL_RHO, tag_allowance
from vitreus.assessment.catch_at_age.findings import topics
from vitreus.assessment.catch_at_age.findings.variation import variation
from vitreus.assessment.catch_at_age.inputs.units import Units
from vitreus.assessment.catch_at_age.model.design import Design, component_in_words
from vitreus.assessment.catch_at_age.model.reference_points import HIGHEST_F
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.shown_units import amount, amount_with_interval
from vitreus.core.wording import counted, percent, spaced, with_interval


def findings(
    estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame], design: Design, units: Units, *, trusted: bool
) -> tuple[Finding, ...]:
    caution = "" if trusted else "The fit is not sound, so do not use these figures: see the warning. "
    return (
        Finding(caution + _stock(estimates, design, units), decision=True, topic=topics.STOCK),
        Finding(_mortality(estimates, design), decision=True, topic=topics.STOCK),
        *_advice(tables, design, units, trusted=trusted),
        Finding(_fleets(estimates, design), topic=topics.FISHING),
        *_per_recruit(estimates, tables, design),
        *variation(estimates),
        *_assumptions(tables),
        *_checks(tables, design),
    )


def _to_last_catch(estimates: pd.DataFrame, name: str, design: Design) -> pd.DataFrame:
    rows = pick(estimates, name)
    return rows[rows["year"] <= design.last_catch_year]


def _stock(estimates: pd.DataFrame, design: Design, units: Units) -> str:
    ssb = _to_last_catch(estimates, "ssb", design)
    last, peak, low = (ssb.iloc[int(at)] for at in (-1, ssb["estimate"].argmax(), ssb["estimate"].argmin()))
    since = f"estimate since {design.years[0]}"
    if peak["year"] == last["year"]:
        standing = f"the highest {since}, and {last['estimate'] / low['estimate']:.1f} times that for {low['year']}"
    else:
        standing = f"the lowest {since}, and " * bool(low["year"] == last["year"])
        standing += f"{percent(last['estimate'] / peak['estimate'])} of its estimated peak in {peak['year']}"
    numbers = _to_last_catch(estimates, "abundance", design)
    now, most = numbers.iloc[-1], numbers.iloc[int(numbers["estimate"].argmax())]
    # Biomass can be at its highest while the year classes behind it are already thinning.
    fallen = f", {percent(now['estimate'] / most['estimate'])} of the estimate for {most['year']}"
    ahead = ""
    if (newest := pick(estimates, "ssb").iloc[-1])["year"] != last["year"]:
        ahead = (
            f"For {newest['year']}, which has no catch yet, the spawning biomass is put at "
            f"{amount_with_interval(newest, units.biomass)}. "
        )
    return (
        f"In {last['year']} the spawning biomass was {amount_with_interval(last, units.biomass)}: {standing}. The "
        f"stock of age {design.ages[0]} and up numbered "
        f"{amount_with_interval(now, units.numbers)}{fallen * bool(most['year'] != now['year'])}. {ahead}"
        f"{units.unstated}"
    ).rstrip()


def _mortality(estimates: pd.DataFrame, design: Design) -> str:
    year = design.last_catch_year
    dying, fishing = (
        pick(estimates, name, year=year).iloc[0] for name in ("annual_mortality", "total_fishing_mortality")
    )
    text = (
        f"Of fish of {design.reported_ages}, {with_interval(dying, percent)} died in {year}. Fishing "
        f"mortality was {with_interval(fishing, '{:.2f}'.format)}"
    )
    for mark in pick(estimates, "f40")["estimate"].dropna():
        side = (
            "above" if fishing["lower"] > mark else "below" if fishing["upper"] < mark else "not clearly above or below"
        )
        text += f": {side} the {mark:.2f} a year that would leave 40% of unfished spawning biomass per recruit"
    return f"{text}."


def _advice(tables: Mapping[str, pd.DataFrame], design: Design, units: Units, *, trusted: bool) -> Iterator[Finding]:
    if (table := tables.get("advice")) is None:
        return
    if not trusted:
        yield Finding("The fit is not sound, so set no catch by this table.", topic=topics.ADVICE)
        return
    year, unit = design.years[-1] + 1, units.numbers if design.catch_in_numbers else units.biomass
    unnamed = "" if unit else " in numbers" if design.catch_in_numbers else " in weight"

    def caught(row: Any) -> str:
        ends = {"estimate": row["catch"], "lower": row["catch_lower"], "upper": row["catch_upper"]}
        return amount_with_interval(ends, unit) + unnamed

    def risk(row: Any) -> str:
        chance = row["chance_of_fall"]
        return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"

    rows = {row["option"]: row for row in table.to_dict("records")}
    text = (
        f"Fishing as hard in {year} as in {design.last_catch_year} would take {caught(rows['current_f'])}"
        f"{' of the stock itself, besides immigrants' * bool(len(design.data.immigrants))}. The chance that spawning "
        f"biomass then falls from {year} to {year + 1} is {risk(rows['current_f'])}; with no fishing it is "
        f"{risk(rows['no_fishing'])}."
    )
    if "f40" in rows:
        text += f" At F40% the catch would be {caught(rows['f40'])}, and that chance {risk(rows['f40'])}."
    yield Finding(text, decision=True, topic=topics.ADVICE)
    for row in table[table["option"] == "catch"].to_dict("records"):
        if row["fishing_mortality"] >= HIGHEST_F:
            continue  # The catch is out of reach, which has its warning.
        text = (
            f"A catch of {amount(row['catch'], unit)}{unnamed} in {year} would mean a fishing mortality of about "
            f"{row['fishing_mortality']:.2f}. The chance that spawning biomass then falls is {risk(row)}."
        )
        yield Finding(text, topic=topics.ADVICE)


def _fleets(estimates: pd.DataFrame, design: Design) -> str:
    shares = pick(estimates, "exploitation", year=design.last_catch_year)
    first, *others = shares.sort_values("estimate", ascending=False, kind="stable").to_dict("records")
    taken = percent(shares["estimate"].sum())
    text = f"In {design.last_catch_year}, fishing took {taken} of the fish of {design.reported_ages}"
    if not others or not first["estimate"]:
        return f"{text}."
    rest = spaced(others[0]["fleet"]) if len(others) == 1 else f"the other {len(others)} fleets together"
    return (
        f"{text}: {percent(first['estimate'])} by {spaced(first['fleet'])}, and "
        f"{percent(sum(row['estimate'] for row in others))} by {rest}."
    )


def _per_recruit(estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame], design: Design) -> Iterator[Finding]:
    if (curve := tables.get("per_recruit")) is None:
        return
    fishing = pick(estimates, "total_fishing_mortality", year=design.last_catch_year)["estimate"].iloc[0]
    left = np.interp(fishing, curve["fishing_mortality"], curve["spr"])
    text = (
        f"Fished as in {design.last_catch_year} all its life, a year class would give about {percent(left)} of the "
        "spawning biomass that it would unfished."
    )
    for mark in pick(estimates, "f40")["estimate"].dropna():
        if mark < fishing:
            text += f" To leave 40%, fishing mortality would have to fall by about {percent(1 - mark / fishing)}."
    yield Finding(text, topic=topics.REFERENCES)


def _assumptions(tables: Mapping[str, pd.DataFrame]) -> Iterator[Finding]:
    if len(models := tables.get("models", pd.DataFrame())) > 1:
        best, second = models[:2].to_dict("records")
        text = (
            f"Of {len(models)} natural mortalities, '{spaced(best['natural_mortality'])}' has the lowest DIC, and "
            f"gives these estimates. Next, {second['delta_dic']:.1f} behind, is "
            f"'{spaced(second['natural_mortality'])}', with which the last spawning biomass would be "
            f"{_moved(100 * (second['ssb'] / best['ssb'] - 1))}."
        )
        yield Finding(text, decision=True, topic=topics.MORTALITY)
    if (table := tables.get("sensitivity")) is not None and len(table := table.dropna(subset="ssb")):
        first, *others = table.sort_values("ssb", key=abs, ascending=False, kind="stable").to_dict("records")
        name = f"'{spaced(first['change'])}'"
        which = f"Of {len(table)} other assumptions, {name} matters most: with it" if others else f"With {name}"
        text = (
            f"{which}, spawning biomass over the years would be {_moved(first['ssb'])}. The intervals do not allow for "
            "that."
        )
        yield Finding(text, decision=True, topic=topics.ASSUMPTIONS)


def _moved(change: float) -> str:
    return f"{percent(abs(change) / 100)} {'lower' if change < 0 else 'higher'}"


def _checks(tables: Mapping[str, pd.DataFrame], design: Design) -> Iterator[Finding]:
    if "mohns_rho" in tables and not np.isnan((row := tables["mohns_rho"].iloc[0])["rho"]):
        within = "within" if USUAL_RHO[0] <= row["rho"] <= USUAL_RHO[1] else "outside"
        text = (
            f"Over {counted(row['peels'], 'refit')} with the last years peeled off, the newest estimate of spawning "
            f"biomass averaged {_moved(100 * row['rho'])} than all the records now make it. That is a Mohn's ρ of "
            f"{row['rho']:.2f}, {within} the usual {USUAL_RHO[0]:.2f} to {USUAL_RHO[1]:.2f}."
        )
        yield Finding(text, topic=topics.PEELS)
    if (table := tables.get("jitter")) is not None:
        same = (table["converged"] & (table["change"].abs() < SAME)).sum()
        yield Finding(
            f"{same} of {len(table)} refits from scattered starts came back to this fit.", topic=topics.MINIMUM
        )
    if (table := tables.get("self_test")) is not None and table["converged"].any():
        errors = table["error_percent"][table["converged"]]
        text = (
            f"Refits to simulated data miss a year's spawning biomass by a median of {errors.abs().median():.0f}%, "
            f"with a bias of {errors.median():+.1f}%."
        )
        yield Finding(text, topic=topics.SELF_TEST)
    if (table := tables.get("reweighting")) is not None and table["converged"].any():
        row = table.iloc[int(table["ssb"].abs().argmax())]
        text = (
            f"{table['converged'].sum()} of {len(table)} refits with one weight changed converged. Mean spawning "
            f"biomass moves most when that of the {component_in_words(row['component'])} is "
            f"{'halved' if row['factor'] < 1 else 'doubled'}, and is then {_moved(row['ssb'])}."
        )
        yield Finding(text, topic=topics.WEIGHTS)
    if (table := tables.get("tag_conflict")) is not None:
        cost = table["change"][table["component"] != "tags"].sum()
        text = (
            f"Fitting the tags worsens the fit to everything else by {cost:.1f} in the objective. Over "
            f"{tag_allowance(design.data.tags.open.sum()):.0f} is taken to show that they disagree."
        )
        yield Finding(text, topic=topics.TAGS)
