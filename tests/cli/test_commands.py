import json
import re
import signal
import subprocess
import sys

import pytest
from helpers import python, value

import vitreus
from vitreus.cli.program import run_command
from vitreus.study.catalog import ANALYSES


def test_help_loads_no_heavy_library():
    code = (
        "import sys; from vitreus.cli.program import run_command; run_command(['--help']);"
        "run_command(['movement', '--help']);"
        "print('loaded:', sorted({'jax', 'pandas', 'numpy', 'scipy', 'matplotlib'} & set(sys.modules)))"
    )
    assert "loaded: []" in python(code).stdout


@pytest.mark.parametrize("flags", [[], ["--scheduler=tcp://127.0.0.1:8786"]])
def test_only_a_command_with_a_scheduler_can_load_dask(flags):
    code = (
        f"import sys, importlib.util as util; from vitreus.cli import program; sys.argv += {flags};"
        "program.run_command = lambda _: print([bool(util.find_spec(name)) for name in ('dask', 'distributed')]);"
        "program.main()"
    )
    assert python(code).stdout.strip() == str([bool(flags)] * 2)


@pytest.mark.parametrize("name", ANALYSES)
def test_each_analysis_is_a_function_and_a_command_with_all_its_options(name, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert run_command([name, "--help"]) == 0
    shown = capsys.readouterr().out
    assert all(f"--{option.replace('_', '-')}" in shown for option in ANALYSES[name].parameters)
    assert getattr(vitreus, name).__name__ == name


def test_a_command_gives_the_same_numbers_as_python(lakes, capsys):
    tables = [str(lakes / "sites.csv"), str(lakes / "moves.csv")]
    flags = ["--spearing", "0.05,0.2", "--mixing", "true", "false", "--process-sd", "0.5", "--years", "3"]
    curve = ["--recruitment", "steady", "name=low,alpha=1.6,beta=0.0005"]
    assert run_command(["harvest", *tables, *flags, *curve, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)["estimates"]

    recruitment = ["steady", {"name": "low", "alpha": 1.6, "beta": 0.0005}]
    options = {"spearing": [0.05, 0.2], "mixing": [True, False], "process_sd": 0.5, "years": 3}
    result = vitreus.harvest(*tables, **options, recruitment=recruitment)
    assert [record["estimate"] for record in printed] == list(result.estimates["estimate"])


def test_new_copies_an_example_and_never_replaces_a_file(tmp_path, capsys):
    assert run_command(["new", str(tmp_path), "--from", "inland-waterway"]) == 0
    (tmp_path / "sites.csv").write_text("mine")
    assert run_command(["new", str(tmp_path)]) == 2
    assert "nothing was changed" in capsys.readouterr().err
    assert (tmp_path / "sites.csv").read_text() == "mine"


def test_the_demo_writes_a_report_that_opens_with_the_populations_at_risk(tmp_path, capsys):
    assert run_command(["demo", "--out", str(tmp_path)]) == 0
    report, quotas = (tmp_path / "report.html").read_text("utf-8"), vitreus.load(tmp_path / "quota")
    opening = report[: report.index('id="section-1"')]
    assert f"Burt Lake {int(value(quotas, 'safe_quota', site='Burt Lake')):,} (usually 4,379)" in opening
    assert "more than the accepted 2.5% chance of passing the 35% limit" in opening
    assert not re.search(r'(src|href)="(?!data:|#)', report)
    assert len(vitreus.load(tmp_path / "harvest").draws["scenario"]) == 3
    assert "These quotas are for the 2011 season" in opening
    assert re.search(r"safe total would go from [\d,]+ fish to [\d,]+ in 2012", opening)
    assert "Safe angling quota" in opening
    assert "The quota at Black River takes" in opening
    assert "Further cautions" not in report
    assert "largest fall in spawners is at Pickerel Lake" in report
    assert "would fix that" in capsys.readouterr().out


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process.")
def test_ctrl_c_stops_the_sampler_and_leaves_earlier_results_whole(lakes):
    study = vitreus.new(lakes / "waterway")
    endless = study.read_text().split("[quota]")[0].replace("[tags]", "[tags]\nwarmup = 1000000\n")
    first = '[quota]\nsites = "../sites.csv"\nmovement = "../moves.csv"\nreplicates = 4000\n'
    study.write_text(endless.replace("[tags]", f"{first}[tags]"))
    code = (
        "import signal, sys, vitreus.inference.nuts as nuts; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "run = nuts._Chain.begin; nuts._Chain.begin = lambda *a: (print('sampling', flush=True), run(*a))[1];"
        "from vitreus.cli import main; main()"
    )
    command = [sys.executable, "-c", code, "run", str(study), "--out", str(lakes / "out")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline().startswith("sampling")
        process.send_signal(signal.SIGINT)
        _, error = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "Stopped" in error
    assert "Traceback" not in error
    assert vitreus.load(lakes / "out" / "quota").analysis == "quota"
    assert not (lakes / "out" / "tags").exists()
