"""The declaration of `quota`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import Check, Links, OpenShare, Replicates, Seed, Share, Year
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.mixed_stock.layouts import MOVEMENT, QUOTA_SITES, SPEARING
from vitreus.mixed_stock.spearing import ONE_SPEARING, check_spearing


@analysis
def quota(
    sites: Annotated[Table | Result, QUOTA_SITES, Links("abundance"), Links("removal"), Links("safe_harvest")],
    movement: Annotated[Table | Result, MOVEMENT, Links("movement")],
    *,
    abundance: Annotated[Result | None, Links("abundance"), Links("removal"), Links("safe_harvest")] = None,
    season: Year | None = None,
    change_sd: Annotated[float, Interval(ge=0, le=3)] | None = None,
    spearing: Annotated[float | Table, SPEARING, Check(check_spearing, ONE_SPEARING)] = 0.10,
    angling: Share = 0.25,
    outside_exploitation: Share | None = None,
    limit: OpenShare = 0.35,
    risk: Annotated[float, Interval(gt=0, le=0.5)] = 0.025,
    min_share: Annotated[float, Interval(ge=0, le=1)] = 0.5,
    replicates: Replicates | None = None,
    seed: Seed = 1,
) -> Plan:
    """Set quotas that keep each spawning population under its limit when fish mix.

    Gives the usual quotas, set lake by lake as if nothing moved; those quotas adjusted for
    movement; and the largest safe ones. Each comes with its risk of passing the limit.

    Parameters
    ----------
    sites
        Each site's estimated number of spawners, with its standard error and its year; or an abundance
        or removal result by site, or a safe_harvest result.
    movement
        A movement result, or a table of the shares that summer at each site.
    abundance
        An abundance or removal result by site, or a safe_harvest result, whose numbers replace those in sites.
    season
        The year that the quotas are for. Older estimates are less certain by then. Without it, the newest
        estimate's year.
    change_sd
        The SD of one year's change in the logarithm of abundance. Without it 0.46, as for Wisconsin's walleye.
    spearing
        The share of each estimated population that is speared on its spawning grounds. Or a table by
        site, as { Burt = 0.1 } or a file, of such shares or of declared numbers of fish.
    angling
        The share of each lake's summer fish that the usual and adjusted quotas allow anglers.
    outside_exploitation
        The share caught of the fish that summer outside the listed sites. No quota controls it. Without it,
        the angling rate.
    limit
        The most that a spawning population may lose to both fisheries in a year.
    risk
        The accepted chance, for each population, of passing the limit.
    min_share
        Each lake keeps at least this share of the quota that one safe angling rate for all lakes
        would give it. 0 seeks the largest total alone, and may close lakes; 1 gives every lake one rate.
    replicates
        Draws for finding the quotas, and as many again for testing them. Without it 100,000, or
        fewer with over 14 sites.
    """
    from vitreus.mixed_stock.quota.inputs import read_season
    from vitreus.mixed_stock.quota.results.quotas import set_quotas

    notes = Notes()
    checked = read_season(
        notes,
        sites,
        movement,
        abundance=abundance,
        season=season,
        change_sd=change_sd,
        spearing=spearing,
        angling=angling,
        outside_exploitation=outside_exploitation,
        limit=limit,
        risk=risk,
        min_share=min_share,
        replicates=replicates,
        seed=seed,
    )
    return Plan(partial(set_quotas, checked, notes), notes, {"site": checked.lakes.names})
