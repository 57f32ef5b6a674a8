import pytest

from vitreus.cli.program import run_command


@pytest.fixture
def command(tmp_path, monkeypatch, capsys, undrawn):
    """Runs a command into `out`, in an empty folder, and gives its exit status and what it told. No figure is drawn."""
    monkeypatch.chdir(tmp_path)

    def run(words):
        return run_command([*words.split(), "--out", "out"]), capsys.readouterr().err

    return run
