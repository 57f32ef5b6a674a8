"""Each tab as HTML, with the data that its scripts need. The templates escape all that they are given."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from vitreus.app.data.files import ENDINGS, STUDY_ENDINGS
from vitreus.app.visit import TABS, Visit
from vitreus.core.declarations.glossary import words_for
from vitreus.core.errors import InputError, explain
from vitreus.core.wording import counted, percent
from vitreus.study.catalog import ANALYSES

if TYPE_CHECKING:
    from jinja2 import Environment

WHOLE = {"report": "report.html", "word": "report.docx", "workbook": "results.xlsx", "study": "study.zip"}
"""The downloads of a whole study, by the names of their links."""
Links = Mapping[str, str]


class View(NamedTuple):
    html: str
    data: Mapping[str, Any] = {}


@functools.cache
def _templates() -> Environment:
    from vitreus.report.html import templates

    environment = templates("vitreus.app")
    environment.filters |= {"words": words_for, "percent": percent, "counted": counted, "whole": "{:,.0f}".format}
    environment.filters["heading"] = lambda name, study: study.heading(name)
    environment.globals |= {"analyses": ANALYSES, "tables": ",".join(ENDINGS), "studies": ",".join(STUDY_ENDINGS)}
    return environment


def render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(**values)


def page(visit: Visit, links: Links) -> dict[str, Any]:
    with visit.held():
        study = visit.opened
        try:
            view: View = import_module(f"{__name__}.{visit.tab}").view(visit, links)
        except Exception as error:  # The other tabs may still work, so the way to them is drawn.
            view = View(render("broken.html", text=problem(error)))
        return {
            "bar": render("bar.html", visit=visit, study=study, tabs=TABS, units=shown_units(visit)),
            "view": view.html,
            "data": view.data,
            "tab": visit.tab,
            "study": study.folder.name if study and visit.library else "",
            "losable": bool(study and not visit.library and not study.is_empty),
            "begun": visit.has_analyses,
        }


def checks(visit: Visit) -> str:
    from vitreus.app.views import data

    with visit.held():
        return data.checks(visit) if visit.tab == "data" and visit.opened else ""


def shown_units(visit: Visit) -> str:
    """The study's own; or where it has not said, those that its results came in."""
    if (study := visit.opened) is None:
        return "metric"
    if units := study.document.get("units"):
        return str(units).strip().casefold()
    results = (study.results.get(name) for name in study.sections)
    return "us" if any(result and result.units == "us" for result in results) else "metric"


def problem(error: Exception) -> str:
    from vitreus.app.forms.words import spoken

    if isinstance(error, KeyError):
        error = InputError("That is no longer there. It may have been changed in another tab.")
    return spoken(explain(error))
