"""Jobs and forms, and running them."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from typing import Any

from vitreus.app import jobs, running
from vitreus.app.actions import Sent
from vitreus.app.data import references
from vitreus.app.data.tables import slots_of
from vitreus.app.forms.drafts import Form, FormError, new_draft
from vitreus.app.studies.confinement import takes
from vitreus.app.studies.record import Draft
from vitreus.app.studies.study import Study
from vitreus.app.visit import Visit
from vitreus.core.declarations.glossary import words_for
from vitreus.core.errors import InputError
from vitreus.core.shown_units import checked_system
from vitreus.study.catalog import ANALYSES


def _study_for(visit: Visit, sent: Sent, title: str) -> Study:
    """What is chosen on the first tab is a new study, unless it is for tables that have only just been added."""
    if visit.opened is None or ("afresh" in sent and visit.has_analyses):
        return visit.begin(f"{title} {datetime.date.today()}")
    return visit.study


def begin_job(visit: Visit, sent: Sent) -> None:
    job = jobs.JOBS[sent["job"]]
    study = _study_for(visit, sent, job.title)
    with study.changing():
        jobs.begin(study, sent["job"])
    visit.tab, visit.problems = "analyse", {}
    forms = [Form(study, name) for name in study.record.in_hand]
    if (
        job.at_once
        and not study.running
        and all(form.matches.chosen.keys() >= {"fish"} and not form.matches.rivals for form in forms)
    ):
        run(visit, {})


def choose(visit: Visit, sent: Sent) -> None:
    if "afresh" in sent and visit.has_analyses:
        visit.close_study()
    if visit.opened:
        with visit.study.changing():
            jobs.put_down(visit.study)
    visit.tab = "analyse"


def new(visit: Visit, sent: Sent) -> None:
    """With a table or a result in the place where it fits best."""
    analysis, given = sent["analysis"], dict[str, Any]()
    options, study = ANALYSES[analysis].parameters, _study_for(visit, sent, words_for(sent["analysis"]))
    if result := sent.get("result"):
        given[next(name for name, own in options.items() if study.analysis(result) in own.links)] = {"from": result}
    elif key := sent.get("table"):
        table = study.tables.table(reference := references.from_key(key))
        slot = max(slots_of(analysis), key=lambda each: table.fit(each.option, alone=True))
        given[slot.name] = references.bare(reference)
    with study.changing():
        jobs.put_down(study)
        study.record.in_hand = [new_draft(study, analysis, given)]
    visit.tab, visit.problems = "analyse", {}


def edit(visit: Visit, sent: Sent) -> None:
    """A form comes with any that feed it and have never been run."""
    study, hand = visit.study, [str(sent["name"])]
    for name in hand:
        form = Form(study, name)
        feeders = takes(form.analysis, form.values()[0])
        hand += [own for own in dict.fromkeys(feeders) if own in study.record.drafts.keys() - {*study.sections, *hand}]
    if hand[0] not in study.record.in_hand:
        with study.changing():
            jobs.put_down(study, keeping=hand)
            study.record.in_hand = hand[::-1]
    visit.tab, visit.problems = "analyse", {}


def copy(visit: Visit, sent: Sent) -> str:
    study = visit.study
    form = Form(study, sent["name"])
    with study.changing():
        jobs.put_down(study)
        name = new_draft(study, form.analysis, dict.fromkeys(form.options) | form.values()[0])
        study.record.drafts[name].follows, study.record.in_hand = form.follows, [name]
    return "This is a copy. Change what you want to compare, and run it; the first keeps its result."


def keep(visit: Visit, sent: Sent) -> None:
    """One control's state, as it is typed. Two tabs that change different controls lose neither change."""
    study, name, option = visit.study, str(sent["name"]), str(sent["option"])
    if name not in (*study.sections, *study.record.drafts):
        raise InputError("That analysis has been removed in another tab.")
    with study.changing():
        draft = study.record.drafts.setdefault(name, Draft(analysis=study.analysis(name)))
        if option == ":title":
            draft.title = " ".join(str(sent["state"]).split())[:200] or None
        elif option == ":follows":
            draft.follows = bool(sent["state"])
        else:
            draft.edits[option] = sent["state"]
    visit.problems.get(name, {}).pop(option, None)


def undo(visit: Visit, sent: Sent) -> None:
    if sent["name"] in visit.study.sections:
        with visit.study.changing():
            visit.study.record.drafts.pop(sent["name"], None)
    visit.problems = {}


def _start(visit: Visit, forms: Sequence[str], *, everything: bool = False) -> None:
    visit.problems = {}
    try:
        running.start(visit.study, visit.scratch(), forms, everything=everything)
    except FormError as error:
        visit.problems = error.problems
        raise
    visit.awaiting = visit.place


def run(visit: Visit, _: Sent) -> None:
    _start(visit, visit.study.record.in_hand)


def run_all(visit: Visit, _: Sent) -> None:
    """From the Analyse tab, with what has been typed there."""
    study = visit.study
    typed = [name for name in study.record.in_hand if name in study.sections and name in study.record.drafts]
    _start(visit, typed if visit.tab == "analyse" else [], everything=True)


def run_again(visit: Visit, _: Sent) -> None:
    _start(visit, [], everything=not visit.study.with_results())


def cancel(visit: Visit, _: Sent) -> str:
    visit.study.close()
    return "Cancelled. Your earlier results are as they were."


def remove(visit: Visit, sent: Sent) -> None:
    running.remove(visit.study, visit.scratch(), str(sent["name"]))


def _show_as(visit: Visit, key: str, value: Any) -> None:
    study = visit.study
    if study.document.get(key) == value:
        return
    with study.changing():
        study.document[key] = value
    if study.with_results() and not study.running:
        _start(visit, [])


def set_units(visit: Visit, sent: Sent) -> None:
    _show_as(visit, "units", checked_system(sent["units"]))


def add_svg(visit: Visit, _: Sent) -> None:
    _show_as(visit, "svg", True)


def uploaded(visit: Visit, sent: Sent) -> None:
    """After the last of the files that were added together."""
    if (study := visit.opened) is None:
        return
    if study.record.job in jobs.JOBS:
        with study.changing():
            jobs.begin(study, study.record.job)
    if sent.get("opened") and not study.missing():
        visit.go_to_work()
    if sent.get("again"):
        run_again(visit, sent)


ACTIONS = (
    *(begin_job, choose, new, edit, copy, keep, undo, remove),
    *(run, run_all, run_again, cancel, set_units, add_svg, uploaded),
)
