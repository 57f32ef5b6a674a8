"""How an assessment was made, in plain words."""

from __future__ import annotations

from vitreus.assessment.catch_at_age.model.data import WALK_AT_AGE
from vitreus.assessment.catch_at_age.model.fitting import Fit, fitted_beside_deviations
from vitreus.core.wording import listed, spaced
from vitreus.inference.posterior import Sampling

_PROCESSES = {
    "constant": "constant catchability",
    "white_noise": "white noise about its mean",
    "random_walk": "a random walk",
    "free": "a free F each year",
    "bykill": "one catch, matched exactly",
    WALK_AT_AGE: "a random walk in F at each age",
}


def method(fit: Fit, sampling: Sampling | None) -> tuple[str, ...]:
    design, data = fit.design, fit.design.data
    gears = "; ".join(
        f"{spaced(name)}, {_PROCESSES[process]}" for name, process in zip(design.gears, design.processes, strict=True)
    )
    extras = " Immigrants add to the catches and indices, and never join the stock." * bool(len(data.immigrants))
    extras += " Tag returns, expanded for those not reported, are multinomial." * bool(len(data.tags.released))
    misread = ((data.gears.pooling > 0) & (data.gears.pooling < 1)).any()
    extras += " Predicted ages are misread by the ageing error before they meet the samples." * bool(misread)
    extras += " Recruitment is drawn toward its mean." * bool(data.penalties.recruit_weight.any())
    extras += " Natural mortality is taken as known, and the intervals do not allow for error in it." * (
        "natural mortality" not in design.labels
    )
    intervals = "Intervals are from the Hessian by the delta method, on the log scale."
    intervals += " They are widened for SDs that were estimated beside their deviations." * bool(
        fitted_beside_deviations(design).any()
    )
    if sampling:
        intervals = (
            f"Intervals are from NUTS: {sampling.chains} chains of {sampling.draws:,} draws, each after "
            f"{sampling.warmup:,} of warm-up."
        )
    lognormal = data.state_space and data.state_space.lognormal
    errors = (
        "a lognormal error on each catch and index at age" if lognormal else "lognormal totals and multinomial ages"
    )
    objective = "the objective"
    if design.random:
        objective = "the marginal negative log likelihood"
        extras += (
            f" The random effects, {len(design.labels) - design.fixed_effects:,} in {listed(design.random)}, are "
            "integrated out by Laplace's method, as in SAM (Nielsen and Berg 2014) and WHAM (Stock and Miller 2021). "
            "Each residual is from a forecast that uses only the records before it."
        )
    return (
        f"Year classes of ages {design.ages[0]} to {design.ages[-1]}+ were followed from {design.years[0]} to "
        f"{design.years[-1]}, with Baranov catches and {errors} (Fielder 2014, Advances in "
        f"the assessment of the Saginaw Bay stock of walleyes, Lake Huron and evaluation of management options; PhD "
        f"dissertation, Michigan State University, chapter 2). Fleets and surveys: {gears}.{extras}",
        f"The {design.fixed_effects} parameters minimise {objective}, at {fit.objective:,.2f}, with a largest gradient "
        f"of {fit.optimum.largest_gradient:.1e}. A very weak pull holds any that the records say nothing about. "
        f"{intervals}",
    )
