"""Simulated lakes whose truth is known: fish caught by a gang of gill nets, and regions of lakes that grow unalike."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

MESHES = np.array([19, 25, 32, 38, 51, 64])
MODE, LOG_SD = 200, 0.17
LINF, K, T0, CV, Z = 650, 0.22, -0.6, 0.09, 0.45
VARIATION = {"log_linf_sd": 0.12, "log_k_sd": 0.2, "correlation": -0.6}


def mean_length(age, linf=LINF, k=K):
    return linf * (1 - np.exp(-k * (age - T0)))


AGES = np.arange(1, 21)
SHARES = np.exp(-Z * AGES) / np.exp(-Z * AGES).sum()


def psd():
    stock, quality = (SHARES @ ndtr((1 - size / mean_length(AGES)) / CV) for size in (249.5, 379.5))
    return 100 * quality / stock


def selection(lengths, meshes=MESHES):
    return np.exp(-(np.log(np.asarray(lengths)[..., None] / (MODE * meshes / 19)) ** 2) / (2 * LOG_SD**2))


def netted(rng, count, lakes=1, efforts=(1, 1, 1, 1, 1, 1)):
    """`count` fish from each lake. Each fish meets one mesh, which may keep it."""
    met = 10 * count * lakes
    age, mesh = rng.choice(AGES, met, p=SHARES), rng.choice(len(MESHES), met, p=np.divide(efforts, sum(efforts)))
    length = (mean_length(age) * (1 + CV * rng.standard_normal(met))).round()
    kept = rng.random(met) < selection(length)[np.arange(met), mesh]
    fish = pd.DataFrame({"length": length, "age": age, "mesh": MESHES[mesh]})[kept][: count * lakes]
    return fish.assign(lake=np.arange(lakes).repeat(count)).reset_index(drop=True)


def region(rng, lakes, fish=(15, 80), cv=CV, variation=VARIATION):
    """The fish, and each lake's true L∞ and K. One lake in five has none over age 3. With no `cv`, the SD is 30 mm."""
    first, second, correlation = variation.values()
    z = rng.standard_normal((2, lakes))
    linf = LINF * np.exp(first * z[0])
    k = K * np.exp(second * (correlation * z[0] + np.sqrt(1 - correlation**2) * z[1]))
    lake = np.arange(lakes).repeat(rng.integers(fish[0], fish[1] + 1, lakes))
    age = np.minimum(rng.geometric(0.28, len(lake)), np.where(lake % 5 == 2, 3, 14))
    mean = mean_length(age, linf[lake], k[lake])
    length = mean + rng.standard_normal(len(lake)) * (cv * mean if cv else 30)
    return pd.DataFrame({"lake": lake, "age": age, "length": length.round()}), pd.DataFrame({"linf": linf, "k": k})
