"""The growth of one group of fish, as estimates and tables."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, open_spread, single
from vitreus.core.streams import stream
from vitreus.inference.regression import aic, gaussian_log_likelihood, ranked
from vitreus.survey.growth.checks import curves as checks
from vitreus.survey.growth.figures import curves as figures
from vitreus.survey.growth.findings import curves as findings
from vitreus.survey.growth.inputs.samples import Settings, aged_fish, samples_to_fit
from vitreus.survey.growth.model.bootstrap import bootstrap, tail_shares
from vitreus.survey.growth.model.comparison import likelihood_ratio_tests
from vitreus.survey.growth.model.curves import Curves, Sample, fit_curve
from vitreus.survey.linked_nets import corrected


def estimate(settings: Settings, fish: pd.DataFrame, notes: Notes) -> Piece:
    retention = settings.nets.for_fish(fish) if settings.nets else None
    levels = samples_to_fit(aged_fish(fish, settings, retention, notes), settings.compare, notes)
    samples = [sample for _, sample in levels]
    n = sum(len(sample.lengths) for sample in samples)
    effective_n = round(sum(sample.counts.sum() for sample in samples))
    records, models, tests, at_age, draws, lines = [], [], [], [], [], []
    for model in settings.models:
        fits = [fit_curve(model, sample) for sample in samples]
        for index, ((level, sample), (best, _)) in enumerate(zip(levels, fits, strict=True)):
            keys = {"model": model} | level
            rng = stream(settings.seed, "bootstrap", index)
            point, refits, tails = best.parameters(), None, {}
            spreads = dict.fromkeys(point, np.full(settings.replicates, np.nan))
            if np.isfinite(point["linf"][0]):
                refits = bootstrap(best, sample, settings.replicates, settings.fraction, rng, retention)
                spreads, tails = refits.parameters(), tail_shares(best, sample) if settings.fraction == 1 else {}
            values = {
                name: {"estimate": point[name][0]} | open_spread(spreads[name], tails.get(name, 0.025))
                for name in point
            }
            subject = findings.subject(keys, several=len(settings.models) > 1)
            for name in checks.check_curve(values, spreads["linf"], sample, subject, notes):
                values[name], spreads[name] = {}, np.full(settings.replicates, np.nan)
            records += [single(name, each, **keys) for name, each in values.items()]
            draws.append((keys, spreads))
            lines.append(figures.Line(index, findings.legend(keys, len(settings.models) > 1), best, refits))
            if refits:
                at_age += _length_at_age(keys, best, refits, sample)
        rss = sum(rss for _, rss in fits)
        models.append(
            {
                "model": model,
                "n": n,
                "rss": rss,
                "aic": aic(gaussian_log_likelihood(rss, effective_n), 3 * len(fits) + 1),
            }
        )
        if len(samples) > 1:
            tests += [
                {"model": model, "hypothesis": hypothesis, **test._asdict()}
                for hypothesis, test in likelihood_ratio_tests(model, samples, fits).items()
            ]
    models = ranked(models, "aic")
    text = findings.finding(records, at_age, models, tests, settings.compare.name if settings.compare else None)
    text += f" {corrected(retention)}" if retention else ""
    tables: dict[str, list[Row]] = {"models": models, "tests": tests, "length_at_age": at_age}
    return Piece(records, text, {"growth": partial(figures.growth, samples, lines)}, tables, draws)


def _length_at_age(keys: Row, best: Curves, refits: Curves, sample: Sample) -> list[Row]:
    ages = np.arange(np.ceil(sample.ages[0]), sample.ages[-1] + 1e-9)
    columns: dict[str, Any] = {"estimate": best.lengths(ages)[0]} | open_spread(refits.lengths(ages))
    return [
        keys | {"age": int(age)} | {name: float(values[index]) for name, values in columns.items()}
        for index, age in enumerate(ages)
    ]
