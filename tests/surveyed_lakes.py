"""Simulated surveys of whole lakes, with nets whose fish are alike, as real ones are."""

import numpy as np
import pandas as pd

from vitreus.biology.species import find_species

LINF = {"Walleye": 650, "Bluegill": 220, "Yellow Perch": 300, "Northern Pike": 900}
K, Z, WR = 0.25, 0.5, 95


def fish_of(rng, species, count, *, size=0.0, plump=0.0, z=Z):
    """`size` and `plump` shift the logarithms of length and of weight at length."""
    ages, standard = rng.geometric(1 - np.exp(-z), count), find_species(species).standard_weight
    lengths = LINF[species] * (1 - np.exp(-K * (ages + 1))) * np.exp(rng.normal(size, 0.07, count))
    weights = 10 ** standard["log10_a"] * lengths ** standard["b"] * WR / 100 * np.exp(rng.normal(plump, 0.07, count))
    return {"species": species, "length": lengths.round(), "weight": weights.round(1), "age": ages.astype(float)}


def survey(rng, lakes=("Long Lake",), years=(2023, 2024), gears=("Fyke",), rates=None, nets=8, alike=0.0, aged=0.0):
    """The fish and the sets. Nets are numbered afresh in each year and gear. `alike` is the SD of a net's effect."""
    rates = rates or {"Walleye": 8, "Bluegill": 12}
    sets = pd.MultiIndex.from_product([lakes, years, gears, range(1, nets + 1)], names=["lake", "year", "gear", "set"])
    sets = sets.to_frame(index=False).assign(effort=rng.integers(1, 3, len(sets)))
    parts = []
    for species, rate in rates.items():
        means = np.array([rate(*row) for row in sets[["lake", "year"]].to_numpy()]) if callable(rate) else rate
        net = np.arange(len(sets)).repeat(rng.poisson(means * sets["effort"] * rng.gamma(3, 1 / 3, len(sets))))
        size, plump = rng.normal(0, [[alike], [alike / 2]], (2, len(sets)))[:, net]
        parts.append(sets.iloc[net, :4].assign(**fish_of(rng, species, len(net), size=size, plump=plump)))
    fish = pd.concat(parts, ignore_index=True)
    return fish.assign(age=fish["age"].where(rng.random(len(fish)) < aged)), sets


def rows_of(table):
    """As cells for a sheet."""
    return [list(table), *table.astype(object).where(table.notna(), None).to_numpy().tolist()]
