"""How readily a gear takes fish of each age or length."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, TypeAlias

from vitreus.biology.arrays import Array, namespace

NetCurve: TypeAlias = Literal["lognormal", "normal_fixed", "normal_scaled", "binormal"]
NET_PARAMETERS: dict[str, tuple[str, ...]] = {
    "lognormal": ("mode", "log_sd"),
    "normal_fixed": ("mode", "sd"),
    "normal_scaled": ("mode", "sd"),
    "binormal": ("mode", "sd", "second_mode", "second_sd", "second_height"),
}


def logistic(size: Array, half: Array, width: Array) -> Array:
    """s = 1 / (1 + exp(−(size − half) / width)). It is one half at `half`, and its logit rises by one each `width`."""
    xp = namespace(size, half, width)
    return 1 / (1 + xp.exp(xp.clip((half - size) / width, -60, 60)))


def dome(size: Array, peak: Array, width: Array) -> Array:
    """s = exp(−(ln(size / peak) / width)² / 2): Gaussian in the logarithm of size, and 1 at its peak."""
    xp = namespace(size, peak, width)
    return xp.exp(-xp.minimum((xp.log(size / peak) / width) ** 2 / 2, 60))


def double_logistic(size: Array, half: Array, width: Array, falling_half: Array, falling_width: Array) -> Array:
    """A rising logistic times a falling one, which is one half at `falling_half`."""
    return logistic(size, half, width) * logistic(-size, -falling_half, falling_width)


def log_gill_net(curve: NetCurve, length: Array, ratio: Array, parameters: Sequence[Array]) -> Array:
    """ln S for fish of length l, in a mesh r times the smallest. Millar and Holst (1997).

        lognormal       S = exp(−ln²(l/(r·mode)) / 2·log_sd²)
        normal_fixed    S = exp(−(l − r·mode)² / 2·sd²)
        normal_scaled   S = exp(−(l/r − mode)² / 2·sd²)
        binormal        that, plus `second_height` times another like it, for fish that are tangled and not gilled

    `parameters` are those of `NET_PARAMETERS`. Every mesh's curve peaks equally high. The logarithm is kept because S
    underflows for a fish far from a mesh's mode, and such fish are caught.
    """
    xp = namespace(length, ratio, *parameters)
    mode, spread, *second = parameters
    if curve == "lognormal":
        return -(((xp.log(length / ratio) - xp.log(mode)) / spread) ** 2) / 2
    if curve == "normal_fixed":
        return -(((length - ratio * mode) / spread) ** 2) / 2
    first = -(((length / ratio - mode) / spread) ** 2) / 2
    if curve == "normal_scaled":
        return first
    return xp.logaddexp(first, xp.log(second[2]) + log_gill_net("normal_scaled", length, ratio, second[:2]))


def gang_retention(
    curve: NetCurve, parameters: Array, ratios: Array, efforts: Array, lengths: Array, peak_among: Array = None
) -> Array:
    """Σ effort·S over the meshes that were fished together, as (..., length). `parameters` is (..., parameter).

    It is 1 at its highest among the lengths `peak_among`, or else among `lengths`.
    """
    xp = namespace(lengths, ratios, efforts, parameters)
    each = [parameters[..., index, None] for index in range(parameters.shape[-1])]

    def total(at: Array) -> Array:
        meshes = zip(ratios, efforts, strict=True)
        return sum(effort * xp.exp(log_gill_net(curve, at, ratio, each)) for ratio, effort in meshes)

    kept = total(lengths)
    return kept / ((kept if peak_among is None else total(peak_among)).max(axis=-1, keepdims=True) + 1e-300)
