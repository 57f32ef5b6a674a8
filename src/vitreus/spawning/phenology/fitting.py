"""One predictor's fit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from vitreus.biology.arrays import Array, Floats
from vitreus.core.results.estimates import Row, single
from vitreus.inference.comparison import dic, loo
from vitreus.inference.diagnostics import summarise
from vitreus.inference.nuts import sample
from vitreus.inference.posterior import Posterior, Sampling
from vitreus.spawning.phenology import model
from vitreus.spawning.phenology.records import Records
from vitreus.tables.joins import positions

_CHUNK = 200


@dataclass(frozen=True)
class Fit:
    predictor: str
    centre: float
    scale: float
    data: model.Data
    posterior: Posterior

    def pooled(self, name: str) -> Floats:
        draws = self.posterior.draws[name]
        return draws.reshape(-1, *draws.shape[2:])

    def shape(self, values: Array, step: int = 1) -> Floats:
        """The logarithm of the expected count, less the intercept. `values` is by point, or by draw and point."""
        x = (values - self.centre) / self.scale
        curve: Floats = self.pooled("linear")[::step, None] * x + self.pooled("quadratic")[::step, None] * x**2
        return curve

    @property
    def busiest(self) -> Floats:
        """Each draw's highest intercept, among the sites that were counted."""
        highest: Floats = self.pooled("intercept")[:, self.data.used @ self.data.site > 0].max(axis=1)
        return highest

    @property
    def peaks(self) -> Array:
        """In the predictor's units, and blank for a draw whose curve has none."""
        bend = self.pooled("quadratic")
        return self.centre - self.scale * self.pooled("linear") / (2 * np.where(bend < 0, bend, np.nan))

    def summary(self, sites: list[str]) -> list[Row]:
        draws = self.posterior.draws
        rows = summarise("intercept", {"site": sites}, draws["intercept"])
        return rows + [
            row for name in ("linear", "quadratic", "dispersion") for row in summarise(name, {}, draws[name])
        ]

    def peak(self) -> Row:
        if np.isnan(peaks := self.peaks).mean() > 0.5:
            return single("peak")
        lower, median, upper = np.nanquantile(peaks, [0.025, 0.5, 0.975])
        return single("peak", {"estimate": median, "lower": lower, "upper": upper})

    def scores(self) -> dict[str, Any]:
        names, parts = ("intercept", "linear", "quadratic", "dispersion"), []
        for start in range(0, self.posterior.diverging.size, _CHUNK):
            intercept, linear, quadratic, dispersion = (self.pooled(name)[start : start + _CHUNK] for name in names)
            parts.append(
                model.log_likelihood(
                    model.log_means(intercept, linear, quadratic, self.data), dispersion, self.data.fish
                )
            )
        terms = np.concatenate(parts)
        value, error = dic(-2 * terms.sum(axis=1).reshape(self.posterior.diverging.shape))
        left_out = loo(terms)
        return {
            "dic": value,
            "delta_dic": np.nan,
            "dic_error": error,
            "elpd_loo": left_out.elpd,
            "elpd_se": left_out.se,
            "high_pareto_k": left_out.high_k,
        }


def fit(records: Records, predictor: str, sampling: Sampling, without: int | None = None) -> Fit:
    """A year is left out by a mask, so that every fit shares one compiled model."""
    values, frame = records.values[predictor].to_numpy(float), records.frame
    centre, scale = float(values.mean()), float(values.std(ddof=1))
    sites = np.eye(len(records.sites))[positions(records.sites, frame["site"])]
    data = model.Data(
        frame["count"].to_numpy(float), (values - centre) / scale, sites, (frame["year"] != without).to_numpy(float)
    )
    label = f"Fitting {predictor}{f' without {without}' * bool(without)}"
    return Fit(predictor, centre, scale, data, sample(model.RunModel(), data, sampling, label=label))
