"""A study's results folder: what is in it, and taking a finished run into it."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath

from vitreus.app.data.files import RESULTS, is_link
from vitreus.app.studies.confinement import check_no_links
from vitreus.app.studies.document import STUDY_FILE
from vitreus.core.errors import InputError
from vitreus.core.results.result import Result
from vitreus.study import displaced
from vitreus.study.disk import RECORD, free_name, remove
from vitreus.study.folder import opened
from vitreus.study.register import Author
from vitreus.study.saved import load
from vitreus.study.users_files import users_files

DOCUMENTS = ("report.html", "report.docx", "results.xlsx")


class Results:
    def __init__(self, study: Path) -> None:
        self._study, self.folder = study, study / RESULTS
        self._loaded: dict[str, tuple[object, Result | None]] = {}
        with suppress(OSError, InputError):  # A crash may have come between moving a result and replacing it.
            check_no_links(study, PurePosixPath(RESULTS))
            displaced.settle(self.folder)

    def has(self, name: str) -> bool:
        return (self.folder / name / RECORD).is_file()

    def get(self, name: str) -> Result | None:
        """None for one that is absent or damaged."""
        if not self.has(name):
            return None
        stamp = [(path.name, (own := path.lstat()).st_mtime_ns, own.st_ino) for path in (self.folder / name).iterdir()]
        if self._loaded.get(name, (None,))[0] != stamp:
            try:
                check_no_links(self._study, PurePosixPath(RESULTS, name))
                self._loaded[name] = stamp, load(self.folder / name)
            except InputError:
                self._loaded[name] = stamp, None
        return self._loaded[name][1]

    def document(self, name: str) -> Path | None:
        present = self.folder.iterdir() if self.folder.is_dir() and not is_link(self.folder) else ()
        return next((path for path in present if path.name == name and not is_link(path)), None)

    def take(self, run: Path, names: Iterable[str], title: str, *, svg: bool) -> tuple[dict[str, str], list[str]]:
        """As `vitreus run` would write them. Returns what each document is called here, and anything to be told."""
        names = list(names)
        check_no_links(self._study, PurePosixPath(RESULTS))
        with opened(self.folder, names, Author.of_study(self._study / STUDY_FILE, title), svg=svg) as folder:
            remarks = [
                folder.save(name, load(run / name)).remark
                for name in names
                if not (self.has(name) and self._is_same(name, run / name))
            ]
            written = {
                name: folder.write(name, (run / name).read_bytes()) for name in DOCUMENTS if (run / name).exists()
            }
        remarks += [f"{own.remark} The new one is {own.path.name}." for own in written.values() if own.remark]
        return {name: own.path.name for name, own in written.items()}, list(filter(None, remarks))

    def _is_same(self, name: str, other: Path) -> bool:
        own = self.get(name)
        is_intact = own is not None and not any(note.code == "edited" for note in own.remarks)
        return is_intact and (self.folder / name / RECORD).read_bytes() == (other / RECORD).read_bytes()

    def remove(self, name: str) -> None:
        """A folder that the user has added to is kept, under another name."""
        if self.get(name) is not None:
            folder = self.folder / name
            if any(users_files(folder)):
                folder.rename(free_name(folder.with_name(f"{name} (removed)")))
            else:
                remove(folder)
