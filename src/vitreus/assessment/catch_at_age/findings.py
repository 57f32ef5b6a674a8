"""What an assessment says, and how it was made, in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.diagnostics.thresholds import SAME, USUAL_RHO
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.fitting import Fit
from vitreus.assessment.catch_at_age.model.reference_points import RECENT_YEARS
from vitreus.core.results.display import number
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Finding
from vitreus.core.wording import listed, percent, with_interval
from vitreus.inference.posterior import Sampling

_PROCESSES = {
    "constant": "constant catchability",
    "white_noise": "white noise about its mean",
    "random_walk": "a random walk",
    "free": "a free F each year",
    "bykill": "one catch, matched exactly",
}
_CHANGES = "as percent changes in the means over the years."


def _ages(design: Design) -> str:
    ages = np.array(design.ages)[design.biology.reported > 0]
    return f"ages {ages[0]} and up" if ages[-1] == design.ages[-1] else f"ages {ages[0]} to {ages[-1]}"


def captions(design: Design) -> dict[str, str]:
    ages = _ages(design)
    return {
        "summary": f"The last years. Numbers and weights are in the units given, and rates are for {ages}.",
        "abundance": f"Fish of age {design.ages[0]} and up, at the start of the year.",
        "recruitment": f"Fish of age {design.ages[0]}.",
        "biomass": "Their weight, all ages together.",
        "ssb": "Spawning stock biomass.",
        "annual_mortality": f"The share of fish of {ages} that die in the year.",
        "total_fishing_mortality": f"All fleets' instantaneous rate, as the plain mean over {ages}.",
        "fishing_mortality": f"Each fleet's instantaneous rate, as the plain mean over {ages}.",
        "exploitation": f"The share of the stock's own fish of {ages} that each fleet takes.",
        "catchability": "F for each unit of effort, or index for each fish, at a selectivity of 1.",
        "selectivity": "Scaled to a highest value of 1. The year is a block's first, or the last if it follows length.",
        "log_sd": (
            "The estimated SD of the logarithm of a total. The table sd_correction says how much too small it is."
        ),
        "natural_mortality": "M under its prior, averaged over the years.",
        "f35": "The F that leaves 35% of unfished spawning biomass per recruit.",
        "f40": "The F that leaves 40%.",
        "f01": "The F at which yield per recruit rises a tenth as fast as at first.",
        "fmax": "The F of greatest yield per recruit.",
        "fit": "Whether a proper minimum was found.",
        "objective": "Each component's negative log likelihood or penalty, before it is weighted.",
        "at_age": "Numbers and mortality at each age.",
        "fleets_at_age": (
            "Each fleet's and survey's selectivity, F, and predicted catch or index, with the immigrants' part of it."
        ),
        "sd_correction": (
            "How many times larger than its estimate each SD is, once the fitted deviations are allowed for."
        ),
        "models": "Each natural mortality, the lowest DIC first, with its last SSB.",
        "residuals": "Each catch and index against the fit.",
        "age_residuals": "Each proportion at age against the fit.",
        "scatter": "Each kind of residual's root mean square, which is near 1 when the assumed errors are right.",
        "tag_conflict": "Each component with the tags and without. A rise is a worse fit.",
        "retrospective": "The estimates as they would have stood with the last years peeled off.",
        "mohns_rho": "The mean relative difference of each peel from the full fit, in the peel's last year.",
        "jitter": "Refits from scattered starts, with the last SSB and the change in the objective.",
        "profile": "Each weighted component's change as one thing is held at a multiple of its fitted value.",
        "self_test": "Refits to data simulated from the fit.",
        "reweighting": f"Each weight halved and doubled, {_CHANGES}",
        "sensitivity": f"Each change of options, {_CHANGES}",
        "per_recruit": (
            f"Yield, and the share of unfished SSB, per recruit, with the last {RECENT_YEARS} years' selectivity and "
            f"biology."
        ),
    }


def findings(
    estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame], design: Design, *, trusted: bool
) -> tuple[Finding, ...]:
    year, ssb = design.years[-1], pick(estimates, "ssb")
    last = {
        name: pick(estimates, name).iloc[-1]
        for name in ("ssb", "abundance", "annual_mortality", "total_fishing_mortality")
    }
    peak = ssb.iloc[int(ssb["estimate"].argmax())]
    standing = (
        "its highest"
        if peak["year"] == year
        else f"{percent(last['ssb']['estimate'] / peak['estimate'])} of its peak in {peak['year']}"
    )
    shares = pick(estimates, "exploitation", year=year).sort_values("estimate", ascending=False, kind="stable")
    taken = listed(f"{percent(row['estimate'])} by {row['fleet']}" for row in shares.to_dict("records"))
    caution = "" if trusted else "The fit is not sound, so do not use these figures: see the warning. "
    text = (
        f"{caution}In {year} the stock numbered {with_interval(last['abundance'], number)}, and its spawning biomass "
        f"was {with_interval(last['ssb'], number)}, {standing}. Of fish of {_ages(design)}, "
        f"{with_interval(last['annual_mortality'], percent)} died that year; caught were {taken}."
    )
    found = [Finding(text, decision=True)]
    if len(f40 := pick(estimates, "f40").dropna(subset="estimate")):
        fishing, mark = last["total_fishing_mortality"], f40["estimate"].iloc[0]
        side = (
            "above" if fishing["lower"] > mark else "below" if fishing["upper"] < mark else "not clearly above or below"
        )
        text = (
            f"F was {with_interval(fishing, '{:.2f}'.format)}: {side} the {mark:.2f} that would leave 40% of unfished "
            f"spawning biomass per recruit."
        )
        found.append(Finding(text, decision=True))
    return (*found, *map(Finding, _checks(tables)))


def _checks(tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    if len(models := tables.get("models", pd.DataFrame())) > 1:
        behind = listed(
            f"'{row['natural_mortality']}' by {row['delta_dic']:.1f}" for row in models[1:].to_dict("records")
        )
        yield (
            f"Natural mortality '{models['natural_mortality'][0]}' has the lowest DIC, and gives these estimates. It "
            f"leads {behind}."
        )
    if "mohns_rho" in tables and not np.isnan((row := tables["mohns_rho"].iloc[0])["rho"]):
        within = "within" if USUAL_RHO[0] <= row["rho"] <= USUAL_RHO[1] else "outside"
        yield (
            f"Over {row['peels']} peels, Mohn's ρ for SSB is {row['rho']:.2f}: {within} the usual {USUAL_RHO[0]} to "
            f"{USUAL_RHO[1]}."
        )
    if (table := tables.get("jitter")) is not None:
        yield (
            f"{(table['converged'] & (table['change'].abs() < SAME)).sum()} of {len(table)} jittered starts came back "
            f"to this fit."
        )
    if (table := tables.get("self_test")) is not None and table["converged"].any():
        errors = table["error_percent"][table["converged"]]
        yield (
            f"Refits to simulated data miss a year's SSB by a median of {errors.abs().median():.0f}%, with a bias of "
            f"{errors.median():+.1f}%."
        )
    if (table := tables.get("reweighting")) is not None and table["converged"].any():
        row = table.iloc[int(table["ssb"].abs().argmax())]
        yield (
            f"{table['converged'].sum()} of {len(table)} reweightings converged. Mean SSB moves most, by "
            f"{row['ssb']:+.0f}%, when the weight of {row['component']} is "
            f"{'halved' if row['factor'] < 1 else 'doubled'}."
        )
    if (table := tables.get("sensitivity")) is not None and table["converged"].any():
        changes = table[["change", "ssb"]].dropna().to_numpy()
        yield f"Mean SSB changes by {listed(f'{ssb:+.0f}% with {name}' for name, ssb in changes)}."
    if (table := tables.get("tag_conflict")) is not None:
        cost = table["change"][table["component"] != "tags"].sum()
        yield f"Fitting the tags worsens the fit to everything else by {cost:.1f} in the objective."


def method(fit: Fit, sampling: Sampling | None) -> tuple[str, ...]:
    design, data = fit.design, fit.design.data
    gears = "; ".join(
        f"{name}, {_PROCESSES[process]}" for name, process in zip(design.gears, design.processes, strict=True)
    )
    extras = " Immigrants add to the catches and indices, and never join the stock." * bool(len(data.immigrants))
    extras += " Tag returns, expanded for those not reported, are multinomial." * bool(len(data.tags.released))
    extras += " Recruitment is drawn toward its mean." * bool(data.penalties.recruit_weight.any())
    extras += " M is taken as known, and the intervals do not allow for error in it." * (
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
