"""What an editor and a notebook make of the package."""

import base64
import re
from importlib import import_module

import jedi
import pytest
from helpers import ROOT

import vitreus
from vitreus.study.catalog import ANALYSES


@pytest.fixture(scope="module")
def editor():
    """Jedi reads the source and never runs it, so it meets the lazy imports as any editor does."""
    project = jedi.Project(ROOT / "src")
    return lambda text: jedi.Script(
        f"import vitreus\n{text}", project=project, environment=jedi.InterpreterEnvironment()
    )


def test_an_editor_completes_every_public_name(editor):
    assert set(vitreus.__all__) <= {each.name for each in editor("vitreus.").complete()}


@pytest.mark.parametrize("name", ANALYSES)
def test_an_editor_shows_each_analysiss_options_and_completes_its_result(editor, name):
    [signature] = editor(f"vitreus.{name}(").get_signatures()
    assert [each.name for each in signature.params] == list(ANALYSES[name].parameters)
    assert "estimates" in [each.name for each in editor(f"vitreus.{name}().").complete()]


@pytest.mark.parametrize("name", ANALYSES)
def test_each_analysis_is_a_folder_of_its_name_with_the_usual_parts(name):
    [declaration] = (ROOT / "src/vitreus").glob(f"*/{name}/analysis.py")
    parts = {path.stem for path in declaration.parent.iterdir() if not path.name.startswith("_")}
    usual = {"analysis", "inputs", "model", "results", "checks", "findings", "figures", "diagnostics"}
    assert {"model", "results"} <= parts <= usual
    assert getattr(import_module(f"vitreus.{declaration.parts[-3]}"), name) is getattr(vitreus, name)


def test_a_notebook_shows_warnings_first_and_then_tables_and_figures(waterway_fit):
    page = waterway_fit._repr_html_()
    assert page.index("Warning:") < page.index("<table") < page.index("<img")
    pictures = re.findall(r'src="data:image/png;base64,([^"]+)"', page)
    assert [base64.b64decode(each)[:4] for each in pictures] == [b"\x89PNG"] * len(waterway_fit.figures)
    assert not hasattr(waterway_fit, "_ipython_canary_method_should_not_exist_")
