"""Meshes that are not what their sizes say, and curves that the catches do not bear out."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.core.shown_units import amount
from vitreus.core.wording import listed
from vitreus.survey.net_selectivity.findings import NAMES
from vitreus.survey.net_selectivity.model import Catches, Fit

_SIZES = (
    "each mesh is given by its size and not its panel's number, all in one unit, and all bar or all stretch measure"
)
_FEW_FISH, _MUCH_DISPERSION = 100, 1.5


def check_meshes(catches: Catches, names: Sequence[str], notes: Notes) -> None:
    """Larger meshes must catch larger fish."""
    counts, lengths = catches.counts, np.log(catches.lengths)[:, None]
    fish, sizes = counts.sum(axis=0), np.log(catches.ratios)
    means = (counts * lengths).sum(axis=0) / np.maximum(fish, 1)
    scatter = np.sqrt((counts * (lengths - means) ** 2).sum() / max(fish.sum() - (fish > 0).sum(), 1))
    centred = sizes - np.average(sizes, weights=fish)
    if fish @ (centred * means) <= 2 * scatter * np.sqrt(fish @ centred**2):
        raise AnalysisError(
            f"The larger meshes did not catch clearly larger fish, so no selectivity curve can be fitted. Check that "
            f"{_SIZES}. If they are, pool more catches."
        )
    # (smaller mesh, larger mesh). A large mesh with few fish may hold only small ones that were tangled.
    drop = np.triu(means[:, None] - means) * np.outer(fish >= 20, fish >= 20)
    errors = scatter * np.sqrt(np.add.outer(*[1 / np.maximum(fish, 1)] * 2))
    if (clear := drop * (drop > 4 * errors)).max() > 0.1:
        small, large = np.unravel_index(clear.argmax(), clear.shape)
        notes.warn(
            "meshes_out_of_order",
            f"The mesh {names[large]} caught smaller fish than the mesh {names[small]} (typically "
            f"{amount(np.exp(means[large]), 'mm')} against {amount(np.exp(means[small]), 'mm')}), so the curve is in "
            f"doubt. Check that {_SIZES}.",
        )
    if len(names) > 2 and list(names) == [str(number) for number in range(1, len(names) + 1)]:
        notes.warn(
            "meshes_numbered",
            f"The meshes are 1 to {len(names)}, which were taken as their sizes. If those are the panels' numbers, the "
            "curve is wrong: give each mesh's size.",
        )
    if (fish > 0).sum() == 2:
        notes.warn(
            "two_meshes",
            "With two meshes, the curve's shape cannot be checked, and any difference in how well they fished is taken "
            "for selection by length. Add a third mesh.",
        )


def check_fits(fits: Sequence[Fit], best: Fit, catches: Catches, notes: Notes) -> None:
    if vague := [NAMES[fit.curve] for fit in fits if fit.at_a_bound or np.diag(fit.covariance).max() > 1]:
        notes.warn(
            "not_identified",
            f"The catches do not settle the shape of the {listed(vague)} curve, so its parameters mean little. Pool "
            "more catches, or use a simpler `curve`.",
        )
    if best.dispersion > _MUCH_DISPERSION and best.p < 0.01:
        tangled = ' If many fish were tangled and not gilled, try curve = "binormal".' * all(
            fit.curve != "binormal" for fit in fits
        )
        notes.warn(
            "overdispersed",
            f"The catches stray from the {NAMES[best.curve]} curve {best.dispersion:.1f} times as much as chance "
            f"explains. The intervals were widened for that, but the shape may be wrong. Check that {_SIZES}; and if "
            f"some meshes were fished more, give their efforts in the table `meshes`.{tangled}",
        )
    if (fish := catches.counts.sum()) < _FEW_FISH:
        notes.warn("few_fish", f"With only {fish:.0f} fish, the curve and its intervals are rough. Pool more catches.")
