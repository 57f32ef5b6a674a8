"""Headers of two rows, rows of units, and damaged text."""

import pytest

import vitreus

READERS = ",,Scales,,Otoliths,\nID,TL,First,Agreed,First,Agreed\n1,300,2,3,4,5\n2,400,3,4,5,6\n"


def test_a_name_repeated_under_two_headings_takes_each(read, tmp_path):
    (tmp_path / "ages.csv").write_text(READERS)
    assert list(read(READERS, columns={"age": "Scales Agreed"})["age"]) == [3, 4]
    assert list(read(READERS, columns={"age": "Otoliths Agreed"})["age"]) == [5, 6]
    with pytest.raises(vitreus.InputError, match="'Scales First', 'Scales Agreed', 'Otoliths First' and 'Otoliths Agr"):
        vitreus.growth(tmp_path / "ages.csv")


def test_a_title_is_no_heading(read):
    with pytest.raises(vitreus.InputError, match="'age' and 'age' could each be"):
        read("Spring survey,,\nlength,age,age\n300,2,3\n")


@pytest.mark.parametrize(
    "units", [",,inches,Miles/hour", "name,m/d/y,in,%", "-,UTC,(in),1/yr", "text,,Inches,degrees C", ",,in,deg F"]
)
def test_a_row_of_units_may_have_some_that_are_unknown(read, units):
    table = read(f"site,date,length,other\n{units}\nA,2021-04-08,10,3\nB,2021-04-09,20,4\n")
    assert list(table["length"]) == [254, 508]
    assert list(table.columns) == ["site", "date", "year", "length"]


def test_numbers_under_an_unknown_unit_are_not_taken_to_be_in_ours(read):
    assert "length" not in read("length,weight\nhands,kg\n4,1\n5,2\n")


@pytest.mark.parametrize("first", ["Acres,F,,", "G,M,,", "Mill,M,,M", "A,F,,in", "Pound,F,300,g"])
def test_a_fish_is_never_taken_for_a_row_of_units(read, first):
    assert len(read(f"site,sex,length,other\n{first}\nA,F,400,3\nB,F,410,4\n")) == 3


@pytest.mark.parametrize("content", [b"site,length\nA\0,400\n", b"site,length\rL\xe9a,400" + bytes(5) + b"\rB,410\r"])
def test_a_nul_in_a_small_file_is_named_by_its_row(read, content):
    with pytest.raises(vitreus.InputError, match="row 2: there is a NUL"):
        read(content)


@pytest.mark.parametrize("error", ["#WERT!", "#¡DIV/0!", "Err:502", "########"])
def test_an_error_saved_as_text_is_no_label(read, error):
    with pytest.raises(vitreus.InputError, match=r"row 3, .*spreadsheet's error"):
        read(f"site,length\n#4,400\n{error},410\n")


def test_a_header_of_two_rows_answers_to_its_own_cell(read):
    assert list(read("site,size\n,inches\nA,10\n", columns={"length": "size"})["length"]) == [254]
    with pytest.raises(vitreus.InputError, match="'Scales Agreed' and 'Otoliths Agreed' could each be"):
        read(READERS, columns={"age": "Agreed"})
    with pytest.raises(vitreus.InputError, match="'Ann Age' and 'Bo Age' could each be"):
        read(",Ann,Bo\nTL,Age,Age\n300,2,3\n")


def test_an_error_in_a_column_that_picks_the_rows_is_refused(read):
    with pytest.raises(vitreus.InputError, match=r"row 3, .*spreadsheet's error"):
        read("net,length\nA,400\n#REF!,410\nB,420\n", where={"net": "A"})
