"""Copy one example into the current folder and run each of its studies. try_install.py runs this with the wheel.

python tools/try_example.py saginaw-bay         with fewer draws, refits and models
python tools/try_example.py saginaw-bay full    as it is
"""

import json
import re
import sys
import time
import tomllib
from pathlib import Path

from vitreus.cli import main
from vitreus.study.catalog import ANALYSES
from vitreus.study.examples import DEMO

SHORT_CHAINS = {"chains": 2, "warmup": 100, "draws": 100}
MOST = {"replicates": 100, "jitter": 1, "self_test": 1, "retrospective": 1}
# Each model of a set is compiled apart, and two are enough to be compared.
MOST_MODELS = {"fishing_by": 2, "movement_by": 1, "process_error": 2, "tag_loss": 2}
ON_WORKERS = "food-web"


def less_work(analysis: str, section: dict) -> dict:
    """Settings that reach the same code and files sooner. It is the tests that check the numbers."""
    options = {name: own.default for name, own in ANALYSES[analysis].parameters.items()} | section
    less: dict = {name: count for name, count in SHORT_CHAINS.items() if "chains" in options and name in options}
    less |= {name: most for name, most in MOST.items() if (options.get(name) or 0) > most}
    if options.get("closed_loop"):
        less["replicates"] = 10
    if analysis == "movement":
        less |= {name: options[name][-most:] for name, most in MOST_MODELS.items() if isinstance(options[name], list)}
    return less


def shorten(study: Path) -> None:
    text = study.read_text("utf-8")
    sections, parts = tomllib.loads(text), re.split(r"(?m)^(?=\[)", text)
    for index, part in enumerate(parts):
        if heading := re.match(r"\[(\w+)\].*\n", part):
            section = sections[heading[1]]
            for name, value in less_work(section.get("analysis", heading[1]), section).items():
                rest = re.sub(rf"(?m)^{name} = .*\n", "", parts[index].removeprefix(heading[0]))
                parts[index] = f"{heading[0]}{name} = {json.dumps(value)}\n{rest}"
    study.write_text("".join(parts), "utf-8")


def vitreus(*words: object) -> None:
    """In this process, so that the example's studies load the libraries once and share what is compiled."""
    sys.argv, began = ["vitreus", *map(str, words)], time.process_time()
    try:
        main()
    except SystemExit as end:
        print(*sys.argv, f"({time.process_time() - began:.0f} s of CPU)")
        if end.code:
            raise


def try_example(name: str, full: bool) -> None:
    vitreus("new", name, "--from", name)
    for study in sorted(Path(name).glob("*.toml")):
        if study == Path(DEMO, "study.toml"):
            continue  # The demo runs it.
        if not full:
            shorten(study)
        vitreus("run", study, "--out", study.with_suffix(""), *["--jobs", 2] * (name == ON_WORKERS))
        if not (study.with_suffix("") / "report.html").is_file():
            raise SystemExit(f"{name}'s {study.name} wrote no report.")


if __name__ == "__main__":
    try_example(sys.argv[1], full="full" in sys.argv[2:])
