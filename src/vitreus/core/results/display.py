"""Results as people read them: rounded tables, for the terminal, a notebook and the report."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, Protocol

import numpy as np
import pandas as pd

from vitreus.core.notes import Note
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import VALUES
from vitreus.core.results.presentation import Presentation
from vitreus.core.shown_units import US, System
from vitreus.core.wording import percent

SUMMARY = "summary"
"""The name of the short table that a result may offer in place of its full estimates."""

_SHOWN_ROWS = 60
_SHARES = re.compile(r".*(risk|exploitation)|share_.*|fidelity|spearing")


class Displayed(Protocol):
    """What is shown of a `Result`, which calls on this module to show itself."""

    @property
    def estimates(self) -> pd.DataFrame: ...
    @property
    def tables(self) -> Mapping[str, pd.DataFrame]: ...
    @property
    def figures(self) -> Mapping[str, Figure]: ...
    @property
    def findings(self) -> Sequence[Any]: ...
    @property
    def remarks(self) -> Sequence[Note]: ...
    @property
    def presentation(self) -> Presentation: ...
    @property
    def units(self) -> System: ...
    def all_tables(self) -> dict[str, pd.DataFrame]: ...


def number(value: float) -> str:
    """Three significant figures or thereabouts, and all the digits of a large number."""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    size = abs(value)
    if size >= 1e15 or 0 < size < 1e-4:
        return "0" if size < 1e-12 else f"{value:.2e}"
    if size >= 1000 or value == round(value):
        return f"{value + 0.0:,.0f}"
    return f"{value:.{1 if size >= 10 else 2 if size >= 1 else 3 if size >= 0.01 else 4}f}"


def _cell(name: str, value: Any, measured: bool) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | np.integer):
        return str(value) if "year" in name or not measured else f"{value:,}"
    if not isinstance(value, float):
        return str(value)
    if name in ("r_hat", "ess"):
        return f"{value:.3f}" if name == "r_hat" else f"{value:,.0f}"
    return number(value) if measured and name != "tag_loss" else f"{value:g}"


def formatted(table: pd.DataFrame, *, percents: bool = False) -> pd.DataFrame:
    """The table as text, without its empty columns. Keys are shown as they were given."""
    if percents:
        shares = [name for name in table.columns if _SHARES.fullmatch(name) and table[name].dtype.kind == "f"]
        table = table.assign(**{name: table[name].map(percent, na_action="ignore") for name in shares})
    names = list(table.columns)
    keys = names[: names.index(VALUES[0])] if VALUES[0] in names else []
    kept = [name for name in names if table[name].notna().any() or table.empty]
    cells = {name: [_cell(name, value, name not in keys) for value in table[name].array] for name in kept}
    return pd.DataFrame(cells, dtype=object)


def _in_us_units(table: pd.DataFrame, presentation: Presentation, name: str) -> pd.DataFrame:
    """Whatever is converted names its unit, since the saved table is metric."""
    units = {column: US.get(presentation.label(column, name).unit) for column in table.select_dtypes("number").columns}
    table = table.assign(**{column: unit.of(table[column]) for column, unit in units.items() if unit})
    table = table.rename(columns={column: f"{column} ({unit.name})" for column, unit in units.items() if unit})
    own = [US.get(presentation.label(parameter).unit) for parameter in table.get("parameter", [])]
    if not any(own):
        return table
    factor, offset = np.array([unit[1:] if unit else (1, 0) for unit in own]).T
    values = {end: table[end] * factor + offset * (end != "se") for end in VALUES if end in table}
    return table.assign(**values, unit=[unit.name if unit else "" for unit in own])


def leading_table(result: Displayed) -> tuple[pd.DataFrame, str]:
    table = result.tables.get(SUMMARY, result.estimates)
    more = len(table) - _SHOWN_ROWS
    table = table.head(_SHOWN_ROWS)
    if result.units == "us":
        table = _in_us_units(table, result.presentation, SUMMARY if SUMMARY in result.tables else "")
    text = formatted(table, percents=SUMMARY in result.tables)
    return text, f"... and {more:,} more rows." if more > 0 else ""


def as_text(result: Displayed) -> str:
    table, more = leading_table(result)
    parts = [
        "\n".join(f"{note.level.capitalize()}: {note.message}" for note in result.remarks),
        "\n".join(finding.text for finding in result.findings),
        f"{table.to_string(index=False)}\n{more}".rstrip(),
        f"Tables: {', '.join(result.all_tables())}. Figures: {', '.join(result.figures) or 'none'}.",
    ]
    return "\n\n".join(part for part in parts if part)


def as_html(result: Displayed) -> str:
    table, more = leading_table(result)
    parts = [f"<p><b>{note.level.capitalize()}:</b> {escape(note.message)}</p>" for note in result.remarks]
    parts += [f"<p>{escape(finding.text)}</p>" for finding in result.findings]
    parts += [table.to_html(index=False), f"<p>{more}</p>"]
    for name, other in result.all_tables().items():
        if name not in ("notes", SUMMARY):
            html = formatted(other.head(500)).to_html(index=False)
            parts.append(f"<details><summary>{escape(name)} ({len(other):,} rows)</summary>{html}</details>")
    for figure in result.figures.values():
        caption = escape(figure.caption)
        parts.append(f'<p><img src="{figure.data_url}" width="760" alt="{caption}"><br>{caption}</p>')
    # The two classes stop a notebook from typesetting `$...$` in users' text.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
