"""The growth of one group of fish."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.growth import GrowthModel
from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, open_spread, single
from vitreus.core.streams import stream
from vitreus.inference.regression import aic, gaussian_log_likelihood, ranked
from vitreus.survey.growth import curves, doubts, figures, words
from vitreus.survey.growth.comparison import compare
from vitreus.survey.growth.curves import Curves, Sample
from vitreus.survey.growth.subsample import aged_fish
from vitreus.tables.grouping import levels_of

_FEWEST_FISH = 5
_MOST_COMPARED = 50


@dataclass(frozen=True)
class Settings:
    models: Sequence[GrowthModel]
    compare: Named | None
    bin_mm: float | None
    replicates: int
    fraction: float
    seed: int


def form(settings: Settings) -> Form:
    chart = Chart("Length at age, with each fitted curve and its 95% band.", "Age (years)", "Length (mm)")
    keys = ["model", *([settings.compare.name] if settings.compare else [])]
    method = words.method(
        settings.replicates, settings.fraction, settings.bin_mm, compared=settings.compare is not None
    )
    return Form(keys, ("linf", "Asymptotic length (mm)"), {"growth": chart}, method, words.CAPTIONS)


def estimate(settings: Settings, fish: pd.DataFrame, notes: Notes) -> Piece:
    levels = _samples(aged_fish(fish, settings.bin_mm, settings.compare, notes), settings.compare, notes)
    samples = [sample for _, sample in levels]
    n = sum(len(sample.lengths) for sample in samples)
    worth = round(sum(sample.counts.sum() for sample in samples))
    records, models, tests, at_age, draws, lines = [], [], [], [], [], []
    for model in settings.models:
        fits = [curves.fit(model, sample) for sample in samples]
        for index, ((level, sample), (best, _)) in enumerate(zip(levels, fits, strict=True)):
            keys = {"model": model} | level
            rng = stream(settings.seed, "bootstrap", index)
            point, refits, tails = best.parameters(), None, {}
            spreads = dict.fromkeys(point, np.full(settings.replicates, np.nan))
            if np.isfinite(point["linf"][0]):
                refits = curves.bootstrap(best, sample, settings.replicates, settings.fraction, rng)
                spreads, tails = refits.parameters(), curves.tails(best, sample) if settings.fraction == 1 else {}
            values = {
                name: {"estimate": point[name][0]} | open_spread(spreads[name], tails.get(name, 0.025))
                for name in point
            }
            subject = words.subject(keys, several=len(settings.models) > 1)
            for name in doubts.unsupported(values, spreads["linf"], sample, subject, notes):
                values[name], spreads[name] = {}, np.full(settings.replicates, np.nan)
            records += [single(name, each, **keys) for name, each in values.items()]
            draws.append((keys, spreads))
            lines.append(figures.Line(index, words.legend(keys, len(settings.models) > 1), best, refits))
            if refits:
                at_age += _length_at_age(keys, best, refits, sample)
        rss = sum(rss for _, rss in fits)
        models.append(
            {"model": model, "n": n, "rss": rss, "aic": aic(gaussian_log_likelihood(rss, worth), 3 * len(fits) + 1)}
        )
        if len(samples) > 1:
            tests += [
                {"model": model, "hypothesis": hypothesis, "chisq": chisq, "df": df, "p": p}
                for hypothesis, (chisq, df, p) in compare(model, samples, fits).items()
            ]
    models = ranked(models, "aic")
    finding = words.finding(records, models, tests, settings.compare.name if settings.compare else None)
    tables: dict[str, list[Row]] = {"models": models, "tests": tests, "length_at_age": at_age}
    return Piece(records, finding, {"growth": partial(figures.growth, samples, lines)}, tables, draws)


def _samples(fish: pd.DataFrame, column: Named | None, notes: Notes) -> list[tuple[Row, Sample]]:
    """The fish as one sample, or as one for each level that is compared."""
    values = fish[["age", "length", "weight"]].to_numpy(float)
    levels, codes = levels_of(fish[column.key]) if column else ([None], np.zeros(len(fish), np.intp))
    limits.within("groups to compare", len(levels), _MOST_COMPARED, "Use `by` for so many.")
    found, lacks = [], []
    for index, level in enumerate(levels):
        sample = Sample.of(*values[codes == index].T)
        if len(sample.ages) >= 3 and len(sample.lengths) >= _FEWEST_FISH:
            found.append(({column.name: level} if column else {}, sample))
        else:
            lacks.append(words.too_few(sample, f"{column.name} {level}" if column else "", _FEWEST_FISH))
    if not found:
        raise AnalysisError(" ".join(lacks[:3]))
    for text in lacks:
        notes.warn("too_few_ages", text)
    if column and len(found) < 2:
        notes.warn("nothing_to_compare", f"Only one {column.name} could be fitted, so there are no tests.")
    return found


def _length_at_age(keys: Row, best: Curves, refits: Curves, sample: Sample) -> list[Row]:
    ages = np.arange(np.ceil(sample.ages[0]), sample.ages[-1] + 1e-9)
    columns: dict[str, Any] = {"estimate": best.lengths(ages)[0]} | open_spread(refits.lengths(ages))
    return [
        keys | {"age": int(age)} | {name: float(values[index]) for name, values in columns.items()}
        for index, age in enumerate(ages)
    ]
