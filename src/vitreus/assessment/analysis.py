"""The declaration of `catch_at_age`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from annotated_types import Interval

from vitreus.assessment import settings
from vitreus.assessment.inputs.layouts import AGES, BIOLOGY, CATCH, IMMIGRANTS, SURVEYS
from vitreus.core.declarations.analysis import Plan, analysis, declaration_of
from vitreus.core.declarations.options import Chance, Check, File, Folder
from vitreus.core.declarations.source import Table
from vitreus.inference.options import Chains, Draws, Seed, TargetAccept, Warmup
from vitreus.tagging.layouts import MATRIX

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
    fleets: Annotated[Settings, Check(settings.check_fleets)] = None,
    natural_mortality: Annotated[Any, Check(settings.check_mortality)] = None,
    natural_mortality_sd: LogSd | None = None,
    recruitment_sd: LogSd | None = None,
    max_sample_size: Annotated[float, Interval(gt=0)] | None = None,
    weights: Annotated[Mapping[str, float] | None, Check(settings.check_weights)] = None,
    report_ages: Annotated[int | Sequence[int] | None, Check(settings.check_report_ages)] = None,
    female_share: Chance | None = None,
    spawning_time: Fraction | None = None,
    residence: Fraction = 0.5,
    propensity: Annotated[ByNumber, Check(settings.by_number("propensity", most=1, zero=True))] = None,
    tag_fleet: str | None = None,
    reporting_rate: Annotated[ByNumber, Check(settings.by_number("reporting_rate", most=1))] = None,
    tag_retention: Chance = 1.0,
    tag_first_age: Annotated[int, Interval(ge=0)] = 4,
    residuals: bool = True,
    reference_points: bool = True,
    retrospective: Refits = 0,
    jitter: Refits = 0,
    profile: Annotated[bool | str | Sequence[str], Check(settings.check_profile)] = False,
    self_test: Refits = 0,
    reweight: bool = False,
    sensitivity: Annotated[Settings, Check(settings.check_changes)] = None,
    intervals: Literal["delta", "nuts"] = "delta",
    chains: Chains = 4,
    draws: Draws = 1000,
    warmup: Warmup = 400,
    target_accept: TargetAccept = 0.85,
    seed: Seed = 1,
) -> Plan:
    """Estimate a stock's numbers and fishing mortality from its catches, ages and surveys.

    Give catch, ages and biology; or an ASAP3 file; or a folder of ICES files. Numbers and weights keep
    the units that they are given in. No starting values are needed.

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
    fleets
        Settings by fleet or survey, as { anglers = { selectivity = "logistic" } }. The manual lists them.
    natural_mortality
        One rate, a list by age, { age or year = rate }, or the name of a column of the biology. Named
        alternatives, as { low = 0.2, high = 0.3 }, are compared by DIC. Without it, the biology's.
    natural_mortality_sd
        The log SD of a prior on M, whose level is then estimated.
    recruitment_sd
        Draws log recruitment toward its mean, with this SD. Without it, recruitment is free.
    max_sample_size
        The cap on an age sample's size. Without it 200, or none for asap.
    weights
        Weights of the objective's components, as { anglers_ages = 0.5 }.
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
    from vitreus.assessment.planning import plan_assessment

    return plan_assessment(options, declaration_of(catch_at_age))
