"""Each heavy analysis on simulated data of a usual size, and of ten times that along one axis.

Name some of the analyses to run only those. Each function prepares its data and returns the work to be timed.
"""

import importlib
import inspect
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import data
from measure import in_a_process, shown

import vitreus

SAMPLING = {"chains": 2, "draws": 500, "warmup": 500}


def movement(sites=3, years=4):
    options = {"reporting_prior": {"mean": 0.7, "sd": 0.03}, "max_years_at_liberty": 3, "movement_by": "site"}
    return partial(vitreus.movement, *data.tags(sites, years), **options, **SAMPLING)


def phenology(sites=3, years=6):
    return partial(
        vitreus.phenology, data.runs(sites, years), predictor="day_of_year", cross_validate=False, **SAMPLING
    )


def catch_at_age(years=15, fleets=2):
    return partial(vitreus.catch_at_age, **data.stock(years, fleets), residuals=False, reference_points=False)


def state_space(years=15):
    return partial(vitreus.catch_at_age, **data.drifting_stock(years), residuals=False, reference_points=False)


def harvest(sites=5, years=50, replicates=10_000):
    options = {"spearing": [0.05, 0.1, 0.2], "process_sd": 0.5, "years": years, "replicates": replicates}
    return partial(vitreus.harvest, *data.lakes(sites), **options)


def quota(sites=5, replicates=8000):
    return partial(vitreus.quota, *data.lakes(sites), replicates=replicates)


def viability(lakes=4, replicates=10_000):
    return partial(vitreus.viability, data.waters(lakes), strong_max=18, replicates=replicates)


def strategies(years=50, replicates=1000):
    options = {"policies": {"rate": {"exploitation": 0.2}}, "recruitment": {"alpha": 2.0, "beta": 5e-6, "sd": 0.5}}
    return partial(vitreus.strategies, catch_at_age()(), fleet="fleet 0", years=years, replicates=replicates, **options)


def growth(lakes=100):
    return partial(vitreus.growth, data.fish(200 * lakes, lakes), by="lake")


ANALYSES = (movement, phenology, catch_at_age, state_space, harvest, quota, viability, strategies, growth)


def time_one(work) -> None:
    """Prints the seconds of work, and those of compiling. With one job, the memory is all this process's."""
    from vitreus.inference import runtime

    # Loading libraries is a fixed cost that would hide how the work grows.
    for library in ("arviz_stats.base.array", "numpyro.infer", "scipy.optimize", "xarray"):
        importlib.import_module(library)
    sys.modules["xarray"].Variable("x", data.np.zeros(1)).isel(x=0)
    compiling, cached = [], runtime.with_cache

    def timed(build):
        began = time.perf_counter()
        cached(build)
        compiling.append(time.perf_counter() - began)

    runtime.with_cache, began = timed, time.perf_counter()
    with vitreus.workers(jobs=1):
        work()
    print(time.perf_counter() - began - sum(compiling), sum(compiling))


def row(label: str, call: str, folder: Path) -> None:
    code = f"import os, scaling; os.environ['VITREUS_CACHE'] = 'off'; scaling.time_one(scaling.{call})"
    _, megabytes, printed = in_a_process(label, ["-W", "ignore", "-c", code], folder)
    working, compiling = map(float, printed.split()[-2:])
    print(f"| {label} | {shown(working)} | {shown(compiling) if compiling else ''} | {megabytes:,.0f} MB |", flush=True)


if __name__ == "__main__":
    print("| Size | Work | Compiling | Peak memory |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for analysis in ANALYSES:
            if (name := analysis.__name__) in (sys.argv[1:] or [name]):
                usual = {axis: own.default for axis, own in inspect.signature(analysis).parameters.items()}
                sizes = ", ".join(f"{size:,} {axis}" for axis, size in usual.items())
                row(f"`{name}`: {sizes}", f"{name}()", Path(scratch))
                for axis, size in usual.items():
                    row(f"… {10 * size:,} {axis}", f"{name}({axis}={10 * size})", Path(scratch))
