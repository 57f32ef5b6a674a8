"""Fish that were chosen by length, as they are for ageing, taken for a random sample of the catch."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import AGE, LENGTH
from vitreus.core.notes import Notes
from vitreus.tables.assumptions.evidence import Evidence, crossed

_WIDTHS = (10, 12.7, 20, 25, 25.4, 50)
_SMALL_WIDTHS = (0.5, 1, 2, 2.5, 5)  # For inches and centimetres.
_FEWEST, _GROUPS_TESTED = 30, 30
_LEVEL = 1e-4


def check_random_sample(evidence: Evidence, notes: Notes) -> None:
    """Where only some fish have an age, the analyses compare those with the rest, which is the better test."""
    ages, lengths = evidence.values(AGE), evidence.values(LENGTH)
    if ages is None or lengths is None or np.isnan(ages).mean() > 0.1 or (evidence.fish != 1).any():
        return
    if evidence.table.reading.left_out.get("no age", 0) > 0.1 * len(ages):
        return
    # Crews fill their bins afresh for each species, lake and year.
    kinds = [evidence.species, *evidence.with_role("lake", "year")]
    for groups in (crossed(evidence.groups, *(each.codes for each in kinds if each)), evidence.groups):
        sizes = np.bincount(groups)
        largest = [group for group in np.argsort(-sizes, kind="stable")[:_GROUPS_TESTED] if sizes[group] >= _FEWEST]
        widths = [bin_of_quota(lengths[(groups == group) & ~np.isnan(lengths)]) for group in largest]
        if (found := [width for width in widths if width]) and len(found) >= len(widths) / 3:
            notes.warn(
                "not_random",
                f"{evidence.table.name}: every length class has about the same number of fish, as when a set number "
                "of each are kept for ageing. Those are not a random sample of the catch, and hold too many of the "
                f"largest and oldest. {evidence.assumes.if_not_random}",
            )
            return


def bin_of_quota(lengths: Floats) -> float | None:
    """The width of the length bins whose numbers are more even than chance allows, if there is one."""
    if len(lengths) < _FEWEST:
        return None
    widths = _WIDTHS if lengths.max() > 130 else (*_SMALL_WIDTHS, 10)
    return next((width for width in widths if _are_too_even(np.floor(lengths / width + 1e-9))), None)


def _are_too_even(bins: Floats) -> bool:
    from scipy.special import chdtr

    _, counts = np.unique(bins, return_counts=True)
    # The sparse bins between the modes of young fish, and at the ends, never fill. In the others the quota shows.
    full = counts[counts >= 0.75 * counts.max()]
    if counts.max() < 4 or len(full) < max(5, len(counts) / 3):
        return False
    at_quota = int((counts == counts.max()).sum())
    if at_quota >= max(6 if counts.max() < 10 else 4, len(counts) / 3):
        return True
    # Bins of a random sample scatter at least as Poisson counts do, so the lower tail of χ² is a test of evenness.
    # The half is for the rounding of counts.
    low, high = np.quantile(bins, [0.1, 0.9], method="nearest")
    middle = np.bincount((bins[(bins >= low) & (bins <= high)] - low).astype(int))
    chisq = (((middle - middle.mean()) ** 2).sum() + 0.5) / middle.mean()
    return len(middle) >= 5 and bool(chdtr(len(middle) - 1, chisq) < _LEVEL)
