"""What puts a region's safe harvests in doubt."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import bdtrc, ndtri

from vitreus.core.notes import Notes
from vitreus.core.shown_units import amount, bare_amount
from vitreus.core.wording import counted, listed, percent
from vitreus.mixed_stock.safe_harvest.inputs.region import ENOUGH_EARLIER, Region
from vitreus.mixed_stock.safe_harvest.model import WISCONSIN, Conditional, Fit
from vitreus.tables.faults import rows_named

ALL, NEVER = "all", "never"
# Half of a 5% level goes to all the forecasts together, and half to their five groups.
_LEVEL_OF_ALL, _LEVEL_OF_GROUP = 0.025, 0.005
_LEVEL_OF_OUTLIERS = 0.01
MOSTLY_BORROWED = 0.5
_BEYOND_AREAS, _BEYOND_YEARS = 3, 5


def missed(backtest: pd.DataFrame, level: float | None = None) -> pd.DataFrame:
    """The rows in which more surveys fell below their bounds than chance explains. `level` is for each alone."""
    tested = backtest[backtest["over"] > 0]
    as_many = bdtrc(tested["over"].to_numpy() - 1, tested["forecasts"].to_numpy(), tested["share_expected"].to_numpy())
    shared = np.where(tested["since_estimate"] == ALL, _LEVEL_OF_ALL, _LEVEL_OF_GROUP)
    return tested[as_many < (level or shared)]


def among(since_estimate: str) -> str:
    if since_estimate in (ALL, NEVER):
        return "in all" if since_estimate == ALL else "in lakes with no earlier estimate"
    return f"in lakes last surveyed {since_estimate} year{'s' * (since_estimate != '1')} before"


def check_forecasts(
    region: Region, fit: Fit, backtest: pd.DataFrame, borrowed: float, risk: float, notes: Notes
) -> None:
    if not fit.converged:
        notes.warn("not_converged", "The search for the best fit stopped short. Check the estimates for gross errors.")
    if len(rows := missed(backtest)):
        cases = listed(
            f"{row['over']} of {counted(row['forecasts'], 'survey')} {among(row['since_estimate'])}"
            for row in rows.to_dict("records")
        )
        notes.warn(
            "backtest_missed",
            f"Harvests set in this way would have passed the limit more often than the accepted {percent(risk)}: at "
            f"{cases}. Look in the back-test's table of surveys for a kind of lake that they share, and set `terms` "
            "for it; or lower `risk` until the back-test holds.",
        )
    _note_borrowing(region, borrowed, tested=bool(backtest["forecasts"].any()), notes=notes)
    _note_reach(region, notes)
    _note_outliers(region, fit, notes)


def _note_outliers(region: Region, fit: Fit, notes: Notes) -> None:
    """An extra zero in one estimate would multiply its lake's harvest."""
    # A gross error in a few lakes inflates the very SDs that it is judged by, so Wisconsin's judge those too.
    surveys = region.surveys()
    residuals = fit.around[0].deleted_residuals()
    if len(residuals) < ENOUGH_EARLIER:
        borrowed = Conditional(surveys, list(surveys.batches()), WISCONSIN).deleted_residuals()
        residuals = np.maximum(np.abs(residuals), np.abs(borrowed))
    far = region.estimates[np.abs(residuals) > -ndtri(_LEVEL_OF_OUTLIERS / 2 / len(residuals))]
    if len(far):
        cases = listed((f"{row['abundance']:,.0f} at {row['site']} in {row['year']}" for _, row in far.iterrows()), 5)
        notes.warn(
            "outlying_estimates",
            f"{region.table_name}: {cases} ({rows_named(far.index, 5)}) {'is' if len(far) == 1 else 'are'} far from "
            "what the lake's area and other estimates suggest. Check for an entry error before using that harvest.",
        )


def _note_borrowing(region: Region, borrowed: float, *, tested: bool, notes: Notes) -> None:
    rows = region.estimates
    if len(rows) == 1:
        notes.warn(
            "borrowed_from_wisconsin",
            f"{region.table_name} has one estimate ({rows_named(rows.index)}: {rows['site'].iloc[0]}), which shows "
            "nothing of how abundance changes. All of that comes from adult walleye in Wisconsin's lakes, and cannot "
            "be tested here. Add this lake's other estimates, and those of lakes like it.",
        )
        return
    mostly = borrowed > MOSTLY_BORROWED
    (notes.warn if mostly else notes.inform)(
        "borrowed_from_wisconsin",
        f"How abundance varies among lakes and years rests about {percent(round(borrowed, 2))} on adult walleye in "
        f"Wisconsin's lakes, and for the rest on these {len(rows):,} estimates."
        + " If these populations vary more, the harvests are too high. Add estimates from lakes like them."
        * mostly,
    )
    if not tested:
        (notes.inform if mostly else notes.warn)(
            "no_backtest",
            f"The harvests were not tested against later surveys, since no year has {ENOUGH_EARLIER} estimates before "
            "it. Set `backtest_from` to test them on fewer.",
        )


def _note_reach(region: Region, notes: Notes) -> None:
    last, areas = int(region.estimates["year"].max()), region.wanted["area_ha"]
    if region.season - last > _BEYOND_YEARS:
        notes.warn(
            "extrapolated",
            f"The newest estimate is from {last}, {region.season - last} years before the season. The forecasts take "
            "the region to have gone on as it was going then. Add newer estimates.",
        )
    surveyed = region.lakes["area_ha"][region.estimates["site"].unique()]
    if len(beyond := areas[~areas.between(surveyed.min() / _BEYOND_AREAS, surveyed.max() * _BEYOND_AREAS)]):
        notes.warn(
            "extrapolated",
            f"The area of {listed(beyond.index, 5)} is far outside those of the surveyed lakes "
            f"({bare_amount(surveyed.min(), 'ha')} to {amount(surveyed.max(), 'ha')}), so the forecast there has "
            "little to go on. Check the area and its units.",
        )
