"""The order of an assessment's report."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from vitreus.assessment.catch_at_age.findings.labels import labels
from vitreus.assessment.catch_at_age.inputs.units import Units
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.reference_points import POINT_NAMES
from vitreus.core.results.presentation import Presentation, Topic, View

STOCK, FISHING, REFERENCES = "The stock", "Who takes the fish", "Reference points"
MORTALITY, ASSUMPTIONS = "Natural mortality", "If the assumptions are wrong"
PEELS, MINIMUM, SELF_TEST = "Retrospective pattern", "Is this the best fit?", "Refits to simulated data"
WEIGHTS, TAGS = "Weights of the records", "Fit with and without the tags"
_LAST_YEARS = 5


def presentation(design: Design, units: Units, options: Mapping[str, Any]) -> Presentation:
    lately = {"year": list(design.years[-_LAST_YEARS:])}
    front = View(["ssb", "abundance", "annual_mortality", "total_fishing_mortality"], where=lately)
    models = View("models", columns=["natural_mortality", "dic", "delta_dic", "ssb"])
    changes = View("sensitivity", columns=["change", "abundance", "ssb", "annual_mortality"])
    topics = [
        Topic(STOCK, ["stock"], [front]),
        Topic(FISHING, ["exploitation"], [View("exploitation", across="fleet", where=lately)]),
        Topic(REFERENCES, ["reference_points"], [View(list(POINT_NAMES))]),
        Topic(MORTALITY, ["models"], [models, View("natural_mortality")]),
        Topic(ASSUMPTIONS, ["sensitivity"], [changes]),
    ]
    scatter = View("scatter", across="residuals", columns=["fleet", "rms"])
    checks = [
        Topic("Selectivity and catchability", ["selectivity", "catchability"]),
        Topic("Fit to catches and surveys", ["totals", "residuals"]),
        Topic("Fit to ages", ["ages", "age_residuals"]),
        Topic("Size of the residuals", tables=[scatter]),
        Topic(TAGS, ["tags"]),
        Topic(PEELS, ["retrospective"]),
        Topic(MINIMUM, ["jitter", "profile"]),
        Topic(SELF_TEST, ["self_test"]),
        Topic(WEIGHTS, ["reweighting"]),
    ]
    topics += [Topic(each.title, each.figures, each.tables, diagnostic=True) for each in checks]
    return Presentation(labels(design, units, options), topics, front)
