"""The days on which a run starts, peaks and ends."""

from __future__ import annotations

from typing import Any

import numpy as np

from vitreus.biology.arrays import Array, Floats

EVENTS = ("start_day", "peak_day", "end_day")


def events(log_means: Floats, days: Array, threshold: float) -> dict[str, Floats]:
    """From the busiest site's expected counts, as (draw, day), which are blank past the end of the weather.

    An event beyond the days given is infinite, and a draw with no run has none.
    """
    last = np.isfinite(log_means).sum(axis=1) - 1
    values = np.nan_to_num(log_means, nan=-np.inf)
    running, peak = values >= np.log(threshold), values.argmax(axis=1)
    places = (running.argmax(axis=1), peak, len(days) - 1 - running[:, ::-1].argmax(axis=1))
    found = [np.where(own >= last, np.inf, np.where(own == 0, -np.inf, days[own])) for own in places]
    to_come = np.where(peak >= last, np.inf, np.nan)
    return {name: np.where(running.any(axis=1), own, to_come) for name, own in zip(EVENTS, found, strict=True)}


def median_day(draws: Floats) -> dict[str, Any]:
    """The median and 95% interval. One that lies beyond the days that were looked at is blank."""
    if len(known := np.sort(draws[~np.isnan(draws)])) < len(draws) / 2:
        return dict.fromkeys(("estimate", "se", "lower", "upper"), np.nan)
    ends = known[np.round(np.array([0.5, 0.025, 0.975]) * (len(known) - 1)).astype(int)]
    estimate, lower, upper = np.where(np.isfinite(ends), ends, np.nan)
    return {
        "estimate": estimate,
        "se": known.std() if np.isfinite(known).all() else np.nan,
        "lower": lower,
        "upper": upper,
    }
