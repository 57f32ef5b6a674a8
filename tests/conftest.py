import functools
import gc

import pytest
from helpers import PRIORS, WATERWAY, write_lakes
from reports import ANY_PNG, unlabelled

import vitreus
from vitreus.core.declarations.analysis import Job
from vitreus.core.own_process import sweep_seldom
from vitreus.core.plotting.figure import Figure


def pytest_configure():
    sweep_seldom()


def pytest_collection_finish():
    gc.freeze()  # What has been imported lasts to the end, and need not be swept again.


@pytest.fixture(scope="session", autouse=True)
def every_name_has_words():
    """No name from the code may reach a report. Each result that any test makes is held to that."""
    run = Job.run

    @functools.wraps(run)  # Workers then get the method by its name, and need none of the tests' modules.
    def checked(job):
        result = run(job)
        assert not unlabelled(result), f"Give {result.analysis} a Label for each of these: {unlabelled(result)}"
        return result

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Job, "run", checked)
        yield


@pytest.fixture(scope="session")
def waterway_fit():
    """The example's fit, shared by every test that needs a real posterior."""
    tables = (WATERWAY / f"{name}.csv" for name in ("releases", "recoveries", "homing"))
    return vitreus.movement(*tables, **PRIORS)


@pytest.fixture
def undrawn(monkeypatch):
    """For a test that saves results and never looks at their figures, each of which takes half a second to draw."""
    monkeypatch.setattr(Figure, "png", ANY_PNG)


@pytest.fixture
def lakes(tmp_path):
    """A folder with two small tables and a quick study that needs no sampling."""
    return write_lakes(tmp_path)
