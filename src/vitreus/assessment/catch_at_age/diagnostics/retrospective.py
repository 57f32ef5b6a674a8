"""Whether estimates drift as years are added: peels, and Mohn's rho."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.diagnostics.thresholds import USUAL_RHO
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.fitting import Fit, refit
from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.core.workers.progress import each_of

PEELED = ("ssb", "abundance", "recruitment", "total_fishing_mortality")


def peeled(fit: Fit, years: int) -> Design:
    """The design less its last years. A by-kill whose one catch is among them keeps its catchability."""
    data = fit.design.data
    retained = np.arange(len(fit.design.years)) < len(fit.design.years) - years
    observed, penalties, bykill, tags = data.observed, data.penalties, data.bykill, data.tags
    if len(tags.released):
        tags = tags._replace(
            released=tags.released * retained, returned=tags.returned * retained, open=tags.open * retained
        )
    return fit.design.with_data(
        observed=observed._replace(has_total=observed.has_total * retained, counts=observed.counts * retained[:, None]),
        penalties=penalties._replace(
            white=penalties.white * retained,
            walk=penalties.walk * retained,
            recruit_weight=penalties.recruit_weight * retained,
        ),
        bykill=bykill._replace(solved=(bykill.cell * retained).any(axis=(1, 2)), held=fit.optimum.extra),
        tags=tags,
    )


def mohns_rho(full: Floats, peels: Sequence[Floats]) -> float:
    """The mean relative difference of each peel from the full series, in the peel's last year."""
    ends = [(peel[-1], full[len(peel) - 1]) for peel in peels]
    changes = [own / whole - 1 for own, whole in ends if whole > 0]
    return float(np.mean(changes)) if changes else np.nan


def retrospective(fit: Fit, peels: int, notes: Notes) -> dict[str, pd.DataFrame]:
    fits = [fit]
    for years in each_of("Peeling", range(1, peels + 1)):
        fits.append(refit(peeled(fit, years), (fits[-1] if fits[-1].sound else fit).optimum.point))
    tables = []
    for years, each in enumerate(fits):
        series = {name: values for name, values in by_year(each.state, each.design).items() if name in PEELED}
        table = pd.DataFrame({"peel": years, "year": fit.design.years, **series, "converged": each.sound})
        tables.append(table[: len(table) - years])
    good = [table for table in tables[1:] if table["converged"].all()]
    rho = {name: mohns_rho(tables[0][name].to_numpy(), [table[name].to_numpy() for table in good]) for name in PEELED}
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
