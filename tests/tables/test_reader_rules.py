"""Each rule for reading a table, by example."""

import pandas as pd
import pytest
import saving
from helpers import EXAMPLES, WATERWAY

import vitreus
from vitreus import InputError
from vitreus.tagging.layouts import RECOVERIES, RELEASES


@pytest.mark.parametrize(
    ("content", "column", "wanted"),
    [
        ("Length (in)\n10\n15.5", "length", [254, 393.7]),
        ("length_cm\n38", "length", [380]),
        ("site,length\nA,18 in\nB,400mm", "length", [457.2, 400]),
        ("site,length\n,(cm)\nA,38", "length", [380]),
        ("RWT (lb)\n2", "weight", [907.18474]),
        ("FLEN,TLEN\n380,400", "length", [400]),
        ("TL,length\n1,400", "length", [400]),
        ("site,length,Sex,SEX2\nA,0,M,x\nB,410,M,y", "length", [None, 410]),
        ("site,count\nA,0\nB,NA\nC,.\nD,-", "count", [0, None, None, None]),
        ('site,count\nA,"5,468"\nB,"1 200"', "count", [5468, 1200]),
        ("site;weight\nA;1.234,5\nB;1.250", "weight", [1234.5, 1250]),
        ('site,weight\nA,"1,234.5"\nB,"1,250"', "weight", [1234.5, 1250]),
        ('site,weight\nA,840\nB,"1,370"', "weight", [840, 1370]),
        ("site;weight\nA;840\nB;1.370", "weight", [840, 1370]),
        ("site,length,age\n,mm,-\nA,400,3", "age", [3]),
        ("site,age\nNië Tébô-Muçdâsä,1".encode("cp1252"), "site", ["Nië Tébô-Muçdâsä"]),
        ("site,age\nLac Doré,1\n".encode() + "Lac É,2".encode("cp1252"), "site", ["Lac Doré", "Lac É"]),
        ("Fish,Length\n1,400\n2,420\n3,440\n,1260", "length", [400, 420, 440]),
        ("Fish,Length\n1,400\n2,420\nMean (mm),410\nSD,14\nn,2", "length", [400, 420]),
        ("site,count\nS,1\nW,2\nN,3\nSE,6", "count", [1, 2, 3, 6]),
        ("year,site,count\n2020,A,4\n2020,Total,4\n2021,A,5", "count", [4, 5]),
        ("site,type,length\nA,Total,400\n,total 3 lampreys,410", "length", [400, 410]),
        ("tag,site\nno tag,A\n0,A", "tag", [None, "0"]),
        ("sex\nM\nmale\nMale \nf\nunk", "sex", ["male", "male", "male", "female", None]),
        ("site,age\n burt  lake,1\nBurt Lake,2\nBurt Lake,3", "site", ["Burt Lake"] * 3),
        ("tag,site\n007,A\n7,A", "tag", ["007", "7"]),
        ("date\n03/04/2011\n13/04/2011", "date", ["2011-04-03", "2011-04-13"]),
        ("date\n03/04/11\n4/13/11 0:00", "date", ["2011-03-04", "2011-04-13"]),
        ("year,date\n2012,28-Mar", "date", ["2012-03-28"]),
        ("site,count\nA,1\nsite,count\nB,2\nTotal,3\n\nSource: the field sheets", "count", [1, 2]),
    ],
)
def test_an_ordinary_file_is_read(read, content, column, wanted):
    values = read(content)[column]
    values = values.dt.strftime("%Y-%m-%d") if column == "date" else values
    assert [None if pd.isna(value) else value for value in values] == wanted


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        (
            "date\n03/04/2011\n05/04/2011",
            r"row 2, column 'date': '03/04/2011' can be read in more than one order.*date_order",
        ),
        ("date\n13/04/2011\n04/14/2011\n15/04/2011", r"row 3, column 'date': '04/14/2011' is not in the same order"),
        (
            'site,weight\nA,"1,250"',
            r"row 2, column 'weight': '1,250' could have a decimal mark or a thousands separator",
        ),
        ("site\tweight\nA\t840\nB\t1.370", r"'1.370' could have a decimal mark"),
        ("tag,site\n9.85E+14,A", r"row 2, column 'tag': '9.85E\+14' is a tag number that a spreadsheet has rounded"),
        ("TL,TLEN\n1,2", r"the columns 'TL' and 'TLEN' could each be 'length'. Say which"),
        ("site,length\nA,410,5", r"row 2: there are more cells than headers"),
        ('site,age,length\n"A,1,400\nB,2,410\n', r"row 2: a quotation mark"),
        ("site,length\nA,>400", r"row 2, column 'length': '>400' is not a number"),
        ("site,age\nA,3+", r"'3\+' ends in \+"),
        ("", "is empty"),
        ("site,length\n", "has no rows"),
        ("<html><table>", "is HTML or XML"),
    ],
)
def test_an_ambiguous_file_gets_a_message(read, content, wanted):
    with pytest.raises(InputError, match=wanted):
        read(content)


def test_settings_settle_what_is_ambiguous(read):
    assert read("date\n03/04/2011", date_order="dmy")["date"].dt.month.item() == 4
    assert read('site,weight\nA,"1,250"', decimal=".")["weight"].item() == 1250
    assert read("TL,TLEN\n1,2", columns={"length": "tlen"}, units={"length": "in"})["length"].item() == 50.8
    assert read("site,age\nČížek,1".encode("cp1250"), encoding="cp1250")["site"].item() == "Čížek"


def test_where_keeps_rows_and_faults_in_other_rows_do_not_count(read):
    content = "Name,Date,Age,TL\nWalleye,2017-04-01,5,400\nPerch,2017-04-01,6,?\n"
    content += "walleye,2018-04-01,13,1\nWALLEYE,2019-04-01,7,2"
    table = read(content, where={"Name": "Walleye", "year": [2017, 2018], "Age": {"min": 5, "max": 12}})
    assert list(table.index) == [2]
    assert table.attrs["reading"].left_out == {"not meeting `where`": 3}
    with pytest.raises(InputError, match="Did you mean 'Perch'"):
        read(content, where={"Name": "Perh"})


def test_the_sheet_that_fits_is_found_and_two_that_fit_are_a_question(read):
    releases = [["site", "year", "released"], ["A", 2011, "1,200"]]
    book = {"Read me": [["Tags of 2011"]], "Spring": releases}
    assert read(saving.xlsx(book), RELEASES)["released"].item() == 1200
    with pytest.raises(InputError, match=r"the sheets 'Spring' and 'Fall' could each be"):
        read(saving.xlsx(book | {"Fall": releases}), RELEASES)
    assert len(read(saving.xlsx(book | {"Fall": releases}), RELEASES, sheet="fall")) == 1


def test_a_title_block_merged_headers_and_a_column_for_each_year(read):
    rows = [
        ["Tag returns"],
        ["Compiled", "2014-01-05"],
        [],
        ["Release", None, "Recovery site", "Year of recovery", None, "Total"],
        ["Site", "Year", None, 2011, 2012, None],
        ["Upper", 2011, "Upper", 5, "3", 8],
        [None, 2012, "Lower", None, 2, 2],
        ["Total", None, None, 5, 5, 10],
    ]
    table = read(saving.xlsx(rows, merged=[(3, 0, 3, 1), (3, 3, 3, 4), (3, 2, 4, 2), (5, 0, 6, 0)]), RECOVERIES)
    assert sorted(table.itertuples()) == [
        (6, "Upper", 2011, "Upper", 2011, 5),
        (6, "Upper", 2011, "Upper", 2012, 3),
        (7, "Upper", 2012, "Lower", 2012, 2),
    ]


def test_all_faults_come_together_by_the_rows_that_excel_shows(tmp_path):
    rows = [["Returns"], [], *(line.split(",") for line in (WATERWAY / "recoveries.csv").read_text().splitlines())]
    rows[3][4], rows[5][4], rows[7][2], rows[9][3], rows[11][1] = "-3", "many", "Brut Lake", "2009", "20x1"
    (tmp_path / "returns.xlsx").write_bytes(saving.xlsx(rows))
    with pytest.raises(InputError) as refusal:
        vitreus.movement(WATERWAY / "releases.csv", tmp_path / "returns.xlsx", reporting_prior={"mean": 0.7, "sd": 0.1})
    places = [line.split(",")[:2] for line in str(refusal.value).splitlines()]
    assert places == [["returns.xlsx", f" row {number}"] for number in (4, 6, 8, 10, 12)]


def test_inspect_tells_how_a_file_was_read_and_what_it_feeds(tmp_path, capsys):
    from vitreus.cli.program import run_command

    rows = [
        ["Netting"],
        ["Lake", "TL (in)", "Age", "Sex", "Crew"],
        ["A", 15.5, 3, 1, "x"],
        ["A", 0, 4, "F", "x"],
        ["Total", 15.5],
    ]
    (path := tmp_path / "fish.csv").write_bytes(saving.text(rows, ";", "utf-16", decimal=","))
    assert run_command(["inspect", str(path)]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    for text in ("utf-16 text with semicolons", "Header row 2", "length from 'TL (in)', in in", "Not used 'Crew'"):
        assert text in shown
    assert "size_structure (fish) 1 row; left out 1 (totals) and 1 (no length)" in shown
    assert "row 3, column 'Sex': '1' is not a sex" in shown
    # One fish makes no growth or catch curve.
    assert vitreus.inspect(path).feeds == ["lake_report", "size_structure", "age_key"]
    assert list(vitreus.inspect(path).sheets[0].declined.values()) == [["growth"], ["catch_curve"]]
    report = (vitreus.save(vitreus.size_structure(path), tmp_path).parent / "report.html").read_text("utf-8")
    assert all(text in report for text in ("utf-16 text with semicolons", "1 (totals); 1 (no length)"))


def test_a_row_of_units_may_repeat_the_unit_in_a_header(tmp_path):
    (tmp_path / "fish.csv").write_text("age,length_cm,weight_kg\n,(cm),(kg)\n2,30,0.25\n3,40,0.6\n")
    [sheet] = vitreus.inspect(tmp_path / "fish.csv").sheets
    assert sheet.reading.units == {"length": "cm", "weight": "kg"}


def test_inspect_offers_a_table_of_fish_to_no_analysis_of_another_kind():
    found = vitreus.inspect(EXAMPLES / "spawning-survey/simulated-fish.csv")
    assert not found.faults
    assert not {"leslie", "catch_at_age", "viability"} & set(found.feeds)
