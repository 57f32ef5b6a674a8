"""Help and messages that were written for a study file, as a form has them."""

from __future__ import annotations

import re
from collections.abc import Mapping

from annotated_types import Interval

from vitreus.core.declarations.glossary import words_for, words_for_choice
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.shapes import Choice, ListOf, Number, OneOf, Shape
from vitreus.core.declarations.shaping import span_of
from vitreus.core.declarations.source import TableSource
from vitreus.core.declarations.spelling import Spelling, Voice
from vitreus.core.notes import Note
from vitreus.core.results.result import Result
from vitreus.core.wording import in_mid_sentence, listed, title_of
from vitreus.study.catalog import ANALYSES

_BRACED = re.compile(r"\{ ?([^{}]*?) ?\}")
_CODE = re.compile(r"(?<![\w.'])[a-z][a-z0-9]*(?:_[a-z0-9]+)+(?![\w'])")
_LARGE = 10_000


def spoken(text: str, analysis: str = "", tables: Mapping[str, TableSource] | None = None) -> str:
    """A note that was inherited names the options of some other analysis."""
    every = ANALYSES if text.startswith("From the ") else [analysis] * bool(analysis)
    options = {name for own in every for name in ANALYSES[own].parameters}
    text = Spelling(Voice("app"), options, tables or {})(text)
    while _BRACED.search(text):
        text = _BRACED.sub(lambda found: "(" + re.sub(r'"', "", found[1].replace(" = ", " ")) + ")", text)
    return text


def warnings_of(result: Result) -> list[Note]:
    """One that was inherited by several routes is told once."""
    firsts = {note.lineage()[0]: note for note in reversed(result.warnings)}
    return [note for note in result.warnings if note in firsts.values()]


def description_of(analysis: str) -> str:
    declared = ANALYSES[analysis]
    sentences = re.split(r"(?<=\.)\s+", f"{declared.summary} {declared.description}".strip())
    return " ".join(own for own in sentences if "manual" not in own).replace("`", "").replace("_", " ")


def help_for(option: Parameter, shape: Shape, analysis: str) -> str:
    """All that there is to know, where the control stands."""
    text = re.sub(r", as \[.*?\] or a list of such", "", shape.help or option.help)
    text = _CODE.sub(lambda found: _name_in_words(found[0], shape, analysis), text)
    text = _BRACED.sub(lambda found: found[1].replace(" = ", " ").replace("“", "").replace("”", ""), text)
    text = text.replace("False ", "“No” ")
    number = shape.item if isinstance(shape, ListOf) else shape
    if isinstance(number, Number) and number.quantity:  # Its unit is chosen beside it.
        text = re.sub(r", in (mm|°C)(,(?= ))?", "", text)
    parts = [text]
    if isinstance(number, Number):
        parts.append(_range(span_of(option), number))
        parts.append("Give one, or several with commas between." * isinstance(shape, ListOf))
    if option.layouts and not isinstance(shape, OneOf):
        parts.append(_columns(option))
    return " ".join(filter(None, parts))


def _name_in_words(name: str, shape: Shape, analysis: str) -> str:
    choice = shape.item if isinstance(shape, ListOf) else shape
    if name in ANALYSES:
        return name.replace("_", " ")
    if isinstance(choice, Choice) and name in choice.values:
        return f"“{words_for_choice(name)}”"
    return f"“{words_for(name)}”" if name in ANALYSES[analysis].parameters else name.replace("_", " ")


def _range(span: Interval | None, number: Number) -> str:
    if number.share:
        return "Type it as a share or a percent: 0.1 or 10%."
    ends = [(words, getattr(span, end, None)) for end, words in _ENDS.items()]
    said = [f"{words} {value:,g}" for words, value in ends if value is not None and abs(value) < _LARGE - 1]
    if len(said) < 2 or number.quantity:
        return ""
    return (
        f"It is from {span.ge:,g} to {span.le:,g}."
        if span and None not in (span.ge, span.le)
        else f"It is {listed(said)}."
    )


_ENDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def _columns(option: Parameter) -> str:
    def names(every: list[str]) -> str:
        return listed((in_mid_sentence(title_of(name)) for name in every), 12).replace("cv", "CV")

    needs = list(dict.fromkeys(names(layout.needed) for layout in option.layouts if layout.needed))
    first = option.layouts[0]
    further = [column.name for column in first.columns if not column.required and not column.advisory]
    wide = f", or a column for each {first.wide.key.replace('_', ' ')}" if first.wide and len(needs) == 1 else ""
    return " ".join(
        [f"Columns: {'; or '.join(needs)}{wide}."] * bool(needs) + [f"It may have {names(further)}."] * bool(further)
    )
