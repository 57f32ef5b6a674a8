"""Write the simulated tables of the example treaty-lakes. Its ABOUT.md gives the true values.

python tools/simulate_treaty_lakes.py
"""

from pathlib import Path

import numpy as np
import pandas as pd

FOLDER = Path(__file__).resolve().parents[1] / "src/vitreus/examples/treaty-lakes"
YEARS = np.arange(2001, 2026)
DENSITY = {"natural": 6.0, "stocked": 3.0}  # Adults a hectare in a 200 ha lake, in the last year.
AREA_SLOPE, TREND = 1.0, -0.015
LAKE_SD, YEAR_SD, PERSISTENCE, TRANSIENT_SD = 0.55, 0.45, 0.85, 0.2
FIRST = ["Alder", "Aspen", "Basswood", "Birch", "Cedar", "Cherry", "Elm", "Hemlock", "Maple", "Oak", "Pine", "Spruce"]
FIRST += ["Tamarack", "Willow", "Hazel"]
SECOND = ["Bay", "Creek", "Hill", "Hollow", "Island", "Marsh", "Point", "Ridge", "Rock", "Springs"]
CHAIN = {"Upper Chain": 620, "Middle Chain": 340, "Lower Chain": 910}
MOVEMENT = [[0.80, 0.15, 0.05, 0], [0.15, 0.65, 0.20, 0], [0.02, 0.08, 0.80, 0.10]]


def main() -> None:
    rng = np.random.default_rng(1837)
    names = [f"{first} {second}" for first in FIRST for second in SECOND][: 150 - len(CHAIN)]
    lakes = pd.DataFrame(
        {
            "site": [*names, *CHAIN],
            "area_ha": [*np.exp(rng.normal(np.log(200), 0.9, len(names))).round(), *CHAIN.values()],
            "recruitment": [*rng.choice(list(DENSITY), len(names), p=[0.65, 0.35]), *["natural"] * len(CHAIN)],
        }
    ).astype({"area_ha": int})
    slow = [rng.normal(0, YEAR_SD, len(lakes))]
    for _ in YEARS[1:]:
        slow.append(PERSISTENCE * slow[-1] + rng.normal(0, YEAR_SD * np.sqrt(1 - PERSISTENCE**2), len(lakes)))
    usual = np.log(200 * lakes["recruitment"].map(DENSITY)) + AREA_SLOPE * np.log(lakes["area_ha"] / 200)
    log_adults = (usual + rng.normal(0, LAKE_SD, len(lakes))).to_numpy() + TREND * (YEARS - YEARS[-1])[:, None]
    log_adults += slow + rng.normal(0, TRANSIENT_SD, log_adults.shape)

    # A few lakes are followed closely, most are visited now and then, and some never.
    chance = rng.choice([0.6, 0.12, 0], len(lakes), p=[0.08, 0.77, 0.15])
    chance[-len(CHAIN) :] = 0.3
    surveyed = rng.random(log_adults.shape) < chance
    surveyed[-1, -len(CHAIN) :] = True
    lake, year = np.nonzero(surveyed.T)
    cv = np.exp(rng.normal(np.log(0.13), 0.4, len(lake))).round(2)
    adults = np.exp(log_adults[year, lake] + rng.normal(0, np.sqrt(np.log1p(cv**2)))).round().astype(int)
    estimates = {"site": lakes["site"].to_numpy()[lake], "year": YEARS[year], "abundance": adults, "abundance_cv": cv}

    moves = pd.DataFrame(MOVEMENT, pd.Index(list(CHAIN), name="site"), [*CHAIN, "outside"]).reset_index()
    for name, table in {"lakes": lakes, "estimates": pd.DataFrame(estimates), "movement": moves}.items():
        table.to_csv(FOLDER / f"simulated-{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
