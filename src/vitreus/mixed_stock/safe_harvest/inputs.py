"""From the tables of `safe_harvest` to a checked region: its lakes, and their estimates as arrays."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError, raise_together
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.mixed_stock.layouts import ESTIMATES, LAKES
from vitreus.mixed_stock.safe_harvest import model
from vitreus.mixed_stock.spawners import of_abundance
from vitreus.tables.faults import rows_named
from vitreus.tables.joins import positions, respell
from vitreus.tables.labels import in_order, misspelling_of
from vitreus.tables.reader import Loaded, cross_checking

ENOUGH_EARLIER = 100
_MOST_CV, _LEAST_CV = 2.0, 0.01
_SAME_AREA = 1.25
_ROWS_NAMED = 40  # These faults are fixed a row at a time, among hundreds that are sound.
_MOST_COMPARED = 100_000
_REJECTED = re.compile(
    r"(?<!not )\b(?:reject|invalid|unusable|discard)|\bnot (?:valid|usable)|\bdo(?: not|n't) use", re.I
)


@dataclass(frozen=True)
class Region:
    """The checked tables.

    Attributes
    ----------
    lakes
        Every lake of either table, by name: area_ha, lake_class, and whether a harvest is `wanted` for it.
    estimates
        By the table's row, in order of lake and year: site, year, abundance, cv and lake_class.
    """

    lakes: pd.DataFrame
    estimates: pd.DataFrame
    table_name: str
    season: int
    trend: bool

    @property
    def classes(self) -> list[str]:
        return in_order(self.estimates["lake_class"].unique())

    @property
    def wanted(self) -> pd.DataFrame:
        return self.lakes[self.lakes["wanted"]]

    @property
    def typical_area(self) -> float:
        """The geometric mean of the surveyed lakes."""
        return float(np.exp(np.log(self.lakes["area_ha"][self.estimates["site"].unique()].to_numpy()).mean()))

    def lake_years(self, sites: pd.Series | pd.Index, classes: pd.Series, year: pd.Series | int) -> model.LakeYears:
        """The design has an intercept for each class, then area, then the trend. Zero is a typical lake in season."""
        lake = self.lakes.index.get_indexer(pd.Index(sites))
        years = np.broadcast_to(np.asarray(year, float), lake.shape)
        intercepts = np.eye(len(self.classes))[positions(self.classes, classes)]
        area = np.log(self.lakes["area_ha"].to_numpy()[lake] / self.typical_area)
        return model.LakeYears(lake, years, np.column_stack([intercepts, area, *[years - self.season] * self.trend]))

    def surveys(self) -> model.Surveys:
        rows = self.estimates
        priors = [(0.0, model.INTERCEPT_PRIOR_SD)] * len(self.classes)
        priors += [(model.WISCONSIN_AREA_SLOPE, model.AREA_SLOPE_PRIOR_SD)]
        priors += [(model.WISCONSIN_TREND, model.TREND_PRIOR_SD)] * self.trend
        return model.Surveys(
            self.lake_years(rows["site"], rows["lake_class"], rows["year"]),
            np.log(rows["abundance"].to_numpy()),
            model.log_sd_of(rows["cv"].to_numpy()) ** 2,
            *np.transpose(priors),
        )


def read_region(
    estimates: Table | Result, lakes: Table | None, terms: Sequence[str], season: int | None, trend: bool, notes: Notes
) -> Region:
    named = [Named("terms", name, required=False, keeps_blanks=True) for name in terms]
    layout = ESTIMATES.naming(*named)
    linked = [of_abundance(estimates, layout, notes)] if isinstance(estimates, Result) else []
    wanted = [] if isinstance(estimates, Result) else [(estimates, layout)]
    with cross_checking(notes, *wanted, *([] if lakes is None else [(lakes, LAKES.naming(*named))])) as read:
        tables = [*linked, *read]
        surveyed, listing = tables[0], tables[-1]
        frame, surveyed.faults.in_full = surveyed.frame, _ROWS_NAMED
        respell(surveyed, "site", list(listing.frame["site"].unique()))
        frame["cv"] = (frame["abundance_se"] / frame["abundance"]).fillna(frame["abundance_cv"])
        _check_estimates(surveyed, notes)
        _check_years(surveyed, season)
        for table in tables[1:]:
            _check_repeats(table, ["site"], "the lake is listed more than once. Keep one row.")
        areas, classes = _areas(tables), _classes(tables, named)
        for table in linked:
            table.faults.check()

    names = in_order(areas.index)
    limits.within("lakes", len(names), limits.GROUPS, "Run each region by itself.")
    pairs = int((frame["site"].value_counts() ** 2).sum())
    limits.within("pairs of estimates within lakes", pairs, limits.ARRAY_VALUES // 20, "Run each region by itself.")
    if lakes is not None:
        _note_unmatched(surveyed, listing, notes)
    rows = frame[["site", "year", "abundance", "cv"]].astype({"year": int}).assign(lake_class=classes[0])
    rows = rows.iloc[np.lexsort((rows["year"], positions(names, rows["site"])))]
    # A lake is forecast in the class that `lakes` gives it, or else in that of its latest estimate.
    newest = pd.concat([rows, listing.frame.assign(lake_class=classes[-1])[: None if lakes is not None else 0]])
    by_lake = pd.DataFrame({"area_ha": areas, "lake_class": newest.groupby("site")["lake_class"].last()}).loc[names]
    by_lake["wanted"] = by_lake.index.isin(listing.frame["site"])
    return Region(by_lake, rows, surveyed.name, int(rows["year"].max()) + 1 if season is None else season, trend)


def _check_estimates(table: Loaded, notes: Notes) -> None:
    frame = table.frame
    rows, error = frame.index, "abundance_se" if "abundance_se" in table.headers else "abundance_cv"
    none = frame["abundance"] == 0
    table.fault(
        rows[none],
        "abundance",
        "the estimate is 0, which mark-recapture cannot give. Delete the row if the survey failed; if the lake has "
        "no adults left, leave the lake out and set it no harvest.",
    )
    if error not in table.headers:
        table.fault(rows, None, "there is no abundance_se or abundance_cv. Add one: each estimate counts by its error.")
    elif not table.faulty:
        table.fault(rows[frame["cv"].isna() & ~none], error, "the estimate has no SE or CV. Fill it in.")
    table.fault(
        rows[(frame["cv"] == 0) & ~none],
        error,
        "the error is 0, but no estimate is exact. Give the true SE or CV, or delete the row.",
    )
    high = (frame["cv"] > _MOST_CV) & ~none
    if (stated := frame["abundance_se"].isna())[high].all():
        advice = "looks like a percent, where other rows have fractions. Write every CV as a fraction: 0.12 for 12%."
        if high[stated & (frame["cv"] > 0)].all():
            advice = "looks like a percent. If every CV is one, put (%) in the header."
        table.fault(rows[high], "abundance_cv", f"the CV is above {_MOST_CV:g}, and {advice}")
    else:
        table.fault(rows[high], error, "the SE is over twice the estimate. Correct it, or delete the row.")
    if len(sharp := rows[(frame["cv"] > 0) & (frame["cv"] < _LEAST_CV)]):
        notes.warn(
            "abundance_exact",
            f"{table.name}: in {rows_named(sharp, 5)} the error is under {_LEAST_CV:.0%} of the estimate, which few "
            "surveys reach. Check that SEs, CVs and percents are each under the right header.",
        )
    table.fault(
        rows[frame["remarks"].fillna("").str.contains(_REJECTED)],
        "remarks",
        "the survey is marked as rejected. Delete the row; or, if the estimate stands, take that out of the remark.",
    )
    _check_identity(table)


def _check_identity(table: Loaded) -> None:
    """Many lakes share a name. Where the table has a code for each, the code says which estimates belong together."""
    frame, lake = table.frame, "site"
    shared = frame.groupby("site")["lake_code"].transform("nunique") > 1
    if shared.any():
        header, lake = table.headers["lake_code"], "lake_code"
        table.fault(
            frame.index[shared],
            "site",
            f"lakes with different '{header}' share a name ({listed(in_order(frame['site'][shared].unique()), 3)}), "
            f'and would be taken for one. Tell them apart with columns = {{ site = "{header}" }}.',
        )
    advice = "Keep the one that is accepted; or, if they are different lakes, name them apart."
    _check_repeats(table, [lake, "year"], f"the lake has more than one estimate in the year. {advice}")


def _check_repeats(table: Loaded, columns: list[str], message: str) -> None:
    frame = table.frame.dropna(subset=columns)
    table.fault(frame.index[frame.duplicated(columns, keep=False)], "site", message)


def _check_years(table: Loaded, season: int | None) -> None:
    years = table.frame["year"]
    if season is not None:
        table.fault(
            years.index[years > season],
            "year",
            f"the estimate is from after the season ({season}). Set a later `season`, or leave such rows out with "
            f"where = {{ year = {{ max = {season - 1} }} }}.",
        )
    first, last = int(years.min()), max(int(years.max()), season or 0)
    limits.within(f"years from {first} to {last}", last - first + 1, limits.YEARS, "Check for a mistyped year.")


def _areas(tables: Sequence[Loaded]) -> pd.Series:
    """Each lake's area, from whichever rows of either table give one."""
    every = pd.concat([table.frame[["site", "area_ha"]] for table in tables])
    given = every["area_ha"].where(every["area_ha"] > 0).groupby(every["site"])
    areas, differ = given.median(), given.max() > _SAME_AREA * given.min()
    for table in tables:
        sites = table.frame["site"]
        if (lacking := sites.map(areas).isna()).any() and not table.faulty:
            advice = "Fill it in" if "area_ha" in table.headers else "Add a column area_ha, or give it in `lakes`"
            table.fault(
                sites.index[lacking],
                "area_ha",
                f"there is no area for {listed(in_order(sites[lacking].unique()), 4)}. {advice}: a lake's area is "
                "what its abundance is expected from.",
            )
        if (doubtful := sites.map(differ) & table.frame["area_ha"].notna()).any():
            table.fault(
                sites.index[doubtful],
                "area_ha",
                f"more than one area is given for {listed(in_order(sites[doubtful].unique()), 4)}. Name lakes apart if "
                "they only share a name, and put (acres) in the header of a column that is not in hectares.",
            )
    return areas


def _classes(tables: Sequence[Loaded], terms: Sequence[Named]) -> list[pd.Series]:
    """The class of each row of each table. A row with none takes that which its lake has elsewhere."""
    raise_together(
        f"terms names '{term.name}', which is not a column of {listed((table.name for table in tables), last='or')}."
        for term in terms
        if not any(term.key in table.headers for table in tables)
    )
    labels = [pd.Series("", table.frame.index, dtype="str") for table in tables]
    for term in terms:
        for table in tables:
            table.frame[term.key] = table.frame[term.key].astype("str")
            respell(table, term.key, list(tables[0].frame[term.key].dropna().unique()))
        in_time = [tables[0].frame.sort_values("year"), *(table.frame for table in tables[1:])]
        latest = pd.concat(in_time).groupby("site")[term.key].last()
        for index, table in enumerate(tables):
            values = table.frame[term.key].astype("str").fillna(table.frame["site"].map(latest))
            table.fault(values.index[values.isna()], term.key, f"the lake has no {term.name}. Fill it in.")
            labels[index] = labels[index] + (", " if term is not terms[0] else "") + values.astype("str")
    surveyed = set(labels[0].dropna())
    limits.within("classes of lake", len(surveyed), limits.LEVELS, "Check the columns that `terms` names.")
    for label, rows in labels[-1][~labels[-1].isin(surveyed)].groupby(labels[-1]):
        tables[-1].fault(
            rows.index,
            terms[0].key,
            f"no lake of the class '{label}' has an estimate. Put these lakes in one that has: "
            f"{listed(in_order(surveyed), last='or')}.",
        )
    return labels


def _note_unmatched(surveyed: Loaded, listing: Loaded, notes: Notes) -> None:
    """A lake whose name is spelt two ways would quietly lose its estimates."""
    theirs, ours = set(surveyed.frame["site"]), set(listing.frame["site"])
    unlisted, unsurveyed = in_order(theirs - ours), in_order(ours - theirs)
    if not theirs & ours:
        notes.warn(
            "labels_alike",
            f"No lake of {listing.name} has an estimate in {surveyed.name}, so all were taken as never surveyed. "
            "If some were surveyed, give the lakes the same names in both.",
        )
    elif len(unlisted) * len(unsurveyed) <= _MOST_COMPARED:
        alike = [f"'{name}' ('{near}')" for name in unsurveyed if (near := misspelling_of(name, unlisted))]
        if alike:
            notes.warn(
                "labels_alike",
                f"{listed(alike, 5)} of {listing.name} had no estimate, though {surveyed.name} has the like name in "
                "brackets. If they are one lake, write them alike.",
            )


def years_to_test(region: Region, backtest_from: int | None) -> list[int]:
    years = np.sort(region.estimates["year"].to_numpy())
    if backtest_from is None:
        return [int(year) for year in np.unique(years) if np.searchsorted(years, year) >= ENOUGH_EARLIER]
    if not (later := [int(year) for year in np.unique(years)[1:] if year >= backtest_from]):
        raise InputError(
            f"backtest_from = {backtest_from} leaves no survey to forecast from earlier ones: the estimates run from "
            f"{years[0]} to {years[-1]}. Give an earlier year, or leave it out."
        )
    return later
