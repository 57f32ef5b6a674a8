"""The words and units for an assessment's names, and its captions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from vitreus.assessment.catch_at_age.inputs.options import is_set_of_alternatives
from vitreus.assessment.catch_at_age.inputs.units import Units
from vitreus.assessment.catch_at_age.model.advice import RECRUIT_YEARS
from vitreus.assessment.catch_at_age.model.design import Design, component_in_words
from vitreus.assessment.catch_at_age.model.reference_points import POINT_NAMES, RECENT_YEARS
from vitreus.core.results.presentation import SHARE, Label
from vitreus.core.wording import spaced

_TABLES = {
    "summary": "Last ten years",
    "fit": "Fit",
    "objective": "Objective",
    "at_age": "Stock by age",
    "fleets_at_age": "Fleets by age",
    "sd_correction": "SD corrections",
    "models": "Mortality models",
    "residuals": "Residuals",
    "age_residuals": "Age residuals",
    "scatter": "Scatter",
    "tag_conflict": "Fit with tags",
    "retrospective": "Retrospective",
    "mohns_rho": "Retrospective bias",
    "jitter": "Scattered starts",
    "profile": "Profile",
    "self_test": "Self-test",
    "reweighting": "Reweighting",
    "sensitivity": "Sensitivity",
    "per_recruit": "Per recruit",
    "advice": "Catch advice",
}
_OPTIONS = {
    "asap": "ASAP3 file",
    "lowestoft": "ICES files",
    "workbook": "Year-by-age workbook",
    "advice_catches": "Catches to try",
    "natural_mortality_sd": "Log SD of the prior on natural mortality",
    "max_sample_size": "Cap on age samples",
    "weights": "Weights in the objective",
    "report_ages": "Ages that rates are for",
    "residence": "Share of mortality that immigrants meet",
    "propensity": "Readiness to migrate",
    "tag_first_age": "Youngest tagged age",
    "retrospective": "Years peeled off",
    "jitter": "Scattered starts",
    "self_test": "Refits to simulated data",
    "reweight": "Reweighting",
    "warmup": "Warm-up",
    "target_accept": "Target acceptance",
    "creel": "Creel survey",
    "creel_fleet": "Its fleet",
    "random": "Random effects",
    "survival_sd": "Log SD of survival",
    "number_unit": "Numbers counted in",
}
_WITH_F = ("at_age", "fleets_at_age", "per_recruit", "advice")
_LABELS = {
    "fleet": Label("Fleet or survey"),
    "annual_mortality": Label("Annual mortality", SHARE),
    "total_fishing_mortality": Label("Fishing mortality", "per year"),
    "fishing_mortality": Label("Fishing mortality by fleet", "per year"),
    **{f"{table}.fishing_mortality": Label("Fishing mortality", "per year") for table in _WITH_F},
    "natural_mortality": Label("Natural mortality", "per year"),
    "exploitation": Label("Exploitation", SHARE),
    "catchability": Label("Catchability"),
    "selectivity": Label("Selectivity"),
    "log_sd": Label("Log SD"),
    "recruitment_sd": Label("Log SD of recruitment"),
    "survival_sd": Label("Log SD of survival"),
    "fishing_sd": Label("Log SD of fishing's yearly steps"),
    "catchability_sd": Label("Log SD of catchability"),
    "variance_ratio": Label("Variance ratio"),
    "correlation": Label("Correlation among ages"),
    "catch_multiplier": Label("True catch over the record"),
    "random_effects": Label("Random effects"),
    "sensitivity.objective": Label("Objective", decimals=1),
    "component=processes": Label("random effects"),
    "component=integration": Label("integration over the random effects"),
    "converged": Label("Converged"),
    "largest_gradient": Label("Largest gradient"),
    "positive_definite": Label("Hessian positive definite"),
    "fit.objective": Label("Objective", decimals=1),
    "parameters": Label("Parameters"),
    "component": Label("Part of the objective"),
    "weight": Label("Weight in the objective"),
    "value": Label("Value", decimals=1),
    "observed": Label("Observed catch or index", "as in its table"),
    "predicted": Label("Fitted catch or index", "as in its table"),
    "fleets_at_age.predicted": Label("Fitted catch in numbers, or index"),
    "fleets_at_age.observed": Label("Observed catch in numbers, or index"),
    "predicted_as_aged": Label("Fitted catch in numbers, or index, by age as recorded"),
    "total_mortality": Label("Total mortality", "per year"),
    "option": Label("Option"),
    "option=no_fishing": Label("No fishing"),
    "option=current_f": Label("Today's F"),
    "option=f40": Label("F40%"),
    "option=catch": Label("A set catch"),
    "ssb_change": Label("Change in spawning biomass", SHARE),
    "chance_of_fall": Label("Chance that it falls", SHARE),
    "immigrants": Label("Immigrants' part of it"),
    "residual": Label("Residual", "SDs"),
    "age_residuals.observed": Label("Observed share", SHARE),
    "age_residuals.predicted": Label("Fitted share", SHARE),
    "sample_size": Label("Effective sample size"),
    "pearson": Label("Pearson residual"),
    "one_step_ahead": Label("One-step-ahead residual"),
    "scatter.residuals": Label("Residuals of"),
    "count": Label("Residuals"),
    "rms": Label("Root mean square", decimals=2),
    "sd_correction.factor": Label("Factor on the SD"),
    "reweighting.factor": Label("Factor on its weight"),
    "models.natural_mortality": Label("Natural mortality"),
    "delta_dic": Label("DIC above the best", decimals=1),
    "dic_error": Label("Monte Carlo error of DIC", decimals=1),
    "with_tags": Label("With the tags", decimals=1),
    "without_tags": Label("Without them", decimals=1),
    "change": Label("Change in the objective", decimals=2),
    "tag_conflict.change": Label("Change", decimals=1),
    "sensitivity.change": Label("Assumption"),
    "peel": Label("Years peeled off"),
    "peels": Label("Peels"),
    "rho": Label("Mohn's ρ", decimals=2),
    "start": Label("Start"),
    "over": Label("What is held"),
    "over=natural_mortality": Label("natural mortality"),
    "multiple": Label("Multiple of its fitted value"),
    "replicate": Label("Replicate"),
    "error_percent": Label("Error", "%"),
    "spr": Label("Share of unfished spawning biomass per recruit", SHARE),
    "intervals=delta": Label("delta method"),
    "intervals=nuts": Label("posterior, by NUTS"),
    **{name: Label(words, "per year") for name, words in POINT_NAMES.items()},
    **{name: Label(words) for name, words in _TABLES.items()},
    **{f"options.{name}": Label(words) for name, words in _OPTIONS.items()},
}


def labels(design: Design, units: Units, options: Mapping[str, Any]) -> dict[str, Label]:
    last_ssb = Label("Last spawning biomass", units.biomass_heading)
    found = _LABELS | {
        "abundance": Label("Abundance", units.numbers_heading),
        "recruitment": Label("Recruitment", units.numbers_heading),
        "biomass": Label("Biomass", units.biomass_heading),
        "ssb": Label("Spawning biomass", units.biomass_heading),
        "yield_per_recruit": Label("Yield per recruit", units.weight or "tables' own weight"),
        **{f"{table}.ssb": last_ssb for table in ("models", "jitter", "profile")},
        "yield": Label("Weight of the catch", units.biomass_heading),
    }
    counted, weighed = Label("Catch in numbers", units.numbers_heading), Label("Catch in weight", units.biomass_heading)
    advised = {
        "catch": counted if design.catch_in_numbers else weighed,
        "fishing_mortality": Label("Fishing mortality", "per year"),
        "ssb": Label(f"Spawning biomass in {design.years[-1] + 2}", units.biomass_heading),
    }
    for name, label in advised.items():
        found[f"advice.{name}"] = label
        for end in ("lower", "upper"):
            found[f"advice.{name}_{end}"] = Label(f"{label.words}, {end} 95%", label.unit)
    # These two tables hold percent changes, under the names of what changed.
    changed = {name: found[name].words for name in ("abundance", "annual_mortality", "ssb")}
    changed |= {f"exploitation_{name}": f"Exploitation by {spaced(name)}" for name in design.gears}
    for table in ("reweighting", "sensitivity"):
        found |= {f"{table}.{name}": Label(words, "% change", 1) for name, words in changed.items()}
    mortality = options["natural_mortality"]
    theirs = {
        "fleet": design.gears,
        "change": options["sensitivity"] or (),
        "natural_mortality": mortality if is_set_of_alternatives(mortality) else (),
    }
    found |= {f"{column}={name}": Label(spaced(name)) for column, names in theirs.items() for name in names}
    return found | {f"component={name}": Label(component_in_words(name)) for name in design.components}


def captions(design: Design, options: Mapping[str, Any]) -> dict[str, str]:
    ages, changes = design.reported_ages, "as percent changes in the means over the years."
    # ASAP3 and ICES files count both sexes, and tables the females, unless the option says otherwise.
    share = options["female_share"] or (1 if options["asap"] or options["lowestoft"] else 0.5)
    return {
        "summary": f"The last years. Rates are for {ages}.",
        "abundance": f"Abundance is of age {design.ages[0]} and up, at the start of the year.",
        "recruitment": f"Recruitment is at age {design.ages[0]}.",
        "biomass": "Biomass is the weight of all ages together.",
        "ssb": f"Spawning biomass is the weight of mature {'fish' if share == 1 else 'females'}.",
        "annual_mortality": f"Annual mortality is the share of fish of {ages} that die in the year.",
        "total_fishing_mortality": f"Fishing mortality is the instantaneous rate (F), averaged over {ages}.",
        "fishing_mortality": f"Each fleet's instantaneous rate, as the plain mean over {ages}.",
        "exploitation": f"The share of the stock's own fish of {ages} that each fleet takes.",
        "catchability": "F for each unit of effort, or index for each fish, at a selectivity of 1.",
        "selectivity": "Scaled to a highest value of 1. The year is a block's first, or the last if it follows length.",
        "log_sd": "The SD of the logarithm of each catch or index"
        + (". An age is the first of those that share it." if options["age_likelihood"] == "lognormal" else ".")
        + " It is as estimated, before any correction." * (not design.random),
        "recruitment_sd": "Recruitment's SD is "
        + ("about its mean." if options["recruitment_process"] == "mean" else "of its change from year to year."),
        "survival_sd": "Survival's is of each year class about what mortality alone would leave.",
        "fishing_sd": "How far fishing mortality at each age moves in a year. An age is the first of those that share "
        "it.",
        "correlation": "How closely the ages' fishing mortalities move together. At 1, selectivity would not change.",
        "catchability_sd": "How much catchability varies: about its mean, or for a random walk from year to year.",
        "variance_ratio": "The ratio is its variance over that of the catch or index. It is blank if it was given.",
        "catch_multiplier": "The true catch as a multiple of that recorded.",
        "natural_mortality": "Natural mortality as estimated under its prior, averaged over the years.",
        "f35": "F35% is the fishing mortality that leaves 35% of unfished spawning biomass per recruit.",
        "f40": "F40% leaves 40%.",
        "f01": "At F0.1, yield per recruit rises a tenth as fast as at first.",
        "fmax": "At Fmax it is greatest.",
        "fit": "Whether a proper minimum was found.",
        "objective": "Each part's negative log likelihood or penalty, before it is weighted.",
        "at_age": "Numbers, mortality and biomass at each age.",
        "fleets_at_age": (
            "Each fleet's and survey's selectivity, F, and predicted catch or index, with the immigrants' part of it; "
            "then the observed and predicted by age as recorded."
        ),
        "advice": (
            f"Options for {design.years[-1] + 1}, as medians, with the chance that spawning biomass is lower a year "
            f"later. Recruits are drawn from the last {RECRUIT_YEARS} years, and fleets keep their shares."
            + f" {design.years[-1]} is taken as fished like {design.last_catch_year}."
            * (design.last_catch_year < design.years[-1])
            + " The catch is of the stock's own fish, without immigrants." * bool(len(design.data.immigrants))
        ),
        "sd_correction": (
            "How many times larger than its estimate each SD is, once the fitted deviations are allowed for."
        ),
        "models": "Each natural mortality, the best supported (lowest DIC) first.",
        "residuals": "Each catch and index against the fit.",
        "age_residuals": "Each proportion at age against the fit.",
        "scatter": "Each kind of residual's root mean square, which is near 1 when the assumed errors are right.",
        "tag_conflict": "Each part of the objective with the tags and without. A rise is a worse fit.",
        "retrospective": "The estimates as they would have stood with the last years peeled off.",
        "mohns_rho": "The mean relative difference of each peel from the full fit, in the peel's last year.",
        "jitter": "Refits from scattered starts, with the last spawning biomass and the change in the objective.",
        "profile": "Each weighted part's change as one thing is held at a multiple of its fitted value.",
        "self_test": "Refits to data simulated from the fit.",
        "reweighting": f"Each weight halved and doubled, {changes}",
        "sensitivity": f"What each other assumption would do, {changes}",
        "per_recruit": (
            f"Yield, and the share of unfished spawning biomass, per recruit, with the last {RECENT_YEARS} years' "
            "selectivity and biology."
        ),
    }
