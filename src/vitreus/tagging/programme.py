"""From one group's returns and the shared options to the arrays of the observation model.

What the design cannot separate is named here, before anything is fitted.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.joins import positions
from vitreus.tagging.marks import HIGH_REWARD, KEPT, KINDS, RELEASED, STANDARD, UNKNOWN
from vitreus.tagging.observation import Quantity, Records
from vitreus.tagging.options import Recording, beta_shapes, is_by_name, reporting_shapes

_FEW_REWARDS = 10


@dataclass(frozen=True)
class Programme:
    """`levels` are the sites, years or fisheries with a reporting rate each. `blocks` has the first year of each M."""

    records: Records
    kinds: list[str]
    reporting_by: str
    levels: list[Any]
    blocks: list[int]

    @property
    def has_fates(self) -> bool:
        return bool(self.records.by_fate.shape[-1] > 1)

    @property
    def mixing_year(self) -> bool:
        return len(self.records.by_fate) > 1

    def estimates(self, name: str) -> bool:
        return self.records.quantities[name].estimated

    def known(self, name: str) -> float:
        """The value of a quantity that is not estimated; of natural mortality, the latest."""
        return float(self.records.quantities[name].centre.ravel()[-1])

    def usual_natural_mortality(self) -> tuple[float, float]:
        """Its mean and SD before the fit, over the years."""
        years = self.records.blocks.mean(axis=1)
        sd = self.prior_moments("natural_mortality")[1] @ years if self.estimates("natural_mortality") else 0
        return float(self.records.quantities["natural_mortality"].centre @ years), float(sd)

    def prior_moments(self, name: str) -> tuple[Floats, Floats]:
        """The mean and SD that were given for each value of an estimated quantity, blank where none was."""
        first, second = np.where(self.records.quantities[name].prior > 0, self.records.quantities[name].prior, np.nan)
        if name in ("natural_mortality", "tag_loss"):
            return first / second, np.sqrt(first) / second
        mean = first / (first + second)
        return mean, np.sqrt(mean * (1 - mean) / (first + second + 1))


def known(*values: float) -> Quantity:
    return Quantity(np.array(values, float), np.zeros((2, 0)))


def _unknown(guess: float) -> Quantity:
    return Quantity(np.array([guess]), np.zeros((2, 1)))


def kinds_of(rows: pd.DataFrame) -> pd.Series:
    return rows["kind"] if "kind" in rows else pd.Series(STANDARD, rows.index)


def programme_of(
    out: pd.DataFrame,
    back: pd.DataFrame,
    double: pd.DataFrame | None,
    years: range,
    sites: Sequence[str] | None,
    options: Recording,
    notes: Notes,
) -> Programme:
    """`out` are the releases and `back` the returns that the fit will use. Without `sites`, they are pooled."""
    kinds = [kind for kind in KINDS if (kinds_of(out) == kind).any()]
    senders = list(back["sender"].cat.categories) if "sender" in back else [""]
    limits.within("fisheries", len(senders), limits.SITES, "Merge some, or check that column.")
    later = (back["recovery_year"] > back["release_year"]).to_numpy(bool)
    if options.mixing_year and not later.any():
        raise InputError(
            "With mixing_year = true, fishing mortality rests on tags that come back after the year of their release, "
            "and none did. Add later seasons, or set mixing_year = false."
        )
    outcome = back["outcome"] if "outcome" in back else pd.Series(KEPT, back.index)
    fates = [KEPT, RELEASED] if (outcome == RELEASED).any() else [KEPT]
    _note_release_mortality(len(fates) > 1, options.release_mortality, notes)
    if (outcome == UNKNOWN).all():
        notes.warn(
            "fates_unknown",
            "No return here has a known fate, and all were taken as kept. If some were released, as in other groups, "
            "fishing mortality is too high. Pool this group with another.",
        )

    none = np.zeros(len(back), int)
    cell = (
        positions(kinds, kinds_of(back)),
        later * int(options.mixing_year),
        back["recovery_year"].to_numpy(int) - years[0],
        positions(sites, back["recovery_site"]) if sites else none,
        positions(senders, back["sender"]) if "sender" in back else none,
        positions(fates, outcome),
    )
    # The last place on the axis of fates takes those that are not known.
    counts = np.zeros(
        (len(kinds), 1 + options.mixing_year, len(years), len(sites or "."), len(senders), len(fates) + 1)
    )
    np.add.at(counts, cell, back["recovered"].to_numpy())

    by = options.reporting_varies if STANDARD in kinds else "none"
    axis = 0 if by == "year" else 1 if by == "site" and sites else 2
    levels: list[Any] = [] if by == "none" else list((years, sites or [], senders)[axis])
    reporting = _reporting(counts.sum(axis=(1, 5)), kinds, by, levels, axis, options, notes)
    blocks, natural = _natural_mortality(years, options, notes)
    times, tags, initial, loss = _retention(double, options, notes)
    records = Records(
        {"reporting_rate": reporting, "natural_mortality": natural, "initial_retention": initial, "tag_loss": loss},
        np.eye(len(blocks))[:, np.searchsorted(blocks, years, "right") - 1],
        np.array([kind == HIGH_REWARD for kind in kinds], float),
        counts.sum(axis=-1),
        counts[..., :-1].sum(axis=0),
        times,
        tags,
        np.array(options.release_mortality or 0.0),
    )
    return Programme(records, kinds, by, levels, blocks)


def _note_release_mortality(any_released: bool, given: float | None, notes: Notes) -> None:
    if any_released and given is None:
        notes.warn(
            "no_release_mortality",
            "Every fish that was caught and released was taken to live, so survival is too high if some die of it. "
            "Set `release_mortality` from a study of hooking deaths, or to 0.",
        )
    elif given and not any_released:
        notes.warn(
            "option_unused",
            "`release_mortality` was not used: no return is marked as released, so every fish was taken as killed. "
            "Give the returns a column 'fate', with kept or released.",
        )


def _reporting(
    returns: Floats,
    kinds: Sequence[str],
    by: str,
    levels: Sequence[Any],
    axis: int,
    options: Recording,
    notes: Notes,
) -> Quantity:
    """`returns` is (kind, year, site, fishery), and the `levels` lie along this `axis` of the last three."""
    prior, nothing = options.reporting_prior, np.zeros((2, 0))
    if STANDARD not in kinds:
        unused = " The reporting rate that was given was not used." * bool(prior or options.reporting_rate)
        notes.warn(
            "no_standard_tags",
            f"Every tag has a high reward, so all were taken as reported and no reporting rate is estimated.{unused} "
            "If some go unreported, fishing mortality is too low: raise `full_reporting_reward` above their reward, "
            "and give `reporting_prior`.",
        )
        return Quantity(np.ones((1, 1, 1)), nothing)
    rewarded = HIGH_REWARD in kinds
    if not rewarded and prior is None:
        if by != "none":
            raise InputError(
                f'reporting_by = "{by}" needs high-reward tags or `reporting_prior`: without them, returns cannot tell '
                "reporting from fishing. Give one, or take the option out."
            )
        return Quantity(np.full((1, 1, 1), options.reporting_rate or 1.0), nothing)

    shapes = np.zeros((2, len(levels) or 1))
    for index, own in _priors_by_level(prior, by, levels).items():
        shapes[:, index] = reporting_shapes(own)
    bare, names = ~shapes.any(axis=0), np.array([str(level) for level in levels] or [""])
    seen = np.moveaxis(returns, axis + 1, 1).reshape(len(kinds), len(names), -1).sum(axis=-1)
    measured = np.full(len(names), rewarded) & (seen[-1] > 0)
    if (lost := bare & ~measured & (seen[0] > 0)).any():
        where = f" for {listed(names[lost])}" * bool(levels)
        example = "{ mean = 0.75, sd = 0.04 }"
        example = f'{{ "{names[lost][0]}" = {example} }}' if levels else example
        raise InputError(
            f"The returns cannot separate reporting from fishing{where}: no high-reward tag came back, and there is no "
            f"prior. Add one, as in reporting_prior = {example}" + ', or set reporting_by = "none".' * bool(levels)
        )
    if (thin := bare & (seen[-1] < _FEW_REWARDS)).any():
        which = listed(f"{name} ({count:.0f})".strip() for name, count in zip(names[thin], seen[-1][thin], strict=True))
        notes.warn(
            "few_rewards",
            f"Few high-reward tags came back{' for' * bool(levels)} {which}, so reporting can hardly be told from "
            "fishing. Give `reporting_prior` too.",
        )
    if levels and not rewarded and not is_by_name(prior):
        notes.warn(
            "not_identified",
            f"With no high-reward tags, nothing shows how reporting differs by {by}. Each rate was given the one prior "
            "as if from a study of its own, so their errors cancel and the intervals may be too narrow. Give a prior "
            'for each, or set reporting_by = "none".',
        )
    shape = [len(names) if own == axis else 1 for own in range(3)]
    return Quantity(np.where(bare, 0.5, shapes[0] / np.maximum(shapes.sum(axis=0), 1e-9)).reshape(shape), shapes)


def _priors_by_level(prior: Mapping[str, Any] | None, by: str, levels: Sequence[Any]) -> dict[int, Any]:
    if prior is None or not is_by_name(prior):
        return dict.fromkeys(range(len(levels) or 1), prior) if prior else {}
    if not levels:
        raise InputError('reporting_prior has several priors, but reporting_by = "none". Give one, or take that out.')
    places = {str(level).casefold(): index for index, level in enumerate(levels)}
    found = {}
    for name, own in prior.items():
        if (index := places.get(" ".join(name.split()).casefold())) is None:
            raise InputError(
                f"reporting_prior names '{name}', which is no {by} of the returns. {suggest(name, map(str, levels))}"
                + " For years or fisheries, set `reporting_by`." * (by == "site")
            )
        found[index] = own
    return found


def _natural_mortality(years: range, options: Recording, notes: Notes) -> tuple[list[int], Quantity]:
    given = options.natural_mortality
    dated = {int(year): own for year, own in given.items()} if isinstance(given, Mapping) and "sd" not in given else {}
    starts = sorted({years[0], *options.natural_mortality_blocks, *(year for year in dated if year > years[0])})
    if strays := [year for year in starts if year not in years]:
        raise InputError(
            f"A new natural mortality is to begin in {listed(strays)}, but the returns are of {years[0]} to "
            f"{years[-1]}. Give years among those."
        )
    if dated and min(dated) > years[0]:
        raise InputError(
            f"natural_mortality begins in {min(dated)}, after the first release. Give it for {years[0]} too."
        )
    each: list[Any] = [dated[max(y for y in dated if y <= start)] if dated else given for start in starts]
    if isinstance(each[0], float):
        if len(starts) == 1 or (dated and set(starts[1:]) <= dated.keys()):
            return starts, known(*each)
        notes.warn(
            "natural_mortality_estimated",
            "Natural mortality cannot be both known and changing, so it was estimated in each block of years, from a "
            "wide prior. Say how well it is known, as in "
            f"natural_mortality = {{ mean = {each[0]:g}, sd = {each[0] / 4:.2g} }}.",
        )
        each = [{"mean": rate, "sd": rate * 2 / 3} for rate in each]
    if starts[-1] == years[-1] and len(starts) > 1:
        notes.warn(
            "not_identified",
            f"Deaths in {years[-1]} show only in the returns of later years, so the natural mortality that begins then "
            "cannot be separated from fishing. Begin the last block earlier.",
        )
    if given is None:
        return starts, Quantity(np.full(len(starts), 0.3), np.zeros((2, len(starts))))
    mean, sd = (np.array([own[key] for own in each]) for key in ("mean", "sd"))
    return starts, Quantity(mean, np.array([(mean / sd) ** 2, mean / sd**2]))


def _retention(
    double: pd.DataFrame | None, options: Recording, notes: Notes
) -> tuple[Floats, Floats, Quantity, Quantity]:
    """The double tags' years and counts, and then initial retention and tag loss."""
    given, rate = options.initial_retention, options.tag_loss
    initial, loss = known(given if isinstance(given, float) else 1.0), known(rate or 0.0)
    if isinstance(given, Mapping):
        initial = Quantity(np.array([given["mean"]]), np.array([beta_shapes(given["mean"], given["sd"])]).T)
    nothing = np.zeros(0), np.zeros((0, 2)), initial, loss
    if double is None:
        return nothing
    if isinstance(given, float) and rate is not None:
        notes.warn(
            "option_unused",
            "`double_tags` was not used, since initial retention and tag loss are both given. Take one of them out.",
        )
        return nothing
    if isinstance(given, float) or rate is not None:
        held, other = ("tag_loss", "initial retention") if rate is not None else ("initial_retention", "tag loss")
        notes.inform("retention_given", f"`{held}` was held as given, so the double tags inform only {other}.")
    totals = double.groupby("years_at_liberty")[["both", "one"]].sum()
    totals = totals[totals.sum(axis=1) > 0]
    times, tags = totals.index.to_numpy(float), totals.to_numpy(float)
    if not tags[:, 0].any():
        raise InputError("`double_tags` has no fish that came back with both tags. Check its columns and its groups.")
    if rate is None and (not times.any() or (len(times) == 1 and given is None)):
        raise InputError(
            f"Every double tag came back after {times[0]:g} years, which cannot separate `initial_retention` from "
            "`tag_loss`. Split them by time at liberty, or set "
            + ("initial_retention = 1." if times.any() else "`tag_loss`.")
        )
    if times[0] == 0 and given == 1 and tags[0, 1]:
        raise InputError(
            "With initial_retention = 1 no tag is lost at 0 years, but `double_tags` has some. Give the mean time at "
            "liberty, such as 0.5 for the first year, or take the option out."
        )
    if times[0] == 0 and len(times) > 1 and not (times % 1).any():
        notes.inform(
            "double_tag_years",
            "The double tags' years at liberty were taken as exact. If 0 means some time in the first year, write "
            "0.5, 1.5 and so on, or initial retention is too low.",
        )
    return times, tags, _unknown(0.9) if given is None else initial, _unknown(0.1) if rate is None else loss
