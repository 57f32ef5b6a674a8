"""The app in real Chromium. With VITREUS_SCREENS set to a folder, each screen's picture is saved there."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import saving
import serving
from helpers import EXAMPLES, value
from playwright.sync_api import expect

import vitreus
from vitreus.core.results.display import number
from vitreus.study.catalog import ANALYSES

FISH = pd.read_csv(EXAMPLES / "spawning-survey/simulated-fish.csv").dropna(subset="age")
SLOW = 180_000
expect.set_options(timeout=30_000)


def picture(page, name):
    if folder := os.environ.get("VITREUS_SCREENS"):
        page.wait_for_timeout(400)
        page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def add(page, name, data):
    page.get_by_label("Drop spreadsheets here").set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    )


def download(page, name, folder):
    link = page.get_by_role("link", name=name, exact=True)
    expect(link).to_have_attribute("href", re.compile("download"))
    with page.expect_download() as started:
        link.click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def messy_workbook():
    """A title, a sheet of notes, inches under a header that we do not know, and a totals row."""
    rows = [[fish.site, fish.sex, fish.length_mm / 25.4, str(int(fish.age))] for fish in FISH.itertuples()]
    head = [["Spring netting <b>2021</b>"], [], ["Lake", "Sex", "Size", "Age"]]
    return saving.xlsx(
        {"Notes": [["Crew", "Remark"], ["A", "windy"]], "Fish": [*head, *rows, ["Total", None, None, None]]}
    )


def test_a_messy_workbook_to_a_growth_curve_to_a_study_that_gives_the_same_numbers(page, tmp_path):
    picture(page, "welcome")
    add(page, "netting.xlsx", messy_workbook())
    expect(page.get_by_role("heading", name="netting.xlsx, sheet Fish")).to_be_visible()
    expect(page.get_by_role("button", name="Growth", exact=True)).to_have_count(0)
    page.get_by_label("Size", exact=True).select_option("length")
    page.get_by_label("Length is in").select_option("in")
    press(page, "Read it again")
    expect(page.get_by_role("cell", name="length (in)")).to_be_visible()
    picture(page, "data")
    press(page, "Growth")
    page.get_by_label("Compare").fill("sex")
    page.get_by_label("Bin mm").fill("25")
    picture(page, "form")
    page.get_by_label("Bin mm").press("Enter")
    expect(page.get_by_role("heading", name="Findings")).to_be_visible()
    expect(page.get_by_role("heading", name="Growth", level=1)).to_be_focused()
    expect(page.get_by_role("img").first).to_be_visible()
    clean = vitreus.growth(FISH, compare="sex", bin_mm=25)
    expect(page.locator("article")).to_contain_text(number(value(clean, "linf", sex="female")))
    expect(page.locator("article")).to_contain_text("Estimate each apart with “By: Lake”")
    picture(page, "result")

    press(page, "Feed into natural mortality")
    expect(page.get_by_role("heading", name="Natural mortality")).to_be_visible()
    press(page, "Run")
    expect(page.locator("article h1")).to_have_text("Natural mortality")
    report = download(page, "Report", tmp_path).read_text("utf-8")
    assert "Natural mortality" in report
    shown = pd.read_excel(download(page, "Workbook", tmp_path), sheet_name=None, engine="calamine")
    zipfile.ZipFile(download(page, "Study folder", tmp_path)).extractall(tmp_path)
    subprocess.run([sys.executable, "-m", "vitreus", "run", "study/study.toml"], cwd=tmp_path, check=True)
    assert (tmp_path / "results/report.html").read_text("utf-8") == report
    again = pd.read_excel(tmp_path / "results/results.xlsx", sheet_name=None, engine="calamine")
    for name, table in shown.items():
        pd.testing.assert_frame_equal(table, again[name], check_exact=True)
    pd.testing.assert_frame_equal(vitreus.load(tmp_path / "results/growth").estimates, clean.estimates, rtol=1e-6)


def test_the_inland_waterway_to_the_quota_explorer(page, tmp_path):
    page.get_by_role("tab", name="Quota explorer").click()
    expect(page.get_by_text("there is none yet")).to_be_visible()
    picture(page, "explorer-empty")
    page.get_by_role("tab", name="Data").click()
    serving.open_example(page, "inland-waterway/study")
    page.get_by_role("button", name="Quotas for 2011").click()
    expect(page.get_by_role("heading", name="Quota", exact=True)).to_be_visible()
    press(page, "Run")
    page.get_by_role("button", name="Explore these quotas").wait_for(timeout=SLOW)
    picture(page, "quota")
    sheets = pd.read_excel(download(page, "Workbook", tmp_path), sheet_name=None, engine="calamine")
    [summary] = [table for table in sheets.values() if "safe_quota" in table]
    press(page, "Explore these quotas")
    expect(page.locator("#verdict")).to_contain_text("Over the accepted 2.5% risk")
    expect(page.locator("td.safe")).to_have_text([f"{quota:,}" for quota in summary["safe_quota"]])
    risks = [float(re.search(r"[\d.]+", text)[0]) / 100 for text in page.locator("td.chance").all_inner_texts()]
    assert risks == pytest.approx(list(summary["usual_risk"]), abs=0.011)
    picture(page, "explorer")
    press(page, "Set to the safe quotas")
    expect(page.locator("#verdict")).to_have_text("Every population is within the accepted 2.5% risk.")
    total = page.locator("#total-safe").inner_text()
    for _ in range(10):
        page.get_by_role("slider", name="Spearing").press("ArrowRight")
    expect(page.locator("#verdict")).to_contain_text("Over")
    expect(page.get_by_role("button", name="Set to the safe quotas")).to_be_enabled()
    assert int(page.locator("#total-safe").inner_text().replace(",", "")) < int(total.replace(",", ""))
    page.set_viewport_size({"width": 1920, "height": 1080})
    picture(page, "explorer-projector")


def test_a_bad_file_or_option_gives_its_message_and_keeps_what_was_entered(page):
    add(page, "fish.csv", FISH.to_csv(index=False).encode())
    press(page, "Growth")
    page.get_by_label("Replicates").fill("many")
    page.get_by_role("tab", name="Data").click()
    add(page, "fish.xlsx", b"PK\x03\x04 and then nothing")
    expect(page.get_by_role("alert")).to_contain_text("fish.xlsx")
    add(page, "run.py", b"print(1)")
    expect(page.get_by_role("alert")).to_contain_text("not a kind of file")
    add(page, "typos.csv", b"length,age\n300,2\n<img src=x onerror=alert(1)>,3\n")
    expect(page.get_by_text("row 3, column 'length': '<img src=x onerror=alert(1)>' is not a number")).to_be_visible()
    picture(page, "bad-file")
    page.get_by_role("tab", name="Analyse").click()
    expect(page.get_by_label("Fish (needed)").get_by_role("option", name="typos.csv")).to_have_count(1)
    expect(page.get_by_label("Replicates")).to_have_value("many")
    press(page, "Run")
    expect(page.get_by_role("alert")).to_contain_text("replicates = 'many'")
    picture(page, "bad-option")
    serving.visit(page, page.url).get_by_role("tab", name="Analyse").click()
    expect(page.get_by_label("Replicates")).to_have_value("many")
    expect(page.get_by_label("Fish (needed)")).to_have_value("table:fish.csv")


def test_a_fit_is_cancelled_while_the_page_stays_alive(page, scratch):
    serving.open_example(page, "inland-waterway/study")
    page.get_by_text("More options").click()
    page.get_by_label("Draws", exact=True).fill("100000")
    press(page, "Run")
    expect(page.locator("#running-bar")).to_have_attribute("value", re.compile(r"0\.\d"), timeout=SLOW)
    page.get_by_role("tab", name="Data").click()
    press(page, "sites.csv")
    expect(page.get_by_role("heading", name="sites.csv")).to_be_visible()
    picture(page, "running")
    [study] = [path for path in scratch.rglob("study.toml") if "100000" in path.read_text("utf-8")]
    press(page, "Cancel")
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    expect(page.locator("#running")).to_be_hidden()
    assert not study.parent.parent.exists()
    page.get_by_role("tab", name="Analyse").click()
    expect(page.get_by_label("Draws", exact=True)).to_have_value("100000")


def test_every_analysis_has_a_form_whose_controls_are_all_labelled(page):
    page.get_by_role("tab", name="Analyse").click()
    expect(page.locator(".card-button")).to_have_count(len(ANALYSES))
    picture(page, "choose")
    for name, analysis in ANALYSES.items():
        page.locator(f".card-button[data-analysis={name}]").click()
        form = page.locator(f"form[data-analysis={name}]")
        expect(form.locator(".field")).to_have_count(len(analysis.parameters) + 3)
        assert form.evaluate(
            "form => [...form.querySelectorAll('input, select')].every(e => e.labels.length || e.ariaLabel)"
        )
        picture(page, f"form-{name}") if name in ("catch_at_age", "length_limits") else None
        press(page, "Add an analysis")


def test_users_are_kept_apart(page, browser, address):
    add(page, "mine.csv", b"length,age\n300,2\n")
    expect(page.get_by_role("heading", name="mine.csv")).to_be_visible()
    other = serving.visit(browser.new_context().new_page(), address)
    add(other, "theirs.csv", b"length,age\n300,2\n")
    expect(other.get_by_role("navigation", name="Your tables").locator(".item")).to_have_text(["theirs.csv"])
    other.context.close()
