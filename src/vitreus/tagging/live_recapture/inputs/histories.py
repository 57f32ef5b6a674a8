"""Rows of fish: a string of 0 and 1, or a column for each occasion."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import Named
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tables.faults import rows_named
from vitreus.tables.headers import key
from vitreus.tables.reader import Loaded
from vitreus.tagging.live_recapture.inputs.layouts import FREQUENCY
from vitreus.tagging.live_recapture.inputs.study import Occasions, Study, deaths, unused_columns

CAUGHT, MISSED = ("1", "1.0", "x", "y", "yes", "t", "true"), ("0", "0.0", "n", "no", "f", "false")
FILLERS = ("-1", "-1.0", "-9", "-99", "-999")
_ROUNDED = re.compile(r"\d([.,]\d+)?e\+?\d+", re.IGNORECASE)
_LIVE_DEAD = re.compile(r"(00)*(11|10(00|10)*(11|01)?)(00)*")
_TALLY = re.compile(r"(n|no|num|number|total|qty|quantity|tally|cnt)?(of)?(fish|ind|individuals|animals)?")
_EXACT_DIGITS = 15
_AS_TEXT = "Import the column from the original file as text, or give a column for each occasion."


def settle_strings(table: Loaded, notes: Notes) -> None:
    """Make every `ch` a string of one length, of 0 and 1 with a dot for an occasion that was not sampled."""
    frame = table.frame
    written = frame["ch"].unique().tolist()
    as_numbers = all(text.endswith(".0") and text[0] == "1" for text in written) and len(set(map(len, written))) > 1
    plain = {text: re.sub(r"[\s,'\"]", "", text[:-2] if as_numbers else text) for text in written}
    problems = {text: problem for text, own in plain.items() if (problem := _problem(text, own))}
    for problem in dict.fromkeys(problems.values()):
        wrong = [text for text in problems if problems[text] == problem]
        table.fault(frame.index[frame["ch"].isin(wrong)], "ch", f"'{wrong[0][:60]}' {problem}")
    if problems or not written:
        return
    frame["ch"] = frame["ch"].map(plain)
    if len(set(map(len, plain.values()))) > 1:
        _restore_zeros(table, notes)
    elif len({re.sub(r"\d", "0", own) for own in plain.values()}) > 1:
        table.fault(
            frame.index[frame["ch"].str.contains(".", regex=False)],
            "ch",
            "a dot is an occasion that was not sampled, and other fish have none there. Write 0 if the fish could have "
            "been caught; or else give these fish a table of their own.",
        )
    else:
        _refuse_live_dead(table, list(plain.values()))


def _problem(text: str, plain: str) -> str:
    if _ROUNDED.fullmatch(text):
        return f"is a history that a spreadsheet took for a number and rounded, so captures are lost. {_AS_TEXT}"
    if "-" in plain:
        return (
            "has a filler. Write 0 wherever the fish was not caught, and mark a fish that died at its last capture "
            "with 1 in a column 'died'."
        )
    if not re.fullmatch(r"[01.]+", plain):
        return (
            "is not a history of 0 and 1. Write 1 for a capture in any place or state, and mark a fish that died at "
            "its last capture with 1 in a column 'died'."
        )
    return ""


def _restore_zeros(table: Loaded, notes: Notes) -> None:
    """A spreadsheet that takes 0011 for a number keeps its end, which is the last occasion."""
    ch = table.frame["ch"]
    lengths = ch.str.len()
    longest, usual = int(lengths.max()), int(lengths.mode().max())
    stripped = ch.str.fullmatch("1[01]*|0").all() and not ch.str.endswith("1").all()
    if not stripped:
        table.fault(
            ch.index[lengths != usual],
            "ch",
            f"the history does not have the {usual} digits of most others. Give each a digit for every occasion.",
        )
    elif longest > _EXACT_DIGITS:
        table.fault(
            ch.index[lengths > _EXACT_DIGITS],
            "ch",
            f"a spreadsheet has dropped the leading zeros, and past {_EXACT_DIGITS} digits it also turns captures "
            f"into 0. {_AS_TEXT}",
        )
    else:
        table.frame["ch"] = ch.str.zfill(longest)
        notes.warn(
            "zeros_restored",
            f"{table.name}: the histories differ in length and none begins with 0, as when a spreadsheet takes them "
            f"for numbers. Zeros were put back in front of {int((lengths < longest).sum()):,} of them. That is right "
            f"if there were {longest} occasions; if not, correct the histories. Save the column as text.",
        )


def _refuse_live_dead(table: Loaded, histories: list[str]) -> None:
    """MARK's LDLD histories have two digits a year. As live captures they would give a survival that means nothing."""
    if (
        len(histories[0]) >= 6
        and len(histories) > 5
        and all(map(_LIVE_DEAD.fullmatch, histories))
        and sum("1" in history[1::2] for history in histories) > 2
    ):
        raise InputError(
            f"{table.name} looks like MARK's live-dead (LDLD) histories: no fish is first caught at an even digit, or "
            "ever seen after one. Keep only the odd digits, which are the live captures; or if fish were only "
            "tagged and recovered dead, save it as an .inp file for brownie."
        )


def settle_columns(table: Loaded, columns: Sequence[Named], notes: Notes) -> None:
    """Join the occasions' columns into `ch`."""
    frame = table.frame
    kinds = dict.fromkeys(CAUGHT, 1) | dict.fromkeys(MISSED, 0) | dict.fromkeys(FILLERS, -1)
    cells = np.empty((len(frame), len(columns)))
    for at, column in enumerate(columns):
        codes, texts = pd.factorize(frame[column.key])
        cells[:, at] = np.array([*(kinds.get(text.casefold(), 2) for text in texts), np.nan])[codes]
    caught, blank = cells == 1, np.isnan(cells)
    tagged, unsampled = np.cumsum(caught, axis=1) > 0, (blank | (cells == -1)).all(axis=0)
    for at, column in enumerate(columns):
        table.fault(
            frame.index[cells[:, at] == 2],
            column.key,
            "this is neither 0 nor 1. Write 1 if the fish was caught, however often, and 0 if not.",
        )
        # Before a fish is tagged, a filler can mean nothing else. Elsewhere some programs write -1 for a death.
        table.fault(
            frame.index[(cells[:, at] == -1) & (tagged[:, at] | ~tagged[:, -1]) & ~unsampled[at]],
            column.key,
            "a negative number may be a filler, or a fish that died when it was caught. Write 0 for a filler. For a "
            "death write 1, and also 1 in a column 'died'.",
        )
    if (cells == -1).any():
        notes.inform("fillers", f"{table.name}: negative numbers before a fish's first capture were taken as 0.")
    # Some crews write only the captures, and some leave the time before tagging empty.
    usually_filled = np.where(tagged, (cells == 0).any(), (cells[~tagged] == 0).any())
    if len(gaps := frame.index[(blank & usually_filled & ~unsampled).any(axis=1)]):
        notes.warn(
            "blank_captures",
            f"{table.name}, {rows_named(gaps, 5)}: blank cells were taken as 0. Write 0 "
            "if so. If the fish had died in handling, put 1 in a column 'died', or survival is too low.",
        )
    digits = np.where(unsampled, ord("."), ord("0") + caught).astype(np.uint8, order="C")
    frame["ch"] = digits.view(f"S{len(columns)}").ravel().astype(str)


def settle_fish(table: Loaded, notes: Notes) -> None:
    """Make `fish` the number that each row stands for, and `lost` whether they died at their last capture."""
    frame = table.frame
    given = frame["frequency"] if "frequency" in table.headers else pd.Series(1.0, frame.index)
    table.fault(
        frame.index[(given % 1 > 0) | (given.abs() > 1e9)], "frequency", "this is not a number of fish. Correct it."
    )
    if (negative := given < 0).any():
        (notes.inform if table.reading.form.startswith("MARK") else notes.warn)(
            "negative_frequencies",
            f"{table.name}: {counted(-given[negative].sum(), 'fish', 'fish')} with a negative frequency "
            f"({rows_named(frame.index[negative], 5)}) counted, as in MARK, as caught and not let go. If the number "
            "is only a filler, delete those rows.",
        )
    frame["fish"], frame["lost"] = given.abs(), negative | deaths(table)
    if "frequency" not in table.headers and len(frame) > 9 and frame["ch"].is_unique and len(frame["ch"].iloc[0]) < 13:
        header = next(iter(table.could_be(FREQUENCY)), "Your header")
        notes.warn(
            "maybe_tallies",
            f"{table.name}: no two histories are alike, as in a tally, but each row was taken as one fish. If a column "
            f"has the number of fish, name it: {table.advice('columns', {'frequency': header})}",
        )
    else:
        _check_tallies(table, notes)
    empty = [ch for ch in frame["ch"].unique() if "1" not in ch]
    if len(never := frame.index[frame["ch"].isin(empty)]):
        notes.inform("rows_left_out", f"{table.name}: left out {rows_named(never, 5)}, with no capture at all.")


def _check_tallies(table: Loaded, notes: Notes) -> None:
    """A column of numbers beside the histories may count each row's fish, or each fish's captures."""
    frame = table.frame
    captures = frame["ch"].map({ch: ch.count("1") for ch in frame["ch"].unique()}).to_numpy()
    if "frequency" in table.headers:
        if len(frame) > 9 and len(set(captures)) > 1 and (frame["frequency"] == captures).all():
            raise InputError(
                f"{table.name}: '{table.headers['frequency']}' would be read as the number of fish with each history, "
                "but it is the times that each fish was caught. Delete that column, or rename it 'times caught'."
            )
        return
    for column in unused_columns(table):
        if not _TALLY.fullmatch(key(column.header)) or not all(map(str.isdecimal, column.labels)):
            continue
        numbers = np.array([*map(float, column.labels), np.nan])[column.codes]
        # Numbers that hardly repeat are the fish's own.
        if 1 < len(column.labels) < 0.9 * len(numbers) and not np.array_equal(numbers, captures):
            notes.warn(
                "maybe_tallies",
                f"{table.name}: each row was taken as one fish. If '{column.header}' has the number of fish, survival "
                f"is wrong until you name it: {table.advice('columns', {'frequency': column.header})}",
            )
            return


def study_of(occasions: Occasions, frame: pd.DataFrame, notes: Notes) -> Study:
    """An occasion on which nothing was caught is passed over, and the intervals on either side become one."""
    codes, distinct = pd.factorize(frame["ch"])
    # Each history twice over: for the fish that were let go, and for those that were not.
    digits = np.frombuffer("".join(distinct).encode(), np.uint8).reshape(len(distinct), -1).repeat(2, axis=0)
    fish = np.bincount(2 * codes + frame["lost"].to_numpy(bool), frame["fish"], len(digits)).astype(float)
    seen = (digits == ord("1")) & (fish > 0)[:, None]
    sampled = seen.any(axis=0)
    if (empty := ~sampled & (np.cumsum(sampled) > 0) & (digits[0] != ord("."))).any():
        notes.warn(
            "not_sampled",
            f"No fish was caught at occasion {listed(occasions.only(empty).labels)}, which was taken as not sampled. "
            "If it was fished as hard as the others, survival is too high: pool it with the next.",
        )
    return Study(occasions.only(sampled), seen[:, sampled], fish, np.arange(len(fish)) % 2 == 1)
