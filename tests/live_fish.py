"""Open populations, simulated fish by fish, with every capture recorded."""

import numpy as np
import pandas as pd


def lives(rng, size, survival, intervals):
    """Who is present at each occasion, as (fish, occasion), in a population that recruits to stay near `size`."""
    staying = np.broadcast_to(survival, len(intervals)) ** np.asarray(intervals, float)
    entry = np.repeat(np.arange(len(intervals) + 1), rng.poisson(size * np.append(1, 1 - staying)))
    occasions = np.arange(len(intervals) + 1)
    dies = (rng.random((len(entry), len(occasions))) > np.append(1, staying)) & (occasions > entry[:, None])
    return (occasions >= entry[:, None]) & (np.cumsum(dies, axis=1) == 0)


def followed(rng, size=500, survival=0.6, capture=0.4, intervals=(1,) * 5, *, loss=0.0, transients=0.0, trap=1.0):
    """Captures as (fish, occasion), who died in handling, the number present at each occasion, and ever.

    `transients` of the fish leave after their first capture, and `trap` multiplies the chance of one just caught.
    """
    alive = lives(rng, size, survival, intervals)
    seen, lost, gone = np.zeros_like(alive), np.zeros(len(alive), bool), np.zeros(len(alive), bool)
    passing, present = rng.random(len(alive)) < transients, []
    for at, chance in enumerate(np.broadcast_to(capture, alive.shape[1])):
        here = alive[:, at] & ~gone
        seen[:, at] = here & (rng.random(len(alive)) < chance * np.where(seen[:, at - 1], trap, 1))
        lost |= seen[:, at] & (rng.random(len(alive)) < loss)
        gone |= lost | (seen[:, at] & passing)
        present.append(here.sum())
    return seen[seen.any(axis=1)], lost[seen.any(axis=1)], np.array(present), len(alive)


def as_histories(seen, lost):
    digits = (seen + ord("0")).astype(np.uint8).view(f"S{seen.shape[1]}").ravel().astype(str)
    return pd.DataFrame({"ch": digits, "died": lost.astype(int)})


def as_captures(seen, lost, dates):
    fish, occasion = np.nonzero(seen)
    died = lost[fish] & (np.diff(fish, append=-1) != 0)
    fate = np.where(died, "dead", "released")
    return pd.DataFrame({"tag": [f"T{number}" for number in fish], "date": np.array(dates)[occasion], "fate": fate})


def many_lakes(rng, count, **design):
    """One table of histories by lake, and the true numbers: (lake, occasion) and ever present."""
    studies = [followed(rng, **design) for _ in range(count)]
    tables = [as_histories(seen, lost).assign(lake=f"Lake {at}") for at, (seen, lost, _, _) in enumerate(studies)]
    table = pd.concat(tables).groupby(["lake", "ch", "died"]).size().reset_index(name="frequency")
    return table, np.array([own[2] for own in studies]), np.array([own[3] for own in studies])


def netted(rng, size=1500, survival=0.6, years=3, nights=4, capture=0.035):
    """Several nights in each spring, as rows of tag and date; and the number present in each spring."""
    alive = lives(rng, size, survival, [1] * (years - 1))
    fish, year, night = np.nonzero(alive[:, :, None] & (rng.random((*alive.shape, nights)) < capture))
    dates = np.array([[f"{2017 + year}-04-{10 + night}" for night in range(nights)] for year in range(years)])
    return pd.DataFrame({"tag": fish + 1, "date": dates[year, night]}), alive.sum(axis=0)


def covered(rows, truth):
    """The share of the rows with an interval that hold the truth."""
    truth = np.broadcast_to(np.ravel(truth), len(rows))[rows["lower"].notna()]
    rows = rows.dropna(subset="lower")
    return float(np.mean((rows["lower"] <= truth) & (truth <= rows["upper"])))
