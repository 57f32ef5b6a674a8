"""One analysis's form: its section as it stands, with what the user has typed over it.

Only an option whose control was touched is written again, so a study from elsewhere loses nothing by being opened.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Mapping
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

from vitreus.app.data import fitting, references
from vitreus.app.data.choices import Added
from vitreus.app.data.tables import Slot, tables_in
from vitreus.app.forms.states import State, is_kept, state_of, value_of
from vitreus.app.forms.words import spoken
from vitreus.app.studies.confinement import takes
from vitreus.app.studies.document import usual_title
from vitreus.app.studies.record import Draft
from vitreus.app.studies.study import Study
from vitreus.core.declarations.glossary import words_for
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.shapes import Choice, ListOf, Number, Shape, Text
from vitreus.core.declarations.shaping import shape_of
from vitreus.core.errors import InputError
from vitreus.study.catalog import ANALYSES
from vitreus.study.file import TOP_KEYS


class FormError(InputError):
    """`problems` are by form, and then by option."""

    def __init__(self, problems: dict[str, dict[str, str]]) -> None:
        self.problems = problems
        super().__init__("\n".join(f"{words_for(k)}: {text}" for own in problems.values() for k, text in own.items()))


@functools.cache
def shapes_of(analysis: str) -> dict[str, Shape]:
    options = ANALYSES[analysis].parameters
    return {name: shape_of(option, options) for name, option in options.items()}


def default_of(option: Parameter) -> Any:
    return None if option.required else list(option.default) if isinstance(option.default, tuple) else option.default


def is_typed(shape: Shape) -> bool:
    """Whether its control is a box, which shows its default in grey."""
    return isinstance(shape, Number | Text) or (isinstance(shape, ListOf) and isinstance(shape.item, Number))


def new_draft(study: Study, analysis: str, given: Mapping[str, Any], asks: list[str] | None = None) -> str:
    taken = {name.casefold() for name in (*study.sections, *study.record.drafts, *TOP_KEYS)}
    names = (analysis, *(f"{analysis}_{number}" for number in range(2, len(taken) + 2)))
    name = next(name for name in names if name not in taken and not study.results.has(name))
    study.record.drafts[name] = Draft(analysis=analysis, given=dict(given), asks=asks)
    return name


class Form:
    def __init__(self, study: Study, name: str, draft: Draft | None = None) -> None:
        self.study, self.name, self.is_new = study, name, name not in study.sections
        self.draft = draft or study.record.drafts.get(name) or Draft(analysis=study.analysis(name))
        self.analysis = self.draft.analysis if self.is_new else study.analysis(name)
        self.options, self.shapes = ANALYSES[self.analysis].parameters, shapes_of(self.analysis)
        self.base = {} if self.is_new else study.own(name)
        follows = self.draft.follows
        self.follows = study.record.added.get(name, Added()).follows if follows is None else follows

    @property
    def title(self) -> str:
        return self.draft.title or (
            usual_title(self.name, self.analysis) if self.is_new else self.study.heading(self.name)
        )

    @functools.cached_property
    def matches(self) -> fitting.Matches:
        """The tables for a new form are looked for afresh each time, so that one added later is seen."""
        if not self.is_new:
            return fitting.Matches({}, {})
        settled = dict.fromkeys([*self.draft.given, *self.draft.edits]) | self.draft.given
        for name, state in self.draft.edits.items():
            with suppress(ValueError, KeyError):
                settled[name] = value_of(self.shapes[name], state)
        tables = {slot.name: references.reference_of(own) for slot, own in tables_in(self.analysis, settled).items()}
        return fitting.match(self.study.tables, self.analysis, dict.fromkeys(settled) | tables)

    @functools.cached_property
    def offered(self) -> dict[str, Any]:
        """The values that a new form starts with."""
        if not self.is_new:
            return {}
        values = {name: references.bare(reference) for name, reference in self.matches.chosen.items()}
        values |= {name: own for name in self.matches.rivals if (own := self._chosen_earlier(name)) is not None}
        for name, option in self.options.items():
            results = [own for own in self.study.sections if self.study.analysis(own) in option.links]
            is_first = option.required or (option.positional and not option.layouts)
            if is_first and results and name not in self.matches.rivals:
                # A table and a result that both fit are a question too.
                if len(results) == 1 and name not in values:
                    values[name] = {"from": results[0]}
                else:
                    values.pop(name, None)
        return values | {name: value for name, value in self.draft.given.items() if name in self.options}

    def _chosen_earlier(self, name: str) -> Any:
        """Which sheets hold the fish is asked once in a job, and not at each of its steps."""
        record = self.study.record
        for other in itertools.takewhile(lambda own: own != self.name, record.in_hand):
            draft = record.drafts.get(other)
            if draft and name in draft.edits and name in shapes_of(draft.analysis):
                with suppress(ValueError):
                    return value_of(shapes_of(draft.analysis)[name], draft.edits[name])
        return None

    def state(self, name: str) -> State:
        if name in self.draft.edits:
            return self.draft.edits[name]
        value = self.offered.get(name, self.base.get(name))
        if name not in self.options:
            return state_of(Shape(), value)
        if value is None and not is_typed(self.shapes[name]):
            value = default_of(self.options[name])
        return state_of(self.shapes[name], value)

    @property
    def strangers(self) -> list[str]:
        """Keys of the section that are none of the analysis's options, such as its own `units`."""
        return [name for name in self.base if name not in (*self.options, "analysis", "title")]

    def as_shown(self) -> Draft:
        """A draft that gives this section whatever tables are added later."""
        return self.draft.model_copy(update={"given": dict.fromkeys(self.options) | self.offered}, deep=True)

    def values(self) -> tuple[dict[str, Any], dict[str, str]]:
        """The section as far as it can be read, and what is wrong with the rest."""
        section, problems = dict(self.base), {}
        if self.is_new or self.draft.title:
            section = ({"analysis": self.analysis} if self.is_new else {}) | section | {"title": self.title}
        for name in [*self.options, *self.strangers]:
            try:
                if name in self.draft.edits and not is_kept(self.draft.edits[name]):
                    section[name] = self._edited(name) if name in self.options else None
                elif self.offered.get(name) is not None:
                    section[name] = self._with_settings(name, self.offered[name])
            except ValueError as error:
                section[name], problems[name] = None, str(error)
        return {name: value for name, value in section.items() if value is not None}, problems

    def _edited(self, name: str) -> Any:
        shape, default = self.shapes[name], default_of(self.options[name])
        value = value_of(shape, self.draft.edits[name])
        if value is None and default is not None and isinstance(shape, ListOf) and isinstance(shape.item, Choice):
            raise ValueError("Tick at least one.")
        is_default = value == default and isinstance(value, bool) == isinstance(default, bool) and name != "seed"
        return None if is_default else self._with_settings(name, value)

    def _with_settings(self, name: str, value: Any) -> Any:
        """A table that the section already had keeps its own settings. Any other takes those of the Data tab."""
        slot = Slot(self.analysis, name)
        if value is None or slot not in tables_in(self.analysis, {name: value}):
            return value
        reference, had = references.reference_of(value), tables_in(self.analysis, self.base).get(slot)
        if had is None or references.reference_of(had) != reference:
            has_own = any(settings for _, settings in references.split(value))
            had = value if has_own else self.study.tables.option(reference, slot)
        return references.with_where(had, references.where_of(value))

    def section(self) -> dict[str, Any]:
        """Each option is checked here, so that its message can stand beside it. The tables are checked by the run."""
        section, problems = self.values()
        for name, option in self.options.items():
            if name not in problems and (problem := self._problem(option, section.get(name))):
                problems[name] = problem
        if problems:
            raise FormError({self.name: problems})
        return section

    def _problem(self, option: Parameter, value: Any) -> str:
        if value is None:
            fill = "Choose one" if option.layouts or option.links else "Fill it in"
            return f"This is needed. {fill}." * option.required
        if links := takes(self.analysis, {option.name: value}):
            known = {*self.study.sections, *self.study.record.in_hand, *takes(self.analysis, self.base)}
            known |= set(takes(self.analysis, self.offered)) & self.study.record.drafts.keys()
            gone = [name for name in links if name not in known or name == self.name]
            return f"There is no longer a result named '{gone[0]}'. Choose another." if gone else ""
        if option.is_path and value != self.base.get(option.name):
            files = self.study.files.whole_files(workbooks=option.is_workbook)
            if value not in ([str(PurePosixPath(file).parent) for file in files] if option.is_folder else files):
                return "That is not among this study's files. Add it, or choose another."
        try:
            option.check(value)
        except InputError as error:
            return spoken(str(error).partition(": ")[2].partition(" What it means")[0], self.analysis)
        return ""
