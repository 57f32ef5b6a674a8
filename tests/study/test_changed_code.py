"""A saved result says which code made it, and other code runs it again."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, value

import vitreus
from vitreus.core.code import code_digest, digest_of, library_versions

NEVER = float("inf")


@pytest.fixture
def package(tmp_path):
    for name, text in {"a.py": "x = 1\ny = 2\n", "data/standards.csv": "a,b\n1,2\n"}.items():
        (tmp_path / "one" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "one" / name).write_bytes(text.encode())
    return tmp_path / "one"


def test_the_digest_is_blind_to_place_line_ends_and_litter(package):
    other = shutil.copytree(package, package.with_name("other"))
    for path in (other / "a.py", other / "data/standards.csv"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    for name in ("__pycache__/a.pyc", ".DS_Store", "a.py~", "examples/results/report.html"):
        (other / name).parent.mkdir(parents=True, exist_ok=True)
        (other / name).write_text("litter")
    assert digest_of(other, NEVER) == digest_of(package, NEVER)


def test_any_change_to_source_or_data_changes_it(package):
    digests = [digest_of(package, NEVER)]
    for change in (
        lambda: (package / "a.py").write_text("x = 1\ny = 3\n"),
        lambda: (package / "data/standards.csv").write_text("a,b\n1,3\n"),
        lambda: (package / "a.py").rename(package / "data/a.py"),
        lambda: (package / "b.py").touch(),
    ):
        change()
        digests.append(digest_of(package, NEVER))
    assert len(set(digests)) == 5


def test_a_program_that_was_running_before_an_upgrade_does_not_take_the_new_code_s_digest(package):
    assert digest_of(package, time.time() - 60) != digest_of(package, NEVER)
    os.utime(package / "a.py", (time.time() + 3600,) * 2)  # A file server's clock may be ahead.
    assert digest_of(package, time.time() + 1) == digest_of(package, NEVER)


def test_the_record_and_the_report_name_the_code_and_the_libraries(command):
    command("natural-mortality --k 0.2")
    record = json.loads(Path("out/natural_mortality/result.json").read_bytes())
    assert (record["code"], record["libraries"]["numpy"]) == (code_digest(), np.__version__)
    origin = vitreus.load("out").origin
    assert (origin.code, origin.libraries) == (code_digest(), library_versions())
    assert code_digest() in Path("out/report.html").read_text("utf-8").partition('id="method"')[2]


def test_an_upgrade_that_keeps_the_version_s_number_runs_a_section_again(command, tmp_path):
    Path("s.toml").write_text("[natural_mortality]\nk = 0.2\n")
    command("run s.toml")
    upgraded = shutil.copytree(Path(vitreus.__file__).parent, tmp_path / "upgraded/vitreus")
    with (upgraded / "survey/natural_mortality/__init__.py").open("a") as file:
        file.write("# A fix\n")
    done = subprocess.run(
        [sys.executable, "-m", "vitreus", "run", "s.toml", "--out", "out"],
        env=os.environ | {"PYTHONPATH": str(upgraded.parent)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert "[natural_mortality] done" in done.stderr
    assert vitreus.load("out").origin.code == digest_of(upgraded, NEVER) != code_digest()


def test_another_version_of_a_numerical_library_runs_a_section_again(command, monkeypatch):
    Path("s.toml").write_text("[natural_mortality]\nk = 0.2\n")
    assert ["unchanged" in command("run s.toml")[1] for _ in range(2)] == [False, True]
    monkeypatch.setitem(library_versions(), "scipy", "99")
    assert "unchanged" not in command("run s.toml")[1]


def test_a_result_from_before_the_code_was_recorded_loads_and_is_run_again(command):
    shutil.copytree(ROOT / "tests/data/format-1/growth", "out/old")
    old = vitreus.load("out/old")
    assert (old.origin.code, old.origin.libraries) == ("", {})
    vitreus.save(old, "again")
    assert vitreus.load("again").origin == old.origin
    assert "It was not recorded" in Path("again/report.html").read_text("utf-8")
    Path("s.toml").write_text('[old]\nanalysis = "natural_mortality"\nk = 0.2\n')
    assert "[old] done" in command("run s.toml")[1]
    assert value(vitreus.load("out/old"), "m") == pytest.approx(0.3)
