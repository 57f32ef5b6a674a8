"""The warnings that marks and recaptures cannot support an estimate."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import counted, listed
from vitreus.survey.abundance.findings import NAMES
from vitreus.survey.abundance.model import Samples, carried_share_test, recapture_trend

_FEW_RECAPTURES = 7
_SEASON_DAYS = 270


def check_method(method: str, samples: Samples, interval: str, notes: Notes) -> None:
    """Whether a closed-population estimator suits the number of samples and the interval asked for."""
    if method == "schumacher":
        if (samples.caught > 0).sum() < 3:
            notes.warn(
                "too_few_samples",
                'The Schumacher method needs three samples, and is left blank. Use method = "chapman".',
            )
        elif interval in ("poisson", "binomial"):
            notes.inform("option_unused", f"The Schumacher method has only a t interval, not a {interval} one.")
    elif method in ("petersen", "chapman") and (last := np.flatnonzero(samples.caught)[-1]) > 1:
        notes.warn(
            "last_sample_only",
            f"The Petersen and Chapman methods take one sample of recaptures, so only the last of {last + 1} was used, "
            'against all earlier marks. To use every sample, set method = "schnabel".',
        )


def check_closed_population(records: Sequence[Row], samples: Samples, notes: Notes) -> None:
    recaptures = samples.recaptured.sum()
    if not recaptures:
        notes.warn(
            "no_recaptures",
            "No marked fish was recaptured, so the population could be of any size above the lower limit, and a "
            "Chapman figure is only a floor. Mark or examine more fish.",
        )
    elif recaptures < _FEW_RECAPTURES:
        notes.warn(
            "few_recaptures",
            f"With only {counted(recaptures, 'recapture')} the estimate is biased and vague. Mark or examine more "
            f"fish.",
        )
    elif open_ended := [NAMES[row["method"]] for row in records if np.isinf(row["upper"])]:
        notes.warn(
            "no_upper_limit",
            f'The estimate by {listed(open_ended)} has no upper limit. Try method = "schnabel" and '
            'interval = "poisson".',
        )
    if low := [NAMES[row["method"]] for row in records if row["estimate"] < samples.fish_seen - 1e-9]:
        notes.warn(
            "below_fish_seen",
            f"The estimate by {listed(low)} is below the {samples.fish_seen:,.0f} different fish that were handled, so "
            "it is too low. Marked fish may be caught more readily, or fish may come and go.",
        )
    z, p = recapture_trend(samples)
    excess, carried_p = carried_share_test(samples, samples.carried) if samples.carried else (0, 1)
    if samples.days > _SEASON_DAYS:
        notes.warn(
            "not_closed",
            f"The samples span {samples.days:,.0f} days, in which fish die and others grow in, so a closed estimate is "
            'too high. Set by = "year", or use method = "jolly_seber".',
        )
    elif carried_p < 0.02:
        notes.warn(
            "survival_disagrees",
            f"Earlier years' tags were recaptured {'more' if excess > 0 else 'less'} often, beside this year's, than "
            f"`survival` allows, so the estimate may be too {'low' if excess > 0 else 'high'}. Correct it, allowing "
            "for lost tags and fish that do not come back; or take it out, to use each year's own marks.",
        )
    elif p < 0.01:
        cause = (
            "Unmarked fish may be arriving, or marks being lost" if z < 0 else "Marked fish may have mixed in slowly"
        )
        notes.warn(
            "not_closed",
            f"Later samples hold {'fewer' if z < 0 else 'more'} recaptures than a closed population would give "
            f"(p {'< 0.001' if p < 0.001 else f'= {p:.3f}'}). {cause}, so the estimate may be too high. "
            'Use a shorter run of samples, or method = "jolly_seber".',
        )


def check_open_population(numbers: Sequence[Row], survivals: Sequence[Row], samples: Samples, notes: Notes) -> None:
    if blank := [row["occasion"] for row in numbers if np.isnan(row["estimate"])]:
        notes.warn(
            "no_recaptures",
            f"Sample {listed(blank)} had no recaptures, or none of its fish were seen again, so there is no "
            "Jolly-Seber abundance for it. Pool samples, as `period` does.",
        )
    fewest = np.minimum(samples.recaptured, np.asarray(samples.seen_again))
    if thin := [row["occasion"] for row in numbers if 0 < fewest[row["occasion"] - 1] < 10]:
        notes.warn(
            "few_recaptures",
            f"In sample {listed(thin)}, under ten fish were recaptures or were seen again, so the Jolly-Seber estimate "
            "is biased there and its intervals too narrow. Pool samples, or catch more fish.",
        )
    if high := [row["occasion"] for row in survivals if row["estimate"] > 1]:
        notes.warn(
            "survival_above_one",
            f"Survival after sample {listed(high)} comes out above 100%. That is sampling error, or fish that left and "
            "came back: take it as high but unknown, and do not use it as it stands.",
        )
