"""One sample of simulated fish, whose sex ratio varies with year and site."""

import numpy as np
import simulated

RNG = np.random.default_rng(5)
FISH = simulated.fish(RNG, 600).assign(year=RNG.choice([2017, 2018, 2019], 600), site=RNG.choice(["A", "B"], 600))
FISH["sex"] = np.where(RNG.random(600) < 0.2 + 0.15 * (FISH["year"] - 2017) + 0.2 * (FISH["site"] == "B"), "F", "M")
