"""Worker processes on this computer."""

import os
import signal
import subprocess
import sys
import threading

import psutil
import pytest
from helpers import codes

import vitreus
from vitreus.cli.program import run_command
from vitreus.core.workers import each, sharing


def test_two_jobs_give_the_numbers_notes_and_figures_of_one(study, assert_same):
    assert run_command(["run", "study.toml", "--out", "shared", "--jobs", "2"]) == 0
    for section in ("growth", "quota", "harvest", "natural_mortality"):
        assert_same(vitreus.load(f"alone/{section}"), vitreus.load(f"shared/{section}"))
    assert "group_failed" in codes(vitreus.load("shared/growth"))
    for figure in (study / "alone").glob("*/figures/*.png"):
        assert figure.read_bytes() == (study / "shared" / figure.relative_to(study / "alone")).read_bytes()


def where(count, **options):
    return list(each("", lambda item: (item, os.getpid()), range(count), **options))


def test_work_comes_back_in_order_from_other_processes_unless_it_must_stay():
    with vitreus.workers(jobs=2):
        items, processes = zip(*where(300), strict=True)
        assert items == tuple(range(300))
        assert os.getpid() not in processes
        lock = threading.Lock()  # Which cannot be sent anywhere.
        assert set(each("", lambda _: (lock.locked(), os.getpid()), range(3), portable=False)) == {(False, os.getpid())}


def test_by_default_only_long_work_starts_workers(monkeypatch):
    monkeypatch.delenv("VITREUS_JOBS", raising=False)
    monkeypatch.setattr(sharing, "cores", lambda: 2)
    assert {process for _, process in where(20)} == {os.getpid()}
    monkeypatch.setattr(sharing, "_WORTH_STARTING", -1)
    assert [process == os.getpid() for _, process in where(5)] == [True, True, False, False, False]


def test_workers_that_have_other_code_than_this_program_do_no_work(monkeypatch):
    monkeypatch.setattr("vitreus.core.workers.local.code_digest", lambda: "before an upgrade")
    with vitreus.workers(jobs=2), pytest.raises(vitreus.AnalysisError, match="upgraded or edited while"):
        list(each("", abs, [1, 2]))


def test_an_error_arrives_as_it_was_raised():
    def refuse(item):
        raise vitreus.InputError(f"Not {item}.")

    with vitreus.workers(jobs=2), pytest.raises(vitreus.InputError, match="Not 0"):
        list(each("", refuse, range(4)))


def test_a_killed_worker_is_explained_and_the_next_run_has_new_ones():
    with vitreus.workers(jobs=2):
        with pytest.raises(vitreus.AnalysisError, match=r"want of memory.*fewer `jobs`"):
            list(each("", os._exit, [1, 1]))
        assert len(where(4)) == 4


@pytest.mark.parametrize("jobs", [0, -1, 1.5, "many", True, 1000])
def test_jobs_must_be_a_small_whole_number(jobs):
    with pytest.raises(vitreus.InputError, match="jobs must be a whole number from 1"), vitreus.workers(jobs=jobs):
        pass


@pytest.mark.skipif(os.name != "posix", reason="On Windows a worker ends when it has been idle.")
def test_a_script_needs_no_main_guard_and_its_workers_die_with_it(tmp_path):
    (tmp_path / "script.py").write_text(
        "import os, time, vitreus\nfrom vitreus.core.workers import each\nwith vitreus.workers(jobs=2):\n"
        "    list(each('', lambda _: (print(os.getpid(), flush=True), time.sleep(600)), range(2)))\n"
    )
    command = [sys.executable, tmp_path / "script.py"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as script:
        worker = psutil.Process(int(script.stdout.readline()))
        script.kill()
        assert worker.pid != script.pid
        script.communicate(timeout=60)  # The pipe stays open while any worker lives.


@pytest.mark.skipif(os.name != "posix", reason="It sends a POSIX signal.")
def test_ctrl_c_among_workers_prints_one_line(tmp_path):
    (tmp_path / "script.py").write_text(
        "import signal, time, vitreus\nfrom vitreus.cli import program\nfrom vitreus.core.workers import each\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "program.run_command = lambda _: list(each('', lambda _: (print(flush=True), time.sleep(600)), range(2)))\n"
        "with vitreus.workers(jobs=2):\n    program.main()\n"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, tmp_path / "script.py"], start_new_session=True, **pipes) as script:
        script.stdout.readline()
        os.killpg(script.pid, signal.SIGINT)
        [line] = script.communicate(timeout=60)[1].splitlines()
    assert (script.returncode, line[:8]) == (130, "Stopped.")
