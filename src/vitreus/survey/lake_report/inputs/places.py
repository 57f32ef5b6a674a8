"""Each row's lake, year and gear, wherever the file keeps them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import Column
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tables.assumptions.evidence import Variable, plain
from vitreus.tables.grid import Cells, as_text, is_missing
from vitreus.tables.headers import key
from vitreus.tables.labels import SEXES
from vitreus.tables.reader import Loaded, note_misspellings
from vitreus.tables.roles import GEARS, WATERS, role_of
from vitreus.tables.species import is_fish_name

PLACES = ("site", "year", "gear")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_SAYS_NOTHING = re.compile(
    r"\b(fish|data|catch|sets?|effort|(sheet|part|page|table|dataframe) ?\d*|age[sd]?|age?ing|lengths?|survey|bio|raw|"
    r"samples?|counts?|tall(y|ies)|measure\w*|weights?|plus|"
    r"spring|summer|fall|autumn|winter|april|may|june|july|august|september|october|november|\d{1,2})\b",
    re.IGNORECASE,
)


def texts_under(table: Loaded, header: str) -> Any:
    """A column of the file as it was typed, for the rows that are kept."""
    assert table.sheet is not None
    body = table.sheet.body
    return _texts(body.columns[body.headers.index(header)]).take(
        body.columns[body.headers.index(header)].codes[table.kept]
    )


def _texts(cells: Cells) -> Any:
    return pd.array([None if is_missing(value) else as_text(value) for value in cells.values], dtype="str")


def has(table: Loaded, name: str) -> bool:
    return name in table.frame and bool(table.frame[name].notna().any())


def settle_places(tables: Sequence[Loaded], *, has_effort: bool, notes: Notes) -> None:
    """Leave each table's lake under `site`, and any place within it under `station`."""
    for table in tables:
        _by_values(table)
    for table in tables:
        _by_sheet_names(table, tables, notes)
        _tell_namesakes_apart(table)
        _tell_days_apart(table)
    lakes = {name.casefold() for table in tables for name in table.frame["lake"].dropna().unique()}
    sited = [table for table in tables if has(table, "site") and not has(table, "lake")]
    are_lakes = bool(sited) and _sites_are_lakes(sited[-1], lakes, has_effort, notes)
    for table in tables:
        frame = table.frame
        if not (are_lakes and any(table is each for each in sited)):
            if has(table, "site") and not has(table, "station"):
                frame["station"], table.headers["station"] = frame["site"], table.headers["site"]
            frame["site"] = frame["lake"]
    for name in ("site", "gear"):
        _spell_alike(tables, name)
        note_misspellings(tables[0].name, tables[0].frame[name].dropna(), notes)


def _by_values(table: Loaded) -> None:
    """Lakes and gears are also known by their names, whatever the header; and years by headers such as catch_year."""
    assert table.sheet is not None
    body, used = table.sheet.body, set(table.headers.values())
    years = [header for header in body.headers if role_of(header) == "year"]
    if not has(table, "year") and len(years) == 1:
        parsed = table.sheet.parse(body.headers.index(years[0]), Column(repr(years[0]), "year"))
        table.frame["year"], table.headers["year"] = (
            pd.Series(parsed.numbers()[table.kept], table.frame.index).astype("Int64"),
            years[0],
        )
    for name in ("lake", "gear"):
        if has(table, name) or (name == "lake" and (has(table, "lake_id") or "site" in table.sheet.source.columns)):
            continue
        pattern = WATERS if name == "lake" else GEARS
        for header, cells in sorted(zip(body.headers, body.columns, strict=True), key=lambda both: both[0]):
            if (
                not header
                or header in used
                or len(cells.values) > 2000
                or re.search("comment|note|remark", key(header))
            ):
                continue
            by_name = role_of(header) == name and not re.search("unit|stock|pop|system", key(header))
            if by_name or (role_of(header) is None and Variable(header, None, cells).likely_role == name):
                values = texts_under(table, header)
                if by_name or any(pattern.fullmatch(text) for text in values.dropna().unique()):
                    table.frame[name], table.headers[name] = values, header
                    break


def part_names(table: Loaded) -> list[pd.Series]:
    """Each row's sheet, and its file, where several were stacked."""
    assert table.sheet is not None
    stacked = [header for header in table.sheet.body.added if header in ("sheet", "file")]
    return [pd.Series(texts_under(table, header), table.frame.index) for header in stacked]


def _by_sheet_names(table: Loaded, tables: Sequence[Loaded], notes: Notes) -> None:
    """A sheet or a file named "Fyke 2021" gives the gear and the year."""
    assert table.sheet is not None
    frame, title = table.frame, table.sheet.source.sheet
    for names in part_names(table) or [pd.Series(title, frame.index)] * isinstance(title, str):
        years = {name: int(found[0]) for name in names.unique() if len(found := _YEAR.findall(name)) == 1}
        if len(years) == names.nunique():
            frame["year"] = frame["year"].fillna(names.map(years).astype("Int64"))
        rest = {name: _SAYS_NOTHING.sub("", _YEAR.sub(" ", name).replace("_", " ")) for name in names.unique()}
        rest = {name: " ".join(text.strip(" -,()").split()) for name, text in rest.items()}
        words = sorted(set(rest.values()))
        kind, is_plain = _meaning_of(words, tables)
        if kind in frame and not has(table, kind) and not (kind == "lake" and has(table, "lake_id")):
            frame[kind] = names.map(rest).astype("str")
            (notes.inform if is_plain else notes.warn)(
                "names_as_labels",
                f"{table.name}: {listed(words, 5)} in the sheets' or files' names gave the {kind}."
                + f" If that is wrong, add a column '{kind.capitalize()}'." * (not is_plain),
            )


def _meaning_of(words: Sequence[str], tables: Sequence[Loaded]) -> tuple[str, bool]:
    """The column that these names amount to, and whether that is plain. Fish that a crew kept apart stay apart."""
    if not all(words) or {word.casefold() for word in words} & SEXES.keys():
        return "", False
    for kind, pattern in (("lake", WATERS), ("gear", GEARS)):
        known = {label.casefold() for table in tables for label in table.frame[kind].dropna().unique()}
        if all(pattern.fullmatch(word) or word.casefold() in known for word in words):
            return kind, True
    if all(map(is_fish_name, words)):
        return "species", True
    lacking = [kind for kind in ("lake", "gear") if not any(has(table, kind) for table in tables)]
    if len(words) < 2 or not lacking:
        return "", False
    return lacking[-1 if any(GEARS.fullmatch(word) or "net" in word.casefold() for word in words) else 0], False


def _tell_days_apart(table: Loaded) -> None:
    """Dates that could be of either order are not shown, but still tell one day from another."""
    frame = table.frame
    typed = texts_under(table, table.headers["date"]) if "date" in table.headers else frame["date"].astype("str")
    readable = frame["date"].count() >= 0.9 * pd.notna(typed).sum()
    frame["day"] = frame["date"].astype("str") if readable else typed
    frame["date"] = frame["date"].where(readable & (frame["date"].dt.year > 1800))


def _tell_namesakes_apart(table: Loaded) -> None:
    frame = table.frame
    if not has(table, "lake"):
        frame["lake"] = frame["lake_id"]
    elif has(table, "lake_id"):
        shared = frame.groupby("lake")["lake_id"].transform("nunique") > 1
        frame["lake"] = frame["lake"].mask(shared, frame["lake"] + " (" + frame["lake_id"] + ")")


def _sites_are_lakes(table: Loaded, lakes: set[str], has_effort: bool, notes: Notes) -> bool:
    """They are, unless another table names the lakes otherwise, or each site is one net."""
    assert table.sheet is not None
    frame, sites = table.frame, table.frame["site"].dropna().unique()
    if lakes:
        return any(site.casefold() in lakes for site in sites)
    if "site" in table.sheet.source.columns or np.mean([bool(WATERS.fullmatch(site)) for site in sites]) > 0.5:
        return True
    header = f"{table.name}: '{table.headers['site']}' has {listed(sites, 4)}"
    if len(sites) > 2 and has_effort and not has(table, "station"):
        nets = frame.groupby(["site", "year", "gear"], dropna=False)["set"].nunique() if has(table, "set") else None
        if nets is None or nets.median() <= 1:
            notes.inform(
                "sites_as_stations",
                f"{header}, with one set at each, so they were taken as stations on one lake. If they are lakes, "
                "head the column 'Lake'.",
            )
            return False
    if len(sites) > 1:
        notes.inform(
            "sites_as_lakes",
            f"{header}, which were taken as {counted(len(sites), 'lake')}. If they are places on one lake, head the "
            "column 'Station'.",
        )
    return True


def check_one_survey(tables: Sequence[Loaded], notes: Notes) -> None:
    """A file that numbers its surveys may name no lake, or may have a spring's and a fall's under one year."""
    for table in tables:
        assert table.sheet is not None
        for header in table.sheet.body.headers:
            if role_of(header) != "season" or "month" in key(header) or table.sheet.body.headers.count(header) > 1:
                continue
            surveys = pd.Series(texts_under(table, header), table.frame.index)
            if surveys.groupby([table.frame[name] for name in PLACES], dropna=False).nunique().max() > 1:
                first = surveys.mode().iloc[0]
                notes.warn(
                    "several_periods",
                    f"{table.name}: several surveys were taken as one ('{header}' has "
                    f"{listed(surveys.dropna().unique(), 4)}). If they are of different lakes or seasons, add a column "
                    f"'Lake', or keep one, as in {table.advice('where', {header: plain(first)})}",
                )
                return


def _spell_alike(tables: Sequence[Loaded], name: str) -> None:
    spelling: dict[str, str] = {}
    for table in tables:
        labels = table.frame[name]
        own = {label: spelling.setdefault(label.casefold(), label) for label in sorted(labels.dropna().unique())}
        if any(label != usual for label, usual in own.items()):
            table.frame[name] = labels.map(own).astype("str")
