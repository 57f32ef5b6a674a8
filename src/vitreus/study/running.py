"""Running a study: check everything, then run, save and report."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from vitreus.core.declarations.analysis import Job
from vitreus.core.errors import AnalysisError, InputError, SaveError, VitreusError, explain, raise_together
from vitreus.core.notes import DoubtfulResult
from vitreus.core.results.result import Result
from vitreus.core.wording import title_of
from vitreus.report.contents import Contents, Part
from vitreus.study.file import Study, check_name, read_study, within_section
from vitreus.study.folder import ResultsFolder, Written, opened
from vitreus.study.queue import Queue
from vitreus.study.register import Author
from vitreus.study.sections import Section


@dataclass
class Outcome:
    """What became of a study's sections. `status` is the exit status that it calls for."""

    results: dict[str, Result] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    files: list[Written] = field(default_factory=list)
    """The reports and workbook, and any section's folder that there is something to say about."""
    status: int = 0

    def fail(self, name: str, error: Exception) -> None:
        self.failures[name] = explain(error)
        self.status = max(self.status, error.exit_status if isinstance(error, VitreusError) else 1)

    def raise_failures(self) -> None:
        if self.failures:
            kind = InputError if self.status == InputError.exit_status else AnalysisError
            raise kind("\n".join(within_section(*failure) for failure in self.failures.items()))


def run(
    study: str | os.PathLike[str],
    out: str | os.PathLike[str] = "results",
    *,
    seed: int | None = None,
    force: bool = False,
    units: str | None = None,
    svg: bool = False,
) -> dict[str, Result]:
    """Run a study file, and write its results, reports and workbook.

    If a section fails, the others are still run and saved before `AnalysisError` is raised.

    Parameters
    ----------
    study
        The study file.
    out
        The folder for the results.
    seed
        A seed in place of the study's.
    force
        Run every section, even those whose saved results are up to date.
    units
        "us" or "metric", in place of the study's.
    svg
        Save each figure as SVG too.
    """
    read = read_study(Path(study), seed, units, svg=svg)
    for note in read.notes:
        if note.level == "warning":
            warnings.warn(f"{note.message} [{note.code}]", DoubtfulResult, stacklevel=2)
    outcome = run_study(read, Path(out), force=force)
    for name, result in outcome.results.items():
        for note in result.warnings:
            warnings.warn(f"[{name}] {note.message} [{note.code}]", DoubtfulResult, stacklevel=2)
    _warn_of(outcome.files)
    outcome.raise_failures()
    return outcome.results


def save(result: Result, out: str | os.PathLike[str], name: str | None = None, *, svg: bool = False) -> Path:
    """Save one result with its reports and workbook, and return its own folder, `out/name`.

    Parameters
    ----------
    result
        What an analysis returned.
    out
        The folder for the results.
    name
        The name of the result's folder inside it. Without it, the analysis's name.
    svg
        Save each figure as SVG too.
    """
    name = name or result.analysis
    check_name(name)
    title = title_of(name)
    with opened(Path(out), [name], Author(name, title), svg=svg) as folder:
        written = [folder.save(name, result)]
        written += _write_documents(folder, Contents(title, "", [Part(name, title, result)], titled=False))
    _warn_of(written)
    return written[0].path


def _warn_of(files: Iterable[Written]) -> None:
    if remarks := [f"Wrote {file.path}. {file.remark}" for file in files if file.remark]:
        warnings.warn("\n".join(remarks), stacklevel=3)


def run_study(
    study: Study,
    out: Path,
    *,
    force: bool = False,
    say: Callable[[str], None] = lambda _: None,
    begin: Callable[[str], None] = lambda _: None,
) -> Outcome:
    """`begin` is told each section's name as its turn comes, and `say` what became of it."""
    jobs, outcome = _check(study), Outcome()
    author = Author.of_study(study.file, study.title) if study.file else Author(" ".join(study.sections), study.title)
    with opened(out, study.sections, author, svg=study.svg) as folder:
        with closing(Queue(study, jobs, outcome.results, None if force else folder.saved)) as queue:
            for section in study.in_running_order():
                begin(section.name)
                try:
                    say(f"[{section.name}] {_run_section(section, queue, folder, outcome)}")
                except Exception as error:  # Whatever went wrong, the other sections still deserve their run.
                    outcome.fail(section.name, error)
                    if (out / section.name).exists():
                        outcome.failures[section.name] += " Its folder still holds the result of an earlier run."
                    say(f"[{section.name}] failed")
        parts = [
            Part(name, section.title, outcome.results.get(name), outcome.failures.get(name, ""))
            for name, section in study.sections.items()
        ]
        try:
            for written in _write_documents(folder, Contents(study.title, study.description, parts, study.titled)):
                outcome.files.append(written)
        except SaveError as error:
            outcome.fail("report", error)
    return outcome


def _check(study: Study) -> dict[str, Job]:
    """Read and check every section's tables. Returns the jobs that wait for no other section."""
    problems = list(study.problems)
    outlines: dict[str, Result] = {}
    jobs = {}
    for section in study.in_running_order():
        if not all(name in outlines for name in section.links.values()):
            continue
        try:
            job = section.prepare(outlines)
        except InputError as error:
            problems.append(within_section(section.name, error))
        except AnalysisError:
            continue  # It fails again in its turn, where it stops only what depends on it.
        else:
            outlines[section.name] = job.outline()
            if not section.links:
                jobs[section.name] = job
    raise_together(problems)
    return jobs


def _run_section(section: Section, queue: Queue, folder: ResultsFolder, outcome: Outcome) -> str:
    result, fresh = queue.take(section)
    # Even if it cannot be saved, it is shown, and feeds the sections that wait for it.
    outcome.results[section.name] = result
    written = folder.save(section.name, result) if fresh else folder.keep(section.name, result)
    if written.path.name != section.name:
        raise SaveError(f"{written.remark} Close that file and run again: the result will only be moved into place.")
    if written.remark:
        outcome.files.append(written)
    return "done" if fresh else "unchanged, so not run again"


def _write_documents(folder: ResultsFolder, contents: Contents) -> Iterator[Written]:
    from vitreus.report.html import report
    from vitreus.report.outline import outline
    from vitreus.report.word import word_file
    from vitreus.report.workbook import workbook

    document = outline(contents)
    yield folder.write("report.html", report(document).encode())
    yield folder.write("report.docx", word_file(document))
    yield folder.write("results.xlsx", workbook(contents))
