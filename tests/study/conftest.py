import pytest
from helpers import ROOT

from vitreus.cli.program import run_command
from vitreus.core.plotting.figure import Figure


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command into `out`, in an empty folder, and gives its exit status and what it told. No figure is drawn."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Figure, "png", (ROOT / "tests/data/format-1/growth/figures/growth.png").read_bytes())

    def run(words):
        return run_command([*words.split(), "--out", "out"]), capsys.readouterr().err

    return run
