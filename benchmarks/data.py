"""Simulated tables for the benchmarks."""

import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter


def live_fish(count: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The same fish as histories and as captures."""
    rng = np.random.default_rng(1)
    since = np.arange(10) - rng.integers(10, size=(count, 1))
    seen = (since == 0) | ((since > 0) & (since < rng.geometric(0.4, (count, 1))) & (rng.random(since.shape) < 0.4))
    tag, year = np.nonzero(seen)
    histories = pd.DataFrame({"ch": ["".join(row) for row in np.where(seen, "1", "0")]})
    return histories, pd.DataFrame({"tag": tag + 1, "date": [f"{2010 + each}-04-10" for each in year]})


def fish(count: int, lakes: int = 1) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    age = rng.geometric(0.3, count)
    length = 600 * (1 - np.exp(-0.25 * (age + 0.5))) * rng.normal(1, 0.07, count)
    return pd.DataFrame(
        {
            "lake": [f"Lake {number}" for number in np.arange(count) % lakes],
            "date": (np.datetime64("2015-04-01") + rng.integers(3000, size=count)).astype(str),
            "tag": [f"985{number:012d}" for number in range(count)],
            "sex": rng.choice(["F", "M"], count),
            "mature": (length > rng.logistic(380, 25, count)).astype(int),
            "age": age,
            "length": length.round(),
            "weight": (3.5e-6 * length**3.18 * rng.lognormal(0, 0.08, count)).round(1),
        }
    )


def workbook(table: pd.DataFrame, path: str) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([table.columns, *table.itertuples(index=False)]):
            sheet.write_row(index, 0, row)


def write_tables() -> None:
    for count in (100_000, 1_000_000):
        fish(count, 100).to_csv(f"{count}.csv", index=False)
    workbook(fish(100_000, 100), "100000.xlsx")
    workbook(fish(1_000_000, 100), "1000000.xlsx")
    pd.DataFrame({"length": np.full(3_000_000, 400)}).to_csv("too-long.csv", index=False)
    workbook(fish(5), "too-large.xlsx")
    with (
        zipfile.ZipFile("too-large.xlsx", "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/pad.xml", "w") as part,
    ):
        for _ in range(100):
            part.write(bytes(10**7))


def _names(count: int) -> np.ndarray:
    """Unlike one another, since names that differ by a letter are taken for typos."""
    return np.array([f"{number:02d}{chr(97 + number % 26) * 4}{number}" for number in range(count)])


def _movement(sites: int) -> np.ndarray:
    return 0.7 * np.eye(sites) + 0.3 * np.random.default_rng(1).dirichlet(np.full(sites, 3.0), sites)


def tags(sites: int, years: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each cohort has 400 tags for each site that it could go to. All its survivors come home."""
    rng, names, movement = np.random.default_rng(1), _names(sites), _movement(sites)
    releases = pd.DataFrame([(name, 1980 + year, 400 * sites) for name in names for year in range(years)])
    total = 0.55 * rng.lognormal(0, 0.3, (years, sites))
    recoveries = []
    for first, home in np.ndindex(years, sites):
        alive = 400 * sites
        for year in range(first, min(first + 4, years)):
            caught = rng.poisson(0.7 * alive * movement[home] * 0.25 / 0.55 * (1 - np.exp(-total[year])))
            recoveries += [(names[home], 1980 + first, names[at], 1980 + year, n) for at, n in enumerate(caught)]
            alive *= movement[home] @ np.exp(-total[year])
    columns = ["release_site", "release_year", "recovery_site", "recovery_year", "recovered"]
    return releases.set_axis(["site", "year", "released"], axis=1), pd.DataFrame(recoveries, columns=columns)


def lakes(sites: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    names, (home, summer) = _names(sites), np.indices((sites, sites)).reshape(2, -1)
    rates = {"abundance": 5000, "abundance_se": 600, "fishing_mortality": 0.25, "fidelity": 0.8}
    moves = {"site": names[home], "to_site": names[summer], "rate": _movement(sites).ravel()}
    return pd.DataFrame({"site": names} | rates), pd.DataFrame(moves)


def estimates(lakes: int) -> pd.DataFrame:
    """Every lake has an estimate, and on average two and a half, as in Wisconsin."""
    rng, years = np.random.default_rng(1), 20
    area, surveyed = rng.lognormal(5, 1, lakes), rng.random((lakes, years)) < rng.beta(0.5, 5.5, (lakes, 1))
    surveyed[np.arange(lakes), rng.integers(years, size=lakes)] = True
    logs = (
        np.log(5 * area)[:, None] + rng.normal(0, 0.7, (lakes, 1)) + rng.normal(0, 0.2, surveyed.shape).cumsum(axis=1)
    )
    lake, year = np.nonzero(surveyed)
    adults = np.exp(rng.normal(logs[lake, year], 0.3))
    return pd.DataFrame({"site": lake, "year": 2001 + year, "abundance": adults, "cv": 0.15, "area_ha": area[lake]})


def runs(sites: int, years: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    site, year, day = np.indices((sites, years, 25)).reshape(3, -1)
    mean = rng.lognormal(3, 0.4, sites)[site] * np.exp(-((day - 12) ** 2) / 30)
    date = (year - 10).astype("datetime64[Y]") + np.timedelta64(80, "D") + 2 * day
    return pd.DataFrame({"date": date, "site": _names(sites)[site], "count": rng.poisson(rng.gamma(3, mean / 3))})


def stock(years: int, fleets: int) -> dict[str, pd.DataFrame]:
    rng, ages, names = np.random.default_rng(1), np.arange(1, 11), [f"fleet {number}" for number in range(fleets)]
    selectivity = 1 / (1 + np.exp(rng.uniform(2, 4, (fleets, 1)) - ages))
    numbers, catch, samples, surveys = 1e5 * np.exp(-0.4 * (ages - 1)), [], [], []
    for year in range(2020 - years, 2020):
        fishing = rng.uniform(0.15, 0.5, (fleets, 1)) / fleets * selectivity
        total = fishing.sum(axis=0) + 0.25
        caught, seen = numbers * fishing / total * (1 - np.exp(-total)), 1e-3 * numbers * np.exp(-total / 2)
        catch += [(name, year, own.sum() * rng.lognormal(0, 0.1), 0.1) for name, own in zip(names, caught, strict=True)]
        surveys.append(("trawl", year, seen.sum() * rng.lognormal(0, 0.2), 0.2, 7))
        for name, own in zip([*names, "trawl"], [*caught, seen], strict=True):
            samples += [(name, year, *each) for each in zip(ages, rng.multinomial(150, own / own.sum()), strict=True)]
        alive = numbers * np.exp(-total)
        numbers = np.r_[1e5 * rng.lognormal(0, 0.5), alive[:-2], alive[-2:].sum()]
    return {
        "catch": pd.DataFrame(catch, columns=["fleet", "year", "catch", "cv"]),
        "ages": pd.DataFrame(samples, columns=["fleet", "year", "age", "count"]),
        "surveys": pd.DataFrame(surveys, columns=["survey", "year", "index", "cv", "month"]),
        "biology": pd.DataFrame({"age": ages, "weight": 0.3 * ages**1.2, "maturity": 1.0 * (ages > 2), "M": 0.25}),
    }


def drifting_stock(years: int) -> dict:
    """Tables and options for SAM's model. With 53 years it has North Sea cod's shape: six ages and two surveys."""
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
    import drifting_stocks

    rng = np.random.default_rng(1)
    fleets = {name: {"sd_groups": [1, 2]} for name in drifting_stocks.RECORD_SDS}
    fleets["nets"] |= {"flat_from": 6, "walk_groups": [1, 2], "unreported_years": list(range(2010, 2018))}
    options = drifting_stocks.SAM | {"recruitment_process": "random_walk", "fleets": fleets}
    return drifting_stocks.tables(drifting_stocks.stock(rng, years, 6), rng) | options


def waters(count: int) -> pd.DataFrame:
    history = {"linf": 700, "k": 0.2, "t0": -1, "weight_a": 3e-6, "weight_b": 3.2}
    return pd.DataFrame({"site": _names(count), "survival": np.linspace(0.45, 0.6, count)} | history)


def lake_surveys(lakes: int) -> None:
    """Write fish.csv and sets.csv: 1,000 fish of ten species in each lake, from 12 sets of two gears.

    Half of the fish of three species are aged.
    """
    from vitreus.biology.species import find_species

    names = ["Walleye", "Yellow Perch", "Bluegill", "Largemouth Bass", "Northern Pike", "Black Crappie"]
    names += ["Smallmouth Bass", "Rock Bass", "Pumpkinseed", "White Sucker"]
    rng, count = np.random.default_rng(1), 1000 * lakes
    species, ages, net = rng.integers(10, size=count), rng.geometric(0.35, count), rng.integers(12, size=count)
    known = [find_species(name) for name in names]
    linf = np.array([each.categories["mm"][3] for each in known])[species]
    lengths = linf * (1 - np.exp(-0.25 * (ages + 0.6))) * rng.lognormal(0, 0.07, count)
    a, b = (np.array([each.standard_weight[name] for each in known])[species] for name in ("log10_a", "b"))
    lake = np.array([f"Lake {number + 1}" for number in range(lakes)])
    fish = {
        "lake": lake.repeat(1000),
        "year": 2024,
        "set": net + 1,
        "species": np.array(names)[species],
        "length": lengths.round().astype(int),
        "weight": (10**a * lengths**b * rng.lognormal(-0.05, 0.08, count)).round(1),
        "age": pd.array(ages, "Int64"),
    }
    fish["age"][(species > 2) | (rng.random(count) < 0.5)] = pd.NA
    pd.DataFrame(fish).to_csv("fish.csv", index=False)
    nets = np.tile(np.arange(12), lakes)
    sets = {"lake": lake.repeat(12), "year": 2024, "set": nets + 1, "gear": np.where(nets < 6, "Gill net", "Fyke net")}
    pd.DataFrame(sets | {"net nights": 1}).to_csv("sets.csv", index=False)
