"""Advice in the form of the front end in use.

Messages are written with their settings as a study file has them: `by = "gear"`, or for a table
`columns = { length = "tl" }`. Here each is respelt, and a table's is joined to those that the user has already given,
so that it can be pasted as it stands.
"""

from __future__ import annotations

import datetime
import json
import re
import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, TypeAlias

from vitreus.core.declarations.glossary import words_for, words_for_choice
from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.source import SETTINGS, TableSource
from vitreus.core.errors import InputError
from vitreus.core.wording import listed

FrontEnd: TypeAlias = Literal["study", "python", "command", "app"]

_NAME = re.compile(r"`(\w+)`|(?<![\w.'\"-])(\w+) = ")
_TEXT = r"""(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*')"""
_SCALAR = re.compile(rf"{_TEXT}|true\b|false\b|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?![\w%])")
_TOKEN = re.compile(rf"{_TEXT}|[{{}}\[\]\n]")
_FRAME = "\0frame"


@dataclass(frozen=True)
class Voice:
    """The front end in use, and the folder from which its paths are written."""

    front_end: FrontEnd = "study"
    folder: Path = Path()


@dataclass(frozen=True)
class Spelling:
    """Respells one run's messages. `tables` are the table options that were given."""

    voice: Voice
    options: Collection[str]
    tables: Mapping[str, TableSource]

    def __call__(self, message: str, *, saved: bool = False) -> str:
        """A message that is `saved` with the result names no folder outside the study, since results are shared.

        What the app saves is downloaded with its study file, and so is spelt for that.
        """
        if saved and self.voice.front_end == "app":
            return replace(self, voice=replace(self.voice, front_end="study"))(message, saved=True)
        return "\n".join("".join(self._pieces(line, saved)) for line in message.split("\n"))

    def _pieces(self, line: str, saved: bool) -> Iterator[str]:
        place = 0
        while found := _NAME.search(line, place):
            yield line[place : found.start()]
            name, place = found[1] or found[2], found.end()
            value, end = (None, place) if found[1] else _value_at(line, place)
            if found[1] and (name in self.options or (name in SETTINGS and self.voice.front_end == "app")):
                yield self._name(name)
            elif value is None:
                yield found[0]
            elif name in self.tables and isinstance(value, dict) and "file" in value:
                yield self._table(self.tables[name], {key: value[key] for key in value if key != "file"}, saved)
                place = end
            elif name in self.options:
                yield self._option(name, value, line[found.start() : end])
                place = end
            elif name in SETTINGS and self.tables:
                named = [table for table in self.tables.values() if table.name in line]
                table = min(named, key=lambda each: line.index(each.name), default=next(iter(self.tables.values())))
                yield self._table(table, {name: value}, saved)
                place = end
            else:
                yield line[found.start() : end]
                place = end
        yield line[place:]

    def _name(self, name: str) -> str:
        return {"command": _flag(name), "app": f"“{words_for(name)}”"}.get(self.voice.front_end, f"`{name}`")

    def _option(self, name: str, value: Any, written: str) -> str:
        match self.voice.front_end:
            case "python" if re.search(r"\{|\b(true|false)\b", written):
                return f"{name}={_python(value)}"
            case "command":
                return f"{_flag(name)} {_words(value)}"
            case "app" if isinstance(value, dict) and "file" in value:
                return _controls(name, value)
            case "app" if isinstance(value, bool):
                return f"“{words_for(name)}” {'ticked' if value else 'unticked'}"
            case "app":
                return f"“{words_for(name)}: {in_words(value)}”"
        return written

    def _table(self, table: TableSource, advice: Mapping[str, Any], saved: bool) -> str:
        def path(file: Any) -> str:
            if not isinstance(file, Path):
                return _FRAME
            own = file.relative_to(self.voice.folder) if file.is_relative_to(self.voice.folder) else file
            return file.name if saved and own.is_absolute() else own.as_posix()

        given = _shortened(table.written(path))
        settings = given | {key: _merged(given.get(key), value) for key, value in advice.items()}
        match self.voice.front_end:
            case "python":
                return f"{table.option}={_python(settings)}"
            case "command":
                alone = len(given) == 1 and isinstance(given["file"], str)
                return f"{_words(settings)} in place of {given['file'] if alone else 'the table as you gave it'}"
            case "app":
                return _controls(table.option, _news(advice, given) or advice)
        return f"{table.option} = {toml(settings)}"


def _shortened(table: Any) -> Any:
    """Rows that are left out would fill a page. They stand as dots, as a DataFrame does."""
    if isinstance(table, list):
        return [_shortened(part) for part in table]
    if not isinstance(table, dict):
        return table
    return table | {"file": _shortened(table["file"])} | dict.fromkeys(table.keys() & {"leave_out"}, _FRAME)


def _news(advice: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Advice that was saved for a study file repeats what had been given."""
    own = {
        key: _news(value, given[key]) if isinstance(value, dict) and isinstance(given.get(key), dict) else value
        for key, value in advice.items()
        if value != given.get(key)
    }
    return {key: value for key, value in own.items() if value != {}}


def _controls(option: str, settings: Mapping[str, Any]) -> str:
    """A table's settings as the app's controls have them, and where those are."""
    said = []
    for key, value in settings.items():
        pairs = value.items() if isinstance(value, dict) else ()
        if key == "columns":
            said += [f"'{header}' read as {name.replace('_', ' ')}" for name, header in pairs]
        elif key == "units":
            said += [f"{quantity} in {words_for_choice(unit).lower()}" for quantity, unit in pairs]
        elif key == "codes":
            said += [f"codes for {name} ({in_words(meanings, ' for ')})" for name, meanings in pairs]
        elif key == "where":
            said += [f"only rows whose {name} is {in_words(wanted)}" for name, wanted in pairs]
        elif key == "sheet":
            said.append(f"the sheet{'s' * isinstance(value, list)} {listed(map(repr, many(value)))}")
        elif key not in ("file", "leave_out"):
            said.append(f"“{words_for(key)}: {value}”")
    of_form = settings.keys() - {"file"} <= {"sheet", "where"}
    place = f"under “{words_for(option)}”" if of_form else "under “Columns, units and codes” on the Data tab"
    return f"{listed(said) or settings.get('file') or 'another table'}, {place}"


def in_words(value: Any, between: str = " ") -> str:
    """Plain data with no braces, brackets or quotes."""
    if isinstance(value, Mapping):
        inner = {key: f"({in_words(own)})" if isinstance(own, Mapping) else in_words(own) for key, own in value.items()}
        return ", ".join(f"{str(key).replace('_', ' ')}{between}{text}" for key, text in inner.items())
    if isinstance(value, list):
        return ", ".join(f"({in_words(own)})" if isinstance(own, Mapping | list) else in_words(own) for own in value)
    is_choice = isinstance(value, bool) or (isinstance(value, str) and re.fullmatch(r"[a-z]+(_[a-z]+)+", value))
    return words_for_choice(value) if is_choice else str(value)


def _value_at(line: str, start: int) -> tuple[Any, int]:
    """The TOML value that begins here and where it ends, or None if there is none."""
    end, depth = start, 0
    if line[start : start + 1] in ("{", "["):
        for token in _TOKEN.finditer(line, start):
            depth += (token[0] in "{[") - (token[0] in "}]")
            if depth == 0:
                end = token.end()
                break
    elif scalar := _SCALAR.match(line, start):
        end = scalar.end()
    text = re.sub(r"(file|leave_out) = \.\.\.", r'\1 = ""', line[start:end])
    try:
        return tomllib.loads(f"value = {text}")["value"], end
    except (ValueError, RecursionError):
        return None, end


def _merged(given: Any, advice: Any) -> Any:
    return given | advice if isinstance(given, dict) and isinstance(advice, dict) else advice


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _written(value: Any, scalar: Callable[[Any], str], pairs: Callable[[list[tuple[str, str]]], str]) -> str:
    if isinstance(value, Mapping):
        return pairs([(str(key), _written(item, scalar, pairs)) for key, item in value.items()])
    if isinstance(value, list | tuple):
        return f"[{', '.join(_written(item, scalar, pairs) for item in value)}]"
    return "..." if value == _FRAME else scalar(value)


def _quoted(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_key(key: object) -> str:
    return str(key) if re.fullmatch(r"[A-Za-z0-9_-]+", str(key)) else _quoted(str(key))


def _toml_scalar(value: Any) -> str:
    if value is None:
        raise InputError("A study file cannot hold a value that is null. Leave it out.")
    return str(value) if isinstance(value, float | datetime.date) else _quoted(value)


def toml(value: Any) -> str:
    """Plain data as a study file has it, on one line."""
    return _written(value, _toml_scalar, lambda pairs: f"{{ {', '.join(f'{toml_key(k)} = {v}' for k, v in pairs)} }}")


def setting(name: str, value: Any) -> str:
    """A setting for a message."""
    return f"{name} = {toml(value)}"


def by_also(by: By, column: str) -> str:
    """The setting of `by` that parts the groups by one more column."""
    return setting("by", [*many(by), column] if by else column)


def _python(value: Any) -> str:
    return _written(
        value,
        lambda item: _quoted(item) if isinstance(item, str) else repr(item),
        lambda pairs: f"{{{', '.join(f'{_quoted(k)}: {v}' for k, v in pairs)}}}",
    )


def _words(value: Any) -> str:
    """A value as a shell takes it: key=value where that can say it, and else as a study file has it."""
    if isinstance(value, Mapping):
        pairs = list(_flattened(value, ()))
        plain = all(not re.search(r"[.,=]", key) for keys, _ in pairs for key in keys) and all(
            item == item.strip() and not re.search(r"[,={}\[\]]", item) for _, item in pairs
        )
        return _for_shell(",".join(f"{'.'.join(keys)}={item}" for keys, item in pairs) if plain else toml(value))
    items = [_bare(item) for item in (value if isinstance(value, list) else [value])]
    if any(re.search(r"[,=]", item) for item in items):
        return _for_shell(toml(value if isinstance(value, list) else [value]))
    return " ".join(map(_for_shell, items))


def _flattened(value: Any, keys: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _flattened(item, (*keys, str(key)))
    else:
        # A list is a repeated key.
        yield from ((keys, _bare(item)) for item in (value if isinstance(value, list) else [value]))


def _bare(value: Any) -> str:
    return value if isinstance(value, str) else toml(value)


def _for_shell(word: str) -> str:
    """Double quotes serve every shell, Windows' too."""
    if re.fullmatch(r"[\w./:=,+@-]+", word):
        return word
    return "'" + word.replace("'", "'\\''") + "'" if re.search(r'["$`\\!]', word) else f'"{word}"'
