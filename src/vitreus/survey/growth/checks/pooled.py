"""What pooling cannot make up for: groups with no old fish, groups unlike the rest, and too few groups."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import length_at_age
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import label_of
from vitreus.core.notes import Note, Notes
from vitreus.core.results.estimates import Row
from vitreus.core.shown_units import amount
from vitreus.core.wording import counted, listed
from vitreus.survey.growth.model.curves import Sample
from vitreus.survey.growth.model.pooled import PooledFit
from vitreus.survey.growth.model.pooled_errors import Draws

_MOST_ALIKE = 8
_GROWN, _FEW_GROUPS, _FEWEST_FISH, _MOST_NAMED = 0.7, 6, 15, 5


def require_ages(samples: Sequence[Sample]) -> None:
    ages, fish = len(np.unique(np.concatenate([s.ages for s in samples]))), sum(len(s.lengths) for s in samples)
    if ages < 3 or fish < _FEWEST_FISH:
        raise AnalysisError(
            f"Pooled growth needs {_FEWEST_FISH} fish and 3 ages among all the groups, and there are only "
            f"{counted(fish, 'fish', 'fish')} of {counted(ages, 'age')}. Age more fish."
        )


def require_plateau(fit: PooledFit, samples: Sequence[Sample]) -> None:
    ages = np.unique(np.concatenate([sample.ages for sample in samples]))
    linf, k, t0 = np.exp(fit.region.log_linf), np.exp(fit.region.log_k), fit.region.t0
    youngest, oldest = length_at_age(ages[[0, -1]], linf, k, t0)
    if oldest < 1.05 * youngest or t0 < -19.9:
        raise AnalysisError("No growth curve fits: length barely rises with age. Check the age and length columns.")
    if linf > 5 * oldest:
        raise AnalysisError(
            f"No finite L∞ fits: in the groups together, growth shows no sign of slowing by age {ages[-1]:g}. Pooling "
            "lends old fish to a group that lacks them, but some group must have them. Add older fish."
        )


def lacking_old_fish(samples: Sequence[Sample], parameters: Floats) -> NDArray[np.bool_]:
    """Whether each group's oldest fish are far short of its L∞, or half the usual age. `parameters` is (group, 3)."""
    oldest = np.array([sample.ages[-1] for sample in samples])
    grown = length_at_age(oldest, 1.0, parameters[:, 1], parameters[:, 2])
    lacks: NDArray[np.bool_] = (grown < _GROWN) | ((2 * oldest <= np.median(oldest)) & (grown < 0.9))
    return lacks


def check_region(fit: PooledFit, linf: Row, samples: Sequence[Sample], notes: Notes) -> None:
    if not fit.converged:
        notes.warn(
            "not_converged",
            "The pooled fit did not settle. Look for a group whose lengths are in another unit or whose ages are "
            "wrong, or take out `pooling`.",
        )
    longest = max(sample.lengths.max() for sample in samples)
    if linf["estimate"] > 1.3 * longest or not linf["upper"] < 2 * longest:
        notes.warn(
            "not_identified",
            f"Even together the fish barely show a plateau: the longest is {amount(longest, 'mm')}, and L∞ could be "
            "far more. Use the curves within the ages sampled, but not L∞ or K alone. Older fish would fix that.",
        )
    if len(samples) < _FEW_GROUPS:
        notes.warn(
            "few_groups",
            f"{len(samples)} groups say little of how much groups differ, so the estimates of that are rough and often "
            "too low, and the curves may be drawn too close together. The intervals allow for it. Add groups.",
        )
    elif not abs(fit.region.variation[2]) < 0.999:
        notes.inform(
            "variation_at_limit",
            "The groups differ too little, beside their sampling error, to tell variation in L∞ from that in K. Go by "
            "the intervals of the two SDs and their correlation, and not by their estimates.",
        )


def check_scatter(linf: Row, draws: Draws, notes: Notes) -> None:
    """Where the model of the intervals, in which scatter grows with length, tells another story than the estimates."""
    low, second, high = np.quantile(draws.second_linf, [0.005, 0.5, 0.995])
    if not low < linf["estimate"] < high and abs(np.log(second / linf["estimate"])) > 0.05:
        notes.warn(
            "scatter_matters",
            f"The region's L∞ is {amount(linf['estimate'], 'mm')} if fish of all ages scatter alike, as the estimates "
            f"assume, but {amount(second, 'mm')} if scatter grows with length. So the curve's shape suits these fish "
            "poorly. The intervals span both: go by them, and by the lengths at the ages sampled.",
        )
    if (dispersion := draws.dispersion) > 1:
        (notes.warn if dispersion > 4 else notes.inform)(
            "overdispersed",
            f"The mean lengths at age stray from the curves {dispersion:.1f} times as much as chance explains, as when "
            "year classes grow differently or groups were sampled in different seasons. The intervals were widened for "
            "that. If the seasons differ, give ages with their fraction of a year.",
        )


def check_groups(
    fit: PooledFit, names: Sequence[str], young: NDArray[np.bool_], samples: Sequence[Sample], notes: Notes
) -> None:
    """One note names the worst, since there may be hundreds."""
    if young.any():
        order = sorted(np.flatnonzero(young).tolist(), key=lambda place: samples[place].ages[-1])
        which = listed((f"{names[place]} (to age {samples[place].ages[-1]:g})" for place in order), _MOST_NAMED)
        lent = "rests on the other groups" if 2 * young.sum() < len(young) else "is an extrapolation"
        notes.warn(
            "no_old_fish",
            f"No fish near full size were aged from {which}. Growth there at older ages {lent}, and with it L∞ and any "
            "length limit that is worked out from them. Age older fish. The table of aged fish marks each such group.",
        )
    # Under the model z·z is χ² on 2 degrees of freedom, and passes this in one region of a hundred.
    distances = (fit.z**2).sum(axis=0)
    if odd := [names[at] for at in np.argsort(-distances) if distances[at] > 2 * np.log(100 * len(names))]:
        notes.warn(
            "group_unlike_rest",
            f"Growth in {listed(odd, _MOST_NAMED)} is far from that of the other groups, which distorts how much they "
            "all borrow. Check the species, units and ages there; if they are right, fit it apart, with `where`.",
        )


def tell_common_notes_once(keys: Sequence[Row], each: Sequence[Notes], notes: Notes) -> list[Row]:
    """Move each kind of note that many groups have into one, lest it fill the report. Returns them all, for a table."""
    kinds: dict[tuple[str, str], list[tuple[Row, Note]]] = {}
    for key, own in zip(keys, each, strict=True):
        for note in own.items:
            kinds.setdefault((note.code, note.level), []).append((key, note))
    common = {kind: found for kind, found in kinds.items() if len(found) > _MOST_ALIKE}
    for own in each:
        own.items = [note for note in own.items if (note.code, note.level) not in common]
    for (key, note), *others in common.values():
        rest = dict.fromkeys(label_of(other) for other, _ in others if other != key)
        text = f"For {', '.join(key)} {label_of(key)}: {note.message} The like holds for {listed(rest, 3)}"
        notes.items.append(Note(note.code, f"{text}; the workbook lists each.", note.level))
    return [key | {"code": note.code, "message": note.message} for found in common.values() for key, note in found]
