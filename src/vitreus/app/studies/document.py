"""The study file's text. A section that has not changed keeps the words that it came in, comments and all."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from vitreus.core.declarations.glossary import words_for
from vitreus.core.declarations.spelling import toml, toml_key
from vitreus.study.toml_text import parse_toml

STUDY_FILE, LOCK_FILE = "study.toml", ".lock"
_HEADING = "# Made with `vitreus app`. Run it with:  vitreus run study.toml --out results\n\n"
# A table's header, with the comments that stand just above it.
_HEADER = re.compile(r"^(?:[ \t]*#.*\n)*[ \t]*\[[^\n=]*\][ \t]*(?:#.*)?$", re.MULTILINE)
_WIDTH = 120


def sections_of(document: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    return {name: value for name, value in document.items() if isinstance(value, dict)}


def analysis_of(name: str, section: Mapping[str, Any]) -> str:
    return str(section.get("analysis", name)).replace("-", "_")


def usual_title(name: str, analysis: str) -> str:
    """'Growth 2', for a second analysis of growth."""
    return words_for(analysis) + name.removeprefix(analysis).replace("_", " ")


def study_text(document: Mapping[str, Any], earlier: str = "") -> str:
    sections, kept = sections_of(document), _pieces(earlier)
    top = {key: value for key, value in document.items() if key not in sections}

    def piece(name: str | None, values: Mapping[str, Any], text: str) -> str:
        with suppress(ValueError, KeyError, RecursionError):
            if repr(parse_toml(kept[name])) == repr(values):  # As text, since true equals 1.
                return kept[name].strip("\n") + "\n"
        return text

    return "\n".join(
        [
            piece(None, top, _HEADING + _lines(top)),
            *(piece(name, {name: own}, f"[{toml_key(name)}]\n{_lines(own)}") for name, own in sections.items()),
        ]
    )


def _pieces(text: str) -> dict[str | None, str]:
    """The text above the first section, and each section's. A piece is trusted only once it has been read back."""
    starts = [found.start() for found in _HEADER.finditer(text)]
    pieces: dict[str | None, str] = {None: text[: starts[0]] if starts else text} if text else {}
    for start, end in zip(starts, [*starts[1:], len(text)], strict=False):
        with suppress(ValueError, RecursionError):
            [name] = parse_toml(text[start:end])
            pieces[name] = pieces.get(name, "") + text[start:end]
    return pieces


def _lines(values: Mapping[str, Any]) -> str:
    return "".join(f"{line}\n" for key, value in values.items() for line in _written(toml_key(key), value))


def _written(key: str, value: Any) -> Iterator[str]:
    """What is too long for a line gets a line for each key or item."""
    line = f"{key} = {toml(value)}"
    if len(line) > _WIDTH and isinstance(value, dict) and value:
        for inner, item in value.items():
            yield from _written(f"{key}.{toml_key(inner)}", item)
    elif len(line) > _WIDTH and isinstance(value, list):
        yield from [f"{key} = [", *(f"    {toml(item)}," for item in value), "]"]
    else:
        yield line
