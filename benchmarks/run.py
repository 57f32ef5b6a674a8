"""Print the table of usual work in docs/performance.md. Name some of the groups to run only those."""

import subprocess
import sys
import tempfile
from pathlib import Path

from measure import call, command, in_a_process


def waterway(folder: Path) -> None:
    command("`vitreus --help`", "--help", folder)
    command("`vitreus demo`, first run", "demo", folder)
    command("`vitreus demo`, with the compiled model cached", "demo --force", folder)
    tables = "'vitreus-demo/study/sites.csv', fit"
    setup = (
        f"fit = vitreus.load('vitreus-demo/tags'); vitreus.harvest({tables}, years=1)\n"
        "import tomllib; given = tomllib.load(open('vitreus-demo/study/manuscript.toml', 'rb'))['harvest']\n"
        "options = {name: given[name] for name in ('spearing', 'mixing', 'recruitment')}"
    )
    call(
        "`harvest`: 24 scenarios × 1,000 replicates × 50 years", setup, f"vitreus.harvest({tables}, **options)", folder
    )
    call(
        "`quota`: 5 sites, 2 × 100,000 draws, with its further tables",
        setup,
        f"vitreus.quota({tables})",
        folder,
    )


def live_recapture(folder: Path) -> None:
    setup = "histories, captures = data.live_fish(100_000); vitreus.live_recapture(histories[:2000])"
    for model in ("cjs", "popan"):
        label = f"`live_recapture`: 100,000 histories of ten occasions, {model}"
        call(label, setup, f"vitreus.live_recapture(histories, model={model!r})", folder)
    call("`live_recapture`: the same fish, as one row a capture", setup, "vitreus.live_recapture(captures)", folder)


def tagging(folder: Path) -> None:
    subprocess.run(
        [sys.executable, "-m", "vitreus", "new", "tags", "--from", "tagging-programme"],
        cwd=folder,
        check=True,
        capture_output=True,
    )
    command("The example `tagging-programme`, first run", "run tags/study.toml --out out", folder)
    fit = "vitreus.brownie(*tables, None, double, model='instantaneous', release_mortality=0.1)"
    for form, tables in (("counts", "as_counts(own)"), ("one row a fish", "own['releases'], own['recoveries']")):
        setup = (
            f"import sys, numpy; sys.path.insert(0, {str(Path(__file__).resolve().parent.parent / 'tests')!r})\n"
            "from tagging_programme import Programme, as_counts, follow\n"
            "truth = Programme(years=range(2001, 2011), tagged=5000, rewarded=0.2, released=0.1, tag_loss=0.1)\n"
            "own = follow(truth, numpy.random.default_rng(1), double_tagged=2000)\n"
            f"tables, double = ({tables}), own['double_tags']; {fit}"
        )
        call(
            f"`brownie`: 100,000 fish over 10 years with fates, rewards and double tags, as {form}", setup, fit, folder
        )


def safe_harvest(folder: Path) -> None:
    for lakes in (1000, 10_000):
        label = f"`safe_harvest`: {lakes:,} lakes over 20 years, with its back-test"
        setup = f"estimates = data.estimates({lakes}); vitreus.safe_harvest(estimates[:10])"
        call(label, setup, "vitreus.safe_harvest(estimates)", folder)


def survey(folder: Path) -> None:
    def time(label: str, fish: str, *analyses: str, by: str | None = "lake") -> None:
        setup = f"fish = data.fish({fish}); vitreus.growth(fish[:200], replicates=10); vitreus.condition(fish[:200])"
        call(label, setup, "; ".join(f"vitreus.{name}(fish, by={by!r})" for name in analyses), folder)

    time("`growth`: 2,000 fish, 1,000 refits", "2000", "growth", by=None)
    for lakes in (100, 1000):
        time(f"`growth`: {lakes:,} lakes of 200 fish, 1,000 refits each", f"{200 * lakes}, {lakes}", "growth")
    pooled = "vitreus.growth(fish, by='lake', pooling='partial')"
    call("`growth`: those 1,000 lakes, pooled", "fish = data.fish(200_000, 1000)", pooled, folder)
    others = ("sex_ratio", "size_structure", "condition", "maturity", "age_key", "catch_curve")
    time("The six other analyses of a fish table, together, on those 1,000 lakes", "200_000, 1000", *others)


def field_methods(folder: Path) -> None:
    tests = str(Path(__file__).resolve().parents[1] / "tests")
    setup = f"import sys, numpy; sys.path.append({tests!r}); import field_seasons as f; r = numpy.random.default_rng(1)"
    for label, table, work in (
        ("`removal`: 1,000 sites of 3 passes", "f.removals(r, 1000, 200, 0.4, 3)", "removal(t, by='site')"),
        ("`ageing`: 10,000 fish read twice", "f.readings(r, 1, 10_000, 0.1)", "ageing(t, readers=['ann', 'bob'])"),
        ("`creel`: 100 lakes, 12,000 interviews", "f.creels(r, 100)[0]", "creel(**t, by='lake')"),
    ):
        call(label, f"{setup}; t = {table}", f"vitreus.{work}", folder)


def lake_report(folder: Path) -> None:
    for lakes, label, options in (
        (1, "one lake with ten species, documents included", ""),
        (1000, "1,000 such lakes, a million fish, with the summary report", ""),
        (1000, "one of those lakes, with its place among the others", "--site 500"),
    ):
        in_a_process(label, ["-c", f"import data; data.lake_surveys({lakes})"], folder)
        command(f"`vitreus lake-report`: {label}", f"lake-report fish.csv sets.csv --out out {options}", folder)


def spawning(folder: Path) -> None:
    setup = "import os, tempfile; os.chdir(vitreus.new(tempfile.mkdtemp(dir='.'), 'spawning-survey').parent)"
    fit = "vitreus.phenology('simulated-counts.csv', 'simulated-weather.csv', latitude=42.8, forecast_year=2025"
    call(
        "`phenology`: four predictors on 468 counts, with loading JAX and compiling",
        setup,
        f"{fit}, cross_validate=False)",
        folder,
    )
    call("The same with the compiled model cached, and six years left out in turn", setup, f"{fit})", folder)


def demography(folder: Path) -> None:
    setup = (
        "import tempfile, tomllib; study = vitreus.new(tempfile.mkdtemp(dir='.'), 'nebraska-reservoirs')\n"
        "waters, warming = study.with_name('reservoirs.csv'), "
        "tomllib.loads(study.read_text('utf-8'))['viability']['scenarios']\nvitreus.viability(waters, strong_max=18.3, "
        "replicates=10); vitreus.leslie_sensitivity(replicates=100)"
    )
    for replicates in (1000, 100_000):
        label = f"`viability`: 4 waters × 2 climates × 8 intervals × {replicates:,} replicates × 100 years"
        call(
            label,
            setup,
            f"vitreus.viability(waters, strong_max=18.3, scenarios=warming, replicates={replicates})",
            folder,
        )
    for replicates in (1000, 100_000):
        call(
            f"`leslie_sensitivity`: 12 × {replicates:,} draws",
            setup,
            f"vitreus.leslie_sensitivity(replicates={replicates})",
            folder,
        )


def assessment(folder: Path) -> None:
    setup = (
        "import os, tomllib, tempfile; os.chdir(vitreus.new(tempfile.mkdtemp(dir='.'), 'saginaw-bay').parent)\n"
        "study = tomllib.load(open('study.toml', 'rb'))['assessment']\n"
        "names = ('catch', 'ages', 'surveys', 'biology', 'immigrants', 'natural_mortality', 'fleets')\n"
        "given = {name: study[name] for name in names}\n"
    )
    first = "vitreus.catch_at_age(**given)"
    call("`catch_at_age`: the example's first fit, with loading JAX, compiling and intervals", setup, first, folder)
    call("The same, with the compiled model cached", setup, first, folder)
    setup += (
        "from vitreus.assessment.catch_at_age.inputs import alternatives\n"
        "from vitreus.assessment.catch_at_age.model import design, fitting\n"
        "from vitreus.assessment.catch_at_age.diagnostics import retrospective, sensitivity\n"
        "from vitreus.core.notes import Notes; declared = vitreus.catch_at_age.declaration\n"
        "fit = fitting.fit(alternatives.designs_of(declared.check(given), declared, Notes())[0]['given'])"
    )
    call(
        "One refit", setup, "fitting.refit(design.weighted(fit.design, {'anglers_ages': 2}), fit.optimum.point)", folder
    )
    both = "retrospective.retrospective(fit, 7, Notes()); sensitivity.reweighting(fit, Notes())"
    call("Seven peels and the 24 reweightings", setup, both, folder)


def state_space(folder: Path) -> None:
    setup = "given = data.drifting_stock(53)\n"
    first = "vitreus.catch_at_age(**given)"
    call("`catch_at_age` as SAM, 53 years of 6 ages: a first fit, with loading JAX and compiling", setup, first, folder)
    call("The same, with the compiled model cached", setup, first, folder)
    for years in (53, 150):
        setup = (
            f"given = data.drifting_stock({years})\n"
            "from vitreus.assessment.catch_at_age.inputs import alternatives\n"
            "from vitreus.assessment.catch_at_age.model import fitting\n"
            "from vitreus.core.notes import Notes; declared = vitreus.catch_at_age.declaration\n"
            "fit = fitting.fit(alternatives.designs_of(declared.check(given), declared, Notes())[0]['given'])"
        )
        refit = "fitting.refit(fit.design.with_data(natural=1.2 * fit.design.data.natural), fit.optimum.point)"
        call(f"One refit of {years} years", setup, refit, folder)


def policy(folder: Path) -> None:
    setup = (
        "import os, tomllib\n"
        "os.path.exists('bay') or vitreus.run(vitreus.new('bay', 'saginaw-bay').with_name('policies.toml'), 'out')\n"
        "given = tomllib.load(open('bay/policies.toml', 'rb'))['strategies']; del given['title']\n"
        "for name, state in given['states']['bykill'].items():\n"
        "    fit = state['assessment'] = vitreus.load(f'out/{name}_bykill')\n"
    )
    subprocess.run([sys.executable, "-W", "ignore", "-c", f"import vitreus\n{setup}"], cwd=folder, check=True)
    for replicates in (250, 10_000):
        label = f"`strategies`: 8 policies × 4 states × {replicates:,} replicates × 50 years"
        call(label, setup, f"vitreus.strategies(**given, replicates={replicates})", folder)
    loop = (
        "fleet='anglers', recruitment=given['recruitment'], policies={'rate': {'exploitation': 0.2}}, closed_loop=True"
    )
    label = "A closed loop: 100 replicates × 25 years, refitted every five, with compiling"
    call(label, setup, f"vitreus.strategies(fit, {loop}, years=25, replicates=100)", folder)


def app(folder: Path) -> None:
    subprocess.run([sys.executable, str(Path(__file__).with_name("in_browser.py"))], cwd=folder, check=True)


def reading(folder: Path) -> None:
    code = f"import sys; sys.path.insert(0, {str(Path(__file__).resolve().parent)!r}); import data; data.write_tables()"
    subprocess.run([sys.executable, "-c", code], cwd=folder, check=True)
    setup = "from vitreus.tables.reader import read_table; from vitreus.core import layout, notes\n"
    setup += "wanted = layout.Layout(tuple(column.optional() for column in layout.COMMON.values()))"
    for name in ("100000.csv", "1000000.csv", "100000.xlsx", "1000000.xlsx"):
        rows, kind = name.split(".")
        call(
            f"Reading {int(rows):,} fish × 8 columns, {kind}",
            setup,
            f"read_table('{name}', wanted, notes.Notes())",
            folder,
        )
    command("`vitreus size-structure` on the 1,000,000 fish, csv", "size-structure 1000000.csv", folder)
    command("Refusing 3,000,000 rows, under a 2 GB cap", "growth too-long.csv", folder, status=2, cap=2 * 10**9)
    command(
        "Refusing a workbook that unpacks to 1 GB, likewise", "growth too-large.xlsx", folder, status=2, cap=2 * 10**9
    )


if __name__ == "__main__":
    print("| Work | Time | Peak memory |\n|---|---|---|")
    for group in (
        waterway,
        tagging,
        live_recapture,
        safe_harvest,
        survey,
        field_methods,
        lake_report,
        spawning,
        demography,
        assessment,
        state_space,
        policy,
        app,
        reading,
    ):
        if group.__name__ in (sys.argv[1:] or [group.__name__]):
            with tempfile.TemporaryDirectory() as scratch:
                group(Path(scratch))
