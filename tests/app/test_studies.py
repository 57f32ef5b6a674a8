"""Studies as folders: saving, running, reopening, and what one from elsewhere may name."""

import asyncio
import io
import os
import stat
import sys
import tomllib
import zipfile

import h5py
import numpy as np
import pytest
from helpers import ROOT
from visiting import add, do, enter, finish, form, key, written, zipped

import vitreus
from vitreus.app import users, views
from vitreus.app.exploring import Exploring
from vitreus.app.forms.drafts import Form
from vitreus.app.studies.library import Library
from vitreus.app.visit import Visit
from vitreus.core import limits

FISH = "length,age\n300,2\n"
LINKS = dict.fromkeys(("files", "report", "word", "workbook", "study"), "")


def number(text):
    return {"text": text, "unit": ""}


def test_runs_keep_the_folder_true_to_the_study_file(visit):
    add(visit, "traits.csv", "linf,k\n600,0.2\n")
    study = visit.study
    first = enter(visit, "natural_mortality", growth={"source": "table:" + key("traits.csv")})
    second = form(visit, "natural_mortality", growth=None, k=number("0.3")).name
    do(visit, "run")
    do(visit, "cancel")
    assert (list(study.sections), study.running, study.results.folder.exists()) == ([first], None, False)
    do(visit, "run")
    assert (finish(visit), study.with_results(), study.outdated()) == ((second, []), [second], [])

    before = study.results.document("report.html").read_bytes(), written(visit)
    add(visit, "fish.csv", FISH)
    bad = form(visit, "growth").name
    do(visit, "run")
    shown, [failure] = finish(visit)
    assert (shown, study.results.document("report.html").read_bytes(), written(visit)) == ("", *before)
    assert str(visit.folder) not in failure
    assert (list(study.record.drafts), study.outdated()) == ([bad], [])

    do(visit, "run_all")
    assert finish(visit) == (first, [])
    (study.folder / "traits.csv").write_text("linf,k\n600,0.4\n")  # As Excel would, while the app has it open.
    do(visit, "show", tab="results")
    assert (study.outdated(), "Out of date" in views.page(visit, LINKS)["view"]) == ([first], True)
    do(visit, "remove", name=first)
    assert (finish(visit), study.outdated(), study.report_is_behind) == ((second, []), [], False)
    report, record = (
        path.read_bytes()
        for path in (study.results.folder / "report.html", study.results.folder / second / "result.json")
    )
    assert list(vitreus.run(study.folder / "study.toml", study.results.folder)) == [second]
    assert sorted(path.name for path in study.results.folder.glob("[!.]*")) == [
        second,
        "report.docx",
        "report.html",
        "results.xlsx",
    ]
    assert (study.results.folder / "report.html").read_bytes() == report
    assert (study.results.folder / second / "result.json").read_bytes() == record


def test_two_tabs_share_a_study_and_a_second_app_is_kept_out(visit, tmp_path):
    add(visit, "fish.csv", FISH)
    name, other = form(visit, "growth").name, Visit(tmp_path, visit.library)
    do(other, "open_study", name="fish")
    do(visit, "keep", name=name, option="replicates", state=number("50"))
    do(other, "keep", name=name, option="compare", state="age")
    assert Form(visit.study, name).section().items() >= {"replicates": 50, "compare": "age"}.items()
    with pytest.raises(vitreus.InputError, match="open in another vitreus"):
        Library(visit.library.folder).open("fish")
    with pytest.raises(vitreus.InputError, match="open in another tab"):
        do(visit, "delete_study", name="fish", confirmed=True)
    other.close()
    with pytest.raises(vitreus.InputError, match="not deleted"):
        do(visit, "delete_study", name="fish")
    for outside in ("..", "../studies", str(tmp_path)):
        with pytest.raises(vitreus.InputError, match="There is no study"):
            do(visit, "delete_study", name=outside, confirmed=True)
    do(visit, "delete_study", name="fish", confirmed=True)
    assert not visit.library.listing()
    assert (visit.library.folder / "Deleted studies/fish/fish.csv").read_text() == FISH


def test_a_write_that_fails_leaves_the_study_as_it_was(visit, monkeypatch):
    add(visit, "fish.csv", FISH)
    enter(visit, "growth")
    before = written(visit)

    def full(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(vitreus.VitreusError, match="is full"):
            do(visit, "set_unit", quantity="length", value="in")
    assert (written(visit), visit.study.document, visit.study.record.settings) == (before, before, {})


def test_only_the_token_reaches_the_studies_and_other_work_goes_a_while_after_its_page(monkeypatch, tmp_path):
    monkeypatch.setattr(users, "GRACE_SECONDS", 0.01)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    async def come_and_go():
        everyone = users.Users(tmp_path / "studies")
        add(owner := everyone.arrive("new", everyone.token), "mine.csv", FISH)
        for token in ("", "None", everyone.token[:-1], "é"):
            assert everyone.arrive(owner.token, token).library is None
        add(visit := everyone.arrive("new"), "fish.csv", FISH)
        for action in ("open_study", "delete_study"):
            with pytest.raises(vitreus.InputError):
                do(visit, action, name="mine", confirmed=True)
        everyone.leave(visit)
        assert everyone.arrive(visit.token) is visit
        await asyncio.sleep(0.05)
        assert visit.folder.exists()
        everyone.leave(visit)
        everyone.leave(owner)
        for _ in range(500):
            await asyncio.sleep(0.02 * visit.folder.exists())
        assert not visit.folder.exists()
        everyone.close()

    asyncio.run(come_and_go())
    assert [path.name for path in (tmp_path / "studies").iterdir()] == ["mine"]


BY_HAND = """# Kept for the commission.
title = "By hand"
seed = 7

# Only the spring fish.
[sizes]
analysis = "size-structure"
fish = { file = ['data\\a & b.csv', { file = "data/c.csv", decimal = "," }], where = { age = 2 } }  # Both years.
units = "us"
species = "walleye"

[limits]  # From the plan.
analysis = "length_limits"
min_length = { a = 1 }
recruits = 100
"""


def test_a_study_written_by_hand_loses_nothing(visit):
    add(visit, "mine.toml", BY_HAND)
    assert (visit.tab, visit.study.missing()) == ("data", ["data/a & b.csv", "data/c.csv"])
    add(visit, "a & b.csv", FISH)
    add(visit, "C.csv", "length;age\n310,5;3\n")
    path = visit.study.folder / "study.toml"
    assert (visit.study.missing(), path.read_text("utf-8")) == ([], BY_HAND)
    before = dict(visit.study.sections)
    assert Form(visit.study, "limits").state("min_length") == {"kept": "a 1"}
    do(visit, "keep", name="sizes", option="species", state="sauger")
    with visit.study.changing():
        visit.study.put("sizes", Form(visit.study, "sizes").section())
    assert written(visit) == {"title": "By hand", "seed": 7, **before, "sizes": before["sizes"] | {"species": "sauger"}}
    assert all(comment in path.read_text("utf-8") for comment in ("# Kept for the commission.", "# From the plan."))
    assert (visit.study.folder / "study (as opened).toml").read_text("utf-8") == BY_HAND


def test_a_folder_that_the_user_put_among_the_studies_opens_as_a_copy(visit):
    folder = vitreus.new(visit.library.folder / "theirs", "nebraska-reservoirs").parent
    before = {path: path.read_bytes() for path in folder.iterdir()}
    do(visit, "open_study", name="theirs")
    do(visit, "pick", role="lake", values=["Harlan County Lake"])
    assert written(visit)["leslie"]["waters"]["where"] == {"site": "Harlan County Lake"}
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_the_released_apps_zip_opens_and_so_does_our_own(visit):
    add(visit, "study.zip", (ROOT / "tests/data/app-0.1.0/study.zip").read_bytes())
    reading = {"columns": {"length": "Size"}, "units": {"length": "in"}}
    assert visit.study.record.settings == {"netting.xlsx": {"Fish": reading}}
    assert Form(visit.study, "growth").section() == visit.study.sections["growth"]
    assert form(visit, "condition").section()["fish"] == {"file": "netting.xlsx", "sheet": "Fish", **reading}
    do(visit, "pick", role="lake", values=["Burt"])
    before, data = written(visit), visit.study.as_zip()
    assert zipfile.ZipFile(io.BytesIO(data)).namelist() == [
        f"study/{name}" for name in ("netting.xlsx", "study.toml", "vitreus-app.json")
    ]
    add(visit, "study.zip", data)
    assert (written(visit), visit.study.record.picks, len(visit.library.listing())) == (before, {"lake": ["Burt"]}, 2)


OUTSIDE = [
    "../x.csv",
    "/etc/x.csv",
    "~/x.csv",
    "a/../../x.csv",
    "..\\x.csv",
    "C:x.csv",
    "\\\\host\\x.csv",
    ".. /x.csv",
    "nul",
]
ROUTES = [
    "[growth]\nfish = PATH",
    '[growth]\nfish = ["a.csv", PATH]',
    '[growth]\nfish = { file = [{ file = PATH, sheet = "a" }] }',
    "[quota]\nspearing = { file = PATH }",
    "[quota]\nmovement = { from = PATH }",
    "[leslie]\ngrowth = PATH",
    "[movement]\nfishing_prior = PATH",
    "[catch_at_age]\nasap = PATH",
    '[stock]\nanalysis = "catch-at-age"\nlowestoft = PATH',
    "[strategies.states.file.b]\nwhen = { c = { d = { assessment = { from = PATH } } } }",
    '[PATH]\nanalysis = "growth"',
]


@pytest.mark.parametrize("route", ROUTES)
def test_an_opened_study_can_name_nothing_outside_its_folder(visit, route):
    for path in OUTSIDE:
        with pytest.raises(vitreus.InputError, match=r"leads outside|cannot name a result's folder"):
            add(visit, "study.toml", route.replace("PATH", f"'{path}'"))
    assert (visit.opened, visit.library.folder.exists()) == (None, False)


def link_member():
    member = zipfile.ZipInfo("study/fish.csv")
    member.external_attr = (stat.S_IFLNK | 0o777) << 16
    return member


def test_a_zip_is_bounded_and_leads_nowhere(visit, tmp_path, monkeypatch):
    study = {"study/study.toml": '[growth]\nfish = "fish.csv"\n'}
    with h5py.File(tmp_path / "draws.nc", "w") as draws:
        draws.create_dataset("x", (4,), "u1", external=[(str(tmp_path / "secret"), 0, 4)])
    monkeypatch.setattr(limits, "ZIPPED_FILES", 5)
    monkeypatch.setattr(limits, "UPLOADED_BYTES", 100_000)
    cases = [
        *(({path: "x"}, "leads outside") for path in [*OUTSIDE, "study/.hidden/../../../x"]),
        ({link_member(): "../../secret"}, "is a link"),
        ({"study/a.csv": "x", "study/A.csv": "x"}, "twice"),
        ({f"study/{n}.csv": "x" for n in range(5)}, "Too many files"),
        ({"study/a.csv": "0" * 100_000}, "Too many bytes"),
        ({"other/study.toml": ""}, "one study's folder"),
        ({"study/results/a/draws.nc": (tmp_path / "draws.nc").read_bytes()}, "leads outside"),
    ]
    for members, why in cases:
        with pytest.raises(vitreus.InputError, match=why):
            add(visit, "study.zip", zipped(study | members))
    with pytest.raises(vitreus.InputError, match="damaged"):
        add(visit, "study.zip", zipped(study)[:-30])
    assert (visit.opened, visit.library.folder.exists(), list(tmp_path.rglob("x*"))) == (None, False, [])
    add(visit, "study.zip", zipped(study | {"study/vitreus-app.json": '{"drafts": {"../a": {"analysis": "growth"}}}'}))
    assert (visit.study.record.drafts, visit.study.missing()) == ({}, ["fish.csv"])


@pytest.mark.skipif(sys.platform == "win32", reason="It makes symbolic links.")
def test_a_link_in_a_stored_study_is_not_followed(visit, tmp_path):
    (tmp_path / "secret.csv").write_text(FISH)
    add(visit, "study.toml", '[growth]\nfish = "data/secret.csv"\n')
    (visit.study.folder / "data").symlink_to(tmp_path)
    (visit.study.folder / "other.csv").symlink_to(tmp_path / "secret.csv")
    with pytest.raises(vitreus.InputError, match="data is a link"):
        do(visit, "run_all")
    assert not visit.study.files.stamps
    with pytest.raises(vitreus.InputError, match="data is a link"):
        visit.study.as_zip()


def test_saved_results_of_the_first_format_open_with_their_study(visit):
    folder = ROOT / "tests/data/format-1"
    files = {f"results/{path.relative_to(folder)}": path.read_bytes() for path in folder.glob("*/**/*.*")}
    text = '[growth]\n[movement]\n[quota]\n[assessment]\nanalysis = "catch_at_age"\n'
    add(visit, "old.zip", zipped(files | {"study.toml": text}))
    names = visit.study.with_results()
    assert len(names) == 4
    assert visit.study.outdated() == names
    for name in names:
        do(visit, "show", tab="results", name=name)
        assert "Findings" in views.page(visit, LINKS)["view"]


def test_the_explorer_gives_what_quota_would_for_that_spearing_and_season(visit, lakes):
    sites = "site,year,abundance,abundance_se\nUpper,2020,4000,400\nLower,2019,1000,150\n"
    text = '[quota]\nsites = "sites.csv"\nmovement = "moves.csv"\nreplicates = 4000\nseason = 2020\n'
    add(
        visit,
        "study.zip",
        zipped({"study.toml": text, "sites.csv": sites, "moves.csv": (lakes / "moves.csv").read_text()}),
    )
    tables = [visit.study.folder / name for name in ("sites.csv", "moves.csv")]
    speared = {"Upper": 150, "Lower": 20}
    result = vitreus.quota(*tables, replicates=4000, season=2022, spearing=speared, risk=0.05)
    summary, exploring = result.summary.set_index("site"), Exploring(visit.study, "quota", result)
    quotas = summary["usual_quota"].to_dict()
    position = exploring.position({"risk": 0.05, "later": 2, "speared": speared, "quotas": quotas})
    lines = exploring.lines(position)
    assert [line.dated for line in lines] == ["2019, 3 years old", "2020, 2 years old"]
    assert exploring.safe(position)["quotas"] == list(summary["safe_quota"][exploring.sites])
    np.testing.assert_allclose([line.chance for line in lines], summary["usual_risk"][exploring.sites], atol=0.003)
    with pytest.raises(vitreus.InputError, match="every spawner at Lower"):
        exploring.position(position.model_dump() | {"speared": speared | {"Lower": 1000}})
    assert tomllib.loads(text) == written(visit)
