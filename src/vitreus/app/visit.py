"""One user's place: the study that they have open, and what they are looking at."""

from __future__ import annotations

import hashlib
import itertools
import json
import secrets
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vitreus.app.studies.document import STUDY_FILE, study_text
from vitreus.app.studies.library import Library
from vitreus.core.errors import InputError

if TYPE_CHECKING:
    from vitreus.app.data.checks import Checks
    from vitreus.app.data.references import Reference
    from vitreus.app.data.rows import Rows
    from vitreus.app.exploring import Exploring
    from vitreus.app.studies.study import Study

TABS = {"start": "Start", "data": "Data", "analyse": "Analyse", "results": "Results", "explorer": "Quota explorer"}


class Visit:
    """With no `library`, its study is in a temporary folder. `awaiting` is where it was when it began a run."""

    def __init__(self, root: Path, library: Library | None = None) -> None:
        self.token, self.folder, self.library = secrets.token_urlsafe(24), root / secrets.token_hex(8), library
        self._lock, self._numbers = threading.RLock(), itertools.count()
        self.opened: Study | None = None
        self.checks: Checks | None = None
        self.version = 0
        self._turn_to(None)

    def _turn_to(self, study: Study | None) -> None:
        earlier, self.opened = self.opened, study
        self.tab, self.pane, self.shown_table, self.shown_result = "start", "rows", "", ""
        self.sort: tuple[int, bool] | None = None
        self.problems: dict[str, dict[str, str]] = {}
        self.awaiting: tuple[str, list[str]] | None = None
        self.endings_seen = len(study.endings) if study else 0
        self._kept: dict[str, tuple[str, Any]] = {}
        self.version += 1
        if earlier and self.library:
            self.library.release(earlier)
        elif earlier:
            earlier.close()
            shutil.rmtree(earlier.folder, ignore_errors=True)

    def scratch(self) -> Path:
        return self.folder / f"{self.folder.name}-{next(self._numbers)}"

    @contextmanager
    def held(self) -> Iterator[None]:
        """For all that reads or changes the visit. A study whose file has been broken from outside is closed."""
        with self._lock, self.opened.lock if self.opened else nullcontext():
            try:
                if self.opened:
                    self.opened.look()
            except (InputError, OSError) as error:
                self._turn_to(None)
                raise InputError(f"The study was changed outside the app, and has been closed.\n{error}") from None
            yield

    @property
    def study(self) -> Study:
        if self.opened is None:
            raise InputError("No study is open. Add a table, or choose a job.")
        return self.opened

    @property
    def has_analyses(self) -> bool:
        return bool(self.opened and self.opened.sections)

    def begin(self, name: str) -> Study:
        """A new study, in place of any that is open."""
        (folder := self.scratch()).mkdir(parents=True)
        (folder / STUDY_FILE).write_text(study_text({"seed": 1}), "utf-8")
        return self.take(folder, name)

    def take(self, folder: Path, name: str) -> Study:
        """Open a folder that has been made ready in `scratch`."""
        from vitreus.app.studies.study import Study

        self._turn_to(self.library.add(name, folder) if self.library else Study(folder))
        return self.study

    def reopen(self, name: str) -> None:
        from vitreus.app.studies.archive import copied

        if self.library is None:
            raise InputError("Stored studies are reached only from the address that vitreus opened, with its token.")
        if self.library.is_ours(name):
            self._turn_to(self.library.open(name))
        else:
            self.take(copied(self.library.find(name) / STUDY_FILE, self.scratch()), f"{name} (copy)")
        self.go_to_work()

    def go_to_work(self) -> None:
        """To where a study that has just been opened is best taken up."""
        study = self.study
        with study.lock:
            study.look()
            if study.sections and not study.record.in_hand:
                with study.changing():
                    study.record.in_hand = list(study.sections)[:1]
            has_forms = bool(study.record.in_hand) and not study.missing()
            self.tab = "results" if study.with_results() else "analyse" if has_forms else "data"

    def close_study(self) -> None:
        self._turn_to(None)

    @property
    def place(self) -> tuple[str, list[str]]:
        return self.tab, list(self.study.record.in_hand) if self.tab == "analyse" else []

    def table_in_view(self) -> Reference | None:
        from vitreus.app.data.references import key_of

        offered = self.study.tables.offered()
        found = next((own for own in offered if key_of(own) == self.shown_table), next(iter(offered), None))
        self.shown_table = key_of(found) if found else ""
        return found

    @property
    def rows_stamp(self) -> str:
        """It changes whenever a row's index might come to mean another row."""
        stamps = json.dumps([self.shown_table, self.study.files.stamps])
        return hashlib.sha256(stamps.encode()).hexdigest()[:16]

    def rows(self, stamp: str | None = None) -> Rows:
        from vitreus.app.data import picks
        from vitreus.app.data.rows import Rows

        study, reference = self.study, self.table_in_view()
        if reference is None or stamp not in (None, self.rows_stamp):
            raise InputError("The table has changed since it was drawn, so nothing was done. Look at it again.")
        key = json.dumps([self.rows_stamp, study.record.settings, study.record.picks, self.sort])
        if self._kept.get("rows", ("",))[0] != key:
            table = study.tables.table(reference)
            where = {name: own for each in picks.conditions(study.tables, table).values() for name, own in each.items()}
            self._kept["rows"] = key, Rows(table, study.record.settings, where, self.sort)
        rows: Rows = self._kept["rows"][1]
        return rows

    def quota_results(self) -> list[str]:
        study = self.opened
        return [name for name in study.with_results() if study.analysis(name) == "quota"] if study else []

    def explored(self) -> str:
        names = self.quota_results()
        return self.shown_result if self.shown_result in names else next(iter(names), "")

    def exploring(self) -> Exploring | None:
        """None unless there is a result of `quota` that is up to date, since its tables are read again."""
        from vitreus.app.exploring import Exploring

        # It is asked for at each move of a slider, so nothing is looked into again until the study changes.
        if self._kept.get("explored", ("",))[0] != (now := f"{self.study.version} {self.shown_result}"):
            name = self.explored()
            if not name or name in self.study.outdated() or (result := self.study.results.get(name)) is None:
                return None
            if self._kept.get("explorer", ("",))[0] != (key := name + result.origin.fingerprint):
                self._kept["explorer"] = key, Exploring(self.study, name, result)
            self._kept["explored"] = now, None
        exploring: Exploring = self._kept["explorer"][1]
        return exploring

    def close(self) -> None:
        with self._lock:
            study = self.opened
            self._turn_to(None)
            if not (study and study.running):  # A run that goes on clears up after itself.
                shutil.rmtree(self.folder, ignore_errors=True)
