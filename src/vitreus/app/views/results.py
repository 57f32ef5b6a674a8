"""The Results tab."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from vitreus.app.data.tables import tables_in
from vitreus.app.forms.words import spoken, warnings_of
from vitreus.app.studies.study import Study
from vitreus.app.views import WHOLE, Links, View, render
from vitreus.app.views.pick_lists import pick_lists
from vitreus.app.visit import Visit
from vitreus.core.declarations.source import TableSource, table_source
from vitreus.core.results.result import Result
from vitreus.report.blocks import Picture, Table, flattened
from vitreus.report.topics import filled_topics, front_tables, leading_findings
from vitreus.study.catalog import ANALYSES


class Shown:
    """A result's blocks in the order of the page, so that a link can name a table by its number."""

    def __init__(self, result: Result) -> None:
        self.result, self.told, self.front = result, leading_findings(result), front_tables(result)
        self.topics = sorted(
            filled_topics(result, self.told, result.presentation.front), key=lambda own: own.topic.diagnostic
        )
        blocks = flattened([*self.front, *(block for topic in self.topics for block in topic.blocks)])
        self.tables = [block for block in blocks if isinstance(block, Table)]

    def number(self, table: Table) -> int:
        return next(index for index, own in enumerate(self.tables) if own is table)

    def name(self, picture: Picture) -> str:
        return next(name for name, figure in self.result.figures.items() if figure is picture.figure)


def speaker(study: Study, name: str) -> Callable[[str], str]:
    """Gives a note's advice as the controls have it."""
    analysis, sources = study.analysis(name), dict[str, TableSource]()
    for slot, value in tables_in(analysis, study.sections[name]).items():
        with suppress(ValueError):
            sources[slot.name] = table_source(slot.name, value)
    return lambda text: spoken(text, analysis, sources)


def view(visit: Visit, links: Links) -> View:
    study = visit.opened
    names = study.with_results() if study else []
    name = visit.shown_result if visit.shown_result in names else next(iter(names), "")
    if study is None or (result := study.results.get(name) if name else None) is None:
        return View(render("results.html", study=study, result=None, links=links))
    html = render(
        "results.html",
        study=study,
        names=names,
        name=name,
        result=result,
        shown=Shown(result),
        warnings_of=warnings_of,
        say=speaker(study, name),
        outdated=study.outdated(),
        documents=[
            own for own, file in WHOLE.items() if study.results.document(study.record.documents.get(file, file))
        ],
        takers=[
            own for own, each in ANALYSES.items() if any(result.analysis in p.links for p in each.parameters.values())
        ],
        links=links,
    )
    return View(html, {"picks": pick_lists(study, [result.analysis])})
