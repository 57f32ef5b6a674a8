"""The sex ratio of one group of fish, as estimates and tables."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import pandas as pd

from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import proportion, single
from vitreus.core.wording import group_in_words
from vitreus.inference.regression import standard_errors
from vitreus.survey.model_selection import Cells, rank_subsets
from vitreus.survey.sex_ratio import checks, figures, findings, model


def estimate(terms: Sequence[Named], fish: pd.DataFrame, notes: Notes) -> Piece:
    cells = Cells.of(fish, terms)
    females, sexed = cells.total((fish["sex"] == "female").to_numpy()), cells.total()
    fits, scores = {}, {}
    for subset in cells.subsets():
        design = cells.design(subset)
        fits[subset] = model.fit_female_share(design, females, sexed)
        scores[subset] = (model.log_likelihood(fits[subset], females, sexed), design.shape[1])
    best, models = rank_subsets(cells, scores, notes)

    design, fit = cells.design(best), fits[best]
    logits, errors = design @ fit.coefficients, standard_errors(design, fit.covariance)
    records, labels, one_sex = [], [], []
    for keys, members in cells.distinct(best):
        share = fit.fitted[members[0]]
        labels.append(group_in_words(keys) or "All fish")
        if min(share, 1 - share) < 1e-7:  # Wald's interval fails at 0 and 1, where Wilson's holds.
            values = proportion(females[members].sum(), sexed[members].sum())
            one_sex.append(labels[-1])
        else:
            values = model.wald_interval(share, logits[members[0]], errors[members[0]])
        records.append(single("female_share", values, **keys))
    if one_sex:
        checks.warn_of_one_sex(one_sex, notes, has_terms=bool(best))
    text = findings.finding(records, labels, cells, best, females.sum() / sexed.sum())
    # Groups may each have another best model, so they are compared on all their fish.
    overall = [single("female_share", proportion(females.sum(), sexed.sum()))] if best else records
    panels = {"female_share": partial(figures.shares, records, labels)}
    return Piece(records, text, panels, {"models": models}, headline=overall)
