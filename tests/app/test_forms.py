"""Forms, files and visits, with no browser."""

import asyncio
import tomllib

import pytest

import vitreus
from vitreus.app import users
from vitreus.app.files import safe_name
from vitreus.app.forms import Step, new_step, section_of
from vitreus.app.runs import study_text
from vitreus.app.visit import Visit
from vitreus.core import limits
from vitreus.study.catalog import ANALYSES
from vitreus.study.examples import example_studies


@pytest.fixture
def visit(tmp_path):
    found = Visit(tmp_path)
    add(found, "fish.csv", "length,age\n300,2\n")
    yield found
    found.close()


def add(visit, name, text):
    (path := visit.folder / name).write_text(text)
    return visit.files.add(path)


def finish(visit):
    visit.running._listener.join(60)
    return visit.finish()


@pytest.mark.parametrize("name", example_studies())
def test_an_examples_forms_give_back_its_study(visit, name):
    visit.open_example(name)
    sections = {key: section_of(step, visit.files, visit.steps) for key, step in visit.steps.items()}
    written, original = (
        tomllib.loads(study_text(visit.about, sections)),
        tomllib.loads(example_studies()[name].read_text("utf-8")),
    )
    assert written["title"] == original["title"]
    for key, section in sections.items():
        for option, parameter in ANALYSES[section["analysis"]].parameters.items():
            ours, theirs = (study[key].get(option, parameter.default) for study in (written, original))
            assert ours == theirs or parameter.check(ours) == parameter.check(theirs)


@pytest.mark.parametrize(
    ("analysis", "values"),
    [
        ("growth", {"fish:source": "table:../fish.csv"}),
        ("growth", {"fish:source": "table:fish.csv", "fish": 'file = "../other.csv"'}),
        ("growth", {"fish:source": "table:fish.csv", "fish": 'from = ".."'}),
        ("catch_at_age", {"asap:source": "file:../stock.dat"}),
        ("catch_at_age", {"lowestoft:source": "/"}),
        ("quota", {"movement:source": "result:../saved"}),
        ("movement", {"fishing_prior": "../saved"}),
        ("movement", {"fishing_prior": "from=../saved"}),
        ("strategies", {"states": '{ a = { b = { assessment = { from = "../saved" } } } }'}),
        ("harvest", {"spearing": "0,1"}),
    ],
)
def test_nothing_that_is_sent_names_a_path_or_is_guessed_at(visit, analysis, values):
    with pytest.raises(vitreus.InputError):
        section_of(Step(analysis, "x", "X", values), visit.files, visit.steps)


def test_typed_text_is_no_table_and_cannot_add_to_the_study(visit):
    step = Step(
        "catch_at_age",
        "x",
        'A"\n[evil]\nfish = "\\b\x7f',
        {"catch": "../a.csv", "asap": "../a.dat", "tag_fleet": "a\nb = 1"},
    )
    study = tomllib.loads(study_text(visit.about, {"x": section_of(step, visit.files, visit.steps)}))
    assert study["x"] == {"analysis": "catch_at_age", "title": step.title, "tag_fleet": "a b = 1"}
    with pytest.raises(vitreus.InputError, match="cannot name a result's folder"):
        visit.start(Step("growth", "../x", "X"))


def test_uploads_get_safe_names_and_limited_room(visit, monkeypatch):
    names = ["../../a.CSV", "C:\\x\\Lac É.xlsx", "con.csv", "~<b>.csv", "..csv"]
    assert list(map(safe_name, names)) == ["a.csv", "Lac É.xlsx", "_con.csv", "__b_.csv", "table.csv"]
    monkeypatch.setattr(limits, "UPLOADED_BYTES", 100)
    assert [visit.files.room_for(name) for name in ("fish.csv", "more.csv")] == [100, 83]


def test_a_fixed_file_keeps_its_corrections_and_a_broken_one_changes_nothing(visit):
    [table] = add(visit, "a.csv", "Size,age\n12,2\n")
    visit.files.correct(table, {"columns": {"length": "Size"}, "units": {"length": "in"}})
    with pytest.raises(vitreus.InputError, match="is empty"):
        add(visit, "a.csv", "")
    assert visit.files.tables["a.csv"] is table
    [fixed] = add(visit, "A.csv", "Size,age\n12,2\n14,3\n")
    assert (fixed.label, fixed.account.reading.units, fixed.account.reading.rows) == ("a.csv", {"length": "in"}, 2)


def test_a_failed_run_and_a_removed_step_leave_the_downloads_true(visit):
    for name, k in (("one", "0.2"), ("two", "0.3")):
        visit.start(Step("natural_mortality", name, name, {"k": k}))
        assert finish(visit) == (True, [])
    before = visit.last.study_zip()
    visit.start(Step("growth", "bad", "Bad", {"fish:source": "table:fish.csv"}))
    done, [failure] = finish(visit)
    assert (done, list(visit.steps), visit.last.study_zip()) == (False, ["one", "two"], before)
    assert str(visit.folder) not in failure
    visit.remove_step("one")
    assert finish(visit)[0]
    assert list(vitreus.run(visit.last.study, visit.scratch())) == list(visit.results) == ["two"]


def test_work_is_removed_a_while_after_its_page_closes(monkeypatch, tmp_path):
    monkeypatch.setattr(users, "GRACE_SECONDS", 0.01)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    async def come_and_go():
        everyone = users.Users()
        add(visit := everyone.arrive("new"), "fish.csv", "length,age\n300,2\n")
        everyone.leave(visit)
        assert everyone.arrive(visit.token) is visit
        await asyncio.sleep(0.05)
        assert visit.folder.exists()
        everyone.leave(visit)
        await asyncio.sleep(0.05)
        assert not visit.folder.exists()
        everyone.close()

    asyncio.run(come_and_go())


def test_results_are_marked_as_outdated_once_their_table_changes(visit):
    add(visit, "traits.csv", "linf,k\n600,0.2\n")
    visit.start(Step("natural_mortality", "m", "M", {"growth:source": "table:traits.csv"}))
    assert finish(visit)[0]
    add(visit, "other.csv", "linf,k\n600,0.2\n")
    assert not visit.outdated
    add(visit, "traits.csv", "linf,k\n600,0.4\n")
    assert visit.outdated == ["traits.csv"]
    before = visit.results["m"].estimates["estimate"][0]
    visit.start(None)
    assert (finish(visit)[0], visit.outdated) == (True, [])
    assert visit.results["m"].estimates["estimate"][0] > before


def test_sets_are_offered_their_catch_and_a_flat_file_no_second_table(visit):
    add(visit, "nets.csv", "set,effort\n1,2\n2,2\n")
    add(visit, "haul.csv", "set,species,count\n1,bass,4\n")
    assert list(new_step("cpue", visit.files, {}, table="nets.csv").values.values()) == [
        "table:nets.csv",
        "table:haul.csv",
    ]
    add(visit, "flat.csv", "set,effort,species\n1,2,bass\n")
    assert new_step("cpue", visit.files, {}, table="flat.csv").values == {"sets:source": "table:flat.csv"}
