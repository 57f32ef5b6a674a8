"""The words of `age_key`: its method, captions and finding."""

from __future__ import annotations

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.shown_units import amount
from vitreus.core.wording import percent, with_interval
from vitreus.survey import linked_nets
from vitreus.survey.age_key.model import AgedSample

LABELS = linked_nets.LABELS | {
    "proportion": Label("Share of the fish", SHARE),
    "mean_length": Label("Mean length", "mm"),
    "mean_age": Label("Mean age", "years"),
    "numbers": Label("Numbers at age"),
    "aged": Label("Fish aged"),
    "fish": Label("Of all measured fish"),
    "caught": Label("Before the correction for the nets"),
    "from_selectivity": Label("Of that, from the selectivity curve"),
    "key": Label("Age-length key"),
    "bin": Label("Length bin, from", "mm"),
    "share": Label("Share of the bin", SHARE),
    "covariance": Label("Covariance"),
    "other_age": Label("Other age"),
    "options.bin_mm": Label("Length bin", "mm"),
}


def form(bin_mm: float, nets: linked_nets.Nets | None = None, *, grouped: bool = False) -> Form:
    among = "the fish, corrected for the nets' selectivity" if nets else "all measured fish"
    shares = View("proportion", across="age", intervals=False)
    tables = [View("mean_age"), shares] if grouped else [View(["proportion", "mean_length"], most=15)]
    topics = [Topic("Ages", ["groups", "ages"], tables), Topic("Age-length key", ["key"], diagnostic=True)]
    return Form(
        ["age"],
        ("mean_age", "Mean age (years)"),
        {
            "ages": Chart(
                f"The share of each age among {among}, with 95% intervals.",
                "Age (years)",
                "Share of the fish",
                2.4,
                "xy",
            ),
            "key": Chart(
                "The key: a point's area is that age's share of its length bin.",
                "Length (mm)",
                "Age (years)",
                2.8,
                "xy",
            ),
        },
        (
            f"In each bin of {amount(bin_mm, 'mm')}, the ages of the aged fish were applied to all measured fish. "
            "Mean length at age weights each aged fish by the number of measured fish that it stands for. Standard "
            "errors allow for both the length sample and the ageing subsample, but not for errors in reading ages.",
            *([nets.method] if nets else []),
        ),
        {
            "proportion": f"Each age's share of {among}.",
            "mean_length": "Mean length at each age.",
            "mean_age": f"The mean age of {among}.",
            "numbers": "How many fish of each age were aged, and how many of all measured fish the key gives it.",
            "key": "Each age's share of the aged fish in each length bin, which is named by its lower end.",
            "covariance": "The covariance of the numbers at each pair of ages, which a catch curve takes over.",
        },
        presentation=Presentation(LABELS, topics),
    )


def finding(sample: AgedSample, commonest: Row) -> str:
    if sample.netted:
        return (
            f"Age {commonest['age']} is the commonest, at {with_interval(commonest, percent)}. "
            f"{linked_nets.corrected(sample.netted.retention)} Of {sample.measured.sum():,.0f} fish measured, the "
            f"{len(sample.lengths):,} that were aged run from age {sample.ages[0]} to {sample.ages[-1]}."
        )
    return (
        f"Age {commonest['age']} is the commonest, at {with_interval(commonest, percent)} of the "
        f"{sample.measured.sum():,.0f} fish measured. The {len(sample.lengths):,} that were aged run from age "
        f"{sample.ages[0]} to {sample.ages[-1]}."
    )
