"""The faults of a table of estimates as it is really kept."""

from __future__ import annotations

from vitreus.biology.species import identity
from vitreus.core import limits
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.mixed_stock.spawners import LEAST_CV
from vitreus.tables.assumptions.unused import REJECTED
from vitreus.tables.faults import rows_named
from vitreus.tables.labels import in_order
from vitreus.tables.reader import Loaded

_MOST_CV = 2.0
_LONG_GAP = 10


def check_estimates(table: Loaded, notes: Notes) -> None:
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
    if len(sharp := rows[(frame["cv"] > 0) & (frame["cv"] < LEAST_CV)]):
        notes.warn(
            "abundance_exact",
            f"{table.name}: in {rows_named(sharp, 5)} the error is under {LEAST_CV:.0%} of the estimate, which few "
            "surveys reach. Check that SEs, CVs and percents are each under the right header.",
        )
    ratio = frame["cv"] / frame["abundance_cv"]
    if len(differing := rows[(ratio > 2) | (ratio < 0.5)]):
        notes.warn(
            "errors_disagree",
            f"{table.name}: in {rows_named(differing, 5)} the SE and the CV disagree by over twofold. The SE was "
            "used. Correct one, or take its column out.",
        )
    marks = {
        "remarks": frame["remarks"].fillna("").str.contains(REJECTED),
        "accepted": frame["accepted"] == 0,
        "rejected": frame["rejected"] == 1,
    }
    for column, marked in marks.items():
        advice = "Delete the row; or, if the estimate stands, take the mark out."
        table.fault(rows[marked], column, f"the survey is marked as rejected. {advice}")
    if len(set(map(identity, species := in_order(frame["species"].dropna().unique())))) > 1:
        keep = table.advice("where", {table.headers["species"]: (commonest := frame["species"].mode()[0])})
        table.fault(
            rows[frame["species"] != commonest],
            "species",
            f"the estimates are of several species ({listed(species, 4)}). Keep one, as in {keep}",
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
    check_repeats(table, [lake, "year"], f"the lake has more than one estimate in the year. {advice}")


def check_repeats(table: Loaded, columns: list[str], message: str) -> None:
    frame = table.frame.dropna(subset=columns)
    table.fault(frame.index[frame.duplicated(columns, keep=False)], "site", message)


def check_years(table: Loaded, season: int | None, notes: Notes) -> None:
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
    newest = sorted(set(years))[-2:]
    if newest[-1] - newest[0] > _LONG_GAP and (years == newest[-1]).sum() < len(years) / 2:
        notes.warn(
            "year_apart",
            f"{table.name}: {newest[-1]} ({rows_named(years.index[years == newest[-1]], 5)}) is "
            f"{newest[-1] - newest[0]} years after every other estimate. If it is mistyped, every harvest is wrong.",
        )
