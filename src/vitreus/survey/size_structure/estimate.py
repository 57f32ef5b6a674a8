"""The lengths of one group of fish."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Chart, Form, Piece, label_of
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, proportion, single
from vitreus.core.wording import listed, with_interval
from vitreus.inference.regression import gaussian_log_likelihood, least_squares, standard_errors
from vitreus.survey.fish_doubts import note_other_species
from vitreus.survey.size_structure.figures import length_frequency
from vitreus.survey.standards import CLASSES, PsdLengths, class_lengths
from vitreus.survey.terms import MODELS_CAPTION, Cells, rank_subsets

_whole = "{:,.0f}".format


def form(terms: Sequence[Named], psd_lengths: PsdLengths) -> Form:
    stock, *larger = class_lengths(psd_lengths)
    captions = {
        f"psd_{name[0]}": f"The percent of stock-size fish ({stock:g} mm and up) that are of {name} size "
        f"({length:g} mm and up)."
        for name, length in zip(CLASSES[1:], larger, strict=True)
    }
    caption = "Length frequency. The lines mark stock, quality, preferred, memorable and trophy lengths."
    return Form(
        [term.name for term in terms],
        ("psd_q", "PSD (percent of stock-size fish)"),
        {"length_frequency": Chart(caption, "Length (mm)", "Fish")},
        (
            "Length was fitted by least squares to every additive subset of the terms, and mean lengths are from "
            "the model of lowest AICc. PSD is for all the fish together, with Wilson's interval. Both describe "
            "the catch, and take fish as independent: fish from a few nets give intervals that are too narrow.",
        ),
        {"mean_length": "Mean length, in mm.", "models": MODELS_CAPTION} | captions,
    )


def estimate(terms: Sequence[Named], psd_lengths: PsdLengths, fish: pd.DataFrame, notes: Notes) -> Piece:
    if psd_lengths is None:
        note_other_species(fish, "psd_lengths", notes)
    fish = fish.sort_values("length")
    lengths, classes = fish["length"].to_numpy(), class_lengths(psd_lengths)
    means, models, text = _mean_lengths(Cells.of(fish, terms), lengths, notes)
    indices, more = _psd(lengths, classes, notes)
    panels = {"length_frequency": partial(length_frequency, lengths, classes)}
    return Piece(means + indices, f"{text} {more}", panels, {"models": models})


def _mean_lengths(cells: Cells, lengths: Floats, notes: Notes) -> tuple[list[Row], list[Row], str]:
    counts, n = cells.total(), len(lengths)
    means = cells.total(lengths) / counts
    within = float(((lengths - means[cells.of_fish]) ** 2).sum())
    fits = {subset: least_squares(cells.design(subset), means, counts) for subset in cells.subsets()}
    scores = {
        subset: (gaussian_log_likelihood(round(fit.rss + within, 9), n), len(fit.coefficients) + 1)
        for subset, fit in fits.items()
    }
    best, models = rank_subsets(cells, scores, notes)

    design, fit = cells.design(best), fits[best]
    df = n - design.shape[1]
    errors = standard_errors(design, fit.unscaled * (fit.rss + within) / (df or np.nan))
    records, labels = [], []
    for keys, (cell, *_) in cells.distinct(best):
        records.append(single("mean_length", plus_minus(design[cell] @ fit.coefficients, errors[cell], df), **keys))
        labels.append(f"{records[-1]['estimate']:,.0f} mm for {label_of(keys)}")
    if not best:
        same = f" That does not clearly vary with {listed(cells.names, last='or')}." * bool(cells.names)
        return records, models, f"The {n:,} fish average {with_interval(records[0], _whole)} mm.{same}"
    order = np.argsort([record["estimate"] for record in records], kind="stable")
    varies = f"Mean length varies with {listed(cells.names[term] for term in best)}"
    text = f"The {n:,} fish average {lengths.mean():,.0f} mm. {varies}, from {labels[order[0]]} to {labels[order[-1]]}."
    return records, models, text


def _psd(lengths: Floats, classes: Sequence[float], notes: Notes) -> tuple[list[Row], str]:
    stock, *larger = (int((lengths >= length).sum()) for length in classes)
    names = [f"psd_{name[0]}" for name in CLASSES[1:]]
    if not stock:
        notes.warn(
            "no_stock_fish",
            f"No fish is of stock size ({classes[0]:g} mm), so there is no PSD. Check the units and `psd_lengths`.",
        )
        return [single(name) for name in names], "None is of stock size."
    records = [
        single(name, {end: 100 * value for end, value in proportion(count, stock).items()})
        for name, count in zip(names, larger, strict=True)
    ]
    if not larger[0]:
        notes.inform(
            "no_quality_fish",
            f"None of the {stock:,} stock-size fish is of quality size, so PSD is 0. The interval shows that it "
            f"could be as high as {records[0]['upper']:.0f}; a larger sample would narrow it.",
        )
    quality, preferred = (with_interval(record, _whole) for record in records[:2])
    return records, f"From {stock:,} of stock size, PSD is {quality} and PSD-P is {preferred}."
