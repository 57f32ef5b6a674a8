"""A finished result is never lost or corrupted, and old ones always load."""

import errno
import itertools
import json
import os
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, codes, python, value

import vitreus
from vitreus.study.folder import opened
from vitreus.study.register import Author

# Saved by version 0.1.0. Never write this folder again: it stands for what users have stored.
FORMAT_1 = ROOT / "tests/data/format-1/growth"


def test_format_1_loads_whole_and_feeds_another_analysis():
    result = vitreus.load(FORMAT_1)
    assert (result.analysis, result.origin.version, result.options["seed"]) == ("growth", "0.1.0", 1)
    assert value(result, "linf", lake="Lac Éphémère") == pytest.approx(609.5711)
    assert (list(result.tables), list(result.figures)) == (["models", "length_at_age"], ["growth"])
    assert result.draws["linf"].shape == (1, 20)
    assert result.origin.inputs[0].rows == 25
    assert codes(result) == {"few_fish"}
    assert result.findings[0].text.startswith("Lac Éphémère: In 25 aged fish")
    assert value(vitreus.natural_mortality(result), "m", method="jensen") == 1.5 * value(result, "k")


def test_a_quota_saved_by_version_0_1_0_loads_with_a_warning_that_its_estimates_were_taken_as_current(tmp_path):
    result = vitreus.load(FORMAT_1.with_name("quota"))
    assert result.summary["safe_quota"].tolist() == [222, 949]
    assert "took every abundance estimate as current" in result.warnings[0].message
    again = vitreus.load(vitreus.save(result, tmp_path))
    assert again.remarks == result.remarks
    assert "took every abundance estimate as current" in (tmp_path / "report.html").read_text("utf-8")


def test_a_movement_fit_saved_by_version_0_1_0_still_feeds_quota_and_harvest(lakes):
    fit = vitreus.load(FORMAT_1.with_name("movement"))
    quotas = vitreus.quota(lakes / "sites.csv", fit, replicates=4000)
    staying = (
        value(fit, "movement", site="Upper", to_site="Upper"),
        value(fit, "movement", site="Lower", to_site="Upper"),
    )
    assert value(quotas, "summer_abundance", site="Upper") == pytest.approx(3600 * staying[0] + 900 * staying[1])
    assert "constant_movement" in codes(quotas)
    assert (
        0.2 < value(vitreus.harvest(lakes / "sites.csv", fit, years=2), "population_exploitation", site="Upper") < 0.4
    )


def test_a_newer_format_is_refused_and_never_replaced(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "growth")
    (folder / "result.json").write_text(json.dumps({"format_version": 2, "package_version": "9.0"}))
    for attempt in (lambda: vitreus.load(folder), lambda: vitreus.save(vitreus.load(FORMAT_1), tmp_path)):
        with pytest.raises(vitreus.InputError, match=r"saved by vitreus 9\.0 in format 2.*Upgrade"):
            attempt()


def test_an_edited_or_damaged_result_says_so(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "growth")
    (folder / "estimates.csv").write_bytes((folder / "estimates.csv").read_bytes().replace(b"linf,6", b"linf,7"))
    assert "edited" in codes(vitreus.load(folder))
    (folder / "draws.nc").unlink()
    with pytest.raises(vitreus.InputError, match="damaged"):
        vitreus.load(folder)


@pytest.fixture
def versions(tmp_path):
    """Two results to save one over the other, with the first already saved beside a file of the user's."""
    first, second = (vitreus.natural_mortality(k=k) for k in (0.2, 0.4))
    (vitreus.save(first, tmp_path / "out", "m") / "mine.txt").write_text("mine")
    return first, second


def saved_k(out):
    result = vitreus.load(out / "m")
    assert "edited" not in codes(result)
    assert value(result, "m") == pytest.approx(1.5 * result.options["k"])
    return result.options["k"]


KILLED = """
import os, sys, vitreus
result, left = vitreus.load("second"), {step}
def hook(event, arguments):
    global left
    writes = event == "open" and "w" in str(arguments[1])
    if (writes or event in ("os.rename", "os.remove", "os.rmdir", "os.mkdir")) and (left := left - 1) < 0:
        os._exit(9)
sys.addaudithook(hook)
vitreus.save(result, "out", "m")
"""


def test_a_run_killed_at_any_step_leaves_the_old_result_or_the_new(versions, tmp_path):
    if not hasattr(os, "fork"):
        pytest.skip("Starting an interpreter for each step would take minutes.")
    vitreus.save(versions[1], tmp_path / "second")
    driver = f"""
import itertools, os, shutil, vitreus, vitreus.report.html, vitreus.report.word, vitreus.report.workbook
import vitreus.report.outline, vitreus.study.running
for step in itertools.count():
    os.mkdir(str(step)); shutil.copytree("out", f"{{step}}/out"); shutil.copytree("second", f"{{step}}/second")
    if not os.fork():
        os.chdir(str(step)); exec({KILLED!r}.format(step=step)); os._exit(0)
    if not os.wait()[1]:
        break
print(step)
"""
    steps = int(python(driver, tmp_path).stdout)
    found = [saved_k(tmp_path / str(step) / "out") for step in range(steps + 1)]
    assert steps > 15
    assert [k for k, _ in itertools.groupby(found)] == [0.2, 0.4]
    for step in range(steps):
        out = tmp_path / str(step) / "out"
        assert (out / "report.html").read_text("utf-8").rstrip().endswith("</html>")
        vitreus.save(versions[1], out, "m")
        assert sorted(path.name for path in out.iterdir()) == [
            ".vitreus",
            "m",
            "report.docx",
            "report.html",
            "results.xlsx",
        ]
        assert (saved_k(out), (out / "m/mine.txt").read_text()) == (0.4, "mine")


@pytest.mark.parametrize("room", range(7))
def test_a_full_disk_leaves_a_whole_result(versions, tmp_path, monkeypatch, room):
    writes = itertools.count()

    def fsync(_):
        if next(writes) >= room:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(vitreus.SaveError, match=r"No space left on device.*Free some space"):
        vitreus.save(versions[1], tmp_path / "out", "m")
    assert saved_k(tmp_path / "out") == (0.2 if room < 4 else 0.4)
    assert not (tmp_path / "out/.vitreus/new").exists()


def refusing(monkeypatch, method, name):
    """Windows refuses to move or replace what Excel has open."""
    monkeypatch.setattr("vitreus.study.disk.PAUSES", (0,))
    real = getattr(Path, method)

    def guarded(source, target):
        if name in (source, target):
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return real(source, target)

    monkeypatch.setattr(Path, method, guarded)


def test_a_workbook_open_in_excel_is_kept_and_the_new_one_goes_beside_it(versions, tmp_path, monkeypatch):
    book = tmp_path / "out/results.xlsx"
    before = book.read_bytes()
    refusing(monkeypatch, "replace", book)
    with pytest.warns(UserWarning, match="results.xlsx is open in another program"):
        vitreus.save(versions[1], tmp_path / "out", "m")
    assert book.read_bytes() == before != book.with_name("results (2).xlsx").read_bytes()
    assert saved_k(tmp_path / "out") == 0.4


def test_a_result_with_a_file_open_in_excel_is_kept_and_the_new_one_goes_beside_it(versions, tmp_path, monkeypatch):
    refusing(monkeypatch, "rename", tmp_path / "out/m")
    with pytest.warns(UserWarning, match="open in another program"):
        beside = vitreus.save(versions[1], tmp_path / "out", "m")
    assert (beside.name, vitreus.load(beside).options["k"], saved_k(tmp_path / "out")) == ("m (2)", 0.4, 0.2)


def test_a_second_run_into_the_same_folder_is_turned_away(versions, tmp_path):
    command = (
        "from vitreus.cli.program import run_command as run; exit(run('natural-mortality --k 1 --out out'.split()))"
    )
    with opened(tmp_path / "out", [], Author("m", "M")):
        second = python(command, tmp_path)
    assert (second.returncode, "Another run is writing" in second.stderr) == (2, True)
    assert python(command, tmp_path).returncode == 0
    assert saved_k(tmp_path / "out") == 0.2
