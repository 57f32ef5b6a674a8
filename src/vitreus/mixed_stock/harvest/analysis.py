"""The declaration of `harvest`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import (
    Check,
    Links,
    Many,
    OpenShare,
    PositiveRate,
    Replicates,
    Seed,
    Share,
    combinations,
    many,
    number,
)
from vitreus.core.declarations.shapes import Fixed, Number, one_of
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.mixed_stock.harvest.inputs.recruitment import RULES, check_recruitment, names_of
from vitreus.mixed_stock.layouts import HARVEST_SITES, MOVEMENT, SPEARING
from vitreus.mixed_stock.spearing import SPEARINGS, check_spearing, read_spearing

_ERROR = one_of(
    ("None", Fixed(False)),
    ("Each site's own CV", Fixed(True)),
    ("One CV for all", Number()),
    help="Whether spearing is set from a noisy estimate of abundance. A site's own CV is from its standard error.",
)


def _check_assessment_error(value: object) -> bool | float:
    if isinstance(value, bool):
        return value
    if (cv := number("assessment_error", value, zero=True)) > 2:
        raise ValueError("Give true, false, or a CV such as 0.2.")
    return cv


@analysis
def harvest(
    sites: Annotated[Table | Result, HARVEST_SITES, Links("abundance"), Links("removal"), Links("safe_harvest")],
    movement: Annotated[Table | Result, MOVEMENT, Links("movement")],
    *,
    abundance: Annotated[Result | None, Links("abundance"), Links("removal"), Links("safe_harvest")] = None,
    spearing: Many[Annotated[float | Table, SPEARING, Check(check_spearing, SPEARINGS)]] = 0.10,
    mixing: Many[bool] = True,
    recruitment: Many[Annotated[str | Mapping[str, Any], Check(check_recruitment, RULES)]] = "steady",
    angling: Share | None = None,
    outside_exploitation: Share | None = None,
    assessment_error: Annotated[bool | float, Check(_check_assessment_error, _ERROR)] = False,
    natural_mortality: PositiveRate | None = None,
    process_sd: Annotated[float, Interval(ge=0, le=3)] | None = None,
    process_error: Many[Literal["all_rates", "total_only", "none"]] | None = None,
    years: Annotated[int, Interval(ge=1, le=limits.PROJECTION_YEARS)] = 50,
    replicates: Replicates = 1000,
    limit: OpenShare = 0.35,
    risk: OpenShare = 0.025,
    seed: Seed = 1,
) -> Plan:
    """Simulate how hard each spawning population is fished when fish mix in summer.

    Options given as lists run every combination, and all of them meet the same futures.

    Parameters
    ----------
    sites
        Each site's number of spawners, or an abundance or safe_harvest result. Rates given here override the fit's.
    movement
        A movement result, whose joint draws are used one to a replicate, or a table of the shares
        that summer at each site.
    abundance
        An abundance or removal result by site, or a safe_harvest result, whose numbers replace those in sites.
    spearing
        The share of each population that is speared on its spawning grounds. Or a table by site, as
        { Burt = 0.1 } or a file, of such shares or of declared numbers of fish.
    mixing
        Whether fish move. False keeps every fish in its own lake.
    recruitment
        "steady" replaces each year's deaths. Or a Ricker curve { name, alpha, beta, sd, per }, where
        per is "fish" or "hectare", and each value may be a table by site.
    angling
        The share of each lake's fish that anglers take in a typical year, in place of the fishing mortalities.
    outside_exploitation
        The share caught of the fish that summer outside the listed sites. Without it, as the others are on average.
    assessment_error
        Whether spearing is set from a noisy estimate of abundance: true for each site's own CV,
        from abundance_se, or one CV for all.
    natural_mortality
        The instantaneous yearly rate. Without it, the fit's, or else 0.3.
    process_sd
        The SD of the logarithm of mortality among lakes and years. Without it, the fit's, or else 0.
    process_error
        Which rates vary at random. Without it, as in the fit, or else all_rates.
    years
        How many years to simulate. Results are for the last.
    replicates
        How many futures to simulate.
    limit
        The most that a spawning population may lose to both fisheries in a year.
    risk
        The accepted chance of passing the limit, against which the findings judge.
    """
    from vitreus.core.streams import BLOCK
    from vitreus.mixed_stock.harvest import checks
    from vitreus.mixed_stock.harvest.inputs import stock
    from vitreus.mixed_stock.lakes import read_lakes

    notes = Notes()
    rules: list[Any] = many(recruitment)
    lakes = read_lakes(sites, HARVEST_SITES, movement, abundance, notes)
    speared = [read_spearing(own, lakes, notes) for own in many(spearing)]
    # Spearing by site is known in the result by the share of all spawners that it takes.
    levels = {float(f"{own.overall:.4g}") if own.by_site else own.overall: own for own in speared}
    if len(levels) < len(speared):
        raise InputError("spearing: two of its values take the same share of all spawners. Run them separately.")
    keys = combinations(spearing=list(levels), mixing=mixing, recruitment=names_of(rules), process_error=process_error)
    given = stock.Overrides(natural_mortality, process_sd, angling, assessment_error, outside_exploitation)
    lakes.note_other_rules(limit, risk, notes)
    lakes.note_outside(outside_exploitation, "as the others are on average", notes)
    checks.note_errors_unused(lakes, given, speared, notes)
    stock.require_values(lakes, given, any(many(mixing)), rules)
    curves = {name: stock.curve_of(rule, lakes) for name, rule in zip(names_of(rules), rules, strict=True)}
    series = len(keys) * len(lakes.names)
    fix = "Ask for fewer scenarios, replicates or years."
    limits.within("values to keep", 3 * series * replicates, limits.ARRAY_VALUES, fix)
    limits.within("rows of trajectories", series * years, limits.ROWS // 2, fix)

    def run() -> Result:
        from vitreus.mixed_stock.harvest.findings.outcome import Settings
        from vitreus.mixed_stock.harvest.model import Scenario
        from vitreus.mixed_stock.harvest.results import simulate

        usual = stock.fitted_form(lakes, given)
        scenarios = [
            Scenario(levels[key["spearing"]], key["mixing"], key["process_error"] or usual, curves[key["recruitment"]])
            for key in keys
        ]
        built = stock.build_stock(lakes, given, [scenario.process_error for scenario in scenarios], notes)
        far = checks.note_far_equilibria(lakes, built, scenarios, [key["recruitment"] for key in keys], notes)
        shown = [{name: value for name, value in key.items() if value is not None} for key in keys]
        settings = Settings(
            years, replicates, limit, risk, angling, seed, [key for key in levels if levels[key].by_site]
        )
        return simulate(built, lakes.names, scenarios, shown, settings, far, notes)

    return Plan(run, notes, {"site": lakes.names}, divided=replicates > BLOCK)
