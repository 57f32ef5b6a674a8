"""The entries of an ASAP3 input file, in the order in which that program reads them."""

from __future__ import annotations

from pathlib import Path
from types import SimpleNamespace

import numpy as np

from vitreus.assessment.catch_at_age.inputs.numbered_text import NumberedText
from vitreus.core import limits
from vitreus.core.notes import Notes

_PHASES = ("first_f", "f_steps", "recruits", "first_numbers", "first_q", "q_steps", "stock_recruit", "steepness")


def parse_asap(path: Path, notes: Notes) -> SimpleNamespace:
    text = NumberedText(path, "asap", "an ASAP3 input file", notes)
    file = SimpleNamespace(name=text.name)
    file.years = int(text.whole("the number of years", 3, limits.YEARS))
    file.first_year = int(text.whole("the first year", 0, 9999))
    file.ages = int(text.whole("the number of ages", 3, limits.MODEL_AGES))
    file.fleets = int(text.whole("the number of fleets", 1, limits.GEARS))
    file.blocks = int(text.whole("the number of selectivity blocks", 1, 200))
    file.indices = int(text.whole("the number of indices", 0, 200))
    for part in (_biology, _fleets, _indices, _controls, _ending):
        part(text, file)
    names = [line.strip()[2:].strip() for line in text.lines[text.line :] if line.strip().startswith("#$")]
    if text.left_over or not text.ended:
        notes.inform("lines_not_read", f"{text.name}: what follows the test value, on line {text.line}, was not read.")
    if not len(names) == len({name.casefold() for name in names if name}) == file.fleets + file.indices:
        if names:
            notes.inform(
                "asap_passed_over",
                f"{text.name} does not end with one distinct name for each fleet and index, so they are numbered.",
            )
        names = [f"fleet{n + 1}" for n in range(file.fleets)] + [f"index{n + 1}" for n in range(file.indices)]
    file.fleet_names, file.index_names = names[: file.fleets], names[file.fleets :]
    return file


def _biology(text: NumberedText, file: SimpleNamespace) -> None:
    grid = (file.years, file.ages)
    file.natural = text.numbers("natural mortality", *grid)
    file.fecundity_given = bool(text.whole("the fecundity option", 0, 1))
    file.spawning_time = float(text.numbers("the share of the year before spawning"))
    file.maturity = text.numbers("maturity", *grid)
    count = int(text.whole("the number of weight matrices", 1, 200))
    file.weights = [text.numbers(f"weight matrix {n + 1}", *grid) for n in range(count)]
    # Each fleet's catch and discards, then all catch, all discards, spawners and 1 January.
    file.pointers = text.whole("a weight matrix pointer", 1, count, 2 * file.fleets + 4) - 1


def _fleets(text: NumberedText, file: SimpleNamespace) -> None:
    fleets, years, ages = file.fleets, file.years, file.ages
    file.block_of = text.whole("a selectivity block", 1, file.blocks, fleets, years) - 1
    file.block_forms = text.whole("a block's selectivity option", 1, 3, file.blocks)
    file.block_values = [text.numbers(f"selectivity block {n + 1}", ages + 6, 4) for n in range(file.blocks)]
    file.fleet_ages = text.whole("a fleet's start or end age", 1, ages, 2, fleets)
    file.report_ages = text.whole("the age range for average F", 1, ages, 2)
    file.report_weighting = int(text.whole("the average F option", 1, 3))
    file.constants = text.numbers("the likelihood constants flag and release mortality", 1 + fleets)[0] == 1
    file.catch = [text.numbers(f"fleet {n + 1}'s catch", years, ages + 1) for n in range(fleets)]
    file.discards = [text.numbers(f"fleet {n + 1}'s discards", years, ages + 1) for n in range(fleets)]
    file.released = [text.numbers(f"fleet {n + 1}'s release proportions", years, ages) for n in range(fleets)]


def _indices(text: NumberedText, file: SimpleNamespace) -> None:
    count = file.indices
    file.index_units = text.whole("an index's units", 0, 2, 2, count)
    file.index_weights = text.whole("an index's weight matrix", 1, len(file.weights), count) - 1
    file.months = text.numbers("the index months", count)
    file.links = text.whole("an index's link to a fleet", -9999, file.fleets, count)
    file.index_forms = text.whole("an index's selectivity option", 1, 3, count)
    file.index_ages = text.whole("an index's start or end age", 1, file.ages, 2, count)
    file.has_ages, file.used = text.whole("an index's flag for proportions or for use", 0, 1, 2, count)
    file.index_values = [text.numbers(f"index {n + 1}'s selectivity", file.ages + 6, 4) for n in range(count)]
    file.index_data = []
    for n in range(count):
        file.index_data.append(text.numbers(f"index {n + 1}'s data", file.years, file.ages + 4))
        if (file.index_data[-1][:, 0] != file.first_year + np.arange(file.years)).any():
            raise text.fault(
                f"the rows of index {n + 1} do not begin with each year in turn. Look for a value too many or too few."
            )


def _controls(text: NumberedText, file: SimpleNamespace) -> None:
    fleets, years, indices = file.fleets, file.years, file.indices
    file.estimates = dict(zip(_PHASES, text.whole("a phase", -99, 99, len(_PHASES)) > 0, strict=True))
    file.recruit_cv = text.numbers("the recruitment CVs", years)
    file.index_lambda = text.numbers("the index lambdas", indices)
    file.catch_lambda, _ = text.numbers("the catch and discard lambdas", 2, fleets)
    file.catch_cv, _ = text.numbers("the catch and discard CVs", 2, years, fleets)
    file.sample_size, _ = text.numbers("the catch and discard sample sizes", 2, years, fleets)
    # Each penalty is its lambda and then its CV.
    file.first_f_penalty, file.f_step_penalty = text.numbers("the lambdas and CVs for F", 2, 2, fleets)
    file.first_numbers_penalty = text.numbers("the lambda and CV for first-year numbers", 2)
    file.recruit_lambda = float(text.numbers("the recruitment lambda"))
    file.first_q_penalty, file.q_step_penalty = text.numbers("the lambdas and CVs for catchability", 2, 2, indices)
    _, file.scale_penalty = text.numbers("the lambdas and CVs for steepness and stock size", 2, 2)
    file.first_numbers_flag = int(text.whole("the first-year numbers flag", 0, 2))
    file.first_numbers = text.numbers("the first-year numbers", file.ages)
    file.first_f, file.first_q = text.numbers("the first F", fleets), text.numbers("the first catchability", indices)
    last = text.numbers("the stock-recruit guesses, maximum F and guesses flag", 5)
    file.scale_is_recruits, file.ignores_guesses = last[0] == 1, last[4] != 0
    file.scale, file.steepness, file.max_f = last[1:4]


def _ending(text: NumberedText, file: SimpleNamespace) -> None:
    file.projects = bool(text.whole("the projection flag", 0, 1))
    file.directed = text.numbers("the directed fleet flags", file.fleets) == 1
    ahead = int(text.whole("the last year of the projection", 0, 9999)) - (file.first_year + file.years - 1)
    text.numbers("the projection's years", max(ahead, 0), 5)
    file.samples = bool(text.numbers("the MCMC and export settings", 9)[0])
    if (check := float(text.numbers("the test value, -23456"))) != -23456:
        raise text.fault(
            f"the test value should be -23456, and is {check:g}. Look above it for a value too many or too few."
        )
