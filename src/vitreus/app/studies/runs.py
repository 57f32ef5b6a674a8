"""One run, on a copy of the study and in a process of its own, so that cancelling it leaves the study as it was."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from vitreus.app.data.files import RESULTS, files_under
from vitreus.app.studies.document import STUDY_FILE, study_text

_STOPPED = "The analysis stopped without a word, perhaps for want of memory. Close other programs, or ask for less."


def _link_or_copy(source: Path, target: Path) -> None:
    """The app replaces files and never rewrites them, so a link is as good as a copy."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


class Run:
    """`news` is the worker's latest word. `ended` is called when that stops, unless the run was discarded."""

    def __init__(
        self,
        folder: Path,
        document: Mapping[str, Any],
        files: Mapping[str, Path],
        earlier: Iterable[Path],
        ended: Callable[[Run], None],
    ) -> None:
        self.folder, self.document, self.began = folder, document, time.monotonic()
        self.study, self.results = folder / "study" / STUDY_FILE, folder / RESULTS
        self.news: dict[str, Any] = {"section": "", "task": "", "share": None}
        self._ended, self._discarded = ended, False
        self.study.parent.mkdir(parents=True)
        self.study.write_text(study_text(document), "utf-8")
        for name in files.keys() - {STUDY_FILE}:
            _link_or_copy(files[name], self.study.parent / name)
        for saved in earlier:
            for path in files_under(saved):
                _link_or_copy(path, self.results / path.relative_to(saved.parent))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "vitreus.app.studies.worker", str(self.study), str(self.results)],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(p for p in sys.path if p and isinstance(p, str))},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _listen(self) -> None:
        try:
            with self._process:
                for line in self._process.stdout or ():
                    with contextlib.suppress(ValueError, TypeError):  # A library may print too.
                        self.news = self.news | json.loads(line)
            if not self._discarded:
                self._ended(self)
        finally:
            shutil.rmtree(self.folder, ignore_errors=True)

    @property
    def finished(self) -> list[str]:
        return list(self.news.get("finished", []))

    @property
    def failures(self) -> list[str]:
        texts = [f"[{name}] {text}" if name else text for name, text in self.news.get("failures", [("", _STOPPED)])]
        return [
            text.replace(f"{self.study.parent}{os.sep}", "")
            .replace(str(self.study.parent), "the .dat files")
            .replace(" Its folder still holds the result of an earlier run.", "")
            for text in texts
        ]

    def discard(self) -> None:
        self._discarded = True
        self._process.kill()
        self._process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)
