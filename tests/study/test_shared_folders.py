"""Several studies and analyses in one results folder: none loses its work, and each move is told."""

import shutil
from pathlib import Path

import pytest

import vitreus


def study(file, k, title=None):
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).write_text(f'title = "{title or Path(file).stem}"\n[natural_mortality]\nk = {k}\n')


def held(out="out"):
    """Each result's k, and each report's heading."""
    results = {record.parent.name: vitreus.load(record).options["k"] for record in Path(out).glob("*/result.json")}
    reports = {path.name: path.read_text("utf-8").split("h1>")[1][:-2] for path in Path(out).glob("*.html")}
    books = {path.name for path in Path(out).glob("*.xlsx")}
    assert books == {name.replace("report.html", "results.xlsx") for name in reports}
    assert {path.stem for path in Path(out).glob("*.docx")} == {Path(name).stem for name in reports}
    return results | reports


def test_one_analysis_leaves_a_study_s_report_and_the_study_takes_back_its_result_without_running_it(command):
    study("Lake.toml", 0.2)
    command("run Lake.toml")
    before = [Path("out", name).read_bytes() for name in ("report.html", "results.xlsx")]
    for k in (0.3, 0.4):
        status, told = command(f"natural-mortality --k {k}")
        assert (status, "has the report.html of the study 'Lake'" in told) == (0, True)
        assert ("natural_mortality (Lake)" in told) == (k == 0.3)
    assert [Path("out", name).read_bytes() for name in ("report.html", "results.xlsx")] == before
    reports = {"report.html": "Lake", "natural_mortality report.html": "Natural mortality"}
    assert held() == {"natural_mortality": 0.4, "natural_mortality (Lake)": 0.2} | reports
    assert "unchanged" in command("run Lake.toml")[1]
    assert held() == {"natural_mortality": 0.2, "natural_mortality (natural_mortality)": 0.4} | reports


def test_a_study_takes_the_usual_names_from_one_analysis_and_says_where_that_went(command):
    command("natural-mortality --k 0.4")
    Path("s.toml").write_text('[m]\nanalysis = "natural_mortality"\nk = 0.2\n')
    assert "natural_mortality report.html" in command("run s.toml")[1]
    assert held() == {
        "m": 0.2,
        "natural_mortality": 0.4,
        "report.html": "s",
        "natural_mortality report.html": "Natural mortality",
    }


def test_two_copies_of_one_study_take_turns_and_the_folder_does_not_grow(command):
    for lake, k in (("burt", 0.2), ("mullett", 0.4)):
        study(f"{lake}/study.toml", k, "Survey")
    command("run burt")
    for lake, k, other, others in (("mullett", 0.4, "burt", 0.2), ("burt", 0.2, "mullett", 0.4)) * 2:
        assert f"{other} report.html" in command(f"run {lake}")[1]
        assert held() == {
            "natural_mortality": k,
            f"natural_mortality ({other})": others,
            "report.html": "Survey",
            f"{other} report.html": "Survey",
        }


def test_a_result_that_two_studies_share_is_kept_when_one_of_them_changes(command):
    for name in "ab":
        study(f"{name}.toml", 0.2)
        command(f"run {name}.toml")
    study("b.toml", 0.4)
    command("run b.toml")
    assert held() == {"natural_mortality": 0.4, "natural_mortality (a)": 0.2, "report.html": "b", "a report.html": "a"}


def test_a_copy_that_was_set_aside_stays_once_the_user_has_put_something_in_it(command):
    for name, k in (("a", 0.2), ("b", 0.4)):
        study(f"{name}.toml", k)
        command(f"run {name}.toml")
    Path("out/natural_mortality (a)/mine.txt").write_text("mine")
    command("run a.toml")
    assert Path("out/natural_mortality (a)/mine.txt").read_text() == "mine"


def test_a_study_that_is_retitled_or_renamed_still_replaces_its_own_work(command):
    study("a.toml", 0.2)
    command("run a.toml")
    study("a.toml", 0.3, "Final")
    assert "report.html in place of the last one" in command("run a.toml")[1]
    Path("a.toml").unlink()
    study("moved/b.toml", 0.4, "Final")
    command("run moved/b.toml")
    assert held() == {"natural_mortality": 0.4, "report.html": "Final"}


def test_python_warns_when_a_second_result_takes_the_report(command):
    vitreus.save(vitreus.natural_mortality(k=0.2), "out", "low")
    with pytest.warns(UserWarning, match=r"came from 'Low', and is now .*low report\.html"):
        vitreus.save(vitreus.natural_mortality(k=0.4), "out", "high")
    assert held() == {"low": 0.2, "high": 0.4, "report.html": "High", "low report.html": "Low"}


@pytest.mark.parametrize("register", [None, "{", "[]"])
def test_a_folder_with_no_register_is_known_by_its_report(command, register):
    study("Lake & Bay.toml", 0.2)
    vitreus.run("Lake & Bay.toml", "out")
    roll = Path("out/.vitreus/register.json")
    roll.unlink() if register is None else roll.write_text(register)
    shutil.copytree("out", "same")
    command("natural-mortality --k 0.4")
    assert held().items() >= {"natural_mortality (earlier)": 0.2, "report.html": "Lake &amp; Bay"}.items()
    study("Lake & Bay.toml", 0.3)
    vitreus.run("Lake & Bay.toml", "same")
    assert held("same") == {"natural_mortality": 0.3, "report.html": "Lake &amp; Bay"}
