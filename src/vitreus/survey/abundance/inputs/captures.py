"""Rows of fish: tags, clips, capture histories, or a marking and a recapture event."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.options import By
from vitreus.core.declarations.spelling import by_also
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.survey.abundance.model import Samples
from vitreus.tables.grouping import named
from vitreus.tables.reader import Loaded


def days_spanned(frame: pd.DataFrame) -> float:
    return (frame["date"].max() - frame["date"].min()) / pd.Timedelta(days=1) if frame["date"].notna().any() else 0


def varies_in_a_group(frame: pd.DataFrame, column: str, by: By, *within: str) -> bool:
    keys = [*(group.key for group in named("by", by)), *within]
    return bool((frame.groupby(keys)[column].nunique().max() if keys else frame[column].nunique()) > 1)


def check_one_study(table: Loaded, by: By, notes: Notes) -> None:
    """Each year's study has its own first and second sample."""
    if "occasion" in table.frame and varies_in_a_group(table.frame, "year", by, "occasion"):
        notes.warn(
            "several_periods",
            f"{table.name}: the same '{table.headers['occasion']}' in different years was taken as one sample. If each "
            f"year is a study of its own, set {by_also(by, 'year')}",
        )


def _when(frame: pd.DataFrame) -> str:
    return next(name for name in ("date", "occasion", "year") if name in frame)


def occasions_of(period: str, frame: pd.DataFrame) -> tuple[list[str], NDArray[np.intp], float]:
    """The samples' labels, each row's sample, and the days that they span."""
    if (when := _when(frame)) == "date":
        times, days = frame["date"].dt.to_period(period[0].upper()).dt.start_time, days_spanned(frame)
        distinct, occasion = np.unique(times, return_inverse=True)
        labels = [str(time)[: {"month": 7, "year": 4}.get(period, 10)] for time in distinct]
    else:
        distinct, occasion = np.unique(frame[when].to_numpy(float), return_inverse=True)
        labels, days = [f"{time:g}" for time in distinct], 365 * np.ptp(distinct) if when == "year" else 0
    limits.within("samples", len(labels), limits.OCCASIONS, "Pool dates with `period`, or split the table with `by`.")
    return labels, occasion, days


def of_histories(columns: Sequence[Named], frame: pd.DataFrame, notes: Notes) -> Samples:
    fish, occasion = np.nonzero(frame[[column.key for column in columns]].to_numpy())
    return Samples.of_captures([column.name for column in columns], fish, occasion, np.zeros(len(columns)))


def check_flags(table: Loaded, notes: Notes) -> None:
    """Recaptures are found by their tags. Say so if the crew flagged others, which then count as unmarked fish."""
    frame = table.frame
    if not (flagged := frame["recapture"] == 1).any():
        return
    ordered = frame.assign(flagged=flagged).sort_values([_when(frame), "flagged"], kind="stable")
    seen_before = ordered["tag"].notna() & ordered.duplicated("tag")
    unfound, marked = int((ordered["flagged"] & ~seen_before).sum()), int((frame["tag"].notna() & ~flagged).sum())
    text = (
        f"{table.name}: {counted(flagged.sum(), 'row is', 'rows are')} flagged as recaptures under "
        f"'{table.headers['recapture']}', but {unfound:,} of them have no tag that is on an earlier row"
    )
    if unfound > flagged.sum() / 2 and marked < unfound:
        raise InputError(
            f"{text}, and hardly any fish is marked in it. If the marking is in another file, give that as `samples` "
            "and this as `recaptures`."
        )
    if unfound:
        (notes.warn if unfound > 0.05 * flagged.sum() else notes.inform)(
            "recaptures_unmatched",
            f"{text}, and counted as unmarked fish. That is right for tags of an earlier study. If they have lost "
            "their tags, or the numbers are mistyped, the estimate is too high.",
        )


def of_tags(period: str, sites_noted: bool, frame: pd.DataFrame, notes: Notes) -> Samples:
    labels, occasion, days = occasions_of(period, frame)
    fish = pd.factorize(frame["tag"])[0]
    _check_placeholders(frame, _when(frame), notes)
    if (
        not sites_noted
        and frame["site"].nunique() > 1
        and frame.groupby("tag")["site"].nunique().max() == 1
        and frame["tag"].dropna().duplicated().sum() > 9
    ):
        notes.warn(
            "several_sites",
            "The sites were taken as one population, yet no fish was caught at two. If they are separate stocks that "
            "were not fished equally, abundance is too low: add the site to `by`.",
        )
    untagged = np.bincount(occasion[fish < 0], minlength=len(labels)).astype(float)
    if untagged.any():
        notes.inform(
            "untagged_fish",
            f"{counted(untagged.sum(), 'row')} with no tag counted as unmarked fish that were not then marked.",
        )
    captures = np.unique(np.stack([fish, occasion])[:, fish >= 0], axis=1)
    _note_repeats(int((fish >= 0).sum()) - captures.shape[1], notes)
    return Samples.of_captures(labels, captures[0], captures[1], untagged)._replace(days=days)


def _check_placeholders(frame: pd.DataFrame, sample: str, notes: Notes) -> None:
    repeats = frame.groupby(["tag", sample]).size()
    if len(common := repeats[repeats > (5 if sample == "later" else 2)].index.unique("tag")):
        notes.warn(
            "tag_suspect",
            f"Tag {listed(sorted(common), 3)} is on {'many rows' if sample == 'later' else 'three rows or more'} of "
            "one sample, and counted as one fish. If it stands for no tag, empty those cells.",
        )


def _note_repeats(again: int, notes: Notes) -> None:
    if again:
        notes.inform(
            "repeated_captures", f"{counted(again, 'capture')} repeated a tag within a sample, and counted once."
        )


def of_clips(period: str, flags: Collection[str], frame: pd.DataFrame, notes: Notes) -> Samples:
    """Fish with no numbers, flagged as recaptures, as marked, or both."""
    labels, occasion, days = occasions_of(period, frame)
    if "recapture" not in flags and len(labels) != 2:
        raise InputError(
            f"Over {counted(len(labels), 'sample')}, a column of marks cannot tell a new mark from an old one. Add a "
            "column 'recapture'."
        )
    again = (frame["recapture"] == 1 if "recapture" in flags else (frame["mark"] == 1) & (occasion == 1)).to_numpy()
    new = ~again & ((frame["mark"] == 1).to_numpy() if "mark" in flags else True)
    if "mark" in flags and not new[occasion < len(labels) - 1].any():
        new, flags = ~again, ()  # The column says which fish bore a mark when caught.
    if "mark" not in flags:
        notes.inform("all_marked", "Every fish that was not a recapture was taken to be marked and let go.")
    # Marks cannot be recaptured before they are made, so those of the first sample are its own fish, caught twice.
    twice = again & (occasion == 0)
    if twice.any():
        notes.warn(
            "repeated_captures",
            f"{counted(twice.sum(), 'recapture')} in the first sample, and left out as fish that were caught twice in "
            "it. If they were marked earlier, add that sample.",
        )
    caught, recaptured, marked = (
        np.bincount(occasion, rows, len(labels)).astype(float) for rows in (~twice, again & ~twice, new)
    )
    at_large = np.cumsum(marked) - marked
    if (recaptured > at_large).any():
        raise InputError(
            f"Sample {labels[int((recaptured > at_large).argmax())]} has more recaptures than there were marked fish. "
            "Check the flags, and the order of the samples."
        )
    return Samples(labels, caught, recaptured, at_large, days=days)


def of_events(frame: pd.DataFrame, notes: Notes) -> Samples:
    """A marking event and a recapture event, each one sample however many days it took."""
    _check_placeholders(frame, "later", notes)
    frame = frame.sort_values(["date", "recapture"], kind="stable")
    repeats = frame["tag"].notna() & frame.duplicated(["tag", "later"])
    _note_repeats(int(repeats.sum()), notes)
    first, second = (frame[~repeats & (frame["later"] == later)] for later in (False, True))
    first = first[first["tag"].notna() | (first["recapture"] != 1)]
    marked = int((first["tag"].notna() | (first["mark"] == 1)).sum())
    flagged, tagged = second["recapture"] == 1, second["tag"].notna()
    known = tagged & second["tag"].isin(first["tag"])
    if first["tag"].isna().all():
        known = flagged
    elif lost := int((flagged & ~tagged).sum()):
        known |= flagged & ~tagged
        notes.inform(
            "tags_lost", f"{counted(lost, 'flagged recapture')} with no tag counted as marked fish that had lost it."
        )
    if strangers := int((flagged & ~known).sum()):
        notes.warn(
            "recaptures_unmatched",
            f"{counted(strangers, 'flagged recapture has a tag', 'flagged recaptures have tags')} not in the marking "
            f"({listed(second['tag'][flagged & ~known], 4)}), and counted as unmarked. That is right for tags of an "
            "earlier study. If the numbers are mistyped, the estimate is too high.",
        )
    if known.sum() > marked:
        raise InputError(f"{known.sum():,} fish were recaptured, and only {marked:,} marked. Check the flags.")
    if len(second) > 5 and known.all():
        notes.warn(
            "only_recaptures",
            "Every fish of the second table is a recapture, so the estimate is only the number marked. Add the "
            "unmarked fish that were examined.",
        )
    totals = ([len(first), len(second)], [0, known.sum()], [0, marked])
    caught, recaptured, at_large = (np.array(each, float) for each in totals)
    return Samples(["marking", "recapture"], caught, recaptured, at_large, days=days_spanned(frame))
