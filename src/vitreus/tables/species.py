"""Finding the column of species by its values, whatever its header."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np

from vitreus.biology.species import find_species
from vitreus.tables.body import Body
from vitreus.tables.grid import as_text, is_missing
from vitreus.tables.headers import key, words_of
from vitreus.tables.roles import role_of

_MOST = 1000
_HEADER = re.compile(r"(fish)?(sp|spp|spc|spe|spec|species|taxon|taxa)(code|cd|name|id|num|no|abbr\w*|common)?\d?")
_HEADER_TOO = re.compile(
    r"(fish)?(common|scientific|latin|sci)name|fish(type|name|code|kind)|species\w*|espece|especie"
)
# Such a column may well name fish, but not the one in its row.
_OTHER_FISH = re.compile(
    r"target|prey|stomach|diet|food|bait|host|dominant|purpose|project|program|survey|stock(ed|ing)|comment|note|"
    r"remark|crew|reader|ager|observer|recorder|initials|boat|vessel|angler|richness|count"
)
_KINDS_OF_FISH = re.compile(
    r"\w*fish|bass|perch|trout|salmon|charr?|sucker|redhorse|buffalo|shiner|minnow|darter|chub|dace|gar|bowfin|sturgeon|"
    r"bullhead|crappie|madtom|sculpin|smelt|alewife|shad|herring|goby|roach|bream|eel|lamprey|pickerel|grayling|zander|"
    r"pikeperch|ruffe|tench|rudd|stickleback|silverside|mooneye|goldeye|warmouth|logperch|cod|carp|pike|steelhead"
)


def is_fish_name(text: str) -> bool:
    """A species with standards, or any name that ends in a kind of fish."""
    words = re.findall(r"[a-z]+", text[:60].casefold())
    if len(words) > 1 and words[-1] == "lake" and "," not in text and "(" not in text:
        return False  # Trout Lake is not the lake trout.
    return find_species(text) is not None or (0 < len(words) < 5 and bool(_KINDS_OF_FISH.fullmatch(words[-1])))


def find_species_column(body: Body, by_header: list[int], taken: Collection[int]) -> int | None:
    """The column that best names each row's species. `by_header` are those with a usual header for it.

    Of a column of an agency's numbers and one of names, the names are better, provided that they are as fine.
    """
    found: dict[int, tuple[float, bool, int]] = {}
    for position, (header, cells) in enumerate(zip(body.headers, body.columns, strict=True)):
        usual = position in by_header
        if not usual and (position in taken or not header or len(cells.values) > _MOST or _is_other(header)):
            continue
        counts = np.bincount(cells.codes, minlength=len(cells.values))
        rows = {
            as_text(v): int(n) for v, n in zip(cells.values[:_MOST], counts, strict=False) if n and not is_missing(v)
        }
        total = sum(rows.values())
        known = sum(n for text, n in rows.items() if find_species(text)) / max(total, 1)
        names = [n for text, n in rows.items() if is_fish_name(text)]
        by_values = total >= len(body.rows) / 2 and sum(names) > (0.25 if len(names) > 1 else 0.6) * total
        # "Spec no" may be a specimen's number, which is different on every row.
        headed = bool(_HEADER.fullmatch(key(header)) or _HEADER_TOO.fullmatch(key(header))) and len(rows) <= total / 2
        if usual or (total and (by_values or headed)):
            found[position] = (known, usual or headed, len(rows))
    finest = max((distinct for _, headed, distinct in found.values() if headed), default=0)
    fine = [position for position, (_, _, distinct) in found.items() if distinct >= 0.7 * finest]
    return max(fine, key=lambda at: (round(found[at][0], 1), *found[at][1:], body.headers[at]), default=None)


def _is_other(header: str) -> bool:
    """Lakes are named for fish too."""
    return role_of(header) not in (None, "fish") or any(_OTHER_FISH.match(word) for word in words_of(header))
