"""Each option's shape: the one that it is marked with, or the one that its type implies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from annotated_types import Interval

from vitreus.core.declarations.glossary import words_for
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import Check
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.shapes import (
    YES_OR_NO,
    ByName,
    Changes,
    Choice,
    Field,
    ListOf,
    ModelFile,
    Number,
    OneOf,
    Record,
    Shape,
    Source,
    Text,
)


def shape_of(parameter: Parameter, siblings: Mapping[str, Parameter]) -> Shape:
    """`siblings` are all the options of its analysis."""
    if parameter.is_path:
        return ModelFile(parameter.is_folder, parameter.is_workbook)
    source = Source(tuple(parameter.links), bool(parameter.layouts))
    if (source.links or source.tables) and not parameter.has_own_check:
        return source
    marks = (mark.shape if isinstance(mark, Check) else mark for mark in parameter.marks)
    own = next((mark for mark in marks if isinstance(mark, Shape)), None) or _implied(parameter)
    if parameter.many and not parameter.has_own_check:
        own = ListOf(own, help=own.help)
    own = _completed(own, parameter.measured, siblings)
    if not source.links and not source.tables:
        return own
    ways = own.ways if isinstance(own, OneOf) else (("As given here", own),)
    return OneOf((*ways, ("From a table" if source.tables else "From a result", source)), help=own.help)


def span_of(parameter: Parameter) -> Interval | None:
    return next((mark for mark in parameter.marks if isinstance(mark, Interval)), None)


def _implied(parameter: Parameter) -> Shape:
    kind, span = _bare(parameter.item), span_of(parameter)
    if get_origin(kind) is Literal:
        return Choice(get_args(kind))
    if kind in (int, float):
        is_share = kind is float and span is not None and any(end in (0.5, 1) for end in (span.le, span.lt))
        return Number(whole=kind is int, share=is_share)
    if kind in (bool, str):
        return YES_OR_NO if kind is bool else Text()
    raise TypeError(f"No shape follows from the type of the option '{parameter.name}'. Mark it with one.")


def _bare(annotation: Any) -> Any:
    if get_origin(annotation) is Annotated:
        return _bare(get_args(annotation)[0])
    arms = [arm for arm in get_args(annotation) if arm is not NoneType]
    return _bare(arms[0]) if get_origin(annotation) in (Union, UnionType) and len(arms) == 1 else annotation


def _completed(shape: Shape, measured: Sequence[Measured], siblings: Mapping[str, Parameter]) -> Shape:
    """With each number's quantity, and with other options' shapes where they are named."""

    def inner(part: Shape, key: str = "") -> Shape:
        return _completed(part, [replace(mark, keys=()) if key in mark.keys else mark for mark in measured], siblings)

    match shape:
        case Number():
            return replace(shape, quantity=next((mark.quantity for mark in measured if not mark.keys), ""))
        case ListOf() | ByName():
            return replace(shape, item=inner(shape.item))
        case Record():
            return replace(shape, fields=tuple(own._replace(shape=inner(own.shape, own.key)) for own in shape.fields))
        case OneOf():
            return replace(shape, ways=tuple((words, inner(way)) for words, way in shape.ways))
        case Changes():
            fields = (
                Field(name, words_for(name), inner(shape_of(siblings[name], siblings), name), main=index < shape.main)
                for index, name in enumerate(shape.options)
            )
            return Record(tuple(fields), help=shape.help)
    return shape
