"""Refusing to join results that describe different fish."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from vitreus.core.errors import raise_together
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.subject import Subject
from vitreus.core.wording import listed

_KIND_OF_WATER = re.compile(r"\b(lake|lk|l|lac|reservoir|res|pond)\b|\W|_")
# A stock and its life history change over about a generation.
_YEARS_APART = 10


def linked_results(values: Mapping[str, Any]) -> Iterator[tuple[str, Result]]:
    """Each result that an option takes. Those inside an option, such as a state's assessment, are alternatives."""
    return ((name, value) for name, value in values.items() if isinstance(value, Result))


def check_same_fish(values: Mapping[str, Any], notes: Notes) -> None:
    """Compare what the linked results describe with one another, and the species of each table with the rest."""
    linked = {f"`{name}`": result for name, result in linked_results(values)}
    subjects = {name: result.describes for name, result in linked.items()}
    named = [subject.species for subject in notes.subjects if subject.species]
    problems = [
        _differ("One table", one, "another", other, "Use tables of one species.")
        for one, other in itertools.combinations(named, 2)
        if _other_species(one, other)
    ]
    if species := Subject.of_all(notes.subjects).species:
        subjects["the table"] = Subject(species)
    for (first, one), (second, other) in itertools.combinations(subjects.items(), 2):
        # Sets of several species are matched group by group. A lone one would be lent to every group.
        lent = {len(one.species), len(other.species)} > {1} and bool(one.species and other.species)
        if lent or _other_species(one.species, other.species):
            problems.append(_differ(first, one.species, second, other.species, "Use results for one species."))
        elif _apart(one.sexes, other.sexes):
            problems.append(_differ(first, one.sexes, second, other.sexes, "Use results for one sex, or for both."))
        elif _apart(*([_KIND_OF_WATER.sub("", site.casefold()) for site in own.sites] for own in (one, other))):
            fix = "If those are one water, write it alike. To borrow another water's values, give them as numbers."
            problems.append(_differ(first, one.sites, second, other.sites, fix))
        elif one.years and other.years:
            gap = min(abs(year - then) for year in one.years for then in other.years)
            if gap > _YEARS_APART:
                notes.warn(
                    "years_differ",
                    f"{first} is of {_span(one.years)} and {second} of {_span(other.years)}, and they were joined as "
                    "if the population had not changed. Use results of the same years if there are any.",
                )
    raise_together(problems)


def subject_of(values: Mapping[str, Any], notes: Notes) -> Subject:
    """What a result describes: the fish of its tables, and of the results that it is built on."""
    every = [*notes.subjects, *(result.describes for _, result in linked_results(values))]
    whole = Subject.of_all(every)
    # A table that does not give the sex may have both.
    return whole if all(each.sexes for each in every) else Subject(whole.species, (), whole.sites, whole.years)


def _other_species(first: Sequence[str], second: Sequence[str]) -> bool:
    """A table's "perch" may be another's yellow perch."""
    pairs = [(set(one.split()), set(other.split())) for one in first for other in second]
    return bool(pairs) and not any(one <= other or other <= one for one, other in pairs)


def _apart(first: Sequence[str], second: Sequence[str]) -> bool:
    return bool(first and second) and not set(first) & set(second)


def _differ(first: str, one: Sequence[str], second: str, other: Sequence[str], fix: str) -> str:
    return f"{first} describes {listed(one, 3)}, and {second} {listed(other, 3)}, so they cannot be joined. {fix}"


def _span(years: Sequence[int]) -> str:
    return f"{min(years)} to {max(years)}" if len(years) > 1 else str(years[0])
