"""The order of an assessment's report."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from vitreus.assessment.catch_at_age.findings.labels import labels
from vitreus.assessment.catch_at_age.inputs.units import Units
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.reference_points import POINT_NAMES
from vitreus.core.results.presentation import Presentation, Topic, View
from vitreus.core.wording import spaced

STOCK, FISHING, REFERENCES = "The stock", "Who takes the fish", "Reference points"
MORTALITY, ASSUMPTIONS = "Natural mortality", "If the assumptions are wrong"
PEELS, MINIMUM, SELF_TEST = "Retrospective pattern", "Is this the best fit?", "Refits to simulated data"
WEIGHTS, TAGS = "Weights of the records", "Fit with and without the tags"
ADVICE, VARIATION = "Next season's catch", "How much the stock and its fishery vary"
_LAST_YEARS = 5


def presentation(design: Design, units: Units, options: Mapping[str, Any]) -> Presentation:
    lately = {"year": list(range(design.years[0], design.last_catch_year + 1)[-_LAST_YEARS:])}
    front = View(["ssb", "abundance", "annual_mortality", "total_fishing_mortality"], where=lately)
    models = View("models", columns=["natural_mortality", "dic", "delta_dic", "ssb"])
    changes = View("sensitivity", columns=["change", "abundance", "ssb", "annual_mortality"])
    advice = View("advice", columns=["option", "catch", "fishing_mortality", "ssb", "chance_of_fall"])
    topics = [
        Topic(STOCK, ["stock"], [front]),
        Topic(ADVICE, tables=[advice]),
        Topic(FISHING, ["exploitation"], [View("exploitation", across="fleet", where=lately)]),
        Topic(REFERENCES, ["reference_points"], [View(list(POINT_NAMES))]),
        *([Topic(VARIATION, ["unreported"], _variation())] if design.data.state_space else []),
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
    return Presentation(labels(design, units, options), topics, front, grids=_grids(design))


def _variation() -> list[View]:
    by_age = [View(name, columns=["fleet", "age"]) for name in ("fishing_sd", "log_sd")]
    return [
        View(["recruitment_sd", "survival_sd"]),
        *by_age,
        View("correlation"),
        View(["catchability_sd", "variance_ratio"]),
    ]


def _grids(design: Design) -> list[View]:
    """The workbook's year-by-age sheets."""
    stock = {
        "abundance": "Numbers",
        "fishing_mortality": "F",
        "natural_mortality": "M",
        "total_mortality": "Z",
        "biomass": "Biomass",
        "ssb": "SSB",
    }
    grids = [View("at_age", f"{words} at age", "age", ["year", name]) for name, words in stock.items()]
    for gear, name in enumerate(design.gears):
        own = {"observed": "Observed"} if design.data.observed.counts[gear].any() else {}
        own |= {"predicted_as_aged": "Fitted", "selectivity": "Selectivity"}
        own |= {"fishing_mortality": "F"} if gear in design.fleets and len(design.fleets) > 1 else {}
        grids += [
            View("fleets_at_age", f"{words}, {spaced(name)}", "age", ["year", column], {"fleet": name})
            for column, words in own.items()
        ]
    return grids
