"""The declaration of `abundance`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Columns, Many, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.abundance.inputs.layouts import RECAPTURES, SAMPLES
from vitreus.survey.layouts import SpeciesCodes, SpeciesName

Method = Literal["chapman", "petersen", "schnabel", "schnabel_chapman", "schumacher", "jolly_seber"]


@analysis
def abundance(
    samples: Annotated[Table, SAMPLES],
    recaptures: Annotated[Table | None, RECAPTURES] = None,
    *,
    method: Many[Method] | None = None,
    interval: Literal["auto", "poisson", "t", "binomial"] = "auto",
    occasions: Columns | None = None,
    period: Literal["day", "week", "month", "year"] = "day",
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    by: By = None,
) -> Plan:
    """Estimate the number of fish from marks and recaptures.

    With by naming the site, the result feeds quota and harvest.

    Parameters
    ----------
    samples
        One row a sample, where marked is the new marks released, or released is all marked fish let go,
        recaptures included. A lone row is a whole study: fish marked earlier, then caught and
        recaptured; such rows for each sex or size are added up. Or one row a capture, with no tag for a
        fish let go unmarked, or with a flag for recaptures. Or one row a fish, with 0 or 1 for each occasion.
    recaptures
        One row for each fish examined in the recapture event, where samples has only the marking.
    method
        The estimator. Without it, chapman, or schnabel where there are more than two samples.
    interval
        How to set a closed population's interval. Auto is poisson below 50 recaptures, and then t; for
        chapman and petersen it is binomial from 50 recaptures, or when over a tenth of the catch is marked.
    occasions
        The columns that hold the 0 or 1 capture histories, in order.
    period
        With one row a capture, the span of dates that makes one sample.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.abundance.findings import form
    from vitreus.survey.abundance.inputs.samples import read_samples
    from vitreus.survey.abundance.results import estimate
    from vitreus.survey.fish_tables import of_species, plan_for

    notes, methods = Notes(), many(method or [])
    first = of_species(samples, species, species_codes)
    second = None if recaptures is None else of_species(recaptures, species, species_codes)
    table, tally = read_samples(first, second, occasions, period, by, notes, histories_needed="jolly_seber" in methods)
    return plan_for(table, by, partial(estimate, tally, methods, interval), form(methods, grouped=bool(by)), notes)
