"""A real Dask scheduler and its worker processes, all on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest
import stocks
from distributed import Client
from helpers import PRIORS, WATERWAY

import vitreus
from vitreus.cli.program import run_command
from vitreus.core.workers import cluster as pools
from vitreus.core.workers import each, progress

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        for _ in range(600):
            time.sleep(0.1)
            if (file := folder / "scheduler.json").exists() and file.read_text().endswith("}"):
                break
        self.address = json.loads(file.read_text())["address"]

    def start(self, *words, **variables):
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
        process = subprocess.Popen(command, cwd=self.folder, env=os.environ | variables, stderr=subprocess.DEVNULL)
        self.stack.callback(lambda: (process.kill(), process.wait()))
        return process

    def add_workers(self, count, **variables):
        with Client(self.address, set_as_default=False) as client:
            wanted = len(client.nthreads()) + count
            added = [
                self.start("worker", self.address, "--nthreads", "1", "--no-nanny", **variables) for _ in range(count)
            ]
            client.wait_for_workers(wanted, timeout=120)
        return added


@contextmanager
def started(folder):
    with ExitStack() as stack:
        yield Cluster(folder, stack)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with started(tmp_path_factory.mktemp("elsewhere")) as running:
        running.workers = running.add_workers(2)
        yield running


def test_a_study_gives_the_numbers_of_a_local_run(cluster, study, assert_same):
    assert run_command(["run", "study.toml", "--out", "far", "--scheduler", cluster.address]) == 0
    for section in ("growth", "quota", "harvest", "natural_mortality"):
        assert_same(vitreus.load(f"alone/{section}"), vitreus.load(f"far/{section}"))
    with vitreus.workers(scheduler=cluster.address):
        assert set(each("", lambda _: os.getpid(), range(40))).isdisjoint([os.getpid()])


def test_model_sets_and_closed_loops_do_too_and_each_worker_compiles_once(cluster, assert_same):
    def compiled():
        from vitreus.inference import kernel, optimiser

        return kernel.kernel_of.cache_info().misses, optimiser._program.cache_info().misses

    def both():
        tables = [WATERWAY / f"{name}.csv" for name in ("releases", "recoveries", "homing")]
        models = vitreus.movement(*tables, **PRIORS | {"tag_loss": [0.05, 0.1, 0.15]}, chains=2, draws=200, warmup=200)
        policy = {"policies": {"rate": {"exploitation": 0.2}}, "closed_loop": {"every": 3}, "years": 4}
        recruitment = {"alpha": 6.0, "beta": 2e-5, "sd": 0.4}
        return models, vitreus.strategies(fit, recruitment=recruitment, replicates=110, **policy)

    fit = vitreus.catch_at_age(**stocks.tables(stocks.stock()))
    with vitreus.workers(jobs=1):
        here = both()
    with vitreus.workers(scheduler=cluster.address):
        there = both()
    for one, other in zip(here, there, strict=True):
        assert_same(one, other)
    assert there[1].refits["refits"].sum() == 110
    with Client(cluster.address, set_as_default=False) as client:
        assert tuple(map(max, zip(*client.run(compiled).values(), strict=True))) == (1, 1)


@pytest.mark.usefixtures("undrawn")
def test_a_worker_killed_partway_changes_nothing(cluster, study, assert_same, monkeypatch):
    victim, shares = cluster.workers[0], []

    def kill_one(label, share):
        if label == "Estimating each group" and share > 0.1 and victim.poll() is None:
            victim.kill()
            victim.wait()
            shares.append(share)

    monkeypatch.setattr(progress, "watchers", [kill_one])
    with vitreus.workers(scheduler=cluster.address):
        vitreus.run("study.toml", "far")
    assert len(shares) == 1
    assert shares[0] < 0.5
    assert_same(vitreus.load("alone/growth"), vitreus.load("far/growth"))


def test_a_worker_with_other_code_of_the_same_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("vitreus.core.code.code_digest", lambda: "0" * 64)
    mismatch = r"has vitreus code [0-9a-f]{12} \(here 0{12}\), so its numbers could differ"
    with pytest.raises(vitreus.InputError, match=mismatch), vitreus.workers(scheduler=cluster.address):
        pass


def test_no_workers_another_version_and_a_lost_scheduler_are_explained(tmp_path, monkeypatch):
    other = tmp_path / "other" / "vitreus-0.0.1.dist-info"
    other.mkdir(parents=True)
    (other / "METADATA").write_text("Metadata-Version: 2.1\nName: vitreus\nVersion: 0.0.1\n")
    mismatch = rf"vitreus 0\.0\.1 \(here {vitreus.__version__}\).*Install the same versions"
    with started(tmp_path) as cluster, vitreus.workers(scheduler=cluster.address):
        monkeypatch.setattr(pools, "_NO_WORKER_SECONDS", 0)
        with pytest.raises(vitreus.AnalysisError, match=r"no worker.*dask worker"):
            list(each("", abs, [1, 2]))
        monkeypatch.undo()
        cluster.add_workers(1, PYTHONPATH=str(other.parent))
        with pytest.raises(vitreus.InputError, match=f"joined the cluster has {mismatch}"):
            list(each("", abs, [1, 2]))
        with pytest.raises(vitreus.InputError, match=mismatch), vitreus.workers(scheduler=cluster.address):
            pass
        cluster.scheduler.kill()
        with pytest.raises(vitreus.AnalysisError, match=r"was lost\. Start it again"):
            list(each("", abs, [1, 2]))


@pytest.mark.parametrize("silent", [False, True])
def test_an_unreachable_scheduler_is_bad_input(lakes, capsys, monkeypatch, silent):
    monkeypatch.setattr(pools, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        if silent:
            closed.listen()
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert run_command(["run", str(lakes / "study.toml"), "--out", str(lakes / "out"), "--scheduler", address]) == 2
    assert f"No Dask scheduler answers at '{address}'" in capsys.readouterr().err
    assert not (lakes / "out").exists()
