"""Each model beside the same one in JAGS, TMB or R: on the same data, with the answers checked against each other.

Debian has all that it needs: jags r-cran-rjags r-cran-tmb r-cran-rcppeigen r-cran-jsonlite r-base-dev.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from data import drifting_stock

import vitreus
from vitreus.assessment.catch_at_age.inputs import alternatives
from vitreus.assessment.catch_at_age.model import fitting
from vitreus.assessment.catch_at_age.model.design import weighted
from vitreus.assessment.catch_at_age.model.equations import state_of
from vitreus.assessment.catch_at_age.model.parameters import unpack
from vitreus.assessment.catch_at_age.model.starting_values import start_for
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.inference import nuts
from vitreus.inference.diagnostics import summarise
from vitreus.spawning.phenology import results as run_fitting
from vitreus.tagging.movement.model import posterior as tag_fitting

SEEDS = range(1, 9)
MODELS = Path(__file__).resolve().parent / "peers"
EXAMPLES = Path(vitreus.__file__).parent / "examples"


def in_r(script: str, **given: object) -> dict:
    Path("given.json").write_text(json.dumps(given, default=lambda array: array.tolist()))
    single = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        ["Rscript", MODELS / script, "given.json", "found.json"],
        env=os.environ | single,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise SystemExit(f"{script} failed:\n{done.stderr[-2000:]}")
    return json.loads(Path("found.json").read_text())


def timed(work, *arguments, **options):
    began = time.perf_counter()
    found = work(*arguments, **options)
    return time.perf_counter() - began, found


def report(work: str, peer: str, ours: str, theirs: str, ratio: float) -> None:
    print(f"| {work} | {peer} | {ours} | {theirs} | {ratio:.{0 if ratio >= 10 else 1}f} |", flush=True)


def report_rates(work: str, ours: float, theirs: float) -> None:
    report(work, "JAGS", f"{ours:,.0f}", f"{theirs:.1f}", ours / theirs)


def sampled_on_one_core(module, work, sampler="sample"):
    """Runs an analysis, and then samples its model again with each seed, compiled and pinned to one core.

    The search for the mode and the warm-up are timed too. One run's lowest ESS is too noisy to go on.
    """
    calls = []
    setattr(module, sampler, lambda *given, **options: calls.append(given) or getattr(nuts, sampler)(*given, **options))
    result = work()
    (own_model, data, sampling), cores = calls[0], os.sched_getaffinity(0)
    pin({min(cores)})
    runs = [timed(nuts.sample, own_model, data, replace(sampling, seed=seed), label="", workers=1) for seed in SEEDS]
    pin(cores)
    return result, data, runs


def pin(cores: set[int]) -> None:
    for thread in Path("/proc/self/task").iterdir():
        with suppress(ProcessLookupError):
            os.sched_setaffinity(int(thread.name), cores)


def against_jags(runs: list, found: dict) -> tuple[float, float]:
    """Each side's lowest ESS a second, ours averaged over the seeds, once their means are seen to agree."""

    def summary(draws: dict) -> pd.DataFrame:
        values = [np.asarray(draws[name]) for name in found["draws"]]
        return pd.DataFrame([row for each in values for row in summarise("", {"": range(each[0, 0].size)}, each)])

    theirs, ours = summary(found["draws"]), [summary(posterior.draws) for _, posterior in runs]
    for own in ours:
        error = np.sqrt(sum(each["se"] ** 2 / each["ess"] for each in (own, theirs)))
        assert ((own["estimate"] - theirs["estimate"]).abs() < 4.5 * error).all(), "Our means differ from JAGS's"
    rate = sum(own["ess"].min() for own in ours) / sum(seconds for seconds, _ in runs)
    return rate, theirs["ess"].min() / found["seconds"]


def movement_and_harvest() -> None:
    study = tomllib.loads((EXAMPLES / "inland-waterway/manuscript.toml").read_text("utf-8"))
    tables = [EXAMPLES / f"inland-waterway/{name}.csv" for name in ("releases", "recoveries", "homing")]
    options = {name: study["tags"][name] for name in ("tag_loss", "fishing_prior", "reporting_prior", "movement_by")}
    options["draws"] = 2500  # Every seed is timed on the same work.
    fit, data, runs = sampled_on_one_core(tag_fitting, lambda: vitreus.movement(*tables, **options), "ever_longer")
    years, sites = data.released.shape
    names = ("released", "other_losses", "fishing_prior", "reporting_prior", "fidelity_prior")
    given = {name: getattr(data, name) for name in names} | {"years": years, "sites": sites}
    keep = ["movement", "fidelity", "fishing_mortality", "reporting_rate", "process_sd"]
    given["recovered"] = np.where(data.observed, data.recovered, None)
    found = in_r(
        "jags.R",
        model=str(MODELS / "movement.jags"),
        data=given,
        start={"process_sd": 0.4},
        keep=keep,
        chains=2,
        warmup=2000,
        draws=5000,
        thin=10,
    )
    rates = against_jags(runs, found)
    report_rates("`movement`: lowest ESS a second of sampling, one core each", *rates)
    flags = [
        word
        for name, value in options.items()
        for word in (f"--{name.replace('_', '-')}", json.dumps(value).strip('"'))
    ]
    command = [sys.executable, "-m", "vitreus", "movement", *tables, *flags, "--json", "--seed"]
    commands = [timed(subprocess.check_output, [*command, str(seed)]) for seed in SEEDS]
    whole = np.mean([seconds for seconds, _ in commands])
    lowest = np.mean([pd.DataFrame(json.loads(printed)["estimates"])["ess"].min() for _, printed in commands])
    rates = lowest / whole, 2 * rates[1]
    report_rates(f"The same over the whole command ({whole:.1f} s), with JAGS credited with two cores", *rates)
    harvest(fit, {name: study["harvest"][name] for name in ("spearing", "mixing", "recruitment")})


def harvest(fit: vitreus.Result, options: dict) -> None:
    sites = pd.read_csv(EXAMPLES / "inland-waterway/sites.csv").sort_values("site")
    vitreus.harvest(sites, fit, years=1)
    seconds, result = min((timed(vitreus.harvest, sites, fit, **options) for _ in range(3)), key=lambda each: each[0])
    curves = {own["name"]: own for own in options["recruitment"] if own != "steady"}
    keys = {name: result.draws[name].to_numpy().tolist() for name in options}
    scenarios = [{"spearing": a, "mixing": b} | curves.get(c, {}) for a, b, c in zip(*keys.values(), strict=True)]
    pooled = {name: own.to_numpy().reshape(-1, *own.shape[2:])[::10] for name, own in fit.draws.items()}
    given = {name: pooled[name] for name in ("movement", "fidelity", "process_sd")} | {
        "fishing": pooled["fishing_mortality"]
    }
    given |= {"abundance": sites["abundance"].tolist(), "natural_mortality": 0.3, "years": 50, "ranks": [26, 501, 975]}
    found = min((in_r("harvest.R", scenarios=scenarios, **given) for _ in range(3)), key=lambda each: each["seconds"])
    np.testing.assert_allclose(
        result.draws["population_exploitation"].mean("replicate"), found["exploitation"], atol=0.012
    )
    report(
        "`harvest`: 24 scenarios",
        "Vectorised R",
        f"{seconds:.2f} s",
        f"{found['seconds']:.2f} s",
        found["seconds"] / seconds,
    )


def phenology() -> None:
    tables = [EXAMPLES / f"spawning-survey/simulated-{name}.csv" for name in ("counts", "weather")]
    _, data, runs = sampled_on_one_core(
        run_fitting, lambda: vitreus.phenology(*tables, predictor="degree_days", cross_validate=False)
    )
    given = {"fish": data.fish, "x": data.x, "site": data.site.argmax(axis=1) + 1, "sites": data.site.shape[1]}
    keep, start = ["intercept", "linear", "quadratic", "dispersion"], {"dispersion": 2, "site_variance": 1}
    found = in_r(
        "jags.R",
        model=str(MODELS / "phenology.jags"),
        data=given,
        start=start,
        keep=keep,
        chains=2,
        warmup=500,
        draws=5000,
        thin=1,
    )
    rates = against_jags(runs, found)
    report_rates("`phenology`: lowest ESS a second of sampling, one core each", *rates)


def catch_at_age() -> None:
    study = tomllib.loads((EXAMPLES / "saginaw-bay/study.toml").read_text("utf-8"))["assessment"]
    options = {name: str(EXAMPLES / "saginaw-bay" / study[name]) for name in ("catch", "ages", "surveys", "biology")}
    options["catch"] = {"file": options["catch"], "where": {"fleet": ["anglers", "trap_nets", "gill_nets"]}}
    options |= {name: study[name] for name in ("natural_mortality", "fleets")} | {
        "residuals": False,
        "reference_points": False,
    }
    command = [sys.executable, "-c", f"import vitreus; vitreus.catch_at_age(**{options!r})"]
    first, _ = timed(
        subprocess.run, command, env=os.environ | {"VITREUS_CACHE": "off"}, check=True, capture_output=True
    )
    ssb, declared = pick(vitreus.catch_at_age(**options).estimates, "ssb"), vitreus.catch_at_age.declaration
    base = fitting.fit(alternatives.designs_of(declared.check(options), declared, Notes())[0]["given"])
    design, data = base.design, base.design.data
    seconds, refits = timed(
        lambda: [fitting.refit(weighted(design, {f"{gear}_ages": 2}), base.optimum.point) for gear in design.gears]
    )
    assert max(each.optimum.largest_gradient for each in refits) < 1e-5

    index = unpack(
        np.arange(len(design.labels)), data._replace(layout=data.layout._replace(fixed=-1 + 0 * data.layout.fixed))
    )
    start = unpack(start_for(data)[0], data)
    names = {
        "log_recruits": "recruits",
        "log_first_year": "first_year",
        "log_q": "catchability",
        "log_selectivity": "selectivity",
        "log_sd": "sd",
    }
    given = {
        "natural": data.natural,
        "fecundity": design.biology.fecundity,
        "effort": data.gears.effort,
        "time": data.gears.time[:, -1],
    }
    given |= {name: getattr(data.observed, name) for name in ("log_total", "has_total", "counts")}
    given |= {
        "is_fleet": data.gears.is_fleet * 1,
        "walks": data.penalties.walk.any(axis=1) * 1,
        "sd_ratio": data.penalties.deviation_sd,
    }
    found = in_r(
        "tmb.R",
        model=str(MODELS / "catch_at_age.cpp"),
        data=given | {"age_weight": [1.0] * len(design.gears)},
        start={name: getattr(start, own) for name, own in names.items()},
        map={"log_q": index.catchability, "log_selectivity": index.selectivity},
        gradient=1e-5,
    )
    np.testing.assert_allclose(ssb["estimate"], found["ssb"], rtol=1e-3)
    np.testing.assert_allclose([each.objective for each in refits], found["objectives"], atol=0.01)
    # Ours are widened for the SDs that are estimated.
    assert ((ssb["se"] > 0.999 * np.array(found["se"])) & (ssb["se"] < 1.5 * np.array(found["se"]))).all()
    report(
        "`catch_at_age`: from nothing to a first fit with standard errors",
        "TMB",
        f"{first:.1f} s",
        f"{found['first']:.0f} s",
        found["first"] / first,
    )
    seconds /= len(refits)
    report(
        "`catch_at_age`: a refit, to a gradient of 10⁻⁵",
        "TMB",
        f"{seconds:.3f} s",
        f"{found['refit']:.3f} s",
        found["refit"] / seconds,
    )


def state_space() -> None:
    code = f"import sys; sys.path.insert(0, {str(MODELS.parent)!r}); import data, vitreus"
    command = [sys.executable, "-c", f"{code}; vitreus.catch_at_age(**data.drifting_stock(53))"]
    first, _ = timed(
        subprocess.run, command, env=os.environ | {"VITREUS_CACHE": "off"}, check=True, capture_output=True
    )
    options, declared, factors = drifting_stock(53), vitreus.catch_at_age.declaration, [0.8, 1.2]
    ssb = pick(vitreus.catch_at_age(**options).estimates, "ssb")
    base = fitting.fit(alternatives.designs_of(declared.check(options), declared, Notes())[0]["given"])
    design, data = base.design, base.design.data
    changed = [design.with_data(natural=factor * data.natural) for factor in factors]
    seconds, refits = timed(lambda: [fitting.refit(each, base.optimum.point) for each in changed])

    gear, year, age = np.indices(data.observed.counts.shape).reshape(3, -1)
    unreported = np.isin(design.years, options["fleets"]["nets"]["unreported_years"])
    factor_of = np.where((gear == 0) & unreported[year], np.cumsum(unreported)[year] - 1, -1)
    start = state_of(start_for(data)[0], np.zeros(0), data)
    found = in_r(
        "state_space.R",
        model=str(MODELS / "state_space.cpp"),
        factors=factors,
        data={
            "natural": data.natural,
            "fecundity": design.biology.fecundity,
            "time": data.gears.time[:, -1],
            "log_record": (data.observed.log_total[..., None] + np.log(data.observed.counts)).ravel(),
            "about": np.c_[gear, year, age, 2 * gear + (age > 0), 6 * (gear - 1) + age, factor_of],
            "walk_sd": [0, 1, 1, 1, 1, 1],
        },
        start={
            "log_n": np.log(start.numbers),
            "log_f": np.log(start.fishing[0]),
            "log_q": (start.log_catchability[1:, :1] + np.log(start.selectivity[1:, 0])).ravel(),
            "log_unreported": np.zeros(unreported.sum()),
            "log_record_sd": np.full(6, np.log(0.35)),
            "log_walk_sd": np.full(2, np.log(0.2)),
            "log_recruitment_sd": np.log(0.7),
            "log_survival_sd": np.log(0.15),
            "z_correlation": 0.5,
        },
    )
    np.testing.assert_allclose(
        [each.objective for each in (base, *refits)], [found["objective"], *found["objectives"]], atol=0.01
    )
    np.testing.assert_allclose(ssb["estimate"], found["ssb"], rtol=5e-3)
    np.testing.assert_allclose(ssb["se"], found["se"], rtol=0.02)
    work, seconds = "`catch_at_age` as SAM", seconds / len(refits)
    report(
        f"{work}: from nothing to a first fit",
        "TMB",
        f"{first:.1f} s",
        f"{found['first']:.0f} s",
        found["first"] / first,
    )
    report(f"{work}: a refit", "TMB", f"{seconds:.2f} s", f"{found['refit']:.2f} s", found["refit"] / seconds)


if __name__ == "__main__":
    if not shutil.which("Rscript"):
        raise SystemExit(print(f"The peers were not run, for want of R. {__doc__.splitlines()[-1]}", file=sys.stderr))
    warnings.simplefilter("ignore")
    print("| Work | Peer | Ours | Theirs | Times as fast |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.environ["VITREUS_CACHE"] = str(Path(scratch, "cache"))
        for comparison in (movement_and_harvest, phenology, catch_at_age, state_space):
            if comparison.__name__ in (sys.argv[1:] or [comparison.__name__]):
                comparison()
