"""Write two simulated tables of the example `lake-survey`. Its ABOUT.md gives the true values.

python tools/simulate_nets_and_lakes.py
"""

from pathlib import Path

import numpy as np
import pandas as pd

from vitreus.biology.growth import length_at_age

OUT = Path(__file__).resolve().parents[1] / "src/vitreus/examples/lake-survey"
LINF, K, T0, CV, Z = 26, 0.24, -0.5, 0.075, 0.45
# Bar measure in inches. A mesh is best for walleye this many times as long as it is.
MESHES = {"3/4": 0.75, "1": 1, "1 1/4": 1.25, "1 1/2": 1.5, "2": 2, "2 1/2": 2.5}
BEST, LOG_SD = 10.5, 0.16
# Each lake's aged fish, and the oldest that were caught.
LAKES = {
    "Lake Simulacrum": (90, 20),
    "Lake Effigy": (70, 20),
    "Facsimile Lake": (60, 20),
    "Lake Figment": (15, 20),
    "Mirage Lake": (40, 20),
    "Lake Notional": (25, 3),
    "Phantom Lake": (55, 20),
    "Proxy Lake": (18, 20),
    "Replica Lake": (45, 20),
    "Lake Semblance": (30, 20),
}


def walleye(rng: np.random.Generator, count: int, linf: float, k: float, oldest: int = 20) -> pd.DataFrame:
    """From a steady age structure."""
    ages = np.arange(1, oldest + 1)
    ages = rng.choice(ages, count, p=np.exp(-Z * ages) / np.exp(-Z * ages).sum())
    lengths = length_at_age(ages, linf, k, T0) * (1 + CV * rng.standard_normal(count))
    return pd.DataFrame({"Species": "Walleye", "Length (in)": lengths.round(1), "Age": ages})


def netted(rng: np.random.Generator) -> pd.DataFrame:
    """Each fish meets one mesh, which may keep it. The large meshes were fished twice as much."""
    fish, efforts = walleye(rng, 4000, LINF, K), np.array([12, 12, 12, 24, 24, 24])
    met = rng.choice(len(MESHES), len(fish), p=efforts / efforts.sum())
    best = BEST * np.array(list(MESHES.values()))[met]
    kept = rng.random(len(fish)) < np.exp(-((np.log(fish["Length (in)"] / best) / LOG_SD) ** 2) / 2)
    return fish.assign(**{"Bar mesh (in)": np.array(list(MESHES))[met], "Net nights": efforts[met]})[kept]


def region(rng: np.random.Generator) -> pd.DataFrame:
    """The first lake has the median curve. Among the rest ln L∞ has an SD of 0.1 and ln K of 0.18, correlated −0.6."""
    deviations = rng.multivariate_normal([0, 0], [[0.01, -0.0108], [-0.0108, 0.0324]], len(LAKES), method="cholesky")
    deviations[0] = 0
    lakes = [
        walleye(rng, count, *np.exp(own) * [LINF, K], oldest).assign(Lake=name)
        for (name, (count, oldest)), own in zip(LAKES.items(), deviations, strict=True)
    ]
    return pd.concat(lakes)[["Lake", "Species", "Length (in)", "Age"]]


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    netted(generator).to_csv(OUT / "simulated-gill-nets.csv", index=False, lineterminator="\n")
    region(generator).to_csv(OUT / "simulated-region.csv", index=False, lineterminator="\n")
