"""One run of a user's study, in a folder of its own, so that a cancelled run leaves the last one whole."""

from __future__ import annotations

import contextlib
import io
import json
import os
import shutil
import subprocess
import sys
import threading
import time
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from vitreus.app.files import Files
from vitreus.app.forms import Step
from vitreus.core.declarations.spelling import toml, toml_key

_HEADING = "# Made with `vitreus app`. Run it with:  vitreus run study.toml --out results\n"


def study_text(about: Mapping[str, str], sections: Mapping[str, Mapping[str, Any]]) -> str:
    def lines(values: Mapping[str, Any]) -> str:
        return "".join(f"{key} = {toml(value)}\n" for key, value in values.items() if value != "")

    return "\n".join(
        [
            _HEADING,
            lines({**about, "seed": 1}),
            *(f"[{toml_key(name)}]\n{lines(own)}" for name, own in sections.items()),
        ]
    )


def _named_in(value: Any) -> Iterable[str]:
    return [value] if isinstance(value, str) else [value.get("file", "")] if isinstance(value, Mapping) else []


def _link_or_copy(source: Any, target: Any) -> None:
    """Files here are replaced and never rewritten, so a link is as good as a copy."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


class Run:
    """`news` is the worker's latest word. Once it is `over`, `finished` and `failures` say how it went."""

    def __init__(
        self,
        folder: Path,
        about: Mapping[str, str],
        steps: Mapping[str, Step],
        sections: Mapping[str, Mapping[str, Any]],
        files: Files,
        last: Run | None,
    ) -> None:
        self.folder, self.steps, self.began = folder, dict(steps), time.monotonic()
        self.study, self.results = folder / "study" / "study.toml", folder / "results"
        self.news: dict[str, Any] = {"section": "", "task": "", "share": None}
        self.study.parent.mkdir(parents=True)
        self.study.write_text(study_text(about, sections), "utf-8")
        named = {name for section in sections.values() for value in section.values() for name in _named_in(value)}
        self.changes: dict[str, int] = {}
        for path in files.folder.iterdir():
            if path.name in named or ("." in named and path.name in files.model_files):
                self.changes[path.name] = files.changes[path.name]
                _link_or_copy(path, self.study.with_name(path.name))
        for name in set(last.finished) & sections.keys() if last else ():
            shutil.copytree(last.results / name, self.results / name, copy_function=_link_or_copy)  # type: ignore[union-attr]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "vitreus.app.worker", str(self.study), str(self.results)],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(p for p in sys.path if p and isinstance(p, str))},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _listen(self) -> None:
        with self._process:
            for line in self._process.stdout or ():
                with contextlib.suppress(ValueError, TypeError):  # A library may print too.
                    self.news = self.news | json.loads(line)

    @property
    def over(self) -> bool:
        return not self._listener.is_alive()

    @property
    def finished(self) -> list[str]:
        return list(self.news.get("finished", []))

    @property
    def failures(self) -> list[str]:
        stopped = [
            (
                "",
                "The analysis stopped without a word, perhaps for want of memory. Close other programs, or ask for "
                "less.",
            )
        ]
        texts = [f"[{name}] {text}" if name else text for name, text in self.news.get("failures", stopped)]
        return [
            text.replace(f"{self.study.parent}{os.sep}", "").replace(str(self.study.parent), "the .dat files")
            for text in texts
        ]

    def study_zip(self) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(self.study.parent.iterdir()):
                archive.write(path, f"study/{path.name}")
        return buffer.getvalue()

    def discard(self) -> None:
        self._process.kill()
        self._listener.join(5)
        shutil.rmtree(self.folder, ignore_errors=True)
