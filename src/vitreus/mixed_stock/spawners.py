"""The sites table, with abundances from a mark-recapture or removal result, or a forecast where one is given."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import YEAR, Layout
from vitreus.core.declarations.source import Table
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.mixed_stock.abundance_error import spread_of_interval
from vitreus.tables.faults import Faults
from vitreus.tables.headers import rank_of
from vitreus.tables.joins import require_known, respell
from vitreus.tables.reader import Loaded, Wanted, cross_checking, read_table

LEAST_CV = 0.01
"""Few surveys are more precise, so a smaller error is most likely a CV under the header for SEs."""
_SOURCE = "the abundance result"
_FORECAST = "the safe harvest result"


def is_forecast(result: object) -> bool:
    return isinstance(result, Result) and result.analysis == "safe_harvest"


@contextmanager
def checking_sites(
    sites: Table | Result, layout: Layout, abundance: Result | None, notes: Notes, *others: Wanted
) -> Iterator[list[Loaded]]:
    """`cross_checking` for the sites and then the other tables.

    The sites gain `forecast`, true where one is used, and `skew`, blank except where an `abundance` result is.
    """
    if isinstance(sites, Result):
        if abundance is not None:
            raise InputError("Both `sites` and `abundance` are results. Give only one, or a table as `sites`.")
        table = _of_result(sites, layout, notes)
        with cross_checking(notes, *others) as rest:
            yield [table, *rest]
            table.faults.check()
        return
    relaxed = tuple(column.optional() if column.name == "abundance" else column for column in layout.columns)
    with cross_checking(notes, (sites, replace(layout, columns=relaxed) if abundance else layout), *others) as tables:
        tables[0].frame["forecast"], tables[0].frame["skew"] = False, np.nan
        if abundance:
            _take_over(tables[0], _of_result(abundance, layout, notes), notes)
        yield tables


def _take_over(table: Loaded, estimated: Loaded, notes: Notes) -> None:
    frame = table.frame
    if estimated.name == _FORECAST:  # A region has many more lakes than one chain.
        respell(estimated, "site", list(frame["site"]))
    else:
        require_known(estimated, "site", list(frame["site"]), table.name)
    estimated.faults.check()
    covered = frame["site"].isin(estimated.frame["site"])
    if not covered.any():
        raise InputError(f"No site of {table.name} is in {estimated.name}. Give the lakes the same names in both.")
    if estimated.name == _FORECAST and len(own := frame["site"][~covered & frame["abundance"].notna()]):
        notes.warn(
            "no_forecast",
            f"{listed(own)} of {table.name} {'is' if len(own) == 1 else 'are'} not in {_FORECAST}, so the table's own "
            "abundance was used. If that is a matter of spelling, write the names alike.",
        )
    if len(replaced := frame["site"][covered & frame["abundance"].notna()]):
        notes.inform(
            "abundance_replaced", f"Abundance at {listed(replaced)} is from {estimated.name}, not from {table.name}."
        )
    values = estimated.frame.set_index("site")
    # A result that does not say when it was made is taken to be of the year in the table.
    for name in ("abundance", "abundance_se", "skew", *(["year"] if values["year"].notna().all() else [])):
        frame[name] = frame[name].mask(covered, frame["site"].map(values[name]))
    frame["forecast"] = covered & (estimated.name == _FORECAST)
    table.fault(
        frame.index[frame["abundance"].isna()],
        "abundance",
        f"neither this nor {estimated.name} has an abundance. Add one.",
    )


def _of_result(result: Result, layout: Layout, notes: Notes) -> Loaded:
    if not is_forecast(result):
        table = of_abundance(result, layout, notes)
        if table.frame["site"].duplicated().any():
            raise InputError(
                f"Each site needs one abundance, and {_SOURCE} has several years. Keep one year of samples with "
                "`where`, or pass it through `safe_harvest`, which uses them all."
            )
    else:
        notes.inherit(result.warnings, _FORECAST)
        table = _as_table(_abundances(result).assign(skew=np.nan), layout, _FORECAST)
    table.frame["forecast"] = is_forecast(result)
    return table


def of_abundance(result: Result, layout: Layout, notes: Notes) -> Loaded:
    """An `abundance` or `removal` result by site, or by site and year, as a table of estimates.

    Its own SEs understate the error of an estimate from few recaptures or few samples. In their place go those of
    lognormals as wide as its intervals, and `skew` says how each interval lies about its estimate.
    """
    by, methods, rows = result.options["by"] or [], result.options["method"] or [], _abundances(result)
    if result.analysis == "removal":
        rows = rows[rows["method"] == methods[0]] if "method" in rows else rows
        notes.inform(
            "removal_used",
            f"Abundance is from removals, by {methods[0].replace('_', '-').title()}'s method"
            + ", the first of those given" * (len(methods) > 1)
            + ". It is taken to be the whole site's, and includes the fish removed, as if they were put back.",
        )
    elif len(methods) > 1 or "jolly_seber" in methods:
        raise InputError(f"Each site needs one abundance, and {_SOURCE} has several. Give it one closed `method`.")
    years = [name for name in by if rank_of(name, YEAR) is not None][:1]
    places = [name for name in by if name not in years]
    varying = [name for name in places if rows[name].nunique() > 1] or places[:1]
    if len(varying) != 1:
        raise InputError(f'Each site needs its own abundance. Give {_SOURCE} by = "site", or by = ["site", "year"].')
    rows = rows.assign(site=rows[varying[0]].astype(str), year=rows[years[0]] if years else _year_kept(result))
    failed = [note.message for note in result.warnings if note.code == "group_failed"]
    if len(vague := rows["site"][~np.isfinite(rows["estimate"] + rows["upper"])]) or failed:
        why = f"At {listed(vague)} it has no upper limit." if len(vague) else failed[0]
        raise AnalysisError(
            f"No quota can rest on {_SOURCE} as it is. {why} Leave such a site out with `where`, and give its "
            f"abundance in `sites`."
        )
    notes.inherit(result.warnings, _SOURCE)
    log_sd, skew = spread_of_interval(*(rows[name].to_numpy(float) for name in ("estimate", "lower", "upper")))
    return _as_table(rows.assign(se=rows["estimate"] * np.sqrt(np.expm1(log_sd**2)), skew=skew), layout, _SOURCE)


def _abundances(result: Result) -> pd.DataFrame:
    if "parameter" in result.estimates:
        return pick(result.estimates, "abundance")
    # An outline, while the study is being checked.
    return result.estimates.assign(estimate=1e9, se=1e8, lower=8e8, upper=1.2e9)


def _year_kept(result: Result) -> int | None:
    """The one year of samples that `where` kept, if it did."""
    tables = [value for value in result.options.values() if isinstance(value, dict)]
    kept = [
        wanted for table in tables for name, wanted in table.get("where", {}).items() if rank_of(name, YEAR) is not None
    ]
    one = len(kept) == 1 and isinstance(kept[0], Sequence) and len(kept[0]) == 1 and str(kept[0][0]).isdecimal()
    return int(kept[0][0]) if one else None


def _as_table(rows: pd.DataFrame, layout: Layout, name: str) -> Loaded:
    rows = rows.reset_index(drop=True)
    frame = rows[["site", "year", "estimate", "se"]].rename(columns={"estimate": "abundance", "se": "abundance_se"})
    if frame["year"].isna().all():
        if any(column.name == "year" and column.required for column in layout.columns):
            raise InputError(f'Each estimate needs its year. Give {name} by = ["site", "year"].')
        frame = frame.drop(columns="year")
    table = read_table(frame, layout, Notes())
    table.frame["skew"] = rows["skew"]
    return replace(table, name=name, faults=Faults(name, numbered=False))
