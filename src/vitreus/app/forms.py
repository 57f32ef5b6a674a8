"""An analysis's form, derived from its declaration; and a form's text to a study's section, and back.

Whatever names a file or a result is chosen from a list, and checked against that list. No typed text is ever a path.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from vitreus.app.files import Files
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.source import SETTINGS
from vitreus.core.declarations.spelling import toml
from vitreus.core.errors import InputError, raise_together
from vitreus.core.wording import title_of
from vitreus.study.catalog import ANALYSES
from vitreus.study.toml_text import parse_toml
from vitreus.study.typed_values import value_of

_TUNING = ("chains", "draws", "warmup", "target_accept", "seed")
_TABLE, _RESULT, _MODEL_FILE, _FOLDER = "table:", "result:", "file:", "folder"
Steps = Mapping[str, "Step"]


@dataclass(frozen=True)
class Step:
    """A form as it was filled in. Each field has its text under its name, and its choice under `name:source`."""

    analysis: str
    name: str
    title: str
    values: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Field:
    """`sources` are the tables and results that it may take. `kind` is the control for its own value, if it has one."""

    name: str
    label: str
    help: str
    required: bool
    kind: str
    choices: tuple[str, ...]
    sources: dict[str, str] | None
    source: str
    value: Any
    default: str
    main: bool


def _has_sources(parameter: Parameter) -> bool:
    return bool(parameter.layouts or parameter.links or parameter.is_path)


def _kind(parameter: Parameter) -> str:
    if parameter.has_own_check:
        return "text"
    if parameter.layouts:
        return "settings"
    if _has_sources(parameter):
        return ""
    if parameter.choices:
        return "several" if parameter.many else "one"
    return "flag" if parameter.item is bool and not parameter.many else "text"


def _sources(analysis: str, parameter: Parameter, files: Files, steps: Steps, own_name: str) -> dict[str, str]:
    """The likeliest first."""
    linked = {
        _RESULT + name: f"The result of {step.title}"
        for name, step in steps.items()
        if step.analysis in parameter.links and name != own_name
    }
    tables = sorted(
        files.tables.values(),
        key=lambda table: (not table.feeds(analysis, parameter.name), parameter.name not in table.label.casefold()),
    )
    found = linked | {_TABLE + table.label: table.label for table in tables if parameter.layouts}
    if parameter.is_folder and files.model_files:
        return {_FOLDER: "All the .dat files that were added"}
    return {_MODEL_FILE + name: name for name in files.model_files} if parameter.is_path else found


def new_step(analysis: str, files: Files, steps: Steps, *, table: str = "", result: str = "") -> Step:
    """A form with this table or result in its place, and the likeliest for whatever else is needed."""
    names = (analysis, *(f"{analysis}_{number}" for number in range(2, len(steps) + 3)))
    name = next(name for name in names if name.casefold() not in map(str.casefold, steps))
    values, offered = dict[str, str](), _TABLE + table if table else _RESULT + result
    parameters = [each for each in ANALYSES[analysis].parameters.values() if _has_sources(each)]
    for parameter in parameters:
        fitting = [
            source
            for source in _sources(analysis, parameter, files, steps, name)
            if source.startswith(_RESULT)
            or (source.startswith(_TABLE) and files.tables[source.removeprefix(_TABLE)].feeds(analysis, parameter.name))
        ]
        if offered in fitting and offered not in values.values():
            values[f"{parameter.name}:source"] = offered
        elif fitting and (
            parameter.required
            or _is_needed(analysis, parameter, files, values)
            or (parameter.positional and parameter.name in fitting[0].casefold())
        ):
            values[f"{parameter.name}:source"] = fitting[0]
    return Step(analysis, name, title_of(name), values)


def _is_needed(analysis: str, parameter: Parameter, files: Files, chosen: Mapping[str, str]) -> bool:
    """Whether a table that is already chosen is of no use without this one, as sets are without their catch."""
    tables = (files.tables[source.removeprefix(_TABLE)] for source in chosen.values() if source.startswith(_TABLE))
    return any((use.analysis, use.needs) == (analysis, parameter.name) for each in tables for use in each.account.uses)


def fields_of(step: Step, files: Files, steps: Steps) -> Iterator[Field]:
    for name, parameter in ANALYSES[step.analysis].parameters.items():
        kind, default = _kind(parameter), None if parameter.required else parameter.default
        sources = _sources(step.analysis, parameter, files, steps, step.name) if _has_sources(parameter) else None
        blank = {
            "flag": default,
            "one": default or "",
            "several": list(default) if isinstance(default, tuple) else [default],
        }.get(kind, "")
        value, source = step.values.get(name, blank), str(step.values.get(f"{name}:source", ""))
        is_main = parameter.required or parameter.positional or bool(source) or (value != blank and bool(value))
        is_main |= name not in _TUNING if sources is None else bool(sources) or kind == "text"
        shown = parameter.help if kind in ("one", "several") else parameter.full_help
        label = title_of(name)
        yield Field(
            name,
            label,
            shown,
            parameter.required,
            kind,
            parameter.choices,
            sources,
            source,
            value,
            _text(default),
            is_main,
        )


def _text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else toml(value)


def section_of(step: Step, files: Files, steps: Steps) -> dict[str, Any]:
    section: dict[str, Any] = {"analysis": step.analysis, "title": step.title}
    problems = []
    for name, parameter in ANALYSES[step.analysis].parameters.items():
        try:
            if (value := _value(step, parameter, files, steps)) is not None:
                section[name] = value
        except InputError as error:
            problems.append(str(error))
    raise_together(problems)
    return section


def _value(step: Step, parameter: Parameter, files: Files, steps: Steps) -> Any:
    name, kind = parameter.name, _kind(parameter)
    given, source = step.values.get(name), str(step.values.get(f"{name}:source", ""))
    if source and source not in _sources(step.analysis, parameter, files, steps, step.name):
        raise InputError(
            f"{name}: {source.partition(':')[2] or source} is not among your tables and results. Add it, or choose "
            f"another."
        )
    if source.startswith(_TABLE):
        return _table(parameter, files, source.removeprefix(_TABLE), str(given or ""))
    if source:
        return (
            {"from": source.removeprefix(_RESULT)}
            if source.startswith(_RESULT)
            else "."
            if source == _FOLDER
            else source.removeprefix(_MODEL_FILE)
        )
    if given is None or kind in ("", "settings"):
        return None
    if kind == "flag":
        return None if bool(given) == parameter.default else bool(given)
    if kind == "several":
        if not given and parameter.default is not None:
            raise InputError(f"{name}: tick at least one.")
        return [str(each) for each in given] or None if isinstance(given, list) else None
    return _typed(parameter, " ".join(str(given).splitlines()).strip(), steps)


def _typed(parameter: Parameter, text: str, steps: Steps) -> Any:
    if not text:
        return None
    is_list = parameter.many or parameter.has_own_check
    if is_list and re.fullmatch(r"[\d\s.,-]*\d,\d[\d\s.,-]*", text):
        raise InputError(
            f"{parameter.name}: '{text}' could be one number or several. Write decimals with a point, and a space "
            f"after each comma of a list."
        )
    value = value_of(parameter, [text] if is_list else text)
    if parameter.is_table(value):
        raise InputError(f"{parameter.name}: cannot read '{text}'. Type a value, or choose a table from the list.")
    if parameter.links and isinstance(value, str) and not value.isalpha():
        raise InputError(f"{parameter.name}: cannot read '{text}'. Type a value, or choose a result from the list.")
    for target in links_in(value):
        if target not in steps:
            raise InputError(f"{parameter.name}: there is no result named '{target}'. Run that analysis first.")
    return value


def links_in(value: Any) -> list[str]:
    """The names of the sections whose results it takes."""
    if isinstance(value, Mapping):
        return [name for key, item in value.items() for name in ([str(item)] if key == "from" else links_in(item))]
    return [name for item in value for name in links_in(item)] if isinstance(value, list) else []


def _table(parameter: Parameter, files: Files, label: str, text: str) -> Any:
    from vitreus.study.inspection import columns_for

    table, example = files.tables[label], 'where = { species = "Walleye" }'
    try:
        extra = parse_toml(f"value = {{ {' '.join(text.splitlines()).strip()} }}")["value"]
    except (ValueError, RecursionError):
        raise InputError(
            f"{parameter.name}: cannot read its settings. Write them like {example}, with text in quotes."
        ) from None
    if unknown := extra.keys() - set(SETTINGS[2:]):
        raise InputError(
            f"{parameter.name}: '{min(unknown)}' cannot be set here. The settings are {', '.join(SETTINGS[2:])}, as in "
            f"{example}."
        )
    settings = {
        "sheet": table.sheet,
        **table.settings,
        "columns": columns_for(table.settings.get("columns", {}), parameter.layouts),
    }
    for key, value in extra.items():
        settings[key] = (
            {**settings.get(key, {}), **value} if isinstance(value, dict) and key in ("columns", "units") else value
        )
    settings = {key: value for key, value in settings.items() if value}
    return {"file": table.file, **settings} if settings else table.file


def step_of(name: str, section: Mapping[str, Any]) -> Step:
    """The form that gives an example's section."""
    analysis, values = str(section.get("analysis", name)), dict[str, Any]()
    for key, parameter in ANALYSES[analysis].parameters.items():
        if (value := section.get(key)) is None:
            continue
        if isinstance(value, Mapping) and list(value) == ["from"]:
            values[f"{key}:source"] = _RESULT + value["from"]
        elif parameter.is_table(value):
            settings = dict(value) if isinstance(value, Mapping) else {"file": value}
            values[f"{key}:source"] = _TABLE + settings.pop("file")
            values[key] = toml(settings)[2:-2]
        elif (kind := _kind(parameter)) == "several":
            values[key] = value if isinstance(value, list) else [value]
        else:
            values[key] = value if kind == "flag" else _text(value)
    return Step(analysis, name, str(section.get("title", title_of(name))), values)
