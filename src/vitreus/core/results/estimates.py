"""Building the tidy table of estimates that every result has."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

VALUES = ("estimate", "se", "lower", "upper")
Z95 = 1.959963984540054

Row = dict[str, Any]


def rows(parameter: str, keys: Mapping[str, Sequence[Any]], **values: ArrayLike) -> list[Row]:
    """One row for each combination of the keys, the last varying fastest, as the values do."""
    combinations = list(itertools.product(*keys.values()))
    flat = {name: np.full(len(combinations), np.ravel(value), float).tolist() for name, value in values.items()}
    return [
        dict(zip(keys, combination, strict=True), parameter=parameter)
        | {name: column[index] for name, column in flat.items()}
        for index, combination in enumerate(combinations)
    ]


def spread(draws: NDArray[Any]) -> dict[str, Any]:
    """The SD and equal-tailed 95% interval of draws that run along the first axis."""
    lower, upper = np.quantile(draws, [0.025, 0.975], axis=0)
    return {"se": draws.std(axis=0, ddof=1), "lower": lower, "upper": upper}


def open_spread(draws: NDArray[Any], tail: float = 0.025) -> dict[str, Any]:
    """As `spread`, for refits of which some are infinite or blank. Blank ones are passed over."""
    draws = np.sort(draws[~np.isnan(draws).reshape(len(draws), -1).any(axis=1)] if draws.size else draws, axis=0)
    if len(draws) < 2:
        return dict.fromkeys(VALUES[1:], np.full(draws.shape[1:], np.nan))
    rank = round(tail * (len(draws) - 1))
    with np.errstate(invalid="ignore", over="ignore"):
        return {"se": draws.std(axis=0, ddof=1), "lower": draws[rank], "upper": draws[-1 - rank]}


def proportion(hits: ArrayLike, trials: ArrayLike) -> dict[str, Any]:
    """A binomial proportion with its SE and Wilson's interval, which holds up at 0 and 1."""
    n = np.asarray(trials, float)
    share = np.asarray(hits) / n
    variance = share * (1 - share) / n
    centre, half = share + Z95**2 / (2 * n), Z95 * np.sqrt(variance + Z95**2 / (4 * n**2))
    scale = 1 + Z95**2 / n
    lower = np.where(share == 0, 0.0, (centre - half) / scale)
    upper = np.where(share == 1, 1.0, (centre + half) / scale)
    return {"estimate": share, "se": np.sqrt(variance), "lower": lower, "upper": upper}


def plus_minus(estimate: ArrayLike, se: ArrayLike, df: ArrayLike = np.inf) -> dict[str, Any]:
    """An estimate with its t interval, or with no `df` its normal one."""
    half = t95(df) * np.asarray(se)
    return {"estimate": estimate, "se": se, "lower": estimate - half, "upper": estimate + half}


def times_divide(estimate: ArrayLike, se: ArrayLike, df: ArrayLike = np.inf) -> dict[str, Any]:
    """A positive estimate with an interval that is even on the log scale."""
    factor = np.exp(np.minimum(t95(df) * np.divide(se, estimate), 700))
    return {"estimate": estimate, "se": se, "lower": estimate / factor, "upper": estimate * factor}


def t95(df: ArrayLike) -> Any:
    from scipy.special import stdtrit

    return stdtrit(np.minimum(np.asarray(df, float), 1e15), 0.975)


def survival_of(mortality: Mapping[str, Any]) -> dict[str, Any]:
    """Yearly survival, from an instantaneous rate with its SE and interval."""
    survival = np.exp(-mortality["estimate"])
    lower, upper = np.exp(-mortality["upper"]), np.exp(-np.maximum(mortality["lower"], 0))
    return {"estimate": survival, "se": survival * mortality["se"], "lower": lower, "upper": upper}


def single(parameter: str, values: Mapping[str, Any] | None = None, /, **keys: Any) -> Row:
    """One row of estimates. Values that are not given are blank."""
    numbers = dict.fromkeys(VALUES, np.nan) | {name: float(value) for name, value in (values or {}).items()}
    return {**keys, "parameter": parameter, **numbers}


def tidy(records: Iterable[Row], keys: Sequence[str]) -> pd.DataFrame:
    """The table of estimates: key columns (empty where they do not apply), parameter, then values."""
    records = list(records)
    names = dict.fromkeys([*VALUES, *(name for record in records for name in record)])
    table = {key: key_column([record.get(key) for record in records]) for key in [*keys, "parameter"]}
    for name in names:
        if name not in table:
            table[name] = np.array([record.get(name, np.nan) for record in records], float)
    return pd.DataFrame(table)


def key_column(values: Sequence[Any]) -> Any:
    """Key values in a type that can be empty without turning years into decimals."""
    examples = dict(zip(map(type, values), values, strict=True)).values()
    kinds = {type(value.item() if isinstance(value, np.generic) else value) for value in examples}
    kinds.discard(type(None))
    if kinds == {bool}:
        return pd.array(values, dtype="boolean" if None in values else "bool")
    if kinds == {int}:
        return pd.array(values, dtype="Int64")
    if kinds and kinds <= {int, float}:
        return np.array(values, float)
    return pd.array([None if value is None else str(value) for value in values], dtype="str")


def pick(estimates: pd.DataFrame, parameter: str, **keys: Any) -> pd.DataFrame:
    """The rows of one parameter that have these keys."""
    chosen = np.arange(len(estimates))
    for key, value in {"parameter": parameter, **keys}.items():
        same = estimates[key].array[chosen] == value
        chosen = chosen[same if isinstance(same, np.ndarray) else same.to_numpy(bool, na_value=False)]
    return estimates.iloc[chosen]
