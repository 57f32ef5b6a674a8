"""Runs one study for the app, in a process that can be killed. It prints a line of JSON for each thing that happens."""

from __future__ import annotations

import json
import os
import sys
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

from vitreus.core.declarations.spelling import Voice
from vitreus.core.errors import explain
from vitreus.core.own_process import do_without_dask, sweep_seldom
from vitreus.core.workers import in_this_process, progress


def _tell(**news: Any) -> None:
    sys.stdout.write(json.dumps(news) + "\n")
    sys.stdout.flush()


def _end_with_the_app() -> None:
    os.read(0, 1)  # The app holds the other end, and never writes to it.
    os._exit(1)


def main(path: Path, out: Path) -> None:
    from vitreus.study.file import read_study
    from vitreus.study.running import run_study

    # On Windows a thread that waits on standard input stalls the loading of libraries.
    if os.name == "posix":
        threading.Thread(target=_end_with_the_app, daemon=True).start()
    progress.watchers.append(lambda label, share: _tell(task=label, share=share))
    try:
        with in_this_process():  # So that killing it leaves nothing running.
            study, voice = read_study(path), Voice("app", path.parent)
            study = replace(study, sections={name: replace(own, voice=voice) for name, own in study.sections.items()})
            outcome = run_study(study, out, begin=lambda name: _tell(section=name, task="", share=None))
        saved = [name for name in outcome.results if name not in outcome.failures]
        _tell(finished=saved, failures=list(outcome.failures.items()))
    except Exception as error:
        _tell(finished=[], failures=[("", explain(error))])


if __name__ == "__main__":
    sweep_seldom()
    do_without_dask()
    main(*map(Path, sys.argv[1:]))
