"""The forms that a table of passes takes."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import DATE, LENGTH, SITE, SPECIES, YEAR, Column, Layout
from vitreus.survey.cpue.inputs.layouts import COUNT, EFFORT

PASS = Column(
    "pass",
    "number",
    "pass number, pass no, pass num, pass id, run, run number, run no, removal, occasion, shock, sweep, haul, event",
    minimum=0,
    words="first=1, second=2, third=3, fourth=4, fifth=5, 1st=1, 2nd=2, 3rd=3, 4th=4, 5th=5, i=1, ii=2, iii=3, iv=4, "
    + ", ".join(f"{word}{number}={number}" for word in ("p", "pass", "pass ", "run ") for number in range(1, 10)),
)
# These put catches in order, but may skip numbers, and may be no more than part of a date.
_PERIOD = Column("period", "number", "day, night, week, trip").as_advice()
CATCH = Column("catch", "number", f"count, {COUNT.synonyms}, removed, number removed", minimum=0, usually_whole=True)
_EFFORT = EFFORT.but(synonyms=f"{EFFORT.synonyms}, shock time, shock seconds, traps, nets")
_ABOUT = tuple(column.as_advice() for column in (SPECIES, SITE, YEAR, LENGTH))
_ROWS = Assumptions("passes", ("species", "population"), has_by=True, row="pass")

CATCHES = Layout(
    (PASS.but(required=False), CATCH, _EFFORT, _PERIOD, DATE.as_advice(), *_ABOUT),
    hint="With a column for each pass, name those in `occasions`.",
    lookalike=True,
    assumes=_ROWS,
)
DATED = Layout((DATE, CATCH, _EFFORT, *_ABOUT), lookalike=True, assumes=_ROWS)
FISH = Layout((PASS, _EFFORT, DATE.as_advice(), *_ABOUT), assumes=_ROWS.but(rows="fish", row="fish"))
ACROSS = Layout(_ABOUT, lookalike=True, assumes=_ROWS.but(rows="sets of passes", row="set of passes"))
PASSES = (CATCHES, FISH)
