"""Bad input stops a study before any sampling, and names the file, the row and the fix."""

import pytest

import vitreus
from vitreus.cli.program import run_command

BURT = "Burt Lake,2011,Burt Lake,2011,561"
CASES = {
    "misspelt recovery site": (
        ("recoveries.csv", BURT, "Burt Lake,2011,Brut Lake,2011,561"),
        ["recoveries.csv, row 2", "Did you mean 'Burt Lake'?"],
    ),
    "misspelt release site": (
        ("recoveries.csv", BURT, "Burt Lak,2011,Burt Lake,2011,561"),
        ["recoveries.csv, row 2", "Did you mean 'Burt Lake'?"],
    ),
    "misspelt site in a later section": (
        ("sites.csv", "Mullett", "Mullet"),
        ["[quota] sites.csv, row 3", "Did you mean 'Mullett Lake'?"],
    ),
    "more recoveries than releases": (
        ("releases.csv", "5468", "546"),
        ["recoveries.csv, rows 2, 3", "has only 546 released", "Correct"],
    ),
    "recovery before release": (
        ("recoveries.csv", BURT, "Burt Lake,2011,Burt Lake,2010,561"),
        ["recoveries.csv, row 2", "before its release in 2011", "Correct a year"],
    ),
    "negative count": (("recoveries.csv", ",561", ",-561"), ["recoveries.csv, row 2", "must be 0 or more"]),
    "fractional count": (("releases.csv", "5468", "5468.5"), ["releases.csv, row 2", "not a whole number"]),
    "unknown option": (("study.toml", "replicates", "replicats"), ["[harvest]", "Did you mean 'replicates'?"]),
    "unknown link": (("study.toml", '"tags" } ', '"tag" } '), ["[quota]", "Did you mean 'tags'?"]),
    "missing file": (("study.toml", '"homing.csv"', '"homeing.csv"'), ["Did you mean 'homing.csv'?"]),
    "per-hectare curve with no area": (
        ("study.toml", "years = 50", 'recruitment = { alpha = 2.8, beta = 0.05, per = "hectare" }'),
        ["[harvest] sites.csv, row", "no area_ha for Black River", 'per = "fish"'],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_bad_input_stops_before_any_sampling(case, tmp_path, capsys, monkeypatch):
    (name, old, new), wanted = CASES[case]
    study = vitreus.new(tmp_path / "lakes")
    path = study.with_name(name)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))
    monkeypatch.setattr("vitreus.core.declarations.analysis.Job.run", lambda _: pytest.fail("A section was run."))

    assert run_command(["run", str(study), "--out", str(tmp_path / "out")]) == 2
    error = capsys.readouterr().err
    assert [text for text in wanted if text not in error] == [], error
    assert "Traceback" not in error
    assert not (tmp_path / "out").exists()


def test_movement_rows_that_do_not_sum_to_one(lakes, capsys):
    (lakes / "moves.csv").write_text((lakes / "moves.csv").read_text().replace("0.6", "0.5"))
    assert run_command(["quota", str(lakes / "sites.csv"), str(lakes / "moves.csv")]) == 2
    assert "moves.csv, rows 4 and 5, column 'rate': the rates from Lower sum to 0.9" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "wanted"),
    [
        (["--spearng", "0.1"], "--spearing"),
        (["--spearing", "10"], "--spearing 10: It should be less than 1"),
        (["--spearing", "0.4"], "alone reaches --limit 0.35"),
        (["--risk", "nan"], "risk"),
    ],
)
def test_a_bad_flag_is_named(lakes, capsys, flags, wanted):
    assert run_command(["quota", str(lakes / "sites.csv"), str(lakes / "moves.csv"), *flags]) == 2
    assert wanted in capsys.readouterr().err


@pytest.fixture
def inches(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"{age},{25 - 20 * 0.7**age + shift:.1f}\n" for age in range(1, 9) for shift in (-1, 0, 1))
    (tmp_path / "fish.csv").write_text(f"Spine age,TL\n{rows}")


@pytest.mark.usefixtures("inches")
def test_a_table_given_to_run_is_told_from_a_study(capsys):
    assert run_command(["run", "fish.csv"]) == 2
    assert "is a table, and `run` takes a study file" in capsys.readouterr().err


@pytest.mark.usefixtures("inches")
def test_a_tables_settings_are_spelt_for_the_command_line(capsys):
    assert run_command(["growth", "fish.csv", "--sheet", "Nets"]) == 2
    error = capsys.readouterr().err
    assert "file=fish.xlsx,sheet=Nets" in error
    assert "Did you mean" not in error
    assert run_command(["growth", "fish.csv"]) == 0
    assert "units.length=in" in capsys.readouterr().out
    assert run_command(["growth", "file=fish.csv,units.length=in"]) == 0
    assert "units.length=in" not in capsys.readouterr().out


@pytest.mark.usefixtures("inches")
def test_inspect_doubts_inches_and_says_that_a_spine_age_stands_in():
    account = str(vitreus.inspect("fish.csv"))
    assert "look like inches" in account
    assert "'Spine age' was used for age" in account
