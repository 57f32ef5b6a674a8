"""An option's value as the state of its control, and back. A state is JSON, and None is a control left blank.

Number, or a list of them    {"text": "15, 18", "unit": "in"}
Text, ColumnName, Choice     the text
Any other list               a state for each item
Record                       a state for each key
ByName                       [name, state] for each row
OneOf                        {"way": 1, "ways": [state, state]}, so that looking at another way loses nothing
Source                       {"source": "table:…" or "result:…", "where": [[column, {"values", "min", "max"}], …]}
What fits no control         {"kept": its words}
"""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias

from vitreus.app.data import references
from vitreus.app.data.picks import written
from vitreus.core.declarations.options import many
from vitreus.core.declarations.shapes import (
    ByName,
    Choice,
    ColumnName,
    Fixed,
    ListOf,
    ModelFile,
    Number,
    OneOf,
    Record,
    Shape,
    Source,
    Text,
)
from vitreus.core.declarations.spelling import in_words
from vitreus.core.units import UNITS, find_unit

State: TypeAlias = Any
TABLE, RESULT = "table:", "result:"
_AMOUNT = re.compile(r"([-+]?[\d.]+)\s*([^\d\s.,%+-][^\d]*)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


class _Unfit(Exception):
    pass


def token(value: str | bool) -> str:
    return str(value).lower() if isinstance(value, bool) else value


def state_of(shape: Shape, value: Any) -> State:
    try:
        return None if value is None else _state(shape, value)
    except _Unfit:
        return {"kept": in_words(value)}


def is_kept(state: State) -> bool:
    return isinstance(state, dict) and list(state) == ["kept"]


def _state(shape: Shape, value: Any) -> State:
    match shape:
        case Number():
            return _numbers_state(shape, [value])
        case ListOf(Number() as item) if isinstance(value, list) or shape.bare:
            return _numbers_state(item, many(value))
        case ListOf():
            with suppress(_Unfit):
                if isinstance(value, list) and value:
                    return [_state(shape.item, each) for each in value]
            if shape.bare:
                return [_state(shape.item, value)]
        case Text() if isinstance(value, int | datetime.date) and not isinstance(value, bool):
            return str(value)[5:10] if isinstance(value, datetime.date) else str(value)
        case Text() | ColumnName() | ModelFile() if isinstance(value, str) and value.strip():
            return value
        case Choice() if isinstance(value, str | bool) and value in shape.values:
            return token(value)
        case Fixed() if type(value) is type(shape.value) and value == shape.value:
            return None
        case Record():
            return _record_state(shape, value)
        case ByName() if isinstance(value, Mapping) and value and list(value) != ["from"]:
            if not shape.numbered or all(str(name).isdecimal() for name in value):
                return [[str(name), _state(shape.item, each)] for name, each in value.items()]
        case OneOf():
            for index, (_, way) in enumerate(shape.ways):
                with suppress(_Unfit):
                    return {"way": index, "ways": [*[None] * index, _state(way, value)]}
        case Source() if isinstance(value, Mapping) and list(value) == ["from"] and shape.links:
            return {"source": RESULT + str(value["from"])}
        case Source() if shape.tables and references.is_table(value):
            where = [[name, _condition_state(wanted)] for name, wanted in references.where_of(value).items()]
            return {"source": TABLE + references.key_of(references.reference_of(value)), "where": where}
    raise _Unfit


def _numbers_state(shape: Number, values: list[Any]) -> State:
    ours, pieces = UNITS[shape.quantity][0].name if shape.quantity else "", []
    for value in values:
        found = _AMOUNT.fullmatch(value.strip()) if isinstance(value, str) and shape.quantity else None
        if found and (unit := find_unit(shape.quantity, found[2])):
            pieces.append((found[1], unit.name))
        elif value in shape.words or (type(value) in (int, float) and math.isfinite(value)):
            pieces.append((str(value).removesuffix(".0"), ours))
        else:
            raise _Unfit
    if not pieces:
        raise _Unfit
    unit_name = pieces[0][1] if len({own for _, own in pieces}) == 1 else ours
    return {"text": ", ".join(text if own == unit_name else f"{text} {own}" for text, own in pieces), "unit": unit_name}


def _record_state(shape: Record, value: Any) -> State:
    keys = [field.key for field in shape.fields]
    if shape.as_list and isinstance(value, list) and len(value) <= len(keys):
        value = dict(zip(keys, value, strict=False))
    elif shape.bare and not isinstance(value, Mapping | list):
        value = {shape.bare: value}
    fields = {name: field for field in shape.fields for name in (field.key, *field.also)}
    if not isinstance(value, Mapping) or value.keys() - fields.keys():
        raise _Unfit
    state = {fields[name].key: _state(fields[name].shape, each) for name, each in value.items()}
    if len(state) < len(value):
        raise _Unfit
    return state


def _condition_state(wanted: Any) -> State:
    if isinstance(wanted, Mapping):
        return {end: str(value) for end, value in wanted.items()}
    return {"values": [token(value) if isinstance(value, bool) else str(value) for value in many(wanted)]}


def value_of(shape: Shape, state: State) -> Any:
    """What a study file would hold, or None for nothing. Raises `ValueError`, with words for the user."""
    try:
        return _value(shape, state)
    except (TypeError, KeyError, IndexError, AttributeError):
        raise ValueError("This could not be read. Clear it, and fill it in again.") from None


@contextmanager
def _under(words: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{words}: {error}") from None


def _value(shape: Shape, state: State) -> Any:
    if isinstance(shape, Fixed):
        return shape.value
    if state is None:
        return {} if isinstance(shape, Record) and shape.may_be_empty else None
    match shape:
        case Number():
            return _number(shape, state["text"], state.get("unit", "")) if state["text"].strip() else None
        case ListOf(Number() as item):
            return _listed(shape, [_number(item, own, state.get("unit", "")) for own in _pieces(state["text"])])
        case ListOf():
            return _listed(shape, [own for each in state if (own := _value(shape.item, each)) is not None])
        case Choice():
            return {"": None, **{token(value): value for value in shape.values}}[state]
        case Record():
            return _record(shape, state)
        case ByName():
            return _by_name(shape, state)
        case OneOf():
            words, way = shape.ways[index := state["way"]]
            value = _value(way, state["ways"][index] if index < len(state["ways"]) else None)
            if value is None and index:
                raise ValueError(f"“{words}” is chosen, and is empty. Fill it in, or choose “{shape.ways[0][0]}”.")
            return value
        case Source():
            return _source(shape, state)
    return " ".join(state.split()) or None


def _listed(shape: ListOf, items: list[Any]) -> Any:
    return items[0] if len(items) == 1 and shape.bare else items or None


def _pieces(text: str) -> list[str]:
    if re.search(r"\d,\d", text):
        raise ValueError(
            f"'{text}' could be one number or several. Write decimals with a point, and a space after each comma."
        )
    return [piece for piece in re.split(r"\s*[,;]\s*|\s+(?=[-+.\d])", text.strip()) if piece]


def _number(shape: Number, text: str, unit: str) -> Any:
    text = " ".join(text.replace("−", "-").split())
    if text.casefold() in shape.words:
        return text.casefold()
    found = _AMOUNT.fullmatch(text) if shape.quantity else None
    figure, unit = (found[1], found[2]) if found else (text, unit)
    if is_percent := shape.share and figure.endswith("%"):
        figure = figure[:-1]
    # 1,250 is a thousand and more only where it cannot be one and a bit.
    if _THOUSANDS.fullmatch(figure) and (shape.whole or figure.count(",") > 1):
        figure = figure.replace(",", "")
    try:
        number = float(figure)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        fix = "Write decimals with a point, and leave out commas." if "," in text else "Type one, such as 12 or 0.5."
        raise ValueError(f"'{text[:40]}' is not a number. {fix}")
    if shape.whole and not number.is_integer():
        raise ValueError(f"'{text}' is not a whole number.")
    if is_percent:
        return float(f"{number / 100:.12g}")
    plain = int(figure) if figure.strip().isdecimal() else int(number) if shape.whole else number
    if not shape.quantity or not unit:
        return plain
    if (own := find_unit(shape.quantity, unit)) is None:
        raise ValueError(f"'{unit}' is no unit of {shape.quantity}. Type the number, and choose its unit beside it.")
    return plain if own == UNITS[shape.quantity][0] else f"{plain} {own.name}"


def _record(shape: Record, state: State) -> Any:
    values = {}
    for field in shape.fields:
        with _under(field.words):
            if state.get(field.key) is not None and (value := _value(field.shape, state[field.key])) is not None:
                values[field.key] = value
    if not values:
        return {} if shape.may_be_empty else None
    if lacking := [field.words for field in shape.fields if field.needed and field.key not in values]:
        raise ValueError(f"Fill in “{lacking[0]}” too.")
    return list(values.values()) if shape.as_list else values


def _by_name(shape: ByName, state: State) -> Any:
    values: dict[str, Any] = {}
    for row in state:
        name, each = " ".join(row[0].split()), row[1]
        with _under(name or f"The {shape.noun} with no name"):
            value = _value(shape.item, each)
        if value is None:
            if name and not shape.among:  # Where names are offered, most rows are left blank.
                raise ValueError(f"{name} has nothing filled in. Fill it in, or remove it.")
        elif not name:
            raise ValueError(f"Say which {shape.noun} each row is for.")
        elif shape.numbered and not name.isdecimal():
            raise ValueError(f"'{name}' is no {shape.noun}. Give a whole number.")
        elif name.casefold() in map(str.casefold, values):
            raise ValueError(f"{name} is there twice. Give it one row.")
        elif name in ("from", "file"):
            raise ValueError(f"A study file keeps the word '{name}' for itself. Choose another name.")
        else:
            values[name] = value
    return values or None


def _source(shape: Source, state: State) -> Any:
    source = state["source"]
    if source.startswith(RESULT) and shape.links:
        return {"from": source.removeprefix(RESULT)}
    if not source:
        return None
    if not (source.startswith(TABLE) and shape.tables):
        raise KeyError(source)
    where = {}
    for name, condition in state.get("where") or []:
        ends = {end: _end(condition[end]) for end in ("min", "max") if (condition or {}).get(end, "").strip()}
        if name and (wanted := ends or (condition or {}).get("values")):
            if name in where:
                raise ValueError(f"There are two conditions on {name}. Make them one.")
            where[name] = ends or written([str(value) for value in wanted])
    return references.with_where(references.bare(references.from_key(source.removeprefix(TABLE))), where)


def _end(text: str) -> Any:
    is_date = re.fullmatch(r"\d{4}-\d\d-\d\d", text.strip()[:10])
    return is_date[0] if is_date else _number(Number(), text, "")
