"""The sex ratio of one group of fish."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import expit, xlogy

from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Chart, Form, Piece, label_of
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Z95, Row, proportion, single
from vitreus.core.wording import listed, percent, with_interval
from vitreus.inference.regression import glm, standard_errors
from vitreus.survey.sex_ratio.figures import shares
from vitreus.survey.terms import MODELS_CAPTION, Cells, rank_subsets


def form(terms: Sequence[Named]) -> Form:
    return Form(
        [term.name for term in terms],
        ("female_share", "Share of females"),
        {
            "female_share": Chart(
                "The share of females in the best model, with 95% intervals.", "Females", "", 1 + len(terms)
            )
        },
        (
            "Each fish of known sex is a trial in a binomial GLM with a logit link. Every additive subset of the "
            "terms was fitted, and the estimates are from the model of lowest AICc, with Wald intervals on the "
            "logit scale. They describe the catch: gear that takes one sex more readily is not corrected for.",
        ),
        {"female_share": "The share of females among the fish of known sex.", "models": MODELS_CAPTION},
    )


def estimate(terms: Sequence[Named], fish: pd.DataFrame, notes: Notes) -> Piece:
    cells = Cells.of(fish, terms)
    females, sexed = cells.total((fish["sex"] == "female").to_numpy()), cells.total()
    fits, scores = {}, {}
    for subset in cells.subsets():
        design = cells.design(subset)
        fits[subset] = fit = glm("binomial", design, females, sexed)
        likelihood = (xlogy(females, fit.fitted) + xlogy(sexed - females, 1 - fit.fitted)).sum()
        scores[subset] = (float(likelihood), design.shape[1])
    best, models = rank_subsets(cells, scores, notes)

    design, fit = cells.design(best), fits[best]
    logits, errors = design @ fit.coefficients, standard_errors(design, fit.covariance)
    records, labels, alike = [], [], []
    for keys, members in cells.distinct(best):
        logit, se, share = logits[members[0]], errors[members[0]], fit.fitted[members[0]]
        labels.append(label_of(keys) or "All fish")
        if min(share, 1 - share) < 1e-7:  # Wald's interval fails at 0 and 1, where Wilson's holds.
            values = proportion(females[members].sum(), sexed[members].sum())
            alike.append(labels[-1])
        else:
            lower, upper = expit([logit - Z95 * se, logit + Z95 * se])
            values = {"estimate": share, "se": share * (1 - share) * se, "lower": lower, "upper": upper}
        records.append(single("female_share", values, **keys))
    if alike:
        notes.warn(
            "one_sex",
            f"Every fish{f' of {listed(alike)}' if best else ''} is of one sex. Go by the interval, not the estimate, "
            "and check whether the gear or the timing missed the other sex.",
        )
    overall = f"Of {sexed.sum():,.0f} fish of known sex, "
    if best:
        text = overall + f"{percent(females.sum() / sexed.sum())} are female. " + _varying(records, labels, cells, best)
    else:
        text = overall + f"{with_interval(records[0], percent)} are female."
        text += f" The share does not clearly vary with {listed(cells.names, last='or')}." * bool(terms)
    return Piece(records, text, {"female_share": partial(shares, records, labels)}, {"models": models})


def _varying(records: Sequence[Row], labels: Sequence[str], cells: Cells, best: Sequence[int]) -> str:
    order = np.argsort([record["estimate"] for record in records], kind="stable")
    low, high = (f"{with_interval(records[index], percent)} for {labels[index]}" for index in order[[0, -1]])
    return f"The share varies with {listed(cells.names[term] for term in best)}, from {low} to {high}."
