"""The figures of isotopes."""

from __future__ import annotations

from functools import partial
from typing import Any

import pandas as pd

from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import pick
from vitreus.food_web.isotopes.findings.presentation import area_unit
from vitreus.food_web.isotopes.inputs.samples import ADJUSTED, DELTAS, Samples
from vitreus.food_web.isotopes.model.niche import standard_ellipse

_MOST_SITES, _MOST_TAXA, _MOST_ROWS = 12, 14, 40
_AXES = {
    "d13c": "δ¹³C (‰)",
    "d15n": "δ¹⁵N (‰)",
    "littoral_percent": "Carbon from the shore (%)",
    "trophic_position": "Trophic position",
}
_READING = "Each sample's isotopes. Higher is further up the food chain, and to the right is usually nearer shore."
_ELLIPSE = "Each ellipse is the standard one (SEAc), which holds about 40% of a taxon."


def of_isotopes(frame: pd.DataFrame, samples: Samples, estimates: pd.DataFrame) -> dict[str, Figure]:
    common = frame["taxon"].value_counts(sort=False).sort_values(ascending=False, kind="stable").index[:_MOST_TAXA]
    taxa, ending = [name for name in frame["taxon"].unique() if name in common], _ELLIPSE
    if frame["taxon"].nunique() > _MOST_TAXA or frame["site"].nunique() > _MOST_SITES:
        ending += f" Only the first {_MOST_SITES} panels and the {_MOST_TAXA} commonest taxa are shown."
    figures = {"biplot": Figure(f"{_READING} {ending}", partial(_biplot, frame, taxa, DELTAS))}
    fish = frame[~frame["taxon"].isin([*samples.pelagic, *samples.littoral])].dropna(subset=ADJUSTED)
    if samples.space == ADJUSTED and len(fish):
        figures["niches"] = Figure(
            f"Each sample measured from its site's baselines. {ending}", partial(_biplot, fish, taxa, ADJUSTED)
        )
    if len(sizes := pick(estimates, "seac")) > 1:
        figures["areas"] = Figure(
            "Each niche's area (SEAc), with its 95% interval.",
            partial(_rows, sizes, f"Niche area ({area_unit(samples)})"),
        )
    if len(diets := pick(estimates, "diet_percent").dropna(subset="estimate")):
        figures["diets"] = Figure(
            "Each food's share of the diet, with its 95% interval.", partial(_rows, diets, "Share of the diet (%)")
        )
    return figures


def _biplot(frame: pd.DataFrame, taxa: list[str], space: list[str]) -> Any:
    sites = list(frame["site"].unique())[:_MOST_SITES]
    height = 3.2 if len(sites) < 3 else 2.0 if len(sites) < 7 else 1.6
    figure, panels = style.panels(
        len(sites), columns=2 if len(sites) < 5 else 3, height=height, sharex=True, sharey=True
    )
    for axes, site in zip(panels, sites, strict=True):
        for index, taxon in enumerate(taxa):
            if not len(points := frame[space][(frame["site"] == site) & (frame["taxon"] == taxon)].to_numpy()):
                continue
            look = style.series_style(index)
            axes.plot(
                *points[:: 1 + len(points) // 2000].T,
                linestyle="none",
                markersize=3.5,
                alpha=0.65,
                label=style.short(taxon),
                **look,
            )
            if ellipse := standard_ellipse(points):
                axes.plot(
                    *ellipse.outline(),
                    color=look["color"],
                    linewidth=1.4,
                    linestyle="-" if index < len(style.COLOURS) else "--",
                )
        axes.set_title(style.short(site))
    figure.supxlabel(_AXES[space[0]])
    figure.supylabel(_AXES[space[1]])
    style.legend_above(figure, *panels, columns=5)
    return figure


def _rows(rows: pd.DataFrame, label: str) -> Any:
    rows = rows.sort_values("taxon", kind="stable").head(_MOST_ROWS)
    keys = [name for name in ("taxon", "site", "source") if name in rows and rows[name].nunique() > 1]
    figure, [axes] = style.panels(height=0.4 + 0.17 * len(rows))
    style.intervals_by_row(axes, [", ".join(own) for own in rows[keys].to_numpy()], {"": style.interval(rows)})
    axes.set_xlabel(label)
    axes.set_xlim(0, min(axes.get_xlim()[1], 5 * rows["estimate"].max()))
    return figure
