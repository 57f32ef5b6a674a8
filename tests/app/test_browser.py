"""The app in real Chromium."""

import io
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import saving
import serving
import simulated
import stocks
from browsing import SLOW, add, box, choose_job, download, drop, folder_of, picture, press, ran, settled, tab, written
from helpers import EXAMPLES, PRIORS, WATERWAY, value
from playwright.sync_api import expect
from visiting import survey_sheets, zipped

import vitreus
from vitreus.app.forms.drafts import Form
from vitreus.app.studies.study import Study
from vitreus.study.catalog import ANALYSES


def test_report_on_a_survey_and_then_on_its_next_year(page, scratch, tmp_path):
    sheets, later = survey_sheets((2023,)), survey_sheets((2023, 2024))
    sheets["Fish 2023"][7][5] = later["Fish 2023"][7][5] = 61_000
    picture(page, "start")
    drop(page, "long lake.xlsx", saving.xlsx(sheets))
    picture(page, "start-dropped")
    choose_job(page, "Report on a survey")
    ran(page)
    expect(page.get_by_role("heading", level=1)).to_be_focused()
    expect(page.locator("article")).to_contain_text(
        "codes for sex (1 for M, 2 for F), under “Columns, units and codes”"
    )
    picture(page, "survey-result")

    tab(page, "Data")
    expect(page.get_by_role("button", name="Condition", exact=True)).to_be_visible()
    picture(page, "data")
    press(page, "Columns, units and codes")
    box(page, "Codes of Sex").click()
    box(page, "Sex 1 means").fill("M")
    box(page, "Sex 2 means").fill("F")
    picture(page, "data-codes")
    press(page, "Use these codes")
    press(page, "Length and weight")
    expect(page.get_by_role("heading", name="1 fish stands apart")).to_be_visible()
    picture(page, "data-plot")
    press(page, "Leave out row 8")
    press(page, "Rows")
    expect(box(page, "Use row 8")).not_to_be_checked()
    press(page, "Species: All")
    page.get_by_role("checkbox", name="Walleye").check()
    expect(page.locator("#row-count")).to_have_text("90 of 98 rows, 1 left out")
    picture(page, "data-picked", whole=False)
    press(page, "Stack sheets")
    picture(page, "data-stack", whole=False)

    tab(page, "Results")
    expect(page.get_by_text("Out of date.")).to_be_visible()
    add(page, {"long lake.xlsx": saving.xlsx(later)}, "#year-files")
    ran(page)
    expect(page.locator("article")).to_contain_text("long lake.xlsx gave 179 rows")
    expect(page.locator("article")).to_contain_text("left out 1 row with values set aside as suspect")
    expect(page.get_by_text("Out of date.")).to_have_count(0)
    picture(page, "survey-next-year", whole=False)

    got = dict(download(page, name) for name in ("Report", "Word report", "Workbook", "Study folder"))
    assert list(got) == ["report.html", "report.docx", "results.xlsx", "study.zip"]
    assert "word/document.xml" in zipfile.ZipFile(io.BytesIO(got["report.docx"])).namelist()
    assert download(page, re.compile("Download the figure"))[1][:4] == b"\x89PNG"
    table = pd.read_excel(io.BytesIO(download(page, "Download table 1 for Excel")[1]), header=2, engine="calamine")
    assert table.columns[0] == page.locator("article th").first.inner_text()
    assert (
        download(page, "Download estimates as CSV")[1]
        == (folder_of(page, scratch) / "results/lake_report/estimates.csv").read_bytes()
    )
    zipfile.ZipFile(io.BytesIO(got["study.zip"])).extractall(tmp_path)
    assert (tmp_path / "study/long lake.xlsx").read_bytes() == (
        folder_of(page, scratch) / "long lake.xlsx"
    ).read_bytes()
    subprocess.run([sys.executable, "-m", "vitreus", "run", "study/study.toml"], cwd=tmp_path, check=True)
    assert (tmp_path / "results/report.html").read_bytes() == got["report.html"]
    again = pd.read_excel(tmp_path / "results/results.xlsx", sheet_name=None, engine="calamine")
    for name, shown in pd.read_excel(io.BytesIO(got["results.xlsx"]), sheet_name=None, engine="calamine").items():
        pd.testing.assert_frame_equal(shown, again[name], check_exact=True)


def test_set_safe_harvests_and_take_the_study_up_after_a_crash(context, tmp_path):
    estimates, lakes = (pd.read_csv(EXAMPLES / f"treaty-lakes/simulated-{name}.csv") for name in ("estimates", "lakes"))
    estimates = estimates[estimates["site"].isin(lakes["site"][:12])]
    files = {"PEs.csv": estimates.rename(columns={"site": "Lake", "abundance": "PE"}), "areas.csv": lakes[:12]}
    with serving.app(tmp_path) as first:
        page = serving.visit(context.new_page(), first.own)
        choose_job(page, "Set safe harvests")
        picture(page, "safe-empty")
        add(page, files)
        box(page, "Season").fill("2027")
        box(page, "Accepted risk").fill("5%")
        picture(page, "safe-form")
        press(page, "Run")
        ran(page)
        findings = page.locator(".findings").inner_text()
        picture(page, "safe-result")
        press(page, "Change its options")
        box(page, "Exploitation limit").fill("0.3")
        settled(page)
        first.process.kill()
        expect(page.get_by_role("alert")).to_contain_text("Your work is saved")
    saved = vitreus.load(folder_of(page, tmp_path) / "results/safe_harvest")
    pd.testing.assert_frame_equal(
        saved.estimates, vitreus.safe_harvest(estimates, lakes[:12], season=2027, risk=0.05).estimates
    )
    [left] = tmp_path.glob("vitreus-app-*")

    with serving.app(tmp_path) as second:
        assert not left.exists()
        serving.visit(page, page.url.replace(first.address, second.address))
        expect(page.get_by_text("This visit is temporary.")).to_be_visible()
        expect(page.locator(".recent")).to_have_count(0)
        picture(page, "start-temporary")
        serving.visit(page, second.own)
        picture(page, "start-recent")
        page.locator(".recent th button").click()
        expect(page.locator(".findings")).to_have_text(findings, use_inner_text=True)
        expect(page.get_by_text("Out of date.")).to_have_count(0)
        press(page, "Change its options")
        expect(box(page, "Exploitation limit")).to_have_value("0.3")
        tab(page, "Start")
        for answer, remaining in (("No, keep it", 1), ("Delete it", 0)):
            page.get_by_role("button", name="Delete ").first.click()
            picture(page, "delete", whole=False)
            press(page, answer)
            expect(page.locator(".recent tbody tr")).to_have_count(remaining)


def test_from_tags_to_quotas_to_an_agreement(page, scratch, context):
    choose_job(page, "From tags to quotas")
    names = {"releases": "tagged", "recoveries": "returns", "homing": "spring recaps", "sites": "PE 2011"}
    add(page, {f"{own}.csv": (WATERWAY / f"{name}.csv").read_bytes() for name, own in names.items()})
    press(page, "Run")
    # Only the tables can say whether it is needed, since reward tags would measure it.
    expect(page.get_by_role("alert").filter(has_text="returns alone cannot tell it from fishing")).to_be_visible()
    press(page, "Close")
    for label, text in {"Reporting rate: Mean": "0.75", "Reporting rate: SD": "0.04", "Season": "2011"}.items():
        box(page, label).fill(text)
    for key, number in PRIORS["fishing_prior"].items():
        page.get_by_label(re.compile(f"^Fishing mortality expected: {key}$", re.IGNORECASE)).fill(str(number))
    picture(page, "tags-form")
    for more in page.get_by_text("More options").all():
        more.click()
    box(page, "Draws").fill("100000")
    press(page, "Run")
    expect(page.locator("#running")).to_be_visible()
    tab(page, "Results")
    picture(page, "running", whole=False)
    [copy] = [path for path in scratch.rglob("study.toml") if "100000" in path.read_text("utf-8")]
    press(page, "Cancel")
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    expect(page.locator("#running")).to_be_hidden()
    assert not copy.parent.parent.exists()
    tab(page, "Analyse")
    for more in page.get_by_text("More options").all():
        more.click()
    expect(box(page, "Draws")).to_have_value("100000")
    for label, text in {"Draws": "200", "Warm-up draws": "200", "Replicates": "10,000"}.items():
        box(page, label).fill(text)
    picture(page, "tags-form-whole")
    press(page, "Run")
    expect(page.locator("#running-bar")).to_have_attribute("value", re.compile(r"\d"), timeout=SLOW)
    ran(page)
    picture(page, "quota")
    assert written(page, scratch)["movement"]["reporting_prior"] == {"mean": 0.75, "sd": 0.04}
    summary = vitreus.load(folder_of(page, scratch) / "results/quota").summary

    press(page, "Explore these quotas")
    expect(page.locator("#verdict")).to_contain_text("Over the accepted 2.5% risk")
    expect(page.locator("td.safe")).to_have_text([f"{quota:,}" for quota in summary["safe_quota"]])
    risks = [float(re.search(r"[\d.]+", text)[0]) / 100 for text in page.locator("td.chance").all_inner_texts()]
    assert risks == pytest.approx(list(summary["usual_risk"]), abs=0.011)
    picture(page, "explorer", whole=False)
    box(page, "Name of the proposal").fill("As usual")
    press(page, "Keep as a proposal")
    press(page, "Set to the safe quotas")
    expect(page.locator("#verdict")).to_have_text("Every population is within the accepted 2.5% risk.")

    def safe_total():
        expect(page.get_by_role("button", name="Set to the safe quotas")).to_be_enabled()
        return int(page.locator("#total-safe").inner_text().replace(",", ""))

    totals = [safe_total()]
    for _ in range(4):
        page.get_by_role("slider", name="Spearing").press("ArrowRight")
    expect(page.locator("#verdict")).to_contain_text("Over")
    totals.append(safe_total())
    box(page, "Season of the quotas").select_option(label="2012")
    expect(page.locator("td.dated").first).to_have_text("2011, 1 year old")
    totals.append(safe_total())
    assert totals == sorted(set(totals), reverse=True)
    box(page, "Black River fish speared").fill("many")
    expect(page.get_by_role("button", name="Keep as a proposal")).to_be_disabled()
    box(page, "Black River fish speared").fill("0")
    safe_total()
    press(page, "Set to the safe quotas")
    box(page, "Burt Lake angling quota").fill("250")
    box(page, "Name of the proposal").fill("Spare the <river>")
    press(page, "Keep as a proposal")
    press(page, "Agree on Spare the <river>")
    box(page, "Meeting").fill("Inland Waterway technical committee")
    box(page, "Those who sign").fill("For the tribes\nFor the state")
    settled(page)

    serving.visit(page, page.url)
    expect(box(page, "Burt Lake angling quota")).to_have_value("250")
    expect(box(page, "Black River fish speared")).to_have_value("0")
    expect(page.locator("#proposals th[scope=colgroup]")).to_contain_text(["As usual", "Spare the <river>"])
    picture(page, "explorer-proposals")
    with context.expect_page() as opened:
        page.get_by_role("link", name="Print the agreement").click()
    printed = opened.value
    expect(printed.get_by_role("heading", level=1)).to_have_text("Harvest agreement for 2012")
    expect(printed.get_by_role("row", name="Burt Lake").first).to_contain_text("250")
    pdf = printed.pdf(format="Letter")
    assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == 1
    if folder := os.environ.get("VITREUS_SCREENS"):
        Path(folder, "agreement.pdf").write_bytes(pdf)


def test_compare_length_limits_from_a_messy_table_in_either_units(page, scratch):
    fish = simulated.fish(np.random.default_rng(1), 150)
    rows = [[own.length / 25.4, own.weight, str(own.age)] for own in fish.itertuples()]
    head = [["Spring netting <b>2021</b>"], [], ["Size", "Weight (g)", "Age"]]
    add(page, {"netting.xlsx": saving.xlsx({"Notes": [["Crew", "Remark"], ["A", "windy"]], "Fish": [*head, *rows]})})
    tab(page, "Data")
    press(page, "Columns, units and codes")
    box(page, "Size").select_option("length")
    settled(page)
    box(page, "Length is in").select_option("in")
    expect(page.get_by_role("cell", name="length (in)")).to_be_visible()
    press(page, "US")
    tab(page, "Start")
    choose_job(page, "Compare length limits")
    box(page, "Minimum lengths").fill("15, 18")
    box(page, "Protected slot 1: From").fill("20")
    box(page, "Protected slot 1: To").fill("24")
    picture(page, "limits-form")
    page.locator("#growth-more summary").first.click()
    box(page, "Replicates").fill("20")
    box(page, "Replicates").press("Enter")
    ran(page)
    expect(page.locator(".findings")).to_contain_text(re.compile(r"\d in\b"))
    picture(page, "limits-result")
    limits = written(page, scratch)["length_limits"]
    assert (limits["min_length"], limits["protected_slot"]) == (["15 in", "18 in"], ["20 in", "24 in"])
    results = folder_of(page, scratch) / "results"
    assert vitreus.load(results / "length_limits").options["min_length"] == [381, 457.2]
    assert value(vitreus.load(results / "growth"), "linf") == pytest.approx(
        value(vitreus.growth(fish, replicates=20), "linf")
    )
    press(page, "Metric")
    ran(page)
    expect(page.locator(".findings")).to_contain_text(re.compile(r"\d mm\b"))


def test_assess_a_stock_and_set_out_policies_and_states_in_grids(page, scratch):
    true = stocks.stock()
    sheets = {
        f"Sheet{n}": [list(own), *own.to_numpy().tolist()] for n, own in enumerate(stocks.tables(true).values(), 1)
    }
    choose_job(page, "Assess a stock")
    add(page, {"stock.xlsx": saving.xlsx(sheets)})
    box(page, "Fleets: nets: Totals are in").select_option(label="Numbers")
    press(page, "More for Fleets: trawl")
    box(page, "Fleets: trawl: Month of a survey").fill("7")
    picture(page, "stock-form")
    press(page, "Run")
    ran(page)
    picture(page, "stock-result")
    assert written(page, scratch)["catch_at_age"]["fleets"] == {"nets": {"catch_in": "numbers"}, "trawl": {"month": 7}}
    fit = vitreus.load(folder_of(page, scratch) / "results/catch_at_age")
    assert value(fit, "recruitment", year=2005) == pytest.approx(true.numbers[4, 0], rel=0.02)

    press(page, "Feed into harvest strategies")
    box(page, "Policies: policy 1: name").fill("steady catch")
    box(page, "Policies: policy 1: Yearly catch").fill("20000")
    states = "States: uncertainty 1"
    box(page, f"{states}: name").fill("recruits")
    press(page, f"Add a state to {states}")
    for index, (name, alpha) in enumerate((("poor", "1"), ("good", "3")), 1):
        box(page, f"{states}: state {index}: name").fill(name)
        box(page, f"{states}: state {index}: Probability").fill("50%")
        press(page, f"More for {states}: state {index}")
        box(page, f"{states}: state {index}: Recruitment: Alpha").fill(alpha)
        picture(page, "strategies-form") if index == 2 else press(page, f"More for {states}: state {index}")
    settled(page)
    section = Form(Study(folder_of(page, scratch)), "strategies").section()
    assert section["policies"] == {"steady catch": {"catch": 20000}}
    assert section["states"]["recruits"] == {
        name: {"probability": 0.5, "recruitment": {"alpha": alpha}} for name, alpha in (("poor", 1), ("good", 3))
    }


def test_a_bad_file_or_option_gives_its_message_and_keeps_what_was_entered(context, served):
    """On a temporary visit, which is as the released app was."""
    page = serving.visit(context.new_page(), served.address)
    add(page, {"fish.csv": b"length,age\n300,2\n"})
    tab(page, "Analyse")
    page.locator(".card-button[data-analysis=growth]").click()
    page.get_by_text("More options").click()
    box(page, "Replicates").fill("many")
    tab(page, "Data")
    for name, data, message in (
        ("fish.xlsx", b"PK\x03\x04 and then nothing", "fish.xlsx"),
        ("run.py", b"print(1)", "not a kind of file"),
    ):
        add(page, {name: data})
        expect(page.get_by_role("alert")).to_contain_text(message)
    add(page, {"typos.csv": b"length,age\n300,2\n<img src=x onerror=alert(1)>,3\n"})
    expect(page.get_by_text("row 3, column 'length': '<img src=x onerror=alert(1)>' is not a number")).to_be_visible()
    picture(page, "bad-file")
    tab(page, "Analyse")
    expect(page.locator(".hint").first).to_contain_text("These fit equally")
    press(page, "Run")
    expect(page.locator(".field.wrong").first).to_contain_text("This is needed")
    expect(page.get_by_label("Fish needed")).to_be_focused()
    page.get_by_label("Fish needed").select_option(label="fish.csv")
    press(page, "Run")
    expect(page.get_by_role("alert")).to_contain_text("Replicates: 'many' is not a number")
    picture(page, "bad-option", whole=False)
    serving.visit(page, page.url)
    expect(box(page, "Replicates")).to_have_value("many")
    expect(page.get_by_label("Fish needed").locator("option:checked")).to_have_text("fish.csv")


def test_every_analysis_has_a_form_whose_controls_are_all_labelled(page):
    choose_job(page, "All analyses")
    expect(page.locator(".card-button[data-analysis]")).to_have_count(len(ANALYSES))
    picture(page, "choose")
    for name, analysis in ANALYSES.items():
        page.locator(f".card-button[data-analysis={name}]").dispatch_event("click")
        form = page.locator(f"section[data-analysis={name}]")
        expect(form.locator(".field")).to_have_count(len(analysis.parameters) + 1)
        assert form.evaluate("f => [...f.querySelectorAll('input, select')].every(e => e.labels.length || e.ariaLabel)")
        assert "{" not in form.text_content()
        page.locator("[data-action=choose]").dispatch_event("click")


def test_a_second_tab_shares_the_study_and_a_visitor_without_the_token_sees_none(page, context, served, scratch):
    study = '[growth]\nfish = "mine.csv"\n'
    add(page, {"study.zip": zipped({"study/study.toml": study, "study/../../mine.csv": "x"})}, "#study-files")
    expect(page.get_by_role("alert")).to_contain_text("leads outside the study's own folder")
    picture(page, "bad-zip", whole=False)
    assert not list(scratch.rglob("mine.csv"))
    add(page, {"mine.csv": b"length,age\n300,2\n", "secret plan.toml": study.encode()}, "#study-files")
    second = serving.visit(context.new_page(), page.url)
    box(page, "Width of length bins").fill("25")
    box(second, "Compare groups of").select_option("age")
    for each in (page, second):
        expect(box(each, "Width of length bins")).to_have_value("25")
        expect(box(each, "Compare groups of")).to_have_value("age")

    stranger = serving.visit(context.new_page(), re.sub("token=[^&]*", "token=a-guess", page.url))
    expect(stranger.get_by_text("This visit is temporary.")).to_be_visible()
    assert "secret plan" not in stranger.content()
    stranger.evaluate("Shiny.setInputValue('action', { action: 'open_study', name: 'secret plan' })")
    expect(stranger.get_by_role("alert")).to_contain_text("with its token")
    add(stranger, {"theirs.csv": b"length,age\n300,2\n"})
    expect(stranger.locator(".drop")).to_contain_text("Added theirs.csv.")
    expect(stranger.locator("#saved")).to_have_text("Not kept")
    assert not list((scratch / "studies").rglob("theirs.csv"))
