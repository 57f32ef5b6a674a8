"""The lengths of one group of fish, as estimates and tables."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.biology.species import CATEGORIES
from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single
from vitreus.core.wording import group_in_words
from vitreus.survey.model_selection import Cells, rank_subsets
from vitreus.survey.size_structure import checks, figures, findings, model
from vitreus.survey.species_standards import Choice, Standards


def estimate(terms: Sequence[Named], choice: Choice, fish: pd.DataFrame, notes: Notes) -> Piece:
    fish = fish.sort_values("length")
    lengths, standards = fish["length"].to_numpy(), choice.for_fish(fish, notes)
    means, models, text = _mean_lengths(Cells.of(fish, terms), lengths, notes)
    indices, more = _psd(lengths, standards, notes)
    panels = {"length_frequency": figures.LengthFrequency(lengths, standards.lengths)}
    return Piece(
        means + indices, f"{text} {more}", panels, {"models": models, "standards": [standards.row(weight=False)]}
    )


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
        labels.append(group_in_words(keys))
    return records, models, findings.mean_length(lengths, records, labels, cells, best)


def _psd(lengths: Floats, standards: Standards, notes: Notes) -> tuple[list[Row], str]:
    stock, *larger = [int((lengths >= length).sum()) for length in standards.lengths] or [0]
    names = [f"psd_{name[0]}" for name in CATEGORIES[1:]]
    records = [single(name, model.psd(count, stock)) for name, count in zip(names, larger, strict=False) if stock]
    if stock:
        checks.check_quality_fish(larger[0], stock, records[0], notes)
    elif standards.lengths:
        checks.warn_of_no_stock_fish(standards.lengths[0], notes)
    text = findings.size_distribution(stock, records, standards)
    return records + [single(name) for name in names[len(records) :]], text
