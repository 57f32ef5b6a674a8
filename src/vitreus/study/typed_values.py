"""Option values as typed in a shell or a form, where quotes and braces are awkward."""

from __future__ import annotations

import json
import math
import re
from contextlib import suppress
from typing import Any

from vitreus.core.declarations.parameters import Parameter
from vitreus.core.errors import InputError
from vitreus.core.units import find_unit

_ENDS = ("min", "max")


class _Word(str):
    """A value typed with no quotes, which may be a number or a label that looks like one."""


def value_of(parameter: Parameter, words: str | list[str]) -> Any:
    """What a study file would hold for these words."""
    if parameter.layouts and parameter.has_own_check:
        typed = [words] if isinstance(words, str) else words
        if len(typed) == 1 and parameter.is_table(table := _value(parameter, typed[0])):
            return table
    if isinstance(words, str):
        if parameter.layouts and not parameter.has_own_check:
            return table_of(parameter.name, words)
        return words if parameter.is_path else _value(parameter, words)
    if not words:
        if isinstance(parameter.default, bool):
            return True
        raise InputError(f"--{parameter.name.replace('_', '-')} needs a value. {parameter.full_help}")
    values: list[Any] = []
    for word in _with_their_units(parameter, words):
        # Commas separate a list. A name that holds one goes in brackets and quotes.
        whole = "=" in word or word.lstrip().startswith(("{", "["))
        for piece in [word] if whole else word.split(","):
            value = _value(parameter, piece)
            values += value if isinstance(value, list) else [value]
    return values if parameter.many or len(values) > 1 else values[0]


def _with_their_units(parameter: Parameter, words: list[str]) -> list[str]:
    """A shell parts `15 in` into two words. In `15 18 in`, the unit is that of both."""
    joined, bare = list[str](), list[str]()
    for word in words:
        if bare and any(find_unit(mark.quantity, word) for mark in parameter.measured):
            joined, bare = [*joined, *(f"{piece} {word}" for each in bare for piece in each.split(",") if piece)], []
        elif re.fullmatch(r"[-\d.,]+", word):
            bare.append(word)
        else:
            joined, bare = [*joined, *bare, word], []
    return joined + bare


def table_of(name: str, words: str) -> Any:
    """A path, or a table with its settings."""
    return _structure(name, words.strip()) if words.lstrip().startswith(("{", "file=", "from=")) else words


def _value(parameter: Parameter, text: str) -> Any:
    text = text.strip()
    if not text.startswith(("{", "[")) and (parameter.item is str or "=" not in text):
        return text if parameter.item is str else _scalar(text)
    return _structure(parameter.name, text)


def _structure(name: str, text: str) -> Any:
    from vitreus.study.toml_text import parse_toml

    whole = text if text[0] in "{[" else f"{{{text}}}"
    with suppress(ValueError):
        return _settled(json.loads(whole, parse_float=_Word))
    with suppress(ValueError):
        return _settled(parse_toml(f"value = {whole}", _Word)["value"])
    return _settled(_bare(name, text))


def _bare(name: str, text: str) -> dict[str, Any]:
    """Shells strip quotes, so bare words are taken as they come: `name=low,alpha=1.6`, `units.length=in`."""
    unreadable = InputError(
        f"{name}: cannot read {text!r}. "
        "Write it as key=value,key=value, or as a study file has it (in a shell, inside quotes)."
    )
    pairs: list[list[str]] = []
    for piece in (text[1:].removesuffix("}") if text[0] == "{" else text).split(","):
        if "=" in piece:
            pairs.append(piece.split("=", 1))
        elif not pairs:
            raise unreadable
        elif piece.strip() or not pairs[-1][1].strip():
            pairs[-1][1] += f",{piece}"  # The comma is part of a name or a path.
    is_table = any(key.strip() == "file" for key, _ in pairs)
    table: dict[str, Any] = {}
    for key, word in pairs:
        *parents, last = path = _table_keys(key) if is_table else [part.strip() for part in key.split(".")]
        inner = table
        for parent in parents:
            inner = inner.setdefault(parent, {}) if isinstance(inner, dict) else inner
        if not isinstance(inner, dict) or set(key) & set("{}[]") or word.strip().startswith("{"):
            raise unreadable
        value = _bare_value(word.strip())
        listable = path in (["file"], ["sheet"]) or parents == ["where"]
        if is_table and listable and last in inner:
            if isinstance(inner[last], dict):
                raise unreadable
            value = [item for each in (inner[last], value) for item in (each if isinstance(each, list) else [each])]
        inner[last] = value
    return table


def _table_keys(key: str) -> list[str]:
    """The keys that lead to one of a table's settings. A header or a code may have points of its own."""
    parts = [part.strip() for part in key.split(".", 2 if key.strip().startswith("codes") else 1)]
    header, _, end = parts[-1].rpartition(".")
    return ["where", header.strip(), end] if parts[0] == "where" and header and end in _ENDS else parts


def _bare_value(word: str) -> Any:
    if word[:1] + word[-1:] == "[]":
        return [_bare_value(item.strip()) for item in word[1:-1].split(",") if item.strip()]
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] and word[0] in "\"'" else _Word(word)


def _settled(value: Any, setting: tuple[str, ...] | None = None) -> Any:
    """Words as numbers where they are meant so. `setting` is the value's place among a table's settings."""
    if isinstance(value, dict):
        setting = () if setting is None and "file" in value else setting
        return {key: _settled(item, None if setting is None else (*setting, key)) for key, item in value.items()}
    if isinstance(value, list):
        return [_settled(item, setting) for item in value]
    if not isinstance(value, _Word):
        return value
    word = str(value)
    scalar = _scalar(word)
    if setting is None or (len(setting) == 3 and setting[0] == "where" and setting[2] in _ENDS):
        return scalar
    # 007 and 1.10 name a site or a net, and would not be found as 7 and 1.1.
    same = not isinstance(scalar, str) and str(scalar).lower() == word and abs(scalar) < math.inf
    return scalar if same and setting != ("file",) else word


def _scalar(text: str) -> Any:
    for convert in (int, float):
        with suppress(ValueError):
            return convert(text)
    return {"true": True, "false": False}.get(text.casefold(), text)
