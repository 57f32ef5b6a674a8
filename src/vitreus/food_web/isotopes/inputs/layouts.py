"""The table of isotope samples."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import LENGTH, SITE, SPECIES, Column, Layout


def _delta(name: str, mass: str, element: str, least: float, most: float) -> Column:
    names = [f"{start}{own}" for start in ("d", "δ", "delta", "") for own in (mass + element, element + mass)]
    synonyms = ", ".join(f"{own}{unit}" for own in names for unit in ("", " permil", " per mil"))
    return Column(name, "number", synonyms, blank="drop", minimum=least, maximum=most)


TAXON = Column("taxon", "label", f"taxa, species, group, organism, {SPECIES.synonyms}")
SAMPLES = Layout(
    (
        TAXON,
        _delta("d13c", "13", "c", -100, 0),
        _delta("d15n", "15", "n", -20, 50),
        SITE.but(required=False),
        LENGTH.optional(),
    ),
    assumes=Assumptions("samples", ("population", "period"), has_by=True),
)
