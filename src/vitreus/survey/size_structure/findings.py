"""The words of `size_structure`: its method, captions and findings."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.species import CATEGORIES
from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.wording import listed, with_interval
from vitreus.survey.model_selection import MODELS_CAPTION, Best, Cells, variation
from vitreus.survey.species_standards import STANDARDS_CAPTION, Standards

_whole = "{:,.0f}".format


def form(terms: Sequence[Named]) -> Form:
    captions = {
        f"psd_{name[0]}": f"The percent of stock-size fish that are of {name} size or longer."
        for name in CATEGORIES[1:]
    }
    captions["standards"] = STANDARDS_CAPTION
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


def mean_length(lengths: Floats, records: Sequence[Row], labels: Sequence[str], cells: Cells, best: Best) -> str:
    opening = f"The {len(lengths):,} fish average"
    if not best:
        same = f" That does not clearly vary with {listed(cells.names, last='or')}." if cells.names else ""
        return f"{opening} {with_interval(records[0], _whole)} mm.{same}"
    order = np.argsort([record["estimate"] for record in records], kind="stable")
    low, high = (f"{records[index]['estimate']:,.0f} mm for {labels[index]}" for index in order[[0, -1]])
    return f"{opening} {lengths.mean():,.0f} mm. {variation('Mean length', f'from {low} to {high}', cells, best)}"


def size_distribution(stock: int, records: Sequence[Row], standards: Standards) -> str:
    if not standards.lengths:
        return "There are no size classes for them, and so no PSD."
    whose = standards.whose(standards.length_source)
    size = f"{f'{whose} ' * bool(whose)}stock size ({standards.lengths[0]:g} mm)"
    indices = listed(
        f"{name} is {with_interval(row, _whole)}" for name, row in zip(("PSD", "PSD-P"), records, strict=False)
    )
    text = f"From {stock:,} of {size}, {indices}." if stock else f"None is of {size}."
    return text + " They were taken for walleye, since no species is named." * (standards.assumed and bool(whose))
