"""The declaration of `abundance`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Annotated, Literal

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Columns, Links, Many, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.survey.abundance.inputs.layouts import RECAPTURES, SAMPLES
from vitreus.survey.abundance.inputs.options import SURVIVAL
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
    survival: Annotated[
        float | Mapping[str, float] | Result | None, SURVIVAL, Links("live_recapture"), Links("brownie")
    ] = None,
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
    survival
        The share of tagged fish that live, and keep their tags, from one year to the next: a number,
        { mean, sd }, or a live_recapture or brownie result. With it, each year has a Schnabel estimate in
        which the survivors of earlier years' tags count as marks. It needs one row a capture.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.abundance.findings import form
    from vitreus.survey.abundance.inputs.carried import read_carried
    from vitreus.survey.abundance.inputs.samples import read_samples
    from vitreus.survey.abundance.results import estimate
    from vitreus.survey.fish_tables import of_species, plan_for

    notes, methods = Notes(), many(method or [])
    first = of_species(samples, species, species_codes)
    second = None if recaptures is None else of_species(recaptures, species, species_codes)
    if survival is not None:
        methods = methods or ["schnabel"]
        table, tally, by = read_carried(
            first, second is not None or bool(occasions), methods, survival, period, by, notes
        )
        # A year may have a single sample, which leaves t no degrees of freedom.
        each_year = partial(estimate, tally, methods, "poisson" if interval == "auto" else interval)
        plan = plan_for(table, by, each_year, form(methods, grouped=True, carried=True), notes)
        return replace(plan, settled={"by": by})
    table, tally = read_samples(first, second, occasions, period, by, notes, histories_needed="jolly_seber" in methods)
    return plan_for(table, by, partial(estimate, tally, methods, interval), form(methods, grouped=bool(by)), notes)
