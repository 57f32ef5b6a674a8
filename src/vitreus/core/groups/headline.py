"""The numbers on which a result's groups are compared, and what each is called."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.groups.pieces import Form
from vitreus.core.results.presentation import SHARE, Label, Presentation
from vitreus.core.shown_units import US, amount
from vitreus.core.wording import group_in_words, in_mid_sentence, percent

_YEAR = re.compile(r"year|yr|season", re.IGNORECASE)
_KINDS = ("species", "sex", "gear")
_PLURALS = {"species": "species", "sex": "sexes"} | {
    name: f"{name}s" for name in ("gear", "lake", "reservoir", "scenario", "site", "station", "water", "year")
}


@dataclass(frozen=True)
class Headline:
    """Rows of one `stratum` and `series` are compared with one another.

    Attributes
    ----------
    rows
        `estimate`, `lower` and `upper`; and in words their `subject`, `group` and `series`. The group is also split
        into its `stratum`, such as a species, and its `member` there, such as a lake or a `year`.
    members, cases
        The plural nouns for what is compared, and for the sets within which it is.
    """

    rows: pd.DataFrame
    label: Label
    axis: str
    over_years: bool
    tested: bool
    members: str
    cases: str

    @property
    def groups(self) -> int:
        return self.rows["group"].nunique()

    def sets(self) -> list[pd.DataFrame]:
        return [own for _, own in self.rows.groupby(["stratum", "series"], sort=False)]


def year_among(keys: pd.DataFrame) -> str | None:
    return next((name for name in keys.columns if _YEAR.search(name) and keys[name].dtype.kind == "i"), None)


def headline_of(found: Mapping[str, pd.DataFrame], by: Sequence[str], form: Form) -> Headline | None:
    """`found` has the rows of each of the form's headlines. There is none unless two groups can be compared."""
    for name, axis in form.headlines:
        every = found[name][np.isfinite(found[name]["estimate"])]
        rows = form.choose(every, by) if form.choose and len(every) else every
        if rows.empty:
            continue
        keys = [key for key in every.columns[: list(every).index("estimate")] if key not in (*by, "parameter")]
        subject = form.subject * (name == form.headline[0])
        # A key is named only where the result has more than one of it.
        told = [key for key in keys if every[key].nunique() > 1 and f"{{{key}}}" not in subject]
        label = form.presentation.labels.get(name) or Label(axis)
        headline = _described(rows, by, keys, told, subject, label, axis, form)
        if headline.rows.duplicated(["stratum", "series"]).any():
            return headline
    return None


def _described(
    rows: pd.DataFrame,
    by: Sequence[str],
    keys: Sequence[str],
    told: Sequence[str],
    subject: str,
    label: Label,
    axis: str,
    form: Form,
) -> Headline:
    year = year_among(rows[list(by)])
    strata = _strata(rows[list(by)].drop_duplicates(), "scenario" if "scenario" in by else year)
    members = [name for name in by if name not in strata]
    varied = [key for key in keys if rows[key].nunique() > 1]
    records: Any = rows.to_dict("records")

    def groups(names: Sequence[str]) -> list[str]:
        return [group_in_words({name: row[name] for name in names}) for row in records]

    def series(row: Mapping[str, Any], names: Sequence[str]) -> str:
        return ", ".join(_key_in_words(name, row[name], form.presentation) for name in names if pd.notna(row[name]))

    def subject_of(row: Mapping[str, Any]) -> str:
        words = subject.format_map(row) or label.words
        return f"{words} ({which})" if (which := series(row, told)) else words

    table = rows[["estimate", "lower", "upper"]].assign(
        subject=list(map(subject_of, records)),
        group=groups(by),
        series=[series(row, varied) for row in records],
        stratum=groups(strata),
        member=groups(members),
        year=rows[year] if year else None,
    )
    # Scenarios are not samples, so chance has no part in how they differ.
    tested = form.tested and "scenario" not in members
    nouns = _plural(members, "groups"), _plural([*strata, *varied], "cases")
    return Headline(table.drop_duplicates(["group", "series"]), label, axis, members == [year], tested, *nouns)


def _strata(groups: pd.DataFrame, along: str | None) -> list[str]:
    """Years or scenarios are compared within each lake, and lakes within each species, sex or gear, if any can be."""
    others = [name for name in groups.columns if name != along]
    kinds = [name for name in groups.columns if name.casefold() in _KINDS]
    for names in (*[others] * bool(along), kinds, [name for name in kinds if name.casefold() == "species"]):
        if not names or groups.duplicated(names).any():
            return names
    return []


def _plural(names: Sequence[str], otherwise: str) -> str:
    return _PLURALS.get(names[0].casefold(), otherwise) if len(names) == 1 else otherwise


def _key_in_words(name: str, value: Any, presentation: Presentation) -> str:
    if isinstance(value, str):
        return group_in_words({name: presentation.value_in_words(name, value)})
    if _YEAR.fullmatch(name):
        return f"{value:.0f}"
    words, unit = presentation.label(name)[:2]
    shown = percent(value) if unit == SHARE else amount(value, unit) if unit in US else f"{value:g}"
    return f"{in_mid_sentence(words)} {shown}"


def first_of(key: str, rows: pd.DataFrame, _: Sequence[str]) -> pd.DataFrame:
    """For a form's `choose`: only the method or model that was asked for first."""
    return rows[rows[key].eq(rows[key].iloc[0])]
