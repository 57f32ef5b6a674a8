"""Measure how often the 95% intervals of removal, creel and ageing hold the truth.

python tools/measure_field_methods.py [STUDIES] [removal|creel|ageing]

A study with no estimate is counted apart, since it comes with a warning in place of a number.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

import vitreus
from vitreus.core.results.estimates import pick

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import field_seasons

METHODS = ["carle_strub", "zippin", "moran", "leslie", "delury"]
REMOVALS = [(30, 0.5, 3), (100, 0.6, 2), (200, 0.4, 3), (200, 0.2, 3), (1000, 0.5, 4), (300, 0.3, 6), (2000, 0.08, 12)]
CREELS = [
    ({}, {}),
    ({"good_days": 0}, {}),
    ({"good_days": 0.9}, {}),
    ({"sampled": 8}, {}),
    ({"sampled": 60, "parties": 15}, {}),
    ({"sampled": 60, "parties": 15}, {"finite": True}),
    ({"rate": 0.005}, {}),
    ({"finished": 0}, {"trips": "incomplete"}),
    ({"finished": 0.4}, {"trips": "all"}),
]


def held(rows, truth, studies):
    truth, found = np.broadcast_to(truth, len(rows)), rows["estimate"].notna().to_numpy()
    inside = ((rows["lower"] <= truth) & (truth <= rows["upper"]))[found & rows["lower"].notna()]
    blank = 1 - len(inside) / studies
    return (f"{inside.mean():.1%}" if len(inside) else "-") + f" ({blank:.0%} blank)" * (blank >= 0.005)


def removal(rng, studies):
    for fish, chance, passes in REMOVALS:
        table = field_seasons.removals(rng, studies, fish, chance, passes)
        found = vitreus.removal(table, method=METHODS, by="site").estimates
        shares = (f"{name} {held(pick(found, 'abundance', method=name), fish, studies)}" for name in METHODS)
        print(f"{fish} fish, {passes} passes of {chance}:", "; ".join(shares))


def creel(rng, studies):
    for world, options in CREELS:
        tables, truth = field_seasons.creels(rng, studies, **world)
        rows = pick(vitreus.creel(**tables, **options, by="lake").estimates, "harvest")
        rows = rows[rows["day_type"].isna()]
        truth = truth[rows["lake"].to_numpy(int)]
        usual = (abs(rows["estimate"] - truth) < 1.96 * rows["se"]).mean()
        print(f"{world | options}: {held(rows, truth, studies)}; estimate ± 1.96 SE {usual:.1%}")


def ageing(rng, studies):
    for fish, cv in ((40, 0.1), (200, 0.1), (200, 0.05)):
        table = field_seasons.readings(rng, studies, fish, cv)
        for reference in (None, "known"):
            found = vitreus.ageing(table, readers=["ann", "bob"], reference=reference, by="lake").estimates
            acv = pick(found, "acv")
            print(
                f"{fish} fish, CV {cv}, reference {reference}: error_cv {held(pick(found, 'error_cv'), cv, studies)};",
                f"acv {held(acv, acv['estimate'].mean(), studies)}",
            )


if __name__ == "__main__":
    warnings.simplefilter("ignore", vitreus.DoubtfulResult)
    for measure in (removal, creel, ageing):
        if measure.__name__ in sys.argv[2:] or not sys.argv[2:]:
            measure(np.random.default_rng(1), int(sys.argv[1]) if sys.argv[1:] else 1000)
