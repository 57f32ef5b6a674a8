"""What Windows refuses, simulated: moving a file that is held, and deleting one that is read-only."""

import errno
import os
import shutil
from pathlib import Path

import pytest

import vitreus
from vitreus.core.declarations.analysis import Job

FOLDER = Path("out/natural_mortality")
DENIED = PermissionError(errno.EACCES, "Access is denied")


@pytest.fixture(autouse=True)
def _no_waiting(monkeypatch):
    monkeypatch.setattr("vitreus.study.disk.PAUSES", (0, 0, 0))


def refuse_moves(patch, when):
    for method in ("rename", "replace"):

        def move(source, target, real=getattr(Path, method)):  # noqa: B008
            if when(source):
                raise DENIED
            return real(source, target)

        patch.setattr(Path, method, move)


def refuse_deleting(patch, when):
    def unlink(path, *, dir_fd=None, real=os.unlink):
        if when(Path(path).name, os.stat(path, dir_fd=dir_fd).st_mode):
            raise DENIED
        real(path, dir_fd=dir_fd)

    patch.setattr(os, "unlink", unlink)


def listing():
    return sorted(path.name for path in Path("out").iterdir())


USUAL = [".vitreus", "natural_mortality", "report.docx", "report.html", "results.xlsx"]


def test_moves_that_are_refused_for_a_moment_are_tried_again(command, monkeypatch):
    tries = []
    refuse_moves(monkeypatch, lambda source: tries.append(source) or len(tries) % 3)
    assert [command(f"natural-mortality --k {k}")[0] for k in (0.2, 0.4)] == [0, 0]
    assert (listing(), vitreus.load(FOLDER).options["k"]) == (USUAL, 0.4)


@pytest.mark.parametrize("earlier", [False, True])
@pytest.mark.parametrize("held", ["new", "out"])
def test_a_result_that_cannot_be_moved_is_kept_and_never_worked_out_again(command, monkeypatch, earlier, held):
    if earlier:
        command("natural-mortality --k 0.2")
    with monkeypatch.context() as patch:
        refuse_moves(patch, lambda source: held in source.parts)
        for _ in range(2):
            status, told = command("natural-mortality --k 0.4")
            assert (status, "open in another program" in told, "space" in told) == (1, True, False)
            assert vitreus.load("out/natural_mortality (2)").options["k"] == 0.4
            monkeypatch.setattr(Job, "run", None)
    assert not earlier or vitreus.load(FOLDER).options["k"] == 0.2
    assert command("natural-mortality --k 0.4")[0] == 0
    assert (listing(), vitreus.load(FOLDER).options["k"]) == (USUAL, 0.4)


@pytest.mark.parametrize("can_be_cleared", [True, False])
def test_a_file_that_cannot_be_deleted_blocks_no_later_run(command, monkeypatch, can_be_cleared):
    command("natural-mortality --k 0.1")
    (FOLDER / "notes.docx").write_text("mine")
    (FOLDER / "notes.docx").chmod(0o444)
    refuse_deleting(monkeypatch, lambda name, mode: not mode & 0o200 if can_be_cleared else name == "notes.docx")
    assert [command(f"natural-mortality --k {k}")[0] for k in (0.2, 0.3, 0.4)] == [0, 0, 0]
    assert (listing(), vitreus.load(FOLDER).options["k"]) == (USUAL, 0.4)
    assert ((FOLDER / "notes.docx").read_text(), (FOLDER / "notes.docx").stat().st_mode & 0o200) == ("mine", 0)
    assert any(Path("out/.vitreus/old").iterdir()) != can_be_cleared
    FOLDER.rename("elsewhere")
    assert command("natural-mortality --k 0.5")[0] == 0  # What is left of an old folder is not put back.


def test_a_result_left_aside_by_an_earlier_version_loads_and_the_newest_is_put_back(command):
    for k, name in ((0.2, "natural_mortality"), (0.3, "natural_mortality.9"), (0.4, "natural_mortality.10")):
        shutil.copytree(vitreus.save(vitreus.natural_mortality(k=k), "first"), Path("out/.vitreus/old", name))
        assert vitreus.load(FOLDER).options["k"] == k
    vitreus.save(vitreus.natural_mortality(k=0.5), "out", "other")
    assert (FOLDER.is_dir(), vitreus.load(FOLDER).options["k"]) == (True, 0.4)
    assert not any(Path("out/.vitreus/old").iterdir())


class Shared(PermissionError):
    winerror = 32


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), "Free some space"),
        (OSError(errno.EDQUOT, "Disk quota exceeded"), "Free some space"),
        (DENIED, "no permission"),
        (Shared(errno.EACCES, "In use", "estimates.csv"), "estimates.csv is open in another program"),
        (OSError(errno.EROFS, "Read-only file system"), "is read-only"),
        (OSError(errno.ENAMETOOLONG, "File name too long"), "path is too long"),
        (OSError(errno.EIO, "Input/output error"), "Input/output error"),
    ],
)
def test_a_result_that_cannot_be_written_is_still_shown_and_the_real_cause_is_named(command, monkeypatch, error, words):
    def fail(_):
        raise error

    monkeypatch.setattr(os, "fsync", fail)
    shown = []
    monkeypatch.setattr("vitreus.cli.analyses.show_result", shown.append)
    status, told = command("natural-mortality --k 0.2")
    assert (status, words in told, "Free some space" in told) == (1, True, words == "Free some space")
    assert shown[0].options["k"] == 0.2


def test_a_result_that_is_held_by_another_program_is_not_called_damaged(command, monkeypatch):
    def read(path, real=Path.read_bytes):
        if path.name == "estimates.csv":
            raise DENIED
        return real(path)

    command("natural-mortality --k 0.2")
    monkeypatch.setattr(Path, "read_bytes", read)
    with pytest.raises(vitreus.InputError, match=r"estimates\.csv cannot be read\. Close it"):
        vitreus.load(FOLDER)
