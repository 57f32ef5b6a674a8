"""Columns that would change the answer, and that the analysis does not use."""

from __future__ import annotations

import re

import numpy as np

from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tables.assumptions.evidence import Evidence, Variable, plain
from vitreus.tables.faults import rows_named
from vitreus.tables.headers import key

REJECTED = re.compile(
    r"(?<!not )\b(?:reject|invalid|unusable)|\bnot (?:valid|usable|accepted)|\bdo(?: not|n't) use", re.IGNORECASE
)
_FEW = 12
_YES, _NO = re.compile(r"1|y|yes|t|true|x", re.IGNORECASE), re.compile(r"0|n|no|f|false", re.IGNORECASE)
_GOOD_HEADER = re.compile(
    r"(is)?(valid|usable|useable|accepted|approved|include[d]?|use)(set|fish|data|record)?(flag)?"
)
_BAD_HEADER = re.compile(
    r"(is)?(invalid|rejected?|excluded?|omit|outlier|suspect|questionable|compromised|bad)(set|fish|data|record)?(flag)?"
)
_FLAG_HEADER = re.compile(
    r"(data|record|set|net|effort|sample)?(qc|qa|qaqc|quality|flag|qualifier|validity)(flag|code|status)?"
)
_REMARKS_HEADER = re.compile(r".*(comment|remark|note|status|condition)s?")
_BAD = re.compile(
    r"\b(bad|poor|suspect|questionable|doubtful|exclude|omit|fail|unreliable|compromised|error)", re.IGNORECASE
)
_GOOD = re.compile(
    r"0|n|no|false|none|ok|okay|good|pass(ed)?|valid|a|accepted|approved|checked|verified|fair|excellent", re.IGNORECASE
)
_RELEASED = re.compile(r"r|rel|.*releas.*|.*returned to.*|c&r|c/r", re.IGNORECASE)
_KEPT = re.compile(r"k|h|kept|keep|harvest(ed)?|killed|retained|dead", re.IGNORECASE)
_LET_GO = re.compile(rf"{_RELEASED.pattern}|a?live|cr|let go|remis.*|rel[aâ]ch.*", re.IGNORECASE)
_TAKEN = re.compile(rf"{_KEPT.pattern}|harv|creeled|gard[eé]e?|conserv[eé]e?", re.IGNORECASE)
_FATE_HEADER = re.compile(
    r"(?!.*(tag|date|year|site)).*(fate|disp(osition)?(code|cd)?$|harv|kept|retained|released).*|cr"
)
_REWARD_HEADER = re.compile(r".*reward(amt|val|type|code|cd|class|yn)|(tag)?(value|dollars?|usd)|tag(type|class)")
_DEAD = re.compile(r"dead|died|mort(ality)?|sacrificed|killed", re.IGNORECASE)
_YEAR = re.compile(r".*(?<!\d)((19|20)\d\d)(?!\d).*")
_WHEN_HEADER = re.compile(r"year|yr|date|survey|season|when")


def check_unused_columns(evidence: Evidence, notes: Notes) -> None:
    checks = {
        "deaths": _deaths,
        "fates": _fates,
        "rewards": _rewards,
        "survey years": _survey_years,
        "quality flags": _quality_flags,
    }
    read = set(evidence.table.headers.values())
    for kind in evidence.assumes.no_unused:
        for variable in evidence.variables:
            if variable.used or variable.chosen or variable.header in read:
                continue
            if problem := checks[kind](variable, evidence):
                notes.warn(f"{kind.replace(' ', '_')}_unused", f"{evidence.table.name}: {problem}")
                break


def _kept(evidence: Evidence, variable: Variable, unwanted: list[bool]) -> str:
    """The advice that leaves out the rows with these labels."""
    others = [plain(label) for label, out in zip(variable.labels, unwanted, strict=True) if not out]
    if not 0 < len(others) <= _FEW or (variable.codes < 0).any():
        return "delete those rows"
    return f"leave them out with {evidence.keeping({variable.header: others if len(others) > 1 else others[0]})}"


def _deaths(variable: Variable, evidence: Evidence) -> str:
    if len(variable.cells.values) > 3 * _FEW:
        return ""
    yes_means_dead = re.fullmatch(r"dead|died|mort(ality)?|sacrificed|killed", key(variable.header))
    dead = [bool((_YES if yes_means_dead else _DEAD).fullmatch(label)) for label in variable.labels]
    if not any(dead) or (all(dead) and not (variable.codes < 0).any()):
        return ""
    return (
        f"{variable.holds()}, but every marked fish was taken to be let go alive, which makes the population too large "
        f"and its mortality too low. If some died in marking, {_kept(evidence, variable, dead)}"
    )


def _naming(column: str, variable: Variable, evidence: Evidence) -> str:
    """How to have the analysis use this column, if it can take one of the kind and has none."""
    table = evidence.table
    if column in table.headers or all(own.name != column for own in table.layout.columns):
        return ""
    return f"To use it, name it with {table.advice('columns', {column: variable.header})}"


def _fates(variable: Variable, evidence: Evidence) -> str:
    labels, name = variable.labels, key(variable.header)
    if len(variable.cells.values) > 3 * _FEW:
        if variable.role != "fate" or name.startswith("released") or "fate" in evidence.table.headers:
            return ""
        return (
            f"'{variable.header}' was not used, and every return was taken as a fish killed. If some were released, "
            "give them rows of their own, and a column 'fate' with kept or released."
        )
    if "fate" in evidence.table.headers:
        return ""
    if variable.role == "fate" and all(_YES.fullmatch(label) or _NO.fullmatch(label) for label in labels):
        released = [bool((_YES if name.startswith("released") else _NO).fullmatch(label)) for label in labels]
    else:
        if name.startswith("released") and all(label.isdecimal() for label in labels) and set(labels) != {"0", "1"}:
            return ""  # The number of fish that were tagged.
        released = [bool(_LET_GO.fullmatch(label)) for label in labels]
        spelt_out = any(len(label) > 2 and _LET_GO.fullmatch(label) for label in labels)
        # Among many initials, such as those of lakes, an H and an R mean nothing.
        paired = any(released) and any(map(_TAKEN.fullmatch, labels)) and (spelt_out or len(labels) <= 3)
        if variable.role != "fate" and not paired and not (_FATE_HEADER.fullmatch(name) and len(labels) <= 6):
            return ""
    if any(released):
        return (
            f"{variable.holds()}, but every return was taken as a fish killed, which makes fishing mortality too high. "
        ) + (
            _naming("fate", variable, evidence)
            or f"For the rate of harvest, find the fish that were released and {_kept(evidence, variable, released)}"
        )
    if len(labels) < 2 or all(map(_KEPT.fullmatch, labels)):
        return ""
    return f"{variable.holds()}, but every return was taken as a fish killed. " + (
        _naming("fate", variable, evidence)
        or "If some were released, keep only those that were harvested, as in "
        + evidence.keeping({variable.header: plain(variable.commonest)})
    )


def _rewards(variable: Variable, evidence: Evidence) -> str:
    if len(variable.cells.values) > 3 * _FEW or not variable.labels or "reward" in evidence.table.headers:
        return ""
    name = key(variable.header)
    named = variable.role == "reward" or any(
        re.search(r"reward|\$ ?\d|\d ?\$", label, re.IGNORECASE) for label in variable.labels
    )
    if _REWARD_HEADER.fullmatch(name):
        # A type of tag is more often its make.
        named |= not name.startswith(("tagtype", "tagclass")) or any(
            re.fullmatch(r"hr|high|std|standard", label, re.IGNORECASE) for label in variable.labels
        )
    several = variable.varies_within(evidence.groups) or (len(variable.labels) == 1 and (variable.codes < 0).any())
    if not named or not several or _REMARKS_HEADER.fullmatch(name):
        return ""
    return (
        f"{variable.holds()}, but every tag was taken to be reported alike. Reward tags are reported more often, so "
        "fishing mortality is biased. "
    ) + (
        _naming("reward", variable, evidence)
        or "Fit one kind at a time, with its own reporting rate and in both tables, as in "
        + evidence.keeping({variable.header: plain(variable.commonest)})
    )


def _survey_years(variable: Variable, evidence: Evidence) -> str:
    if "year" in evidence.table.headers or not _WHEN_HEADER.search(key(variable.header)) or not variable.labels:
        return ""
    if "stock" in key(variable.header) or np.mean([bool(_YEAR.fullmatch(label)) for label in variable.labels]) < 0.8:
        return ""
    name = "year" if all(len(label) == 4 for label in variable.labels) else "date"
    return (
        f"{variable.holds()}, but the estimates were taken as current. If that is when they were made, they are less "
        f"sure than this result allows: name it with {evidence.table.advice('columns', {name: variable.header})}"
    )


def _quality_flags(variable: Variable, evidence: Evidence) -> str:
    name = key(variable.header)
    if _REMARKS_HEADER.fullmatch(name):
        bad = [bool(REJECTED.search(label)) for label in variable.labels]
    elif len(variable.cells.values) > 3 * _FEW:
        return ""
    elif _GOOD_HEADER.fullmatch(name) or _BAD_HEADER.fullmatch(name):
        bad = [bool((_NO if _GOOD_HEADER.fullmatch(name) else _YES).fullmatch(label)) for label in variable.labels]
    elif _FLAG_HEADER.fullmatch(name):
        bad = [bool(_BAD.search(label) or REJECTED.search(label)) for label in variable.labels]
        if not any(bad) and name != "quality":  # Alone, that may be the size class.
            # In a code that is not known, the rarer values are the flags.
            usual = "" if (variable.codes < 0).mean() > 0.5 or not variable.labels else variable.commonest
            bad = [label != usual and not _GOOD.fullmatch(label) for label in variable.labels]
    else:
        return ""
    if not any(bad):
        return ""
    rows = evidence.table.frame.index[np.isin(variable.codes, np.flatnonzero(bad))].unique()
    marks = listed((repr(label[:40]) for label, flagged in zip(variable.labels, bad, strict=True) if flagged), 3)
    return (
        f"'{variable.header}' marks {counted(len(rows), 'row')} as {marks} ({rows_named(rows, 5)}), and they were used "
        f"like the rest. If they are not to be trusted, {_kept(evidence, variable, bad)}"
    )
