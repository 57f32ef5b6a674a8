"""Whether sites differ: in their baselines, in trophic position at one length, and in their niches."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single
from vitreus.food_web.isotopes import checks
from vitreus.food_web.isotopes.inputs.samples import ADJUSTED, DELTAS, Samples
from vitreus.food_web.isotopes.model import site_tests as model
from vitreus.food_web.isotopes.model.trophic_position import baseline_slopes
from vitreus.food_web.isotopes.results.trophic_position import rule_of
from vitreus.inference.multiplicity import holm

_FEWEST = 3
_COLUMNS = ("test", "subject", "variable", "term", "statistic", "df1", "df2", "p", "family_p")
# Clipping would hide the baselines' error from a site whose fish all lie beyond one.
_TESTED = ["unclipped", "trophic_position"]


class _Bases(NamedTuple):
    """Each site's samples of its pelagic and its littoral baseline, and the `rule` that gives positions from them."""

    values: Mapping[str, Sequence[Floats]]
    rule: Mapping[str, Any]

    def slopes(self, site: str, fish: Floats, measures: Sequence[str]) -> Floats:
        """As (baseline, measure, isotope)."""
        means = np.array([own.mean(axis=0) if len(own) else [np.nan] * 2 for own in self.values[site]])
        found = baseline_slopes(fish, means, **self.rule)
        return np.stack([found[name] for name in measures], axis=1)

    def errors(self, names: Sequence[str], slopes: Floats) -> list[model.Error]:
        """What each baseline adds to the error of the sites' means. `slopes` is by site first."""
        return [
            model.error_of_means([self.values[site][kind] for site in names], slopes[:, kind])
            for kind in range(2)
            if slopes[:, kind].any()
        ]


def compare_sites(
    frame: pd.DataFrame, samples: Samples, options: Mapping[str, Any], notes: Notes
) -> tuple[pd.DataFrame, list[Row]]:
    """The tests, and the adjusted means of the ANCOVA."""
    if frame["site"].nunique() < 2:
        return pd.DataFrame(), []
    checks.check_common_baseline(samples, notes)
    kinds = [frame["taxon"].isin(taxa).to_numpy() for taxa in (samples.pelagic, samples.littoral)]
    names, sites = _sites(frame)
    deltas = frame[DELTAS].to_numpy()
    values = {site: [deltas[(own > 0) & kind] for kind in kinds] for site, own in zip(names, sites.T, strict=True)}
    bases, tests, adjusted = _Bases(values, rule_of(options)), _baseline_tests(frame, samples), list[Row]()
    for taxon, rows in frame[~(kinds[0] | kinds[1])].groupby("taxon", observed=True):
        own, means = _ancova(str(taxon), rows, options["common_length"], bases, notes)
        tests, adjusted = tests + own + _manova(str(taxon), rows, samples.space, bases), adjusted + means
    if not tests:
        return pd.DataFrame(), []
    table = pd.DataFrame(tests)
    # One sentence tells of a test for every taxon, so together they get one chance in twenty.
    table["family_p"] = table.groupby(["test", "term"])["p"].transform(holm)
    table = table[[*_COLUMNS, *(name for name in table if name not in _COLUMNS)]]
    checks.check_tests(table, notes)
    return table, adjusted


def _sites(rows: pd.DataFrame) -> tuple[list[str], Floats]:
    codes, names = pd.factorize(rows["site"])
    return list(names), np.eye(len(names))[codes]


def _baseline_tests(frame: pd.DataFrame, samples: Samples) -> list[Row]:
    tests: list[Row] = []
    for kind, taxa in (("pelagic baseline", samples.pelagic), ("littoral baseline", samples.littoral)):
        rows = frame[frame["taxon"].isin(taxa)]
        names, design = _sites(rows)
        for column in DELTAS if 1 < len(names) <= len(rows) - 2 else ():
            f_test, normality = model.anova(design, rows[column].to_numpy())
            keys: Row = {"subject": kind, "variable": column}
            tests.append({"test": "ANOVA", **keys, "term": "site"} | f_test)
            if normality:
                tests.append({"test": "Shapiro-Wilk", **keys, "term": "residuals"} | normality)
    return tests


def _beside(test: Mapping[str, float], classical: Mapping[str, float]) -> Row:
    return {**test, "classical_statistic": classical["statistic"], "classical_p": classical["p"]}


def _slopes(rows: pd.DataFrame, measures: Sequence[str], bases: _Bases) -> Floats:
    (names, sites), deltas = _sites(rows), rows[DELTAS].to_numpy()
    return np.array([bases.slopes(site, deltas[own > 0], measures) for site, own in zip(names, sites.T, strict=True)])


def _ancova(
    taxon: str, rows: pd.DataFrame, common_length: float | None, bases: _Bases, notes: Notes
) -> tuple[list[Row], list[Row]]:
    """Its tests, and each site's trophic position at the common length."""
    rows = rows.dropna(subset=["length", "trophic_position"])
    rows = rows[rows.groupby("site", observed=True)["length"].transform("nunique") >= _FEWEST]
    names, sites = _sites(rows)
    if len(names) < 2:
        return [], []
    at = common_length or float(rows["length"].mean())
    fit = model.ancova(sites, rows["length"].to_numpy(), rows["trophic_position"].to_numpy(), at)
    checks.check_common_length(taxon, rows, at, notes)
    slopes, means = _slopes(rows, ["trophic_position"], bases), []
    for site, mean, variance, own in zip(names, fit.means, fit.error.covariance.diagonal(), slopes, strict=True):
        # As for the plain mean, a site's interval has the scatter of its own baselines, where they show any.
        errors = [error for error in bases.errors([site], own[None]) if error.df]
        se, df = model.combined(
            [variance, *(error.covariance.item() for error in errors)], [fit.error.df, *(error.df for error in errors)]
        )
        values = plus_minus(mean, se, df)
        means.append(single("adjusted_trophic_position", values, site=site, taxon=taxon, length=round(at)))
    across = model.same_means(fit.means[:, None], [fit.error, *bases.errors(names, slopes)])
    ours = {"site": across, "length × site": fit.same_slopes}
    terms = fit.terms | {term: _beside(test, fit.terms[term]) for term, test in ours.items()}
    keys = {"test": "ANCOVA", "subject": taxon, "variable": "trophic_position"}
    return [keys | {"term": term} | own for term, own in terms.items()], means


def _manova(taxon: str, rows: pd.DataFrame, space: list[str], bases: _Bases) -> list[Row]:
    rows = rows.dropna(subset=space)
    names, sites = _sites(rows)
    values = rows[space].to_numpy()
    if len(names) < 2 or len(rows) - len(names) < _FEWEST:
        return []
    if np.linalg.matrix_rank(values - sites @ (sites.T @ values / sites.sum(axis=0)[:, None]), 1e-8) < 2:
        return []
    tested = rows[_TESTED].to_numpy() if space == ADJUSTED else values
    by_site = [tested[own > 0] for own in sites.T]
    errors = [model.error_of_means(by_site)]
    if space == ADJUSTED:
        errors += bases.errors(names, _slopes(rows, _TESTED, bases))
    across = model.same_means(np.array([own.mean(axis=0) for own in by_site]), errors)
    keys = {"test": "MANOVA", "subject": taxon, "variable": " and ".join(space), "term": "site"}
    return [keys | _beside(across, model.manova(sites, values))]
