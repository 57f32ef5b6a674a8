"""A study that is open: its folder, its study file, and what the app remembers beside that.

The study file is the whole truth about the numbers. Whatever is chosen on the Data tab is written into each section
that it bears on. Every page that has the study open shares this one object, and holds its `lock` to use it.
"""

from __future__ import annotations

import copy
import hashlib
import json
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vitreus.app.data import picks
from vitreus.app.data.choices import Added
from vitreus.app.data.files import RESULTS, Files, files_under
from vitreus.app.data.references import key_of, plain_path
from vitreus.app.data.tables import Tables, tables_in
from vitreus.app.studies.archive import packed
from vitreus.app.studies.confinement import confine, files_of, paths_in, takes
from vitreus.app.studies.document import LOCK_FILE, STUDY_FILE, analysis_of, sections_of, study_text, usual_title
from vitreus.app.studies.minutes import MINUTES_FILE, Minutes
from vitreus.app.studies.record import RECORD_FILE, Record, read_model, write_whole
from vitreus.app.studies.results import Results
from vitreus.core import limits
from vitreus.core.errors import InputError, SaveError
from vitreus.core.wording import title_of
from vitreus.study.disk import cause_and_fix
from vitreus.study.toml_text import read_toml
from vitreus.tables.decoding import decode
from vitreus.tables.files import read_bytes

if TYPE_CHECKING:
    from vitreus.app.studies.runs import Run

_AS_OPENED = "study (as opened).toml"


class Study:
    """`version` counts the changes that a page should show. `endings` has what came of each run, in order."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.lock, self.version = folder, threading.RLock(), 0
        self.files, self.results = Files(folder), Results(folder)
        self.running: Run | None = None
        self.endings: list[tuple[str, list[str], list[str]]] = []
        self.document: dict[str, Any] = {}
        self._text, self._bytes, self._saved = "", b"", dict[str, bytes]()
        record = read_model(Record, folder / RECORD_FILE)
        self.record, self.minutes = record or Record(), read_model(Minutes, folder / MINUTES_FILE) or Minutes()
        self._read()
        if record is None:
            with self.changing():
                self.adopt_settings()

    def _read(self) -> bool:
        """Whether the study file had changed. It is an ordinary file, and may be edited while the app has it open."""
        path = self.folder / STUDY_FILE
        if (data := read_bytes(path, limits.STUDY_BYTES)) == self._bytes and self.document:
            return False
        document = read_toml(path)
        confine(document, self.folder)
        self.document, self._bytes = document, data
        self._text = decode(data, STUDY_FILE)[0].replace("\r\n", "\n")
        return True

    def look(self) -> None:
        """Take in whatever has been changed from outside."""
        with self.lock:
            if self._read() | self.files.look():
                self.version += 1

    @property
    def tables(self) -> Tables:
        return Tables(self.files, self.record)

    @property
    def sections(self) -> dict[str, dict[str, Any]]:
        return sections_of(self.document)

    @property
    def title(self) -> str:
        return str(self.document.get("title") or self.record.subject or self.folder.name)

    @property
    def is_empty(self) -> bool:
        drafted = any(draft.touched for draft in self.record.drafts.values())
        others = {path.name for path in self.folder.glob("*")} - {STUDY_FILE, RECORD_FILE, LOCK_FILE}
        return not (self.sections or others or drafted or self.document.get("title"))

    def analysis(self, name: str) -> str:
        return analysis_of(name, self.sections[name]) if name in self.sections else self.record.drafts[name].analysis

    def heading(self, name: str) -> str:
        if name in self.sections:
            return str(self.sections[name].get("title", title_of(name)))
        draft = self.record.drafts[name]
        return draft.title or usual_title(name, draft.analysis)

    def own(self, name: str) -> dict[str, Any]:
        """A section without what the pick-lists put there."""
        return picks.own_part(self.analysis(name), self.sections[name], self.record.added.get(name, Added()))

    def put(self, name: str, own: Mapping[str, Any], *, follows: bool | None = None) -> None:
        follows = self.record.added.get(name, Added()).follows if follows is None else follows
        section, self.record.added[name] = picks.with_picks(self.tables, analysis_of(name, own), own, follows=follows)
        if section != self.document.get(name):
            self.document[name] = section

    @contextmanager
    def changing(self, *, quietly: bool = False) -> Iterator[None]:
        """What is changed in the block is saved whole, or undone. Other pages are not told of a quiet change."""
        with self.lock:
            before = copy.deepcopy((self.document, self.record, self.minutes))
            try:
                yield
                self._save(rewritten=repr(self.document) != repr(before[0]))
            except BaseException as error:
                self.document, self.record, self.minutes = before
                if isinstance(error, OSError):
                    raise SaveError(f"The study could not be saved in {self.folder}. {cause_and_fix(error)}") from None
                raise
            finally:
                self.version += not quietly

    @contextmanager
    def changing_data(self) -> Iterator[None]:
        """For a block that changes the files, their settings or the picks. Every section then follows."""
        with self.changing():
            before = copy.deepcopy(self.record.settings)
            yield
            for name in self.sections:
                own = self.own(name)
                for slot, value in tables_in(self.analysis(name), own).items():
                    with suppress(InputError):  # A file that is missing is told of elsewhere.
                        own[slot.name] = self.tables.resettled(value, slot, before)
                self.put(name, own)

    def adopt_settings(self, file: str | None = None) -> None:
        """Have the Data tab show how a study from elsewhere reads its tables. The first section to say so counts."""
        for name in self.sections:
            for slot, value in tables_in(self.analysis(name), self.own(name)).items():
                with suppress(InputError):
                    sheets = self.tables.sheets_of(value, slot)
                    for own, title, settings in sheets:
                        if settings and file in (None, own):
                            known = self.record.settings.setdefault(own, {}).setdefault(title, {})
                            for key, item in json.loads(json.dumps(settings, default=str)).items():
                                known[key] = (
                                    item | known.get(key, {}) if isinstance(item, dict) else known.get(key, item)
                                )
                    stack = key_of(self.tables.reference(sheet[:2] for sheet in sheets))
                    if len(sheets) > 1 and stack not in self.record.stacks:
                        self.record.stacks.append(stack)

    def _save(self, *, rewritten: bool) -> None:
        if rewritten:
            text = study_text(self.document, self._text)
            fix = "Leave out fewer rows, or correct them in the file."
            limits.within(f"bytes in {STUDY_FILE}", len(text.encode()), limits.STUDY_BYTES, fix)
            comments = (line[line.index("#") :].strip() for line in self._text.splitlines() if "#" in line)
            if any(comment not in text for comment in comments):
                self._keep_as_opened()
            write_whole(self.folder / STUDY_FILE, text.encode())
            self._text, self._bytes = text, text.encode()
        for name, model in ((RECORD_FILE, self.record), (MINUTES_FILE, self.minutes)):
            data = model.model_dump_json(indent=1, exclude_defaults=True).encode()
            is_needed = name == RECORD_FILE or data != b"{}" or (self.folder / name).exists()
            if is_needed and data != self._saved.get(name):
                write_whole(self.folder / name, data)
                self._saved[name] = data

    def _keep_as_opened(self) -> None:
        """A section that has been changed loses its comments, so the file that had them is kept."""
        if not (self.folder / _AS_OPENED).exists():
            write_whole(self.folder / _AS_OPENED, self._bytes)

    def named_files(self, sections: Mapping[str, Mapping[str, Any]], name: str) -> dict[str, Path]:
        every = paths_in(analysis_of(name, sections[name]), sections[name], sections)
        return {self.files.name_of(path): path for named in every for path in files_of(named, self.folder)}

    def missing(self) -> list[str]:
        """What the study file names, and the folder does not have."""
        sections = self.sections
        every = [named for name in sections for named in paths_in(self.analysis(name), sections[name], sections)]
        return list(dict.fromkeys(plain_path(named.text) for named in every if not files_of(named, self.folder)))

    def digests(self, document: Mapping[str, Any]) -> dict[str, str]:
        """For each section, a digest of all that its result is made from."""
        sections, found = sections_of(document), dict[str, str]()

        def digest(name: str) -> str:
            if name not in found:
                found[name] = ""  # Sections that feed each other in a circle are refused when they are run.
                section = sections[name]
                feeders = [digest(own) for own in takes(analysis_of(name, section), section) if own in sections]
                files = {own: self.files.digest(own) for own in self.named_files(sections, name)}
                shared = [document.get(key) for key in ("seed", "units", "svg")]
                found[name] = _digest([section | {"title": ""}, shared, files, feeders])
            return found[name]

        return {name: digest(name) for name in sections}

    def with_results(self) -> list[str]:
        return [
            name for name in self.sections if (own := self.results.get(name)) and own.analysis == self.analysis(name)
        ]

    def outdated(self) -> list[str]:
        """The results that are not known to follow from the study as it is now."""
        digests = self.digests(self.document)
        made = {name: self.results.get(name) for name in self.with_results()}
        return [n for n, own in made.items() if own and self.record.ran.get(n) != (own.origin.fingerprint, digests[n])]

    def report_digest(self, document: Mapping[str, Any], names: list[str]) -> str:
        headings = {name: document[name].get("title") for name in names}
        return _digest([document.get("title"), document.get("description"), headings])

    @property
    def report_is_behind(self) -> bool:
        return self.record.reported != self.report_digest(self.document, self.with_results())

    def as_zip(self) -> bytes:
        """Without the results, which running it makes again."""
        found = files_under(self.folder, passing=lambda path: path == self.folder / RESULTS)
        files: dict[str, Path | bytes] = {self.files.name_of(path): path for path in found}
        for name in self.sections:
            files |= self.named_files(self.sections, name)
        record = self.record
        files.pop(RECORD_FILE, None)
        if (
            record.stacks
            or record.settings
            or any(record.picks.values())
            or any(d.touched for d in record.drafts.values())
        ):
            of_results = {"ran", "reported", "documents"}
            files[RECORD_FILE] = record.model_dump_json(indent=1, exclude_defaults=True, exclude=of_results).encode()
        return packed(files)

    def close(self) -> None:
        """Stop any run."""
        with self.lock:
            run, self.running = self.running, None
        if run:
            run.discard()


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()
