"""An assessment's model as it is read, and as it would be at the truth, with no fit."""

import numpy as np
import stocks

import vitreus
from vitreus.assessment.catch_at_age.inputs.alternatives import designs_of
from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.parameters import unpack
from vitreus.core.declarations.analysis import declaration_of
from vitreus.core.notes import Notes

DECLARED = declaration_of(vitreus.catch_at_age)


def designed(**given):
    notes = Notes()
    return designs_of(DECLARED.check(given), DECLARED, notes)[0]["given"], notes


def said(notes, code, level=None):
    return " ".join(note.message for note in notes.items if note.code == code and level in (None, note.level))


def true_state(design, true):
    """The simulated stock, in a model of its fleet, its survey and any indices that take all ages alike."""
    data, ages = design.data, len(design.ages)
    numbers = np.column_stack([true.numbers[:, : ages - 1], true.numbers[:, ages - 1 :].sum(axis=1)])
    log_q, selectivity = np.zeros_like(data.gears.effort), np.ones_like(data.gears.total_weight)
    log_q[0], log_q[1] = np.log(true.fishing[:, -1]), np.log(1e-3)
    selectivity[0], selectivity[1] = stocks.SELECTIVITY[:ages], stocks.SURVEY_SELECTIVITY[:ages]
    parameters = unpack(data.layout.centre, data)._replace(
        recruits=np.log(numbers[:, 0]), first_year=np.log(numbers[0, 1:]), catchability=log_q
    )
    return equations.project(parameters, selectivity * data.gears.reach[:, None], np.zeros(0), data)
