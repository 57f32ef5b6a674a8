"""Units that tables may come in. Results are always in mm, g, °C and ha."""

from __future__ import annotations

from typing import NamedTuple


class Unit(NamedTuple):
    """A value in this unit is `(value + offset) * factor` in ours."""

    name: str
    factor: float
    spellings: str
    offset: float = 0.0

    def from_ours(self, value: float) -> float:
        return round(value / self.factor - self.offset, 6)


UNITS: dict[str, tuple[Unit, ...]] = {
    "length": (
        Unit("mm", 1, "millimeters millimetres millimeter millimetre"),
        Unit("cm", 10, "centimeters centimetres centimeter centimetre"),
        Unit("m", 1000, "meters metres"),
        Unit("in", 25.4, 'inch inches "'),
    ),
    "weight": (
        Unit("g", 1, "gram grams gm gr"),
        Unit("kg", 1000, "kgs kilogram kilograms kilos"),
        Unit("lb", 453.59237, "lbs pound pounds"),
        Unit("oz", 28.349523125, "ounce ounces"),
    ),
    "temperature": (
        Unit("C", 1, "°c ºc ˚c *c ℃ degc deg_c degreec degreesc celsius degcelsius degreescelsius °celsius centigrade"),
        Unit(
            "F", 5 / 9, "°f ºf ˚f *f ℉ degf deg_f degreef degreesf fahrenheit degreesfahrenheit °fahrenheit", offset=-32
        ),
        Unit("tenths", 0.1, "tenthsc tenthsofc tenths°c tenthsof°c tenthsofdegreesc tenthsofadegreec 01°c"),
    ),
    "area": (
        Unit("ha", 1, "hectare hectares"),
        Unit("acre", 0.40468564224, "acres ac acreage"),
        Unit("km2", 100, "km² sqkm"),
        Unit("mi2", 258.998811, "mi² sqmi"),
    ),
    # Effort is never converted. Its units are listed so that a header which names one is recognised.
    "effort": (
        Unit("any", 1, "h hr hrs hour hours min mins minutes s sec secs seconds d days nights netnights m km ft"),
    ),
    "share": (Unit("proportion", 1, "fraction"), Unit("%", 0.01, "percent pct")),
}


def as_typed(value: float, quantity: str, unit: str | None) -> float:
    """A value in our unit, back in the one that a table gave it in."""
    own = find_unit(quantity, unit) if unit else None
    return own.from_ours(value) if own else value


def find_unit(quantity: str, text: str) -> Unit | None:
    """The unit of this quantity that `text` names, if any."""
    word = text.casefold().replace(" ", "").replace(".", "")
    return next((u for u in UNITS[quantity] if word in (u.name.casefold(), *u.spellings.split())), None)
