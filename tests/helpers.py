"""What many tests share."""

import subprocess
import sys
from pathlib import Path

import vitreus
from vitreus.core.results.estimates import pick

ROOT = Path(__file__).resolve().parent.parent
TABLES = ROOT / "tests" / "data" / "simulated-tables"
EXAMPLES = Path(vitreus.__file__).parent / "examples"
WATERWAY = EXAMPLES / "inland-waterway"
PRIORS = {
    "fishing_prior": {"mean": 0.242, "sd": 0.05},
    "reporting_prior": {"alpha": 75.257, "beta": 24.907},
    "tag_loss": 0.1375,
}


def row(result, parameter, **keys):
    """The one row of estimates that has this parameter and these keys."""
    rows = pick(result.estimates, parameter, **keys)
    assert len(rows) == 1, rows
    return rows.iloc[0]


def value(result, parameter, **keys):
    return row(result, parameter, **keys)["estimate"]


def codes(result):
    return {note.code for note in result.remarks}


def warned(result):
    return [note.code for note in result.warnings]


def message(result, code):
    return " ".join(note.message for note in result.remarks if note.code == code)


def write_lakes(folder):
    (folder / "sites.csv").write_text(
        "site,abundance,abundance_se,fishing_mortality,fidelity\nUpper,4000,400,0.3,0.9\nLower,1000,150,0.2,0.7\n"
    )
    (folder / "moves.csv").write_text(
        "site,to_site,rate\nUpper,Upper,0.9\nUpper,Lower,0.1\nLower,Upper,0.4\nLower,Lower,0.6\n"
    )
    (folder / "study.toml").write_text(
        'title = "Two lakes"\n[quota]\nsites = "sites.csv"\nmovement = "moves.csv"\nreplicates = 4000\n'
    )
    return folder


def python(code, cwd=None):
    """Run code in a new interpreter."""
    return subprocess.run([sys.executable, "-c", code], cwd=cwd, capture_output=True, text=True, check=False)
