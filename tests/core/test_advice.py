"""Advice is spelt for the front end in use, and works when it is pasted."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import saving
import simulated
from helpers import TABLES, message, value

import vitreus
from vitreus.cli.program import run_command
from vitreus.core.declarations.source import table_source
from vitreus.core.declarations.spelling import Spelling, Voice

FISH = simulated.fish(np.random.default_rng(1), 60).assign(species="walleye")
TABLE = table_source("fish", {"file": "data/a b.xlsx", "sheet": "Nets", "columns": {"age": "A"}})
ADVICE = 'Set by = ["lake", "Gear Type"], `first_age`, bykill = false or columns = { length = "TL" }; p = 0.03.'


@pytest.mark.parametrize(
    ("front_end", "expected"),
    [
        (
            "study",
            'Set by = ["lake", "Gear Type"], `first_age`, bykill = false or fish = { file = "data/a b.xlsx", '
            'sheet = "Nets", columns = { age = "A", length = "TL" } }; p = 0.03.',
        ),
        (
            "python",
            'Set by = ["lake", "Gear Type"], `first_age`, bykill=False or fish={"file": "data/a b.xlsx", '
            '"sheet": "Nets", "columns": {"age": "A", "length": "TL"}}; p = 0.03.',
        ),
        (
            "command",
            'Set --by lake "Gear Type", --first-age, --bykill false or "file=data/a b.xlsx,sheet=Nets,columns.age=A,'
            'columns.length=TL" in place of the table as you gave it; p = 0.03.',
        ),
        (
            "app",
            "Set “Group by: lake, Gear Type”, “First age”, “Bykill” unticked or 'TL' read as length, under “Columns, "
            "units and codes” on the Data tab; p = 0.03.",
        ),
    ],
)
def test_each_front_end_gets_its_own_form(front_end, expected):
    assert Spelling(Voice(front_end), ["fish", "by", "first_age", "bykill"], {"fish": TABLE})(ADVICE) == expected


FAULTY = {
    "header": FISH.rename(columns={"length": "Lgth, total"}),
    "two headers": FISH.rename(columns={"length": "TL"}).assign(len=1),
    "codes": FISH.assign(sex=FISH["sex"].map({"M": 1, "F": 2})),
    "inches": FISH.assign(length=FISH["length"] / 25.4),
    "readers": pd.concat([FISH.assign(id=range(60), **{"Read by": name}) for name in ("J. B.", "K")]),
}


@pytest.fixture(params=FAULTY)
def faulty(request, tmp_path, monkeypatch):
    """A table in a folder, on a named sheet, that needs one more setting; and the analysis that it is for."""
    monkeypatch.chdir(tmp_path)
    table = FAULTY[request.param]
    Path("my data").mkdir()
    rows = [list(table.columns), *table.to_numpy(object).tolist()]
    Path("my data/fish.xlsx").write_bytes(saving.xlsx({"Nets": rows, "Copy": rows}))
    analysis, parameter = (
        ("sex_ratio", "female_share") if request.param == "codes" else ("size_structure", "mean_length")
    )
    return analysis, parameter, value(getattr(vitreus, analysis)(FISH), parameter)


def test_a_commands_advice_can_be_pasted(faulty, capsys):
    analysis, parameter, right = faulty
    run_command([analysis, "file=my data/fish.xlsx,sheet=Nets"])
    said = "".join(capsys.readouterr())
    advice = re.search(r"""("file=[^"]*"|'\{ file.*\}') in place of""", said)[1]
    assert run_command([analysis, *shlex.split(advice), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert [row["estimate"] for row in result["estimates"] if row["parameter"] == parameter] == [pytest.approx(right)]
    assert [note for note in result["notes"] if note["level"] == "warning"] == []


def said_by(run):
    try:
        return "\n".join(note.message for note in run().warnings)
    except vitreus.InputError as error:
        return str(error)


def test_pythons_advice_can_be_pasted(faulty):
    analysis, parameter, right = faulty
    function = getattr(vitreus, analysis)
    advice = re.search(r"fish=\{.*\}", said_by(lambda: function({"file": "my data/fish.xlsx", "sheet": "Nets"})))[0]
    assert value(eval(f"function({advice})"), parameter) == pytest.approx(right)


@pytest.mark.usefixtures("undrawn")
def test_a_studys_advice_can_be_pasted(faulty, tmp_path):
    analysis, parameter, right = faulty

    def run(line):
        (tmp_path / "study.toml").write_text(f"[{analysis}]\n{line}\n")
        return vitreus.run(tmp_path / "study.toml", tmp_path / "out")[analysis]

    advice = re.search(r"fish = \{.*\}", said_by(lambda: run('fish = { file = "my data/fish.xlsx", sheet = "Nets" }')))
    assert value(run(advice[0]), parameter) == pytest.approx(right)


def test_a_saved_note_names_no_folder_outside_the_study():
    assert 'fish={"file": "reads.csv"' in message(vitreus.catch_curve(TABLES / "reads.csv"), "fish_repeated")


def test_values_are_quoted_as_they_were_typed():
    fish = pd.DataFrame({"Length (in)": [*np.linspace(10, 25, 30), 99.9], "Weight (lb)": [*[2] * 30, 999]})
    assert "(99.9 in; row 30)" in message(vitreus.size_structure(fish), "values_suspect")
    assert "A weight of 999 lb" in message(vitreus.condition(fish), "values_suspect")


def test_weights_in_pounds_are_told_from_kilograms():
    for unit, grams in (("lb", 453.6), ("kg", 1000)):
        result = vitreus.condition(FISH.assign(weight=FISH["weight"] / grams))
        assert f'"units": {{"weight": "{unit}"}}' in message(result, "units_suspect")


@pytest.mark.parametrize("file", sorted(path.name for path in TABLES.glob("*.csv")))
def test_inspect_offers_only_analyses_that_run(file):
    [sheet] = vitreus.inspect(TABLES / file).sheets
    assert sheet.uses or sheet.declined
    for use in sheet.uses:
        if not use.needs:
            assert len(getattr(vitreus, use.analysis)(**{use.reading.option: TABLES / file}).estimates)


def test_inspect_says_what_else_is_needed_and_why_an_analysis_would_stop():
    assert re.search(r"cpue \(sets\) +8 rows; with catch", str(vitreus.inspect(TABLES / "sets.csv")))
    one_age = vitreus.inspect(FISH.assign(age=3))
    assert "growth" not in one_age.feeds
    assert "growth: A growth curve needs" in str(one_age)


def test_inspect_takes_a_table_for_a_matrix_only_if_its_rows_and_columns_are_the_same_things():
    assert "quota" in vitreus.inspect(pd.DataFrame({"site": [*"AB"], "A": [0.9, 0.2], "B": [0.1, 0.8]})).feeds
    assert vitreus.inspect(pd.DataFrame({"age": [2, 3], "numF": [0, 3], "numM": [85, 288]})).feeds == []
