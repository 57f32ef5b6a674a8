"""Testing what an analysis takes a table's rows to be, against every column of the file, used or not.

`evidence` has the columns. `pooling` looks for several species, populations, gears or periods; `repeats` for fish with
several rows; `tallies` for rows of several fish; `sampling` for fish chosen by length; and `unused` for columns that
would change the answer. `differences` compares the fish across a column, and `statement` says what the rows were taken
to be.
"""

from __future__ import annotations

from vitreus.core import limits
from vitreus.core.notes import Notes
from vitreus.tables.assumptions import pooling, repeats, sampling, statement, tallies, unused
from vitreus.tables.assumptions.evidence import Evidence, Variable
from vitreus.tables.loaded import Loaded


def check_assumptions(table: Loaded, notes: Notes) -> None:
    """Warn of each assumption that the table contradicts, and record what its rows were taken to be."""
    assumes = table.layout.assumes
    if assumes is None or table.sheet is None or table.frame.empty:
        return
    evidence = Evidence(table, table.sheet, assumes)
    pooling.check_pooling(evidence, notes)
    repeated = assumes.one_row_a_fish and repeats.check_repeats(evidence, notes)
    tallies.check_counts(evidence, notes)
    if assumes.random_sample and not repeated:
        sampling.check_random_sample(evidence, notes)
    unused.check_unused_columns(evidence, notes)
    notes.taken_as.append(statement.taken_as(evidence, first=not notes.taken_as))
    notes.subjects.append(statement.subject(evidence))


def varying_columns(table: Loaded) -> dict[str, str | None]:
    """The unused columns that vary within a group, the most telling first, and what each is named like."""
    assumes = table.layout.assumes
    if assumes is None or table.sheet is None:
        return {}
    evidence = Evidence(table, table.sheet, assumes)
    few = [each for each in evidence.variables if not each.used and len(each.cells.values) <= limits.GROUPS]
    roles: list[tuple[Variable, str | None]] = [(evidence.species, "species")] if evidence.species else []
    roles += [(each, each.likely_role) for each in few]
    order = ["species", *pooling.KINDS]
    roles.sort(key=lambda both: order.index(both[1]) if both[1] in order else len(order))
    return {each.header: role for each, role in roles if each.varies_within(evidence.groups)}
