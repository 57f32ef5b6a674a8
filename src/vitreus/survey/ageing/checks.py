"""What puts a comparison of readers in doubt."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.survey.ageing.findings import Comparison
from vitreus.tables.faults import rows_named

_FEW_FISH = 20


def note_absent(readers: Sequence[str], notes: Notes) -> None:
    if readers:
        notes.warn("reader_absent", f"There are no ages under {listed(map(repr, readers))}, so the rest were compared.")


def fish_to_use(readings: Floats, readers: Sequence[str], notes: Notes) -> NDArray[np.bool_]:
    """Those that every reader read; or, where readers took turns and there are none, those read twice."""
    read = np.isfinite(readings)
    times = read.sum(axis=1)
    used: NDArray[np.bool_] = times == len(readers)
    if used.sum() < 2:
        if (used := times > 1).sum() < 2:
            raise AnalysisError("Fewer than two fish were read twice. Have the readers age the same fish.")
        notes.warn(
            "readers_differ",
            "Hardly any fish was read by every reader, so precision is from the fish that were read twice or more. "
            "To compare one pair, name it in `readers`.",
        )
    elif (skipped := ~used & (times > 0)).any():
        who = listed(
            f"'{name}' ({count:,})" for name, count in zip(readers, (~read[skipped]).sum(0), strict=True) if count
        )
        left, kept = (np.nanmean(readings[rows], axis=1) for rows in (skipped, used))
        gap = left.mean() - kept.mean()
        unlike = abs(gap) > 2.6 * np.std([*left, *kept], ddof=1) * np.sqrt(1 / len(left) + 1 / len(kept))
        (notes.warn if unlike else notes.inform)(
            "fish_skipped",
            f"Precision leaves out {counted(skipped.sum(), 'fish', 'fish')} with no reading under {who}. "
            + f"They are {'older' if gap > 0 else 'younger'} than the rest, so it does not stand for all the fish. "
            * bool(unlike)
            + "If they were skipped as hard to read, the readers agree less than this shows.",
        )
    return used


def check_readings(readings: Floats, rows: pd.Index, used: int, notes: Notes) -> None:
    oldest, youngest = np.fmax.reduce(readings, axis=1), np.fmin.reduce(readings, axis=1)
    gaps = oldest - youngest
    if (far := gaps > np.maximum(2 * youngest + 5, 3 * np.nanquantile(gaps, 0.9))).any():
        notes.warn(
            "values_suspect",
            f"Some fish's readings are very far apart ({rows_named(rows[far], 5)}), and were used. If one is mistyped, "
            "or is a code for unreadable, correct it or empty the cell.",
        )
    if used < _FEW_FISH:
        notes.warn(
            "few_fish",
            f"Under {_FEW_FISH} fish were compared, so the intervals are rough and a bias could well be missed. Have "
            "more fish read twice.",
        )


def check_bias(biased: Sequence[Comparison], base: str, notes: Notes, *, has_reference: bool) -> None:
    if biased:
        notes.warn(
            "reader_bias",
            f"The ages under {listed(repr(pair.reader) for pair in biased)} lean to one side of those under '{base}'. "
            "One set is biased, as is any growth or mortality from it, and the reading error does not allow for that. "
            "Find out which is right before using these ages.",
        )
    if not has_reference:
        notes.inform(
            "shared_bias_unseen",
            "Readers who agree can both be wrong: with no known ages, a bias that they share cannot be seen. If some "
            "ages are known, name their column in `reference`.",
        )


def check_age_zero(readings: Floats, notes: Notes) -> None:
    if (readings > 0).any():
        notes.warn(
            "age_zero_misread",
            "Some fish of age 0 were read as older. The reading error is in proportion to age and cannot show that, so "
            "see the table of bias for those fish.",
        )


def warn_of_no_error(notes: Notes) -> None:
    notes.warn("not_identified", "These fish cannot show the reading error. Have fish of several ages read.")
