"""One user's work: their files, their steps, the form in hand, and the last run."""

from __future__ import annotations

import itertools
import secrets
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vitreus.app.files import Files
from vitreus.app.forms import Step, links_in, section_of, step_of
from vitreus.app.runs import Run
from vitreus.core.errors import InputError
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.study.examples import example_studies
from vitreus.study.file import TOP_KEYS, check_name, read_study, within_section
from vitreus.study.saved import load
from vitreus.study.toml_text import read_toml

if TYPE_CHECKING:
    from vitreus.mixed_stock.quota.results.explorer import Explorer

_UNTITLED = {"title": "", "description": ""}


class Visit:
    """A step joins `steps` when it has run, or when an example brings it. `wanted` is the step that the run is for."""

    def __init__(self, root: Path) -> None:
        self.token, self.folder = secrets.token_urlsafe(24), root / secrets.token_hex(8)
        self._numbers = itertools.count()
        self.last: Run | None = None
        self.running: Run | None = None
        self.start_afresh()

    def scratch(self) -> Path:
        return self.folder / str(next(self._numbers))

    @property
    def outdated(self) -> list[str]:
        """The files that have been replaced, corrected or removed since the results were made from them."""
        used = self.last.changes if self.last else {}
        return [name for name, count in used.items() if self.files.changes[name] != count]

    def start_afresh(self) -> None:
        self.close()
        self.files, self.about = Files(self.scratch()), dict(_UNTITLED)
        self.steps: dict[str, Step] = {}
        self.results: dict[str, Result] = {}
        self.draft: Step | None = None
        self.shown_table = self.shown_result = self.wanted = ""

    def close(self) -> None:
        for run in filter(None, (self.running, self.last)):
            run.discard()
        self.running = self.last = None
        shutil.rmtree(self.folder, ignore_errors=True)

    def open_example(self, name: str) -> None:
        path = example_studies()[name]
        self.start_afresh()
        document = read_toml(path)
        self.about |= {key: document[key] for key in _UNTITLED if key in document}
        self.steps = {key: step_of(key, own) for key, own in document.items() if isinstance(own, Mapping)}
        sources = {value for step in self.steps.values() for value in step.values.values() if isinstance(value, str)}
        (incoming := self.scratch()).mkdir()
        for table in sorted(path.parent.glob("*.csv")):
            if f"table:{table.name}" in sources:
                self.files.add(Path(shutil.copy(table, incoming)))
        self.shown_table, self.draft = next(iter(self.files.tables), ""), next(iter(self.steps.values()))

    def start(self, step: Step | None) -> None:
        """Run this step, or with none every step. What has run before is kept, and run again only if it has changed."""
        if self.running:
            raise InputError("An analysis is already running. Wait for it, or cancel it.")
        steps = dict(self.steps)
        if step:
            check_name(step.name)
            if step.name in TOP_KEYS or (step.name in steps and steps[step.name].analysis != step.analysis):
                raise InputError(f"The name '{step.name}' is taken. Give this analysis another.")
            steps[step.name] = step
        sections = self._sections([*self.results, step.name] if step else steps, steps, step.name if step else "")
        self.running = Run(self.scratch(), self.about, steps, sections, self.files, self.last)
        self.wanted = step.name if step else ""

    def _sections(self, names: Iterable[str], steps: Mapping[str, Step], own: str) -> dict[str, dict[str, Any]]:
        """These, and all that feed them."""
        sections, waiting = {}, list(names)
        while waiting:
            if (name := waiting.pop()) not in sections:
                try:
                    sections[name] = section_of(steps[name], self.files, steps)
                except InputError as error:
                    raise InputError(str(error) if name == own else within_section(name, error)) from None
                waiting += [target for target in links_in(list(sections[name].values())) if target in steps]
        return {name: sections[name] for name in steps if name in sections}

    def cancel(self) -> None:
        if self.running:
            self.running.discard()
        self.running = None

    def finish(self) -> tuple[bool, list[str]]:
        """Keep a run that has ended, unless it failed at what it was for. Returns whether it did, and any failures."""
        if (run := self.running) is None:
            return False, []
        failures = [text.replace(f"[{self.wanted}] ", "") for text in run.failures]
        if not (self.wanted in run.finished if self.wanted else run.finished):
            self.cancel()
            return False, failures
        self.results = {name: load(run.results / name) for name in run.steps if name in run.finished}
        if self.last:
            self.last.discard()
        self.last, self.running = run, None
        self.steps = self.steps | {name: run.steps[name] for name in self.results}
        self.shown_result = self.wanted or next(iter(self.results))
        return True, failures

    def remove_step(self, name: str) -> None:
        def takes(step: Step) -> bool:
            return any(value == f"result:{name}" or f'from = "{name}"' in str(value) for value in step.values.values())

        if self.running:
            raise InputError("An analysis is running. Wait for it, or cancel it.")
        if fed := [step.title for step in self.steps.values() if takes(step)]:
            raise InputError(f"Its result feeds {listed(fed)}. Remove that first.")
        had_result = self.results.pop(name, None) is not None
        self.steps.pop(name, None)
        self.draft = None if self.draft and self.draft.name == name else self.draft
        if had_result and self.results:  # The downloads are made again without it.
            self.start(self.steps[next(iter(self.results))])
        elif had_result and self.last:
            self.last.discard()
            self.last = None

    def explorer(self, name: str) -> Explorer:
        from vitreus.mixed_stock.quota.results.explorer import Explorer

        assert self.last is not None
        section = read_study(self.last.study).sections[name]
        return Explorer(section.analysis.check(section.with_results(self.results)))
