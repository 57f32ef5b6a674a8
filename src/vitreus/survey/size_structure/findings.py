"""The words of `size_structure`: its method, captions and findings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.species import CATEGORIES
from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import Label, Presentation, Topic, View
from vitreus.core.shown_units import amount, amount_with_interval
from vitreus.core.wording import listed, with_interval
from vitreus.survey import linked_nets
from vitreus.survey.model_selection import MODELS_CAPTION, Best, Cells, model_labels, variation
from vitreus.survey.retention import Retention
from vitreus.survey.size_structure.figures import in_the_same_bins
from vitreus.survey.species_standards import STANDARDS_CAPTION, STANDARDS_LABELS, Standards
from vitreus.survey.wording import ASSUMED_WALLEYE

_INDICES = {f"psd_{name[0]}": name for name in CATEGORIES[1:]}
LABELS = (
    STANDARDS_LABELS
    | linked_nets.LABELS
    | {name: Label(f"PSD-{size[0].upper()} ({size})", decimals=0) for name, size in _INDICES.items()}
    | {"psd_q": Label("PSD", decimals=0), "mean_length": Label("Mean length", "mm")}
)
_PSD = View(
    list(_INDICES),
    "Proportional size distribution: the percent of stock-size fish that reach quality size (PSD), and each "
    "larger size.",
)
_CHART = Chart(
    "Length frequency. The lines mark stock (S), quality (Q), preferred (P), memorable (M) and trophy (T) lengths.",
    "Length (mm)",
    "Fish",
    2.6,
    "xy",
    in_the_same_bins,
)
_whole = "{:,.0f}".format


def form(terms: Sequence[Named], nets: linked_nets.Nets | None) -> Form:
    corrected = replace(_CHART, caption=_CHART.caption.replace(".", ", corrected for the nets' selectivity.", 1))
    of_what = "The mean length, corrected for the nets' selectivity." if nets else "The mean length of the catch."
    captions = {
        name: f"The percent of stock-size fish that are of {size} size or longer." for name, size in _INDICES.items()
    }
    topics = [
        Topic("Sizes", tables=[_PSD, View("mean_length")]),
        Topic("Size classes", tables=[View("standards", most=10), *[View("models")] * bool(terms)], diagnostic=True),
    ]
    return Form(
        [term.name for term in terms],
        ("psd_q", "PSD (percent of stock-size fish)"),
        {"length_frequency": corrected if nets else _CHART},
        (
            "Length was fitted by least squares to every additive subset of the terms, and mean lengths are from "
            "the model of lowest AICc. PSD is for all the fish together, with Wilson's interval. Both "
            f"{'' if nets else 'describe the catch, and '}take fish as independent: fish from a few nets give "
            "intervals that are too narrow.",
            *([nets.method] if nets else []),
        ),
        {"mean_length": of_what, "models": MODELS_CAPTION, "standards": STANDARDS_CAPTION} | captions,
        presentation=Presentation(LABELS | model_labels(terms), topics, _PSD),
        second_headline=("mean_length", "Mean length (mm)"),
        subject="PSD (the percent of stock-size fish that reach quality size)",
    )


def mean_length(
    lengths: Floats, weights: Floats, records: Sequence[Row], labels: Sequence[str], cells: Cells, best: Best
) -> str:
    if len(lengths) == 1:
        return f"The one fish measured is {amount(lengths[0], 'mm')} long."
    opening = f"The {len(lengths):,} fish {'stand for fish that ' * bool(np.ptp(weights))}average"
    if not best:
        same = f" That does not clearly vary with {listed(cells.names, last='or')}." if cells.names else ""
        return f"{opening} {amount_with_interval(records[0], 'mm')}.{same}"
    order = np.argsort([record["estimate"] for record in records], kind="stable")
    low, high = (f"{amount(records[index]['estimate'], 'mm')} for {labels[index]}" for index in order[[0, -1]])
    varying = variation("Mean length", f"from {low} to {high}", cells, best)
    return f"{opening} {amount(float(np.average(lengths, weights=weights)), 'mm')}. {varying}"


def size_distribution(stock: int, records: Sequence[Row], standards: Standards, *, weighted: bool) -> str:
    if not standards.lengths:
        return "There are no size classes for these fish, and so no PSD."
    whose = standards.whose(standards.length_source)
    size = f"{f'{whose} ' * bool(whose)}stock size ({amount(standards.lengths[0], 'mm')})"
    assumed = ASSUMED_WALLEYE * (standards.assumed and bool(whose))
    if not stock:
        return f"No fish is of {size}, so there is no PSD.{assumed}"
    quality = f"quality size ({amount(standards.lengths[1], 'mm')})"
    if stock == 1:
        reaches = "reaches" if records[0]["estimate"] else "is short of"
        share = f"the one fish of {size} {reaches} {quality}"
    else:
        among = "among" if weighted else f"of the {stock:,}"
        share = f"{among} fish of {size} or more, {_whole(records[0]['estimate'])}% reach {quality}"
    return f"PSD is {with_interval(records[0], _whole)}: {share}.{assumed}"


def before_correction(retention: Retention, lengths: Floats, standards: Standards) -> str:
    stock, quality = [(lengths >= length).sum() for length in standards.lengths[:2]] or (0, 0)
    psd = f" and PSD is {_whole(100 * quality / stock)}" if stock else ""
    return f"{linked_nets.corrected(retention)} As caught, the mean is {amount(lengths.mean(), 'mm')}{psd}."
