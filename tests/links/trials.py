"""Simulated studies carried across each link, and the share whose 95% intervals at the far end hold the truth.

Each trial takes a number of studies, and returns shares by name. The tests run few; tools/measure_links.py runs many.
Options are the defaults, apart from what a study must say of itself and the lengths of chains and simulations.
"""

import dataclasses

import numpy as np
import pandas as pd
import simulated
import stocks
from scipy import stats
from tagged_fish import Truth, as_tables, follow_each_fish

import vitreus
from vitreus.core.results.estimates import pick

GROWTH = {"linf": 600, "k": 0.25, "t0": -0.5}
WEIGHT = {"weight_a": 10**-5.453, "weight_b": 3.18}
LESLIE = {"max_age": 15, "age0_survival": 2e-5}
LIMIT = {"max_age": 15, "min_length": 380}


def holds(result, parameter, truth, **keys):
    """For each row. A blank interval holds nothing."""
    rows = pick(result.estimates, parameter, **keys)
    return (rows["lower"].to_numpy() <= truth) & (truth <= rows["upper"].to_numpy())


def estimates(result, parameter, **keys):
    return pick(result.estimates, parameter, **keys)["estimate"].to_numpy()


def closed(names):
    return pd.DataFrame({"site": names, "to_site": names, "rate": 1})


def _life_history(z, links, values):
    """λ, and the SPR at today's F, against those of the true values. A lake with no answer is a miss."""
    true, lakes = GROWTH | WEIGHT, next(iter(links.values())).estimates["lake"].nunique()
    fishing = {"natural_mortality": 0.2, "fishing_mortality": z - 0.2}
    growth_rate = estimates(vitreus.leslie(**true, survival=np.exp(-z), **LESLIE), "lambda")
    limited = vitreus.length_limits(**true, **fishing, **LIMIT)
    survival = {"survival": np.exp(-z)}
    if "catch_curve" in links:
        survival, fishing = {}, {"natural_mortality": 0.2}
    found = vitreus.length_limits(**links, **values, **fishing, **LIMIT)
    return {
        "lambda": holds(vitreus.leslie(**links, **values, **survival, **LESLIE), "lambda", growth_rate).sum() / lakes,
        **{name: holds(found, name, estimates(limited, name)).sum() / lakes for name in ("spr", "yield_kg")},
    }


def catch_curve_to_demography(count):
    curves = vitreus.catch_curve(simulated.lakes(count, simulated.catches), by="lake")
    return _life_history(0.5, {"catch_curve": curves}, GROWTH | WEIGHT)


def condition_to_demography(count):
    """Six fish, for which t is far from the normal."""
    lines = vitreus.condition(simulated.lakes(count, lambda rng: simulated.fish(rng, 6)), by="lake")
    return _life_history(0.35, {"condition": lines}, GROWTH)


def growth_to_demography_and_mortality(count):
    """The last shares are for lakes whose M misses the formula by as much as `natural_mortality` allows."""
    fish = simulated.lakes(count, simulated.fish)
    growth = vitreus.growth(fish, by="lake")
    natural, formula = vitreus.natural_mortality(growth), 4.118 * 0.25**0.73 * 60**-0.33
    found = vitreus.length_limits(growth=growth, natural_mortality=natural, fishing_mortality=0.3, **WEIGHT, **LIMIT)
    waters = pick(found.estimates, "spr")[["lake"]]
    waters = waters.assign(natural_mortality=formula * np.random.default_rng(2).lognormal(0, 0.5, len(waters)))
    true = vitreus.length_limits(waters, by="lake", fishing_mortality=0.3, **GROWTH, **WEIGHT, **LIMIT)
    return _life_history(0.35, {"growth": growth}, WEIGHT) | {
        "m": holds(natural, "m", formula, method="then_growth").mean(),
        **{f"{name}, from M": holds(found, name, estimates(true, name)).mean() for name in ("spr", "yield_kg")},
    }


def one_survey_to_demography(count):
    """The three results are taken as independent, though they are of the same fish."""
    fish = simulated.lakes(count, simulated.fish)
    links = {name: getattr(vitreus, name)(fish, by="lake") for name in ("growth", "condition", "catch_curve")}
    return _life_history(0.35, links, {})


def age_key_to_catch_curve(count):
    fish = simulated.lakes(count, lambda rng: simulated.aged_by_bin(rng, simulated.fish(rng, 1000)))
    return {"z": holds(vitreus.catch_curve(vitreus.age_key(fish, by="lake")), "z", 0.35).mean()}


def abundance_to_quota_and_harvest(samples):
    """Exact, since a lake stands for each number of recaptures, and counts by the chance of that number.

    120 fish are marked, and 120 examined in one sample (Chapman) or more (Schnabel), in lakes of 2,000 to 6,000: so
    2.4 to 7 recaptures are expected. A study with none is refused, and is not counted.
    """
    totals, true = np.arange(1, 21), np.geomspace(2000, 6000, 200)[:, None]
    rows = [(f"R{total}", 120, 0, 120) for total in totals]
    rows += [(f"R{r}", 120 // samples, (r + each) // samples, 0) for each in range(samples) for r in totals]
    marks = pd.DataFrame(rows, columns=["site", "caught", "recaptured", "marked"])
    found, moves = vitreus.abundance(marks, by="site"), closed(marks["site"].unique())
    chances = stats.binom.pmf(totals, 120, 120 / true)
    chances /= chances.sum()
    quota = vitreus.quota(found, moves, replicates=20_000)
    harvest = vitreus.harvest(found, moves, angling=0.2, mixing=False, years=1)
    taken = estimates(quota, "spearing_quota") + estimates(quota, "safe_quota")
    return {
        "quota": (chances * holds(quota, "summer_abundance", 0.9 * true)).sum(),
        "harvest": (chances * holds(harvest, "abundance", true)).sum(),
        "risk": (chances * (taken > 0.35 * true)).sum(),
    }


def abundance_to_safe_harvest_and_on(count, chains):
    """Lakes that vary as Wisconsin's do, each with three surveys of about 6 recaptures. `chains` of ten go on."""
    rng, years = np.random.default_rng(1), 9
    names, area, slow = [f"Lake {n}" for n in range(count)], rng.lognormal(6, 0.5, count), [rng.normal(0, 0.575, count)]
    for _ in range(years):
        slow.append(0.88 * slow[-1] + rng.normal(0, 0.575 * np.sqrt(1 - 0.88**2), count))
    true = area * np.exp(2 + rng.normal(0, 0.697, count) + slow + rng.normal(0, 0.261, (years + 1, count)))
    lake, year = np.arange(count).repeat(3), np.concatenate([rng.permutation(years)[:3] for _ in names])
    adults = true[year, lake].astype(int)
    handled = np.sqrt(6 * adults).astype(int)
    marks = pd.DataFrame({"site": np.take(names, lake), "year": 2011 + year, "marked": handled, "caught": handled})
    marks = marks.assign(recaptured=rng.hypergeometric(handled, adults - handled, handled)).query("recaptured > 0")
    lakes = pd.DataFrame({"site": names, "area_ha": area})
    forecast = vitreus.safe_harvest(vitreus.abundance(marks, by=["site", "year"]), lakes, season=2020)
    shares = {
        "safe_harvest": holds(forecast, "abundance", true[-1]),
        "safe_harvest risk": estimates(forecast, "safe_harvest") > 0.35 * true[-1],
    }
    for start in range(0, 10 * chains, 10):
        moves, spawners = closed(names[start : start + 10]), true[-1, start : start + 10]
        quota = vitreus.quota(forecast, moves, spearing=0.02, replicates=4000)
        harvest = vitreus.harvest(forecast, moves, angling=0.2, mixing=False, years=1)
        taken = estimates(quota, "spearing_quota") + estimates(quota, "safe_quota")
        own = {
            "quota": holds(quota, "summer_abundance", 0.98 * spawners),
            "quota risk": taken > 0.35 * spawners,
            "harvest": holds(harvest, "abundance", spawners),
        }
        shares |= {name: np.r_[shares.get(name, []), values] for name, values in own.items()}
    return {name: values.mean() for name, values in shares.items()}


def catch_curve_to_movement_and_on(count):
    """So few tags that F leans on the catch curve. Movement differs by year, and each fit meets 200 new seasons."""
    rng, names, spawners, found = np.random.default_rng(1), ["North", "South"], np.array([10_000, 2000]), []
    released, sites = np.full((3, 2), 150), pd.DataFrame({"site": names, "abundance": spawners})
    homing = pd.DataFrame({"site": names, "returned": 200, "strayed": 0})
    options = {"reporting_prior": {"mean": 0.75, "sd": 0.04}, "chains": 2, "draws": 500, "warmup": 300}

    def years(number):
        north, south = rng.beta(16, 4, (2, number))
        return np.moveaxis([[north, 1 - north], [1 - south, south]], 2, 0)

    for seed in range(count):
        truth = Truth(released, years(3), np.ones(2), np.full((3, 2), 0.3), 0.3, 0.75)
        tables = as_tables(released, follow_each_fish(truth, rng), names, 2021)
        curve = vitreus.catch_curve(simulated.catches(rng, 0.6, 1000))
        fit = vitreus.movement(*tables, homing, fishing_prior=curve, seed=seed, **options)
        summer = 0.9 * spawners @ years(200)
        caught = 0.1 + summer * 0.5 * (1 - np.exp(-0.6)) / spawners
        found.append(
            {
                "movement": holds(fit, "fishing_mortality", 0.3).mean(),
                "quota": holds(vitreus.quota(sites, fit, replicates=4000), "summer_abundance", summer).mean(),
                "harvest": holds(vitreus.harvest(sites, fit, years=1), "area_exploitation", caught).mean(),
            }
        )
    return dict(pd.DataFrame(found).mean())


RICKER = {"alpha": 6.0, "beta": 2e-5, "sd": 0.4}
_FECUNDITY = 0.5 * stocks.WEIGHT * stocks.MATURITY


def _follow(rng, numbers, fishing, model="ricker"):
    """Numbers as (year, ..., age), from these in the first year. Recruits are age 1."""
    years = [numbers]
    for level in fishing[:-1]:
        ssb, left = years[-1] @ _FECUNDITY, years[-1] * np.exp(-stocks.NATURAL - level * stocks.SELECTIVITY)
        following = np.concatenate([_recruits(rng, ssb, model)[..., None], left[..., :-1]], axis=-1)
        following[..., -1] += left[..., -1]
        years.append(following)
    return np.array(years)


def _recruits(rng, ssb, model):
    crowding = np.exp(-RICKER["beta"] * ssb) if model == "ricker" else 1 / (1 + 3 * RICKER["beta"] * ssb)
    return np.asarray(RICKER["alpha"] * ssb * crowding * rng.lognormal(0, RICKER["sd"], np.shape(ssb)))


def _assessed_stock(rng):
    """A stock fished down and let back, and its records with the errors that they state."""
    fishing = np.interp(range(15), [0, 7, 14], [0.3, 1.1, 0.2]) * rng.lognormal(0, 0.1, 15)
    numbers = _follow(rng, 1e5 * np.exp(-0.3 * np.arange(6)) * [1, 1, 1, 1, 1, 2], fishing)
    rates = fishing[:, None] * stocks.SELECTIVITY
    total = rates + stocks.NATURAL
    catch, index = numbers * rates / total * -np.expm1(-total), 1e-3 * stocks.SURVEY_SELECTIVITY * numbers

    def observed(true, cv):
        totals = true.sum(axis=1, keepdims=True)
        aged = rng.multinomial(100, true / totals) / 100
        return aged * totals * rng.lognormal(0, np.sqrt(np.log1p(cv**2)), totals.shape)

    records = stocks.Stock(numbers, rates, observed(catch, 0.1), observed(index * np.exp(-total / 2), 0.2))
    return numbers, fishing, vitreus.catch_at_age(**stocks.tables(records))


def _future_ssb(rng, numbers, fishing, years, model="ricker"):
    """The mean SSB of 200 true futures, at the mean F of the last eight years."""
    levels = [fishing[-1], *[fishing[-8:].mean()] * years]
    return (_follow(rng, np.tile(numbers, (200, 1)), levels, model)[1:] @ _FECUNDITY).mean(axis=0)


def _spans(result, truths):
    lower, upper = np.quantile(result.draws["ssb"], [0.025, 0.975])
    return ((lower <= truths) & (truths <= upper)).mean()


def catch_at_age_to_recruitment_and_strategies(count):
    rng, found = np.random.default_rng(1), []
    for _ in range(count):
        numbers, fishing, fit = _assessed_stock(rng)
        curve = vitreus.stock_recruit(fit)
        truths = {"log_a": np.log(RICKER["alpha"]), "b": RICKER["beta"], "sigma": RICKER["sd"]}
        own = {name: holds(curve, name, truth).mean() for name, truth in truths.items()}
        for name, recruitment, years in (("ssb, curve known", RICKER, 2), ("ssb, curve fitted", curve, 10)):
            futures = vitreus.strategies(fit, recruitment=recruitment, multipliers=1, years=years)
            own[name] = _spans(futures, _future_ssb(rng, numbers[-1], fishing, years))
        found.append(own)
    return dict(pd.DataFrame(found).mean())


def _exact_assessment():
    """Records with no error, that say so."""
    true = stocks.stock()
    tables = stocks.tables(true)
    tables |= {name: tables[name].assign(cv=0.02) for name in ("catch", "surveys")}
    return true, vitreus.catch_at_age(**tables)


def stock_recruit_to_strategies(count, model):
    """A curve fitted to 15 year classes. One that is refused as not identified is not counted."""
    rng, (true, fit), shares = np.random.default_rng(1), _exact_assessment(), []
    for _ in range(count):
        ssb = rng.uniform(1e4, 1e5, 15)
        curve = vitreus.stock_recruit(pd.DataFrame({"stock": ssb, "recruits": _recruits(rng, ssb, model)}), model=model)
        if not any(note.code == "not_identified" for note in curve.warnings):
            futures = vitreus.strategies(fit, recruitment=curve, multipliers=1, years=20)
            shares.append(_spans(futures, _future_ssb(rng, true.numbers[-1], true.fishing[:, -1], 20, model)))
    return {"ssb": np.mean(shares)}


def strategies_to_decision(count):
    """The intervals are Monte Carlo error. Each study is 250 replicates of one long run, whose mean is the truth."""
    states = {"young": {"poor": {"probability": 0.7, "recruitment": {"alpha": 2}}, "good": {"probability": 0.3}}}
    options = {"recruitment": RICKER, "multipliers": [1, 2], "states": states, "years": 5}
    whole = vitreus.strategies(_exact_assessment()[1], replicates=250 * count, **options)
    truth = np.einsum("psr,s->p", whole.draws["sustainable_harvest"], [0.7, 0.3]) / (250 * count)
    parts = (whole.draws.isel(replicate=slice(start, start + 250)) for start in range(0, 250 * count, 250))
    decisions = (vitreus.decision(dataclasses.replace(whole, draws=part)) for part in parts)
    return {"expected_payoff": np.mean([holds(each, "expected_payoff", truth) for each in decisions])}
