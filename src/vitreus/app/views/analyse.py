"""The Analyse tab: the forms in hand, or the jobs and analyses to choose from."""

from __future__ import annotations

from typing import Any

from vitreus.app import jobs
from vitreus.app.data.fitting import fits_any
from vitreus.app.forms.controls import Controls
from vitreus.app.forms.drafts import Form
from vitreus.app.forms.words import description_of
from vitreus.app.views import Links, View, render, shown_units
from vitreus.app.views.pick_lists import pick_lists
from vitreus.app.visit import Visit
from vitreus.core.declarations.layout import LENGTH
from vitreus.study.catalog import ANALYSES, FIELDS
from vitreus.tables.headers import header_unit, rank_of

_LONG_FORM = 11


def view(visit: Visit, _: Links) -> View:
    study = visit.opened
    names = list(dict.fromkeys([*study.sections, *study.record.drafts])) if study else []
    forms = [Form(study, name) for name in study.record.in_hand if name in names] if study else []
    states = {}
    if study:
        ran, outdated = study.with_results(), study.outdated()
        typed = [name for name, draft in study.record.drafts.items() if draft.touched]
        for name in names:
            states[name] = (
                "not run" if name not in ran else "changed" if name in typed else "out of date" * (name in outdated)
            )
    has_tables = bool(study and study.files.stamps)
    html = render(
        "analyse.html",
        study=study,
        states=states,
        forms=forms,
        job=jobs.JOBS.get(study.record.job) if study else None,
        jobs=jobs.JOBS,
        groups=FIELDS,
        description_of=description_of,
        fed_jobs=[
            key for key, job in jobs.JOBS.items() if study and has_tables and not forms and jobs.fits(study, job)
        ],
        fed=[name for name in ANALYSES if study and has_tables and not forms and fits_any(study.tables, name)],
    )
    lists = pick_lists(study, [form.analysis for form in forms]) if study and forms else []
    return View(html, {"picks": lists, "forms": [_drawn(visit, form) for form in forms]})


def _thinks_in_inches(visit: Visit) -> bool:
    """Until the switch is set, one who measured in inches will type a limit in inches."""
    study = visit.study
    if "units" in study.document:
        return shown_units(visit) == "us"
    stated = (
        own.get("units", {}).get("length") for sheets in study.record.settings.values() for own in sheets.values()
    )
    headers = (header for origin in study.tables.origins() for header in origin.body.headers)
    headed = (header_unit(header, "length") for header in headers if rank_of(header, LENGTH) is not None)
    return "in" in (*stated, *(unit.name for unit in headed if unit))


def _drawn(visit: Visit, form: Form) -> dict[str, Any]:
    step, controls = jobs.step_for(form.analysis), Controls(form, us=_thinks_in_inches(visit))
    asks = form.draft.asks or (step.asks.split() if len(form.options) > _LONG_FORM and step.asks else None)
    values = form.values()[0]
    has_file = any(option.is_path and name in values for name, option in form.options.items())
    if asks and visit.study.files.model_files:
        asks = [*(name for name, option in form.options.items() if option.is_path), *asks]
    return {
        "name": form.name,
        "title": form.title,
        "follows": form.follows,
        "picked": controls.picked(),
        "fields": controls.fields([] if has_file else step.needs.split(), asks, visit.problems.get(form.name, {})),
    }
