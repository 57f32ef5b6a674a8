import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import codes, message, row, value

import vitreus
from vitreus.core.results.estimates import pick

CLOSED = ["schnabel", "schnabel_chapman", "schumacher"]
SAMPLES = pd.DataFrame({"caught": [100, 80, 90], "recaptured": [None, 8, 20], "marked": [100, 72, None]})


def two_samples(marked, caught, recaptured):
    return pd.DataFrame({"marked": [marked], "caught": [caught], "recaptured": [recaptured]})


def test_the_two_sample_estimators_on_a_hand_worked_case():
    result = vitreus.abundance(two_samples(100, 80, 8), method=["petersen", "chapman"])
    petersen, chapman = (row(result, "abundance", method=method) for method in ("petersen", "chapman"))
    assert (petersen["estimate"], petersen["se"] ** 2) == pytest.approx((1000, 100**2 * 80 * 72 / 8**3))
    assert (chapman["estimate"], chapman["se"] ** 2) == pytest.approx((908, 101 * 81 * 92 * 72 / (81 * 10)))
    # Garwood's exact Poisson limits for a count of 8.
    assert (petersen["lower"], petersen["upper"]) == pytest.approx((8000 / 15.763, 8000 / 3.454), rel=1e-3)
    assert value(vitreus.abundance(SAMPLES[:2]), "abundance", method="chapman") == 908


def test_the_many_sample_estimators_on_a_hand_worked_case():
    result = vitreus.abundance(SAMPLES, method=CLOSED, interval="t")
    product = 80 * 100 + 90 * 172
    wanted = [product / 28, product / 29, (80 * 100**2 + 90 * 172**2) / (8 * 100 + 20 * 172)]
    assert list(result.estimates["estimate"]) == pytest.approx(wanted)
    assert result.estimates["lower"][0] == pytest.approx(product / (28 + 4.302653 * 28**0.5))
    released = SAMPLES.drop(columns="marked").assign(released=[100, 80, None])
    pd.testing.assert_frame_equal(vitreus.abundance(released, method=CLOSED, interval="t").estimates, result.estimates)


def test_captures_histories_and_counts_agree():
    captures = simulated.open_captures(np.random.default_rng(1), survival=1)
    histories = pd.crosstab(captures["tag"], captures["occasion"]).add_prefix("night ")
    dated = captures.assign(date=[f"2020-04-{day:02d}" for day in captures["occasion"]]).drop(columns="occasion")
    methods = [*CLOSED, "jolly_seber"]
    result = vitreus.abundance(pd.concat([dated, dated[:5]]).sample(frac=1, random_state=1), method=methods)
    by_history = vitreus.abundance(histories, occasions=list(histories), method=methods)
    counts = result.samples.assign(released=result.samples["caught"]).drop(columns="sample")[::-1]
    pd.testing.assert_frame_equal(by_history.estimates, result.estimates)
    assert list(vitreus.abundance(counts, method=CLOSED).estimates["estimate"]) == list(
        result.estimates["estimate"][:3]
    )


def test_jolly_seber_against_counting_fish_by_fish():
    captures = simulated.open_captures(np.random.default_rng(2))
    seen = pd.crosstab(captures["tag"], captures["occasion"]).to_numpy(bool)

    def totals(i):
        before, now, after = seen[:, :i].any(axis=1), seen[:, i], seen[:, i + 1 :].any(axis=1)
        n, m, r, z = now.sum(), (before & now).sum(), (now & after).sum(), (before & ~now & after).sum()
        return n, m, m + (n + 1) * z / (r + 1)

    (n, m, marked), (_, _, later) = totals(2), totals(3)
    result = vitreus.abundance(captures, method="jolly_seber")
    assert value(result, "abundance", occasion=3) == pytest.approx((n + 1) * marked / (m + 1))
    assert value(result, "survival", occasion=3) == pytest.approx(later / (marked - m + n))


def test_survival_above_one_gets_a_warning():
    histories = pd.DataFrame(
        {"a": [1, 1, 1, 0, 0], "b": [0, 1, 0, 1, 1], "c": [1, 1, 0, 0, 1], "freq": [20, 2, 5, 60, 3]}
    )
    result = vitreus.abundance(histories, occasions=["a", "b", "c"], method="jolly_seber")
    assert value(result, "survival") > 1
    assert "survival_above_one" in codes(result)


def test_no_recaptures_gives_only_a_floor():
    result = vitreus.abundance(SAMPLES.assign(recaptured=0), method=["chapman", "petersen", *CLOSED])
    assert "no_recaptures" in codes(result)
    assert not np.isfinite(result.estimates["upper"]).any()
    assert np.isnan(value(result, "abundance", method="schnabel"))
    assert "no estimate" in result.findings[0].text


def test_an_estimate_below_the_fish_seen_gets_a_warning():
    samples = pd.DataFrame({"caught": [10, 10, 10, 60], "recaptured": [0, 10, 10, 5], "marked": [10, 0, 0, 0]})
    assert "65 different fish" in message(vitreus.abundance(samples), "below_fish_seen")


def test_an_open_population_gets_a_warning_from_a_closed_estimator():
    captures = simulated.open_captures(np.random.default_rng(3), survival=0.5, occasions=8)
    assert "fewer recaptures" in message(vitreus.abundance(captures), "not_closed")


@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        ({"recaptured": [0, 81, 20]}, "row 1, column 'recaptured': it is more than were caught"),
        ({"marked": [5, 72, 0]}, "row 1: more were recaptured than had been marked"),
        ({"marked": [100, 80, 0]}, "row 1: more were marked than were caught unmarked"),
        ({"recaptured": [0, None, 20]}, "row 1: recaptured or marked is blank"),
        ({"occasion": [1, 1, 2]}, "rows 0 and 1: these samples have the same occasion"),
    ],
)
def test_impossible_samples_are_refused(changes, wanted):
    with pytest.raises(vitreus.InputError, match=wanted):
        vitreus.abundance(SAMPLES.assign(**changes))


def write_estimates(lakes, recaptured=30):
    (lakes / "marks.csv").write_text(f"lake,marked,caught,recaptured\nupper,500,400,50\nLOWER,200,150,{recaptured}\n")
    return vitreus.abundance(lakes / "marks.csv", by="lake")


def test_abundance_feeds_quota_and_harvest_with_its_error(lakes):
    estimates = write_estimates(lakes).estimates.iloc[::-1]
    (lakes / "study.toml").write_text(
        '[quota]\nsites = { from = "pe" }\nmovement = "moves.csv"\nreplicates = 4000\n'
        '[harvest]\nsites = "sites.csv"\nabundance = { from = "pe" }\nmovement = "moves.csv"\nassessment_error = true\n'
        "years = 1\nreplicates = 4000\n"
        '[pe]\nanalysis = "abundance"\nsamples = "marks.csv"\nby = "lake"\n'
    )
    results = vitreus.run(lakes / "study.toml", lakes / "out")
    for name, parameter, share in (("harvest", "abundance", 1), ("quota", "spearing_quota", 0.1)):
        found = pick(results[name].estimates, parameter)
        found = found.iloc[np.argsort(-found["estimate"].to_numpy())]
        np.testing.assert_allclose(found[["lower", "upper"]], share * estimates[["lower", "upper"]], rtol=0.03)


def test_no_quota_rests_on_an_estimate_with_no_recaptures(lakes):
    with pytest.raises(vitreus.AnalysisError, match="At LOWER it has no upper limit"):
        vitreus.quota(write_estimates(lakes, recaptured=0), lakes / "moves.csv")
