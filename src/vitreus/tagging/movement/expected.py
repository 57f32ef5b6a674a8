"""Expected tag returns. The same code serves the sampler (JAX) and the checks on its draws (NumPy).

Cohorts are indexed by years at liberty, not by calendar year, so the work grows with
years × years at liberty and not with the square of the years.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from vitreus.biology.arrays import Array, namespace
from vitreus.biology.migration import as_the_others, move_survive_return


def _loop(step: Callable[[Any, Any], Any], carried: Any, _: None, length: int) -> tuple[Any, Any]:
    """`jax.lax.scan` for NumPy."""
    outputs = []
    for _index in range(length):
        carried, output = step(carried, None)
        outputs.append(output)
    return carried, namespace(output).stack(outputs)


def expected_returns(
    released: Array,
    movement: Array,
    fidelity: Array,
    survival: Array,
    return_rate: Array,
    seasons: int,
    scan: Callable[..., Any] = _loop,
    outside: Array | None = None,
) -> Array:
    """Mean returns as (..., years at liberty, release year, release site, recovery site).

    Cells past the last year hold filler, and must be masked.

    Parameters
    ----------
    released : (year, site)
    movement : (..., year or 1, site, to_site)
    fidelity : (..., site)
    survival, return_rate : (..., year, site)
        `return_rate` is exploitation × reporting.
    seasons
        How many seasons each cohort is followed, that of its release included.
    outside : (..., site)
        The share that summers in no listed site. It returns no tags, and survives as the others do on average.
    """
    xp = namespace(movement, survival)
    years, sites = released.shape

    def season(carried: Any, _: Any) -> tuple[Any, Array]:
        spawners, (moving, surviving, returning, *from_outside) = carried
        summer, spawners = move_survive_return(spawners, moving, surviving, homing, *from_outside)
        # Next season, each cohort meets the rates that the cohort after it met in this one.
        return (spawners, [xp.roll(rates, -1, axis=-1) for rates in carried[1]]), summer * returning

    homing = xp.moveaxis(fidelity, -1, 0)[..., None]
    tagged = (xp.eye(sites)[:, :, None] * released.T).reshape(sites, sites, *[1] * (fidelity.ndim - 1), years)
    rates = [xp.moveaxis(movement, (-2, -1), (0, 1)), xp.moveaxis(survival, -1, 0), xp.moveaxis(return_rate, -1, 0)]
    if outside is not None:
        rates.append(xp.moveaxis(outside, -1, 0)[..., None] * as_the_others(rates[0], rates[1]))
    _, returns = scan(season, (tagged, rates), None, seasons)
    return xp.moveaxis(returns, (0, 1, 2), (-4, -2, -1))
