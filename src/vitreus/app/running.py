"""Running a study's forms. A form joins the study file when it has given a result, and stays a draft until then."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from vitreus.app.data import picks
from vitreus.app.forms.drafts import Form, FormError
from vitreus.app.studies.confinement import confine, takes
from vitreus.app.studies.document import analysis_of, sections_of
from vitreus.app.studies.record import Draft
from vitreus.app.studies.runs import Run
from vitreus.app.studies.study import Study
from vitreus.core.errors import InputError, explain
from vitreus.core.wording import capitalised, listed, title_of


def start(study: Study, scratch: Path, forms: Sequence[str] = (), *, everything: bool = False) -> None:
    """Run these forms and what feeds them. What has run before is in the report too, and is run again if it must be."""
    if study.running:
        raise InputError("An analysis is already running. Wait for it, or cancel it.")
    with study.changing_data():  # A file may have been edited from outside since the picks were applied to it.
        pass
    drafts, problems, document = dict[str, Draft](), dict[str, dict[str, str]](), dict(study.document)
    for name in forms:
        form = Form(study, name)
        try:
            own = form.section()
        except FormError as error:
            problems |= error.problems
            continue
        document[name], _ = picks.with_picks(study.tables, form.analysis, own, follows=form.follows)
        drafts[name] = form.as_shown()
    if problems:
        raise FormError(problems)
    confine(document, study.folder)
    sections, ran = sections_of(document), study.with_results()
    wanted = list(sections) if everything else list(forms) or ran
    if not wanted:
        raise InputError("There is nothing to run yet. Choose an analysis first.")
    chosen = _with_feeders([*wanted, *ran], sections)
    document = {key: value for key, value in document.items() if key not in sections or key in chosen}
    files = {own: path for name in chosen for own, path in study.named_files(sections, name).items()}
    typed = {name: draft.model_copy(deep=True) for name, draft in study.record.drafts.items()}
    ended = partial(_finish, study, list(forms) or wanted, drafts, typed, study.digests(document))
    study.running = Run(scratch, document, files, [study.results.folder / name for name in ran], ended)


def _with_feeders(names: Iterable[str], sections: Mapping[str, Mapping[str, Any]]) -> set[str]:
    found, waiting = set[str](), list(names)
    while waiting:
        if (name := waiting.pop()) in sections and name not in found:
            found.add(name)
            waiting += takes(analysis_of(name, sections[name]), sections[name])
    return found


def _finish(
    study: Study,
    wanted: list[str],
    drafts: Mapping[str, Draft],
    typed: Mapping[str, Draft],
    digests: Mapping[str, str],
    run: Run,
) -> None:
    """It is kept unless it failed at all that it was for. No page need be open."""
    with study.lock:
        if study.running is not run:
            return
        failures, remarks = [_titled(text, run.document, wanted) for text in run.failures], list[str]()
        done = [name for name in wanted if name in run.finished]
        try:
            if done:
                study.look()
                with study.changing():
                    remarks = _keep(study, run, drafts, typed, digests)
        except Exception as error:
            done, failures = [], [*failures, explain(error)]
        finally:
            shown = "" if not done else done[-1] if drafts else done[0]
            study.endings.append((shown, failures, remarks))
            study.running = None


def _keep(
    study: Study, run: Run, drafts: Mapping[str, Draft], typed: Mapping[str, Draft], digests: Mapping[str, str]
) -> list[str]:
    from vitreus.report.first_page import subject_line

    record, names = study.record, [name for name in sections_of(run.document) if name in run.finished]
    title, svg = str(run.document.get("title") or "study"), run.document.get("svg") is True
    record.documents, remarks = study.results.take(run.results, names, title, svg=svg)
    for name in (name for name in drafts if name in names):
        form = Form(study, name, drafts[name])
        try:  # Made again, so that it has whatever was changed on the Data tab while it ran.
            study.put(name, form.section(), follows=form.follows)
        except InputError:
            study.document[name] = run.document[name]
        if record.drafts.get(name) == typed.get(name):
            record.drafts.pop(name, None)
    if all(name in study.sections for name in record.in_hand):
        record.job, record.in_hand = "", record.in_hand[-1:]
    results = {name: result for name in names if (result := study.results.get(name))}
    record.ran |= {name: (result.origin.fingerprint, digests[name]) for name, result in results.items()}
    record.reported = study.report_digest(run.document, names)
    # With no water named, the folder's name says more.
    has_water = any(result.describes.sites for result in results.values())
    record.subject = capitalised(subject_line(list(results.values()))) if has_water else ""
    return remarks


def _titled(text: str, document: Mapping[str, Any], wanted: Sequence[str]) -> str:
    for name, section in sections_of(document).items():
        heading = section.get("title", title_of(name))
        lines = (line.replace(f"[{name}] ", f"{heading}: " * (list(wanted) != [name]), 1) for line in text.split("\n"))
        text = "\n".join(lines).replace(f"[{name}]", f"“{heading}”")
    return text


def remove(study: Study, scratch: Path, name: str) -> None:
    if study.running:
        raise InputError("An analysis is running. Wait for it, or cancel it.")
    if fed := [study.heading(own) for own, each in study.sections.items() if name in takes(study.analysis(own), each)]:
        raise InputError(f"Its result feeds {listed(fed)}. Remove that first.")
    had_result, record = name in study.with_results(), study.record
    with study.changing():
        if name in study.sections:
            del study.document[name]
        for kept in (record.drafts, record.added, record.ran):
            kept.pop(name, None)
        record.in_hand = [own for own in record.in_hand if own != name]
    if had_result:
        study.results.remove(name)
        if study.with_results() and not study.outdated():  # The report is made again without it.
            start(study, scratch)
