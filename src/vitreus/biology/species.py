"""The species that have published length categories or a standard weight, and the names that they go by.

`species.csv` gives the source of each figure.
"""

from __future__ import annotations

import csv
import functools
import itertools
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

CATEGORIES = ("stock", "quality", "preferred", "memorable", "trophy")
AGENCIES = ("ontario", "wisconsin")
"""Those whose codes must be asked for by name, since one agency's number is another's for a different fish."""

_LETTER_CODES = ("minnesota", "alberta")
_OTHER_NAMES = {
    "walleye": "walleyed pike, walleye pike, yellow walleye, yellow pickerel, doré, doré jaune, wye, wal, wle, we, "
    "stizostedion vitreum, sander vitreum",
    "sauger": "doré noir, stizostedion canadense",
    "yellow perch": "perchaude",
    "largemouth bass": "largemouth, micropterus nigricans",
    "smallmouth bass": "smallmouth, micropterus dolomieui",
    "bluegill": "bluegill sunfish",
    "pumpkinseed": "pumpkinseed sunfish",
    "northern pike": "pike, grand brochet",
    "muskellunge": "musky, muskie",
    "tiger muskellunge": "tiger musky, tiger muskie",
    "striped bass x white bass": "hybrid striped bass, palmetto bass, wiper",
    "brook trout": "brook charr, brook char",
    "lake trout": "lake charr, lake char",
    "kokanee": "kokanee salmon",
    "chinook salmon": "chinook",
    "coho salmon": "coho",
    "cisco": "tullibee, lake herring",
    "common carp": "carp",
    "white sucker": "catostomus commersoni",
}
_STREAM = re.compile(r"\b(lotic|streams?|rivers?)\b", re.IGNORECASE)
_HABITAT = re.compile(r"\W+(lotic|lentic|landlocked)\W*$|\s*[,(]\s*(stream|river|lake)s?\)?$", re.IGNORECASE)
_HYBRID = re.compile(r"\b(x|hybrids?|cross|or|not)\b|[×?/]", re.IGNORECASE)


@dataclass(frozen=True)
class Species:
    """A category begins at its length. The lengths in inches were rounded apart from those in mm.

    Attributes
    ----------
    habitat
        `lentic` or `lotic` for a trout that has standards for both lakes and streams.
    categories
        For `mm` and for `in`, the lengths from stock upward, as far as they are published.
    standard_weight
        log₁₀ Ws (g) = log10_a + b·log₁₀ length (mm), from min_length. Empty where none is published.
    """

    name: str
    habitat: str
    categories: dict[str, list[float]]
    standard_weight: dict[str, float]
    length_source: str
    weight_source: str


@functools.cache
def _records() -> list[dict[str, str]]:
    with Path(__file__).with_name("species.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@functools.cache
def all_species() -> list[Species]:
    return [
        Species(
            row["common_name"].lower(),
            row["group"],
            {unit: [float(row[f"{c}_{unit}"]) for c in CATEGORIES if row[f"{c}_{unit}"]] for unit in ("mm", "in")},
            {"log10_a": float(row["ws_log10_a"]), "b": float(row["ws_b"]), "min_length": float(row["ws_min_mm"])}
            if row["ws_b"]
            else {},
            row["length_source"],
            row["ws_source"],
        )
        for row in _records()
    ]


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text.replace("×", " x ")).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z0-9]+", plain.casefold())


@functools.cache
def _by_spelling() -> dict[str, str]:
    """Each species' common name under every name and code, with the words in any order and no spaces."""
    found: dict[str, str] = {}
    for row in _records():
        name = row["common_name"].lower()
        others = [row[f"code_{agency}"] for agency in _LETTER_CODES] + _OTHER_NAMES.get(name, "").split(",")
        for words in filter(None, map(_words, [name, row["scientific_name"], *others])):
            found |= {"".join(order): name for order in itertools.permutations(words)}
    return found


def _common_name(text: str) -> str | None:
    spelling = "".join(_words(_HABITAT.sub("", text)))
    known = _by_spelling()
    plural = spelling.removesuffix("s") if len(spelling) > 5 else ""
    return known.get("".join(_words(text))) or known.get(spelling) or known.get(plural)


@functools.lru_cache(maxsize=8192)
def find_species(text: str) -> Species | None:
    """The species that a name or a letter code stands for. Trout are those of lakes, unless it says stream."""
    if len(text) > 100:
        return None
    name = _common_name(text)
    if name is None and not _HYBRID.search(text):
        # A name with a code or a remark beside it, as in "WAE - Walleye" or "Walleye (adult)".
        names = {_common_name(part) for part in re.split(r"[()\[\]:;=]| [-–] |^\d+\W", text)} - {None}
        name = names.pop() if len(names) == 1 else None
    wanted = "lotic" if _STREAM.search(text) else "lentic"
    return min((s for s in all_species() if s.name == name), key=lambda s: s.habitat != wanted, default=None)


def identity(text: str) -> str:
    """One name for every way of writing a species, known or not."""
    return found.name if (found := find_species(text)) else " ".join(text.casefold().split())


def is_agency_code(text: str) -> bool:
    """Whether it is a number, or a letter and a number, which says nothing without the agency's list."""
    return bool(re.fullmatch(r"[A-Za-z]?\d+(\.0)?", text))


def name_of_code(agency: str, code: str) -> str | None:
    """The common name for an agency's code. A spreadsheet drops the zero of 081."""
    codes = {row[f"code_{agency}"].lstrip("0"): row["common_name"] for row in _records() if row[f"code_{agency}"]}
    return codes.get(code.upper().removesuffix(".0").lstrip("0"))
