"""Program MARK's input files (.inp), as the tables that they stand for.

A file is statements that end in `;`, among `/* comments */`. It holds either encounter histories, each followed by a
frequency for every group and then any covariates, or `recovery matrix` blocks. It says neither how many groups it has
nor what its histories mean: MARK asks. Here both are worked out from the content, and the note says what was found.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted

ENDING = ".inp"
_OPENING = re.compile(r"\s*(/\*|recovery\s+matrix\b[^;\n]*;|[01]{2,}([ \t]+-?\d+)+[ \t]*;[ \t]*[\r\n])", re.IGNORECASE)
_HEADED = re.compile(r"\s*\"?[a-z][^;\n]*\n", re.IGNORECASE)
_GROUPS = re.compile(r"\bgroups\s*=\s*(\d{1,3})\b|(?<![=\w])(\d{1,3}) groups\b", re.IGNORECASE)
_HISTORY = re.compile(r"[\w.]+")
_ONE_RELEASE = re.compile(r"(00)*(11|10((00)*01)?)(00)*")
_SPLIT = "Split the file."


class _Statement(NamedTuple):
    line: int
    words: list[str]


def is_mark_file(name: str, text: str) -> bool:
    """RMark also gives the ending to plain tables, which have a header and no semicolons."""
    if name.casefold().endswith(ENDING):
        return ";" in text or not _HEADED.match(text[:2000])
    return ";" in text and bool(_OPENING.match(text[:2000]))


def read_mark_text(text: str, name: str, notes: Notes) -> pd.DataFrame:
    """Live histories as ch, frequency, group and covariates; dead recoveries as a matrix, with years from 1."""
    limits.within(f"rows in {name}", text.count(";"), limits.ROWS, _SPLIT)
    text = re.sub(r"\r+\n|\r", "\n", text).replace("\x1a", "")
    statements = [each for each in _statements(text, name) if not _is_preamble(each, name)]
    if not statements:
        raise InputError(f"{name} has no data. A MARK file has a line for each history, such as 0110 1;")
    if statements[0].words[0].casefold() == "recovery":
        return _as_table(list(_matrices(statements, name)), name, notes)
    stated = {int(found[1] or found[2]) for found in _GROUPS.finditer(text[:2000])}
    histories = _histories(statements, stated.pop() if len(stated) == 1 else None, name, notes)
    if _are_recoveries(histories["ch"].unique().tolist()):
        return _as_table(_tallied(histories, name), name, notes)
    return histories


def _statements(text: str, name: str) -> Iterator[_Statement]:
    first, *commented = text.split("/*")
    kept, opened = [first], False
    for part in commented:
        comment, closed, rest = part.partition("*/")
        kept.append(" " + "\n" * comment.count("\n") + rest)
        opened = not closed
    if opened:
        line = text.count("\n", 0, text.rindex("/*")) + 1
        raise InputError(f"{name}, line {line}: a comment is opened with /* and never closed. End it with */")
    *whole, last = "".join(kept).split(";")
    line = 1
    for part in whole:
        if words := part.split():
            yield _Statement(line + part.count("\n", 0, part.index(words[0])), words)
        line += part.count("\n")
    if last.strip():
        line += last.count("\n", 0, last.index(last.split()[0]))
        raise InputError(f"{name}, line {line}: there is no ; at the end. Every line of a MARK file ends with one.")


def _is_preamble(statement: _Statement, name: str) -> bool:
    """The commands that MARK writes above the data, when it saves a run's input."""
    word = statement.words[0].casefold()
    if word == "known":
        raise InputError(f"{name} holds known fates, from telemetry. Give live recaptures or tag recoveries.")
    if word == "time" and set(statement.words[2:]) - {"1", "1.0"}:
        raise InputError(
            f"{name}, line {statement.line}: intervals are not read from the file. Take the line out, and for live "
            f"recaptures give intervals = [{', '.join(statement.words[2:])}]"
        )
    return word.startswith(("proc", "glabel", "time", "icovariates"))


def _histories(statements: list[_Statement], groups: int | None, name: str, notes: Notes) -> pd.DataFrame:
    first = statements[0].words
    limits.within(f"cells in {name}", len(statements) * len(first), limits.CELLS, _SPLIT)
    for line, words in statements:
        if len(words) < 2 or not _HISTORY.fullmatch(words[0]):
            raise InputError(
                f"{name}, line {line}: '{' '.join(words)[:60]}' is not a history and its frequency. "
                "Write it like 0110 1; and put remarks between /* and */"
            )
        if len(words) != len(first):
            raise InputError(
                f"{name}, line {line}: {counted(len(words) - 1, 'value')} after the history, where line "
                f"{statements[0].line} has {len(first) - 1}. Give every line as many, and end each with ;"
            )
        if len(words[0]) != len(first[0]):
            raise InputError(
                f"{name}, line {line}: the history {words[0][:60]} is not as long as {first[0][:60]}, on line "
                f"{statements[0].line}. Give each one a digit for every occasion, leading zeros included."
            )
    ch = np.array([words[0] for _, words in statements], object)
    cells = pd.DataFrame([words[1:] for _, words in statements])
    values = cells.apply(pd.to_numeric, errors="coerce").to_numpy(float)
    whole = np.isfinite(values) & (values == np.round(values))
    most = int(np.cumprod(whole.all(axis=0)).sum())
    if groups is not None and not 1 <= groups <= values.shape[1]:
        groups = None  # A comment that was copied from another file.
    if most < (groups or 1):
        line, words = statements[int(np.argmin(whole[:, most]))]
        raise InputError(f"{name}, line {line}: the frequency '{words[most + 1][:60]}' is no whole number. Correct it.")
    groups = groups or _count_groups(ch, values[:, :most], name)
    rows, group = np.nonzero(values[:, :groups])
    frame = pd.DataFrame({"ch": ch[rows], "frequency": values[rows, group], "group": group + 1})
    others = cells.iloc[rows, groups:].reset_index(drop=True)
    if values.shape[1] > 1:
        notes.inform(
            "mark_groups",
            f"{name}: the numbers after each history were taken as the frequencies of {counted(groups, 'group')}"
            + f", then {counted(others.shape[1], 'covariate')}" * bool(others.shape[1])
            + ". If that is wrong, begin the file with a comment that gives the number, like /* groups=1 */",
        )
    return frame.join(others.rename(columns=lambda at: f"covariate_{at - groups + 1}"))


def _count_groups(ch: NDArray[np.object_], whole: NDArray[np.float64], name: str) -> int:
    """Covariates can be whole numbers too. They come with a line for each fish, which is in exactly one group."""
    single = (np.abs(whole).cumsum(axis=1) == 1).all(axis=0)
    if single.any():
        return int(np.flatnonzero(single)[-1]) + 1
    filled = whole != 0
    repeated = pd.DataFrame({"ch": ch, "lost": (whole < 0).any(axis=1)})[filled.any(axis=1)].duplicated()
    if (filled.sum(axis=1) > 1).any() and repeated.mean() > 0.2:
        raise InputError(
            f"{name} does not say which of the {whole.shape[1]} whole numbers after each history are the frequencies "
            "of groups, and which are covariates. Begin it with a comment that gives the number, like /* groups=1 */"
        )
    return int(whole.shape[1])


def _are_recoveries(histories: list[str]) -> bool:
    """In LDLD form each year has two digits, for release and for recovery, and a fish has at most one of each."""
    return (
        bool(histories)
        and len(histories[0]) >= 4
        and all(map(_ONE_RELEASE.fullmatch, histories))
        and any("1" in history[1::2] for history in histories)
    )


class _Matrix(NamedTuple):
    group: int
    released: NDArray[np.float64]
    recovered: NDArray[np.float64]


def _tallied(histories: pd.DataFrame, name: str) -> list[_Matrix]:
    if (histories["frequency"] < 0).any():
        raise InputError(f"{name}: a history of recoveries has a negative frequency. Leave out fish never released.")
    years, found = len(histories["ch"].iloc[0]) // 2, []
    limits.within(f"years in {name}", years, limits.YEARS, "Check the histories.")
    for group, own in histories.groupby("group"):
        released, recovered = np.zeros(years), np.zeros((years, years))
        for ch, fish in own.groupby("ch")["frequency"].sum().items():
            out, back = str(ch)[::2].index("1"), str(ch)[1::2].find("1")
            released[out] += fish
            recovered[out, back] += fish * (back >= 0)
        cohorts = int(np.flatnonzero(released)[-1]) + 1
        found.append(_Matrix(int(str(group)), released[:cohorts], recovered[:cohorts]))
    return found


def _matrices(statements: list[_Statement], name: str) -> Iterator[_Matrix]:
    """Each block is a row of recoveries for each year of release, from that year on, and last the numbers released."""
    starts = [at for at, each in enumerate(statements) if each.words[0].casefold() == "recovery"]
    for index, (start, end) in enumerate(zip(starts, [*starts[1:], len(statements)], strict=True)):
        heading, *rows = statements[start:end]
        for line, words in rows:
            if wrong := [word for word in words if not (word.isascii() and word.isdigit() and len(word) < 12)]:
                raise InputError(
                    f"{name}, line {line}: '{wrong[0][:60]}' is not a count of tags. Start each row at its year of "
                    "release, with nothing in the years before, and write 0 where there were none."
                )
        if len(rows) < 2 or len(rows[-1].words) != len(rows) - 1:
            raise InputError(
                f"{name}, line {(rows or [heading])[-1].line}: a recovery matrix ends with a line of the numbers "
                "released, one for each row above it. Add that line, or the ; that a row lacks."
            )
        years = len(rows[0].words)
        limits.within(f"years in {name}", max(years, len(rows) - 1), limits.YEARS, "Check the matrix.")
        recovered = np.zeros((len(rows) - 1, years))
        for year, (line, words) in enumerate(rows[:-1]):
            padded = len(words) == years and not any(map(int, words[:year]))
            if len(words) != years - year and not padded:
                raise InputError(
                    f"{name}, line {line}: {counted(len(words), 'count')}, where year {year + 1} of {years} needs "
                    f"{max(years - year, 0)}. Give one for each year from the release on."
                )
            recovered[year, -len(words) :] = list(map(int, words))
        released = np.array(rows[-1].words, float)
        if (recovered.sum(axis=1) > released).any():
            raise InputError(
                f"{name}, line {rows[-1].line}: these were taken as the numbers released, and more tags than that came "
                "back. Correct them, or add the line of releases if it is missing."
            )
        number = re.search(r"group\s*=\s*(\d{1,4})", " ".join(heading.words), re.IGNORECASE)
        yield _Matrix(int(number[1]) if number else index + 1, released, recovered)


def _as_table(matrices: list[_Matrix], name: str, notes: Notes) -> pd.DataFrame:
    if len({matrix.recovered.shape[1] for matrix in matrices}) > 1:
        raise InputError(f"{name}: its recovery matrices cover different numbers of years. Give each its own file.")
    frames = []
    for group, released, recovered in matrices:
        shown = np.where(np.triu(np.ones(recovered.shape, bool)), recovered, np.nan)
        frame = pd.DataFrame(shown).rename(columns=lambda year: f"recovered_{year + 1}")
        cohorts = pd.DataFrame({"group": group, "release_year": np.arange(len(released)) + 1, "released": released})
        frames.append(cohorts.join(frame))
    notes.inform("mark_recoveries", f"{name} was read as MARK's dead recoveries, with the years numbered from 1.")
    table = pd.concat(frames, ignore_index=True)
    return table if len(matrices) > 1 else table.drop(columns="group")
