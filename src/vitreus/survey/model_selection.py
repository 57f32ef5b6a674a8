"""Selection by AICc among every additive subset of some categorical terms, fitted to the cells that the terms make."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import fdtrc

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label
from vitreus.core.wording import listed
from vitreus.inference.multiplicity import LEVEL
from vitreus.inference.regression import aicc, ranked
from vitreus.tables.grouping import levels_of

Subset = tuple[int, ...]
_MOST_TERMS = 6
MODELS_CAPTION = "Each set of terms, the best first. A model within 2 of the lowest AICc is about as good."


class Best(tuple[int, ...]):
    """The terms of the lowest AICc. It takes in a useless term one time in six, so only the `clear` are claimed."""

    clear: Subset = ()


@dataclass(frozen=True)
class Cells:
    """The combinations of levels that occur. `codes` is (cell, term), and `of_fish` gives each fish's cell."""

    names: list[str]
    levels: list[list[Any]]
    codes: NDArray[np.intp]
    of_fish: NDArray[np.intp]

    @classmethod
    def of(cls, fish: pd.DataFrame, terms: Sequence[Named]) -> Cells:
        found = [levels_of(fish[term.key]) for term in terms]
        codes = np.array([codes for _, codes in found], np.intp).reshape(len(terms), len(fish)).T
        levels = [levels for levels, _ in found]
        fix = "Terms are categories: leave out any that is a measurement."
        limits.within("levels of the terms", sum(map(len, levels)), limits.LEVELS, fix)
        # Each combination of levels becomes one number, with a digit for each term.
        places = limits.LEVELS ** np.arange(len(terms))[::-1]
        _, first, of_fish = np.unique((codes * places).sum(axis=1), return_index=True, return_inverse=True)
        cells = codes[first]
        limits.within("combinations of the terms", len(cells), limits.GROUPS, fix)
        return cls([term.name for term in terms], levels, cells, of_fish.ravel())

    def total(self, values: Any = None) -> Floats:
        """The sum of a value over each cell's fish, or else their number."""
        return np.bincount(self.of_fish, values, len(self.codes)).astype(float)

    def subsets(self) -> Iterator[Subset]:
        for size in range(len(self.names) + 1):
            yield from itertools.combinations(range(len(self.names)), size)

    def name(self, subset: Subset) -> str:
        return "+".join(self.names[term] for term in subset) or "none"

    def design(self, subset: Subset) -> Floats:
        """A design of full rank, even where one term is nested in another."""
        dummies = [np.eye(len(self.levels[term]))[self.codes[:, term], 1:] for term in subset]
        basis, sizes, _ = np.linalg.svd(np.hstack([np.ones((len(self.codes), 1)), *dummies]), full_matrices=False)
        design: Floats = basis[:, sizes > 1e-9 * sizes[0]]
        return design

    def distinct(self, subset: Subset) -> Iterator[tuple[Row, NDArray[np.intp]]]:
        """Each combination of a subset's levels, with the cells that have it."""
        combinations, which = np.unique(self.codes[:, list(subset)], axis=0, return_inverse=True)
        for index, codes in enumerate(combinations):
            keys = {self.names[term]: self.levels[term][code] for term, code in zip(subset, codes, strict=True)}
            yield keys, np.flatnonzero(which.ravel() == index)


def check_terms(terms: Sequence[Named]) -> None:
    limits.within("terms", len(terms), _MOST_TERMS, "Every subset of them is fitted, so choose fewer.")


def model_labels(terms: Sequence[Named]) -> dict[str, Label]:
    """The words for the table `models`."""
    names = [term.name for term in terms]
    subsets = (subset for size in range(len(names) + 1) for subset in itertools.combinations(names, size))
    return {
        "models": Label("Models compared"),
        "terms": Label("Varies with"),
        "models.k": Label("Parameters"),
        "weight": Label("Weight of evidence", SHARE),
        "options.terms": Label("May vary with"),
    } | {f"terms={'+'.join(subset) or 'none'}": Label(listed(subset) or "nothing") for subset in subsets}


def rank_subsets(cells: Cells, fits: dict[Subset, tuple[float, int]], notes: Notes) -> tuple[Best, list[Row]]:
    """The best subset and the table of all, from each one's log likelihood and number of parameters.

    Models within 2 of the lowest AICc have similar support: Dower (2020), chapter 1, "Sex Ratio", after Burnham and
    Anderson (2002).
    """
    n = len(cells.of_fish)
    models = ranked(
        [
            {"terms": cells.name(subset), "k": k, "log_likelihood": value, "aicc": aicc(value, k, n), "own": subset}
            for subset, (value, k) in fits.items()
        ],
        "aicc",
    )
    terms, *_ = (model.pop("own") for model in models)
    best = Best(terms)
    # Any of the terms that were offered might have been chosen by chance, so they share the level (Bonferroni).
    best.clear = tuple(term for term in best if _p_of_term(fits, best, term, n) < LEVEL / len(cells.names))
    if competing := [model["terms"] for model in models[1:] if model["delta"] < 2]:
        notes.inform(
            "models_close",
            f"The estimates are from the model '{models[0]['terms']}', but AICc gives about as much support to "
            f"{listed(map(repr, competing))}.",
        )
    return best, models


def _p_of_term(fits: dict[Subset, tuple[float, int]], subset: Subset, term: int, n: int) -> float:
    """The likelihood ratio G of a model to itself without one term, as F = (exp(G/n) − 1) × (n − k) / df.

    For a Gaussian model that is the usual F, but for the one df that σ takes from k. For a binomial one it tends to
    G's χ², and is more cautious where fish are few.
    """
    (full, k), (reduced, fewer) = fits[subset], fits[tuple(other for other in subset if other != term)]
    if not fewer < k < n:
        return 1.0
    ratio = np.expm1(np.clip(2 * (full - reduced) / n, 0, 700))
    return float(fdtrc(k - fewer, n - k, ratio * (n - k) / (k - fewer)))


def variation(subject: str, span: str, cells: Cells, best: Best) -> str:
    """What may be claimed of the best model's terms. `span` is the range of its estimates, as 'from 3 to 5'."""
    clear = listed(cells.names[term] for term in best.clear)
    doubtful = listed(cells.names[term] for term in best if term not in best.clear)
    if not clear:
        return (
            f"{subject} does not clearly vary with {listed(cells.names, last='or')}. By {doubtful} it runs {span}, "
            f"but that could be chance."
        )
    more = f" The estimates are by {doubtful} too, but those differences could be chance." if doubtful else ""
    return f"{subject} varies with {clear}, {span}.{more}"
