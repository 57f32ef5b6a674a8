"""The composition of a diet, its bootstrap over fish, and the overlap of two diets."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Floats

_CHUNK = 2_000_000


def composition(weights: Floats, amounts: Floats) -> dict[str, Floats]:
    """In percent, from `amounts` as (fish, prey), for each row of `weights`, which says how often each fish is counted.

        pooled_percent = 100 Σ amount / Σ meal, where a meal is all that one fish ate
        mean_percent   = 100 × the mean of amount / meal, over stomachs with food
        occurrence     = 100 × stomachs with this prey / stomachs with food

    The first is the percent composition of Herbst (2015), chapter 3, "Stomach content analyses".
    """
    meals = amounts.sum(axis=1, keepdims=True)
    fed = weights @ (meals > 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            "pooled_percent": 100 * (weights @ amounts) / (weights @ meals),
            "mean_percent": 100 * (weights @ np.nan_to_num(amounts / meals)) / fed,
            "occurrence": 100 * (weights @ (amounts > 0)) / fed,
            "empty_percent": 100 * (1 - fed / len(amounts)),
        }


def bootstrap(amounts: Floats, replicates: int, rng: np.random.Generator) -> dict[str, Floats]:
    """The composition of each resample of the fish, drawn with replacement."""
    count, parts = len(amounts), []
    for start in range(0, replicates, step := max(_CHUNK // count, 1)):
        weights = rng.multinomial(count, np.full(count, 1 / count), min(step, replicates - start))
        parts.append(composition(weights * 1.0, amounts))
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def overlaps(first: Floats, second: Floats) -> dict[str, Floats]:
    """Of two diets in percent, along the last axis. With p and q their shares:

    schoener = 1 − ½ Σ |p − q|          Schoener (1970)
    pianka   = Σ p q / √(Σ p² Σ q²)     Pianka (1973)
    """
    return {
        "schoener": 1 - np.abs(first - second).sum(axis=-1) / 200,
        "pianka": (first * second).sum(axis=-1) / np.sqrt((first**2).sum(axis=-1) * (second**2).sum(axis=-1)),
    }
