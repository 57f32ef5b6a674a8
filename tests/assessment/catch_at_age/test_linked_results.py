"""A creel survey's harvest and a comparison of age readings, as they reach an assessment."""

import numpy as np
import pandas as pd
import pytest
import stocks
from helpers import value
from unfitted import designed, said

import vitreus
from vitreus.core.results.estimates import pick
from vitreus.study.file import read_study

TABLES = stocks.tables(stocks.stock())
YEARS = TABLES["catch"]["year"].to_numpy()


@pytest.fixture(scope="module")
def field_tables():
    rng = np.random.default_rng(1)
    season = pd.DataFrame({"date": [day for year in YEARS for day in pd.date_range(f"{year}-06-01", f"{year}-06-14")]})
    sampled = season["date"][season["date"].dt.day <= 7]
    parties = pd.DataFrame({"date": sampled.repeat(6), "anglers": 2, "hours": 3.0, "trip": "complete"})
    ages = rng.integers(1, 7, 300)
    return {
        "calendar": season,
        "counts": pd.DataFrame({"date": sampled, "anglers": rng.poisson(80, len(sampled))}),
        "interviews": parties.assign(interview=range(len(parties)), Walleye=rng.poisson(8, len(parties))),
        "reads": pd.DataFrame({name: rng.normal(ages, 0.12 * ages).round().clip(1) for name in ("first", "second")}),
    }


@pytest.fixture(scope="module")
def creel(field_tables):
    return vitreus.creel(**{name: field_tables[name] for name in ("counts", "interviews", "calendar")}, period_hours=10)


def season_totals(creel, parameter):
    rows = pick(creel.estimates, parameter)
    return rows[rows["day_type"].fillna("") == ""]["estimate"].to_numpy()


def test_a_creel_surveys_seasons_are_a_fleet(creel):
    design, notes = designed(**TABLES | {"catch": None}, creel=creel, creel_fleet="nets")
    assert design.gears == ["nets", "trawl"]
    assert np.exp(design.data.observed.log_total[0]) == pytest.approx(season_totals(creel, "harvest"))
    assert design.data.gears.effort[0] == pytest.approx(season_totals(creel, "effort"))
    assert design.data.observed.total_sd[0] == pytest.approx(np.sqrt(np.log1p(creel.seasons["cv"] ** 2)))
    assert "die after release" in said(notes, "creel_harvest")


def test_beside_a_table_it_is_counted_as_the_stock_is_and_only_once(creel):
    design, _ = designed(**TABLES, creel=creel, number_unit="thousands")
    harvest = np.exp(design.data.observed.log_total[design.gears.index("anglers")])
    assert 1000 * harvest == pytest.approx(season_totals(creel, "harvest"))
    for options, complaint in (
        ({}, "Give `number_unit`"),
        ({"number_unit": "fish", "creel_fleet": "Nets"}, "counted twice"),
        ({"number_unit": "fish", "fleets": {"anglers": {"catch_in": "weight"}}}, "harvest is in numbers"),
    ):
        with pytest.raises(vitreus.InputError, match=complaint):
            designed(**TABLES, creel=creel, **options)


def test_an_ageing_result_gives_its_cv(field_tables):
    read = vitreus.ageing(field_tables["reads"], readers=["first", "second"])
    assert value(read, "error_cv") == pytest.approx(0.12, abs=0.02)
    linked, typed = (designed(**TABLES, ageing_error=each)[0] for each in (read, value(read, "error_cv")))
    assert np.array_equal(linked.data.gears.pooling, typed.data.gears.pooling)
    assert linked.data.gears.pooling[0, 3, 2] > 0.1


@pytest.mark.usefixtures("undrawn")
def test_a_study_with_both_links_is_checked_and_then_run(field_tables, tmp_path):
    for name, table in (TABLES | field_tables).items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    (tmp_path / "study.toml").write_text(
        '[creel]\ncounts = "counts.csv"\ninterviews = "interviews.csv"\ncalendar = "calendar.csv"\nperiod_hours = 10\n'
        '[ageing]\nreads = "reads.csv"\nreaders = ["first", "second"]\n'
        '[catch_at_age]\nages = "ages.csv"\nsurveys = "surveys.csv"\nbiology = "biology.csv"\ncreel_fleet = "nets"\n'
        'creel = { from = "creel" }\nageing_error = { from = "ageing" }\nfleets.nets = { catchability = "free" }\n'
    )
    assert read_study(tmp_path / "study.toml").problems == []
    results = vitreus.run(tmp_path / "study.toml", tmp_path / "out")
    fitted = results["catch_at_age"].residuals.query("fleet == 'nets'")
    assert fitted["observed"].to_numpy() == pytest.approx(season_totals(results["creel"], "harvest"))
    assert results["catch_at_age"].options["number_unit"] == "fish"


def test_totals_headed_as_a_weight_are_not_taken_for_fish_in_silence():
    _, notes = designed(**TABLES | {"catch": TABLES["catch"].rename(columns={"catch": "Yield"})})
    assert "'Yield'" in said(notes, "weight_as_numbers", "warning")
