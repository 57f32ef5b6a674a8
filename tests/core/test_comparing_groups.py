"""What the first finding says of groups whose estimates are given."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from vitreus.core.groups import Form, Piece, for_each_group
from vitreus.core.groups.contrasts import Evened
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import plus_minus, single, times_divide
from vitreus.core.results.presentation import SHARE, Label, Presentation
from vitreus.core.shown_units import shown_in
from vitreus.tables.grouping import groups_of_result

FISH = Label("Abundance", "fish")


def compared(values, se, label=FISH, form=None, **by):
    def estimate(rows, _):
        own = rows.to_dict("records")
        return Piece([single("x", plus_minus(row["x"], row["se"]), rule=row["rule"]) for row in own], "Its own.")

    table = pd.DataFrame({"rule": None, **by, "x": values, "se": se})
    whole = Form(["rule"], ("x", "X"), {}, ("Method.",), {}, presentation=Presentation({"x": label}))
    groups = groups_of_result(table, [name for name in by if name != "rule"])
    return for_each_group(groups, estimate, replace(whole, **form or {}), Notes())


def said(*arguments, **by):
    return compared(*arguments, **by).findings[0].text


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ([400, 450, 600], "Abundance rose by 50%, from 400 fish in 2021 to 600 in 2023."),
        ([600, 700, 300], "Abundance fell by 50%, from 600 fish in 2021 to 300 in 2023. It was highest in 2022 (700)."),
        ([400, 410, 420], "Abundance shows no clear change from 2021 (400 fish) to 2023 (420)."),
        (
            [400, 800, 420],
            "Abundance rose by 100%, from 400 fish in 2021 to 800 in 2022, but shows no clear change from 2021 "
            "(400 fish) to 2023 (420).",
        ),
    ],
)
def test_years(values, text):
    assert said(values, 30, year=[2021, 2022, 2023]) == text


def test_a_steady_fall_is_found_though_no_two_years_differ():
    text = said(np.linspace(500, 410, 12), 30, year=range(2010, 2022))
    assert text == "Abundance fell over the years, and was 500 fish in 2010 and 410 in 2021."


def test_two_groups_differ_just_where_a_z_test_says_so():
    gap = stats.norm.ppf(0.975) * np.hypot(30, 40)
    assert "clearly higher for B" in said([400, 400 + 1.01 * gap], [30, 40], lake=["A", "B"])
    assert "could be chance" in said([400, 400 + 0.99 * gap], [30, 40], lake=["A", "B"])


def test_intervals_that_are_even_in_logarithms_are_compared_there():
    ends = pd.DataFrame(times_divide(np.array([2.0, 9.0]), np.array([2 * 0.3, 9 * 0.4]))).drop(columns="se")
    assert Evened.of(ends.to_numpy()).z(1, 0) == pytest.approx(np.log(4.5) / 0.5)


def test_a_vague_extreme_is_not_claimed_and_does_not_hide_a_clear_pair():
    text = said([900, 600, 400], [400, 20, 20], lake=list("ABC"))
    assert text.endswith("that gap could be chance, but B (600) is clearly higher than C (400).")


def test_shares_are_percents_and_lengths_are_in_the_units_shown():
    assert "fell by 20 points, from 60% in 2021 to 40% in 2022" in said(
        [0.6, 0.4], 0.02, Label("Survival", SHARE), year=[2021, 2022]
    )
    with shown_in("us"):
        text = said([508, 381], 5, Label("Length", "mm"), sex=["female", "male"])
    assert text == "Length is clearly higher for females (20.0 inches) than for males (15.0 inches)."


def test_with_no_intervals_or_among_scenarios_there_is_only_a_range():
    for result in (
        compared([3, 9, 5], np.nan, lake=list("ABC")),
        compared([3, 9, 5], 0.1, form={"tested": False}, lake=list("ABC")),
        compared([3, 9, 5], 0.1, scenario=list("ABC")),
    ):
        assert result.findings[0].text == "Abundance is highest for B (9 fish) and lowest for A (3)."
        assert result.method == ("Method.",)


def test_years_are_compared_within_each_lake():
    lakes = {"lake": np.repeat(list("ABCDE"), 2), "year": [2021, 2024] * 5}
    one = said([400, 200, 400, 400, 900, 900, 100, 100, 400, 495], 30, **lakes)
    assert one.startswith("For A, abundance fell by 50%, from 400 fish in 2021 to 200 in 2024. There is no clear")
    assert "The nearest is for E" in one
    several = said([400, 200, 400, 100, 900, 900, 100, 100, 400, 600], 30, **lakes)
    assert several.startswith(
        "Abundance rose for 1 of the 5 lakes and fell for 2, with no clear change for the other 2. For B, "
    )


def test_each_series_is_compared_apart():
    text = said([400, 900, 400, 500], 30, lake=list("AABB"), rule=["open", "slot"] * 2)
    assert text.startswith("Abundance (slot) is clearly higher for A (900 fish) than for B (500 fish). There is no")


def test_few_groups_keep_their_own_sentences_and_those_with_no_estimate_are_counted():
    assert [each.text for each in compared([1, 2], 1, lake=["A", "B"]).findings[1:]] == ["A: Its own.", "B: Its own."]
    [finding] = compared([1, 2, 3, np.nan], 1, lake=list("ABCD")).findings
    assert "leaves out 1 of the 4 groups" in finding.text
