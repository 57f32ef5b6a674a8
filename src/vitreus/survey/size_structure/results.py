"""The lengths of one group of fish, as estimates and tables."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.biology.species import CATEGORIES
from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single
from vitreus.core.wording import group_in_words
from vitreus.survey.linked_nets import Nets, check_floor
from vitreus.survey.model_selection import Cells, rank_subsets
from vitreus.survey.retention import Retention
from vitreus.survey.size_structure import checks, figures, findings, model
from vitreus.survey.species_standards import Choice, Standards


def estimate(terms: Sequence[Named], choice: Choice, nets: Nets | None, fish: pd.DataFrame, notes: Notes) -> Piece:
    fish = fish.sort_values("length")
    lengths, standards = fish["length"].to_numpy(), choice.for_fish(fish, notes)
    retention = nets.for_fish(fish) if nets else None
    means, models, text = _mean_lengths(Cells.of(fish, terms), lengths, retention, notes)
    indices, more = _psd(lengths, standards, retention, notes)
    weights = None
    if retention:
        check_floor(retention, lengths, notes)
        checks.check_classes_retained(retention, standards.lengths, lengths, notes)
        weights = retention.weights(lengths)
        more += f" {findings.before_correction(retention, lengths, standards)}"
    panels = {"length_frequency": figures.LengthFrequency(lengths, standards.lengths, weights=weights)}
    return Piece(
        means + indices, f"{text} {more}", panels, {"models": models, "standards": [standards.row(weight=False)]}
    )


def _mean_lengths(
    cells: Cells, lengths: Floats, retention: Retention | None, notes: Notes
) -> tuple[list[Row], list[Row], str]:
    weights = model.worth(lengths, retention.weights(lengths), cells.of_fish) if retention else np.ones(len(lengths))
    counts = cells.total(weights)
    means = cells.total(weights * lengths) / counts
    within = float((weights * (lengths - means[cells.of_fish]) ** 2).sum())
    fits = {subset: model.fit_mean_length(cells.design(subset), means, counts, within) for subset in cells.subsets()}
    scores = {subset: (fit.log_likelihood, fit.parameters) for subset, fit in fits.items()}
    best, models = rank_subsets(cells, scores, notes)

    fit, records, labels = fits[best], [], []
    if retention:
        fit = model.with_net_errors(fit, cells.design(best), lengths, weights, cells.of_fish, retention)
    dfs = np.broadcast_to(fit.df, len(counts))
    for keys, (cell, *_) in cells.distinct(best):
        records.append(single("mean_length", plus_minus(fit.means[cell], fit.errors[cell], dfs[cell]), **keys))
        labels.append(group_in_words(keys))
    return records, models, findings.mean_length(lengths, weights, records, labels, cells, best)


def _psd(lengths: Floats, standards: Standards, retention: Retention | None, notes: Notes) -> tuple[list[Row], str]:
    stock, *larger = [int((lengths >= length).sum()) for length in standards.lengths] or [0]
    names = [f"psd_{name[0]}" for name in CATEGORIES[1:]]
    if retention and stock:
        of_stock = lengths[lengths >= standards.lengths[0]]
        values = [model.weighted_psd(of_stock, size, retention) for size in standards.lengths[1:]]
    else:
        values = [model.psd(count, stock) for count in larger if stock]
    records = [single(name, each) for name, each in zip(names, values, strict=False)]
    if stock:
        checks.check_quality_fish(larger[0], stock, records[0], notes)
    elif standards.lengths:
        checks.warn_of_no_stock_fish(standards.lengths[0], notes)
    text = findings.size_distribution(stock, records, standards, weighted=bool(retention))
    return records + [single(name) for name in names[len(records) :]], text
