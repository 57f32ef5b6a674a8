"""The headers that loggers and weather services write, in the plain words that the reader knows."""

from __future__ import annotations

import re

_ZONE = r"(?:GMT|UTC|LST|[A-Z]{1,2}[SD]T)(?:/[A-Z]{3,4})? ?(?:[-+]\d\d?(?::?\d\d)?)?"
_REWRITES = tuple(
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        (r"(.*?) ?\((?:LGR S/N|#\d).*", r"\1"),  # HOBO: Temp, °C (LGR S/N: 123, SEN S/N: 123)
        (r"Ch: ?\d+ ?- ?(.*)", r"\1"),
        (rf"(date\W?time|date|time)[ ,(-]+{_ZONE}\)?", r"\1"),
        (r"(.*)_set_1", r"\1"),  # MesoWest
        (r"(.*?)[ ,_]+deg(?:rees?)?[ ._]+([CF])", r"\1 (°\2)"),
    )
)
# USGS: a series' number, then the codes of its parameter (water or air, in °C) and of its daily statistic.
_USGS = re.compile(r"(?:X|X?\d+)_000([12])0(?:_(0000[0123]|00011))?")
_STATISTICS = {"00001": "max temp", "00002": "min temp"}
_USGS_WIDTH = re.compile(r"\d{1,3}[sdn]")
_ELEMENT = re.compile(r"[A-Z]{2}[A-Z0-9]{2}")


def plain_headers(headers: list[str]) -> list[str]:
    """Each header without what an instrument added to it."""
    plain, element = [], ""
    for header in headers:
        if usgs := _USGS.fullmatch(header):
            header = f"{_STATISTICS.get(usgs[2], 'water temp' if usgs[1] == '1' else 'air temp')} (°C)"
        elif header == "Quality Flag" and headers.count(header) > 1:  # NOAA puts one after each kind of reading.
            header = f"{element} {header}"
        element = header if _ELEMENT.fullmatch(header) else element
        for pattern, words in _REWRITES if len(header) < 200 else ():
            header = found.expand(words) if (found := pattern.fullmatch(header)) else header
        plain.append(header)
    return plain


def is_widths(row: list[str]) -> bool:
    """The row under a USGS header, such as `5s 15s 20d 14n`, which gives each column's width and type."""
    cells = [cell for cell in row if cell]
    return len(cells) > 2 and all(map(_USGS_WIDTH.fullmatch, cells))
