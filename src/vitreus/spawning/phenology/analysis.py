"""The declaration of `phenology`."""

from __future__ import annotations

from typing import Annotated

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import Many
from vitreus.core.declarations.shapes import ColumnName
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.inference.availability import require_jax
from vitreus.inference.options import Chains, Draws, Seed, TargetAccept, Warmup
from vitreus.spawning.phenology.inputs.layouts import COUNTS
from vitreus.spawning.temperatures.layouts import TEMPERATURES, Base, MaxGap

_PREDICTOR = ColumnName(("degree_days", "photoperiod", "day_of_year", "temperature"))


@analysis
def phenology(
    counts: Annotated[Table, COUNTS],
    temperatures: Annotated[Table | None, TEMPERATURES] = None,
    *,
    predictor: Annotated[Many[str], _PREDICTOR] | None = None,
    latitude: Annotated[float, Interval(ge=-85, le=85)] | None = None,
    base: Base = 0.0,
    max_gap: MaxGap = 7,
    forecast_year: Annotated[int, Interval(ge=1800, le=2200)] | None = None,
    threshold: Annotated[float, Interval(gt=0)] = 1.0,
    cross_validate: bool = True,
    chains: Chains = 4,
    draws: Draws = 2000,
    warmup: Warmup = 500,
    target_accept: TargetAccept = 0.95,
    seed: Seed = 1,
) -> Plan:
    """Fit the rise and fall of a spawning run, and forecast its start, peak and end.

    Parameters
    ----------
    counts
        Fish counted at each site on each date, with 0 where none were seen; or one row a fish.
    temperatures
        One row a day, from 1 January of each year. The forecast year's may stop today.
    predictor
        degree_days, photoperiod, day_of_year, temperature, or a column of counts. Several are compared by DIC.
        Without it, all of those four that the inputs allow.
    latitude
        In degrees north, for photoperiod.
    base
        The temperature, in °C, above which a day adds degree days.
    max_gap
        The most days of temperature in a row that may be missing, and be filled in.
    forecast_year
        The year whose run to forecast.
    threshold
        The run lasts while some site's expected count is at least this. The first fish does not depend on it.
    cross_validate
        Leave out each year in turn, and give the error of its forecast in days.
    """
    options = dict(locals())
    from vitreus.spawning.phenology.inputs.counts import read_run

    notes = Notes()
    records = read_run(options, notes)
    limits.within(
        "draws times counts", chains * draws * len(records.frame), limits.ARRAY_VALUES, "Ask for fewer draws."
    )

    require_jax("Fitting the timing of a run")

    def run() -> Result:
        from vitreus.spawning.phenology.results.run import fit_run

        return fit_run(records, options, notes)

    return Plan(run, notes, divided=True)
