"""`leave_out`: the row that was meant goes, whatever has become of the file, or none does and a warning says so."""

import pandas as pd
import pytest
import saving
from helpers import message, value, warned

import vitreus
from vitreus.core.declarations.layout import LENGTH, WEIGHT, Layout
from vitreus.core.declarations.source import TableSource
from vitreus.core.notes import Notes
from vitreus.tables.leaving_out import entries_for
from vitreus.tables.opening import open_sheet
from vitreus.tables.reader import read_table

LAYOUT = Layout((LENGTH, WEIGHT))
A, B, SUSPECT = "007,300,250,", "7,410,600,", "8,4120,610.50,"


def read(tmp_path, rows, leave_out):
    (path := tmp_path / "fish.csv").write_text("\n".join(["tag,length,weight,note", *rows]))
    table = read_table({"file": path, "leave_out": leave_out}, LAYOUT, notes := Notes())
    return list(table.frame["length"]), notes


def entries(tmp_path, rows, *which):
    read(tmp_path, rows, [])
    return entries_for("", open_sheet(TableSource("fish", tmp_path / "fish.csv"), [LAYOUT], Notes())[0].body, which)


@pytest.mark.parametrize(
    ("then", "now", "lengths", "why"),
    [
        ([A, SUSPECT, B], [A, SUSPECT, B], [300, 410], ""),
        ([A, SUSPECT, B], [B, A, A, "8,4120,610.5,"], [410, 300, 300], ""),
        ([A, SUSPECT, B], [A, B], [300, 410], "is no longer there"),
        ([A, SUSPECT, B], [A, "8,412,610.5,", B], [300, 412, 410], "is no longer there"),
        ([A, SUSPECT], [A, SUSPECT, SUSPECT], [300, 4120, 4120], "now fits 2 rows"),
        ([A, SUSPECT, SUSPECT + "checked"], [SUSPECT + "checked", A], [4120, 300], "is no longer there"),
        ([B, A, "7,300,250,"], ["7,300,250,"], [300], "is no longer there"),
        # A fish that was entered twice, before and after the file is corrected.
        ([A, B, B], [B, B, A], [410, 300], ""),
        ([A, B, B], [A, B], [300, 410], "now fits 1 row"),
    ],
)
def test_a_row_is_known_by_its_cells(tmp_path, then, now, lengths, why):
    found, notes = read(tmp_path, now, entries(tmp_path, then, 1))
    [note] = notes.items
    assert (found, note.level) == (lengths, "warning" if why else "info")
    assert (why or "left out 1 row with values set aside as suspect") in note.message


def test_a_number_alone_names_no_row_and_a_list_of_files_takes_none(tmp_path):
    for leave_out in ([57], [{"row": 57}], [{"cells": {"tag": 8}, "alike": 0}]):
        with pytest.raises(ValueError, match="leave_out"):
            read(tmp_path, [A], leave_out)
    with pytest.raises(vitreus.InputError, match="goes with its own file"):
        vitreus.condition({"file": ["a.csv", "b.csv"], "leave_out": [{"cells": {"tag": 8}}]})


def test_a_row_that_is_left_out_is_no_fault_and_only_its_own_sheet_loses_it(tmp_path):
    rows = [["length", "weight"], [300, 250], ["?", 9], [410, 600]]
    (path := tmp_path / "a.xlsx").write_bytes(saving.xlsx({"2023": rows, "2024": [rows[0], rows[1]]}))
    leave_out = [{"cells": {"length": "?"}}, {"sheet": 2024, "cells": {"length": 300}}]
    table = read_table({"file": path, "sheet": "*", "leave_out": leave_out}, LAYOUT, Notes())
    assert list(table.frame.index) == ["2 of '2023'", "4 of '2023'"]
    assert table.reading.left_out == {"values set aside as suspect": 2}


def test_a_set_whose_only_fish_is_left_out_was_still_fished():
    flat = pd.DataFrame({"set": [1, 1, 2, 3], "effort": 1, "species": "walleye", "length": [300, 310, 3200, 330]})
    result = vitreus.cpue({"file": flat, "leave_out": [{"cells": {"length": 3200}}]})
    assert value(result, "cpue") == pytest.approx(1)
    assert "leave_out_unmatched" not in warned(result)
    assert "left out 1 row" in message(result, "rows_left_out")
