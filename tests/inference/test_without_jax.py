"""Where JAX is missing or does not load, all else runs, and what needs it says so before any work."""

import sys
import sysconfig
import tomllib

import pytest
from helpers import ROOT, WATERWAY, python
from packaging.requirements import Requirement

import vitreus
from vitreus.inference import availability

WITHOUT_JAX = """
import pathlib, sys
sys.modules.update(dict.fromkeys(["jax", "jaxlib", "numpyro", "ml_dtypes"]))
import vitreus
from vitreus.study.examples import example_studies

for name in ("inland-waterway/study", "spawning-survey/phenology", "saginaw-bay/closed-loop"):
    try:
        vitreus.run(example_studies()[name], "refused")
    except vitreus.InputError as error:
        print(error)
assert not pathlib.Path("refused").exists()

saved = pathlib.Path({saved!r})
stock = dict(assessment=vitreus.load(saved / "assessment"), recruitment=dict(alpha=6.0, beta=2e-5, sd=0.4), years=6)
try:
    vitreus.strategies(**stock, multipliers=1, closed_loop=True)
except vitreus.InputError as error:
    print("[loop]", error)
with vitreus.workers(jobs=1):
    assert len(vitreus.strategies(**stock, multipliers=1, replicates=10).estimates)
    vitreus.save(vitreus.quota("sites.csv", vitreus.load(saved / "movement"), replicates=4000), "out")
print("saved", vitreus.load("out").analysis)
"""


def test_with_jax_blocked_a_study_that_needs_it_is_refused_at_once_and_saved_fits_still_feed_others(lakes):
    done = python(WITHOUT_JAX.format(saved=str(ROOT / "tests/data/format-1")), lakes)
    assert done.returncode == 0, done.stderr
    *refusals, last = done.stdout.splitlines()
    assert [line.split()[0] for line in refusals] == ["[tags]", "[phenology]", "[assessment]", "[loop]"]
    assert all("needs the library JAX, which is not installed" in line for line in refusals)
    assert last == "saved quota"


@pytest.fixture
def refusal(monkeypatch, tmp_path):
    """What `movement` says when importing JAX runs this statement."""

    def message(statement):
        (tmp_path / "jax.py").write_text(statement)
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.delitem(sys.modules, "jax", raising=False)
        availability._fault.cache_clear()
        with pytest.raises(vitreus.InputError, match="needs the library JAX") as caught:
            vitreus.movement(WATERWAY / "releases.csv", WATERWAY / "recoveries.csv", reporting_prior=REPORTING)
        return str(caught.value)

    yield message
    availability._fault.cache_clear()


REPORTING = {"mean": 0.75, "sd": 0.04}
MISSING = "raise ModuleNotFoundError('No module named jax', name='jax')"


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("raise ImportError('DLL load failed while importing _jax')", "Visual C++ Redistributable"),
        ("raise RuntimeError('This version of jaxlib was built using AVX instructions')", "processor has no AVX"),
        ("raise RuntimeError('jaxlib is version 0.4.38')", "does not load (jaxlib is version 0.4.38)"),
    ],
)
def test_a_jax_that_does_not_load_is_explained(refusal, statement, words):
    assert words in refusal(statement)


def test_an_intel_mac_and_windows_on_arm_are_not_told_to_install_what_does_not_exist(refusal, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sysconfig, "get_platform", lambda: "win-arm64")
        assert "Install the 64-bit (x64) Python" in refusal(MISSING)
    monkeypatch.setattr(availability, "sys", type("Mac", (), {"platform": "darwin"}))
    monkeypatch.setattr("platform.machine", lambda: "x86_64")
    assert "not made for Intel Macs" in refusal(MISSING)


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("darwin", "arm64", True),
        ("win32", "AMD64", True),
        ("darwin", "x86_64", False),
        ("win32", "ARM64", False),
        ("linux", "ppc64le", False),
    ],
)
def test_pip_asks_for_jax_only_where_it_has_a_wheel(system, machine, has_wheel):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    there = {"sys_platform": system, "platform_machine": machine}
    asked = {
        each.name
        for each in map(Requirement, project["dependencies"])
        if not each.marker or each.marker.evaluate(there)
    }
    assert asked & {"jax", "jaxlib", "numpyro", "ml-dtypes"} == ({"jax", "numpyro"} if has_wheel else set())
