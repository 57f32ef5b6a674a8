"""How a region's safe harvests were set."""

from __future__ import annotations

from vitreus.core.wording import percent
from vitreus.mixed_stock.safe_harvest.inputs.region import Region


def method(region: Region, limit: float, risk: float) -> tuple[str, ...]:
    classes = f", with an intercept for each of {len(region.classes)} classes of lake" * (len(region.classes) > 1)
    return (
        "The logarithm of a lake's adults is a regional line on the logarithm of its area"
        f"{' and on the year' * region.trend}{classes}; plus a lasting effect of the lake, a slow rise and fall (a "
        "first-order autoregression), and a change "
        "that lasts one year. Each estimate has a lognormal error of its stated CV. A lake's forecast is the "
        "distribution of that logarithm given all of the estimates. One-year changes count as real, which is cautious: "
        "some may be survey error.",
        f"The safe harvest is {percent(limit)} of the abundance that the lake falls below with a chance of "
        f"{percent(risk)}. It treats each lake as closed. The regional values are posterior modes, under priors "
        "centred on a fit to 809 estimates of adult walleye in 334 Wisconsin lakes from 1995 to 2015, and their "
        "uncertainty is carried into each forecast. For each year of the back-test the whole model was fitted again to "
        "earlier years.",
    )
