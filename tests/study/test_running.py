import hashlib
import json

import pandas as pd
import pytest
from helpers import WATERWAY

import vitreus
from vitreus.cli.program import run_command


def run(lakes, *flags):
    return run_command(["run", str(lakes / "study.toml"), "--out", str(lakes / "out"), *flags])


def test_a_saved_result_loads_back_whole(waterway_fit, tmp_path):
    loaded = vitreus.load(vitreus.save(waterway_fit, tmp_path))
    for name, table in waterway_fit.all_tables().items():
        pd.testing.assert_frame_equal(loaded[name], table, check_exact=True)
    assert loaded.draws.identical(waterway_fit.draws)
    assert (loaded.findings, loaded.remarks, loaded.origin) == (
        waterway_fit.findings,
        waterway_fit.remarks,
        waterway_fit.origin,
    )
    assert loaded.figures["movement"].png == waterway_fit.figures["movement"].png
    assert "<img" in loaded._repr_html_()


@pytest.mark.usefixtures("undrawn")
def test_a_saved_fit_feeds_a_study_as_the_fit_itself_would(waterway_fit, tmp_path):
    vitreus.save(waterway_fit, tmp_path / "earlier", "tags")
    sites = (WATERWAY / "sites.csv").as_posix()
    (tmp_path / "study.toml").write_text(
        f'[harvest]\nsites = "{sites}"\nmovement = {{ from = "earlier/tags" }}\nyears = 3\n'
    )
    linked = vitreus.run(tmp_path / "study.toml", tmp_path / "out")["harvest"]
    pd.testing.assert_frame_equal(linked.estimates, vitreus.harvest(sites, waterway_fit, years=3).estimates)
    assert any(note.message.startswith("From the movement fit") for note in linked.warnings)


def test_the_record_names_versions_options_seed_and_inputs(lakes):
    assert run(lakes, "--seed", "7") == 0
    record = json.loads((lakes / "out/quota/result.json").read_text())
    assert (record["format_version"], record["package_version"], record["seed"]) == (1, vitreus.__version__, 7)
    assert record["options"]["replicates"] == 4000
    assert record["inputs"][0]["sha256"] == hashlib.sha256((lakes / "sites.csv").read_bytes()).hexdigest()
    assert str(lakes) not in json.dumps(record)


def test_a_rerun_skips_a_section_until_its_input_or_options_change(lakes, capsys):
    def skipped(*flags):
        assert run(lakes, *flags) == 0
        return "[quota] unchanged" in capsys.readouterr().err

    assert [skipped(), skipped(), skipped("--force")] == [False, True, False]
    (lakes / "sites.csv").write_text((lakes / "sites.csv").read_text().replace("4000", "4100"))
    assert [skipped(), skipped(), skipped("--seed", "2")] == [False, True, False]


def test_nothing_that_the_user_wrote_is_replaced(lakes):
    out = lakes / "out"
    out.mkdir()
    (out / "report.html").write_text("mine")
    assert run(lakes) == 0
    (out / "quota/remarks.txt").write_text("mine")
    (out / "quota/summary.csv").write_text("mine")
    assert run(lakes, "--force") == 0
    kept = ["report.html", "quota/remarks.txt", "quota/summary (yours).csv"]
    assert [(out / name).read_text() for name in kept] == ["mine"] * 3
    assert "Two lakes" in (out / "report (2).html").read_text("utf-8")


def test_a_folder_that_is_not_a_result_is_left_alone(lakes, capsys):
    (lakes / "out/quota").mkdir(parents=True)
    (lakes / "out/quota/estimates.csv").write_text("mine")
    assert run(lakes) == 2
    assert "It will not be replaced" in capsys.readouterr().err


def test_sections_that_feed_each_other_are_refused(lakes):
    section = '[{}]\nanalysis = "quota"\nsites = "sites.csv"\nmovement = {{ from = "{}" }}\n'
    (lakes / "study.toml").write_text(section.format("a", "b") + section.format("b", "a"))
    with pytest.raises(vitreus.InputError, match="in a circle"):
        vitreus.run(lakes / "study.toml", lakes / "out")
