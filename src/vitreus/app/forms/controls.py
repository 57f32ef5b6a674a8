"""A form as the page's script draws it: a control for each option, with all that there is to choose from."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

from vitreus.app.data import fitting, picks, references
from vitreus.app.data.table import Table
from vitreus.app.data.tables import SURVEY, Slot, tables_in
from vitreus.app.forms.drafts import Form, default_of, is_typed
from vitreus.app.forms.states import RESULT, TABLE, State, is_kept, state_of, token
from vitreus.app.forms.words import help_for
from vitreus.app.studies.confinement import takes
from vitreus.core.declarations.glossary import words_for, words_for_choice
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.shapes import (
    YES_OR_NO,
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
from vitreus.core.errors import InputError
from vitreus.core.wording import capitalised, listed
from vitreus.tables.labels import in_order

Control = dict[str, Any]

_TUNING = ("chains", "draws", "warmup", "target_accept", "seed", "replicates")
# Ours first, and then the usual one in the United States.
_UNITS = {
    "length": ("mm", "in", "cm"),
    "weight": ("g", "lb", "kg", "oz"),
    "temperature": ("C", "F"),
    "area": ("ha", "acre"),
}
_MOST_TICKS = 300


class Controls:
    def __init__(self, form: Form, *, us: bool) -> None:
        self._form, self._study, self._us = form, form.study, us
        self._values, _ = form.values()

    @functools.cached_property
    def _tables(self) -> dict[Slot, Table]:
        found = {}
        for slot, value in tables_in(self._form.analysis, self._values).items():
            with suppress(InputError):
                found[slot] = self._study.tables.read(value, slot)
        return found

    @functools.cached_property
    def _found(self) -> dict[Slot, references.Reference]:
        return picks.found_beside(self._study.tables, self._values) if self._form.analysis == SURVEY.analysis else {}

    def fields(self, needs: Sequence[str], asks: Sequence[str] | None, problems: Mapping[str, str]) -> list[Control]:
        """Those that are needed, the usual ones, and the rest. With `asks`, only those and any in use are usual."""
        form, fields = self._form, []
        for name, option in form.options.items():
            shape, is_set = form.shapes[name], name in form.base or form.offered.get(name) is not None
            # A job's own links between its steps are nothing to decide.
            is_set &= not (form.draft.asks and takes(form.analysis, {name: form.offered.get(name)}))
            is_usual = name not in _TUNING and self._has_choices(option) if asks is None else name in asks
            needed = option.required or name in needs
            fields.append(
                {
                    "name": name,
                    "label": words_for(name),
                    "help": help_for(option, shape, form.analysis),
                    "needed": needed,
                    "tier": 0 if needed else 1 if is_usual or is_set or name in form.matches.rivals else 2,
                    "control": self._control(shape, option, self._default(option)),
                    "state": form.state(name),
                    "edited": name in form.draft.edits,
                    "hint": self._hint(name),
                    "problem": problems.get(name, ""),
                }
            )
        for name in form.strangers:
            if is_kept(state := form.state(name)):
                fields.append({"name": name, "label": words_for(name), "tier": 1, "control": {}, "state": state})
        order = {name: index for index, name in enumerate(asks or ())}
        return sorted(fields, key=lambda field: (field["tier"], order.get(field["name"], len(order))))

    def _default(self, option: Parameter) -> Any:
        return self._study.document.get("seed", option.default) if option.name == "seed" else default_of(option)

    def _has_choices(self, option: Parameter) -> bool:
        """An option that takes only a result is of no use until there is one."""
        if option.is_path:
            return bool(self._study.files.whole_files(workbooks=option.is_workbook))
        return bool(option.layouts or option.has_own_check or not option.links or self._results(option.links))

    def _hint(self, name: str) -> str:
        form = self._form
        if (rivals := form.matches.rivals.get(name)) and name not in form.offered:
            named = listed((references.label_of(own) for own in rivals), 4).replace(", sheet", " sheet")
            return f"These fit equally, so choose one, or a stack of them: {named}."
        if form.analysis == SURVEY.analysis:
            if found := self._found.get(Slot(form.analysis, name)):
                return f"Found in the workbook: {references.label_of(found)}."
            if (
                name == SURVEY.name
                and SURVEY in self._tables
                and references.reference_of(self._values[name])[0].is_open
            ):
                titles = [origin.title for origin in self._tables[SURVEY].origins if origin.title]
                return f"Its fish are on the sheet{'s' * (len(titles) > 1)} {listed(titles, 12)}." * bool(titles)
        return ""

    def picked(self) -> str:
        """What the pick-lists do to this analysis."""
        form, tables = self._form, self._study.tables
        chosen = {role: values for role, values in tables.choices.picks.items() if values}
        if not chosen or not self._tables:
            return ""
        _, added = picks.with_picks(tables, form.analysis, self._values, follows=True)
        made = [wanted for where in added.where.values() for wanted in where.values()]
        used = [role for role, values in chosen.items() if picks.written(values) in made]
        unused = [role for role in chosen if role not in used]
        texts = [f"Use only {'; '.join(listed(chosen[role], 4) for role in used)}, as picked above."] * bool(used)
        return " ".join(texts + [f"The pick of {listed(unused)} does not cut this analysis's tables."] * bool(unused))

    def _control(self, shape: Shape, option: Parameter, default: Any = None) -> Control:
        match shape:
            case Number() | ListOf(Number()):
                return self._number(shape, default)
            case Text():
                return {"kind": "text", "offers": self._names(shape.among), "default": default or ""}
            case Choice() if shape == YES_OR_NO and default is not None:
                return {"kind": "flag"}
            case Choice() | ColumnName() | ModelFile():
                is_whole = shape is self._form.shapes[option.name]
                blank = f"The usual: {words_for_choice(default)}" if default else "The usual"
                blank = "None" if not isinstance(shape, Choice) else "Not set" if is_whole else blank
                has_default = is_whole and default is not None
                return {"kind": "choice", "options": self._options(shape), "blank": "" if has_default else blank}
            case ListOf(Choice() | ColumnName() | Text() as item):
                inline = isinstance(item, Choice)
                return {
                    "kind": "ticks",
                    "options": self._options(item),
                    "inline": inline,
                    "open": isinstance(item, Text),
                }
            case ListOf():
                return {"kind": "list", "item": self._control(shape.item, option), "noun": shape.noun}
            case Record():
                fields = [
                    {"key": own.key, "label": own.words, "help": own.help, "main": own.main}
                    | {"control": self._control(own.shape, option, own.default)}
                    for own in shape.fields
                ]
                return {"kind": "record", "fields": fields}
            case ByName():
                return {
                    "kind": "named",
                    "noun": shape.noun,
                    "heading": capitalised(shape.noun),
                    "words": shape.item_words,
                    "offers": self._names(shape.among),
                    "item": self._control(shape.item, option),
                }
            case OneOf():
                fits = [is_typed(way) and not is_kept(state_of(way, default)) for _, way in shape.ways]
                ways = [
                    {"label": words, "control": self._control(way, option, default if fit else None)}
                    for (words, way), fit in zip(shape.ways, fits, strict=True)
                ]
                return {"kind": "ways", "ways": ways}
            case Source():
                return self._source(shape, option)
        assert isinstance(shape, Fixed)
        return {"kind": "fixed"}

    def _number(self, shape: Shape, default: Any) -> Control:
        number = shape.item if isinstance(shape, ListOf) else shape
        assert isinstance(number, Number)
        units = _UNITS.get(number.quantity, ())
        shown = "" if default is None else state_of(shape, default)["text"]
        return {
            "kind": "number",
            "several": isinstance(shape, ListOf),
            "default": f"{shown} {units[0]}" if shown and units else shown,
            "units": [[unit, f"°{unit}" if number.quantity == "temperature" else unit] for unit in units],
            "unit": units[self._us] if units else "",
        }

    def _options(self, shape: Shape) -> list[list[str]]:
        if isinstance(shape, Choice):
            return [[token(value), words_for_choice(value)] for value in shape.values]
        if isinstance(shape, ModelFile):
            files = self._study.files.whole_files(workbooks=shape.workbook)
            folders = dict.fromkeys(str(PurePosixPath(name).parent) for name in files)
            within = [[own, "All the .dat files" + f" in {own}" * (own != ".")] for own in folders]
            return within if shape.folder else [[name, name] for name in files]
        if isinstance(shape, Text):
            return [[name, name] for name in self._names(shape.among)]
        assert isinstance(shape, ColumnName)
        headers = [header for table in self._tables.values() for header in table.headers]
        # A table with dates has years.
        years = ["year"] * any("year" in table.roles for table in self._tables.values())
        known = {name.casefold(): name for name in reversed([*headers, *years, *shape.also])}
        names = [name for name in dict.fromkeys([*headers, *years, *shape.also]) if known[name.casefold()] == name]
        return [[name, words_for(name) if name in shape.also else name] for name in names]

    def _names(self, among: Sequence[str]) -> list[str]:
        """From the form's first table that has any; or for fleets and surveys, from them all."""
        found = [table.labels(slot.option, name) for name in among for slot, table in self._tables.items()]
        for link in takes(self._form.analysis, self._values):
            if link in self._study.sections and (result := self._study.results.get(link)):
                found += [list(map(str, result.estimates[n].dropna().unique())) for n in among if n in result.estimates]
        found = list(filter(None, found))
        return in_order(name for each in (found if len(among) > 1 else found[:1]) for name in each)[:_MOST_TICKS]

    def _results(self, analyses: Sequence[str]) -> list[list[str]]:
        study = self._study
        names = dict.fromkeys([*study.sections, *(own for own in study.record.in_hand if own in study.record.drafts)])
        fitting_names = [name for name in names if name != self._form.name and study.analysis(name) in analyses]
        return [[RESULT + name, f"The result of {study.heading(name)}"] for name in fitting_names]

    def _source(self, shape: Source, option: Parameter) -> Control:
        tables, slot = self._study.tables, Slot(self._form.analysis, option.name)
        groups = [["Results", self._results(shape.links)]]
        if shape.tables:
            whole = tables.surveys() if slot == SURVEY else []
            for words, own in zip(("Tables that fit", "Other tables"), fitting.choices_for(tables, slot), strict=True):
                labels = (references.label_of(each) + ", the whole workbook" * (each in whole) for each in own)
                groups.append(
                    [words, [[TABLE + references.key_of(e), text] for e, text in zip(own, labels, strict=True)]]
                )
        offered = {key for _, own in groups for key, _ in own}
        further = [[key, self._label(key)] for key in _sources_in(self._form.state(option.name)) if key not in offered]
        table = self._tables.get(slot) if shape.tables else None
        return {
            "kind": "source",
            "groups": [group for group in (["As the study has it", further], *groups) if group[1]],
            "blank": "Choose one" if option.required else "As found in the workbook" if slot in self._found else "None",
            "columns": _columns(table) if table else [],
            "read": _reading(self._values[option.name]) if table else "",
        }

    def _label(self, key: str) -> str:
        if key.startswith(RESULT):
            return f"The result in {key.removeprefix(RESULT)}"
        with suppress(ValueError, TypeError, IndexError):
            reference = references.from_key(key.removeprefix(TABLE))
            is_there = all(part.file in self._study.files.stamps for part in reference)
            return references.label_of(reference) + " (missing)" * (not is_there)
        return "Missing"


def _sources_in(state: State) -> Iterator[str]:
    if isinstance(state, dict) and isinstance(state.get("source"), str):
        yield from [state["source"]] * bool(state["source"])
    elif isinstance(state, dict | list):
        yield from (key for each in (state.values() if isinstance(state, dict) else state) for key in _sources_in(each))


def _columns(table: Table) -> list[dict[str, Any]]:
    """What a condition on rows can name."""
    found = {header: table.texts(table.body.headers.index(header)) for header in table.headers[:100]}
    if "year" in table.roles and "year" not in map(str.casefold, found):
        found["year"] = table.roles["year"].values
    return [{"name": name, "values": values if len(values) <= _MOST_TICKS else []} for name, values in found.items()]


def _reading(value: Any) -> str:
    """How this analysis reads the table, which a study from elsewhere may have set for it alone."""
    said, rows = [], 0
    for _, settings in references.split(value):
        said += [f"'{header}' as {name.replace('_', ' ')}" for name, header in settings.get("columns", {}).items()]
        said += [
            f"{quantity} in {words_for_choice(unit).lower()}" for quantity, unit in settings.get("units", {}).items()
        ]
        said += [f"codes for {name}" for name in settings.get("codes", {})]
        others = (key for key in references.READING if isinstance(settings.get(key), str))
        said += [f"{words_for(key).lower()} “{in_words(settings[key])}”" for key in others]
        rows += len(settings.get("leave_out", []))
    said += [f"{rows} row{'s' * (rows > 1)} left out"] * bool(rows)
    return f"Read with {listed(dict.fromkeys(said))}." * bool(said)
