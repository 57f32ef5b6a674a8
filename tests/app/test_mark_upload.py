"""A MARK file is dropped on the app like any table."""

from visiting import add, enter, written

from vitreus.study.file import read_study


def test_a_dropped_mark_file_is_the_table_of_a_new_analysis(visit):
    add(visit, "Fish.INP", "/* 2 groups */\n1110 9 8;\n1010 8 9;\n0111 9 7;\n")
    name = enter(visit, "live_recapture")
    assert written(visit)[name]["histories"] == "Fish.inp"
    [reading] = read_study(visit.study.folder).sections[name].prepare({}).origin.inputs
    assert reading.rows == 6
