"""How far the records lie from the fit, in units of the errors that were assumed."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import betainc, ndtri

from vitreus.assessment.catch_at_age.diagnostics.forecasts import Residuals, forecast_residuals
from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.data import WALK_AT_AGE
from vitreus.assessment.catch_at_age.model.design import label_in_words
from vitreus.assessment.catch_at_age.model.fitting import Fit
from vitreus.assessment.catch_at_age.model.parameters import sd_factors
from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.wording import listed, spaced

_TOO_WIDE = 1.5
_FEWEST = 8
_LASTING = 3.0  # Standard errors: by chance, in about one fleet in a thousand.


def one_step_ahead(counts: Floats, shares: Floats, rng: np.random.Generator) -> Floats:
    """Randomised quantile residuals of each age's count, given those of the younger ages. The last has none.

    Unlike Pearson residuals they are independent and standard normal when the model is right. Effective counts
    are not whole, so the binomial's distribution function is taken in its continuous form.
    """
    left, room = (np.cumsum(values[..., ::-1], axis=-1)[..., ::-1] for values in (counts, shares))
    chance = shares / np.maximum(room, 1e-300)

    def up_to(count: Floats) -> Floats:
        inside = betainc(np.maximum(left - count, 1e-9), np.maximum(count + 1, 1e-9), np.clip(1 - chance, 0, 1))
        return np.where(count + 1 <= 1e-9, 0, inside)

    below, through = up_to(counts - 1), up_to(counts)
    residuals = ndtri((below + rng.random(counts.shape) * (through - below)).clip(1e-10, 1 - 1e-10))
    return np.where((left > 1e-9) & (chance > 1e-9) & (chance < 1 - 1e-9), residuals, np.nan)


def residual_tables(fit: Fit, rng: np.random.Generator, notes: Notes) -> dict[str, pd.DataFrame]:
    design, state, data = fit.design, fit.state, fit.design.data
    names, years, ages = np.array(design.gears), np.array(design.years), np.array(design.ages)
    predicted, sd = (
        equations.log_totals(state, data),
        data.observed.total_sd * sd_factors(state.parameters, data)[:, None],
    )
    counts, shares = data.observed.counts, equations.proportions(state, data)
    found = Residuals(sd, (data.observed.log_total - predicted) / sd, one_step_ahead(counts, shares, rng), None)
    if data.state_space:
        found = forecast_residuals(fit, data.state_space, found.ages)
        predicted = predicted if found.from_fit is None else _over_recorded_ages(fit, predicted)
    cells = np.nonzero(data.observed.has_total)
    totals = pd.DataFrame(
        {
            "fleet": names[cells[0]],
            "year": years[cells[1]],
            "observed": np.exp(data.observed.log_total[cells]),
            "predicted": np.exp(predicted[cells]),
            "log_sd": found.total_sd[cells],
            "residual": found.totals[cells],
        }
    )

    sizes = np.broadcast_to(counts.sum(axis=2, keepdims=True), counts.shape)
    cells = np.nonzero((sizes > 0) & (shares > 0))
    observed, expected = counts[cells] / sizes[cells], shares[cells]
    by_age = pd.DataFrame(
        {
            "fleet": names[cells[0]],
            "year": years[cells[1]],
            "age": ages[cells[2]],
            "sample_size": sizes[cells],
            "observed": observed,
            "predicted": expected,
            "pearson": (observed - expected) / np.sqrt(expected * (1 - expected).clip(1e-12) / sizes[cells]),
            "one_step_ahead": found.ages[cells],
        }
    )
    if found.from_fit is not None:  # Lognormal ages have no sample size.
        by_age = by_age.assign(sample_size=np.nan, pearson=found.from_fit[cells])
    scatter = _scatter(totals, by_age)
    if len(wide := scatter[(scatter["rms"] > _TOO_WIDE) & (scatter["count"] >= _FEWEST)]):
        which = listed(
            label_in_words(f"{row['fleet']}'s {row['residuals']} ({row['rms']:.1f} times)")
            for row in wide.to_dict("records")
        )
        notes.warn(
            "poor_fit",
            f"The intervals are too narrow, since some records scatter more than their assumed errors allow: {which}. "
            + (
                "Lognormal ages take each age's error to be its own. If a whole year is high or low together, give "
                'that gear catchability = "white_noise" under `fleets`, and put "catchability" in `random`.'
                if found.from_fit is not None
                else "Raise those SDs, lower those sample sizes, or let selectivity or catchability vary."
            ),
        )
    steady = by_age[~by_age["fleet"].isin(names[np.equal(design.processes, WALK_AT_AGE)])]
    if drifting := [fleet for fleet, own in steady.groupby("fleet", sort=False) if _persistence(own) > _LASTING]:
        notes.warn(
            "selectivity_drifts",
            "Spawning biomass may be far outside its interval. The model holds selectivity fixed, but it has probably "
            f"changed for {listed(map(spaced, drifting))}: the same ages are missed in the same direction year after "
            "year. Find the years in the figure of age residuals, and give `blocks` under `fleets`; or for a fleet, "
            'put "fishing" in `random`.',
        )
    return {"residuals": totals, "age_residuals": by_age, "scatter": scatter}


def _over_recorded_ages(fit: Fit, log_totals: Floats) -> Floats:
    """Where ages are lognormal, a total that has ages is set against the fit to those same ages."""
    data = fit.design.data
    fitted = equations.recorded_at_age(fit.state, data) * equations.weight_in_total(data) * (data.observed.counts > 0)
    summed = np.log(fitted.sum(axis=2) + 1e-300) - equations.log_shortfall(fit.state)
    return np.where(fitted.any(axis=2), summed, log_totals)


def _persistence(rows: pd.DataFrame) -> float:
    """How far each age's residual foretells the next sample's, in standard errors. Small residuals count for little."""
    residuals = rows["one_step_ahead"]
    products = (residuals * residuals.groupby(rows["age"]).shift()).dropna()
    return float(products.sum() / np.sqrt(max(len(products), 1)) / max((residuals**2).mean(), 1))


def _scatter(totals: pd.DataFrame, by_age: pd.DataFrame) -> pd.DataFrame:
    """The root mean square of each kind of residual. Mean age shows the errors that neighbouring ages share."""
    age, samples = by_age["age"], [by_age["fleet"], by_age["year"]]
    mean, square = ((by_age["predicted"] * power).groupby(samples).sum() for power in (age, age**2))
    error = np.sqrt((square - mean**2).clip(lower=1e-12) / by_age["sample_size"].groupby(samples).first())
    kinds = {
        "totals": totals.set_index("fleet")["residual"].dropna(),
        "ages": by_age.set_index("fleet")["one_step_ahead"].dropna(),
        "mean age": ((by_age["observed"] * age).groupby(samples).sum() - mean).div(error).dropna(),
    }
    return pd.DataFrame(
        {"fleet": fleet, "residuals": kind, "count": len(own), "rms": np.sqrt((own**2).mean())}
        for kind, values in kinds.items()
        for fleet, own in values.groupby(level="fleet", sort=False)
    )
