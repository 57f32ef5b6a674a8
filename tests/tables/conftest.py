import pytest

from vitreus.core.declarations.layout import AGE, DATE, LENGTH, SEX, SITE, TAG, WEIGHT, YEAR, Column, Layout
from vitreus.core.notes import Notes
from vitreus.tables.reader import read_table

ANY_FISH = Layout(
    tuple(c.optional() for c in (SITE, DATE, YEAR, TAG, SEX, AGE, LENGTH, WEIGHT, Column("count", "count")))
)


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Reads text or bytes as a file, and gives the columns that it had. `attrs` holds the notes and the account."""
    path = tmp_path_factory.mktemp("tables") / "fish.csv"

    def reader(content, layout=ANY_FISH, **settings):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        notes = Notes()
        table = read_table({"file": path, **settings}, layout, notes)
        frame = table.frame[list(table.headers)]
        frame.attrs = {"notes": {note.code: note.message for note in notes.items}, "reading": table.reading}
        return frame

    return reader
