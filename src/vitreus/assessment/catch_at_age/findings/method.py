"""How an assessment was made, in plain words."""

from __future__ import annotations

from vitreus.assessment.catch_at_age.model.fitting import Fit
from vitreus.core.wording import spaced
from vitreus.inference.posterior import Sampling

_PROCESSES = {
    "constant": "constant catchability",
    "white_noise": "white noise about its mean",
    "random_walk": "a random walk",
    "free": "a free F each year",
    "bykill": "one catch, matched exactly",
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
        data.penalties.estimated_sd.any()
    )
    if sampling:
        intervals = (
            f"Intervals are from NUTS: {sampling.chains} chains of {sampling.draws:,} draws, each after "
            f"{sampling.warmup:,} of warm-up."
        )
    return (
        f"Year classes of ages {design.ages[0]} to {design.ages[-1]}+ were followed from {design.years[0]} to "
        f"{design.years[-1]}, with Baranov catches, lognormal totals and multinomial ages (Fielder 2014, Advances in "
        f"the assessment of the Saginaw Bay stock of walleyes, Lake Huron and evaluation of management options; PhD "
        f"dissertation, Michigan State University, chapter 2). Fleets and surveys: {gears}.{extras}",
        f"The {len(design.labels)} parameters minimise the objective, at {fit.objective:,.2f}, with a largest gradient "
        f"of {fit.optimum.largest_gradient:.1e}. A very weak pull holds any that the records say nothing about. "
        f"{intervals}",
    )
