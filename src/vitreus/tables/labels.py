"""Names and codes: sites, tags, sexes, and yes-or-no columns."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rapidfuzz.distance import OSA

from vitreus.tables.grid import as_text
from vitreus.tables.numbers import Unreadable

_ROUNDED = re.compile(r"\d([.,]\d+)?e\+\d+|\d[.,]\d+e\d\d", re.IGNORECASE)
UNTAGGED = {"NONE", "NO", "NO TAG", "NOTAG", "NT", "NOT TAGGED", "UNTAGGED", "UNMARKED", "?"}
SEXES = dict.fromkeys(["f", "fem", "female", "females", "♀"], "female")
SEXES |= dict.fromkeys(["m", "male", "males", "♂"], "male")
_UNSEXED = {
    "u",
    "unk",
    "unkn",
    "unknown",
    "und",
    "undetermined",
    "?",
    "i",
    "imm",
    "immature",
    "j",
    "juvenile",
}
_FLAGS = dict.fromkeys(["1", "y", "yes", "t", "true", "mature", "mat"], 1.0)
_FLAGS |= dict.fromkeys(["0", "n", "no", "false", "immature", "imm"], 0.0)
_KINDS_OF_WATER = {
    "lake",
    "lk",
    "l",
    "lac",
    "river",
    "r",
    "riv",
    "creek",
    "cr",
    "ck",
    "bay",
    "reservoir",
    "res",
}


def label(value: Any) -> str:
    text = as_text(value)
    if text.startswith("'") and text[1:2] in ("=", "+", "-", "@", "'", *"0123456789"):
        text = text[1:]  # The apostrophe that tells a spreadsheet to keep a cell as text.
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def tag(value: Any) -> str | None:
    """Tags match whatever their case, and `007` is not `7`."""
    if isinstance(value, str) and value.isdigit() and value.isascii():
        return value  # Most are, and a large table has a million.
    text = label(value).upper()
    if text.endswith((".0", ",0")) and text[:-2].isdecimal():
        return text[:-2]  # As programs write a column of numbers that has blanks.
    if "E" in text and _ROUNDED.fullmatch(text):
        raise Unreadable(
            "is a tag number that a spreadsheet has rounded, and its last digits are lost. "
            "Import the column from the original file as text."
        )
    return None if text in UNTAGGED else text


def sex(value: Any) -> str | None:
    word = as_text(value).casefold().rstrip(".")
    if word not in SEXES and word not in _UNSEXED:
        raise Unreadable("is not a sex. Write F, M or U.")
    return SEXES.get(word)


def flag(value: Any) -> float:
    word = re.sub(r"^([01])([.,]0+)?(e\+?0+)?$", r"\1", as_text(value).casefold())
    if word not in _FLAGS:
        raise Unreadable("is neither yes nor no. Write 1 or 0.")
    return _FLAGS[word]


def is_recapture(text: str) -> bool:
    return text.casefold() in ("1", "y", "yes", "t", "true", "x", "r", "rc", "recap", "recapture", "recaptured")


def differing_by_zeros(tags: Sequence[str | None]) -> list[tuple[str, str]]:
    """Pairs of tags, such as 0007 and 7, that may be one tag whose zeros a spreadsheet has dropped."""
    padded = {tag for tag in tags if tag and tag[0] == "0" and tag.strip("0")}
    if not padded:
        return []
    spelt: dict[str, str] = {}
    for tag in sorted(padded):
        spelt.setdefault(tag.lstrip("0"), tag)
    others = (padded | (spelt.keys() & set(tags))) - set(spelt.values())
    return sorted((spelt[tag.lstrip("0")], tag) for tag in others)


def spellings(counts: Mapping[str, int]) -> dict[str, str]:
    """One spelling for labels that differ only by case, by their `casefold`: the commonest."""

    def preference(text: str) -> tuple[int, bool, str]:
        return -counts[text], text.isupper() or text.islower(), text

    chosen: dict[str, str] = {}
    for text in counts:
        other = chosen.setdefault(text.casefold(), text)
        if other != text and preference(text) < preference(other):
            chosen[text.casefold()] = text
    return chosen


def in_order(labels: Iterable[str]) -> list[str]:
    """Distinct labels in alphabetical order, with `Net 2` before `Net 10`."""

    def natural(text: str) -> tuple[list[Any], str]:
        parts = re.split(r"([0-9]{1,18})", unicodedata.normalize("NFKD", text.casefold()))
        return [int(part) if index % 2 else part for index, part in enumerate(parts)], text

    return sorted(spellings(Counter(labels)).values(), key=natural)


def misspelling_of(name: str, known: Iterable[str]) -> str | None:
    """The known name of which this one looks like a typo, if any."""
    near = [other for other in known if _alike(name, other)]
    return min(near, key=lambda other: OSA.distance(name.casefold(), other.casefold()), default=None)


def likely_misspellings(counts: Mapping[str, int]) -> list[tuple[str, str]]:
    """Labels that look like typos for a commoner one, with that one. Two names in common use are left alone."""
    found = []
    for name, count in sorted(counts.items()):
        candidates = [
            other
            for other, rows in counts.items()
            if rows >= 10 * count or ((rows, other) > (count, name) and bare_name(other) == bare_name(name))
        ]
        if near := misspelling_of(name, candidates):
            found.append((name, near))
    return found


def bare_name(name: str) -> str:
    """A name without its case, its punctuation, or words such as Lake and River."""
    return "".join(word for word in re.findall(r"[^\W_]+", name.casefold()) if word not in _KINDS_OF_WATER)


def _alike(first: str, second: str) -> bool:
    words = [re.findall(r"[^\W_]+", name.casefold()) for name in (first, second)]
    if first.casefold() == second.casefold() or not all(words):
        return False
    if "".join(words[0]) == "".join(words[1]):
        return True
    # `Net 1` and `Net 2`, `Basin A` and `Basin B`, or `WGOA` and `EGOA` are meant to differ.
    own = [[word for word in each if word not in _KINDS_OF_WATER] for each in words]
    marks = [[re.sub(r"\D", "", w) or w for w in each if len(w) < 3 or not w.isalpha()] for each in own]
    if marks[0] != marks[1] or (first.isupper() and second.isupper() and max(len(first), len(second)) < 6):
        return False
    if own[0] == own[1]:  # `Burt` or `Burt Lk` for `Burt Lake`, but not `Black Lake` for `Black River`.
        kinds = [{word[0] for word in each if word in _KINDS_OF_WATER} for each in words]
        return kinds[0] <= kinds[1] or kinds[1] <= kinds[0]
    if {"north", "south"} <= {*own[0], *own[1]} or {"east", "west"} <= {*own[0], *own[1]}:
        return False
    typos = OSA.distance(*("".join(each) for each in words))
    shortest = min(len("".join(each)) for each in own)
    return shortest >= 3 and typos <= (2 if shortest >= 7 else 1)
