"""Whether any refit that a diagnostic made leads to a better minimum than the fit's."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.assessment.catch_at_age.diagnostics.thresholds import SAME
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.fitting import Fit, centred, centred_on, fit_at, refit
from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes

_FAR = 0.3  # In mean log SSB. A refit that stays nearer than this is taken to be in the fit's own hollow.
_MOST_RETURNS = 3


def better_than(fit: Fit, visited: Sequence[Floats]) -> Fit | None:
    """The best minimum below the fit's, from the lowest of the points that refits reached and from the furthest."""
    points = np.array([point for point in visited if np.isfinite(point).all()])
    if not len(points):
        return None
    design = fit.design
    with np.errstate(all="ignore"):
        there = [fit_at(design, point) for point in points]
        values = np.array([each.objective for each in there])
        ssb = np.array([by_year(each.state, design)["ssb"] for each in there])
        distance = np.abs(np.log(ssb / by_year(fit.state, design)["ssb"])).mean(axis=1)
    lower = [at for at in np.argsort(values) if values[at] < fit.objective - SAME][:_MOST_RETURNS]
    far = [at for at in np.argsort(-distance) if distance[at] > _FAR and np.isfinite(values[at])][:_MOST_RETURNS]
    # The weak penalty is about the fit, so it would hold a distant minimum back.
    found = [refit(centred_on(design, points[at]), points[at]) for at in dict.fromkeys(lower + far)]
    better = [each for each in found if each.sound and (each.objective < fit.objective - SAME or not fit.sound)]
    return centred(min(better, key=lambda each: each.objective)) if better else None


def note_better_minimum(first: Fit, best: Fit, notes: Notes) -> None:
    before, after = (by_year(each.state, each.design)["ssb"][-1] for each in (first, best))
    (notes.warn if first.sound and abs(np.log(before / after)) > 0.05 else notes.inform)(
        "better_minimum",
        f"A diagnostic's refit led to a better fit than the first, and everything here is from that one. The objective "
        f"changed by {best.objective - first.objective:+.2f}, and the last spawning biomass by "
        f"{after / before - 1:+.0%}. There may be others: raise `jitter`, or simplify the selectivity.",
    )
