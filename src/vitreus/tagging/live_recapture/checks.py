"""What puts a fit of live recaptures in doubt."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import chdtrc, ndtr

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import counted, listed
from vitreus.tagging.live_recapture.findings import WORDS, described, when
from vitreus.tagging.live_recapture.inputs.options import Settings
from vitreus.tagging.live_recapture.inputs.study import Occasions
from vitreus.tagging.live_recapture.model import fitting
from vitreus.tagging.live_recapture.model.fit_tests import TOTAL, Outcome
from vitreus.tagging.live_recapture.model.likelihood import Model
from vitreus.tagging.live_recapture.model.m_array import MArray

# Four tests can each say "poor fit": the total, transience, trap response, and the rates held constant. Their levels
# add up to 5%.
_TOTAL_LEVEL, _LEVEL = 0.02, 0.01
_MOST_C_HAT, _FEW_RECAPTURES = 3, 20


def why_no_survival(data: MArray, settings: Settings) -> str:
    count, needed = len(data.unmarked), 3 + settings.transients
    if count < needed:
        return (
            f"Survival cannot be told from the chance of capture with {counted(count, 'occasion')}: it needs "
            f"{needed}. Add another sample; or, if dates were pooled, set a shorter `period`."
        )
    if not data.recaptured.any():
        return (
            f"No fish was caught at {'three' if settings.transients else 'two'} occasions, so there is no survival. "
            "Check that each tag is written the same way every time."
        )
    return ""


def chosen_c_hat(total: Outcome, asked: float | str, notes: Notes) -> float:
    if not isinstance(asked, str):
        return asked
    if not total.df:
        notes.warn("poor_fit_untested", "Too few fish were recaptured to estimate ĉ, so it was taken as 1.")
        return 1.0
    used = "Variances were multiplied by it" if total.c_hat > 1 else "That is not above 1, so it changed nothing"
    notes.inform("c_hat", f"ĉ is {total.c_hat:.2f}, on {total.df} degrees of freedom. {used}.")
    return max(total.c_hat, 1.0)


def check_occasions(occasions: Occasions, data: MArray, notes: Notes) -> None:
    if (recaptures := data.recaptured.sum()) < _FEW_RECAPTURES:
        notes.warn(
            "not_enough_recaptures",
            f"With only {counted(recaptures, 'recapture')} the estimates are biased, and their intervals rough. Tag "
            "or examine more fish.",
        )
    elif (stray := data.caught < min(5, 0.03 * data.caught.max())).any():
        notes.warn(
            "not_a_sample",
            f"Hardly any fish were caught {listed((when(label) for label in occasions.only(stray).labels), 5)}. If "
            "those are chance reports or mistyped dates, and not samples like the rest, leave them out with `where`.",
        )


def check_fit(tests: Mapping[str, Outcome], c_hat: float, settings: Settings, notes: Notes) -> None:
    """A fault with a direction is a bias, which no ĉ mends."""
    transience, trap = (tests[name].z / np.sqrt(c_hat) for name in ("3.SR", "2.CT"))
    failed = [z for z in (transience, trap) if 2 * ndtr(-abs(z)) < _LEVEL]
    if transience in failed and transience < 0:
        fix = "Part the fish by size or sex with `by`." if settings.transients else "Set transients = true"
        notes.warn(
            "poor_fit",
            "Newly tagged fish were seen again less often than those tagged earlier (test 3.SR). Some are passing "
            "through, or die or lose the tag soon after tagging, or are harder to catch, so the survival of the rest "
            f"is higher than this{', and abundance is biased' * settings.popan}. {fix}"
            + ' with model = "cjs"'
            * settings.popan,
        )
    elif transience in failed:
        notes.warn(
            "poor_fit",
            "Newly tagged fish were seen again more often than those tagged earlier (test 3.SR), so one survival does "
            "not fit both. Old fish may die faster, or old tags be shed. Part the fish by size or age with `by`.",
        )
    if trap in failed:
        cause, survival, number = (
            ("Some fish may be easier to catch, or stay away for years together", "low", "low")
            if trap > 0
            else ("Fish may avoid the gear, or spawn in alternate years", "high", "high")
        )
        notes.warn(
            "poor_fit",
            f"Fish that had just been caught were {'more' if trap > 0 else 'less'} likely than others to be caught "
            f"the next time (test 2.CT). {cause}. Survival is probably too {survival}"
            f"{f', and abundance too {number}' * settings.popan}. Part the sexes or sites with `by`, or pool "
            "occasions with `period`.",
        )
    total = tests[TOTAL]
    if not failed and total.p(c_hat) < _TOTAL_LEVEL:
        notes.warn(
            "poor_fit",
            f"The recaptures scatter more than the model allows (ĉ = {total.c_hat:.2f}), so its intervals are too "
            'narrow. Set c_hat = "estimate", or part unlike fish with `by`.',
        )
    elif not failed and c_hat > _MOST_C_HAT and isinstance(settings.c_hat, str):
        notes.warn(
            "poor_fit",
            f"A ĉ of {c_hat:.1f} is more than wider intervals can mend. Part unlike fish with `by`, and check that no "
            "fish is in the table twice.",
        )


def check_models(
    ranking: Sequence[Row], fits: Sequence[fitting.Fit], general: Model, c_hat: float, notes: Notes
) -> None:
    for model, own in zip(ranking, fits, strict=True):
        if not own.converged:
            notes.warn("not_converged", f"The fit with {described(model)} has not converged. Hold a rate constant.")
    # The tests of fit say nothing of a rate that is held constant, so set the fullest model against one with none.
    fullest = max(fits, key=lambda own: own.parameters)
    if (df := fitting.design_limits(general)[0] - fullest.parameters) > 0:
        gain = general.log_likelihood(fitting.maximise(general).x) - max(own.log_likelihood for own in fits)
        if chdtrc(df, 2 * max(gain, 0) / c_hat) < _LEVEL:
            held = [name for name in ranking[0] if name.endswith("_by") and all(m[name] == "none" for m in ranking)]
            both = " and ".join(f'{name} = ["occasion", "none"]' for name in held)
            notes.warn(
                "poor_fit",
                "The rates differ among occasions by more than these models allow, so the estimates may be biased and "
                f"their intervals too narrow. Set {both}",
            )


def check_estimates(
    records: Sequence[Row], fits: Sequence[fitting.Fit], occasions: Occasions, settings: Settings, notes: Notes
) -> None:
    places = {int(number): at for at, number in enumerate(occasions.numbers)}

    def which(found: Sequence[Row]) -> str:
        labels: dict[str, list[str]] = {}
        for row in found:
            own = labels.setdefault(row["parameter"], [])
            own += [occasions.labels[places[row["occasion"]]]] if "occasion" in row else []
        return listed(
            f"{WORDS[name]} {when(listed(own, 5), after=name == 'survival')}" if own else WORDS[name]
            for name, own in labels.items()
        )

    def by_design(row: Row) -> bool:
        return any(own.confounded[row["parameter"]][places.get(row.get("occasion", -1), 0)] for own in fits)

    blank = [row for row in records if np.isnan(row["estimate"])]
    constant = 'capture_by = "none"'
    if confounded := [row for row in blank if by_design(row)]:
        notes.inform(
            "not_identified",
            f"No number of fish could separate {which(confounded)}, which are left blank. If the effort was the same "
            f"each time, {constant} gives them.",
        )
    if thin := [row for row in blank if not by_design(row)]:
        notes.warn(
            "not_identified",
            f"Too few recaptures bear on {which(thin)}, left blank. Hold a rate constant, as with "
            'survival_by = "none", or pool occasions.',
        )
    chances = [row for row in records if row["parameter"] not in fitting.NUMBERS]
    edge = [row for row in chances if min(row["estimate"], 1 - row["estimate"]) < 0.005 < row["upper"] - row["lower"]]
    # Where nearly every fish is caught, a chance of capture of 100% is no surprise.
    edge = [row for row in edge if row["parameter"] != "capture_probability" or row["lower"] < 0.7]
    vague = [row for row in records if row not in edge and _is_vague(row)]
    fix = 'Set survival_by = ["occasion", "none"] and capture_by = ["occasion", "none"], or tag more fish.'
    fix = fix if len(settings.choices) == 1 and "occasion" in settings.choices[0].values() else "Tag more fish."
    if edge:
        notes.warn(
            "not_identified",
            f"The estimate of {which(edge)} is at 0 or 100%, where sparse recaptures often put it. Go by its interval, "
            f"and not by the estimate. {fix}",
        )
    elif vague:
        notes.warn("not_identified", f"The recaptures say little about {which(vague)}: see the intervals. {fix}")


def _is_vague(row: Row) -> bool:
    if row["parameter"] in fitting.NUMBERS:
        return bool(row["se"] > row["estimate"])
    return bool(row["upper"] - row["lower"] > 0.8)
