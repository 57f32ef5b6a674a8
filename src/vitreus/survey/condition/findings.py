"""The words of `condition`: its method, captions and finding."""

from __future__ import annotations

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.wording import with_interval
from vitreus.survey.species_standards import STANDARDS_CAPTION, Standards

FORM = Form(
    ["category"],
    ("b", "Slope of log weight on log length"),
    {
        "weight": Chart("Weight against length, with the fit and the standard.", "Length (mm)", "Weight (g)"),
        "relative_weight": Chart(
            "Each fish's relative weight, and each size class's mean with its 95% interval.",
            "Length (mm)",
            "Relative weight",
        ),
    },
    (
        "log₁₀ weight was fitted to log₁₀ length by least squares. Relative weight is 100 × weight over the "
        "standard weight, whose log₁₀ is a + b × log₁₀ length for fish from a least length up, as the table of "
        "standards gives them. An outlier has a studentised residual beyond the 5% Bonferroni "
        "bound; outliers are kept in every estimate.",
    ),
    {
        "log10_a": "The intercept of log₁₀ weight (g) on log₁₀ length (mm).",
        "b": "The slope. Above 3, fish grow plumper as they lengthen.",
        "relative_weight": "Mean relative weight, for all fish and for each size class up to the next.",
        "outliers": "Fish whose weight is far from the fit, by their row in the file.",
        "fit": "The SD of log₁₀ weight about the line, and the correlation of its intercept and slope.",
        "standards": STANDARDS_CAPTION,
    },
)


def finding(count: int, slope: Row, relative_weight: Row | None, standards: Standards) -> str:
    text = f"From {count:,} fish, weight rises as length to the power {with_interval(slope, '{:.2f}'.format)}."
    if relative_weight:
        mean = with_interval(relative_weight, "{:.0f}".format)
        whose = standards.whose(standards.weight_source)
        text += f" Mean relative weight is {mean}, where {whose or 'the'} standard is 100."
        text += " They were taken for walleye, since no species is named." * (standards.assumed and bool(whose))
    return text
