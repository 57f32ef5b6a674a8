"""Install vitreus as a stranger would, outside the checkout and with no extras, and run the demo and every example.

python tools/try_install.py         from a wheel of this folder
python tools/try_install.py git     from this repository's git URL, and so from its last commit
python tools/try_install.py full    with every draw, refit and model that the examples ask for, which is slow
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


def try_install(folder: Path, from_git: bool, full: bool) -> None:
    programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    # Each module is compiled when it is first loaded, and kept. Most are never loaded, and pip would compile all.
    dropped = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    # The encoding is that of an old Windows console.
    environment = {name: value for name, value in os.environ.items() if name not in dropped} | {
        "PYTHONIOENCODING": "cp437",
        "VITREUS_CACHE": str(folder / "cache"),
    }

    def run(program: str, *words: object) -> str:
        print(program, *(word for word in words if word is not NO_EXTRAS), flush=True)
        done = subprocess.run([programs / program, *map(str, words)], cwd=folder, env=environment, capture_output=True)
        if done.returncode:
            raise SystemExit((done.stdout + done.stderr).decode("cp437")[-4000:])
        return done.stdout.decode("cp437")

    venv.create(folder / "venv", with_pip=True)
    package: object = "git+" + ROOT.as_uri().replace("file:///", "file://localhost/")
    if not from_git:
        run("python", "-m", "pip", "wheel", "--no-deps", "--wheel-dir", "dist", ROOT)
        [package] = (folder / "dist").glob("*.whl")
    run("python", "-m", "pip", "install", "--no-compile", "--constraint", ROOT / "constraints.txt", package)
    run("python", "-c", NO_EXTRAS)
    run("vitreus", "demo")
    if not full:
        # The demo has compiled into an empty cache, with every core. The rest may use what the tests have compiled.
        del environment["VITREUS_CACHE"]
        environment |= {"VITREUS_JOBS": "1", "PJRT_NPROC": "1"}
    for name in sorted(study.parent.name for study in ROOT.glob("src/vitreus/examples/*/study.toml")):
        printed = run("python", ROOT / "tools/try_example.py", name, *["full"] * full)
        print(*(f"    {line}" for line in printed.splitlines() if line.startswith("vitreus run ")), sep="\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="Lac Doré ") as scratch:
        try_install(Path(scratch).resolve(), from_git="git" in sys.argv[1:], full="full" in sys.argv[1:])
