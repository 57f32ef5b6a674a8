"""What an analysis takes a table's rows to be is tested against every column, and stated."""

import re

import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import PRIORS, TABLES, WATERWAY, codes, message, row, value, warned
from hypothesis import given, settings
from hypothesis import strategies as st

import vitreus
from vitreus.core.declarations.analysis import declaration_of
from vitreus.study.catalog import ANALYSES
from vitreus.tables.assumptions.sampling import bin_of_quota

RNG = np.random.default_rng(3)
FISH = simulated.fish(RNG, 400).assign(species="Walleye")
HALF = np.arange(400) % 2 == 0
QUICK = {"growth": {"replicates": 10}, "catch_curve": {"method": "poisson"}}
OF_FISH = ["size_structure", "condition", "growth", "maturity", "sex_ratio", "age_key", "catch_curve"]


def run(analysis, table, **options):
    return getattr(vitreus, analysis)(table, **QUICK.get(analysis, {}), **options)


def input_notes(function, **arguments):
    """The notes that are raised before any work starts."""
    return {note.code: note.message for note in declaration_of(function).prepare(arguments).plan.notes.ordered()}


def test_every_table_of_every_analysis_declares_its_assumptions():
    layouts = [(name, own) for name, each in ANALYSES.items() for p in each.parameters.values() for own in p.layouts]
    assert len(layouts) > 50
    assert [name for name, layout in layouts if layout.assumes is None] == []


@pytest.mark.parametrize("analysis", OF_FISH)
def test_a_clean_table_gets_one_line_and_no_warning(analysis):
    result = run(analysis, FISH.assign(fish_id=range(400), lake="Long Lake", gear="fyke", year=2020))
    assert warned(result) == []
    assert message(result, "taken_as").startswith("Taken as 400 different walleye from one population, gear and period")


@pytest.mark.parametrize("header", ["specCode", "spname", "SPECIES_ID", "Name", "Fish", "V7"])
@pytest.mark.parametrize("names", [("WAE", "NOP"), ("Perch, Yellow", "walleye"), ("Golden shiner", "Johnny darter")])
def test_species_are_found_by_their_values(header, names):
    result = vitreus.sex_ratio(FISH.drop(columns="species").assign(**{header: np.where(HALF, *names)}))
    assert warned(result) == ["several_species"]
    assert f'by = "{header}"' in message(result, "several_species")


@pytest.mark.parametrize(
    "column",
    [
        {"Prey": np.where(HALF, "yellow perch", "cisco")},
        {"Target species": np.where(HALF, "WAE", "NOP")},
        {"station": np.where(HALF, "Pike", "Bass")},
        {"species": np.where(HALF, "WAE", "Sander vitreus")},
    ],
)
def test_other_fish_names_are_not_other_species(column):
    assert warned(vitreus.sex_ratio(FISH.assign(**column))) == []


def test_a_lake_is_not_a_trout():
    assert "species_assumed" in codes(vitreus.condition(FISH.drop(columns="species").assign(place="Trout Lake")))


@pytest.mark.parametrize(
    ("header", "values", "code"),
    [
        ("WBIC", (2112800, 2399700), "several_sites"),
        ("Waterbody_Name", ("Long", "Round"), "several_sites"),
        ("where", ("Long Lake", "Round Lake"), "several_sites"),
        ("GearCd", (61, 18), "several_gears"),
        ("how", ("Fyke net", "Electrofishing"), "several_gears"),
    ],
)
def test_lakes_and_gears_need_only_their_name_and_by_or_where_answers_them(header, values, code):
    fish = FISH.assign(**{header: np.where(HALF, *values)})
    result = vitreus.size_structure(fish)
    assert warned(result) == [code]
    assert f"'{header}' has {' and '.join(sorted(map(str, values)))}" in message(result, code)
    assert warned(vitreus.size_structure(fish, by=header)) == []
    assert warned(vitreus.size_structure({"file": fish, "where": {header: list(values)}})) == []


def test_one_cause_gets_one_warning():
    lakes = FISH.assign(lake=np.where(HALF, "Long", "Round"), wbic=np.where(HALF, 11, 22), county=np.where(HALF, *"AB"))
    assert [note.message.count("'lake'") for note in vitreus.size_structure(lakes).warnings] == [1]


@pytest.mark.parametrize(("header", "code"), [("year", "several_periods"), ("station", "several_sites")])
def test_years_and_sites_are_stated_and_warned_of_only_when_they_differ(header, code):
    alike = FISH.assign(**{header: np.where(HALF, 2019, 2020)})
    assert warned(run("growth", alike)) == []
    assert "(pooling 2 " in message(run("growth", alike), "taken_as")
    slow = run("growth", alike.assign(length=alike["length"] * np.where(HALF, 0.8, 1)))
    assert re.search(r"length at age is 2[2-8]% greater for '2020' than for '2019'", message(slow, code))


def test_a_column_of_any_name_is_found_if_the_fish_differ_across_it():
    fish = FISH.assign(q=np.where(HALF, "a7", "b2"), weight=FISH["weight"] * np.where(HALF, 1.4, 1))
    assert warned(vitreus.condition(fish)) == ["groups_differ"]


@pytest.mark.parametrize(
    "column",
    [
        pd.cut(FISH["length"], [0, 250, 380, 510, 999], labels=[*"abcd"]),
        np.where(FISH["length"] > 380, "yes", "no"),
        FISH["age"].clip(upper=8),
        np.where(FISH["age"] > 2, "adult", "juvenile"),
    ],
)
def test_a_column_that_follows_from_size_is_no_second_population(column):
    assert warned(vitreus.size_structure(FISH.assign(q=column))) == []


def test_gears_do_not_make_one_cpue():
    tables = TABLES / "sets.csv", TABLES / "catch.csv"
    assert warned(vitreus.cpue(*tables)) == ["several_gears"]
    apart = vitreus.cpue(*tables, by="gear")
    assert [value(apart, "cpue", gear=gear) for gear in ("fyke", "angling")] == [20, 0.25]


def test_fish_read_several_times_are_found_and_the_advice_gives_the_right_estimate():
    assert warned(vitreus.size_structure(TABLES / "reads.csv", species="walleye")) == ["fish_repeated"]
    advice = message(vitreus.catch_curve(TABLES / "reads.csv"), "fish_repeated")
    assert "476 rows are only 119 fish" in advice
    assert '"where": {"Reader": 1, "Structure": "otolith"}' in advice
    once = {"file": TABLES / "reads.csv", "where": {"Reader": 1, "Structure": "otolith"}}
    assert value(vitreus.catch_curve(once), "z") == pytest.approx(0.347, abs=5e-4)
    assert row(vitreus.size_structure(once), "mean_length")["se"] == pytest.approx(5.72, abs=5e-3)


@pytest.mark.parametrize(
    "change", [{"columns": {"Fish_ID": "zq"}}, {"columns": {"Fish_ID": "tag"}}, "Fish_ID", "length"]
)
def test_repeated_fish_are_found_under_any_header_or_with_none(change):
    reads = pd.read_csv(TABLES / "reads.csv")
    reads = reads.drop(columns=change) if isinstance(change, str) else reads.rename(**change)
    assert "fish_repeated" in warned(vitreus.catch_curve(reads))


def test_back_calculated_lengths_are_not_different_fish():
    rows = [(fish, age, 600 * (1 - 0.8**age) + fish) for fish in range(30) for age in range(1, 3 + fish % 5)]
    assert "fish_repeated" in warned(run("growth", pd.DataFrame(rows, columns=["id", "age", "length"])))


@pytest.mark.parametrize(
    "numbers",
    [
        {"Fish #": np.arange(400) % 20, "net": np.arange(400) // 20},
        {"Fish #": np.arange(400) % 20},
        {"sample id": np.arange(400) // 40},
        {"tag": np.where(HALF, "none", np.arange(400))},
    ],
)
def test_numbers_that_start_afresh_or_name_a_net_are_not_repeats(numbers):
    assert not {"fish_repeated", "recaptures_counted"} & codes(vitreus.size_structure(FISH.assign(**numbers)))


def test_flagged_recaptures_are_not_different_fish():
    result = vitreus.size_structure(FISH.assign(Recap=np.where(HALF, "Y", "N")))
    assert '"where": {"Recap": "N"}' in message(result, "recaptures_counted")


def test_a_column_of_counts_is_found_in_a_large_table():
    fish = pd.concat([FISH] * 15).assign(NumFish=RNG.integers(1, 9, 6000))
    assert warned(vitreus.size_structure(fish)) == ["maybe_tallies"]


@pytest.mark.parametrize("analysis", ["catch_curve", "size_structure", "growth", "age_key"])
def test_an_aged_subsample_is_not_a_random_one(analysis):
    assert "not_random" in warned(run(analysis, TABLES / "aged.csv"))


def test_quotas_for_ageing_are_found_and_random_samples_are_almost_never_taken_for_them():
    rng, found, false = np.random.default_rng(1), [], []
    for _ in range(60):
        fish = simulated.aged_by_bin(rng, simulated.fish(rng, 1500), per_bin=rng.choice([5, 10, 15])).dropna()
        found.append(bin_of_quota(fish["length"].sample(frac=rng.choice([1, 0.95]), random_state=rng).to_numpy()))
    for _ in range(1500):
        size = rng.choice([30, 60, 120, 400])
        false.append(bin_of_quota(rng.choice([rng.uniform(200, 600, size), rng.gamma(8, 50, size)]).round()))
    assert np.mean([bool(width) for width in found]) > 0.9
    assert np.mean([bool(width) for width in false]) < 0.005


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("QC", "OK", "suspect"),
        ("valid", "Y", "N"),
        ("Exclude", 0, 1),
        ("qa_flag", None, "Q"),
        ("Notes", None, "do not use"),
    ],
)
def test_rows_that_are_flagged_are_named(header, good, bad):
    flags = pd.Series([good] * 400, dtype=object).mask(FISH.index < 3, bad)
    assert "marks 3 rows" in message(vitreus.condition(FISH.assign(**{header: flags})), "quality_flags_unused")
    assert warned(vitreus.condition(FISH.assign(**{header: good}))) == []


@pytest.mark.parametrize(
    ("header", "values", "code"),
    [
        ("what", ("Harvested", "Released"), "fates_unused"),
        ("Kept", ("Y", "N"), "fates_unused"),
        ("reward", (0, 100), "rewards_unused"),
        ("tag type", ("standard", "high reward"), "rewards_unused"),
    ],
)
def test_fates_and_rewards_are_not_ignored_in_silence(header, values, code):
    returns = pd.read_csv(WATERWAY / "recoveries.csv")
    returns[header] = np.where(returns.index % 2, *values)
    tables = {"releases": WATERWAY / "releases.csv", "recoveries": returns}
    assert f"'{header}' has" in input_notes(vitreus.brownie, **tables)[code]
    assert f"'{header}' has" in input_notes(vitreus.movement, **tables, **PRIORS)[code]


def test_the_year_of_an_estimate_is_found_under_another_header():
    sites = pd.DataFrame({"site": ["A"], "abundance": [5000], "abundance_se": [600], "LastSurveyed": [2009]})
    moves = pd.DataFrame({"site": ["A"], "to_site": ["A"], "rate": [1]})
    notes = input_notes(vitreus.quota, sites=sites, movement=moves)
    assert 'columns = { year = "LastSurveyed" }' in notes["survey_years_unused"]


SYNONYMS = {
    "length": ["TL", "Length (mm)", "total_length"],
    "weight": ["RWT", "Weight_g"],
    "age": ["AGE", "Final age"],
    "sex": ["Gender"],
    "mature": ["Maturity"],
    "species": ["Spp", "Common Name", "zq9"],
}
IRRELEVANT = {
    "letters": lambda rng: rng.choice(["JB", "KL", "MT"], 400),
    "small numbers": lambda rng: rng.integers(1, 6, 400),
    "numbers": lambda rng: rng.integers(0, 150, 400),
    "decimals": lambda rng: rng.normal(12, 3, 400).round(1),
    "serial": lambda rng: rng.permutation(400),
    "sparse": lambda rng: rng.choice(["", "", "", "fin split", "#DIV/0!", "see sheet, page 2"], 400),
    "days": lambda rng: (np.datetime64("2020-04-01") + rng.integers(9, size=400)).astype(str),
    "constant": lambda rng: "x",
}
PLAIN = {analysis: run(analysis, FISH) for analysis in OF_FISH}


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    analysis=st.sampled_from(OF_FISH),
    names=st.fixed_dictionaries({name: st.sampled_from([name, *others]) for name, others in SYNONYMS.items()}),
    extra=st.dictionaries(
        st.sampled_from(["Crew", "depth", "Temp", "x1", "Entered by", "page", "Comments", "Secchi (m)", "é", "box"]),
        st.sampled_from(list(IRRELEVANT)),
        max_size=4,
    ),
    seed=st.integers(0, 10**6),
)
def test_renaming_reordering_or_adding_an_irrelevant_column_changes_nothing(analysis, names, extra, seed):
    rng = np.random.default_rng(seed)
    table = FISH.rename(columns=names).assign(**{header: IRRELEVANT[kind](rng) for header, kind in extra.items()})
    result = run(analysis, table[rng.permutation(table.columns)])
    pd.testing.assert_frame_equal(result.estimates, PLAIN[analysis].estimates)
    assert result.remarks == PLAIN[analysis].remarks
    assert result.findings == PLAIN[analysis].findings


def test_the_number_released_is_not_a_fate():
    returns = pd.read_csv(WATERWAY / "recoveries.csv")
    returns["released"] = returns["release_year"] - 1900
    assert "fates_unused" not in input_notes(vitreus.brownie, releases=WATERWAY / "releases.csv", recoveries=returns)
