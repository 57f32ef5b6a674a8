"""A tagging programme simulated one fish at a time, with none of the package's equations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Programme:
    """Rates of capture and reporting broadcast to (year, site, fishery), and natural mortality to (year,)."""

    sites: tuple = ("North", "South")
    years: range = range(2011, 2016)
    fisheries: tuple = ("sport",)
    tagged: object = 20_000  # At each site in each year.
    rewarded: float = 0  # The share of tags that carry $100.
    movement: object = ((0.7, 0.3, 0), (0.2, 0.8, 0))  # The last column is outside.
    movement_sd: float = 0
    fidelity: object = (0.5, 0.7)
    kept: object = ((0.2,), (0.35,))
    released: object = 0
    release_mortality: float = 0
    fate_unknown: float = 0
    unmixed: float = 1  # How much harder tags are fished in the year of their release.
    natural: object = 0.3
    reporting: object = 0.6
    initial_retention: float = 1
    tag_loss: float = 0

    def rates(self, name):
        return np.broadcast_to(getattr(self, name), (len(self.years), len(self.sites), len(self.fisheries)))


EXAMPLE = Programme(
    ("Heron Lake", "Loon Lake", "Otter Lake"),
    range(2019, 2024),
    tagged=(900, 600, 500),
    rewarded=0.15,
    movement=((0.78, 0.10, 0.02, 0.10), (0.30, 0.60, 0.05, 0.05), (0.10, 0.20, 0.67, 0.03)),
    movement_sd=0.2,
    fidelity=(0.8, 0.6, 0.7),
    kept=((0.15,), (0.25,), (0.2,)),
    released=((0.12,), (0.08,), (0.15,)),
    release_mortality=0.1,
    fate_unknown=0.03,
    reporting=0.55,
    initial_retention=0.95,
    tag_loss=0.1,
)
"""The truth of the example `tagging-programme`."""


def _one_of(chances, rng):
    return (rng.random((len(chances), 1)) > chances.cumsum(axis=1)[:, :-1]).sum(axis=1)


def _each_years_movement(truth, rng):
    usual = np.array(truth.movement, float)
    inside = usual[:, :-1] * np.exp(rng.normal(0, truth.movement_sd, (len(truth.years), *usual[:, :-1].shape)))
    inside *= (1 - usual[:, -1:]) / inside.sum(axis=-1, keepdims=True)
    return np.concatenate([inside, np.broadcast_to(usual[:, -1:], (*inside.shape[:-1], 1))], axis=-1)


def follow(truth, rng, tracked=0, double_tagged=0, netted=0):
    """The tables of the programme. `tracked` is by site and year, and `netted` the share seen at the next spawning."""
    sites, fisheries, count = np.array(truth.sites), np.array(truth.fisheries), len(truth.sites)
    movement, natural = _each_years_movement(truth, rng), np.broadcast_to(truth.natural, len(truth.years))
    capture = np.concatenate([truth.rates("kept"), truth.rates("released")], axis=-1)
    cohorts = np.broadcast_to(truth.tagged, (len(truth.years), count))
    first, home = np.divmod(np.arange(cohorts.size).repeat(cohorts.ravel()), count)
    reward = 100 * (rng.random(len(home)) < truth.rewarded)
    spawning, at_large = home.copy(), rng.random(len(home)) < truth.initial_retention
    returns, recaptures = [], []
    for year in range(len(truth.years)):
        fish = np.flatnonzero(at_large & (first <= year))
        summer = _one_of(movement[year, spawning[fish]], rng)
        # A fish outside meets the dangers of one that stayed inside, but its tag never comes back.
        inside = movement[year, spawning[fish], :-1]
        like = np.where(summer == count, _one_of(inside / inside.sum(axis=1, keepdims=True), rng), summer)
        hazards = capture[year, like] * np.where(first[fish] == year, truth.unmixed, 1)[:, None]
        hazards = np.c_[hazards, np.tile([natural[year], truth.tag_loss], (len(fish), 1))]
        with np.errstate(divide="ignore"):
            times = rng.exponential(size=hazards.shape) / hazards
        # Whichever comes first within the year ends the tag.
        end, ended = times.argmin(axis=1), times.min(axis=1) < 1
        let_go, fishery = np.divmod(end, len(fisheries))
        chance = np.where(reward[fish] > 0, 1, truth.rates("reporting")[year, like, fishery])
        sent = ended & (let_go < 2) & (summer < count) & (rng.random(len(fish)) < chance)
        fate = np.where(rng.random(sent.sum()) < truth.fate_unknown, 2, let_go[sent])
        returns.append(np.c_[fish[sent], summer[sent], np.full(sent.sum(), year), fishery[sent], fate])
        at_large[fish[ended]] = False
        homes = (summer == count) | (rng.random(len(fish)) < np.array(truth.fidelity)[home[fish]])
        spawning[fish] = np.where(homes, home[fish], summer)
        seen = fish[~ended & (first[fish] == year) & (rng.random(len(fish)) < netted)]
        recaptures.append(np.c_[seen, spawning[seen], np.full(len(seen), year + 1)])

    fish, site, year, fishery, fate = np.concatenate(returns).T
    seen, seen_at, seen_in = np.concatenate(recaptures).T
    start, places = truth.years[0], [*sites, "outside"]
    followed = rng.multinomial(tracked, movement)
    return {
        "releases": pd.DataFrame(
            {
                "tag": np.arange(len(home)),
                "site": pd.Categorical.from_codes(home, sites),
                "year": start + first,
                "reward": reward,
            }
        ),
        "recoveries": pd.DataFrame(
            {
                "tag": fish,
                "site": sites[site],
                "year": start + year,
                "fishery": fisheries[fishery],
                "fate": np.array(["kept", "released", "unknown"])[fate],
            }
        ),
        "recaptures": pd.DataFrame({"tag": seen, "site": sites[seen_at], "year": start + seen_in}),
        "homing": pd.DataFrame(
            {
                "site": sites,
                "returned": np.bincount(home[seen], seen_at == home[seen], count).astype(int),
                "strayed": np.bincount(home[seen], seen_at != home[seen], count).astype(int),
            }
        ),
        "telemetry": pd.DataFrame(
            [(sites[s], places[to], start + y, n) for (y, s, to), n in np.ndenumerate(followed) if n],
            columns=["site", "to_site", "year", "fish"],
        ),
        "double_tags": double_tags(truth, double_tagged, rng),
    }


def double_tags(truth, count, rng):
    """Fish caught in the middle of one of their first four years, each of whose tags has a life of its own."""
    caught = rng.choice([0.5, 1.5, 2.5, 3.5], count, p=[0.5, 0.27, 0.15, 0.08])
    lasts = rng.exponential(size=(2, count)) / max(truth.tag_loss, 1e-12)
    tags = ((rng.random((2, count)) < truth.initial_retention) & (lasts > caught)).sum(axis=0)
    rows = pd.DataFrame({"years_at_liberty": caught, "both": tags == 2, "one": tags == 1})
    return rows.groupby("years_at_liberty", as_index=False).sum()


def as_counts(tables):
    """Releases and recoveries as counts, which are quicker to read than a row for each fish."""
    tagged, caught = tables["releases"], tables["recoveries"]
    own = tagged.iloc[caught["tag"]].reset_index(drop=True)
    caught = caught.rename(columns={"site": "recovery_site", "year": "recovery_year"}).drop(columns="tag")
    caught = pd.concat(
        [own[["site", "year"]].add_prefix("release_"), caught, own.drop(columns=["tag", "site", "year"])], axis=1
    )
    releases = tagged.groupby(list(tagged)[1:], observed=True).size().reset_index(name="released")
    recoveries = caught.groupby(list(caught), observed=True).size().reset_index(name="recovered")
    return releases.astype({"site": str}), recoveries.astype({"release_site": str})


def example_tables(rng):
    return follow(EXAMPLE, rng, tracked=25, double_tagged=500, netted=0.12)
