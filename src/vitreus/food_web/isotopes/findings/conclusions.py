"""What the isotopes say, in plain words."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.groups import label_of
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.shown_units import amount_with_interval
from vitreus.core.wording import counted, group_in_words, listed, percent, with_interval
from vitreus.food_web.isotopes.findings.presentation import DIETS, NICHES, POSITION, SHORE, SITES
from vitreus.food_web.isotopes.inputs.samples import Samples, where
from vitreus.inference.multiplicity import LEVEL

_MOST_DIETS, _SURE = 3, 0.95
_ACROSS_SITES = {
    "ANCOVA": "For fish of one length, sites differ in the trophic position of {}",
    "MANOVA": "Sites differ in where the niche lies for {}",
    "ANOVA": "Sites differ in the isotopes of the {}",
}


def findings(
    estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame], samples: Samples, draws: Mapping[str, Floats]
) -> tuple[Finding, ...]:
    """`draws` has each consumer's diet, as (draw, source)."""
    fish = estimates[~estimates["taxon"].isin([*samples.pelagic, *samples.littoral])].dropna(subset="estimate")
    by = samples.groups.by
    texts = {
        DIETS: _diets(pick(fish, "diet_percent"), by, draws),
        POSITION: _positions(fish, by),
        SHORE: _shore(pick(fish, "littoral_percent"), by),
        NICHES: _niches(pick(fish, "seac"), by),
        SITES: _sites(tables["tests"], by) if "tests" in tables else (),
    }
    return tuple(Finding(text, topic=topic) for topic, own in texts.items() for text in own)


def _place(row: Any, by: Sequence[str]) -> str:
    site = "" if pd.isna(row["site"]) else row["site"]
    return ", ".join(filter(None, [site, group_in_words({name: row[name] for name in by})]))


def _named(row: Any, by: Sequence[str]) -> str:
    group = group_in_words({name: row[name] for name in by})
    return where("" if pd.isna(row["site"]) else row["site"], row["taxon"]) + f" ({group})" * bool(group)


def _whole(percent: float) -> str:
    return f"{percent:.0f}%"


def _extent(rows: pd.DataFrame, by: Sequence[str], show: Callable[[float], str], *, named: bool) -> str:
    """One taxon's value with its interval, or its range over the sites and groups."""
    low, *others = rows.sort_values("estimate", kind="stable").to_dict("records")
    if not others:
        return with_interval(low, show)
    if show(low["estimate"]) == show(others[-1]["estimate"]):
        return show(low["estimate"])
    return " to ".join(show(row["estimate"]) + f" ({_place(row, by)})" * named for row in (low, others[-1]))


def _extremes(rows: pd.DataFrame, by: Sequence[str], show: Callable[[float], str]) -> str:
    """The taxa that are highest and lowest on average over their sites."""
    top, *others = rows.groupby("taxon")["estimate"].mean().sort_values(ascending=False, kind="stable").index
    high = _extent(rows[rows["taxon"] == top], by, show, named=True)
    if not others:
        return f"is {high} for {top}"
    low = _extent(rows[rows["taxon"] == others[-1]], by, show, named=False)
    return f"is highest for {top}, at {high}, and lowest for {others[-1]}, at {low}"


def _positions(fish: pd.DataFrame, by: Sequence[str]) -> Iterator[str]:
    if len(rows := pick(fish, "trophic_position")):
        yield (
            f"By nitrogen isotopes, trophic position {_extremes(rows, by, '{:.1f}'.format)}. A grazer is 2, an animal "
            f"that eats grazers is 3, and its predator is 4."
        )
    elif len(rows := pick(fish, "d15n")):
        yield f"Mean δ¹⁵N, which rises with each step up the food chain, {_extremes(rows, by, '{:.1f}‰'.format)}."


def _shore(rows: pd.DataFrame, by: Sequence[str]) -> Iterator[str]:
    if len(rows):
        yield f"The shore's share of the carbon {_extremes(rows, by, _whole)}."


def _niches(rows: pd.DataFrame, by: Sequence[str]) -> Iterator[str]:
    if len(rows):
        low, *others = rows.sort_values("estimate", kind="stable").to_dict("records")
        text = f"The niche of {_named(low, by)} has an area of {amount_with_interval(low)}."
        if others:
            text = (
                f"The broadest niche in these samples is that of {_named(others[-1], by)}, with an area of "
                f"{amount_with_interval(others[-1])}, and the narrowest that of {_named(low, by)}, with "
                f"{amount_with_interval(low)}."
            )
        yield f"{text} A broad niche means that individuals vary in what they eat, or where."


def _sites(tests: pd.DataFrame, by: Sequence[str]) -> Iterator[str]:
    tested = tests[(tests["term"] == "site") & tests["family_p"].notna()]
    clear = tested[tested["family_p"] < LEVEL]
    for test, what in _ACROSS_SITES.items():
        if len(rows := clear[clear["test"] == test]):
            groups = [group_in_words({name: row[name] for name in by}) for row in rows.to_dict("records")]
            which = (name + f" ({group})" * bool(group) for name, group in zip(rows["subject"], groups, strict=True))
            yield f"{what.format(listed(dict.fromkeys(which)))} ({test}, p < {LEVEL:g})."
    if len(tested) and clear.empty:
        yield "What sets the sites apart in these samples could be chance."


def _diets(diets: pd.DataFrame, by: Sequence[str], draws: Mapping[str, Floats]) -> Iterator[str]:
    consumers = [rows.to_dict("records") for _, rows in diets.groupby([*by, "site", "taxon"], dropna=False, sort=False)]
    tops = [max(rows, key=lambda row: row["estimate"]) for rows in consumers]
    chances = []
    for rows, top in zip(consumers, tops, strict=True):
        group, name = label_of({key: top[key] for key in by}), _named(top, [])
        chances.append((draws[f"{group}: {name}" if by else name].argmax(axis=1) == rows.index(top)).mean())
    if len(consumers) > 1:
        counts = pd.Series([top["source"] for top in tops]).value_counts()
        sure = sum(chance >= _SURE for chance in chances)
        yield (
            f"Of {counted(len(tops), 'diet')} estimated from isotopes, the likeliest main food is "
            f"{listed((f'{source} in {count:,}' for source, count in counts.items()), 4)}. The isotopes leave little "
            f"doubt of it in {sure or 'none'} of them."
        )
    for rows, top, chance in zip(consumers, tops, chances, strict=True) if len(consumers) <= _MOST_DIETS else ():
        rest = sorted((row for row in rows if row is not top), key=lambda row: -row["estimate"])
        then = listed(f"{row['source']} ({_whole(row['estimate'])})" for row in rest[:2])
        doubt = f" The order is uncertain: the chance that {top['source']} is the main food is {percent(chance)}."
        yield (
            f"By their isotopes, the diet of {_named(top, by)} is {with_interval(top, _whole)} {top['source']}, "
            f"followed by {then}.{doubt * bool(chance < _SURE)}"
        )
