"""What a movement fit says, in plain words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from vitreus.core.declarations.layout import OUTSIDE
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.wording import counted, listed, percent, with_interval
from vitreus.tagging.movement.findings.presentation import (
    ANGLING,
    FORMS,
    LOSSES,
    MODELS,
    MOVEMENT,
    TAG_LOSS,
    model_name,
)
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.programme import Programme
from vitreus.tagging.words import across, by_block


def findings(
    estimates: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    cohorts: Cohorts,
    programme: Programme,
    varied: Sequence[str],
) -> tuple[Finding, ...]:
    tagged = [site for site, count in zip(cohorts.sites, cohorts.released.sum(axis=0), strict=True) if count]
    structure, models = [name for name in varied if name in FORMS], tables["models"]
    yearly = "yearly_movement" in tables and len(cohorts.years) > 1
    texts = [
        (MODELS, _best_model(models, structure) if structure else ""),
        (TAG_LOSS, _tag_loss(tables["all_estimates"], models) if "tag_loss" in varied else ""),
        (MOVEMENT, _movement(estimates, tagged)),
        (MOVEMENT, _years(tables["yearly_movement"], tagged) if yearly else ""),
        (ANGLING, _angling(estimates, cohorts, tagged)),
        (ANGLING, _released(estimates, programme) if programme.has_fates else ""),
        (ANGLING, _evidence(estimates, cohorts, programme)),
        (LOSSES, _losses(estimates)),
    ]
    return tuple(Finding(text, topic=topic) for topic, text in texts if text)


def _angling(estimates: pd.DataFrame, cohorts: Cohorts, tagged: Sequence[str]) -> str:
    spawners = pick(estimates, "spawner_exploitation")
    spawners = spawners[spawners["site"].isin(tagged)].sort_values("estimate")
    hardest, lightest = spawners.iloc[-1], spawners.iloc[0]
    leave = set(estimates["to_site"].dropna()) - set(cohorts.sites)
    where = "only the fish caught in these waters" if leave else "fish wherever they are caught"
    if len(spawners) == 1:
        return f"Counting {where}, anglers take {with_interval(hardest, percent)} of the spawners a year."
    return (
        f"Counting {where}, anglers take the most from the {hardest['site']} spawners: "
        f"{with_interval(hardest, percent)} a year. They take the least from the {lightest['site']} spawners: "
        f"{with_interval(lightest, percent)}."
    )


def _rows(estimates: pd.DataFrame, parameter: str) -> list[Any]:
    return pick(estimates, parameter).to_dict("records")


def _evidence(estimates: pd.DataFrame, cohorts: Cohorts, programme: Programme) -> str:
    reporting = f"{across(_rows(estimates, 'reporting_rate'), programme.reporting_by)} of the tags"
    if len(programme.kinds) > 1:
        reporting = f"every high-reward tag, and so {reporting.removesuffix('tags')}others"
    elif not programme.estimates("reporting_rate"):
        reporting = "all of the high-reward tags"
    return (
        f"This rests on {cohorts.recovered.sum():,.0f} tags returned from {cohorts.released.sum():,.0f} fish, "
        f"over {counted(len(cohorts.years), 'season')} from {cohorts.years[0]}, and on anglers reporting "
        f"{reporting} that they catch. If they report fewer, they take more."
    )


def _released(estimates: pd.DataFrame, programme: Programme) -> str:
    kept, let_go = programme.records.by_fate.reshape(-1, 2).sum(axis=0)
    dying = float(programme.records.release_mortality)
    return (
        f"Those shares count only the fish that are kept. Anglers let go {percent(let_go / (kept + let_go))} of the "
        f"fish that they reported, and {percent(dying) if dying else 'none'} of those were taken to die of it. Yearly "
        f"survival is {across(_rows(estimates, 'survival'), 'site')}."
    )


def _losses(estimates: pd.DataFrame) -> str:
    texts = []
    if rows := _rows(estimates, "natural_mortality"):
        texts.append(f"Natural mortality is {by_block(rows)}.")
    if rows := _rows(estimates, "initial_retention"):
        texts.append(f"Just after tagging, {across(rows, '')} of the tags are still on a fish.")
    if rows := _rows(estimates, "tag_loss"):
        texts.append(f"Tags are shed at a rate of {across(rows, '', share=False)} a year.")
    return " ".join(texts)


def _movement(estimates: pd.DataFrame, tagged: Sequence[str]) -> str:
    shares = pick(estimates, "movement").pivot_table("estimate", "site", "to_site")
    staying = pd.Series({site: shares[site][site] for site in tagged}).sort_values(kind="stable")

    def destination(site: str) -> str:
        elsewhere = shares.T[site].drop(site)
        place = "outside these waters" if elsewhere.idxmax() == OUTSIDE else f"at {elsewhere.idxmax()}"
        return f"({percent(elsewhere.max())} {place})"

    leaving, settled = staying.index[staying < 0.8], staying[staying >= 0.8][::-1]
    which = listed(f"{site} ({percent(share)})" for site, share in settled.items())
    if leaving.empty:
        return f"Tag returns show that most spawners stay for the summer at {which}."
    first, *others = leaving
    also = listed((f"{percent(1 - staying[site])} from {site} {destination(site)}" for site in others), 3)
    return (
        f"Tag returns show that {percent(1 - staying[first])} of the fish that spawn at {first} summer elsewhere "
        f"{destination(first)}{f', as do {also}' * bool(also)}.{f' Most spawners of {which} stay.' * bool(which)}"
    )


def _years(yearly: pd.DataFrame, tagged: Sequence[str]) -> str:
    staying = yearly[(yearly["site"] == yearly["to_site"]) & yearly["site"].isin(tagged)]
    shares = staying.pivot_table("estimate", "year", "site")
    own = staying[staying["site"] == (shares.max() - shares.min()).idxmax()].sort_values("estimate")
    low, high = own.iloc[0], own.iloc[-1]
    if high["estimate"] - low["estimate"] < 0.02:
        return "Movement was much the same in each year: no site's share staying changed by 2 percentage points."
    overlap = " Those years' intervals overlap, so that may be chance." * bool(low["upper"] >= high["lower"])
    return (
        f"The share staying varied most at {low['site']}, from {percent(low['estimate'])} in {low['year']} to "
        f"{percent(high['estimate'])} in {high['year']}.{overlap}"
    )


def _best_model(models: pd.DataFrame, structure: Sequence[str]) -> str:
    if "weight" in models:
        weights = models.groupby(list(structure), as_index=False, sort=False)[["weight"]].sum()
        most = weights.nlargest(1, "weight").to_dict("records")[0]
        return (
            f"The estimates are an average of {len(models)} models of the tag returns, weighted so as to best predict "
            f"returns that are left out. The most weight, {percent(most['weight'])}, goes to "
            f"{model_name(most, structure)}."
        )
    best, second = models.drop_duplicates(list(structure)).head(2).to_dict("records")
    differing = [name for name in structure if best[name] != second[name]]
    return (
        f"Of {len(models)} models of the tag returns, the best has {model_name(best, structure)}. The next, with "
        f"{model_name(second, differing)}, is {second['delta_dic']:.1f} points behind in DIC, a score of fit on which "
        "more than about 10 is decisive."
    )


def across_tag_loss(every: pd.DataFrame, models: pd.DataFrame, parameter: str) -> pd.DataFrame:
    """A parameter's estimates at each rate of tag loss, under the best structure."""
    best = models.iloc[0]
    return pick(every, parameter, **{name: best[name] for name in ("fishing_by", "movement_by", "process_error")})


def _tag_loss(every: pd.DataFrame, models: pd.DataFrame) -> str:
    def largest_change(parameter: str) -> float:
        groups = across_tag_loss(every, models, parameter).groupby(["site", "to_site", "year"], dropna=False)
        return float((groups["estimate"].max() - groups["estimate"].min()).max())

    return (
        f"As the assumed rate of tag loss goes from {models['tag_loss'].min():g} to {models['tag_loss'].max():g} a "
        f"year, the share of a site's summer fish that anglers take changes by at most "
        f"{100 * largest_change('exploitation'):.1f} percentage points, and fishing mortality by at most "
        f"{largest_change('fishing_mortality'):.3f} a year. The shares that move change by at most "
        f"{100 * largest_change('movement'):.1f} points."
    )
