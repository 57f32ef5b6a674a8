"""One species' catch in one gear and year: its number, catch rate, sizes and condition."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.biology.species import CATEGORIES
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import plus_minus
from vitreus.survey.condition.checks import check_units
from vitreus.survey.condition.model import relative_weights, standard_weights
from vitreus.survey.cpue.model import stratified_cpue
from vitreus.survey.lake_report.model.changes import share_for_testing
from vitreus.survey.lake_report.model.clusters import Mean, clustered_mean, effective_size
from vitreus.survey.lake_report.results.data_check import Fish, some
from vitreus.survey.lake_report.results.ledger import Ledger, Place
from vitreus.survey.size_structure.model import psd
from vitreus.survey.species_standards import Standards

CLASSES = ("substock", *CATEGORIES)
FEWEST_FOR_A_MEAN, FEWEST_FOR_PSD = 5, 10


def estimate_catch(
    every: Fish, sets: NDArray[np.intp], effort: Floats, place: Place, standards: Standards, ledger: Ledger
) -> None:
    """`sets` are the labels, in order, of those that have an `effort`."""
    fish = some(every, every["measured"])
    classes = CLASSES[: len(standards.lengths) + 1] if standards.lengths else ()
    measured = np.isfinite(fish["length"])
    size_class = np.where(measured, np.searchsorted(standards.lengths, fish["length"], side="right"), -1)
    classes = classes * bool(measured.any())
    total = fish["count"].sum()
    ledger.add(place, "number", {"estimate": round(total, 6)}, "all")
    for index, name in enumerate(classes):
        ledger.add(place, "number", {"estimate": fish["copies"][size_class == index].sum()}, name)
    if len(sets):
        _catch_rates(_by_set(fish, sets, size_class, len(classes)), effort, ("all", *classes), place, ledger)
    each = some(fish | {"class": size_class}, np.flatnonzero(measured).repeat(fish["copies"][measured]))
    if 0 < len(each["length"]) < 0.8 * total:
        ledger.warn(
            place,
            "partly_measured",
            "Over a fifth of the fish were counted and not measured. Mean length and PSD are those of the measured "
            "ones, and are biased if the crew chose them by size, or measured a set number from each net.",
        )
    if len(each["length"]):
        _sizes(each, place, standards, ledger)
        if not np.isfinite(each["weight"]).any():  # Only a subsample, in rows of its own, may have been weighed.
            each = some(every, np.isfinite(every["length"]))
            each["class"] = np.searchsorted(standards.lengths, each["length"], side="right")
        _condition(each, classes, place, standards, ledger)


def _by_set(fish: Fish, sets: NDArray[np.intp], size_class: Any, classes: int) -> Floats:
    """(set, all and then each class). Unmeasured fish are shared out as their set's measured ones, or else as all."""
    used = np.isin(fish["set_index"], sets)
    at, count, own = np.searchsorted(sets, fish["set_index"][used]), fish["count"][used], size_class[used]
    totals = np.bincount(at, count, len(sets)).astype(float)[:, None]
    if not classes:
        return totals
    known = np.zeros((len(sets), classes))
    np.add.at(known, (at[own >= 0], own[own >= 0]), count[own >= 0])
    overall = np.bincount(size_class[size_class >= 0], fish["count"][size_class >= 0], classes)
    shares = np.where(known.any(axis=1, keepdims=True), known, overall)
    return np.hstack([totals, totals * shares / shares.sum(axis=1, keepdims=True)])


def _catch_rates(counts: Floats, effort: Floats, names: tuple[str, ...], place: Place, ledger: Ledger) -> None:
    values = stratified_cpue(counts, effort, [(1.0, np.ones(len(effort), bool))])
    for index, name in enumerate(names):
        ledger.add(place, "cpue", {end: column[index] for end, column in values.items()}, name)
    # Catches that happen to be alike, or all zero, still vary as counts do.
    rate, least = values["estimate"][0], np.sqrt(max(counts[:, 0].sum(), 1)) / effort.sum()
    ledger.test(place, "cpue", rate, Mean(rate, np.maximum(values["se"][0], least), len(effort) - 1))


def _sizes(fish: Fish, place: Place, standards: Standards, ledger: Ledger) -> None:
    if len(fish["length"]) < FEWEST_FOR_A_MEAN:
        ledger.too_few.add(("mean length", place.species))
    else:
        mean = clustered_mean(fish["length"], fish["net"])
        ledger.add(place, "mean_length", plus_minus(*mean))
        if len(standards.lengths) < 2:
            ledger.test(place, "mean_length", mean.value, mean)
    if len(standards.lengths) < 2:
        return
    stock = fish["class"] > 0
    if stock.sum() < FEWEST_FOR_PSD:
        ledger.too_few.add(("PSD", place.species))
        return
    for index, name in enumerate(CATEGORIES[1 : len(standards.lengths)], 2):
        hits = fish["class"][stock] >= index
        size: Any = effective_size(hits, fish["net"][stock]) if hits.any() else len(hits)
        ledger.add(place, f"psd_{name[0]}", psd(hits.mean() * size, size))
        if name == "quality":
            ledger.test(place, "psd_q", 100 * hits.mean(), share_for_testing(hits.mean(), size))


def _condition(fish: Fish, classes: tuple[str, ...], place: Place, standards: Standards, ledger: Ledger) -> None:
    if not standards.weight or not np.isfinite(fish["weight"]).any():
        return
    fish = some(fish, np.isfinite(fish["weight"]) & (fish["length"] >= standards.weight["min_length"]))
    if len(fish["length"]) < FEWEST_FOR_A_MEAN:
        ledger.too_few.add(("relative weight", place.species))
        return
    relative = relative_weights(fish["weight"], standard_weights(fish["length"], standards.weight))
    notes = Notes()
    check_units(fish["length"], fish["weight"], relative, False, notes)
    if notes.items:
        ledger.warn(
            place._replace(year=0, gear=""),
            "units_suspect",
            "The weights are far from any that a living fish of that length has, so there is no relative weight. "
            "Check the units of length and weight, and the species.",
        )
        return
    for name, chosen in [
        ("all", fish["class"] >= 0),
        *((name, fish["class"] == at) for at, name in enumerate(classes)),
    ]:
        if chosen.sum() >= FEWEST_FOR_A_MEAN:
            mean = clustered_mean(relative[chosen], fish["net"][chosen])
            ledger.add(place, "relative_weight", plus_minus(*mean), name)
            if name == "all":
                ledger.test(place, "relative_weight", mean.value, mean)
