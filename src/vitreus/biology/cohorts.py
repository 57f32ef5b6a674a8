"""Numbers at age, as year classes pass through the years. Leading axes broadcast."""

from __future__ import annotations

from vitreus.biology.arrays import Array, namespace


def lasting(total: Array) -> Array:
    """From each year's total mortality, the chance (..., year, later year) of living from start to start.

    It is exp(−Σ Z) over the years between, and 0 for a year that is earlier.
    """
    xp = namespace(total)
    later = xp.triu(xp.ones((total.shape[-1],) * 2))
    before = total @ later - total
    return later * xp.exp(later * (before[..., :, None] - before[..., None, :]))


def numbers_at_age(log_recruits: Array, log_first_year: Array, total: Array) -> Array:
    """Numbers at the start of each year, as (..., year, age). The last age is a plus group.

    N[a+1,y+1] = N[a,y] exp(−Z[a,y]): Fielder (2014), equation 1. This is `next_year` over and over, but with no
    loop: each year class becomes a column, and its mortality is summed down it. So compiling and differentiating
    take no longer for more years.

    Parameters
    ----------
    log_recruits : (..., year)
    log_first_year : (..., age − 1)
        The older ages in the first year.
    total : (..., year, age)
    """
    xp = namespace(log_recruits, log_first_year, total)
    *batch, years, ages = total.shape
    classes, none = years + ages - 1, [(0, 0)] * len(batch)
    # Padding the rows and reading them back one shorter shifts each by a year, which lines up the year classes.
    oldest_first = xp.pad(xp.swapaxes(total, -1, -2)[..., ::-1, :], [*none, (0, 0), (0, ages)])
    by_class = oldest_first.reshape(*batch, -1)[..., : ages * classes].reshape(*batch, ages, classes)
    start = xp.concatenate([log_first_year[..., ::-1], log_recruits], axis=-1)
    mortality_so_far = xp.triu(xp.ones((ages, ages)), 1) @ by_class
    logs = start[..., None, :] - mortality_so_far
    # The same shift, undone.
    by_year = xp.pad(logs.reshape(*batch, -1), [*none, (0, ages)]).reshape(*batch, ages, classes + 1)[..., :years]
    numbers = xp.exp(xp.swapaxes(by_year[..., ::-1, :], -1, -2))
    # The plus group holds the survivors of all that have entered it.
    plus = (numbers[..., -1:] * lasting(total[..., -1])).sum(axis=-2)
    return xp.concatenate([numbers[..., :-1], plus[..., None]], axis=-1)


def next_year(numbers: Array, total: Array, recruits: Array) -> Array:
    """Numbers (..., age) a year on: N[a+1,y+1] = N[a,y] exp(−Z[a,y]). Fielder (2014), equation 1.

    The plus group also keeps its own survivors.
    """
    xp = namespace(numbers, total)
    left = numbers * xp.exp(-total)
    return xp.concatenate([recruits[..., None], left[..., :-2], left[..., -2:].sum(axis=-1, keepdims=True)], axis=-1)


def spawners(numbers: Array, fishing: Array, natural: Array, fishing_before: Array, natural_before: Array) -> Array:
    """Those left to spawn, N exp(−pF × F − pM × M), once the shares pF and pM of the year's F and M have come."""
    return numbers * namespace(numbers, fishing).exp(-fishing * fishing_before - natural * natural_before)


def per_recruit(total: Array) -> Array:
    """Survivorship (..., age): numbers in a steady population, for each recruit.

    l[a] = exp(−Σ Z) over the younger ages, and the plus group's is divided by 1 − exp(−Z).
    """
    xp = namespace(total)
    alive = xp.exp(total - xp.cumsum(total, axis=-1))
    return xp.concatenate([alive[..., :-1], alive[..., -1:] / -xp.expm1(-total[..., -1:])], axis=-1)
