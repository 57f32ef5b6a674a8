"""One season's quotas: worked out, tested on fresh draws, and gathered into a result."""

from __future__ import annotations

import numpy as np
import pandas as pd
import xarray as xr

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, pick, proportion, rows, spread, tidy
from vitreus.core.results.result import Result
from vitreus.mixed_stock.lakes import Lakes
from vitreus.mixed_stock.quota import figures
from vitreus.mixed_stock.quota.checks import check_quotas
from vitreus.mixed_stock.quota.findings.conclusions import findings
from vitreus.mixed_stock.quota.findings.method import method
from vitreus.mixed_stock.quota.findings.presentation import captions, presentation
from vitreus.mixed_stock.quota.model.equations import TOLERANCE, Exposure, accounts
from vitreus.mixed_stock.quota.model.rules import SCHEMES, Rules
from vitreus.mixed_stock.quota.model.season import Season
from vitreus.mixed_stock.quota.results.sensitivity import Totals, stress

_KEPT_DRAWS = 10_000


def set_quotas(season: Season, notes: Notes) -> Result:
    lakes, rules, fresh = season.lakes, season.rules, season.testing
    point, safe = season.accounts(rules), season.safe_quotas(rules)

    keys = {"site": lakes.names}
    records: list[Row] = []
    possible = accounts(season.spawners.true(fresh.z), fresh.movement, season.spearing.rates, rules.angling)
    for name, values in possible.items():
        declared = name == "spearing_quota" and season.spearing.declared
        varies = False if declared else np.ptp(values, axis=0) > 1e-9
        interval = {end: np.where(varies, value, np.nan) for end, value in spread(values).items()}
        records += rows(name, keys, estimate=point[name], **interval)
    records += rows("safe_quota", keys, estimate=safe.quotas)
    quotas = {scheme: (point | {"safe_quota": safe.quotas})[name] for scheme, name in SCHEMES.items()}
    outcomes, totals, kept = _test(season.exposure(fresh, rules), quotas, lakes, rules)
    estimates = tidy(records + outcomes, ["site"])

    others = Totals(season, safe)
    tables = {
        "summary": _summary(estimates),
        "totals": totals,
        "later_seasons": others.later_seasons(),
        "stress": stress(season, safe),
        "uncertainty": others.uncertainty(),
    }
    check_quotas(season, safe, estimates, notes)
    return Result(
        estimates,
        tables,
        figures.of_quotas(estimates, rules),
        kept,
        findings(season, safe, estimates, tables),
        method(season),
        captions(rules),
        presentation=presentation(dated=season.spawners.season is not None),
    )


def _test(
    fresh: Exposure, quotas: dict[str, Floats], lakes: Lakes, rules: Rules
) -> tuple[list[Row], pd.DataFrame, xr.Dataset]:
    """What each set of quotas does on the fresh draws."""
    spawning = lakes.column("abundance") > 0
    keys = {"site": np.array(lakes.names)[spawning].tolist()}
    records, totals, kept = [], [], {}
    for scheme, values in quotas.items():
        rates = np.minimum(fresh.rates(values)[:, spawning], 1)  # A quota can be for more fish than there are.
        over = rates > rules.limit + TOLERANCE
        records += rows(f"{scheme}_risk", keys, **proportion(over.sum(axis=0), len(over)))
        records += rows(f"{scheme}_exploitation", keys, estimate=rates.mean(axis=0), **spread(rates))
        totals.append((scheme, values.sum(), over.mean(axis=0).max(), over.any(axis=1).mean()))
        kept[f"{scheme}_exploitation"] = (("replicate", "site"), rates[:_KEPT_DRAWS].copy())
    columns = ["quotas", "total_angling", "highest_risk", "risk_to_any"]
    return records, pd.DataFrame(totals, columns=columns), xr.Dataset(kept, keys)


def _summary(estimates: pd.DataFrame) -> pd.DataFrame:
    names = ["spearing_quota", "usual_quota", "usual_risk", "safe_quota", "safe_risk"]
    table = pd.DataFrame({name: pick(estimates, name).set_index("site")["estimate"] for name in names})
    for name in ("spearing_quota", "usual_quota", "safe_quota"):
        table[name] = np.floor(table[name] + 1e-6).astype(int)  # Rounding up would add risk.
    return table.loc[estimates["site"].unique()].rename_axis("site").reset_index()
