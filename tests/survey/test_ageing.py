"""Agreement among readers: against sums done by hand, brute force and simulated truth."""

import field_seasons
import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, row, value, warned
from reports import unlabelled
from scipy import optimize, special, stats

import vitreus
from vitreus.core.declarations.source import table_source
from vitreus.core.results.estimates import pick
from vitreus.survey.ageing.results import error_matrix_of
from vitreus.survey.lake_report.inputs import layouts
from vitreus.survey.lake_report.inputs.readers import with_an_age

PAIR = ["ann", "bob"]
FISH = field_seasons.readings(np.random.default_rng(1), 1, 150, 0.1).drop(columns="lake")


def test_precision_symmetry_and_bias_by_hand():
    result = vitreus.ageing(pd.DataFrame({"ann": [0, 2, 2, 2, 3, 4, 4], "bob": [0, 2, 3, 3, 2, 6, 5]}), readers=PAIR)
    ape = 100 * (3 * 0.5 / 2.5 + 1 / 5 + 0.5 / 4.5) / 7
    found = [value(result, name) for name in ("ape", "acv", "agreement_percent")]
    assert found == pytest.approx([ape, ape * 2**0.5, 200 / 7])
    assert result.symmetry["chi_square"].tolist() == pytest.approx([9 / 5, 4 / 4 + 1, 1 / 3 + 1 + 1])
    assert result.symmetry["df"].tolist() == [1, 2, 3]
    assert result.bias.set_index("age").loc[2, ["difference", "se"]].tolist() == pytest.approx([2 / 3, 1 / 3])
    assert "shared_bias_unseen" in codes(result)
    assert unlabelled(result) == []
    assert result.figures["age_bias"].draw()


def test_the_error_is_the_maximum_of_the_likelihood():
    fish = FISH[FISH.max(axis=1) <= 6]
    ages, read = np.arange(fish.min(axis=None), 7), fish[PAIR].to_numpy()[:, :, None]

    def chances(cv):
        above = np.where(read == 6, 1, stats.norm.cdf(read + 0.5, ages, cv * ages))
        return (above - np.where(read == ages[0], 0, stats.norm.cdf(read - 0.5, ages, cv * ages))).prod(axis=1)

    def misfit(x):
        return -np.log(chances(np.exp(x[0])) @ special.softmax(x[1:])).sum()

    free = optimize.minimize(misfit, np.r_[-2, np.zeros(len(ages))])
    assert value(vitreus.ageing(fish, readers=PAIR), "error_cv") == pytest.approx(np.exp(free.x[0]), rel=2e-3)
    cvs = np.linspace(0.05, 0.2, 301)
    heights = np.array([np.log(chances(cv)[fish["known"].to_numpy()[:, None] == ages]).sum() for cv in cvs])
    inside = cvs[heights > heights.max() - 1.92]
    found = row(vitreus.ageing(fish, readers=PAIR, reference="known"), "error_cv")[["estimate", "lower", "upper"]]
    assert found.tolist() == pytest.approx([cvs[heights.argmax()], inside[0], inside[-1]], abs=6e-4)


def test_intervals_hold_the_truth_and_bias_is_rarely_claimed():
    table = field_seasons.readings(np.random.default_rng(2), 60, 80, 0.1)
    result = vitreus.ageing(table, readers=PAIR, reference="known", by="lake")
    for name, truth in (("error_cv", 0.1), ("acv", pick(result.estimates, "acv")["estimate"].mean())):
        rows = pick(result.estimates, name)
        assert ((rows["lower"] <= truth) & (truth <= rows["upper"])).mean() >= 0.9
    claims = [note.message.partition(":")[0].count(";") + 1 for note in result.warnings if note.code == "reader_bias"]
    assert sum(claims) <= 6
    with pytest.raises(vitreus.InputError, match="for each lake"):
        error_matrix_of(result)


def test_the_matrix_is_of_the_estimated_error():
    result = vitreus.ageing(FISH, readers=PAIR)
    chances = error_matrix_of(result).set_index(["age", "read_age"])["chance"]
    assert chances.groupby("age").sum().to_numpy() == pytest.approx(1)
    assert chances[5, 6] == pytest.approx(np.diff(stats.norm.cdf([5.5, 6.5], 5, 5 * value(result, "error_cv")))[0])


def test_a_row_a_reading_and_tallies_give_the_same():
    wide = vitreus.ageing(FISH, readers=PAIR, reference="known")
    long = FISH.reset_index(names="Fish ID").melt(["Fish ID", "known"], var_name="Ager", value_name="Age")[::-1]
    as_reader = FISH.reset_index(names="fish").melt("fish", var_name="reader", value_name="age")
    tallies = FISH.value_counts().reset_index()
    for table, readers in ((long, None), (as_reader, None), (tallies, PAIR)):
        own = vitreus.ageing(table, readers=readers, reference="known")
        pd.testing.assert_frame_equal(own.estimates, wide.estimates)
        pd.testing.assert_frame_equal(own.symmetry, wide.symmetry)
    with pytest.raises(vitreus.InputError, match=r'by ?= ?"lake"'):
        vitreus.ageing(pd.concat([long.assign(lake="A"), long.assign(lake="B")]))


def test_readers_are_found_by_their_headers_and_values():
    table = FISH.set_axis(["Final age", "Reader 1", "Reader 2"], axis=1)
    table = table.assign(**{"Scale radius": 3 * FISH["known"], "Reader": np.arange(150) % 2 + 1})
    result = vitreus.ageing(table)
    assert "'Reader 1' and 'Reader 2', with 'Final age' as the reference" in message(result, "readers_found")
    with pytest.raises(vitreus.InputError, match="no two readings"):
        vitreus.ageing(FISH)


def test_a_reader_who_skipped_fish():
    table = FISH.assign(cy=FISH["known"].where(FISH["known"] < 6))
    result = vitreus.ageing(table, readers=[*PAIR, "cy"])
    assert value(result, "acv") == pytest.approx(value(vitreus.ageing(table.dropna(), readers=[*PAIR, "cy"]), "acv"))
    assert result.bias.query("reader == 'bob'")["fish"].sum() == 150
    assert "fish_skipped" in warned(result)
    assert "older than the rest" in message(result, "fish_skipped")
    turns = FISH.assign(bob=FISH["bob"][::2], cy=FISH["bob"][1::2])
    assert warned(result := vitreus.ageing(turns, readers=[*PAIR, "cy"])) == ["readers_differ"]
    assert value(result, "acv") == pytest.approx(value(vitreus.ageing(FISH, readers=PAIR), "acv"))


def test_a_structure_that_misses_the_later_years():
    result = vitreus.ageing(FISH.assign(scale=FISH["known"].clip(upper=6)), readers="scale", reference="known")
    assert warned(result) == ["reader_bias"]
    assert "younger than under 'known'" in result.findings[0].text
    assert "up the gap is" in result.findings[0].text


@pytest.mark.parametrize(("age", "words"), [(99, "unreadable"), (-1, "unreadable"), (3.5, "not a whole number")])
def test_what_is_no_age_is_refused(age, words):
    with pytest.raises(vitreus.InputError, match=words):
        vitreus.ageing(FISH.assign(bob=FISH["bob"].mask(FISH.index == 3, age)), readers=PAIR)


def test_readers_who_always_agree_still_get_an_upper_limit():
    found = row(vitreus.ageing(FISH.assign(bob=FISH["ann"]), readers=PAIR), "error_cv")
    assert found["estimate"] == 0 < found["upper"] < 0.03


def survey():
    lengths = 600 * (1 - np.exp(-0.25 * (FISH["known"] + 0.5))) + np.random.default_rng(1).normal(0, 15, 150)
    return pd.DataFrame({"Fish ID": range(150), "Species": "Walleye", "Length (mm)": lengths.round()})


def test_the_lake_report_has_a_section_and_says_whose_ages_it_used():
    lengths = survey()["Length (mm)"][FISH["ann"] == 4]
    wide = survey().assign(**{"Reader 2": FISH["bob"], "Reader 1": FISH["ann"]})
    long = pd.concat([survey().assign(Reader=name, Age=FISH[name]) for name in PAIR[::-1]], ignore_index=True)
    apart = (survey(), None, wide.drop(columns=["Species", "Length (mm)"]))
    for tables, used in (((wide,), "Reader 1"), ((long,), "ann"), (apart, "Reader 1")):
        result = vitreus.lake_report(*tables, replicates=20)
        assert result.ageing["acv"].tolist() == pytest.approx([value(vitreus.ageing(FISH, readers=PAIR), "acv")])
        assert result.ageing["species"].tolist() == ["Walleye"]
        assert result.summary["number"].tolist() == [150]
        assert value(result, "mean_length_at_age", age=4) == pytest.approx(lengths.mean())
        assert any(f"use the ages under '{used}'" in finding.text for finding in result.findings)
        assert unlabelled(result) == []
    agreed = with_an_age(table_source("fish", wide.assign(Consensus=FISH["known"])), layouts.FISH)
    assert agreed.columns == {"age": "Consensus"}
