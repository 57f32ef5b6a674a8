"""The sites and how fish move among them, read, checked and joined by name."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.biology.tag_returns import fishing_deaths
from vitreus.core import limits
from vitreus.core.declarations.layout import OUTSIDE, Layout
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.streams import stream
from vitreus.core.wording import listed, percent
from vitreus.mixed_stock.layouts import MOVEMENT
from vitreus.mixed_stock.movement_draws import Movement
from vitreus.mixed_stock.spawners import LEAST_CV, checking_sites, is_forecast
from vitreus.tables.joins import positions, require_known, require_once, respell
from vitreus.tables.labels import in_order
from vitreus.tables.reader import Loaded

_ROUNDING = 0.02


@dataclass(frozen=True)
class Lakes:
    """`table` is the sites table, in the order of `names`.

    Movement is a fit, or a (site, to_site) matrix with a last column for outside. `forecasts` is the `safe_harvest`
    result that gave abundances, if one did.
    """

    names: list[str]
    table: Loaded
    movement: Result | Floats
    forecasts: Result | None

    @property
    def fit(self) -> Result | None:
        return self.movement if isinstance(self.movement, Result) else None

    def column(self, name: str) -> Floats:
        """One value a site, NaN where it was not given."""
        return self.table.frame[name].to_numpy(float, na_value=np.nan)

    def require(self, column: str, why: str, sites: NDArray[np.bool_] | bool = True) -> None:
        """Record a fault for each of these sites that lacks a value which is needed."""
        lacking = self.table.frame[np.isnan(self.column(column)) & sites]
        if len(lacking):
            fix = "Fill it in" if column in self.table.headers else f"Add the column '{column}'"
            if not self.table.faults.numbered:
                fix = f"Give that result as `abundance`, and as `sites` a table with '{column}'"
            self.table.fault(lacking.index, column, f"there is no {column} for {listed(lacking['site'])}. {fix}: {why}")

    def fitted(self, name: str, *axes: str) -> Floats | None:
        """A fitted rate as (draw, year, *axes), with one year if it does not vary by year. M is the latest block's."""
        draws = self.fit.draws if self.fit else None
        if draws is None or name not in draws:
            return None
        # Before tags have mixed, the returns say nothing of how the population is fished.
        draws = (
            draws.sel(year=slice(draws.attrs["first_mixed_year"], None)) if "first_mixed_year" in draws.attrs else draws
        )
        draws = draws.isel(block=-1, missing_dims="ignore")
        values = draws[name].sel({axis: self.names for axis in axes if axis in draws[name].dims})
        absent = {axis: 1 if axis == "year" else len(self.names) for axis in ("year", *axes)}
        values = values.expand_dims({axis: size for axis, size in absent.items() if axis not in values.dims})
        array = values.transpose("chain", "draw", "year", *axes).to_numpy()
        return array.reshape(-1, *array.shape[2:])

    def release_deaths(self) -> Floats | None:
        """The rate at which fish die of being caught and released, as `fitted` gives it, if any do."""
        released = self.fitted("release_rate", "site")
        dying = self.fit.draws.attrs.get("release_mortality") if self.fit and self.fit.draws is not None else 0
        return fishing_deaths(0, released, dying) if released is not None and dying else None

    def note_release_deaths(self, consequence: str, notes: Notes) -> None:
        """Warn where a catch is taken to be all that anglers kill, though the fit has more."""
        dying, kept = self.release_deaths(), self.fitted("fishing_mortality", "site")
        if dying is not None and kept is not None:
            ratios = 100 * dying.mean(axis=(0, 1)) / kept.mean(axis=(0, 1))
            which = listed(f"{ratio:,.0f} at {site}" for site, ratio in zip(self.names, ratios, strict=True))
            notes.warn(
                "release_deaths",
                f"For every 100 fish that anglers keep, more die after release: {which}. {consequence}",
            )

    def movement_draws(self) -> Movement:
        if not isinstance(self.movement, Result):
            inside = self.movement[:, :-1]
            return Movement(inside[None, None], self.movement[None, :, -1], inside)
        reported, draws = self.fitted("movement", "site", "to_site"), self.movement.draws
        if reported is None or draws is None:
            raise InputError("The movement result has no draws. Fit it again.")
        typical, yearly_sd = self.fitted("typical_movement", "site", "to_site"), self.fitted("movement_sd")
        outside = np.zeros((len(reported), len(self.names)))
        if draws.sizes["to_site"] > len(self.names):
            shares = draws["movement"].sel(site=self.names, to_site=OUTSIDE)
            outside = shares.isel(year=0, missing_dims="ignore").to_numpy().reshape(outside.shape)
        mean = reported.mean(axis=(0, 1))
        if typical is None or yearly_sd is None:
            return Movement(reported, outside, mean)
        return Movement(typical, outside, mean, yearly_sd[:, 0])

    def note_other_rules(self, limit: float, risk: float, notes: Notes) -> None:
        """Two results of one study should not call different catches safe."""
        theirs = self.forecasts.options if self.forecasts else {"limit": limit, "risk": risk}
        if (theirs["limit"], theirs["risk"]) != (limit, risk):
            notes.warn(
                "limit_differs",
                f"These numbers are for a limit of {percent(limit)} at a risk of {percent(risk)}, but the safe "
                f"harvests were set for {percent(theirs['limit'])} at {percent(theirs['risk'])}. Set `limit` and "
                "`risk` alike in both.",
            )

    def note_outside(self, exploitation: float | None, otherwise: str, notes: Notes) -> None:
        """Say when fish summer outside and their exploitation is not given, or the reverse."""
        if isinstance(self.movement, Result):
            draws = self.movement.draws
            leave = bool(self.movement.options.get("outside")) or (
                draws is not None and draws.sizes["to_site"] > len(self.names)
            )
        else:
            leave = bool(self.movement[:, -1].any())
        if leave and exploitation is None:
            notes.warn(
                "outside_exploitation_assumed",
                f"Some fish summer outside the listed sites, and were taken to be caught there {otherwise}. "
                "Set `outside_exploitation`.",
            )
        elif exploitation is not None and not leave:
            notes.warn(
                "no_fish_outside",
                "`outside_exploitation` is set, but no fish summer outside, so the risks make no allowance for any. "
                f"Set `outside` in `movement`, or add rows to the movement table whose summer site is '{OUTSIDE}'.",
            )


def shuffled_draws(count: int, seed: int) -> NDArray[np.int64]:
    """The order in which replicates take a fit's draws. Neighbours in a chain are alike, so it is random."""
    return stream(seed, "posterior draws").permutation(count)


def read_lakes(
    sites: Table | Result, layout: Layout, movement: Table | Result, abundance: Result | None, notes: Notes
) -> Lakes:
    if isinstance(movement, Result) and (by := movement.options.get("by")):
        raise InputError(
            f"The movement fit is by {listed(by)}, but quotas and risks are for all of a site's spawners together. "
            "Fit it again without `by`; or, for one group alone, pick its fish with `where`."
        )
    others = [] if isinstance(movement, Result) else [(movement, MOVEMENT)]
    with checking_sites(sites, layout, abundance, notes, *others) as (table, *rates):
        if is_forecast(sites):
            table = _chain_of(table, movement.estimates if isinstance(movement, Result) else rates[0].frame)
        names = in_order(table.frame["site"].unique())
        limits.within("sites", len(names), limits.SITES, "Run each chain of lakes by itself.")
        require_once(table, "site")
        frame = table.frame
        frame["abundance_se"] = frame["abundance_se"].fillna(frame["abundance_cv"] * frame["abundance"])
        impossible = frame.index[(frame["abundance_se"] > 0) & (frame["abundance"] == 0)]
        table.fault(impossible, "abundance_se", "an abundance of 0 cannot have an SE. Correct one of them.")
        if isinstance(movement, Result):
            names = _sites_of_fit(movement, table, notes)
        moves = movement if isinstance(movement, Result) else _matrix(rates[0], table, names, notes)
    if not frame["abundance"].any():
        raise InputError(f"{table.name}: every abundance is 0. Give the number of spawners at each site.")
    error = frame["abundance_se"]
    if len(sharp := frame["site"][(error > 0) & (error < LEAST_CV * frame["abundance"])]):
        notes.warn(
            "abundance_exact",
            f"The SE of abundance at {listed(sharp)} is under {LEAST_CV:.0%} of it, which few surveys reach. If those "
            "are CVs, the risks are far too low and the quotas too high: head that column `abundance_cv`.",
        )
    forecasts = next((own for own in (sites, abundance) if isinstance(own, Result) and is_forecast(own)), None)
    return Lakes(names, table.with_rows(frame.iloc[positions(list(frame["site"]), names)]), moves, forecasts)


def _chain_of(region: Loaded, movement: pd.DataFrame) -> Loaded:
    """Those of a region's lakes that movement joins."""
    names = in_order({name for _, column in movement.filter(["site", "to_site"]).items() for name in column.dropna()})
    respell(region, "site", names)
    if not (joined := region.frame["site"].isin(names)).any():
        raise InputError(f"None of {listed(names)} is in {region.name}. Give the lakes the same names in both.")
    return region.with_rows(region.frame[joined].copy())


def _sites_of_fit(fit: Result, table: Loaded, notes: Notes) -> list[str]:
    names, source = in_order(fit.estimates["site"].dropna().unique()), "the movement fit"
    require_known(table, "site", names, source)
    notes.inherit(fit.warnings, source)
    if not table.faults.messages() and (absent := [name for name in names if name not in set(table.frame["site"])]):
        raise InputError(
            f"{table.name} has no row for {listed(absent)}, where {source} has fish. "
            "Add one, with an abundance of 0 if none spawn there."
        )
    return names


def _matrix(rates: Loaded, sites: Loaded, names: list[str], notes: Notes) -> Floats:
    # A site that is really called Outside is still a site.
    places = names if OUTSIDE in map(str.casefold, names) else [*names, OUTSIDE]
    require_known(rates, "site", names, sites.name)
    require_known(rates, "to_site", places, sites.name)
    require_once(rates, "site", "to_site")
    frame = rates.frame
    # A row whose origin is in doubt could belong to any site, so no sum can be judged.
    if rates.faults.rows(rates.headers["site"]):
        rates.faults.check()
    matrix = np.zeros((len(names), len(names) + 1))
    matrix[positions(names, frame["site"]), positions(places, frame["to_site"])] = frame["rate"]
    rescaled = []
    for position, name in enumerate(names):
        rows, total = frame.index[frame["site"] == name], frame["rate"][frame["site"] == name].sum(skipna=False)
        if rows.empty:
            matrix[position, position] = 1
            if len(spawning := sites.frame.index[(sites.frame["site"] == name) & (sites.frame["abundance"] > 0)]):
                fix = f"Add rows for it; for a closed lake, the one row '{name}, {name}, 1'."
                sites.fault(spawning, "site", f"'{name}' has no rates in {rates.name}. {fix}")
        elif abs(total - 1) > _ROUNDING + 1e-9:
            fix = "Correct them, and include the share that stays."
            rates.fault(rows, "rate", f"the rates from {name} sum to {total:.4g}, not 1. {fix}")
        elif not matrix[position, :-1].any():
            fix = "Give the share that summers in each site, or take the site out."
            rates.fault(rows, "rate", f"every fish from {name} summers outside, which leaves none inside. {fix}")
        elif abs(total - 1) > 1e-9:
            rescaled.append(f"{name} ({total:.4g})")
    rates.faults.check()
    if rescaled:
        notes.inform("rates_rescaled", f"{rates.name}: the rates from {listed(rescaled)} were rescaled to sum to 1.")
    notes.inform(
        "movement_exact",
        f"The rates in {rates.name} were taken as exact, and the same in every year. A `movement` result would bring "
        "their uncertainty.",
    )
    scaled: Floats = matrix / matrix.sum(axis=1, keepdims=True)
    return scaled
