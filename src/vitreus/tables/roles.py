"""What a column is named like, and the values that show what it is, whether or not an analysis uses it."""

from __future__ import annotations

import functools
import re
from typing import Literal, TypeAlias

from vitreus.tables.headers import key

Role: TypeAlias = Literal[
    "lake", "site", "gear", "year", "season", "sheet", "set", "fish", "tag", "recapture", "reading", "fate", "reward"
]

_BEFORE = "(?:fk|pk|survey|sample|sampling|capture|catch|collection|primary|unique)*"
_AFTER = r"(?:name|nm|id|code|cd|no|nr|num|number|type|desc|description|abbr|key|used|flag|status|yn|s)*\d?"
_NAMES: dict[Role, str] = {
    "lake": "lake|lk|water|waterbody|wbody|wb|system|reservoir|pond|impoundment|wbic|dow|dowlknum|population|pop|"
    "stock|lac",
    "gear": "(?:fishing)?(?:gear|method)|gr|gearmethod|(?:net|trap|set|effort)type|effortunit|unit",
    "site": "site|station|location|loc|area|region|basin|zone|county|district|river|stream|creek|tributary|bay|reach",
    "year": "year|yr|year4|(?:year|yr)(?:cap|caught|captured|sampled|collected|surveyed)",
    "season": "season|period|survey|month|project",
    "sheet": "sheet|file",
    "set": "set|net|lift|haul|tow|effort|run|pass|panel|mesh|meshsize|gang|trip|transect|date|day|time|night",
    "tag": "(?:pit|floy|jaw)?tag|pit",
    "fish": "(?:fish|specimen|individual|envelope|otolith|scale|sample)(?:id|no|nr|num|number|code|key)|"
    "fish|specimen|individual|envelope|id|uid",
    "recapture": "(?:is)?re(?:cap|capt|capture|captured)|markrecap(?:ture)?",
    "reading": "(?:age|aging|ageing)?(?:reader|ager|read|reading|structure)|(?:age|aging|ageing)method",
    "fate": "(?:fish)?(?:fate|disposition|disp|outcome)|kept|harvested|released|keptorreleased|keptreleased",
    "reward": "(?:tag|is|high)?reward(?:tag|value|amount|level|usd)?|tagvalue",
}
_PATTERNS = {role: re.compile(f"{_BEFORE}(?:{names}){_AFTER}") for role, names in _NAMES.items()}
WATERS = re.compile(r".*\b(lake|lk|lac|reservoir|res|pond|flowage)\b.*", re.IGNORECASE)
GEARS = re.compile(
    r".*(fyke|gill ?net|trap ?net|hoop ?net|trammel|electro|shock|seine|trawl|angling|hook|longline).*|ef|gn|tn|fn",
    re.IGNORECASE,
)
# These are traits of a fish, or of how it was handled, and are expected to go with its size.
TRAITS = re.compile(
    r"age|annul|sex|gender|matur|stage|gonad|ripe|spawn|class|categ|size|len|weight|bin$|inch|cm|psd|rsd|cohort|birth|"
    r"hatch|brood|scale|otolith|spine|struct|clip|tag|mark|stomach|prey|comment|note|remark|legal|slot|mesh|panel|cond|"
    r"netnight"
)


@functools.lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    name = key(header[:60])
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(name)), None)
