"""The back of the report: how each result was made, from what, and by which code."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from vitreus.core.notes import Reading
from vitreus.core.results.presentation import Label
from vitreus.core.results.result import Result
from vitreus.core.rounding import rounded
from vitreus.core.shown_units import US, shown_unit
from vitreus.core.wording import counted, listed, title_of
from vitreus.report.blocks import Block, Heading, Paragraph
from vitreus.report.cautions import once_each
from vitreus.report.contents import Contents


def method_blocks(contents: Contents) -> Iterator[Block]:
    finished = contents.finished()
    yield Heading("Method", 1, "method")
    notes = once_each(([part.name], note) for part, own in finished for note in own.remarks if note.level == "info")
    said: dict[str, str] = {}
    for part, result in finished:
        if len(contents.parts) > 1:
            yield Heading(part.title, 2)
        if alike := {said[text] for text in result.method if text in said}:
            yield Paragraph(f"See also the method of {listed(sorted(f'“{title}”' for title in alike))}.", "note")
        yield from (Paragraph(text, "note") for text in result.method if text not in said)
        said = dict.fromkeys(result.method, part.title) | said
        for each in (each for each in notes if each.sections[0] == part.name):
            others = [own.title for own, _ in finished if own.name in each.sections[1:]]
            yield Paragraph(each.text + f" [Also for: {'; '.join(others)}]" * bool(others), "note", "Note.")
        if settings := _settings(result, contents):
            yield Paragraph(settings, "note", "Settings.")
    yield Heading("Data and software", 2)
    readings: dict[str, list[Reading]] = {}
    for reading in (reading for _, result in finished for reading in result.origin.inputs):
        readings.setdefault(f"{reading.file}{reading.sha256}{reading.form}", []).append(reading)
    yield from (Paragraph(_account(alike), "note", f"{alike[0].file}.") for alike in readings.values())
    yield from (Paragraph(text, "note") for text in dict.fromkeys(_made_by(result) for _, result in finished) if text)
    yield Paragraph("The workbook and the CSV files have every table, with every digit.", "note")


def _account(readings: list[Reading]) -> str:
    """One file, however many sections read it."""
    columns = {
        f"'{header}' for {name.rpartition(':')[2].replace('_', ' ')}"
        + (f", in {each.units[name]}" if name in each.units else ""): None
        for each in readings
        for name, header in each.columns.items()
    }
    rows = {
        f"{counted(each.rows, 'row')} used"
        + f", leaving out {'; '.join(f'{n:,} ({why})' for why, n in each.left_out.items())}" * bool(each.left_out): None
        for each in readings
    }
    first = readings[0]
    named = f" Columns: {'; '.join(columns)}." * any(columns)
    return f"Read as {first.form}: {'; or '.join(rows)}.{named} SHA-256 {first.sha256}."


def _made_by(result: Result) -> str:
    origin = result.origin
    libraries = f", with {listed((f'{name} {number}' for name, number in origin.libraries.items()), 20)}"
    code = origin.code or "It was not recorded"
    made = f"Made by vitreus {origin.version}{libraries * bool(origin.libraries)}. SHA-256 of the code: {code}."
    return made * bool(origin.version)


def _settings(result: Result, contents: Contents) -> str:
    titles = {own.origin.fingerprint: part.title for part, own in contents.finished()}

    def in_words(value: Any, name: str, within: str = "") -> str:
        labels = result.presentation.labels
        label = labels.get(f"options.{within}.{name}") or labels.get(f"options.{name}") or labels.get(name, Label(""))
        if isinstance(value, Mapping):
            if "fingerprint" in value:
                return f"the result of “{titles.get(value['fingerprint']) or title_of(value['from'])}”"
            if "file" in value:
                return _table(value)
            pairs = (f"{_plain(key)} {in_words(item, key, name)}" for key, item in value.items() if item is not None)
            return f"({', '.join(pairs)})"
        if isinstance(value, list | tuple):
            texts = [in_words(item, name) for item in value]
            return texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, int | float) and label.unit in US:
            unit = shown_unit(label.unit, result.units)
            return f"{rounded(unit.of(value)) if result.units == 'us' else f'{value:g}'} {unit.name}"
        if isinstance(value, str):
            return value if "." in value else _plain(result.presentation.value_in_words(name, value))
        return (
            f"{value:,.10g}"
            if isinstance(value, int | float) and abs(value) > 9999
            else f"{value:g}"
            if isinstance(value, float)
            else str(value)
        )

    def heading(name: str) -> str:
        return result.presentation.labels.get(f"options.{name}", Label(title_of(name))).words

    given = {name: value for name, value in result.options.items() if value is not None and value not in ({}, [])}
    return "; ".join(f"{heading(name)}: {in_words(value, name)}" for name, value in given.items()) + "." * bool(given)


def _plain(name: object) -> str:
    return str(name).replace("_", " ")


def _table(given: Any) -> str:
    """A table's settings hold the user's own headers and values, which stay as they are."""

    def text(value: Any) -> str:
        if isinstance(value, Mapping):
            return _table(value) if "file" in value else ", ".join(f"{k} is {text(v)}" for k, v in value.items())
        return listed(map(text, value), 20, "or") if isinstance(value, list) else str(value)

    files = listed(map(text, given["file"]), 20) if isinstance(given["file"], list) else given["file"]
    given = given | {key: counted(len(given[key]), "row") for key in given.keys() & {"leave_out"}}
    settings = "; ".join(f"{_plain(key)} {text(value)}" for key, value in given.items() if key != "file")
    return f"{files} ({settings})" if settings else str(files)
