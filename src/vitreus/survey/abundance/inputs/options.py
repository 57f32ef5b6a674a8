"""The check of the option `survival`."""

from __future__ import annotations

from collections.abc import Mapping

from vitreus.core.declarations.options import Check, keyed, number
from vitreus.core.declarations.shapes import SHARE, mean_and_sd, one_of


def _survival(value: object) -> float | dict[str, float]:
    exact = not isinstance(value, Mapping)
    given = {"mean": value, "sd": 0} if exact else keyed(value, ("mean", "sd"), "{ mean = 0.6, sd = 0.05 }")
    mean, sd = number("survival" if exact else "mean", given.get("mean")), number("sd", given.get("sd"), zero=True)
    if mean > 1:
        raise ValueError("It is a share, from 0 to 1. Write 0.6 for 60%.")
    if sd and sd**2 >= mean * (1 - mean):
        raise ValueError("No share can have so large an sd beside that mean. Write both as shares, like 0.6 and 0.05.")
    return mean if exact else {"mean": mean, "sd": sd}


SURVIVAL = Check(
    _survival,
    one_of(
        ("A mean and its SD", mean_and_sd(SHARE)),
        ("Known exactly", SHARE),
        help="The share of tagged fish that live, and keep their tags, from one year to the next. With it, the "
        "survivors of earlier years' tags count as marks in each year's Schnabel estimate.",
    ),
)
