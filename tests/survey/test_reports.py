"""What a reader sees of the survey analyses, above all in US units."""

import re

import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import row, value
from reports import report_text

import vitreus

FISH = simulated.fish(np.random.default_rng(1), 300)
METRIC_OR_CODE = re.compile(r"\d (mm|g)\b|\((mm|g)\)|°C|[a-z]_[a-z]")


def in_us_units(result):
    text = report_text(result)
    assert not METRIC_OR_CODE.search(text)
    return text


@pytest.mark.parametrize(
    ("analysis", "parameter", "keys", "options"),
    [
        (vitreus.size_structure, "mean_length", {}, {"species": "walleye"}),
        (vitreus.maturity, "l50", {}, {}),
        (vitreus.growth, "linf", {}, {"replicates": 50}),
        (vitreus.age_key, "mean_length", {"age": 2}, {"bin_mm": "1 in"}),
    ],
)
def test_lengths_are_shown_in_inches_and_saved_in_mm(analysis, parameter, keys, options):
    result = analysis(FISH, units="us", **options)
    assert f"{value(result, parameter, **keys) / 25.4:.1f} (" in in_us_units(result)
    pd.testing.assert_frame_equal(result.estimates, analysis(FISH, **options).estimates)


def test_condition_takes_and_shows_inches_and_pounds():
    fish = FISH.copy()
    fish.loc[fish["length"].idxmax(), "weight"] = 20 * 453.59237
    standard = {"log10_a": -5.453, "b": 3.18, "min_length": "10 in"}
    classes = [f"{inches} in" for inches in (10, 15, 20, 25, 30)]
    result = vitreus.condition(fish, standard_weight=standard, psd_lengths=classes, units="us")
    assert result.standards[["ws_min_length", "quality_mm"]].to_numpy().tolist() == [[254, 381]]
    assert f"{fish['length'].max() / 25.4:.1f} | 20" in in_us_units(result)


def test_natural_mortality_takes_us_units_and_shows_its_prediction_interval():
    result = vitreus.natural_mortality(linf="25 in", k=0.2, temperature="50 F", units="us")
    pd.testing.assert_frame_equal(
        result.estimates, vitreus.natural_mortality(linf=635, k=0.2, temperature=10).estimates
    )
    m = row(result, "m", method="jensen")
    assert f"Jensen's formula | 0.30 ({m['prediction_lower']:.2f}–{m['prediction_upper']:.2f})" in in_us_units(result)


def test_methods_are_named_in_words():
    in_us_units(vitreus.catch_curve(FISH, method=["chapman_robson", "poisson"]))
    captures = simulated.open_captures(np.random.default_rng(1))
    assert "Jolly-Seber" in in_us_units(vitreus.abundance(captures, method=["schnabel_chapman", "jolly_seber"]))


def test_years_share_their_bins_and_axes_and_a_bin_starts_at_each_half_inch():
    fish = pd.DataFrame({"year": [2021] * 3 + [2022] * 2, "length_in": [15, 15, 15.4, 12.5, 24]})
    panels = vitreus.size_structure(fish, by="year", species="walleye", units="us").figures["length_frequency"].draw()
    first, second = ({round(bar.get_x() / 25.4, 3): bar.get_height() for bar in own.patches} for own in panels.axes)
    assert list(first) == list(second) == list(np.arange(12.5, 24.5, 0.5))
    assert (first[15], second[12.5], second[24]) == (3, 1, 1)
    assert len({(own.get_xlim(), own.get_ylim()) for own in panels.axes}) == 1


def test_one_fish_is_not_an_average():
    text = vitreus.size_structure(pd.DataFrame({"length": [400]}), species="walleye").findings[0].text
    assert text.startswith("The one fish measured is 400 mm long.")


def test_a_species_with_no_standard_is_compared_on_what_it_has():
    fish = pd.concat([FISH.assign(lake="A"), FISH.assign(lake="B", length=FISH["length"] + 100)])
    text = vitreus.size_structure(fish, by="lake", species="creek chub").findings[0].text
    assert text.startswith("Mean length is clearly higher for B")


def test_a_caution_for_every_group_is_told_once_with_that_of_another_section():
    waters = pd.DataFrame({"lake": ["A", "B"], "k": [0.2, 0.3]})
    text = report_text(vitreus.natural_mortality(waters, by="lake"), vitreus.natural_mortality(k=0.2))
    assert text.count("predicted from other stocks") == 1
