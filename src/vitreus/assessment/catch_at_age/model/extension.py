"""An assessment with room for years still to come. Its arrays keep one shape as they fill, so it compiles once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vitreus.assessment.catch_at_age.model.data import Data, Effects, Layout, Observed, Parameters, StateSpace
from vitreus.assessment.catch_at_age.model.design import Biology, Design
from vitreus.assessment.catch_at_age.model.parameters import pack, parts_of, renumbered
from vitreus.biology.arrays import Array, Floats

_YEARLY_GEARS = ("effort", "block", "time", "total_weight", "age_weight", "at_mean")


@dataclass(frozen=True)
class Extended:
    """`design` has no records in its new years.

    Attributes
    ----------
    past
        How many years the assessment had.
    sampling
        The records that each year would get, but for their values.
    source
        For each parameter, the assessment's one that it starts from.
    """

    design: Design
    past: int
    sampling: Observed
    source: Array

    def window(self, start: int, stop: int, effort: Floats) -> Data:
        """The data of some new years alone, counted from the first, in which the gears have this effort."""
        data, span = self.design.data, slice(self.past + start, self.past + stop)
        gears = data.gears._replace(**{name: getattr(data.gears, name)[:, span] for name in _YEARLY_GEARS})
        observed = Observed(*(values[:, span] for values in self.sampling))
        return data._replace(
            gears=gears._replace(effort=effort, at_mean=np.zeros_like(gears.at_mean)),
            observed=observed._replace(
                has_total=observed.has_total * (effort > 0), counts=observed.counts * (effort > 0)[..., None]
            ),
            penalties=data.penalties._replace(white=data.penalties.white[:, span]),
            bykill=data.bykill._replace(cell=data.bykill.cell[..., span]),
            natural=data.natural[span],
            immigrants=np.zeros(0),
        )

    def with_records(self, effort: Floats, observed: Observed) -> Design:
        """The design once its first new years have this effort (gear, year) and these records."""
        data, span = self.design.data, slice(self.past, self.past + effort.shape[1])
        all_effort, records = data.gears.effort.copy(), Observed(*map(np.copy, data.observed))
        for whole, part in zip((all_effort, *records), (effort, *observed), strict=True):
            whole[:, span] = part
        seen, years = records.has_total > 0, np.arange(all_effort.shape[1])
        latest = np.maximum.accumulate(np.where(seen | (years < self.past), years, 0), axis=1)
        since = years - np.maximum.accumulate(seen * years, axis=1)[:, np.maximum(years - 1, 0)]
        processes, new = np.array(self.design.processes)[:, None], seen & (years >= self.past)
        # A year with no total has the catchability of the last that had one, and adds nothing to the SD.
        index = parts_of(data.layout.index, data)
        is_random = index.catchability >= self.design.fixed_effects
        processes = np.where(is_random[:, :1], "random", processes)
        index = index._replace(
            catchability=np.take_along_axis(index.catchability, np.where(is_random, years, latest), axis=1)
        )
        penalties = data.penalties
        return self.design.with_data(
            layout=data.layout._replace(index=pack(index)),
            gears=data.gears._replace(effort=all_effort, at_mean=~seen & (processes == "white_noise")),
            observed=records,
            penalties=penalties._replace(
                white=penalties.white + new * (processes == "white_noise"),
                walk=penalties.walk + new * (processes == "random_walk") * since,
                recruit_weight=penalties.recruit_weight[0] * (years < span.stop),
            ),
        )

    def without_records(self) -> Design:
        return self.with_records(self.sampling.has_total[:, :0], Observed(*(each[:, :0] for each in self.sampling)))

    def start_from(self, point: Floats, design: Design, years: int) -> Floats:
        """A fit to the first new `years`, with the rest of its parameters set to their like in those years."""
        full, now = (parts_of(each.data.layout.index, each.data) for each in (self.design, design))
        start, known = point.copy(), self.past + years
        start[full.recruits[known:]] = point[full.recruits[known - 5 : known]].mean() if known >= 5 else point[0]
        for own, last in zip(full.catchability, now.catchability[:, known - 1], strict=True):
            if 0 <= last < design.fixed_effects:
                start[own[known:]] = point[last]
        return start


def extend(design: Design, years: int, recent: int) -> Extended:
    """New years have the biology and the sampling of the `recent` ones, and no immigrants or tags."""
    data, past = design.data, len(design.years)

    def on(values: Array, axis: int = 0, fill: Any = None) -> Array:
        new = np.take(values, [-1], axis) if fill is None else np.zeros_like(np.take(values, [-1], axis)) + fill
        return np.concatenate([values, new.repeat(years, axis).astype(values.dtype)], axis)

    def typical(values: Array, axis: int = 0) -> Array:
        return on(values, axis, np.take(values, range(past - recent, past), axis).mean(axis, keepdims=True))

    observed, penalties, gears, tags = data.observed, data.penalties, data.gears, data.tags
    counted = observed.has_total[:, -recent:].any(axis=1) | (gears.is_fleet & observed.has_total.any(axis=1))
    sizes = observed.counts[:, -recent:].sum(axis=2)
    size = sizes.sum(axis=1) / np.maximum((sizes > 0).sum(axis=1), 1) / len(design.ages)
    blank = Observed(
        on(observed.has_total, 1, 0),
        on(observed.log_total, 1, 0),
        typical(observed.total_sd, 1),
        on(observed.counts, 1, 0),
    )
    sampling = blank._replace(
        has_total=on(observed.has_total, 1, counted[:, None]), counts=on(observed.counts, 1, size[:, None, None])
    )
    if len(tags.released):
        tags = tags._replace(
            released=on(tags.released, 0, 0), returned=np.pad(tags.returned, (0, years)), open=on(tags.open, 0, 0)
        )
    layout, space, source = _layout(design, on)
    extended = data._replace(
        layout=layout,
        gears=gears._replace(
            **{name: on(getattr(gears, name), 1) for name in ("block", "time", "at_mean")},
            **{name: typical(getattr(gears, name), 1) for name in ("effort", "total_weight", "age_weight")},
        ),
        blocks=data.blocks._replace(
            size=on(data.blocks.size, 1) if data.blocks.size.shape[1] > 1 else data.blocks.size
        ),
        observed=blank,
        penalties=penalties._replace(
            white=on(penalties.white, 1, 0),
            walk=on(penalties.walk, 1, 0),
            recruit_weight=on(penalties.recruit_weight, 0, 0),
            recruit_sd=on(penalties.recruit_sd),
        ),
        bykill=data.bykill._replace(cell=on(data.bykill.cell, 2, 0)),
        tags=tags,
        natural=typical(data.natural),
        immigrants=on(data.immigrants, 0, 0) if len(data.immigrants) else data.immigrants,
        state_space=space,
    )
    if space:
        extended, order = renumbered(extended)
        source = source[order]
    longer = replace(
        design,
        years=range(design.years.start, design.years.stop + years),
        labels=[design.labels[index] for index in source],
        data=extended,
        biology=Biology(*map(typical, design.biology[:-1]), design.biology.reported),  # type: ignore[call-arg]
    )
    return Extended(longer, past, sampling, source)


def _layout(design: Design, on: Any) -> tuple[Layout, StateSpace | None, Array]:
    """Each new year gets its own recruits, and its own catchability for each gear whose catchability varies."""
    layout, source, past = design.data.layout, list(range(len(design.labels))), len(design.years)

    def longer(flat: Array) -> Parameters:
        parts = parts_of(flat, design.data)
        return parts._replace(recruits=on(parts.recruits), catchability=on(parts.catchability, 1))

    index, fixed, mean, precision = map(longer, (layout.index, layout.fixed, layout.prior_mean, layout.prior_precision))
    varying = [
        row
        for row, process in zip(index.catchability, design.processes, strict=True)
        if process not in ("constant", "bykill")
    ]
    for row in (index.recruits, *varying):
        if 0 <= row[-1] < design.fixed_effects:
            source += row[past:].tolist()
            row[past:] = range(len(source) - len(row[past:]), len(source))
    precision.catchability[:, past:] = 0
    space, before = design.data.state_space, len(source)
    if space:
        space = _with_new_states(space, index, source, on)
    centre, pull = layout.centre[source], layout.pull[source] * (np.arange(len(source)) < before)
    return Layout(pack(index), pack(fixed), centre, pull, pack(mean), pack(precision)), space, np.array(source)


def _with_new_states(space: StateSpace, index: Parameters, source: list[int], on: Any) -> StateSpace:
    """Each new year gets its own random effects, which are written into `index` and added to `source`.

    They start from the last year's, or white noise from its mean.
    """
    past, last, years = len(space.states), space.states[-1], len(index.recruits) - len(space.states)
    new = len(source) + np.arange(years * len(last)).reshape(years, len(last))
    starts = dict(zip(last, last, strict=True))
    noisy = np.r_[
        index.recruits[past - 1 : past][: len(space.index.mean_recruits)],
        space.varying @ index.catchability[:, past - 1],
    ]
    means = np.r_[space.index.mean_recruits, space.index.mean_catchability]
    starts |= {int(own): mean for own, mean in zip(noisy, means, strict=True) if mean >= 0}
    source += list(starts.values()) * years

    def continue_on(places: Array) -> None:
        """`places` has the years first, and the last old year's in each new one."""
        is_state = np.isin(places[-1], last)
        places[-years:, is_state] = new[:, np.searchsorted(last, places[-1][is_state])]

    def longer(effects: Effects, none: float) -> Effects:
        axes = {"numbers": 0, "fishing": 1, "unreported": 1}
        return effects._replace(
            **{
                name: on(values, axis, none if name == "unreported" else None)
                for name, axis in axes.items()
                if (values := getattr(effects, name)).size
            }
        )

    places = longer(space.index, -1)
    yearly = [index.recruits[:, None], index.catchability.T, places.numbers, *places.fishing]
    for each in yearly:
        if each.size:
            continue_on(each)
    return space._replace(index=places, fixed=longer(space.fixed, 0), states=np.vstack([space.states, new]))
