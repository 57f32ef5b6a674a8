import functools

import pytest
from helpers import PRIORS, WATERWAY
from reports import unlabelled

import vitreus
from vitreus.core.declarations.analysis import Job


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
def lakes(tmp_path):
    """A folder with two small tables and a quick study that needs no sampling."""
    (tmp_path / "sites.csv").write_text(
        "site,abundance,abundance_se,fishing_mortality,fidelity\nUpper,4000,400,0.3,0.9\nLower,1000,150,0.2,0.7\n"
    )
    (tmp_path / "moves.csv").write_text(
        "site,to_site,rate\nUpper,Upper,0.9\nUpper,Lower,0.1\nLower,Upper,0.4\nLower,Lower,0.6\n"
    )
    (tmp_path / "study.toml").write_text(
        'title = "Two lakes"\n[quota]\nsites = "sites.csv"\nmovement = "moves.csv"\nreplicates = 4000\n'
    )
    return tmp_path
