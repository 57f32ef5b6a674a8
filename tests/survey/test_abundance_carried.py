"""Schnabel's estimate with the tags of earlier years carried forward."""

import numpy as np
import pandas as pd
import pytest
from helpers import row, value, warned
from live_fish import covered, netted

import vitreus
from vitreus.core.errors import InputError
from vitreus.core.results.estimates import pick
from vitreus.survey.abundance.model import Carried

pytestmark = pytest.mark.filterwarnings("ignore::vitreus.DoubtfulResult")

NIGHTS = {
    "2017-04-10": range(100),
    "2017-04-11": range(90, 200),
    "2018-04-10": [*range(10), *range(200, 250)],
    "2018-04-11": [0, 1, 10, 11, 200, 201, 202, *range(250, 280)],
    "2019-04-10": [0, 20, 200, *range(300, 317)],
}
SMALL = pd.DataFrame([(f"T{tag}", date) for date, tags in NIGHTS.items() for tag in tags], columns=["tag", "date"])
LARGE, PRESENT = netted(np.random.default_rng(1), size=4000, years=4, capture=0.06)


def test_the_survivors_of_each_years_new_tags_are_marks_at_large():
    result = vitreus.abundance(SMALL, survival=0.5)
    assert result.options["by"] == ["year"]
    assert result.samples["marks_at_large"].tolist() == [0, 100, 100, 150, 90]
    assert result.samples["recaptured"].tolist() == [0, 10, 10, 7, 3]
    assert result.estimates["estimate"].tolist() == pytest.approx([1100, (60 * 100 + 37 * 150) / 17, 20 * 90 / 3])
    assert "survival_exact" in warned(result)


def test_the_tags_alive_have_the_error_of_survival_and_of_chance_deaths():
    alive, lower, upper, _ = Carried.of(np.array([400.0]), np.array([[0.5], [0.4], [0.55]]))
    assert (alive, lower, upper) == pytest.approx((200, 200 - np.hypot(40, 19.6), 200 + np.hypot(20, 19.6)), abs=0.01)


def test_intervals_hold_the_truth_where_the_error_of_survival_is_the_larger_part():
    rng = np.random.default_rng(1)
    lakes = [netted(rng, 800, survival, 2, 2, 0.3) for survival in rng.normal(0.6, 0.08, 40)]
    table = pd.concat([own.assign(lake=lake) for lake, (own, _) in enumerate(lakes)])
    truth = np.array([present[1] for _, present in lakes])
    rows = vitreus.abundance(table, survival={"mean": 0.6, "sd": 0.08}, by="lake").estimates.query("year == 2018")
    assert covered(rows, truth) > 0.92
    assert np.mean(rows["estimate"] / truth) == pytest.approx(1, abs=0.03)


def test_a_survival_that_the_recaptures_contradict_is_warned_of():
    assert not vitreus.abundance(LARGE, survival={"mean": 0.6, "sd": 0.02}).warnings
    assert set(warned(vitreus.abundance(LARGE, survival={"mean": 0.95, "sd": 0.02}))) == {"survival_disagrees"}


def test_a_live_recapture_result_lends_each_years_survival_and_its_interval():
    fit = vitreus.live_recapture(LARGE)
    result = vitreus.abundance(LARGE, survival=fit)
    tagged = LARGE["tag"][LARGE["date"] < "2018"].nunique()
    carried = result.samples.query("year == 2018")["carried_marks"].iloc[0]
    assert carried == round(tagged * value(fit, "survival", occasion=1))
    linked = row(result, "abundance", year=2018)
    exact = row(vitreus.abundance(LARGE, survival=value(fit, "survival", occasion=1)), "abundance", year=2018)
    assert linked["lower"] < 0.97 * exact["lower"] < PRESENT[1] < 1.03 * exact["upper"] < linked["upper"]
    assert warned(result) == ["survival_borrowed"]


def test_a_brownie_result_lends_the_survival_of_tags():
    matrix = pd.DataFrame({"year": [2017, 2018], "released": 1000, "r2017": [100, None], "r2018": [50, 100]})
    fit = vitreus.brownie(matrix, survival_by="none", recovery_by="none", tag_retention=0.8)
    assert value(fit, "survival") == pytest.approx(0.625, abs=1e-3)
    assert vitreus.abundance(SMALL, survival=fit).samples["carried_marks"].tolist()[2:] == [100, 100, 90]


@pytest.mark.parametrize("recovery_by", ["none", "year"])
def test_tags_that_are_shed_or_cut_from_released_fish_are_not_carried(recovery_by):
    """Of 1,000 tags, 100 come back in the first year and 50 in the second: half last a year, however that is split."""
    releases = pd.DataFrame({"year": [2017, 2018, 2019], "released": 1000})
    cells = [(first, year, 100 / 2 ** (year - first)) for first in releases["year"] for year in range(first, 2020)]
    returns = pd.DataFrame(
        [
            (first, year, fate, share * tags)
            for first, year, tags in cells
            for fate, share in (("kept", 0.4), ("released", 0.6))
        ],
        columns=["release_year", "recovery_year", "fate", "recovered"],
    )
    options = {"reporting_rate": 0.5, "tag_loss": 0.1, "release_mortality": 0.2, "model": "instantaneous"}
    fit = vitreus.brownie(
        releases=releases, recoveries=returns, survival_by=recovery_by, recovery_by=recovery_by, **options
    )
    assert pick(fit.estimates, "survival")["estimate"].min() > 0.6
    assert vitreus.abundance(SMALL, survival=fit).samples["carried_marks"].tolist()[2:] == [100, 100, 90]


def test_a_link_goes_group_by_group():
    sexed = LARGE.assign(sex=np.where(LARGE["tag"] % 2, "F", "M"))
    fit = vitreus.live_recapture(sexed, survival_by="none", by="sex")
    with pytest.raises(InputError, match="a rate for each sex"):
        vitreus.abundance(sexed, survival=fit)
    result = vitreus.abundance(sexed, survival=fit, by="sex")
    tagged = sexed.query("sex == 'M' and date < '2018'")["tag"].nunique()
    carried = result.samples.query("sex == 'male' and year == 2018")["carried_marks"].iloc[0]
    assert carried == round(tagged * value(fit, "survival", sex="male"))


@pytest.mark.parametrize(
    ("table", "options", "complaint"),
    [
        (SMALL, {"survival": 60}, "0.6 for 60%"),
        (SMALL, {"survival": {"mean": 0.6, "sd": 5}}, "so large an sd"),
        (SMALL, {"survival": 0.6, "method": "chapman"}, "Only the Schnabel"),
        (pd.DataFrame({"marked": [90], "caught": [80], "recaptured": [9]}), {"survival": 0.6}, "one row a capture"),
    ],
)
def test_what_cannot_be_carried_is_refused(table, options, complaint):
    with pytest.raises(InputError, match=complaint):
        vitreus.abundance(table, **options)
