"""One table or option of an analysis, worked out from its annotation, and the check of its value."""

from __future__ import annotations

import inspect
import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import FOLDER, HOLDS_LINKS, MANY, PATH, WORKBOOK, Check, Help, Links, many
from vitreus.core.declarations.shapes import Shape
from vitreus.core.declarations.source import TableSource, table_source
from vitreus.core.errors import InputError, suggest
from vitreus.core.results.result import Result

M = TypeVar("M")


@dataclass(frozen=True)
class Parameter:
    """`item` is the annotation of one value, and `marks` is all that was annotated beside it."""

    name: str
    help: str
    default: Any
    positional: bool
    item: Any
    marks: tuple[Any, ...]

    @classmethod
    def declared(cls, parameter: inspect.Parameter, help: str | None) -> Parameter:
        """`help` is the docstring's words for it. A shared option has its own, for where there are none."""
        item, marks = _unwrap(parameter.annotation)
        if MANY in marks:
            item = next(get_args(arm)[0] for arm in get_args(get_args(item)[0]) if get_origin(arm) is Sequence)
            item, inner = _unwrap(item)
            marks += inner
        if get_origin(item) is Annotated and all(isinstance(mark, Shape) for mark in marks):
            item = get_args(item)[0]
        if (help := help or next((mark.text for mark in marks if isinstance(mark, Help)), None)) is None:
            raise TypeError(f"The option '{parameter.name}' is not described. Add it to the docstring's Parameters.")
        positional = parameter.kind is not parameter.KEYWORD_ONLY
        return cls(parameter.name, help, parameter.default, positional, item, marks)

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def many(self) -> bool:
        return MANY in self.marks

    @property
    def layouts(self) -> list[Layout]:
        marks = [item for mark in self.marks for item in many(mark)]
        return [mark for mark in marks if isinstance(mark, Layout)]

    @property
    def links(self) -> list[str]:
        return [mark.analysis for mark in self._marked(Links)]

    @property
    def of_gear(self) -> bool:
        return any(mark.of_gear for mark in self._marked(Links))

    @property
    def holds_links(self) -> bool:
        return HOLDS_LINKS in self.marks

    @property
    def has_own_check(self) -> bool:
        return bool(self._marked(Check))

    @property
    def measured(self) -> list[Measured]:
        return self._marked(Measured)

    def is_table(self, value: object) -> bool:
        """Whether this value names a table. An option with layouts and a check of its own takes other values too."""
        if not self.layouts or not self.has_own_check:
            return bool(self.layouts)
        if isinstance(value, Mapping):
            return "file" in value
        if isinstance(value, str):
            return not re.fullmatch(r"[\d\s.,%eE+-]*", value)
        return isinstance(value, os.PathLike | TableSource) or hasattr(value, "columns")

    @property
    def is_path(self) -> bool:
        """Whether it names a file or folder that is not a table."""
        return PATH in self.marks

    @property
    def is_folder(self) -> bool:
        return FOLDER in self.marks

    @property
    def is_workbook(self) -> bool:
        return WORKBOOK in self.marks

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.item) if get_origin(self.item) is Literal else ()

    @property
    def full_help(self) -> str:
        """The docstring's words, followed by what the annotation adds."""
        parts = [self.help]
        if self.layouts:
            parts.append(f"Columns: {' or '.join(f'({layout.describe()})' for layout in self.layouts)}.")
        if self.choices:
            parts.append(f"Choices: {', '.join(self.choices)}.")
        if self.many:
            parts.append("One value or many.")
        parts += [mark.help for mark in self.measured]
        return " ".join(parts)

    def check(self, value: Any) -> Any:
        """The value in its working form, or an `InputError` that says what is wrong with it."""
        if value is None and self.default is None:
            return None
        try:
            if isinstance(value, Result) or (isinstance(value, Mapping) and "from" in value):
                return self._linked(value)
            if self.links and isinstance(value, str | os.PathLike) and os.path.isfile(Path(value, "result.json")):  # noqa: PTH113
                return self._linked({"from": value})
            if self.links and not self.layouts and not self.has_own_check:
                raise ValueError(f'It takes a result of {self.links[0]}: in a study file, {{ from = "section" }}.')
            if self.is_table(value):
                return table_source(self.name, _plain(value))
            if self.is_path:
                if not isinstance(value, str | os.PathLike):
                    raise ValueError("Give its path.")
                return Path(value)
            value = _plain(value)
            for mark in self.measured:
                value = mark.read(value)
            if not self.many:
                return self._checked(value)
            items = [self._checked(item) for item in many(value)]
            if not items:
                raise ValueError("Give at least one value.")
            if any(item in items[:index] for index, item in enumerate(items)):
                raise ValueError("A value is given twice. Give each once.")
            return items
        except ValueError as error:
            shown = f" = {_shown(value)}" if isinstance(value, str | int | float | list) else ""
            raise InputError(f"{self.name}{shown}: {error}") from None

    def _marked(self, kind: type[M]) -> list[M]:
        return [mark for mark in self.marks if isinstance(mark, kind)]

    def _linked(self, value: Result | Mapping[str, Any]) -> Result:
        if not self.links:
            raise ValueError("It cannot take another analysis's result. Give it a value of its own.")
        if isinstance(value, Mapping) and len(value) > 1:
            raise ValueError("'from' cannot be mixed with other keys. Write { from = ... } alone.")
        result = value["from"] if isinstance(value, Mapping) else value
        if not isinstance(result, Result):
            raise ValueError("In Python, pass the result itself, or vitreus.load(folder) for a saved one.")
        if result.analysis not in self.links:
            raise ValueError(f"It needs a result of {' or '.join(self.links)}, not of {result.analysis}.")
        return result

    def _checked(self, value: Any) -> Any:
        from pydantic import TypeAdapter, ValidationError

        if checks := self._marked(Check):
            return checks[0].function(value)
        if isinstance(value, list):
            raise ValueError("Give one value, not a list.")
        if self.choices and value not in self.choices:
            raise ValueError(f"'{value}' is not a choice. {suggest(str(value), self.choices)}")
        if self.item is str and isinstance(value, int):
            return str(value)
        if isinstance(value, bool) and self.item is not bool:
            raise ValueError("It takes a value, not true or false.")
        try:
            value = TypeAdapter(self.item).validate_python(value)
        except ValidationError as error:
            message = error.errors()[0]["msg"].replace("Input should", "It should").split(", unable")[0]
            raise ValueError(f"{message}. What it means: {self.help[0].lower()}{self.help[1:]}") from None
        if isinstance(value, float) and not math.isfinite(value):
            raise ValueError("It should be a finite number.")
        return value


def _unwrap(annotation: Any) -> tuple[Any, tuple[Any, ...]]:
    """An annotation without its `| None`, and its marks."""
    if get_origin(annotation) in (Union, UnionType):
        arms = [arm for arm in get_args(annotation) if arm is not NoneType]
        if len(arms) == 1:
            annotation = arms[0]
    return annotation, get_args(annotation)[1:] if get_origin(annotation) is Annotated else ()


def _plain(value: Any) -> Any:
    """NumPy values, ranges and tuples as plain Python, so that options can be saved."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(type(value), "tolist") else value


def _shown(value: object) -> str:
    text = str(value).lower() if isinstance(value, bool) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
