"""The lengths of one group of fish, as estimates and tables."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Piece, label_of
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single
from vitreus.survey.fish_checks import warn_of_other_species
from vitreus.survey.model_selection import Cells, rank_subsets
from vitreus.survey.size_structure import checks, figures, findings, model
from vitreus.survey.standards import CLASSES, PsdLengths, class_lengths


def estimate(terms: Sequence[Named], psd_lengths: PsdLengths, fish: pd.DataFrame, notes: Notes) -> Piece:
    if psd_lengths is None:
        warn_of_other_species(fish, "psd_lengths", notes)
    fish = fish.sort_values("length")
    lengths, classes = fish["length"].to_numpy(), class_lengths(psd_lengths)
    means, models, text = _mean_lengths(Cells.of(fish, terms), lengths, notes)
    indices, more = _psd(lengths, classes, notes)
    panels = {"length_frequency": partial(figures.length_frequency, lengths, classes)}
    return Piece(means + indices, f"{text} {more}", panels, {"models": models})


def _mean_lengths(cells: Cells, lengths: Floats, notes: Notes) -> tuple[list[Row], list[Row], str]:
    counts = cells.total()
    means = cells.total(lengths) / counts
    within = float(((lengths - means[cells.of_fish]) ** 2).sum())
    fits = {subset: model.fit_mean_length(cells.design(subset), means, counts, within) for subset in cells.subsets()}
    scores = {subset: (fit.log_likelihood, fit.parameters) for subset, fit in fits.items()}
    best, models = rank_subsets(cells, scores, notes)

    fit, records, labels = fits[best], [], []
    for keys, (cell, *_) in cells.distinct(best):
        records.append(single("mean_length", plus_minus(fit.means[cell], fit.errors[cell], fit.df), **keys))
        labels.append(label_of(keys))
    return records, models, findings.mean_length(lengths, records, labels, cells, best)


def _psd(lengths: Floats, classes: Sequence[float], notes: Notes) -> tuple[list[Row], str]:
    stock, *larger = (int((lengths >= length).sum()) for length in classes)
    names = [f"psd_{name[0]}" for name in CLASSES[1:]]
    if stock:
        records = [single(name, model.psd(count, stock)) for name, count in zip(names, larger, strict=True)]
        checks.check_quality_fish(larger[0], stock, records[0], notes)
    else:
        records = [single(name) for name in names]
        checks.warn_of_no_stock_fish(classes[0], notes)
    return records, findings.size_distribution(stock, records)
