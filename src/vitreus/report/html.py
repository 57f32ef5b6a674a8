"""The report: one HTML file that needs nothing else."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from vitreus.core.results.display import SUMMARY, formatted
from vitreus.core.results.result import Result
from vitreus.core.version import VERSION
from vitreus.core.wording import listed
from vitreus.report.contents import Contents

_MOST_ROWS = 300
_HEADINGS = {
    "se": "SE",
    "r_hat": "R-hat",
    "ess": "ESS",
    "dic": "DIC",
    "aic": "AIC",
    "aicc": "AICc",
    "process_sd": "Process SD",
}


@dataclass(frozen=True)
class _Shown:
    """A table as text. `numeric` says which columns to align right, and `more` how many rows were cut."""

    name: str
    caption: str
    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    more: int


def templates(*packages: str) -> Environment:
    """The report's templates and filters, and those of these packages. All text is escaped."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(name) for name in (*packages, "vitreus.report")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "listed": listed,
        "prose": _prose,
        "setting": _setting,
        "summary": _summary,
        "tables": _tables,
    }
    return environment


def report(contents: Contents) -> str:
    warnings, finished = contents.warnings(), contents.finished()
    deciding = [item for item in finished if any(finding.decision for finding in item[1].findings)]
    return (
        templates()
        .get_template("report.html")
        .render(
            contents=contents,
            finished=finished,
            deciding=deciding,
            by_weight=deciding + [item for item in finished if item not in deciding],
            grave=[item for item in warnings if item[1].grave],
            cautions=[item for item in warnings if not item[1].grave],
            version=VERSION,
        )
    )


def _prose(text: str) -> Markup:
    """Escaped text, with `names` set as code."""
    return Markup(re.sub(r"`(\w+)`", r"<code>\1</code>", str(escape(text))))


def _heading(name: str) -> str:
    return _HEADINGS.get(name, name[:1].upper() + name[1:].replace("_", " "))


def _shown(name: str, table: pd.DataFrame, result: Result) -> _Shown:
    text = formatted(table.head(_MOST_ROWS), percents=name == SUMMARY)
    return _Shown(
        _heading(name),
        result.captions.get(name, ""),
        [_heading(column) for column in text.columns],
        [table[column].dtype.kind in "if" for column in text.columns],
        text.to_numpy().tolist(),
        len(table) - len(text),
    )


def _summary(result: Result) -> _Shown | None:
    return _shown(SUMMARY, result.tables[SUMMARY], result) if SUMMARY in result.tables else None


def _tables(result: Result) -> list[_Shown]:
    """The estimates, one parameter at a time, and then the further tables."""
    groups = result.estimates.groupby("parameter", sort=False)
    tables = [_shown(str(name), rows.drop(columns="parameter"), result) for name, rows in groups]
    return tables + [_shown(name, table, result) for name, table in result.tables.items() if name != SUMMARY]


def _setting(value: Any) -> str:
    """An option's value, much as the study file has it."""
    if isinstance(value, Mapping):
        pairs = [f"{key} = {_setting(item)}" for key, item in value.items() if key != "fingerprint"]
        return value["file"] if list(value) == ["file"] else f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return _setting(value[0]) if len(value) == 1 else f"[{', '.join(map(_setting, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
