"""US units in and out, and figures as SVG."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import value

import vitreus
from vitreus.cli.program import run_command
from vitreus.core.declarations.measured import Measured
from vitreus.core.plotting import style
from vitreus.core.plotting.figure import Figure
from vitreus.core.shown_units import amount, shown_in
from vitreus.core.workers.sharing import Pace
from vitreus.core.workers.task import carry_out

STUDY = '[growth]\nfish = "fish.csv"\nreplicates = 20\n[natural_mortality]\nk = 0.2\n'


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    simulated.fish(np.random.default_rng(1), 80)[["age", "length"]].to_csv("fish.csv", index=False)


@pytest.mark.parametrize(
    ("mark", "given", "read"),
    [
        (Measured("length"), ["15 in", '18"', "40cm", 381], [381, 457.2, 400, 381]),
        (Measured("temperature"), "41 °F", 5),
        (Measured("area"), "100 acres", 40.468564224),
        (
            Measured("length", ("linf",)),
            {"warm": {"linf": "20 in", "name": "2 in"}},
            {"warm": {"linf": 508, "name": "2 in"}},
        ),
    ],
)
def test_an_option_may_have_a_unit(mark, given, read):
    assert mark.read(given) == read


def test_a_unit_of_another_quantity_is_refused(desk):
    with pytest.raises(vitreus.InputError, match="'lb' is no unit of length"):
        vitreus.growth("fish.csv", bin_mm="1 lb")
    with pytest.raises(vitreus.InputError, match=r'"us" or "metric".*in the header'):
        vitreus.growth("fish.csv", units="in")


def test_a_study_in_us_units_shows_them_and_saves_metric_tables(desk, capsys):
    Path("s.toml").write_text(STUDY)
    metric = vitreus.run("s.toml")["growth"]
    table = Path("results/growth/estimates.csv").read_bytes()
    Path("s.toml").write_text('units = "us"\nsvg = true\n' + STUDY)
    assert run_command(["run", "s.toml"]) == 0
    assert Path("results/growth/estimates.csv").read_bytes() == table
    saved, page = vitreus.load("results/growth"), Path("results/report.html").read_text("utf-8")
    inches = value(metric, "linf") / 25.4
    assert (saved.units, saved.origin.fingerprint) == ("us", metric.origin.fingerprint)
    assert f'L∞ (in)</td><td class="n">{inches:.1f} (' in page
    assert " mm" not in page.partition('id="method"')[0]
    assert "Length (in)" in Path("results/growth/figures/growth.svg").read_text("utf-8")
    assert saved.figures["growth"].svg.startswith(b"<?xml")
    capsys.readouterr()
    assert run_command(["run", "s.toml"]) == 0
    assert capsys.readouterr().err.count("unchanged") == 2


def test_a_command_takes_a_unit_after_a_number_and_prints_its_table_in_us_units(desk, capsys):
    assert run_command(["growth", "fish.csv", "--bin-mm", "2", "in", "--replicates", "20", "--units", "us"]) == 0
    [line] = [line.split() for line in capsys.readouterr().out.splitlines() if " linf " in line]
    linf = value(vitreus.growth("fish.csv", bin_mm=50.8, replicates=20), "linf")
    assert (float(line[2]), line[-1]) == (pytest.approx(linf / 25.4, abs=0.06), "in")


def test_an_axis_is_converted_with_its_label_even_where_the_label_is_shared():
    def draw():
        figure, panels = style.panels(2)
        for axes, top in zip(panels, (254, 1016), strict=True):
            axes.set(xlim=(0, top), ylim=(0, 20))
        figure.supxlabel("Length (mm)")
        panels[0].set_ylabel("Water (°C)")
        return figure

    with shown_in("us"):
        figure = Figure("", draw)
    drawn = figure.draw()
    assert (drawn.get_supxlabel(), drawn.axes[0].get_ylabel()) == ("Length (in)", "Water (°F)")
    for axes in drawn.axes:
        for axis, ours in ((axes.xaxis, lambda x: 25.4 * x), (axes.yaxis, lambda y: (y - 32) / 1.8)):
            shown = pd.Series([float(label.get_text()) for label in axis.get_ticklabels()])
            assert (shown % 1 == 0).all()
            np.testing.assert_allclose(ours(shown), axis.get_ticklocs(), atol=1e-9)


def test_work_that_is_sent_to_a_worker_keeps_its_units():
    class Elsewhere:
        def submit(self, work):
            with shown_in(None):
                return carry_out(work)

    with shown_in("us"), pytest.MonkeyPatch.context() as patch:
        for name in ("silence", "one_blas_thread"):  # They are for good, in a real worker.
            patch.setattr(f"vitreus.core.workers.task.{name}", lambda: None)
        sent = Pace(pool=Elsewhere()).send(lambda: amount(381, "mm"))
    assert pickle.loads(sent.ticket) == ("15 in", None)
