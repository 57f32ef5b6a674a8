"""Write the simulated tables of the example `spawning-survey`. ABOUT.md there lists the true values."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

FOLDER = Path(__file__).resolve().parent.parent / "src/vitreus/examples/spawning-survey"
YEARS, SITES = (2021, 2022, 2023, 2024), ("Mill Creek", "North Inlet", "Stone Brook")
SURVIVAL, RECRUITS, FIRST_AGE = np.exp(-0.45), 1000, 2
GROWTH = {"F": (680, 0.22, -0.9), "M": (560, 0.28, -0.9)}
HALF_MATURE = {"F": 430, "M": 350}


def recruits(rng: np.random.Generator, age: int) -> pd.DataFrame:
    count = rng.poisson(RECRUITS * SURVIVAL ** (age - FIRST_AGE) * rng.lognormal(0, 0.12))
    return pd.DataFrame(
        {
            "age": age,
            "sex": rng.choice(["F", "M"], count, p=[0.4, 0.6]),
            "site": rng.choice(SITES, count, p=[0.5, 0.3, 0.2]),
            "size": rng.lognormal(0, 0.06, count),
            "readiness": rng.logistic(0, 18, count),
            "tag": "",
        }
    )


def season(rng: np.random.Generator, fish: pd.DataFrame, year: int, tags: list[str]) -> pd.DataFrame:
    """Eight nights of netting. Each new fish is tagged, and up to six in each 25 mm bin are aged."""
    linf, k, t0 = np.array([GROWTH[sex] for sex in fish["sex"]]).T
    fish["length"] = (linf * (1 - np.exp(-k * (fish["age"] - t0))) * fish["size"]).round().astype(int)
    fish["mature"] = np.where(fish["length"] > fish["sex"].map(HALF_MATURE) + fish["readiness"], "yes", "no")
    nights = []
    for day in range(8, 24, 2):
        caught = fish.index[rng.random(len(fish)) < 0.028]
        new = caught[fish.loc[caught, "tag"] == ""]
        fish.loc[new, "tag"] = [tags.pop() for _ in new]
        nights.append(fish.loc[caught].assign(date=f"{year}-04-{day:02d}"))
    table = pd.concat(nights, ignore_index=True)
    table["recapture"] = np.where(table.duplicated("tag"), "yes", "no")
    table["weight"] = (0.93 * 10**-5.453 * table["length"] ** 3.18 * rng.lognormal(0, 0.08, len(table))).round(-1)
    first = table[table["recapture"] == "no"].sample(frac=1, random_state=rng)
    aged = first.groupby(first["length"] // 25).head(6).index
    return table.assign(age=table["age"].where(table.index.isin(aged)))


def pit_tags(rng: np.random.Generator) -> pd.DataFrame:
    """Spawners of three streams over seven springs, one of them not sampled."""
    home, rows = rng.choice(3, 900, p=[0.5, 0.3, 0.2]), []
    tags, alive = np.zeros(len(home), int), np.ones(len(home), bool)
    for year in range(2018, 2025):
        site = np.where(rng.random(len(home)) < 0.9, home, (home + rng.integers(1, 3, len(home))) % 3)
        for day in range(9, 21, 3) if year != 2020 else ():
            caught = np.flatnonzero(alive & (rng.random(len(home)) < 0.07))
            new = caught[tags[caught] == 0]
            tags[new] = tags.max() + 1 + np.arange(len(new))
            rows += [(f"{year}-04-{day:02d}", SITES[site[fish]], f"A{tags[fish]:04d}") for fish in caught]
        joining = rng.choice(3, 330, p=[0.5, 0.3, 0.2])
        alive = np.append(alive & (rng.random(len(home)) < SURVIVAL), np.ones(len(joining), bool))
        home, tags = np.append(home, joining), np.append(tags, np.zeros_like(joining))
    return pd.DataFrame(rows, columns=["date", "site", "tag"])


def weather_and_run(rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Twenty years of whole degrees Fahrenheit, and counts every other day in the last six whole springs."""
    dates = pd.date_range("2006-01-01", "2025-03-20")
    spells = lfilter([1], [1, -0.75], rng.normal(0, 5.5, len(dates)))
    mean = 45 - 24 * np.cos(2 * np.pi * (dates.day_of_year - 20) / 365) + spells
    weather = pd.DataFrame(
        {"STATION": "SIMULATED", "DATE": dates, "TMAX": np.round(mean + 9), "TMIN": np.round(mean - 9)}
    )
    warmth = (((weather["TMAX"] + weather["TMIN"]) / 2 - 32) / 1.8).clip(lower=0).groupby(dates.year).cumsum()
    visited = (dates.year >= 2019) & (dates.year < 2025) & dates.day_of_year.isin(range(80, 132, 2))
    counts = []
    for site, most in zip(SITES, (45, 25, 12), strict=True):
        expected = most * np.exp(-(((warmth[visited] - 170) / 38) ** 2) / 2)
        counts.append(
            pd.DataFrame(
                {
                    "date": dates[visited],
                    "site": site,
                    "count": rng.poisson(expected * rng.gamma(2, 1 / 2, visited.sum())),
                }
            )
        )
    return weather[dates.month <= 6], pd.concat(counts).sort_values(["date", "site"])


def main() -> None:
    rng = np.random.default_rng(2020)
    tags = [f"{number:05d}" for number in range(9999, 0, -1)]
    fish = pd.concat([recruits(rng, age) for age in range(FIRST_AGE, 22)], ignore_index=True)
    tables = []
    for year in YEARS:
        print(year, len(fish), "fish")
        tables.append(season(rng, fish, year, tags))
        survivors = fish[rng.random(len(fish)) < SURVIVAL]
        fish = pd.concat([survivors.assign(age=survivors["age"] + 1), recruits(rng, FIRST_AGE)], ignore_index=True)
    table = pd.concat(tables)[["date", "site", "tag", "recapture", "sex", "mature", "length", "weight", "age"]]
    table = table.rename(columns={"length": "length_mm", "weight": "weight_g"})
    for name, own in zip(
        ("fish", "weather", "counts"), (table, *weather_and_run(np.random.default_rng(2019))), strict=True
    ):
        own.to_csv(FOLDER / f"simulated-{name}.csv", index=False, float_format="%.0f", lineterminator="\n")
    pit_tags(np.random.default_rng(2019)).to_csv(FOLDER / "simulated-pit-tags.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
