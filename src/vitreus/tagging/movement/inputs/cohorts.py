"""The tag tables as arrays, with sites in alphabetical order whatever the order of the rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core import limits
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted
from vitreus.tables.joins import positions, require_known, require_once, respell
from vitreus.tables.labels import in_order, misspelling_of
from vitreus.tables.reader import Loaded, cross_checking
from vitreus.tagging.layouts import HOMING, RECOVERIES, RELEASES
from vitreus.tagging.records import check_cohorts, counts_of, study_years


@dataclass(frozen=True)
class Cohorts:
    """A tagging study.

    Attributes
    ----------
    released : (year, site)
    recovered, observed : (years at liberty, release year, release site, recovery site)
        `observed` is true where a return could have been recorded.
    homing : (2, site)
        Live recaptures that had returned, and that had strayed.
    """

    sites: list[str]
    years: list[int]
    released: NDArray[np.float64]
    recovered: NDArray[np.float64]
    observed: NDArray[np.bool_]
    homing: NDArray[np.float64]

    def returns_by_year(self) -> NDArray[np.float64]:
        """Tags that came back, by (recovery year, recovery site)."""
        returns: NDArray[np.float64] = self.moves_by_year().sum(axis=1)
        return returns

    def moves_by_year(self) -> NDArray[np.float64]:
        """Tags that came back, by (recovery year, release site, recovery site)."""
        returns = np.zeros(self.recovered.shape[1:])
        for lag, counts in enumerate(self.recovered):
            returns[lag:] += counts[: len(returns) - lag]
        return returns


def read_cohorts(
    releases: Table,
    recoveries: Table,
    homing: Table | None,
    notes: Notes,
    *,
    season_start: str | None,
    known_sites: Sequence[str],
    max_years_at_liberty: int | None,
    last_year: int | None,
) -> Cohorts:
    wanted = [
        (releases, RELEASES),
        (recoveries, RECOVERIES),
        *([] if homing is None else [(homing, (HOMING,))]),
    ]
    with cross_checking(notes, *wanted) as (tagged, caught, *recaptured):
        tagged, caught = counts_of(tagged, caught, season_start, notes)
        sites = _sites(tagged, caught, known_sites)
        for table in recaptured:
            require_known(table, "site", sites, f"{tagged.name} or {caught.name}")
            require_once(table, "site")
        check_cohorts(tagged, caught, ["site", "year"])
    if len(sites) < 2:
        raise InputError(f"{tagged.name} and {caught.name} name only {sites[0]}. Movement needs two sites or more.")
    years = study_years(tagged, caught, last_year, notes)
    limits.within(f"years from {years[0]} to {years[-1]}", len(years), limits.YEARS, "Check for a mistyped year.")

    returns = caught.frame.assign(lag=caught.frame["recovery_year"] - caught.frame["release_year"])
    returns = returns[returns["recovery_year"] <= years[-1]]
    longest = _longest_at_liberty(returns, max_years_at_liberty, years, caught.name, notes)
    returns = returns[(returns["recovered"] > 0) & (returns["lag"] <= longest)]
    shape = (longest + 1, len(years), len(sites), len(sites))
    fix = "Merge sites, or lower max_years_at_liberty."
    limits.within("cells of recoveries", int(np.prod(shape)), limits.TAG_CELLS, fix)

    index = partial(positions, sites)
    released, recovered, counts = np.zeros(shape[1:3]), np.zeros(shape), np.zeros((2, len(sites)))
    rows = tagged.frame[tagged.frame["year"].between(years[0], years[-1])]
    np.add.at(released, (rows["year"].to_numpy(int) - years[0], index(rows["site"])), rows["released"].to_numpy())
    when = (returns["lag"].to_numpy(int), returns["release_year"].to_numpy(int) - years[0])
    where = (index(returns["release_site"]), index(returns["recovery_site"]))
    np.add.at(recovered, when + where, returns["recovered"].to_numpy())
    for table in recaptured:
        counts[:, index(table.frame["site"])] = table.frame[["returned", "strayed"]].to_numpy().T
    in_study = np.arange(longest + 1)[:, None] + np.arange(len(years)) < len(years)
    observed = np.broadcast_to(in_study[:, :, None, None] & (released > 0)[:, :, None], shape).copy()
    return Cohorts(sites, list(years), released, recovered, observed, counts)


def _sites(tagged: Loaded, caught: Loaded, confirmed: Sequence[str]) -> list[str]:
    """Every site. A name that looks like a typo for another is a fault, unless it is confirmed."""
    release_sites = in_order(tagged.frame["site"].unique())
    found_at = in_order(caught.frame["recovery_site"].unique())
    sites = in_order({name.casefold(): name for name in (*found_at, *release_sites)}.values())
    limits.within("sites", len(sites), limits.SITES, "Merge neighbouring sites, or check the site column.")
    respell(caught, "recovery_site", sites)
    require_known(caught, "release_site", release_sites, tagged.name)

    named = pd.concat([tagged.frame["site"], caught.frame["recovery_site"], caught.frame["release_site"]])
    uses = named.value_counts()
    fish = tagged.frame.groupby("site")["released"].sum()
    found = set(caught.frame["recovery_site"])
    trusted = {name.casefold() for name in confirmed}
    for site in sites:
        if site.casefold() in trusted or (site in fish and (site in found or fish[site] == 0)):
            continue
        # Of two names alike, the one that is used less is the typo.
        commoner = [other for other in sites if uses[other] >= uses[site] or (other in fish and site not in fish)]
        if near := misspelling_of(site, commoner):
            table, column = (tagged, "site") if site in fish else (caught, "recovery_site")
            table.fault(
                table.frame.index[table.frame[column] == site],
                column,
                f"'{site}' looks like a misspelling. Did you mean '{near}'? "
                f'If it is a site of its own, set known_sites = ["{site}"].',
            )
    return sites


def _longest_at_liberty(returns: pd.DataFrame, wanted: int | None, years: range, name: str, notes: Notes) -> int:
    lags = returns["lag"][returns["recovered"] > 0]
    longest = min(int(returns["lag"].max()) if wanted is None and len(lags) else wanted or 0, len(years) - 1)
    if not (lags <= longest).any():
        raise InputError(f"No return in {name} is within last_year and max_years_at_liberty. Raise one of them.")
    if late := returns["recovered"][returns["lag"] > longest].sum():
        notes.inform(
            "recoveries_left_out",
            f"{name}: left out {late:,.0f} returns that came more than {counted(longest, 'year')} after release.",
        )
    return longest
