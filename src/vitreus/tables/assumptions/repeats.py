"""A fish with several rows."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import AGE, LENGTH
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tables.assumptions.evidence import Codes, Evidence, Variable, crossed, distinct, plain
from vitreus.tables.headers import key
from vitreus.tables.labels import UNTAGGED, is_recapture

_MOST_READINGS = 12


def check_repeats(evidence: Evidence, notes: Notes) -> bool:
    """Returns whether so many fish are repeated that it was a warning."""
    lengths, total = evidence.values(LENGTH), len(evidence.groups)
    for variable, fish in _identities(evidence):
        repeats = total - distinct(fish)
        if not repeats or not _is_same_fish(evidence, variable, fish, lengths):
            continue
        splitting = _splitting(evidence, fish)
        if variable.role == "tag" and not any(each.role == "reading" for each in splitting):
            continue
        wanted = {each.header: plain(_best_reading(each)) for each in splitting}
        fix = f"Keep one row a fish, as in {evidence.keeping(wanted)}" if wanted else "Keep one row a fish."
        (notes.warn if repeats > 0.02 * total else notes.inform)(
            "fish_repeated",
            f"{evidence.table.name}: '{variable.header}' repeats, so its {total:,} rows are only "
            f"{counted(total - repeats, 'fish', 'fish')}. Each row was counted as another fish, which narrows the "
            f"intervals and can bias the estimates. {fix}",
        )
        return repeats > 0.02 * total
    return _check_readings(evidence, lengths, notes) or _check_recaptures(evidence, notes)


def _identities(evidence: Evidence) -> Iterator[tuple[Variable, Codes]]:
    """Each column that could number the fish, and each row's fish by it. Numbers start afresh at each net or day."""
    total = len(evidence.groups)
    named = evidence.with_role("fish", "tag")
    unnamed = [
        v for v in evidence.with_role(None) if not v.used and max(10, total / 40) < len(v.cells.values) < 0.6 * total
    ]
    context: Codes | None = None
    for variable in named if evidence.with_role("fish") or total > 100_000 else [*named, *unnamed]:
        if len(variable.cells.values) >= total:
            continue
        if context is None:
            context = evidence.occasions(by_species=True)
        yield variable, _numbered(variable, context)


def _numbered(variable: Variable, context: Codes) -> Codes:
    """A row with no number is a fish of its own."""
    none = [place for place, label in enumerate(variable.labels) if label.upper() in UNTAGGED or label == "0"]
    own = np.where(np.isin(variable.codes, [-1, *none]), -1 - np.arange(len(context)), variable.codes)
    return crossed(context, own)


def _is_same_fish(evidence: Evidence, variable: Variable, fish: Codes, lengths: Floats | None) -> bool:
    """Whether the rows that share a number are of one fish, and not just of one net or bag."""
    several, ages = np.bincount(fish)[fish] > 1, evidence.values(AGE)
    if lengths is None or np.isnan(lengths[several]).all():
        spans = None if ages is None else _spans(ages[several], fish[several])
        in_bags = key(variable.header).startswith("sample") or np.bincount(fish).max() > _MOST_READINGS
        return variable.role == "fish" and not in_bags and (spans is None or bool(np.mean(spans <= 2) > 0.8))
    same_length = np.mean(_spans(lengths[several], fish[several]) == 0) > 0.9
    if variable.role is None:
        # A column that is worked out from the length has one value for each length.
        is_label = not any(re.fullmatch(r"-?\d*[.,]\d+", label) for label in variable.labels)
        zeros = np.zeros(len(fish), np.intp)
        finer = len(variable.labels) > distinct(crossed(zeros, lengths))
        return bool(same_length and is_label and finer and several.mean() > 0.8)
    return bool(same_length) or (ages is not None and _are_back_calculated(fish, ages, lengths))


def _spans(values: Floats, fish: Codes) -> Floats:
    by_fish = pd.Series(values).groupby(fish)
    return (by_fish.max() - by_fish.min()).fillna(0).to_numpy()


def _are_back_calculated(fish: Codes, ages: Floats, lengths: Floats) -> bool:
    """A row for each year of a fish's life, with its length then."""
    order = np.lexsort((ages, fish))
    steps = np.diff(fish[order]) == 0
    grown = (np.diff(ages[order]) == 1) & (np.diff(lengths[order]) >= 0)
    return bool(steps.sum() >= 10 and grown[steps].mean() > 0.9)


def _splitting(evidence: Evidence, fish: Codes) -> Sequence[Variable]:
    """The fewest columns, such as reader and structure, that tell a fish's rows apart."""
    few = [
        v for v in evidence.variables if not v.used and len(v.cells.values) <= _MOST_READINGS and v.varies_within(fish)
    ]
    few = sorted(few, key=lambda each: each.role != "reading")[:8]
    for chosen in itertools.chain.from_iterable(itertools.combinations(few, size) for size in (1, 2, 3)):
        if distinct(crossed(fish, *(each.codes for each in chosen))) > 0.98 * len(fish):
            return chosen
    return []


def _best_reading(variable: Variable) -> str:
    """Otoliths give the truest ages."""
    preferred = (label for label in variable.labels if re.match(r"oto|final|agreed|consensus", label.casefold()))
    return next(preferred, variable.commonest)


def _check_readings(evidence: Evidence, lengths: Floats | None, notes: Notes) -> bool:
    """With no numbers to go by, readers who each have the very same lengths have read the same fish."""
    same = [
        variable
        for variable in (evidence.with_role("reading") if lengths is not None else [])
        if not variable.used and variable.varies_within(evidence.groups) and variable.counts.min() >= 10
        if np.ptp(np.bincount(variable.codes + 1, np.nan_to_num(lengths))[1:]) < 1e-6  # type: ignore[arg-type]
    ]
    if same:
        wanted = {each.header: plain(_best_reading(each)) for each in same}
        notes.warn(
            "fish_repeated",
            f"{evidence.table.name}: {listed(each.holds() for each in same)}, each with the same fish, and every row "
            f"was counted as another fish. Keep one row a fish, as in {evidence.keeping(wanted)}",
        )
    return bool(same)


def _check_recaptures(evidence: Evidence, notes: Notes) -> bool:
    total, repeats, what, fix = len(evidence.groups), 0, "", "Keep each fish's first row."
    tags = [each for each in evidence.with_role("tag") if len(each.cells.values) > 5 or "tag" in evidence.table.headers]
    for tag in (each for each in tags if len(each.cells.values) < total and not _is_a_mark(each)):
        year = crossed(evidence.groups, *(each.codes for each in evidence.with_role("year")))
        repeats, what = max(repeats, total - distinct(_numbered(tag, year))), "repeat a tag within a year"
    for flag in evidence.with_role("recapture"):
        marked = [is_recapture(label) for label in flag.labels] if len(flag.cells.values) < 20 else []
        if any(marked) and not flag.used and not flag.chosen:
            if not tags:
                repeats, what = int(flag.counts[marked].sum()), f"are marked as recaptures under '{flag.header}'"
            others = [plain(label) for label, again in zip(flag.labels, marked, strict=True) if not again]
            if others and not (flag.codes < 0).any():
                fix = f"Leave them out with {evidence.keeping({flag.header: others if others[1:] else others[0]})}"
    if repeats:
        (notes.warn if repeats > 0.2 * total else notes.inform)(
            "recaptures_counted",
            f"{evidence.table.name}: {repeats:,} of {total:,} rows {what}, and each was counted as another fish. That "
            f"narrows the intervals. {fix}",
        )
    return repeats > 0.2 * total


def _is_a_mark(tag: Variable) -> bool:
    """A tag's colour or type, or a yes or no, and not its number."""
    return (
        len(tag.cells.values) < 20
        and not any(re.search(r"\d\d", label) for label in tag.labels)
        and tag.counts.max(initial=0) > 5
    )
