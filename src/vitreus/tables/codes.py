"""Codes and crews' words in place of values, and the advice for those that cannot be read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from vitreus.biology.species import name_of_code
from vitreus.core.declarations.layout import Column
from vitreus.core.declarations.source import TableSource
from vitreus.core.declarations.spelling import setting
from vitreus.tables.grid import as_text
from vitreus.tables.headers import positions_of

_MOST_CODES = 12
_DURATION = re.compile(r"(?:0 days )?(\d\d?)(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?m| ?min)?")


def decoded(values: list[Any], position: int, headers: Sequence[str], column: Column, source: TableSource) -> list[Any]:
    """The values with their meanings: by the user's `codes`, then by `species_codes` and the column's own words."""
    for name, codes in source.codes.items():
        if name == column.name or position in positions_of(source.columns.get(name, name), headers):
            meanings = {code.strip().casefold(): meaning for code, meaning in codes.items()}
            # A workbook may show the number 7 as 007.
            shown = {as_text(value).casefold() for value in values}
            meanings = {
                text: meanings[text.lstrip("0")] for text in shown if text.lstrip("0") in meanings.keys() - shown
            } | meanings
            values = [meanings.get(as_text(value).casefold(), value) for value in values]
            break
    if column.name == "species" and source.species_codes:
        values = [name_of_code(source.species_codes, as_text(value)) or value for value in values]
    if column.words:
        words = dict(pair.strip().split("=") for pair in column.words.split(","))
        values = [words.get(as_text(value).casefold(), value) for value in values]
    return list(map(_in_hours, values)) if column.duration else values


def _in_hours(value: Any) -> Any:
    found = _DURATION.fullmatch(as_text(value).casefold())
    return int(found[1]) + int(found[2]) / 60 + int(found[3] or 0) / 3600 if found else value


def codes_advice(unread: Sequence[Any], every: Sequence[Any], header: str, column: Column, source: TableSource) -> str:
    """How to say what these values mean, where they look like codes. The meanings shown are only a guess."""
    texts = sorted({as_text(value) for value in unread}, key=lambda text: (not text.isdecimal(), len(text), text))
    if len(texts) > _MOST_CODES or not (column.kind in ("sex", "flag") or (column.words and column.kind != "count")):
        return ""
    meanings: dict[str, Any]
    if column.kind == "sex":
        usual = {"1": "M", "2": "F"}
        meanings = {text: usual.get(text, text[0].upper() if text[0] in "mfMF" else "U") for text in texts}
    elif column.kind == "flag":
        meanings = {text: int(not text.casefold().startswith(("im", "n", "un", "juv"))) for text in texts}
        if {"0", "1", "2"} & set(map(as_text, every)) == {"1", "2"}:
            meanings = {"1": 0} | meanings  # Stages that count from 1 begin with the immature.
    else:
        meanings = {text: number for number, text in enumerate(texts, 1)}
    name = column.name if column.name.isidentifier() else header
    name = next((own for own in source.codes if own == column.name or positions_of(own, [header])), name)
    codes = setting("codes", {name: source.codes.get(name, {}) | meanings})
    return f" Or say what your codes mean, since agencies differ, as in {source.with_setting(codes)}"
