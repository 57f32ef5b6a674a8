"""What live recaptures say, and how that was found, in plain words."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row, proportion
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.shown_units import amount_with_interval
from vitreus.core.wording import counted, listed, percent, with_interval
from vitreus.tagging.live_recapture.inputs.options import Settings
from vitreus.tagging.live_recapture.inputs.study import STEP, Occasions
from vitreus.tagging.live_recapture.model.homing import independent_recaptures
from vitreus.tagging.live_recapture.model.m_array import MArray

WORDS = {
    "survival": "survival",
    "mean_survival": "mean survival",
    "capture_probability": "the chance of capture",
    "abundance": "abundance",
    "superpopulation": "the number ever present",
}
_RATES = {"survival_by": "Survival", "capture_by": "Chance of capture", "entry_by": "Entry"}
_VARIES = {"occasion": "by occasion", "none": "constant"}
_OVER = {STEP: "from one occasion to the next"} | {unit: f"over a {unit}" for unit in ("day", "week", "month", "year")}
_TESTS = {
    "3.SR": "3.SR: new tags are seen again as often",
    "3.SM": "3.SM: and as soon",
    "2.CT": "2.CT: a capture has no bearing on the next",
    "2.CL": "2.CL: nor on later ones",
    "total": "All four",
}
LABELS = (
    {
        "survival": Label("Survival", SHARE),
        "mean_survival": Label("Mean survival", SHARE),
        "capture_probability": Label("Chance of capture", SHARE),
        "abundance": Label("Abundance", "fish"),
        "superpopulation": Label("Ever present", "fish"),
        "fidelity": Label("Recaptures at the tagging site", SHARE),
        "site": Label("Tagged at"),
        "occasion": Label("Occasion"),
        "occasions": Label("Occasions"),
        "sample": Label("Date or name"),
        "sample_year": Label("Year"),
        "caught": Label("Fish caught"),
        "recaptured": Label("Tagged earlier"),
        "released": Label("Let go"),
        "seen_again": Label("Seen again"),
        "interval": Label("Time to the next", decimals=2),
        "time_unit": Label("Unit of time"),
        "models": Label("Models"),
        "k": Label("Rates fitted"),
        "minus2_log_likelihood": Label("−2 log likelihood", decimals=1),
        "qaicc": Label("QAICc", decimals=1),
        "c_hat": Label("ĉ", decimals=2),
        "weight": Label("Weight of evidence", SHARE),
        "all_estimates": Label("Every model"),
        "fit_tests": Label("Tests of fit"),
        "test": Label("Test"),
        "chi_square": Label("χ²", decimals=1),
        "z": Label("z", decimals=1),
        "homing": Label("Homing"),
        "returned": Label("Returned"),
        "strayed": Label("Strayed"),
        "recaptured_fish": Label("Fish recaptured"),
        "recaptures": Label("Recaptures"),
        "model=cjs": Label("Cormack-Jolly-Seber"),
        "model=popan": Label("POPAN"),
        "options.period": Label("One occasion is a"),
    }
    | {prefix + name: Label(words) for name, words in _RATES.items() for prefix in ("", "options.")}
    | {f"{name}={code}": Label(words) for name in _RATES for code, words in _VARIES.items()}
    | {f"test={name}": Label(words) for name, words in _TESTS.items()}
)
_CJS = (
    "The Cormack-Jolly-Seber model follows each fish from its {first} capture. It survives each interval, and is "
    "caught at each occasion, with chances that all fish share. Survival is apparent: a fish that leaves for good, or "
    "loses its tag, counts as dead. The likelihood was maximised, and intervals are Wald's, on the logit."
)
_POPAN = (
    "POPAN adds the fish that were never caught, by taking untagged fish to be as easily caught as tagged ones. The "
    "intervals of its numbers are on the log scale."
)
_AVERAGED = (
    "The estimates are averaged over the models by their AICc weights, or QAICc's where ĉ is above 1, and their "
    "errors include how the models differ."
)


def form(settings: Settings, by: Sequence[str]) -> Form:
    over = _OVER[settings.unit]
    charts = {
        "rates": Chart(
            f"Survival {over}, drawn between its two occasions, and the chance of capture at each, with 95% intervals.",
            "Occasion",
            "Share of fish",
            2.6,
        ),
        "abundance": Chart("Abundance at each occasion, with 95% intervals.", "Occasion", "Abundance (fish)", 2.4),
    }
    method = [_CJS.format(first="second" if settings.transients else "first")]
    method += [_POPAN] * settings.popan + [_AVERAGED] * (len(settings.choices) > 1)
    captions = {
        "survival": f"Survival is the share of fish that live, stay and keep their tags {over}, after that occasion.",
        "mean_survival": f"Mean survival {over} is that of the intervals which have an estimate in every model.",
        "capture_probability": "The chance of capture is the share of the fish alive that are caught at an occasion.",
        "abundance": "The number of fish that the gear can catch.",
        "superpopulation": "The fish that were present at one occasion or more.",
        "fidelity": "The share of recaptures, at later spawnings, that were where the fish had been tagged.",
        "occasions": "Each occasion's catch, and how many of the fish let go were caught again.",
        "models": "Each model, the best first.",
        "fit_tests": "Whether every fish has the same prospects, whatever its past. A small p says not. ĉ is χ² over "
        "its degrees of freedom, and should be near 1.",
        "all_estimates": "The estimates of every model.",
        "homing": "A fish that is recaptured often tends to do the same each time, so returned and strayed are the "
        "independent recaptures that these are worth.",
    }
    keys = ["occasion", *["site"] * settings.site_key]
    return Form(
        keys,
        ("survival", f"Survival {over}"),
        charts,
        (" ".join(method),),
        captions,
        presentation=_presentation(settings, by),
        subject=f"Survival {over}",
    )


def _presentation(settings: Settings, by: Sequence[str]) -> Presentation:
    """Rates that go by occasion share a table, and so do those that do not."""
    varies = {
        name: any(choice[option] == "occasion" for choice in settings.choices)
        for name, option in (("survival", "survival_by"), ("capture_probability", "capture_by"))
    }
    overall = View(["mean_survival", *(name for name in varies if not varies[name])])
    each = [View(names, most=60)] if (names := [name for name in varies if varies[name]]) else []
    counts = View("occasions", columns=[*by, "occasion", "sample", "caught", "recaptured", "released", "seen_again"])
    topics = [
        Topic("Survival from live recaptures", ["groups", "rates"], [overall, *each, counts]),
        Topic("Abundance", ["abundance"], [View("abundance", most=60), View("superpopulation")]),
        Topic("Return to the tagging site", [], [View("fidelity"), View("homing")]),
        Topic("Fit to the recaptures", [], [View("models"), View("fit_tests")], diagnostic=True),
    ]
    return Presentation(LABELS, topics)


def when(label: str, *, after: bool = False) -> str:
    """'in 2019', 'on 2019-04-12' or 'at occasion 3'."""
    if not re.match(r"(19|20)\d\d", label):
        return f"{'after' if after else 'at'} occasion {label}"
    return f"{'after' if after else 'on' if re.match(r'.{4}-..-', label) else 'in'} {label}"


def described(model: Mapping[str, str]) -> str:
    return listed(f"{words.lower()} {_VARIES[model[name]]}" for name, words in _RATES.items() if name in model)


def survival(
    records: Sequence[Row], overall: Row, models: Sequence[Row], occasions: Occasions, data: MArray, settings: Settings
) -> str:
    labels = dict(zip(occasions.numbers.tolist(), occasions.labels, strict=True))

    def known(parameter: str) -> list[Row]:
        return [row for row in records if row["parameter"] == parameter and not np.isnan(row["estimate"])]

    rates, count = known("survival"), len(labels)
    span = f" from {occasions.labels[0]} to {occasions.labels[-1]}" * (not np.isnan(occasions.years[0]))
    text = (
        f"With {counted(data.recaptured.sum(), 'recapture')} of {data.unmarked.sum():,.0f} fish at {count} occasions"
        f"{span}, survival {_OVER[settings.unit]} "
    )
    if np.isnan(overall["estimate"]):
        text += "has no overall estimate."
    else:
        text += f"{'averages' if len(rates) > 1 else 'is'} {with_interval(overall, percent)}."
    if len(rates) > 1:
        low, high = (end(rates, key=lambda row: row["estimate"]) for end in (min, max))
        ends = [f"{percent(row['estimate'])} {when(labels[row['occasion']], after=True)}" for row in (low, high)]
        overlap = ", though their intervals overlap" * (not low["upper"] < high["lower"])
        text += f" It runs from {ends[0]} to {ends[1]}{overlap}." * (high["estimate"] - low["estimate"] > 0.02)
    text += " Fish that leave for good, or lose their tags, count as dead."
    if numbers := known("abundance"):
        latest = numbers[-1]
        text += f" There were about {amount_with_interval(latest, 'fish')} {when(labels[latest['occasion']])}."
    if len(models) > 1:
        text += (
            f" The estimates average {len(models)} models, of which the best has {described(models[0])}, and "
            f"{percent(models[0]['weight'])} of the weight."
        )
    return text


def homing(fish: pd.DataFrame | None) -> str:
    if fish is None or fish.empty:
        return ""
    home, recaptures = (fish[name].to_numpy(float) for name in ("home", "recaptures"))
    worth = independent_recaptures(home, recaptures)
    share = {name: float(each) for name, each in proportion(worth * (home.sum() / recaptures.sum()), worth).items()}
    return (
        f"Of {counted(recaptures.sum(), 'recapture')} at later spawnings, {with_interval(share, percent)} were at the "
        "site where the fish was tagged."
    )
