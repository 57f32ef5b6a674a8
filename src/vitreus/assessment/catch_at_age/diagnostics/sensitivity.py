"""How much the answer owes to the weights, to other choices, and to the tags."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.diagnostics.thresholds import tag_allowance
from vitreus.assessment.catch_at_age.model.data import Data
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.design import Design, component_in_words, weighted
from vitreus.assessment.catch_at_age.model.fitting import Fit, fit, fit_from, is_sd, refit
from vitreus.biology.arrays import Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import listed, spaced
from vitreus.core.workers import each

_LARGE_CHANGE = 25


def _means(found: Fit) -> dict[str, float]:
    series, design = by_year(found.state, found.design), found.design
    means = {name: series[name].mean() for name in ("abundance", "annual_mortality", "ssb")}
    return means | {f"exploitation_{design.gears[gear]}": series["exploitation"][gear].mean() for gear in design.fleets}


def _changes(base: Fit, other: Fit | None) -> Row:
    """Percent changes in the means over the years. They are blank for a refit that has not converged."""
    sound, before = other is not None and other.sound, _means(base)
    after = _means(other) if other and sound else {}
    return {name: 100 * (after.get(name, np.nan) / (value or np.nan) - 1) for name, value in before.items()} | {
        "converged": sound
    }


def _near(base: Fit, design: Design) -> Fit:
    if design.random:  # An SD that was left free would undo its weight, or fall to 0 under it.
        return refit(design, base.optimum.point, np.eye(len(design.labels))[:, ~is_sd(design)])
    found = refit(design, base.optimum.point)
    return found if found.sound else fit_from(design, base.optimum.point)


def reweighting(base: Fit, notes: Notes, visited: list[Floats]) -> pd.DataFrame:
    weights = {name: base.design.data.weights[index] for name, index in base.design.components.items()}
    changeable = [name for name, weight in weights.items() if weight and name not in base.design.process_components]
    runs = [(name, factor) for name in changeable for factor in (0.5, 2.0)]

    def one(run: tuple[str, float]) -> Row:
        name, factor = run
        changed = _near(base, weighted(base.design, {name: factor * weights[name]}))
        return {"component": name, "factor": factor, "point": changed.optimum.point} | _changes(base, changed)

    table = pd.DataFrame(each("Reweighting", one, runs))
    visited.extend(table.pop("point"))
    names = table["component"].map(component_in_words) + " × " + table["factor"].map("{:g}".format)
    _note_failures(names[~table["converged"]], notes)
    if (large := table["ssb"].abs() > _LARGE_CHANGE).any():
        notes.warn(
            "sensitive_to_weights",
            f"Mean spawning biomass moves by up to {table['ssb'].abs().max():.0f}% with the weight given to each kind "
            f"of record ({listed(names[large], 4)}), so the records disagree. The intervals do not allow for that.",
        )
    return table


def sensitivity(base: Fit, designs: Mapping[str, Design], notes: Notes, visited: list[Floats]) -> pd.DataFrame:
    def one(change: tuple[str, Design]) -> Row:
        found = None
        with suppress(AnalysisError):
            found = fit(change[1])
        alike = found is not None and found.design.labels == base.design.labels
        row: Row = {"change": change[0], "point": found.optimum.point if found and alike else None}
        row |= _changes(base, found)
        if base.design.data.state_space:
            comparable = found is not None and found.sound and same_records(base.design.data, found.design.data)
            row["objective"] = found.objective if found and comparable else np.nan
        return row

    table = pd.DataFrame(each("Refitting", one, list(designs.items())))
    visited.extend(table.pop("point").dropna())
    _note_failures(table["change"][~table["converged"]].map(spaced), notes)
    return table


def same_records(first: Data, second: Data) -> bool:
    """Whether two models' objectives are whole likelihoods of the same records, and so can be compared."""
    if not (first.state_space and second.state_space) or first.state_space.lognormal != second.state_space.lognormal:
        return False
    own, other = (
        (data.weights, data.observed.has_total, data.observed.log_total, data.observed.counts, data.tags.returned)
        for data in (first, second)
    )
    return all(map(np.array_equal, own, other))


def _note_failures(names: pd.Series, notes: Notes) -> None:
    if len(names):
        notes.warn(
            "refits_failed",
            f"The refit with {listed(names)} did not converge, or an SD fell to its floor. Its row is blank.",
        )


def tag_conflict(base: Fit, notes: Notes, visited: list[Floats]) -> pd.DataFrame:
    """Each component with the tags in the objective, and with them left out."""
    other = _near(base, weighted(base.design, {"tags": 0.0}))
    visited.append(other.optimum.point)
    places = base.design.components
    with_tags, without = (own.components[list(places.values())] for own in (base, other))
    table = pd.DataFrame(
        {"component": list(places), "with_tags": with_tags, "without_tags": without, "change": with_tags - without}
    )
    cost = table["change"][table["component"] != "tags"].sum()
    if not other.sound:
        notes.warn(
            "refits_failed", "The fit without the tags did not converge, so the comparison with it means little."
        )
    elif cost > tag_allowance(base.design.data.tags.open.sum()):
        notes.warn(
            "tags_conflict",
            f"The tags disagree with the other records, whose fit they worsen by {cost:.0f}. Without them mean "
            f"spawning biomass changes by {_changes(base, other)['ssb']:+.0f}%. Check `reporting_rate`, "
            "`tag_retention` and natural mortality, or leave them out.",
        )
    return table
