"""What is chosen on the Data tab, and what it writes in the study file."""

import numpy as np
import pytest
import saving
from helpers import WATERWAY, value
from visiting import add, do, enter, key, survey, survey_sheets, written

import vitreus
from vitreus.app import views
from vitreus.app.data import picks
from vitreus.app.data.files import safe_name
from vitreus.core import limits
from vitreus.study.file import read_study

BOTH = ["Fish 2023", "Fish 2024"]
STACK = {"source": "table:" + key("survey.xlsx", *BOTH)}


def readings(visit, name):
    """How `vitreus run` would read the section's tables."""
    job = read_study(visit.study.folder).sections[name].prepare({})
    return {reading.option: reading for reading in job.origin.inputs}


def test_uploads_get_safe_names_and_limited_room(visit, monkeypatch):
    names = ["../../a.CSV", "C:\\x\\Lac É.xlsx", "con.csv", "~<b>.csv", "..csv"]
    assert list(map(safe_name, names)) == ["a.csv", "Lac É.xlsx", "_con.csv", "__b_.csv", "table.csv"]
    add(visit, "fish.csv", "length,age\n300,2\n")
    monkeypatch.setattr(limits, "UPLOADED_BYTES", 100)
    assert [visit.study.files.room_for(name) for name in ("fish.csv", "more.csv")] == [100, 83]


def test_a_fixed_file_keeps_its_corrections_and_a_broken_one_changes_nothing(visit):
    add(visit, "a.csv", "Size,age\n12,2\n")
    do(visit, "set_column", header="Size", value="length")
    do(visit, "set_unit", quantity="length", value="in")
    name = enter(visit, "size_structure")
    with pytest.raises(vitreus.InputError, match="is empty"):
        add(visit, "a.csv", "")
    add(visit, "A.csv", "Size,age\n12,2\n14,3\n")
    assert written(visit)[name]["fish"] == {"file": "a.csv", "columns": {"length": "Size"}, "units": {"length": "in"}}
    assert (readings(visit, name)["fish"].rows, list(visit.study.files.stamps)) == (2, ["a.csv"])
    assert "no longer has" in add(visit, "a.csv", "TL,age\n12,2\n")["notice"]
    assert written(visit)[name]["fish"] == {"file": "a.csv", "units": {"length": "in"}}


def test_picks_hold_across_analyses_under_each_tables_own_headers(visit):
    add(visit, "survey.xlsx", survey())
    assert picks.choices(visit.study.tables) == {
        "species": ["Walleye", "Yellow perch"],
        "year": ["2023", "2024"],
        "gear": ["Fyke", "Gill"],
    }
    sizes, report = enter(visit, "size_structure", fish=STACK), enter(visit, "lake_report")
    before = written(visit)
    for role, chosen in (("species", "Walleye"), ("year", "2024"), ("gear", "Gill")):
        do(visit, "pick", role=role, values=[chosen])
    rates = enter(visit, "cpue", catch=STACK)
    expected = sum(row[2:4] == ["Gill", "Walleye"] for row in survey_sheets()["Fish 2024"])
    assert written(visit)[sizes]["fish"]["where"] == {"species": "Walleye", "year": 2024, "Gear": "Gill"}
    assert written(visit)[report]["sets"]["where"] == {"year": 2024, "Gear Type": "Gill"}
    assert [{name: own.rows for name, own in readings(visit, each).items()} for each in (sizes, report, rates)] == [
        {"fish": expected},
        {"fish": expected, "sets": 2},
        {"sets": 2, "catch": expected},
    ]
    do(visit, "show_table", table=key("survey.xlsx", *BOTH))
    assert len(visit.rows().order) == expected
    for role in picks.ROLES:
        do(visit, "pick", role=role, values=[])
    assert {name: written(visit)[name] for name in before} == before


def test_a_pick_never_takes_a_forms_own_condition_or_cuts_half_of_a_model(visit):
    add(visit, "survey.xlsx", survey())
    own = enter(visit, "condition", fish=STACK | {"where": [["Gear", {"values": ["Fyke"]}]]})
    add(visit, "nets.csv", "set,effort\n" + "".join(f"{year}-{net},1\n" for year in (2023, 2024) for net in range(4)))
    rates = enter(visit, "cpue", sets={"source": "table:" + key("nets.csv")}, catch=STACK)
    for name in ("releases", "recoveries"):
        add(visit, f"{name}.csv", (WATERWAY / f"{name}.csv").read_bytes())
    tags, before = enter(visit, "brownie"), written(visit)
    for chosen in (["Gill"], ["Fyke"], []):
        do(visit, "pick", role="gear", values=chosen)
        assert written(visit) == before
    do(visit, "pick", role="year", values=["2011"])
    assert [written(visit)[name] == before[name] for name in (own, rates, tags)] == [False, True, True]


def test_codes_and_suspect_rows_go_into_every_section_and_the_file_is_not_changed(visit):
    sheets = survey_sheets()
    sheets["Fish 2024"][7][4] *= 10
    add(visit, "survey.xlsx", original := saving.xlsx(sheets))
    names = [enter(visit, "sex_ratio", fish=STACK), enter(visit, "lake_report")]
    do(visit, "set_codes", header="Sex", was="Sex", values={"1": "M", "2": "F", "9": ""})
    plot = visit.rows().plot
    suspects = [plot["index"][point] for point in plot["suspect"]]
    assert [row[1] for row in visit.rows().described(suspects)] == ["8"]
    with pytest.raises(vitreus.InputError, match="has changed since it was drawn"):
        do(visit, "leave_out", rows=suspects, stamp="an earlier one")
    do(visit, "leave_out", rows=suspects)
    for name in names:
        fish = written(visit)[name]["fish"]
        assert (fish["codes"], [(own["sheet"], own["row"]) for own in fish["leave_out"]]) == (
            {"Sex": {"1": "M", "2": "F"}},
            [("Fish 2024", 8)],
        )
        assert readings(visit, name)["fish"].left_out == {"values set aside as suspect": 1}
    assert not read_study(visit.study.folder).sections[names[1]].prepare({}).plan.notes.has("leave_out_unmatched")
    ratio = read_study(visit.study.folder).sections[names[0]].prepare({}).run()
    sexes = [row[6] for title in BOTH for row in sheets[title][1:] if row is not sheets["Fish 2024"][7]]
    assert value(ratio, "female_share") == pytest.approx(np.mean(np.array(sexes) == 2))
    assert (visit.study.folder / "survey.xlsx").read_bytes() == original
    do(visit, "put_back", rows=suspects)
    assert not any("leave_out" in written(visit)[name]["fish"] for name in names)


def test_one_sheet_of_a_workbook_may_have_units_of_its_own(visit):
    sheets = survey_sheets()
    sheets["Fish 2023"][0][4] = "Length"
    add(visit, "survey.xlsx", saving.xlsx(sheets))
    name = enter(visit, "lake_report")
    do(visit, "show_table", table=key("survey.xlsx", "Fish 2023"))
    do(visit, "set_unit", quantity="length", value="mm")
    assert [part.get("units") for part in written(visit)[name]["fish"]] == [{"length": "mm"}, None]
    assert {own: reading.rows for own, reading in readings(visit, name).items()} == {"fish": 196, "sets": 8}


def test_the_grid_sorts_as_excel_does_and_keeps_each_rows_number(visit):
    add(visit, "a.csv", "Spring netting\nlength,age\n1000,1\n,2\n95,3\nlost,4\n")
    orders = []
    for _ in range(3):
        do(visit, "sort", column=0)
        orders.append([row[1] for row in visit.rows().page(0, 10)])
    assert orders == [list("5364"), list("6354"), list("3456")]


@pytest.mark.parametrize(
    ("name", "years", "files"),
    [
        ("survey.xlsx", (2023, 2024, 2025), ["survey.xlsx"]),
        ("to 2025.xlsx", (2023, 2024, 2025), ["to 2025.xlsx"]),
        ("survey.xlsx", (2025,), ["survey (2).xlsx", "survey.xlsx"]),
    ],
)
def test_a_further_year_is_counted_once_however_it_comes(visit, name, years, files):
    add(visit, "survey.xlsx", survey())
    do(visit, "set_codes", header="Sex", was="Sex", values={"1": "M", "2": "F"})
    do(visit, "leave_out", rows=[3])
    one_year = {"source": "table:" + key("survey.xlsx", "Fish 2024")}
    names = [enter(visit, "lake_report"), enter(visit, "cpue", catch=STACK), enter(visit, "sex_ratio", fish=STACK)]
    names.append(enter(visit, "condition", fish=one_year))
    add(visit, name, survey(years=years), "year")
    assert [{own: each.rows for own, each in readings(visit, section).items()} for section in names] == [
        {"fish": 293, "sets": 12},
        {"sets": 12, "catch": 293},
        {"fish": 293},
        {"fish": 98},
    ]
    assert list(visit.study.files.stamps) == files


def test_a_file_that_might_count_twice_is_not_taken_as_a_further_year(visit):
    add(visit, "survey.xlsx", survey())
    enter(visit, "lake_report")
    before = written(visit)
    for data, why in ((survey(years=(2024, 2025)), "some of the rows"), (survey(), "no rows that the study lacks")):
        with pytest.raises(vitreus.InputError, match=why):
            add(visit, "new.xlsx", data, "year")
    assert (written(visit), list(visit.study.files.stamps)) == (before, ["survey.xlsx"])


def test_users_text_is_never_markup(visit):
    add(visit, "a.csv", "<b>length</b>,age\n<img src=x>,2\n")
    do(visit, "retitle", value='"><script>')
    for tab, pane in (("start", ""), ("data", "columns"), ("analyse", "")):
        do(visit, "show", tab=tab, pane=pane)
        page = views.page(visit, {})
        assert "cannot be shown" not in page["view"]
        assert not any(text in page["bar"] + page["view"] for text in ("<img", "<b>length", "<script"))
