"""Simulated removals, age readings and creel surveys, with their truth."""

import numpy as np
import pandas as pd


def removals(rng, count, fish, chance, passes, *, uneven=False):
    """`count` sites of `fish` each. `chance` is that of capture by one unit of effort."""
    left, rows = np.full(count, fish), []
    for number in range(1, passes + 1):
        effort = rng.uniform(0.5, 1.5, count) if uneven else np.ones(count)
        catch = rng.binomial(left, 1 - (1 - chance) ** effort)
        left = left - catch
        rows.append(pd.DataFrame({"site": np.arange(count), "pass": number, "catch": catch, "effort": effort}))
    return pd.concat(rows, ignore_index=True)


def readings(rng, count, fish, cv, readers=("ann", "bob")):
    """`count` lakes, whose fish have their `known` age and each reader's."""
    known = np.minimum(rng.geometric(0.22, count * fish), 15)
    read = {name: np.round(known * (1 + cv * rng.normal(size=len(known)))).clip(0) for name in readers}
    return pd.DataFrame({"lake": np.arange(count).repeat(fish), "known": known, **read})


def creels(rng, count, *, days=120, sampled=24, rate=0.15, good_days=0.5, parties=5, finished=1.0):
    """The arguments of `creel` for `count` lakes, and each lake's true harvest.

    Anglers come more on weekends and on days when fish bite, and some parties are far better than others. Days are
    drawn at random, half of them from the weekends, and a busier day gives more interviews.
    """
    dates = pd.date_range("2024-05-04", periods=days)
    weekend = np.asarray(dates.day_of_week > 4)
    bite = np.exp(good_days * rng.normal(size=(count, days)) - good_days**2 / 2)
    anglers = np.where(weekend, 24, 10) * bite**0.4 * rng.gamma(4, 1 / 4, (count, days))
    truth = (12 * anglers * rate * bite).sum(axis=1)
    chosen = [
        rng.permuted(np.tile(np.flatnonzero(kind), (count, 1)), axis=1)[:, : sampled // 2]
        for kind in (weekend, ~weekend)
    ]
    lake, day = np.arange(count).repeat(sampled), np.hstack(chosen).ravel()
    twice = np.arange(len(day)).repeat(2)
    counts = {"lake": lake[twice], "date": dates[day[twice]], "anglers": rng.poisson(anglers[lake, day][twice])}
    asked = np.arange(len(day)).repeat(rng.poisson(parties * anglers[lake, day] / 17))
    lake, day = lake[asked], day[asked]
    size, complete = rng.integers(1, 4, len(day)), rng.random(len(day)) < finished
    hours = (rng.gamma(4, 0.9, len(day)) * np.where(complete, 1, rng.random(len(day)))).round(2).clip(0.05, 12)
    kept = rng.poisson(rate * bite[lake, day] * size * hours * rng.gamma(1, 1, len(day)))
    interviews = {
        "lake": lake,
        "date": dates[day],
        "anglers": size,
        "hours": hours,
        "trip": complete,
        "Walleye kept": kept,
    }
    season = {"start": str(dates[0].date()), "end": str(dates[-1].date()), "period_hours": 12}
    return {"counts": pd.DataFrame(counts), "interviews": pd.DataFrame(interviews), **season}, truth
