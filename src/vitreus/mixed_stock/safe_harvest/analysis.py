"""The declaration of `safe_harvest`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import Columns, Links, Many, OpenShare, Year, by_name, many
from vitreus.core.declarations.shapes import SITE_NAME
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.mixed_stock.layouts import ESTIMATES, LAKES


@analysis
def safe_harvest(
    estimates: Annotated[Table | Result, ESTIMATES, Links("abundance"), Links("removal")],
    lakes: Annotated[Table | None, LAKES] = None,
    *,
    season: Year | None = None,
    limit: OpenShare = 0.35,
    risk: Annotated[float, Interval(gt=0, le=0.5)] = 0.025,
    terms: Columns | None = None,
    trend: bool = True,
    backtest_from: Year | None = None,
    show: Annotated[Many[str], SITE_NAME] | None = None,
) -> Plan:
    """Forecast this season's spawners, and what may be taken, in every lake of a region.

    Lakes that were surveyed long ago, or never, get a smaller share. The method is back-tested on the
    region's own later surveys. The result feeds quota and harvest, as abundance.

    Parameters
    ----------
    estimates
        Every estimate of adults, with its year, its standard error or CV, and the lake's area; or an abundance
        or removal result by site and year.
    lakes
        The lakes to set harvests for, those never surveyed included. Without it, those in estimates.
    season
        The year to forecast. Without it, the year after the last estimate.
    limit
        The most that a lake's adults may lose to all fisheries in a year.
    risk
        The accepted chance, for each lake, of passing the limit.
    terms
        Columns, in either table, that sort lakes into classes such as stocked and self-sustaining. Each class has
        its own density.
    trend
        Whether abundance across the region rises or falls with time.
    backtest_from
        The first year whose surveys are forecast from earlier ones. Without it, the first that has 100 earlier
        estimates.
    show
        The lakes whose histories are drawn. Without it, the 12 with the largest safe harvests.
    """
    from vitreus.mixed_stock.safe_harvest.inputs.region import read_region, years_to_test
    from vitreus.mixed_stock.safe_harvest.results.forecasts import set_harvests

    notes = Notes()
    region = read_region(estimates, lakes, many(terms or []), season, trend, notes)
    sites = list(region.wanted.index)
    shown = list(by_name(dict.fromkeys(many(show or [])), sites, "show"))
    limits.within("lakes to draw", len(shown), limits.LEVELS, "Name fewer in `show`.")
    run = partial(set_harvests, region, limit, risk, years_to_test(region, backtest_from), shown, notes)
    return Plan(run, notes, {"site": sites, "year": [region.season] * len(sites)})
