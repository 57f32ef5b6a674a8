"""The tables that `safe_harvest`, `quota` and `harvest` read."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import SITE, SPECIES, YEAR, Column, Layout, Wide

_ABUNDANCE = Column(
    "abundance",
    "number",
    "n, population, population estimate, pe, spawners, adults, spawning abundance",
    minimum=0,
    usually_whole=True,
)
_SE = Column(
    "abundance_se",
    "number",
    "se, sd, abundance sd, standard error, std error, std err, se abundance, n se",
    minimum=0,
    usually_whole=True,
).optional()
_CV = Column("abundance_cv", "number", "cv", minimum=0, maximum=3, quantity="share").optional()
_AREA = Column(
    "area_ha",
    "number",
    "area, surface area, hectares, lake area",
    minimum=0,
    quantity="area",
    bare_units="ha, acre, km2, mi2",
)
_FISHING = Column("fishing_mortality", "number", "f, angling mortality", minimum=0, maximum=5)
_FIDELITY = Column("fidelity", "number", "site fidelity, psi", minimum=0, maximum=1, quantity="share")
_YEAR = YEAR.but(synonyms=f"{YEAR.synonyms}, estimate year, year of estimate, pe year, year surveyed, survey yr")
_LAKE_CODE = Column("lake_code", "label", "wbic, dow, dowlknum, lake id, site id, waterbody id, water id")
_REMARKS = Column("remarks", "label", "notes, note, comments, comment, remark, survey notes, status, flag, qc, quality")
_ACCEPTED, _REJECTED = Column("accepted", "flag", "valid, approved, usable"), Column("rejected", "flag", "invalid")
_LAKE_AREA = _AREA.but(synonyms=f"{_AREA.synonyms}, acres, acreage, surface acres, lake acres")

# The area may be in either of these two tables, and CVs that are percents get a message of their own.
ESTIMATES = Layout(
    (
        SITE,
        _YEAR,
        _ABUNDANCE,
        _SE,
        _CV.but(maximum=None),
        _LAKE_AREA.optional(),
        *(column.as_advice() for column in (_LAKE_CODE, _REMARKS, _ACCEPTED, _REJECTED, SPECIES)),
    ),
    assumes=Assumptions("estimates"),
)
LAKES = Layout(
    (SITE, _LAKE_AREA.but(blank="keep"), _LAKE_CODE.as_advice()), lookalike=True, assumes=Assumptions("lakes", ())
)
_DECLARED = Assumptions("declarations")
SPEARING = (
    Layout((SITE, Column("spearing", "number", minimum=0, quantity="share", usually_whole=True)), assumes=_DECLARED),
    Layout(
        (SITE, Column("declared", "count", "declaration, declared fish, fish, spearing quota, quota, number")),
        lookalike=True,
        assumes=_DECLARED,
    ),
    Layout(
        (SITE, Column("rate", "number", "spearing rate, share", minimum=0, maximum=1, quantity="share")),
        lookalike=True,
        assumes=_DECLARED,
    ),
)
QUOTA_SITES = Layout(
    (SITE, _ABUNDANCE, _SE, _CV, _YEAR.optional()),
    assumes=Assumptions("sites", no_unused=("survey years", "quality flags")),
)
HARVEST_SITES = Layout(
    (SITE, _ABUNDANCE, _SE, _CV, _AREA.optional(), _FISHING.optional(), _FIDELITY.optional(), _YEAR.as_advice()),
    assumes=Assumptions("sites"),
)
MOVEMENT = Layout(
    (
        SITE.but(synonyms=f"{SITE.synonyms}, from, from site, spawning site, origin"),
        Column("to_site", "label", "to, summer site, destination, to lake"),
        Column(
            "rate",
            "number",
            "share, proportion, probability, movement",
            minimum=0,
            maximum=1,
            quantity="share",
        ),
    ),
    Wide("to_site", "rate", "label"),
    assumes=Assumptions("movement rates"),
)
