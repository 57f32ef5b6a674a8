"""Fish seen alive: recaptures at later spawnings, and telemetry."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import OUTSIDE
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.wording import counted, listed
from vitreus.tables.joins import positions, require_known, require_once
from vitreus.tables.reader import Loaded


def check_homing(table: Loaded, sites: Sequence[str], source: str, keys: Sequence[str]) -> None:
    require_known(table, "site", sites, source)
    require_once(table, "site", *(key for key in keys if key in table.headers))


def check_telemetry(table: Loaded, sites: Sequence[str], source: str, keys: Sequence[str]) -> None:
    require_known(table, "site", sites, source)
    require_known(table, "to_site", _places(sites), f"{source} (for any other water, write '{OUTSIDE}')")
    dated = table.with_rows(table.frame.assign(year=table.frame["year"].astype("str").fillna("any year")))
    cell = ["site", "to_site", *(name for name in ("year", *keys) if name in table.headers)]
    require_once(dated, *cell, fix="Give one row, with the number of fish.")


def _places(sites: Sequence[str]) -> list[str]:
    """A site that is really called Outside is still a site."""
    return [*sites, *[OUTSIDE] * (OUTSIDE not in map(str.casefold, sites))]


def linked_homing(result: Result, sites: Sequence[str], key: dict[str, object], notes: Notes) -> pd.DataFrame | None:
    """A `live_recapture` result's counts for one group of fish. While a study is being checked, there are none yet."""
    if "parameter" not in result.estimates:
        return None
    if "homing" not in result.tables:
        raise InputError(
            "homing: the live_recapture result does not say where fish were recaptured. Give it one row a capture, "
            "with a column 'site'."
        )
    table, spelling = result["homing"], {site.casefold(): site for site in sites}
    for name, value in key.items():
        if name in table:
            table = table[table[name].astype(str).str.casefold() == str(value).casefold()]
        else:
            notes.inform("table_shared", f"The live recaptures are not by {name}, so all of them serve each group.")
    names = table["site"].astype(str)
    if strange := [name for name in names.unique() if name.casefold() not in spelling]:
        raise InputError(
            f"homing: the live_recapture result has fish tagged at {listed(strange)}, which the tag returns do not. "
            f"{suggest(strange[0], sites)} Name the sites alike in both, or leave those fish out with `where`."
        )
    notes.inherit((note for note in result.warnings if not note.code.startswith(_OF_SURVIVAL)), "the live recaptures")
    return table.assign(site=names.str.casefold().map(spelling))


# Doubts about a model of survival have no bearing on the counts of where fish were caught.
_OF_SURVIVAL = ("not_", "poor_fit", "hessian", "models_close")


def homing_counts(rows: pd.DataFrame | None, sites: Sequence[str]) -> Floats:
    """Live recaptures at home and astray, as (2, site)."""
    counts = np.zeros((len(sites), 2))
    if rows is not None:
        np.add.at(counts, positions(sites, rows["site"]), rows[["returned", "strayed"]].to_numpy(float))
    return counts.T.copy()


def tracked_counts(rows: pd.DataFrame | None, sites: Sequence[str], years: range, notes: Notes) -> Floats | None:
    """Tracked fish as (year, site, to_site), with a last year for the undated, and a last column for outside."""
    if rows is None or not rows["fish"].any():
        return None
    year = rows["year"].to_numpy(float, na_value=np.nan) - years[0]
    within = (year >= 0) & (year < len(years))
    if others := rows["fish"][~within & ~np.isnan(year)].sum():
        notes.inform(
            "telemetry_undated",
            f"{counted(others, 'fish', 'fish')} were tracked outside {years[0]} to {years[-1]}, the years of the "
            "returns, and were taken to move as in the mean of those years.",
        )
    counts = np.zeros((len(years) + 1, len(sites), len(sites) + 1))
    when = np.where(within, year, len(years)).astype(int)
    np.add.at(counts, (when, positions(sites, rows["site"]), positions(_places(sites), rows["to_site"])), rows["fish"])
    return counts
