"""Option values as typed in a shell or a form, where quotes and braces are awkward."""

from __future__ import annotations

import json
from contextlib import suppress
from typing import Any

from vitreus.core.declarations.parameters import Parameter
from vitreus.core.errors import InputError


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
    for word in words:
        # Commas separate a list. A name that holds one goes in brackets and quotes.
        whole = "=" in word or word.lstrip().startswith(("{", "["))
        for piece in [word] if whole else word.split(","):
            value = _value(parameter, piece)
            values += value if isinstance(value, list) else [value]
    return values if parameter.many or len(values) > 1 else values[0]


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

    for parse in (json.loads, lambda each: parse_toml(f"value = {each}")["value"]):
        with suppress(ValueError):
            return parse(text if text[0] in "{[" else f"{{{text}}}")
    # Shells strip quotes, so bare words are taken as text: `name=low,alpha=1.6`, `units.length=in`.
    table: dict[str, Any] = {}
    for pair in text.removeprefix("{").removesuffix("}").split(","):
        key, equals, value = pair.partition("=")
        *parents, last = (part.strip() for part in key.split("."))
        inner = table
        for parent in parents:
            inner = inner.setdefault(parent, {}) if isinstance(inner, dict) else inner
        if not equals or not isinstance(inner, dict) or set(pair) & set("{}[]"):
            raise InputError(
                f"{name}: cannot read {text!r}. "
                "Write it as key=value,key=value, or as a study file has it (in a shell, inside quotes)."
            )
        inner[last] = _scalar(value.strip())
    return table


def _scalar(text: str) -> Any:
    for convert in (int, float):
        with suppress(ValueError):
            return convert(text)
    return {"true": True, "false": False}.get(text.casefold(), text)
