"""The notes that say which of a fit's numbers the data cannot support."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from vitreus.biology.arrays import Floats
from vitreus.biology.migration import share_at_home
from vitreus.core.notes import Notes
from vitreus.core.wording import listed, percent
from vitreus.inference.multiplicity import LEVEL
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.inputs.priors import MAX_PROCESS_SD, Priors
from vitreus.tagging.movement.model.draws import pool
from vitreus.tagging.movement.model.modes import AS_GOOD
from vitreus.tagging.movement.model.posterior import Fit
from vitreus.tagging.programme import Programme
from vitreus.tagging.words import note_conflicts

_FEW_RETURNS = 20
_UNIFORM_SD = 12**-0.5
_DRAWS_CHECKED, _RARE, _GAP = 500, 0.01, 0.03


def check_fit_and_data(fit: Fit, cohorts: Cohorts, programme: Programme, priors: Priors, notes: Notes) -> None:
    _note_thin_data(cohorts, fit.model.movement_by == "site_year", notes)
    _note_priors(fit, cohorts, priors, notes)
    note_conflicts(programme, fit.summary, notes)
    _note_lack_of_fit(fit, cohorts, notes)
    _note_live_fish(fit, cohorts, notes)
    note_other_mode(fit, cohorts, notes)


def note_other_mode(fit: Fit, cohorts: Cohorts, notes: Notes) -> None:
    if fit.other_mode is None:
        return
    ours, theirs = fit.posterior.draws["movement"].mean(axis=(0, 1, 2)), fit.other_mode.movement.mean(axis=0)
    site = int(np.abs(ours - theirs).diagonal().argmax())
    better = fit.other_mode.gain > AS_GOOD
    how = f"better (by {fit.other_mode.gain:,.0f} in log density)" if better else "about as well"
    see = ' See the other with solution = "best". If it is absurd, the fitted returns show the misfit that it fixes.'
    notes.warn(
        "several_solutions",
        f"The model has another solution that fits {how}, in which {theirs[site, site]:.0%} of the "
        f"{cohorts.sites[site]} fish stay there, not {ours[site, site]:.0%}. The estimates and their intervals cover "
        f"only one of the two.{see * better} A narrower `fishing_prior`, or `homing`, can rule one out.",
    )


def _note_thin_data(cohorts: Cohorts, yearly_movement: bool, notes: Notes) -> None:
    sites = np.array(cohorts.sites)
    tagged = cohorts.released.sum(axis=0) > 0
    if not tagged.all():
        notes.warn(
            "not_identified",
            f"No fish were tagged at {listed(sites[~tagged])}. Where the fish that spawn there go, their "
            "return and their catch are assumed, not measured. Tag fish there before relying on them.",
        )
    sent = cohorts.recovered.sum(axis=(0, 1, 3))
    if (thin := tagged & (sent < _FEW_RETURNS)).any():
        which = listed(f"{site} ({count:.0f})" for site, count in zip(sites[thin], sent[thin], strict=True))
        notes.warn(
            "few_returns",
            f"Few tags came back from fish tagged at {which}, so where those fish go is uncertain. Tag more there.",
        )
    caught = cohorts.recovered.sum(axis=(0, 1, 2))
    if (thin := caught < _FEW_RETURNS).any():
        which = listed(f"{site} ({count:.0f})" for site, count in zip(sites[thin], caught[thin], strict=True))
        notes.warn(
            "few_returns",
            f"Few tags were caught at {which}, so how many fish summer there, and how hard they are fished, rest "
            "largely on assumptions and may be off either way. Only more returns can settle it.",
        )
    if yearly_movement and len(skipped := np.argwhere((cohorts.released == 0) & tagged)):
        which = listed(f"{sites[site]} in {cohorts.years[year]}" for year, site in skipped)
        notes.warn(
            "not_identified",
            f"No fish were tagged at {which}. That year's movement rests on older tags, or on assumptions alone.",
        )


def _note_priors(fit: Fit, cohorts: Cohorts, priors: Priors, notes: Notes) -> None:
    vague = (fit.pooled("fidelity").std(axis=0) > 0.7 * _UNIFORM_SD) & (cohorts.released.sum(axis=0) > 0)
    if vague.any():
        notes.warn(
            "not_identified",
            f"The tags say little about how many fish return to spawn at {listed(np.array(cohorts.sites)[vague])}. "
            "Give live recaptures at later spawnings, as `homing`.",
        )
    if fit.model.movement_by == "random_year" and len(cohorts.years) == 1:
        notes.warn(
            "not_identified",
            "One season of returns cannot show how movement varies among years, so that is assumed. Add seasons.",
        )
    prior, means = priors.fishing_distribution(), fit.pooled("fishing_mortality").mean(axis=0).ravel()
    farthest = means[np.abs(means - prior.mean()).argmax()]
    if abs(farthest - prior.mean()) > 3 * prior.std():
        notes.warn(
            "prior_conflict",
            f"The returns put the fishing mortality at {farthest:.2f}, far from what was assumed "
            f"({prior.mean():.2f}, SD {prior.std():.2f}). Check `fishing_prior`, `natural_mortality` and `tag_loss`.",
        )
    if "process_sd" in fit.draws and np.quantile(fit.draws["process_sd"], 0.975) > 0.85 * MAX_PROCESS_SD:
        notes.warn(
            "not_identified",
            "The tags set no upper limit on how much mortality varies, so risks projected from this fit "
            'may be far too high. Compare with process_error = "none".',
        )
    if fit.model.process_error == "total_only":
        share = float(np.mean(fit.exploitation > 1 - fit.survival))
        if share > 0.001:
            notes.inform(
                "catch_exceeds_deaths",
                f"In this model more fish are caught than die in {share:.1%} of the drawn lake-years. That cannot "
                'happen with process_error = "all_rates".',
            )


def _note_lack_of_fit(fit: Fit, cohorts: Cohorts, notes: Notes) -> None:
    if fit.goodness.chi_square_p < 0.025:
        notes.warn(
            "poor_fit",
            f"The returns scatter more than the model allows (predictive p = {fit.goodness.chi_square_p:.3f}), "
            "so its intervals are too narrow. The table of fitted returns shows where. "
            'Try fishing_by = "site_year".',
        )
    if len(odd := odd_cohorts(fit.goodness.cohort_p, cohorts.released)):
        which = listed(f"{cohorts.sites[site]} {cohorts.years[year]}" for year, site in odd)
        notes.warn("cohort_misfit", f"The model does not explain the total returns of {which}. Check those counts.")


def _note_live_fish(fit: Fit, cohorts: Cohorts, notes: Notes) -> None:
    """Set the fit beside the live recaptures and the telemetry."""
    some = slice(None, None, -(-len(fit.survival) // _DRAWS_CHECKED))
    movement = pool(fit.posterior.draws["movement"])[some]
    home = share_at_home(movement, fit.survival[some], fit.pooled("fidelity")[some])
    if odd := _far_from(home, cohorts.homing[0], cohorts.homing.sum(axis=0), cohorts.sites):
        fix = (
            "Fewer are at home than stay all summer, so check the counts, and whether every site was netted alike."
            if cohorts.homing_of_all
            else "The counts were read as those of fish that had left. A netting crew's also hold fish that never "
            'left, which makes fidelity too high: for those, set homing_counts = "all".'
        )
        notes.warn(
            "homing_misfit", f"The fit and the live recaptures disagree on how many spawn at home again: {odd}. {fix}"
        )
    if cohorts.tracked is not None:
        dated = np.broadcast_to(movement, (len(movement), *cohorts.tracked[:-1, :, :-1].shape)).diagonal(0, 2, 3)
        followed, stayed = cohorts.tracked.sum(axis=-1), cohorts.tracked.sum(axis=0).diagonal()
        staying = (dated * followed[:-1]).sum(axis=1) + dated.mean(axis=1) * followed[-1]
        if odd := _far_from(staying / np.maximum(followed.sum(axis=0), 1), stayed, followed.sum(axis=0), cohorts.sites):
            notes.warn(
                "telemetry_misfit",
                f"The fit and the telemetry disagree on how many stay for the summer: {odd}. The tracked fish may "
                "differ from the tagged ones, or fishing or reporting may differ by site more than the model allows.",
            )


def _far_from(shares: Floats, hits: Floats, trials: Floats, sites: Sequence[str]) -> str:
    """The sites whose counts the draws of a share, (draw, site), can hardly give, where the gap also matters."""
    chances, mean = shares.clip(0, 1), shares.mean(axis=0)
    seen, total = hits.astype(int), trials.astype(int)
    tail = np.minimum(bdtr(seen, total, chances).mean(axis=0), bdtr(total - seen, total, 1 - chances).mean(axis=0))
    odd = (tail < _RARE / max((total > 0).sum(), 1)) & (np.abs(mean * total - seen) > _GAP * total)
    return listed(
        f"{percent(mean[at])} at {sites[at]} (against {seen[at]:,} of {total[at]:,} seen)"
        for at in np.flatnonzero(odd).tolist()
    )


def odd_cohorts(p: Floats, released: Floats) -> NDArray[np.intp]:
    """Among many cohorts a few are extreme by chance, so both tails of them all share the level."""
    cut = min(0.005, LEVEL / 2 / (released > 0).sum())
    return np.argwhere((np.minimum(p, 1 - p) < cut) & (released > 0))
