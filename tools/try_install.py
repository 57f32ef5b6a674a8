"""Install vitreus as a stranger would, outside the checkout and with no extras, and run the demo and every example.

python tools/try_install.py         from a wheel of this folder
python tools/try_install.py git     from this repository's git URL, and so from its last commit
"""

import os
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


def try_install(folder: Path, from_git: bool) -> None:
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
    for name in sorted(study.parent.name for study in ROOT.glob("src/vitreus/examples/*/study.toml")):
        run("vitreus", "new", name, "--from", name)
        for study in sorted((folder / name).glob("*.toml")):
            run("vitreus", "run", Path(name, study.name), "--out", Path(name, study.stem))
            if not (study.with_suffix("") / "report.html").is_file():
                raise SystemExit(f"{name}'s {study.name} wrote no report.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="Lac Doré ") as scratch:
        try_install(Path(scratch).resolve(), from_git=sys.argv[1:] == ["git"])
