"""The words of `condition`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from vitreus.biology.species import CATEGORIES
from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import Label, Presentation, Topic, View
from vitreus.core.wording import with_interval
from vitreus.survey.species_standards import STANDARDS_CAPTION, STANDARDS_LABELS, Standards
from vitreus.survey.wording import ASSUMED_WALLEYE

LABELS = {
    **STANDARDS_LABELS,
    "relative_weight": Label("Relative weight", decimals=0),
    "log10_a": Label("Intercept, for mm and g", decimals=3),
    "b": Label("Weight-length slope", decimals=3),
    "category": Label("Size class"),
    "category=all": Label("All fish"),
    "category=substock": Label("Under stock"),
    **{f"category={name}": Label(name.capitalize()) for name in CATEGORIES},
    "outliers": Label("Outliers"),
    "row": Label("Row of the file"),
    "length": Label("Length", "mm"),
    "weight": Label("Weight", "g"),
    "expected_weight": Label("Usual weight", "g"),
    "fit": Label("Fit"),
    "n": Label("Fish weighed"),
    "residual_sd": Label("SD about the line"),
    "correlation": Label("Correlation", decimals=4),
}
_BY_CLASS = View("relative_weight", across="category", where={"category": ["all", "substock", *CATEGORIES]})
_TOPICS = [
    Topic("Condition", ["groups", "relative_weight"], [_BY_CLASS]),
    Topic("Weight and length", ["weight"], [View(["b", "log10_a"]), View("outliers", most=10)], diagnostic=True),
    Topic("Standard weight", tables=[View("standards", most=10)], diagnostic=True),
]


def _all_fish(rows: pd.DataFrame, _: Sequence[str]) -> pd.DataFrame:
    return rows[rows["category"].fillna("all") == "all"].assign(category=None)


FORM = Form(
    ["category"],
    ("relative_weight", "Mean relative weight"),
    {
        "weight": Chart(
            "Weight against length, with the fit and the standard.", "Length (mm)", "Weight (g)", 2.6, "xy"
        ),
        "relative_weight": Chart(
            "Each fish's relative weight, and each size class's mean with its 95% interval. The dashed line is the "
            "standard.",
            "Length (mm)",
            "Relative weight",
            2.6,
            "xy",
        ),
    },
    (
        "The log₁₀ of weight was fitted to that of length by least squares. Relative weight is 100 × weight over the "
        "standard weight, whose log₁₀ is a + b × log₁₀ length for fish from a least length up, as the table of "
        "standards gives them. An outlier has a studentised residual beyond the 5% Bonferroni "
        "bound; outliers are kept in every estimate.",
    ),
    {
        "log10_a": "The line is of log₁₀ weight on log₁₀ length.",
        "b": "With a slope above 3, fish grow plumper as they lengthen.",
        "relative_weight": "Mean relative weight, for all fish and for each size class up to the next.",
        "outliers": "Fish whose weight is far from the fit, by their row in the file.",
        "fit": "The SD of log₁₀ weight about the line, and the correlation of its intercept and slope.",
        "standards": STANDARDS_CAPTION,
    },
    presentation=Presentation(LABELS, _TOPICS, _BY_CLASS),
    second_headline=("b", "Slope of log weight on log length"),
    choose=_all_fish,
    subject="Mean relative weight",
)


def finding(count: int, slope: Row, relative_weight: Row | None, standards: Standards) -> str:
    if not relative_weight:
        power = with_interval(slope, "{:.2f}".format)
        return f"From {count:,} fish, weight rises as length to the power {power}. They have no relative weight."
    whose, gap = standards.whose(standards.weight_source), round(relative_weight["estimate"]) - 100
    text = f"Mean relative weight is {with_interval(relative_weight, '{:.0f}'.format)}"
    if gap and (relative_weight["upper"] < 100 or relative_weight["lower"] > 100):
        text += (
            f": fish weigh {abs(gap)}% {'more' if gap > 0 else 'less'} than {whose or 'the'} standard for their length."
        )
    else:
        text += f", which is not clearly different from {whose or 'the'} standard of 100."
    return text + ASSUMED_WALLEYE * (standards.assumed and bool(whose))
