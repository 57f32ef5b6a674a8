"""Posterior summaries, and the notes that say when a fit cannot be trusted."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, spread
from vitreus.core.wording import listed
from vitreus.inference.posterior import MAX_TREE_DEPTH, Posterior

MAX_R_HAT = 1.01
MIN_ESS = 400
# Below this share, divergences are reported but do not put the fit in doubt.
_FEW_DIVERGENCES = 0.001


def summarise(parameter: str, keys: Mapping[str, Sequence[Any]], draws: NDArray[np.float64]) -> list[Row]:
    """Rows of estimates from (chain, draw, ...) draws. `ess` is the lower of the bulk and tail ESS."""
    from arviz_stats.base.array import array_stats

    draws = draws.reshape(*draws.shape[:2], -1)
    pooled = draws.reshape(-1, draws.shape[-1])
    axes = {"chain_axis": 0, "draw_axis": 1}
    with np.errstate(divide="ignore", invalid="ignore"):
        r_hat = array_stats.rhat(draws, **axes)
        bulk = array_stats.ess(draws, **axes)
        tail = array_stats.ess(draws, method="tail", prob=(0.05, 0.95), **axes)
    ess = np.minimum(bulk, tail)
    return rows(parameter, keys, estimate=pooled.mean(axis=0), **spread(pooled), r_hat=r_hat, ess=ess)


def converged(row: Row) -> bool:
    return bool(row["r_hat"] <= MAX_R_HAT and row["ess"] >= MIN_ESS)


def check_convergence(
    summary: Sequence[Row], keys: Sequence[str], posterior: Posterior, notes: Notes, model: str = ""
) -> bool:
    """Note whatever is wrong with the sampling, and say whether the chains converged."""

    def name(row: Row) -> str:
        labels = ", ".join(str(row[key]) for key in keys if key in row)
        return f"{row['parameter']} ({labels})" if labels else str(row["parameter"])

    fit = f"The fit of the model with {model}" if model else "The fit"
    bad = [row for row in summary if not converged(row)]
    if bad:
        bad.sort(key=lambda row: row["ess"])
        notes.warn(
            "not_converged",
            f"{fit} has not converged: R-hat is up to {np.max([row['r_hat'] for row in summary]):.3f} "
            f"(it should be at most {MAX_R_HAT}) and the effective sample size as low as "
            f"{bad[0]['ess']:,.0f} (at least {MIN_ESS}), for {listed(map(name, bad), 4)}. "
            "Raise `draws` and `warmup`, or fit a simpler model, before using its numbers.",
        )
    if diverged := int(posterior.diverging.sum()):
        text = f"{fit} diverged in {diverged:,} of {posterior.diverging.size:,} draws"
        if posterior.diverging.mean() < _FEW_DIVERGENCES:
            notes.inform("divergences", f"{text}. Raising `target_accept` should remove them.")
        else:
            notes.warn("divergences", f"{text}, so its intervals may be wrong. Raise `target_accept` to 0.99.")
    if (share := float(np.mean(posterior.steps >= 2**MAX_TREE_DEPTH - 1))) > 0.1:
        notes.inform("tree_depth", f"{fit} took its longest allowed path in {share:.0%} of draws, which slows mixing.")
    return not bad
