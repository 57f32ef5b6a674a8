"""Each part of the page, as HTML. The templates escape all that they are given."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

from vitreus.app.files import ENDINGS
from vitreus.app.forms import fields_of
from vitreus.app.visit import Visit
from vitreus.core.declarations.source import CHOICES
from vitreus.core.declarations.spelling import Spelling, Voice
from vitreus.core.notes import Note
from vitreus.core.results.result import Result
from vitreus.core.units import UNITS
from vitreus.core.wording import percent, title_of
from vitreus.study.catalog import ANALYSES, FIELDS
from vitreus.study.examples import example_studies
from vitreus.study.toml_text import read_toml

if TYPE_CHECKING:
    from jinja2 import Environment

    from vitreus.mixed_stock.quota.results.explorer import Explorer

QUANTITIES = ("length", "weight", "temperature", "area")


@functools.cache
def _templates() -> Environment:
    from vitreus.report.html import templates

    environment = templates("vitreus.app")
    environment.filters |= {"words": title_of, "percent": percent, "advice": _advice}
    return environment


def _advice(note: Note, result: Result) -> str:
    """A note's message, with its settings as the form has them."""
    return Spelling(Voice("app"), list(result.options), {})(note.message)


def render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(analyses=ANALYSES, **values)


def welcome() -> str:
    return render(
        "welcome.html",
        endings=",".join(ENDINGS),
        examples={name: read_toml(path)["title"] for name, path in example_studies().items()},
    )


@functools.cache
def column_names() -> list[str]:
    layouts = [
        layout for each in ANALYSES.values() for parameter in each.parameters.values() for layout in parameter.layouts
    ]
    return sorted({column.name for layout in layouts for column in layout.columns})


def data(visit: Visit) -> str:
    table = visit.files.tables.get(visit.shown_table)
    units = {quantity: [unit.name for unit in UNITS[quantity]] for quantity in QUANTITIES}
    return render("data.html", visit=visit, table=table, names=column_names(), units=units, choices=CHOICES)


def analyse(visit: Visit) -> str:
    fields = list(fields_of(visit.draft, visit.files, visit.steps)) if visit.draft else []
    fed = {use.analysis for table in visit.files.tables.values() for use in table.account.uses}
    return render("analyse.html", visit=visit, fields=fields, groups=FIELDS, fed=fed)


def results(visit: Visit) -> str:
    from vitreus.report.topics import filled_topics, front_tables, leading_findings

    name = visit.shown_result if visit.shown_result in visit.results else next(iter(visit.results), "")
    result = visit.results.get(name)
    takers = [
        own
        for own, each in ANALYSES.items()
        if result and any(result.analysis in option.links for option in each.parameters.values())
    ]
    told = leading_findings(result) if result else []
    front = front_tables(result) if result else []
    topics = filled_topics(result, told, result.presentation.front) if result else []
    return render(
        "results.html", visit=visit, name=name, result=result, takers=takers, told=told, front=front, topics=topics
    )


def explorer(visit: Visit, name: str, found: Explorer | None) -> str:
    if found is None:
        return render("explorer.html", explorer=None)
    usual, adjusted = (found.quotas(own, found.rules.spearing) for own in ("usual_quota", "angling_quota"))
    most = [max(2 * first, 2 * second, 10) for first, second in zip(usual, adjusted, strict=True)]
    others = [own for own, result in visit.results.items() if result.analysis == "quota"]
    return render("explorer.html", explorer=found, visit=visit, name=name, others=others, usual=usual, most=most)
