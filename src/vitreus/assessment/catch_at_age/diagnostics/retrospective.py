"""Whether estimates drift as years are added: peels, and Mohn's rho."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.diagnostics.thresholds import USUAL_RHO
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.fitting import Fit, refit
from vitreus.assessment.catch_at_age.model.parameters import pack, parts_of
from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.core.workers.progress import each_of

PEELED = ("ssb", "abundance", "recruitment", "total_fishing_mortality")


def peeled(fit: Fit, years: int) -> Design:
    """The design as it stood some years ago: a survey that is a year ahead of the catch stays a year ahead.

    A series that stopped earlier loses only the years that the catch does. A by-kill whose one catch is peeled off
    keeps its catchability.
    """
    design, data = fit.design, fit.design.data
    observed, penalties, bykill, tags, gears = data.observed, data.penalties, data.bykill, data.tags, data.gears
    each, last_catch = np.arange(len(design.years)), design.years.index(design.last_catch_year)
    recorded = (observed.has_total > 0) | observed.counts.any(axis=2)
    ends = np.maximum((recorded * each).max(axis=1, keepdims=True), last_catch) - years
    retained, modelled = each <= ends, each < len(each) - years
    if len(tags.released):
        tags = tags._replace(
            released=tags.released * modelled, returned=tags.returned * modelled, open=tags.open * modelled
        )
    # A year that is left with a survey and no catch is fished as the year before, as in the full fit.
    copied = ~retained & modelled & gears.is_fleet[:, None]
    source = np.where(copied, ends, each)
    index = parts_of(data.layout.index, data)
    is_random = index.catchability >= design.fixed_effects
    index = index._replace(
        catchability=np.take_along_axis(index.catchability, np.where(is_random, each, source), axis=1)
    )
    return design.with_data(
        layout=data.layout._replace(index=pack(index)),
        gears=gears._replace(
            effort=np.take_along_axis(gears.effort, source, axis=1),
            at_mean=gears.at_mean | (copied & penalties.white.any(axis=1, keepdims=True)),
        ),
        observed=observed._replace(
            has_total=observed.has_total * retained, counts=observed.counts * retained[..., None]
        ),
        penalties=penalties._replace(
            white=penalties.white * retained,
            walk=penalties.walk * retained,
            recruit_weight=penalties.recruit_weight * modelled,
        ),
        bykill=bykill._replace(solved=(bykill.cell * retained).any(axis=(1, 2)), held=fit.optimum.extra),
        tags=tags,
    )


def mohns_rho(full: Floats, peels: Sequence[Floats]) -> float:
    """The mean relative difference of each peel from the full series, in the peel's last year."""
    ends = [(peel[-1], full[len(peel) - 1]) for peel in peels]
    changes = [own / whole - 1 for own, whole in ends if whole > 0]
    return float(np.mean(changes)) if changes else np.nan


def retrospective(fit: Fit, peels: int, notes: Notes, visited: list[Floats]) -> dict[str, pd.DataFrame]:
    fits = [fit]
    for years in each_of("Peeling", range(1, peels + 1)):
        fits.append(refit(peeled(fit, years), (fits[-1] if fits[-1].sound else fit).optimum.point))
    visited.extend(each.optimum.point for each in fits[1:])
    tables = []
    for years, each in enumerate(fits):
        series = {name: values for name, values in by_year(each.state, each.design).items() if name in PEELED}
        table = pd.DataFrame({"peel": years, "year": fit.design.years, **series, "converged": each.sound})
        tables.append(table[: len(table) - years])
    good = [table for table in tables[1:] if table["converged"].all()]
    # F is compared in each peel's last year with a catch, since any later one is a copy.
    ahead = {"total_fishing_mortality": fit.design.years[-1] - fit.design.last_catch_year}
    rho = {
        name: mohns_rho(
            tables[0][name].to_numpy(), [table[name].to_numpy()[: len(table) - ahead.get(name, 0)] for table in good]
        )
        for name in PEELED
    }
    if failed := [years for years, each in enumerate(fits) if years and not each.sound]:
        notes.warn("refits_failed", f"Peel {listed(failed)} did not converge, and is left out of Mohn's ρ.")
    if rho["ssb"] < USUAL_RHO[0] or rho["ssb"] > USUAL_RHO[1]:
        notes.warn(
            "retrospective_pattern",
            f"The last spawning biomass may be too {'high' if rho['ssb'] > 0 else 'low'}: in earlier years it averaged "
            f"{abs(rho['ssb']):.0%} {'above' if rho['ssb'] > 0 else 'below'} what later data showed (Mohn's ρ). Look "
            "for a change in catchability, natural mortality or unreported catch.",
        )
    summary = pd.DataFrame({"parameter": list(rho), "rho": list(rho.values()), "peels": len(good)})
    return {"retrospective": pd.concat(tables, ignore_index=True), "mohns_rho": summary}
