"""MARK's .inp files give the tables that they stand for."""

import pandas as pd
import pytest

import vitreus
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.tables.mark_text import read_mark_text
from vitreus.tagging.mark_file import read_recoveries

BLOCK = "recovery matrix group={};\n30 14 08 03;\n   41 19 09;\n      35 17;\n300 400 350;\n"
MATRIX = pd.DataFrame(
    [[1, 300, 30, 14, 8, 3], [2, 400, None, 41, 19, 9], [3, 350, None, None, 35, 17]],
    columns=["release_year", "released", *(f"recovered_{year}" for year in range(1, 5))],
)
LDLD = (
    "10000000 245; 11000000 30; 10010000 14; 10000100 8; 10000001 3;\n"
    "00100000 331; 00110000 41; 00100100 19; 00100001 9;\n00001000 298; 00001100 35; 00001001 17;\n"
)


def saved(folder, text, name="tags.inp"):
    (folder / name).write_bytes(text.encode("cp1252"))
    return folder / name


@pytest.mark.parametrize(
    "text",
    [
        BLOCK.format(1),
        "/* Lac Supérieur; 1 group */\r\n" + BLOCK.format(1).upper().replace("\n", "\r\n") + "\x1a",
        BLOCK.format(1).replace("   41", "0 41").replace("      35", "0 0 35"),
        LDLD,
    ],
)
def test_recoveries_in_either_form_are_one_matrix(tmp_path, text):
    pd.testing.assert_frame_equal(read_recoveries(saved(tmp_path, text)), MATRIX, check_dtype=False)


def test_brownie_takes_the_file_and_its_groups(tmp_path):
    expected = vitreus.brownie(matrix=MATRIX).estimates
    pd.testing.assert_frame_equal(vitreus.brownie(saved(tmp_path, LDLD, "TAGS.INP")).estimates, expected)
    both = saved(tmp_path, BLOCK.format(1) + BLOCK.format(2))
    apart = vitreus.brownie(both, by="group").estimates
    assert apart[apart["group"] == "2"]["estimate"].tolist() == pytest.approx(
        expected["estimate"].tolist(), nan_ok=True
    )
    pooled = vitreus.brownie(both).estimates
    assert pooled["se"].iloc[0] == pytest.approx(expected["se"].iloc[0] / 2**0.5, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "frequency", "group", "covariates"),
    [
        ("110 12 3;\n011 0 -2; /* died; in the net */\n", [12, 3, -2], [1, 2, 2], 0),
        ("/* 007 */ 110 1 0 412;\n/* 008 */ 011 0 -1 388;\n", [1, -1], [1, 2], 1),
        ("110 1 1 1.16;\n011 1 0 1.20;\n", [1, 1], [1, 1], 2),
        ("/* groups=1 */\n110 12 1;\n110 7 0;\n", [12, 7], [1, 1], 1),
        ("proc chmatrix occasions=3 groups=2;\nglabel(1)=Males;\n110\n 4 5;\n", [4, 5], [1, 2], 0),
    ],
)
def test_groups_are_told_from_covariates(text, frequency, group, covariates):
    table = read_mark_text(text, "a.inp", Notes())
    assert (table["frequency"].tolist(), table["group"].tolist()) == (frequency, group)
    assert table.shape[1] == 3 + covariates


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("110 1;\n011 1\n101 1;\n", "line 2: 3 values after"),
        ("110 1;\n\n011 1", "line 3: there is no ;"),
        ("/* a\nb */\n110 1;\n11 1;", "line 4: the history 11 is not as long"),
        ("110 1;\n/* open\n011 1;", "line 2: a comment"),
        ("110 1.5;", "no whole number"),
        ("110 12 1;\n110 7 0;\n", "groups=1"),
        ("known fate group=1;\n30 2;", "known fates"),
        ("/* nothing */", "no data"),
        (BLOCK.format(1).replace("   41", "-1 41"), "line 3: '-1' is not a count"),
        (BLOCK.format(1).replace("19 09", "19"), "line 3: 2 counts"),
        (BLOCK.format(1).replace("300 400 350;", ""), "numbers released"),
        ("1100 3;\n0110 2;", "live_recapture"),
    ],
)
def test_a_faulty_file_is_refused_by_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_recoveries(saved(tmp_path, text))
