"""The words of `net_selectivity`: its method, captions and finding."""

from __future__ import annotations

from functools import partial

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.selectivity import NET_PARAMETERS
from vitreus.core.groups import Chart, Form, first_of
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.shown_units import amount, amount_with_interval, bare_amount
from vitreus.survey.net_selectivity.inputs.catches import Settings
from vitreus.survey.net_selectivity.model import Catches

NAMES = {
    "lognormal": "lognormal",
    "normal_fixed": "fixed-width normal",
    "normal_scaled": "scaled normal",
    "binormal": "two-peaked normal",
}
LABELS = {
    "curve": Label("Curve"),
    "length": Label("Length", "mm"),
    "mode": Label("Length caught best", "mm"),
    "sd": Label("Spread (SD)", "mm"),
    "log_sd": Label("Spread (SD of log length)"),
    "second_mode": Label("Second peak", "mm"),
    "second_sd": Label("Its spread", "mm"),
    "second_height": Label("Its height", SHARE),
    "retention": Label("Retention", SHARE),
    "models": Label("Curves compared"),
    "deviance": Label("Deviance", decimals=1),
    "dispersion": Label("Dispersion", decimals=1),
    "qaic": Label("QAIC", decimals=1),
    "weight": Label("Weight of evidence", SHARE),
    "meshes": Label("Meshes"),
    "mesh": Label("Mesh"),
    "ratio": Label("Times the smallest", decimals=2),
    "effort": Label("Effort"),
    "catch": Label("Fish caught"),
    "best_length": Label("Length caught best", "mm"),
} | {f"curve={name}": Label(words) for name, words in NAMES.items()}
_CAPTIONS = {
    "mode": "The length that the smallest mesh catches best.",
    "sd": "How widely around that length it catches.",
    "log_sd": "How widely around that length it catches, as a share of it.",
    "second_mode": "The length at a second, lower peak, such as tangled fish make.",
    "second_sd": "How wide that peak is.",
    "second_height": "How high it is beside the first.",
    "retention": "How well all the meshes together catch each length, beside the length that they catch best.",
    "models": "Each curve's fit, the best first. A dispersion well over 1 says that the catches stray from the curve.",
    "meshes": "Each mesh, its catch, and the length that it catches best.",
}
_CHARTS = {
    "retention": Chart(
        "How well the nets catch each length, beside the length that they catch best, with a 95% band.",
        "Length (mm)",
        "Retention",
        2.8,
        "xy",
    ),
    "residuals": Chart(
        "Where the catches stray from the curve: a circle's area is its deviance residual. Runs of one kind along a "
        "mesh show a poor fit, or a mesh that fished harder.",
        "Length (mm)",
        "Mesh",
        2.8,
        "x",
    ),
}
_METHOD = (
    "The fish of each length were shared among the meshes in proportion to each one's effort and selection (Millar's "
    "SELECT model), by maximum likelihood. The length that a mesh catches best is in proportion to its size. Standard "
    "errors are widened by any overdispersion, and curves are ranked by QAIC. Every mesh is taken to catch its own "
    "best length equally well, and fish of every length to meet the nets equally often. The catches cannot test that: "
    "if large fish swim farther, they are still over-counted."
)


def form(settings: Settings) -> Form:
    parameters = list(dict.fromkeys(name for curve in settings.curves for name in NET_PARAMETERS[curve]))
    smallest = f"The curve of the smallest mesh ({settings.names[min(settings.names)]})."
    topics = [
        Topic("What the nets catch", ["retention", "groups"], [View("meshes")]),
        Topic("Fit of the curve", ["residuals"], [View(parameters, smallest), View("models")], diagnostic=True),
    ]
    return Form(
        ["curve", "length"],
        ("mode", "Length that the smallest mesh catches best (mm)"),
        _CHARTS,
        (_METHOD,),
        _CAPTIONS,
        presentation=Presentation(LABELS, topics),
        choose=partial(first_of, "curve"),
        subject="The length that the smallest mesh catches best",
    )


def finding(mode: Row, smallest: str, lengths: Floats, retention: Floats, catches: Catches, curves: int) -> str:
    good = np.flatnonzero(retention >= retention.max() / 2)
    beyond = " or more" * bool(good[-1] == len(lengths) - 1)
    gaps = ", apart from dips between meshes" * bool(np.diff(good).max(initial=1) > 1)
    best = f" Of the {curves} curves, the {NAMES[mode['curve']]} fits best." * (curves > 1)
    return (
        f"Together the {len(catches.ratios)} meshes are best at catching fish of "
        f"{amount(lengths[retention.argmax()], 'mm')}. They do at least half as well from "
        f"{bare_amount(lengths[good[0]], 'mm')} to {amount(lengths[good[-1]], 'mm')}{beyond}{gaps}; other sizes are "
        f"far scarcer in the catch than in the water. Going by {catches.counts.sum():,.0f} fish, the smallest mesh "
        f"({smallest}) is best for those of {amount_with_interval(mode, 'mm')}.{best}"
    )
