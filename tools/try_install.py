"""Install vitreus as a stranger would, outside the checkout and with no extras, and run the demo and every example.

python tools/try_install.py         from a wheel of this folder
python tools/try_install.py git     from this repository's git URL, and so from its last commit
python tools/try_install.py full    with every draw and refit that the examples ask for, which takes far longer
"""

import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NO_EXTRAS = """
import importlib.resources, importlib.util, sys, vitreus
assert vitreus.__file__.startswith(sys.prefix), vitreus.__file__
assert (importlib.resources.files("vitreus") / "py.typed").is_file()
assert not any(map(importlib.util.find_spec, ["shiny", "distributed", "pytest"]))
"""
DEMO = Path("inland-waterway", "study.toml")
SHORT_CHAINS = "chains = 2\nwarmup = 100\ndraws = 100\n"


def shorten(study: Path) -> None:
    """Fewer draws and refits reach the same code and files. It is the tests that check the numbers."""
    text = re.sub(r"(?m)^(jitter|self_test) = \d+", r"\1 = 1", study.read_text("utf-8"))
    if study.name == "models.toml":
        text = re.sub(r"(?m)^(chains|warmup|draws) = .*\n", "", text)
        text = re.sub(r"(?m)^analysis = .*\n", r"\g<0>" + SHORT_CHAINS, text)
    if study.name == "closed-loop.toml":
        text = re.sub(r"(?m)^replicates = \d+", "replicates = 10", text)
    study.write_text(text, "utf-8")


def try_install(folder: Path, from_git: bool, full: bool) -> None:
    programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    # The encoding is that of an old Windows console.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {
        "PYTHONIOENCODING": "cp437",
        "VITREUS_CACHE": str(folder / "cache"),
    }

    def run(program: str, *words: object) -> None:
        print(program, *(word for word in words if word is not NO_EXTRAS), flush=True)
        done = subprocess.run([programs / program, *map(str, words)], cwd=folder, env=environment, capture_output=True)
        if done.returncode:
            raise SystemExit((done.stdout + done.stderr).decode("cp437")[-4000:])

    venv.create(folder / "venv", with_pip=True)
    package: object = "git+" + ROOT.as_uri().replace("file:///", "file://localhost/")
    if not from_git:
        run("python", "-m", "pip", "wheel", "--no-deps", "--wheel-dir", "dist", ROOT)
        [package] = (folder / "dist").glob("*.whl")
    run("python", "-m", "pip", "install", "--constraint", ROOT / "constraints.txt", package)
    run("python", "-c", NO_EXTRAS)
    run("vitreus", "demo")
    if not full:  # The demo has compiled into an empty cache. The rest may use what the tests have compiled.
        del environment["VITREUS_CACHE"]
    for name in sorted(study.parent.name for study in ROOT.glob("src/vitreus/examples/*/study.toml")):
        run("vitreus", "new", name, "--from", name)
        for study in sorted((folder / name).glob("*.toml")):
            if study == folder / DEMO:
                continue
            if not full:
                shorten(study)
            run("vitreus", "run", Path(name, study.name), "--out", Path(name, study.stem))
            if not (study.with_suffix("") / "report.html").is_file():
                raise SystemExit(f"{name}'s {study.name} wrote no report.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="Lac Doré ") as scratch:
        try_install(Path(scratch).resolve(), from_git="git" in sys.argv[1:], full="full" in sys.argv[1:])
