"""The declaration of `catch_at_age`, and its steps in order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal

from annotated_types import Interval

from vitreus.assessment.catch_at_age.inputs import shapes
from vitreus.assessment.catch_at_age.inputs.layouts import AGES, BIOLOGY, CATCH, IMMIGRANTS, SURVEYS
from vitreus.assessment.catch_at_age.inputs.options import (
    by_number,
    check_ageing_error,
    check_changes,
    check_fleets,
    check_mortality,
    check_profile,
    check_random,
    check_report_ages,
    check_weights,
)
from vitreus.core.declarations.analysis import Plan, analysis, declaration_of
from vitreus.core.declarations.options import Chance, Check, File, Folder, Links, Many, Workbook, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.inference.availability import require_jax
from vitreus.inference.options import Chains, Draws, Seed, TargetAccept, Warmup
from vitreus.tagging.layouts import MATRIX

if TYPE_CHECKING:
    import pandas as pd

    from vitreus.assessment.catch_at_age.inputs.units import Units
    from vitreus.assessment.catch_at_age.model.design import Design
    from vitreus.assessment.catch_at_age.model.fitting import Fit
    from vitreus.assessment.catch_at_age.results.saved_model import SavedModel

Fraction = Annotated[float, Interval(ge=0, le=1)]
LogSd = Annotated[float, Interval(gt=0, le=5)]
Refits = Annotated[int, Interval(ge=0, le=2000)]
ByNumber = float | Mapping[Any, float] | None
Settings = Mapping[str, Mapping[str, Any]] | None


@analysis
def catch_at_age(
    catch: Annotated[Table | None, CATCH] = None,
    ages: Annotated[Table | None, AGES] = None,
    surveys: Annotated[Table | None, SURVEYS] = None,
    biology: Annotated[Table | None, BIOLOGY] = None,
    immigrants: Annotated[Table | None, IMMIGRANTS] = None,
    tags: Annotated[Table | None, MATRIX] = None,
    *,
    asap: File | None = None,
    lowestoft: Folder | None = None,
    workbook: Workbook | None = None,
    creel: Annotated[Result | None, Links("creel")] = None,
    creel_fleet: str = "anglers",
    weight_unit: Literal["g", "kg", "lb", "oz"] | None = None,
    number_unit: Literal["fish", "thousands", "millions"] | None = None,
    fleets: Annotated[Settings, Check(check_fleets, shapes.FLEET_SETTINGS)] = None,
    natural_mortality: Annotated[Any, Check(check_mortality, shapes.MORTALITY)] = None,
    natural_mortality_sd: LogSd | None = None,
    recruitment_sd: LogSd | None = None,
    random: Annotated[str | Sequence[str] | None, Check(check_random, shapes.RANDOM_PROCESSES)] = None,
    recruitment_process: Literal["mean", "random_walk"] = "mean",
    survival_sd: LogSd | None = None,
    age_likelihood: Literal["multinomial", "lognormal"] = "multinomial",
    max_sample_size: Annotated[float, Interval(gt=0)] | None = None,
    weights: Annotated[Mapping[str, float] | None, Check(check_weights, shapes.WEIGHTS)] = None,
    plus_group: Annotated[int, Interval(ge=2)] | None = None,
    ageing_error: Annotated[Any, Check(check_ageing_error, shapes.AGEING_ERROR), Links("ageing", of_gear=True)] = None,
    report_ages: Annotated[int | Sequence[int] | None, Check(check_report_ages, shapes.REPORT_AGES)] = None,
    female_share: Chance | None = None,
    spawning_time: Fraction | None = None,
    residence: Fraction = 0.5,
    propensity: Annotated[ByNumber, Check(by_number("propensity", most=1, zero=True), shapes.PROPENSITY)] = None,
    tag_fleet: Annotated[str, shapes.FLEET_NAME] | None = None,
    reporting_rate: Annotated[ByNumber, Check(by_number("reporting_rate", most=1), shapes.REPORTING)] = None,
    tag_retention: Chance = 1.0,
    tag_first_age: Annotated[int, Interval(ge=0)] = 4,
    residuals: bool = True,
    reference_points: bool = True,
    advice_catches: Many[Annotated[float, Interval(gt=0)]] | None = None,
    retrospective: Refits = 0,
    jitter: Refits = 0,
    profile: Annotated[bool | str | Sequence[str], Check(check_profile, shapes.PROFILED)] = False,
    self_test: Refits = 0,
    reweight: bool = False,
    sensitivity: Annotated[Settings, Check(check_changes, shapes.SENSITIVITY)] = None,
    intervals: Literal["delta", "nuts"] = "delta",
    chains: Chains = 4,
    draws: Draws = 1000,
    warmup: Warmup = 400,
    target_accept: TargetAccept = 0.85,
    seed: Seed = 1,
) -> Plan:
    """Estimate a stock's numbers and fishing mortality from its catches, ages and surveys.

    Give catch, ages and biology; or an ASAP3 file, a folder of ICES files or a year-by-age workbook. Numbers and
    weights keep the units that they are given in. No starting values are needed.

    Parameters
    ----------
    catch
        Each fleet's catch in each year. A catch of 0 is a closed fishery, and a blank one is unknown.
    ages
        Each fleet's and survey's ages, as counts or as proportions with their sample size.
    surveys
        Each survey's index in each year.
    biology
        Weight and maturity at each age, for all years or for each. Its oldest age is the plus group.
    immigrants
        Another stock's numbers at age, and each year's share of it that migrates here.
    tags
        Tags released, and returned in each year.
    asap
        An ASAP3 input file, in place of the tables.
    lowestoft
        A folder of ICES files, such as cn.dat and sw.dat, in place of the tables.
    workbook
        A workbook with a sheet for each quantity, years down and ages across, in place of the tables.
    creel
        A creel result for one species over several years. Its harvest and effort are a fleet, beside catch or alone.
    creel_fleet
        That fleet's name, in ages and under fleets.
    weight_unit
        What the weights at age are in, if their header does not say. It names biomass, and changes no number.
    number_unit
        What the stock is counted in, as a catch in numbers is. It changes no number.
    fleets
        Settings by fleet or survey, as { anglers = { selectivity = "logistic" } }. The manual lists them.
    natural_mortality
        One rate, a list by age, { age or year = rate }, or the name of a column of the biology. Named
        alternatives, as { low = 0.2, high = 0.3 }, are compared by DIC. Without it, the biology's.
    natural_mortality_sd
        The log SD of a prior on M, whose level is then estimated.
    recruitment_sd
        Draws log recruitment toward its mean, with this SD. Without it, recruitment is free, or if it is
        random its SD is estimated.
    random
        What varies at random among years, and has its SD estimated: any of "recruitment", "survival", "fishing" and
        "catchability".
    recruitment_process
        Whether random recruitment varies about a mean, or wanders from each year to the next.
    survival_sd
        The log SD of random survival. Without it, it is estimated.
    age_likelihood
        Fit each year's total and its shares at age, or each catch or index at age as a record of its own.
    max_sample_size
        The cap on an age sample's size. Without it 200, or none for asap.
    weights
        Weights of the objective's components, as { anglers_ages = 0.5 }.
    plus_group
        The age from which the whole model pools its fish. Without it, the oldest age given.
    ageing_error
        An ageing result; the CV of age readings, as 0.1; or a matrix, with a row for each true age that holds its
        chance of being read as each age. Without it, ages are read without error.
    report_ages
        The first age, or the first and last, that rates are reported for. Without it, 4 and up, or an
        ASAP file's.
    female_share
        The share of mature weight that counts as SSB. Without it 0.5, or 1 for asap and lowestoft.
    spawning_time
        The share of the year before spawning. Without it 0, or the file's.
    residence
        The share of M, and of each fleet's F unless it has its own, that immigrants meet.
    propensity
        How readily each age migrates, each value holding until the next. Without it,
        { 3 = 0, 4 = 0.5, 5 = 1 }.
    tag_fleet
        The fleet that returns the tags.
    reporting_rate
        The share of its tags that are reported: one value, or { year = rate }.
    tag_retention
        The share of tags kept from one year to the next.
    tag_first_age
        The youngest age that is tagged.
    residuals
        Give the residuals of totals and ages.
    reference_points
        Give F35%, F40%, F0.1 and Fmax.
    advice_catches
        Catches to try for next season, all fleets together: in numbers if every fleet's catch is, or else in weight.
    retrospective
        How many years to peel off in turn, for Mohn's rho.
    jitter
        How many refits to make from scattered starts.
    profile
        Profile each component over mean "recruitment" (true), "natural_mortality", or both.
    self_test
        How many refits to make to data simulated from the fit.
    reweight
        Refit with each component's weight halved and doubled.
    sensitivity
        Named changes of options to refit with, as { low_m = { natural_mortality = 0.15 } }.
    intervals
        From the Hessian, or from the posterior.
    """
    options = dict(locals())
    from vitreus.assessment.catch_at_age.inputs.alternatives import designs_of
    from vitreus.assessment.catch_at_age.inputs.units import units_of

    notes = Notes()
    designs, changed = designs_of(options, declaration_of(catch_at_age), notes)
    design = next(iter(designs.values()))
    units = units_of(options, design, notes)
    require_jax("A catch-at-age assessment")
    return Plan(
        lambda: _assess(designs, changed, units, options, notes),
        notes,
        {"fleet": [design.gears[gear] for gear in design.fleets], "parameter": ["exploitation"] * len(design.fleets)},
        divided=len(designs) > 1 or any(options[name] for name in ("jitter", "self_test", "reweight", "sensitivity")),
        settled=units.as_options,
    )


def _assess(
    designs: Mapping[str, Design],
    changed: Mapping[str, Mapping[str, Design]],
    units: Units,
    options: Mapping[str, Any],
    notes: Notes,
) -> Result:
    """`designs` holds one for each natural mortality, and `changed` each of those under each change of options."""
    from vitreus.assessment.catch_at_age import checks
    from vitreus.assessment.catch_at_age.diagnostics.examination import best_found
    from vitreus.assessment.catch_at_age.figures.diagnostics import of_diagnostics
    from vitreus.assessment.catch_at_age.figures.stock import of_stock
    from vitreus.assessment.catch_at_age.findings.conclusions import findings
    from vitreus.assessment.catch_at_age.findings.labels import captions
    from vitreus.assessment.catch_at_age.findings.method import method
    from vitreus.assessment.catch_at_age.findings.topics import presentation
    from vitreus.assessment.catch_at_age.model.fitting import fitted_beside_deviations
    from vitreus.assessment.catch_at_age.results.estimates import estimates_of, saved_model_of
    from vitreus.assessment.catch_at_age.results.saved_model import draws_of
    from vitreus.assessment.catch_at_age.results.tables import per_recruit_table, sd_correction_table, summary_table
    from vitreus.inference.posterior import Sampling

    sampling = Sampling(*(options[name] for name in ("chains", "draws", "warmup", "target_accept", "seed")))
    _, curvature, posterior, tables = best_found(designs, changed, sampling, options, notes)
    design = curvature.fit.design
    checks.warn_of_hidden_spawners(curvature.fit.state, design, notes)
    estimates = estimates_of(curvature, posterior, references=options["reference_points"])
    saved = saved_model_of(curvature, posterior, options["seed"]) if curvature.positive_definite else None
    if saved:
        tables["advice"] = _advice(curvature.fit, saved, options, notes)
    if options["reference_points"]:
        checks.check_reference_points(estimates, notes)
        tables["per_recruit"] = per_recruit_table(curvature.fit, estimates)
    if fitted_beside_deviations(design).any():
        tables["sd_correction"] = sd_correction_table(design, curvature.sd_correction)
    tables = {"summary": summary_table(estimates)} | tables
    shown = presentation(design, units, options)
    return Result(
        estimates,
        tables,
        of_stock(estimates, tables, design.ages, shown) | of_diagnostics(estimates, tables, shown),
        draws_of(saved) if saved else None,
        findings(estimates, tables, design, units, trusted=not any(note.grave for note in notes.items)),
        method(curvature.fit, sampling if posterior else None),
        captions(design, options),
        presentation=shown,
    )


def _advice(fit: Fit, saved: SavedModel, options: Mapping[str, Any], notes: Notes) -> pd.DataFrame:
    from vitreus.assessment.catch_at_age.model.advice import next_season
    from vitreus.assessment.catch_at_age.model.equations import states_of
    from vitreus.assessment.catch_at_age.model.reference_points import reference_points
    from vitreus.assessment.catch_at_age.results.advice import advice_table, last_year_of
    from vitreus.core.streams import stream

    design, biology = fit.design, fit.design.biology
    last = last_year_of(states_of(saved.point_draws, saved.log_bykill_draws, design.data), design)
    season = next_season(last, biology, stream(options["seed"], "advice"), survival_sd=saved.survival_sds[1:])
    today, f40 = last.fishing @ biology.reported / biology.reported.sum(), reference_points(fit.state, biology)["f40"]
    return advice_table(season, today, float(f40), many(options["advice_catches"] or []), design, notes)
