"""How often a finding or a warning comes by chance. `RUNS_TIMES=10 pytest -s tests/levels` measures that closely."""

import os
from unittest import mock

import numpy as np
from scipy import stats

from vitreus.core.groups import contrasts, gathering

TIMES = float(os.environ.get("RUNS_TIMES", "1"))


def runs(count):
    return round(count * TIMES)


def holds(name, claimed, level=0.05):
    """Whether no more runs made the claim than a test of this level would, 99 times in 100."""
    claimed = np.asarray(claimed, bool)
    print(f"\n{name}: {claimed.mean():.1%} of {len(claimed)}")
    return len(claimed) > 0 and claimed.sum() <= stats.binom.ppf(0.99, len(claimed), level)


def by_lake(analysis, table, **options):
    """The result by lake, and every lake's finding, which among so many would otherwise be left to a table."""
    with mock.patch.object(gathering, "_MOST_FINDINGS", np.inf):
        result = analysis(table, by="lake", **options)
    _, *own = result.findings
    assert len(own) == table["lake"].nunique()
    return result, [finding.text for finding in own]


def claimed_among(sets):
    """For each set of (estimate, lower, upper), whether its groups would be said to differ as lakes, and as years."""
    claims = {"lakes": [], "years": []}
    for ends in sets:
        evened, years = contrasts.Evened.of(ends), np.arange(len(ends), dtype=float)
        claims["lakes"].append(contrasts.among(evened, ends[:, 0].argmax(), ends[:, 0].argmin(), contrasts.LEVEL).clear)
        claims["years"].append(contrasts.over_years(evened, years, contrasts.LEVEL).clear)
    return claims


def noted(result, code, count):
    """For each of `count` lakes, whether it got this note."""
    starts = [note.message.partition(":")[0] for note in result.remarks if note.code == code]
    lakes = {name for start in starts for name in start.removeprefix("For lake ").split("; ")}
    return [f"Lake {index}" in lakes or "For every group" in lakes for index in range(count)]
