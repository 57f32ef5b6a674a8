"""A command for each analysis, derived from its declaration."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import cyclopts

from vitreus.cli.flags import OUTPUT, Jobs, Scheduler, Svg, Units
from vitreus.cli.output import show_json, show_result, tell_files
from vitreus.core.declarations.analysis import Analysis
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.spelling import Voice
from vitreus.core.errors import InputError
from vitreus.core.wording import title_of
from vitreus.core.workers import workers
from vitreus.study.typed_values import value_of

_TABLES, _OPTIONS = cyclopts.Group("Tables", sort_key=0), cyclopts.Group("Options", sort_key=1)
_OUT = cyclopts.Parameter(help="Save the result, its reports and its workbook in this folder.", group=OUTPUT)
_JSON = cyclopts.Parameter(help="Print the whole result as JSON.", group=OUTPUT, show_default=False)


def command_for(analysis: Analysis) -> Callable[..., None]:
    """A function whose signature has the analysis's options as text. The analysis itself checks them."""
    keyword = inspect.Parameter.KEYWORD_ONLY
    signature = inspect.Signature(
        [
            *map(_flag, analysis.parameters.values()),
            inspect.Parameter("out", keyword, default=None, annotation=Annotated[Path | None, _OUT]),
            inspect.Parameter("json", keyword, default=False, annotation=Annotated[bool, _JSON]),
            inspect.Parameter("units", keyword, default=None, annotation=Units),
            inspect.Parameter("svg", keyword, default=False, annotation=Svg),
            inspect.Parameter("jobs", keyword, default=None, annotation=Jobs),
            inspect.Parameter("scheduler", keyword, default=None, annotation=Scheduler),
        ]
    )

    def command(*args: Any, **kwargs: Any) -> None:
        words = dict(signature.bind(*args, **kwargs).arguments)
        out, as_json = words.pop("out", None), words.pop("json", False)
        units, svg = words.pop("units", None), words.pop("svg", False)
        if svg and out is None:
            raise InputError("--svg saves the figures, so it needs a folder. Add --out results.")
        where = workers(words.pop("jobs", None), words.pop("scheduler", None))
        given = {name: value_of(analysis.parameters[name], text) for name, text in words.items() if text is not None}
        with where:
            _run(analysis, given | ({"units": units} if units else {}), out, as_json, svg)

    vars(command)["__signature__"] = signature
    command.__annotations__ = {name: item.annotation for name, item in signature.parameters.items()}
    return command


def _flag(parameter: Parameter) -> inspect.Parameter:
    default = parameter.default
    note = " Required." if parameter.required else "" if default is None else f" Default: {str(default).lower()}."
    checked, table = parameter.has_own_check, bool(parameter.layouts)
    several = not parameter.positional and (
        parameter.many or bool(parameter.measured) or (checked and not table) or isinstance(default, bool)
    )
    settings = cyclopts.Parameter(
        help=parameter.full_help + note,
        group=_TABLES if parameter.positional else _OPTIONS,
        consume_multiple=several or None,
        json_list=False,
        show_default=False,
        metavar="TABLE" if table and not checked else "PATH" if parameter.is_path else "VALUE",
    )
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD if parameter.positional else inspect.Parameter.KEYWORD_ONLY
    text: Any = list[str] | None if several else str | None
    return inspect.Parameter(parameter.name, kind, default=None, annotation=Annotated[text, settings])


def _run(analysis: Analysis, given: dict[str, Any], out: Path | None, as_json: bool, svg: bool) -> None:
    from vitreus.study.file import Study
    from vitreus.study.running import run_study
    from vitreus.study.sections import Section, resolve

    arguments, _ = resolve(analysis, given, Path())
    printed, voice = show_json if as_json else show_result, Voice("command")
    if out is None:
        printed(analysis.prepare(arguments, voice).run())
        return
    title = title_of(analysis.name)
    section = Section(analysis.name, title, analysis, arguments, {}, voice)
    outcome = run_study(Study(title, "", {section.name: section}, [], svg=svg), out)
    for result in outcome.results.values():
        printed(result)
    tell_files(outcome.files)
    outcome.raise_failures()
