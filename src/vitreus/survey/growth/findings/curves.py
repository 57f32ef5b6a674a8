"""The words of `growth`: its method, captions and findings."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence

import pandas as pd

from vitreus.core.groups import Chart, Form, first_of
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.shown_units import amount, amount_with_interval
from vitreus.core.wording import group_in_words, listed
from vitreus.inference.multiplicity import LEVEL, holm
from vitreus.survey import linked_nets
from vitreus.survey.growth.inputs.samples import Settings

NAMES = {"von_bertalanffy": "von Bertalanffy", "gompertz": "Gompertz", "logistic": "logistic"}
CAPTIONS = {
    "linf": "L∞ is the mean length that the curve levels off at.",
    "k": "K is how quickly it does so.",
    "t0": "t₀ is the age at no length (von Bertalanffy), or at the fastest growth (Gompertz, logistic).",
    "models": "Each curve's residual sum of squares and AIC, the best first.",
    "tests": (
        "Likelihood-ratio tests. A small robust p says that the groups differ in that respect. The plain p takes fish "
        "of all ages to scatter alike, and is often too small."
    ),
    "length_at_age": "Mean length at each age on the fitted curve.",
}
LABELS = (
    linked_nets.LABELS
    | {
        "linf": Label("L∞", "mm"),
        "k": Label("K", "per year"),
        "t0": Label("t₀", "years"),
        "model": Label("Curve"),
        "models": Label("Curves compared"),
        "length_at_age": Label("Length at age", "mm"),
        "n": Label("Aged fish"),
        "rss": Label("Residual sum of squares", "mm²"),
        "weight": Label("Weight of evidence", SHARE),
        "tests": Label("Tests of differences"),
        "hypothesis": Label("What the groups would share"),
        "hypothesis=same_linf": Label("L∞"),
        "hypothesis=same_k": Label("K"),
        "hypothesis=same_t0": Label("t₀"),
        "hypothesis=same_curve": Label("The whole curve"),
        "chisq": Label("χ²", decimals=1),
        "robust_p": Label("Robust p"),
        "options.bin_mm": Label("Length bin", "mm"),
        "options.fraction": Label("Share of the fish in each refit"),
        "options.replicates": Label("Bootstrap refits"),
    }
    | {f"model={name}": Label(words) for name, words in NAMES.items()}
)
SHOWN_AGES = [*range(11), 12, 15, 20, 25, 30, 40, 50]
_MOST_NAMED = 3
_RESPECTS = ("their final length (L∞)", "their steepness (K)", "their starting age (t₀)")


def form(settings: Settings) -> Form:
    chart = Chart("Length at age, with each fitted curve and its 95% band.", "Age (years)", "Length (mm)", 2.8, "xy")
    keys = ["model", *([settings.compare.name] if settings.compare else [])]
    at_age = View("length_at_age", across="age", where={"age": SHOWN_AGES}, intervals=False)
    topics = [
        Topic("Length at age", ["groups", "growth"], [at_age, View(["linf", "k", "t0"])]),
        Topic("Tests", tables=[View("tests"), *[View("models")] * (len(settings.models) > 1)], diagnostic=True),
    ]
    return Form(
        keys,
        ("length_at_age", "Mean length (mm)"),
        {"growth": chart},
        _method(settings),
        CAPTIONS,
        presentation=Presentation(LABELS, topics, at_age),
        choose=at_one_age,
        subject="Length at age {age}",
    )


def telling_age(ages: Iterable[int]) -> int:
    """Among the ages that most curves reach, one by which growth has told, and at which fish are still many."""
    counts = Counter(ages)
    most = max(counts.values())
    shared = sorted(age for age, count in counts.items() if count >= most)
    return shared[min(len(shared) // 3, 4)]


def at_one_age(rows: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Groups are compared on that, since L∞ is poorly known without old fish."""
    rows = first_of("model", rows, by)
    return rows[rows["age"] == telling_age(rows["age"])]


def _levels(keys: Row) -> list[str]:
    return [group_in_words({name: value}) for name, value in keys.items() if name != "model"]


def legend(keys: Row, several: bool) -> str:
    return ", ".join([*_levels(keys), NAMES[keys["model"]]] if several else _levels(keys))


def subject(keys: Row, *, several: bool) -> str:
    """Which curve a note is about, where there is more than one."""
    return f" ({which})" if (which := legend(keys, several)) else ""


def finding(
    records: Sequence[Row], at_age: Sequence[Row], models: Sequence[Row], tests: Sequence[Row], compared: str | None
) -> str:
    best = models[0]["model"]
    linfs = [row for row in records if row["model"] == best and row["parameter"] == "linf"]
    lengths = [row for row in at_age if row["model"] == best]
    if lengths:
        age = telling_age(row["age"] for row in lengths)
        lengths = [row for row in lengths if row["age"] == age]
    parts = _of_levels(linfs, lengths, compared) if compared else [_of_all(linfs[0], lengths, models[0]["n"])]
    if p := {test["hypothesis"]: test["robust_p"] for test in tests if test["model"] == best}:
        shown = "p < 0.001" if p["same_curve"] < 0.001 else f"p = {p['same_curve']:.2g}"
        adjusted = holm([p[f"same_{name}"] for name in ("linf", "k", "t0")])
        clear = [label for label, own in zip(_RESPECTS, adjusted, strict=True) if own < LEVEL]
        differ = f"The growth curves differ by {compared} ({shown}){f', in {listed(clear)}' * bool(clear)}."
        alike = f"The growth curves do not clearly differ by {compared} ({shown})."
        parts.insert(0, differ if p["same_curve"] < LEVEL else alike)
    return " ".join([*parts, *[f"Of the {len(models)} curves, the {NAMES[best]} fits best."] * (len(models) > 1)])


def _of_all(linf: Row, lengths: Sequence[Row], count: int) -> str:
    if math.isnan(linf["estimate"]):
        return f"In {count:,} aged fish, growth shows no plateau."
    text = f"In {count:,} aged fish, growth levels off at {amount_with_interval(linf, 'mm')}."
    return "".join([text, *(f" At age {row['age']} they average {amount(row['estimate'], 'mm')}." for row in lengths)])


def _of_levels(linfs: Sequence[Row], lengths: Sequence[Row], compared: str) -> list[str]:
    def who(row: Row) -> str:
        return group_in_words({compared: row[compared]})

    def each(rows: Sequence[Row]) -> str:
        ordered = sorted(rows, key=lambda row: -row["estimate"])
        texts = [f"{amount(row['estimate'], 'mm')} for {who(row)}" for row in ordered]
        return listed(texts) if len(rows) <= _MOST_NAMED else f"between {texts[-1]} and {texts[0]}"

    level = [row for row in linfs if not math.isnan(row["estimate"])]
    parts = [f"Mean length at age {lengths[0]['age']} is {each(lengths)}."] if lengths else []
    parts += [f"Growth levels off at {each(level)}."] if level else []
    if rising := [who(row) for row in linfs if math.isnan(row["estimate"])]:
        parts.append(f"For {listed(rising)}, growth shows no plateau.")
    return parts


def _method(settings: Settings) -> tuple[str, ...]:
    fraction, compared = settings.fraction, settings.compare is not None
    resampled = (
        "resampled fish, widened where few fish bear on a parameter"
        if fraction == 1
        else f"random {fraction:.0%} subsets of the fish"
    )
    tests = compared * (
        " Each test is χ² = n × ln(RSS with the parameter shared / RSS with none shared). The findings go by its "
        "robust p, which sets the gain in RSS against the scatter of the fish that bear on it, and allow for testing "
        "three parameters (Holm)."
    )
    return (
        "Length was fitted to age by least squares: von Bertalanffy L∞(1 − e^−K(a−t₀)), Gompertz L∞·exp(−e^−K(a−t₀)) "
        "or logistic L∞/(1 + e^−K(a−t₀)), each with its own meaning of K. Intervals are percentiles of "
        f"{settings.replicates:,} refits to {resampled}.{tests} {sampling(settings)}",
    )


def sampling(settings: Settings) -> str:
    """What each aged fish was taken to stand for."""
    by_bin = ""
    if settings.bin_mm:
        by_bin = (
            f"Each aged fish is weighted by the measured fish that it stands for in its bin of "
            f"{amount(settings.bin_mm, 'mm')}; AIC and χ² then use the weights' effective sample size, and are "
            "approximate. "
        )
    if settings.nets:
        return by_bin + settings.nets.method
    random = "The aged fish are taken as a random sample of each age. "
    return f"{by_bin or random}Gear that misses the smaller fish of an age biases the curve."
