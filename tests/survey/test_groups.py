"""The `by` option, and the example that uses every kind of link."""

import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import message, python, row

import vitreus

FISH = simulated.lakes(11, lambda rng: simulated.fish(rng, 150))
ANALYSES = ["sex_ratio", "size_structure", "condition", "growth", "maturity", "age_key", "catch_curve"]


@pytest.mark.parametrize("analysis", ANALYSES)
def test_a_group_gives_what_it_would_alone_whatever_the_order_of_rows(analysis):
    run = getattr(vitreus, analysis)
    grouped = run(FISH.sample(frac=1, random_state=1), by="lake").estimates
    alone = run({"file": FISH, "where": {"lake": "lake 2"}}).estimates
    own = grouped[grouped["lake"] == "Lake 2"].drop(columns="lake").reset_index(drop=True)
    pd.testing.assert_frame_equal(own, alone, check_exact=True)
    assert list(grouped["lake"].unique()) == [f"Lake {number}" for number in range(11)]


def test_one_bad_group_does_not_stop_the_rest():
    fish = FISH[(FISH["lake"] != "Lake 3") | (FISH["age"] < 3)]
    result = vitreus.growth(fish, by="lake", replicates=50)
    assert result.estimates["lake"].nunique() == 10
    assert message(result, "group_failed").startswith("For lake Lake 3: There is no estimate. A growth curve needs")
    assert "leaves out 1 of the 11 groups" in result.findings[0].text


def test_groups_are_named_by_the_files_header_or_by_ours():
    fish = FISH.rename(columns={"lake": "Water"}).assign(Date=np.resize(["2019-04-01", "2020-04-01"], len(FISH)))
    for name in ("Water", "site", "lake"):
        estimates = vitreus.sex_ratio(fish, by=[name, "year"]).estimates
        assert list(estimates.columns[:3]) == [name, "year", "parameter"]
        assert list(estimates["year"][:2]) == [2019, 2020]
    with pytest.raises(vitreus.InputError, match=r"no column 'Watr', which `by` names. Did you mean 'Water'"):
        vitreus.sex_ratio(fish, by="Watr")


def test_a_misspelt_group_gets_a_warning():
    fish = pd.DataFrame({"sex": "F", "lake": ["Burt Lake"] * 30 + ["Brut Lake"] + ["Long Lake", "Lone Lake"] * 9})
    assert message(vitreus.sex_ratio(fish, by="lake"), "labels_alike").count("were kept apart") == 1


def test_a_section_that_fails_stops_only_those_that_it_feeds(tmp_path):
    FISH[FISH["age"] < 3].to_csv(tmp_path / "fish.csv", index=False)
    (tmp_path / "study.toml").write_text(
        '[growth]\nfish = "fish.csv"\n[natural_mortality]\ngrowth = { from = "growth" }\n[condition]\nfish = '
        '"fish.csv"\n'
    )
    with pytest.raises(vitreus.AnalysisError, match=r"needs \[growth\], which failed") as failure:
        vitreus.run(tmp_path / "study.toml", tmp_path / "out")
    assert failure.value.exit_status == 1
    assert vitreus.load(tmp_path / "out").analysis == "condition"
    assert "Growth failed." in (tmp_path / "out/report.html").read_text("utf-8")


def test_the_example_finds_the_truth_and_never_loads_jax(tmp_path):
    code = (
        "import sys, pandas as pd, vitreus; vitreus.run(vitreus.new('lake', 'spawning-survey'));"
        "vitreus.brownie(pd.DataFrame({'year': [1, 2], 'released': 100, 'r1': [9, 0], 'r2': [5, 8]}));"
        "vitreus.brownie(pd.DataFrame({'year': [1, 2], 'released': 100, 'r1': [9, 0], 'r2': [5, 8]}),"
        " reporting_prior={'mean': 0.5, 'sd': 0.1}, average=True);"
        "print('jax' in sys.modules)"
    )
    ran = python(code, tmp_path)
    assert ran.stdout == "False\n", ran.stderr
    assert "(simulated)" in (tmp_path / "results/report.html").read_text("utf-8")
    for section, parameter, keys, truth in [
        ("growth", "linf", {"sex": "female"}, 680),
        ("growth", "linf", {"sex": "male"}, 560),
        ("catch_curve", "z", {"method": "poisson"}, 0.45),
        ("maturity", "l50", {"sex": "male"}, 350),
        ("abundance", "abundance", {"year": 2021}, 3002),
        ("survival", "survival", {"occasion": 2}, 0.64),
    ]:
        found = row(vitreus.load(tmp_path / "results" / section), parameter, **keys)
        assert found["lower"] < truth < found["upper"], section
