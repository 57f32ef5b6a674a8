"""The words of `growth`: its method, captions and findings."""

from __future__ import annotations

import math
from collections.abc import Sequence

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.shown_units import amount, amount_with_interval
from vitreus.core.wording import listed, with_interval
from vitreus.inference.multiplicity import LEVEL, holm
from vitreus.survey.growth.inputs import Settings

NAMES = {"von_bertalanffy": "von Bertalanffy", "gompertz": "Gompertz", "logistic": "logistic"}
CAPTIONS = {
    "linf": "L∞ is the mean length that the curve levels off at.",
    "k": "K is how quickly it does so; each kind of curve has its own meaning of K.",
    "t0": "t₀ is the age at no length (von Bertalanffy), or at the fastest growth (Gompertz, logistic).",
    "models": "Each curve's residual sum of squares and AIC, the best first.",
    "tests": (
        "Likelihood-ratio tests. A small robust p says that the groups differ in that respect. The plain p takes fish "
        "of all ages to scatter alike, and is often too small."
    ),
    "length_at_age": "Mean length at each age on the fitted curve.",
}
LABELS = {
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
    "chisq": Label("χ²"),
    "robust_p": Label("Robust p"),
    "options.bin_mm": Label("Length bin", "mm"),
} | {f"model={name}": Label(words) for name, words in NAMES.items()}


def form(settings: Settings) -> Form:
    chart = Chart("Length at age, with each fitted curve and its 95% band.", "Age (years)", "Length (mm)")
    keys = ["model", *([settings.compare.name] if settings.compare else [])]
    text = _method(settings.replicates, settings.fraction, settings.bin_mm, compared=settings.compare is not None)
    topics = [
        Topic(
            "Length at age",
            ["growth", "groups"],
            [View(["linf", "k", "t0"]), View("length_at_age", across="age", intervals=False)],
        ),
        Topic("Tests", tables=[View("tests"), *[View("models")] * (len(settings.models) > 1)], diagnostic=True),
    ]
    headline = ("linf", "Asymptotic length (mm)")
    return Form(keys, headline, {"growth": chart}, text, CAPTIONS, presentation=Presentation(LABELS, topics))


def _levels(keys: Row) -> list[str]:
    return [str(value) for name, value in keys.items() if name != "model"]


def legend(keys: Row, several: bool) -> str:
    return ", ".join([*_levels(keys), NAMES[keys["model"]]] if several else _levels(keys))


def subject(keys: Row, *, several: bool) -> str:
    """Which curve a note is about, where there is more than one."""
    return f" ({which})" if (which := legend(keys, several)) else ""


def finding(records: Sequence[Row], models: Sequence[Row], tests: Sequence[Row], compared: str | None) -> str:
    best = models[0]["model"]
    own = [record for record in records if record["model"] == best]
    parts = [f"Of the {len(models)} curves, the {NAMES[best]} fits best."] if len(models) > 1 else []
    for linf, k in list(zip(own[::3], own[1::3], strict=True))[:4]:
        who = f"For {linf[compared]}, growth" if compared else f"In {models[0]['n']:,} aged fish, growth"
        if math.isnan(linf["estimate"]):
            parts.append(f"{who} shows no plateau.")
            continue
        rate = "" if math.isnan(k["estimate"]) else f", with K {with_interval(k, '{:.2f}'.format)}"
        parts.append(f"{who} levels off at {amount_with_interval(linf, 'mm')}{rate}.")
    if p := {test["hypothesis"]: test["robust_p"] for test in tests if test["model"] == best}:
        shown = "p < 0.001" if p["same_curve"] < 0.001 else f"p = {p['same_curve']:.2g}"
        adjusted = holm([p[f"same_{name}"] for name in ("linf", "k", "t0")])
        clear = [label for label, own in zip(("L∞", "K", "t₀"), adjusted, strict=True) if own < LEVEL]
        how = f"in {listed(clear)}" if clear else "though no one parameter can be singled out"
        differ = f"The curves differ by {compared} ({shown}), {how}."
        alike = f"The curves do not clearly differ by {compared} ({shown})."
        parts.append(differ if p["same_curve"] < LEVEL else alike)
    return " ".join(parts)


def _method(replicates: int, fraction: float, bin_mm: float | None, *, compared: bool) -> tuple[str, ...]:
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
    sample = "The aged fish are taken as a random sample of each age."
    if bin_mm:
        sample = (
            f"Each aged fish is weighted by the measured fish that it stands for in its {amount(bin_mm, 'mm')} bin; "
            "AIC and χ² then use the weights' effective sample size, and are approximate."
        )
    return (
        "Length was fitted to age by least squares: von Bertalanffy L∞(1 − e^−K(a−t₀)), Gompertz L∞·exp(−e^−K(a−t₀)) "
        f"or logistic L∞/(1 + e^−K(a−t₀)). Intervals are percentiles of {replicates:,} refits to {resampled}.{tests} "
        f"{sample} Gear that misses the smaller fish of an age biases the curve.",
    )
