"""Getting each section's result in its turn, while later ones that are ready run on workers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress

from vitreus.core.declarations.analysis import Job
from vitreus.core.errors import AnalysisError
from vitreus.core.results.result import Result
from vitreus.core.workers import Pace, Sent
from vitreus.study.file import Study
from vitreus.study.sections import Section


class Queue:
    """`results` is filled by the caller. `saved` gives a section's saved result, if it will do for that job."""

    def __init__(
        self,
        study: Study,
        jobs: dict[str, Job],
        results: Mapping[str, Result],
        saved: Callable[[str, Job], Result | None] | None,
    ) -> None:
        self._waiting, self._jobs, self._results, self._saved = study.in_running_order(), jobs, results, saved
        self._work: dict[str, Job | Result | Sent[Result]] = {}
        self._pace = Pace()

    def take(self, section: Section) -> tuple[Result, bool]:
        """The result, and whether it is new."""
        self._send_ahead()
        self._waiting = [other for other in self._waiting if other is not section]
        work = self._work.pop(section.name) if section.name in self._work else self._work_for(section)
        if isinstance(work, Result):
            return work, False
        return self._pace.collect(work) if isinstance(work, Sent) else self._pace.run(work.run), True

    def close(self) -> None:
        self._pace.close()

    def _work_for(self, section: Section) -> Job | Result:
        if lacking := [name for name in section.links.values() if name not in self._results]:
            raise AnalysisError(f"It was not run, because it needs [{lacking[0]}], which failed.")
        job = self._jobs.pop(section.name, None) or section.prepare(self._results)
        saved = self._saved(section.name, job) if self._saved else None
        return job if saved is None else saved

    def _send_ahead(self) -> None:
        ready = [section for section in self._waiting if all(name in self._results for name in section.links.values())]
        if not self._pace.should_send(len(ready)):
            return
        for section in ready:
            if section.name not in self._work:
                with suppress(Exception):  # It fails again in its turn, and is reported then.
                    work = self._work[section.name] = self._work_for(section)
                    if isinstance(work, Job) and not work.divided:
                        self._work[section.name] = self._pace.send(work.run)
