"""One declaration for each analysis: its command, study section and reference page come from it.

The declared function reads and checks its input and returns a `Plan`; `@analysis` turns it into
the public function, which carries the plan out. The split lets a whole study be checked before
any of it is run.
"""

from __future__ import annotations

import functools
import hashlib
import inspect
import json
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, ParamSpec

import docstring_parser

from vitreus.core.code import code_digest, library_versions
from vitreus.core.declarations.links import check_same_fish, subject_of
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.source import SETTINGS, TableSource
from vitreus.core.declarations.spelling import Spelling, Voice
from vitreus.core.errors import InputError, VitreusError, raise_together, suggest
from vitreus.core.notes import DoubtfulResult, Notes
from vitreus.core.results.result import Origin, Result
from vitreus.core.shown_units import HELP, System, checked_system, shown_in
from vitreus.core.subject import Subject
from vitreus.core.version import VERSION
from vitreus.core.workers import each

P = ParamSpec("P")


@dataclass(frozen=True)
class Plan:
    """Checked input, ready to run.

    `outline` holds the key columns that the estimates will have, such as the sites, so that an
    analysis which is to be fed by this one can be checked first. A plan is `divided` if it shares
    out its own pieces through `workers.each`, as any with `by` does. Any other may be sent to a worker whole.
    `settled` has any option that was left open and that the tables have decided, and `units` those to show
    if the user has not said.
    """

    run: Callable[[], Result]
    notes: Notes
    outline: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    divided: bool = False
    settled: Mapping[str, Any] = field(default_factory=dict)
    units: System = "metric"


@dataclass(frozen=True)
class Job:
    """A plan, and the record of what went into it."""

    plan: Plan
    origin: Origin
    spelling: Spelling
    describes: Subject
    units: System = "metric"

    @property
    def divided(self) -> bool:
        return self.plan.divided or bool(self.origin.options.get("by"))

    def run(self) -> Result:
        [result] = each("", Job._run, [self], portable=not self.divided)
        return result

    def _run(self) -> Result:
        from vitreus.core.workers.blas import one_blas_thread

        with one_blas_thread(), _respelling(self.spelling), shown_in(self.units):
            result = self.plan.run()
        notes = (replace(note, message=self.spelling(note.message, saved=True)) for note in self.plan.notes.ordered())
        return replace(result, remarks=tuple(notes), origin=self.origin, describes=self.describes, units=self.units)

    def outline(self) -> Result:
        """A stand-in for the result, with its keys and no numbers."""
        import pandas as pd

        return Result(pd.DataFrame(dict(self.plan.outline)), origin=self.origin, describes=self.describes)


@contextmanager
def _respelling(spelling: Spelling) -> Iterator[None]:
    try:
        yield
    except VitreusError as error:
        error.args = (spelling(str(error)),)
        raise


class Analysis:
    """An analysis as the front ends see it."""

    def __init__(self, function: Callable[..., Plan]) -> None:
        self.name = function.__name__
        self._function = function

    @functools.cached_property
    def _docstring(self) -> docstring_parser.Docstring:
        return docstring_parser.parse(inspect.getdoc(self._function) or "", docstring_parser.Style.NUMPYDOC)

    @property
    def summary(self) -> str:
        return self._docstring.short_description or ""

    @property
    def description(self) -> str:
        return self._docstring.long_description or ""

    @functools.cached_property
    def parameters(self) -> dict[str, Parameter]:
        helps = {item.arg_name: " ".join((item.description or "").split()) for item in self._docstring.params}
        declared = inspect.signature(self._function, eval_str=True).parameters
        return {name: Parameter.declared(item, helps.get(name)) for name, item in declared.items()}

    def full_docstring(self) -> str:
        """With the words of the shared options added, for `help` and a notebook's `?`."""
        text = inspect.getdoc(self._function) or ""
        shared = [own for own in self.parameters.values() if f"\n{own.name}\n" not in text]
        return text + "".join(f"\n{own.name}\n    {own.help}" for own in shared) + f"\nunits\n    {HELP}"

    def check(self, arguments: Mapping[str, Any], later: Sequence[str] = ()) -> dict[str, Any]:
        """Every argument in its working form, defaults filled in. Those named in `later` are passed over.

        Any analysis also takes `units`, which changes no number and so is not among them.
        """
        problems = [
            f"{self.name} has no option '{name}'. {self._hint(name)}"
            for name in arguments
            if name not in self.parameters and not (name == "units" and isinstance(arguments[name], str | None))
        ]
        if isinstance(arguments.get("units"), str):
            checked_system(arguments["units"])
        values = {}
        for name, parameter in self.parameters.items():
            if name in later:
                continue
            if parameter.required and arguments.get(name) is None:
                problems.append(f"{self.name} needs '{name}'. {parameter.full_help}")
                continue
            try:
                values[name] = parameter.check(arguments.get(name, parameter.default))
            except InputError as error:
                problems.append(str(error))
        raise_together(problems)
        return values

    def _hint(self, name: str) -> str:
        tables = [each.name for each in self.parameters.values() if each.layouts]
        if name in SETTINGS and tables:
            return f'It goes with its table: {tables[0]} = {{ file = "...", {name} = ... }}'
        return suggest(name, self.parameters)

    def prepare(self, arguments: Mapping[str, Any], voice: Voice | None = None) -> Job:
        """Check the options, read and check the tables, and do no more. Advice is spelt for the `voice`."""
        spelling = Spelling(voice or Voice(), list(self.parameters), {})
        with _respelling(spelling):
            values = self.check(arguments)
        tables = {name: value.without_data() for name, value in values.items() if isinstance(value, TableSource)}
        spelling = replace(spelling, tables=tables)
        units = checked_system(arguments.get("units"))
        with _respelling(spelling), shown_in(units):
            check_same_fish(values, Notes())  # First, since other faults would follow from this one.
            plan = self._function(**values)
            check_same_fish(values, plan.notes)
        options = {name: _recorded(value) for name, value in {**values, **plan.settled}.items()}
        inputs = tuple(plan.notes.readings)
        code = code_digest(), library_versions()
        identity = json.dumps([self.name, VERSION, code, options, [reading.sha256 for reading in inputs]])
        fingerprint = hashlib.sha256(identity.encode()).hexdigest()
        origin = Origin(self.name, options, inputs, VERSION, fingerprint, *code)
        of_fish = {name: value for name, value in values.items() if not self.parameters[name].of_gear}
        return Job(plan, origin, spelling, subject_of(of_fish, plan.notes), units or plan.units)


def _recorded(value: Any) -> Any:
    if isinstance(value, Result):
        return {"from": value.analysis, "fingerprint": value.origin.fingerprint}
    if isinstance(value, Path):
        return value.name
    if isinstance(value, dict):
        return {key: _recorded(item) for key, item in value.items()}
    if callable(value):
        return getattr(value, "__name__", type(value).__name__)
    return value.recorded() if isinstance(value, TableSource) else value


def analysis(function: Callable[P, Plan]) -> Callable[P, Result]:
    """Declare an analysis. Its tables come first, and its options are keyword-only."""
    declaration = Analysis(function)
    signature = inspect.signature(function)
    tables = [name for name, item in signature.parameters.items() if item.kind is not item.KEYWORD_ONLY]

    @functools.wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> Result:
        if len(args) > len(tables) or kwargs.keys() & tables[: len(args)]:
            raise InputError(
                f"{declaration.name} takes each of its tables once ({', '.join(tables)}), and everything else by name."
            )
        result = declaration.prepare(dict(zip(tables, args, strict=False)) | kwargs, Voice("python")).run()
        for note in result.warnings:
            warnings.warn(f"{note.message} [{note.code}]", DoubtfulResult, stacklevel=2)
        return result

    run.__doc__ = declaration.full_docstring()
    run.__annotations__ = function.__annotations__ | {"return": "Result"}
    vars(run).update(__signature__=signature.replace(return_annotation="Result"), declaration=declaration)
    return run


def declaration_of(function: Callable[..., Result]) -> Analysis:
    declaration: Analysis = vars(function)["declaration"]
    return declaration
