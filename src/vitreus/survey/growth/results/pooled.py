"""The growth of groups that were fitted together, and of their region, as estimates and tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import length_at_age
from vitreus.core.errors import AnalysisError, VitreusError
from vitreus.core.groups import Groups, Piece, check_key_names, for_each_group, label_of
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, single, spread
from vitreus.core.results.result import Finding, Result
from vitreus.core.streams import stream
from vitreus.core.wording import group_in_words
from vitreus.inference.regression import aic
from vitreus.survey.growth.checks import pooled as checks
from vitreus.survey.growth.figures import pooled as figures
from vitreus.survey.growth.figures.pooled import Curve, Pool
from vitreus.survey.growth.findings import pooled as findings
from vitreus.survey.growth.inputs.pools import FEWEST_GROUPS, Member, Pools, member_of, too_few_groups
from vitreus.survey.growth.inputs.samples import Settings
from vitreus.survey.growth.model.pooled import fit_region
from vitreus.survey.growth.model.pooled_errors import draw, group_logs, region_logs

_MODEL = {"model": "von_bertalanffy"}
_CURVE, _VARIATION = ("linf", "k", "t0"), ("log_linf_sd", "log_k_sd", "correlation")


@dataclass
class _Group:
    """One group as the work goes on. Its notes wait here until the pieces are gathered."""

    notes: Notes = field(default_factory=Notes)
    member: Member | None = None
    outcome: Piece | str = ""


class _Region(NamedTuple):
    """One pool's median curve and variation. `key` is blank in the columns that were pooled."""

    key: Row
    piece: Piece
    pool: Pool


def estimate_pools(settings: Settings, pools: Pools, notes: Notes) -> Result:
    groups, regions = [_Group() for _ in pools.groups.keys], []
    check_key_names(pools.groups.by, [*_MODEL, "age"])
    for group, (_, fish) in zip(groups, pools.groups, strict=True):
        try:
            group.member = member_of(settings, pools.checks, fish, group.notes)
        except VitreusError as error:
            group.outcome = str(error)
    for key, places in pools.members():
        names = [findings.name_of(pools.groups.keys[place], pools.pooled) for place in places]
        members = {name: groups[place] for name, place in zip(names, places, strict=True) if groups[place].member}
        own, kind = Notes(), group_in_words(key)
        try:
            regions.append(_Region(dict.fromkeys(pools.groups.by) | key, *_pool(settings, members, kind, pools, own)))
        except AnalysisError as error:
            if not key:
                raise
            for group in members.values():
                group.outcome = str(error)
        notes.items += [replace(note, message=f"For {kind}: " * bool(kind) + note.message) for note in own.items]

    for group in groups:
        if isinstance(group.outcome, str) and regions:
            group.notes.warn("group_failed", f"There is no estimate. {group.outcome}")
    keys = pools.groups.keys
    common = checks.tell_common_notes_once(keys, [group.notes for group in groups], notes)
    # With no region there is only failure to gather, and that is raised.
    told = [
        place
        for place, group in enumerate(groups)
        if isinstance(group.outcome, Piece) or group.notes.has("group_failed") or not regions
    ]
    gathered = Groups(
        pools.groups.by, pd.DataFrame({"group": groups}), [keys[at] for at in told], [[at] for at in told]
    )
    result = for_each_group(gathered, _piece, findings.form(settings, pools), notes)
    if common:
        result = replace(result, tables={**result.tables, "group_notes": pd.DataFrame(common)})
    return _with_regions(result, regions, pools.groups.by)


def _piece(frame: pd.DataFrame, notes: Notes) -> Piece:
    group: _Group = frame["group"].item()
    notes.items += [note for note in group.notes.items if note.code != "group_failed"]
    if isinstance(group.outcome, str):
        raise AnalysisError(group.outcome)
    return group.outcome


def _pool(
    settings: Settings, groups: Mapping[str, _Group], kind: str, pools: Pools, notes: Notes
) -> tuple[Piece, Pool]:
    """Fit these groups together, give each its outcome, and return the region's."""
    members = [group.member for group in groups.values() if group.member]
    if len(members) < FEWEST_GROUPS:
        raise AnalysisError(too_few_groups(len(members)))
    samples, retentions = [each.sample for each in members], [each.retention for each in members if each.retention]
    checks.require_ages(samples)
    fit = fit_region(samples)
    checks.require_plateau(fit, samples)
    draws = draw(fit, samples, retentions, settings.replicates, stream(settings.seed, "pooled growth"))
    logs = np.c_[region_logs(fit), group_logs(fit)]
    median, *curves = (
        Curve(np.array([*np.exp(own[:2]), own[2]]), draws.curves[:, place]) for place, own in enumerate(logs.T)
    )
    span = min(sample.ages[0] for sample in samples), max(sample.ages[-1] for sample in samples)
    pool = Pool(kind, median, np.array([curve.parameters for curve in curves]), span)

    young = checks.lacking_old_fish(samples, pool.parameters)
    for group, sample, curve, lacks in zip(groups.values(), samples, curves, young, strict=True):
        own = _of_curve(curve, span)
        ages = {"youngest_age": float(sample.ages[0]), "oldest_age": float(sample.ages[-1])}
        group.outcome = replace(
            own,
            finding=findings.of_group(own.estimates[0], len(sample.lengths)),
            panels={"growth": partial(figures.group, sample, curve, median, span)},
            tables={**own.tables, "samples": [{"n": len(sample.lengths), **ages, "no_old_fish": bool(lacks)}]},
        )

    piece, count = _of_curve(median, span), sum(len(sample.lengths) for sample in samples)
    variation = [_with_draws(*each) for each in zip(_VARIATION, fit.region.variation, draws.variation, strict=True)]
    checks.check_region(fit, piece.estimates[0], samples, notes)
    checks.check_scatter(piece.estimates[0], draws, notes)
    checks.check_groups(fit, list(groups), young, samples, notes)
    model = {"n": count, "groups": len(samples), "residual_sd": float(np.exp(fit.region.log_sigma))}
    model |= {"log_likelihood": fit.log_likelihood, "aic": aic(fit.log_likelihood, len(fit.region))}
    text = findings.of_region(piece, pool, count, findings.plural(pools.pooled), corrected=bool(retentions))
    tables = {**piece.tables, "models": [_MODEL | model]}
    return replace(piece, estimates=[*piece.estimates, *variation], finding=text, tables=tables), pool


def _with_draws(name: str, estimate: float, draws: Floats) -> Row:
    """Maximum likelihood may put an SD at 0, or a correlation at 1, where no draw is. The interval reaches it."""
    ends = spread(draws)
    ends |= {"lower": np.fmin(ends["lower"], estimate), "upper": np.fmax(ends["upper"], estimate)}
    return single(name, {"estimate": estimate} | ends, **_MODEL)


def _of_curve(curve: Curve, span: tuple[float, float]) -> Piece:
    ages, ends = np.arange(np.ceil(span[0]), span[1] + 1e-9), spread(curve.draws.T)
    records = [
        single(name, {"estimate": curve.parameters[index]} | {end: ends[end][index] for end in ends}, **_MODEL)
        for index, name in enumerate(_CURVE)
    ]
    at_age = rows(
        "", {"age": ages.astype(int).tolist()}, estimate=length_at_age(ages, *curve.parameters), **curve.band(ages)
    )
    table = [_MODEL | {name: value for name, value in row.items() if name != "parameter"} for row in at_age]
    return Piece(records, "", {}, {"length_at_age": table}, [(_MODEL, dict(zip(_CURVE, curve.draws, strict=True)))])


def _with_regions(result: Result, regions: Sequence[_Region], by: Sequence[str]) -> Result:
    """The regions' rows, draws and findings go before the groups'."""
    import xarray as xr

    def before(records: Sequence[Row], table: pd.DataFrame) -> pd.DataFrame:
        return pd.concat([pd.DataFrame(records, dtype=object).astype(table.dtypes.to_dict()), table], ignore_index=True)

    def of_all(name: str) -> list[Row]:
        return [region.key | row for region in regions for row in region.piece.tables[name]]

    kinds = [name for name in by if regions[0].key[name] is not None]
    models = pd.DataFrame(of_all("models")).drop(columns=[name for name in by if name not in kinds])
    labels = [
        label_of({name: "all" if value is None else value for name, value in each.key.items()} | _MODEL)
        for each in regions
    ]
    own: Any = {
        name: (("fit", "replicate"), np.stack([region.pool.median.draws[index] for region in regions]))
        for index, name in enumerate(_CURVE)
    }
    theirs: Any = result.draws
    return replace(
        result,
        estimates=before([region.key | row for region in regions for row in region.piece.estimates], result.estimates),
        tables={
            **result.tables,
            "models": models,
            "length_at_age": before(of_all("length_at_age"), result["length_at_age"]),
        },
        figures={"region": figures.regions([region.pool for region in regions]), **result.figures},
        draws=xr.concat([xr.Dataset(own, {"fit": labels}), theirs], "fit"),
        findings=(*(Finding(region.piece.finding) for region in regions), *result.findings),
    )
