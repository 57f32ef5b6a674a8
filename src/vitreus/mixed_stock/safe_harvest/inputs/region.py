"""From the tables of `safe_harvest` to a checked region: its lakes, and their estimates as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vitreus.biology.lognormal import log_sd_of
from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.mixed_stock.layouts import ESTIMATES, LAKES
from vitreus.mixed_stock.safe_harvest import model
from vitreus.mixed_stock.safe_harvest.inputs.estimates import check_estimates, check_repeats, check_years
from vitreus.mixed_stock.safe_harvest.inputs.lakes import areas_of, check_codes, classes_of, note_names
from vitreus.mixed_stock.spawners import of_abundance
from vitreus.tables.joins import positions, respell
from vitreus.tables.labels import in_order
from vitreus.tables.reader import cross_checking

ENOUGH_EARLIER = 100
_WIDEST_LINKED_CV = 2.0
_ROWS_NAMED = 40  # These faults are fixed a row at a time, among hundreds that are sound.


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
            log_sd_of(rows["cv"].to_numpy()) ** 2,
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
        if linked:  # One recapture can give a wider interval than any typed error is believed at.
            frame["cv"] = frame["cv"].clip(upper=_WIDEST_LINKED_CV)
        check_estimates(surveyed, notes)
        check_years(surveyed, season, notes)
        for table in tables[1:]:
            check_repeats(table, ["site"], "the lake is listed more than once. Keep one row.")
            check_codes(surveyed, table)
        areas, classes = areas_of(tables), classes_of(tables, named)
        for table in linked:
            table.faults.check()

    names = in_order(areas.index)
    limits.within("lakes", len(names), limits.GROUPS, "Run each region by itself.")
    pairs = int((frame["site"].value_counts() ** 2).sum())
    limits.within("pairs of estimates within lakes", pairs, limits.ARRAY_VALUES // 20, "Run each region by itself.")
    note_names(surveyed, listing, notes)
    rows = frame[["site", "year", "abundance", "cv"]].astype({"year": int}).assign(lake_class=classes[0])
    rows = rows.iloc[np.lexsort((rows["year"], positions(names, rows["site"])))]
    # A lake is forecast in the class that `lakes` gives it, or else in that of its latest estimate.
    newest = rows if lakes is None else pd.concat([rows, listing.frame.assign(lake_class=classes[-1])])
    by_lake = pd.DataFrame({"area_ha": areas, "lake_class": newest.groupby("site")["lake_class"].last()}).loc[names]
    by_lake["wanted"] = by_lake.index.isin(listing.frame["site"])
    return Region(by_lake, rows, surveyed.name, int(rows["year"].max()) + 1 if season is None else season, trend)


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
