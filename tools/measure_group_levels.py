"""How often the finding of a result with `by` claims a change or a difference, where the groups are all alike.

python tools/measure_group_levels.py [groups]

Each analysis estimates that many simulated groups (300). Sets of them are then drawn at random, and compared.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import vitreus
from vitreus.core.results.estimates import pick

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
import simulated
from chance import claimed_among

SETS = 600


def nets(rng):
    return pd.DataFrame({"set": range(12), "species": "walleye", "count": rng.negative_binomial(1.5, 0.2, 12)})


def headlines(count):
    fish = simulated.lakes(count, lambda rng: simulated.fish(rng, rng.integers(80, 300)))
    marks = simulated.lakes(count, lambda rng: simulated.marked_samples(rng, 1500, [90, 60, 120, 80, 70]))
    sets = simulated.lakes(count, nets)
    for analysis, table, parameter, options in [
        (vitreus.sex_ratio, fish, "female_share", {}),
        (vitreus.size_structure, fish, "psd_q", {}),
        (vitreus.condition, fish, "relative_weight", {}),
        (vitreus.maturity, fish, "l50", {}),
        (vitreus.age_key, fish, "mean_age", {}),
        (vitreus.catch_curve, fish, "z", {}),
        (vitreus.abundance, marks, "abundance", {}),
        (vitreus.cpue, sets, "cpue", {}),
        (vitreus.growth, fish, "", {"replicates": 400}),
    ]:
        result = analysis(table, by="lake", **options)
        rows = pick(result.estimates, parameter) if parameter else result.length_at_age.query("age == 4")
        rows = rows[rows["category"] == "all"] if "category" in rows else rows
        yield result.analysis, rows[["estimate", "lower", "upper"]].dropna().to_numpy()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(1)
    for name, ends in headlines(int(sys.argv[1]) if sys.argv[1:] else 300):
        rates = {
            f"{count} {kind}": np.mean(claimed)
            for count in (2, 4, 12)
            for kind, claimed in claimed_among([rng.choice(ends, count, replace=False) for _ in range(SETS)]).items()
        }
        print(f"{name:15}", "  ".join(f"{which} {rate:5.1%}" for which, rate in rates.items()), flush=True)
