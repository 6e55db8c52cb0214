"""Barnard's and Boschloo's sample space in floats, to find hard tables and explain wrong values. It certifies nothing.

Glossary:
    space    the tables (x, n1 − x; y, n2 − y), as arrays indexed [x, y]
    rank     a number for each table that is smaller the more extreme the table is
    tail     the probability of a region of the space when both samples have success rate π
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from .quantities import Quantity

Array = Any
TIED = 1e-11  # ranks this close, in relative terms, are taken to be equal
COARSE, FINE = 32, 8  # the steps of a coarse grid of rates, and the parts into which each is cut
_ANGLES = np.linspace(0, np.pi / 2, 402)[1:-1]  # π = sin² of these, which gives every peak about the same width


def sides(quantity: Quantity) -> tuple[str, ...]:
    """The one or two tests that make the p-value; of two, the smaller is doubled. No side is modelled otherwise."""
    alternative = quantity.option("alternative")
    if quantity.option("berger_boos"):
        return ()
    if quantity.op == "barnard_exact" or alternative != "two-sided":
        return (alternative,)
    return ("less", "greater") if quantity.option("rule") == "central" else ()


def first_side(quantity: Quantity) -> str:
    return (sides(quantity) or ("less",))[0]


def ranks(quantity: Quantity, side: str, n1: int, n2: int) -> Array:
    if quantity.op == "boschloo_exact":
        return _fisher_tails(n1, n2) if side == "less" else _fisher_tails(n1, n2)[::-1, ::-1]
    x, y = np.ogrid[: n1 + 1, : n2 + 1]
    if quantity.option("pooled") is False:
        variance = x * (n1 - x) / n1**3 + y * (n2 - y) / n2**3
    else:
        variance = (x + y) * (n1 + n2 - x - y) / ((n1 + n2) * n1 * n2)
    z = (x * n2 - y * n1) / (n1 * n2) / np.sqrt(np.maximum(variance, 1e-100))
    return {"less": z, "greater": -z, "two-sided": -abs(z)}[side]


def tied_with(rank: Array, x: int, y: int) -> Array:
    return abs(rank - rank[x, y]) <= TIED * abs(rank[x, y])


def shares(region: Array) -> Array:
    """For each number of successes in all, the conditional probability of the region."""
    n1, n2 = region.shape[0] - 1, region.shape[1] - 1
    successes = np.add.outer(np.arange(n1 + 1), np.arange(n2 + 1))
    return np.bincount(successes[region], _conditional(n1, n2)[region], minlength=n1 + n2 + 1)


def tail(share: Array, rates: Array) -> Array:
    return _binomial(len(share) - 1, rates) @ share


def peaks(share: Array) -> list[float]:
    """The heights of the tail's local maxima, highest first."""
    heights = _binomial_on_grid(len(share) - 1) @ share
    padded = np.pad(heights, 1, constant_values=-1)
    places = np.flatnonzero((heights > padded[:-2]) & (heights >= padded[2:]))
    highest = places[np.argsort(-heights[places])][:12]  # a flat tail has many, from rounding alone
    angles, step = _ANGLES[highest], _ANGLES[0]
    for _ in range(3):
        step /= 8
        nearby = np.add.outer(angles, step * np.arange(-8, 9))
        heights = tail(share, np.sin(nearby.ravel()) ** 2).reshape(nearby.shape)
        angles = nearby[np.arange(len(angles)), heights.argmax(axis=1)]
    return sorted(heights.max(axis=1).tolist(), reverse=True)


def hidden_peaks(quantity: Quantity, n1: int, n2: int) -> list[tuple[int, int]]:
    """The places of the tables whose highest peak a coarse search misses by most, worst first.

    The search takes an even grid of rates, and climbs from each grid point that is higher than its neighbours.
    """
    order = np.argsort(ranks(quantity, first_side(quantity), n1, n2), axis=None, kind="stable")
    x, y = np.unravel_index(order, (n1 + 1, n2 + 1))
    basis = _binomial(n1 + n2, np.linspace(0, 1, COARSE * FINE + 1)).T
    tails = np.cumsum(_conditional(n1, n2)[x, y, None] * basis[x + y], axis=0)  # a row for each table
    highest = tails.max(axis=1)
    kept = np.flatnonzero((highest > 0.005) & (highest < 0.2))
    coarse = np.pad(tails[kept, ::FINE], ((0, 0), (1, 1)))
    is_start = (coarse[:, 1:-1] >= coarse[:, :-2]) & (coarse[:, 1:-1] >= coarse[:, 2:])
    is_reached = np.repeat(is_start[:, :-1] | is_start[:, 1:], FINE, axis=1)
    found = (tails[kept, 1:] * is_reached).max(axis=1) / highest[kept]
    worst = kept[np.argsort(found.round(6), kind="stable")]
    return list(zip(x[worst].tolist(), y[worst].tolist(), strict=True))


@lru_cache(maxsize=512)
def _log_choose(n: int) -> Array:
    factorials = np.array([math.lgamma(k + 1) for k in range(n + 1)])
    return factorials[n] - factorials - factorials[::-1]


def _binomial(n: int, rates: Array) -> Array:
    k, rates = np.arange(n + 1), np.clip(rates, 1e-15, 1 - 1e-15)
    return np.exp(_log_choose(n) + np.outer(np.log(rates), k) + np.outer(np.log1p(-rates), n - k))


@lru_cache(maxsize=32)
def _binomial_on_grid(n: int) -> Array:
    return _binomial(n, np.sin(_ANGLES) ** 2)


@lru_cache(maxsize=4)
def _conditional(n1: int, n2: int) -> Array:
    """P(x, y | x + y)."""
    x, y = np.ogrid[: n1 + 1, : n2 + 1]
    return np.exp(_log_choose(n1)[x] + _log_choose(n2)[y] - _log_choose(n1 + n2)[x + y])


def _fisher_tails(n1: int, n2: int) -> Array:
    """P(X ≤ x | x + y)."""
    tails = _conditional(n1, n2).copy()
    for x in range(1, n1 + 1):
        tails[x, :-1] += tails[x - 1, 1:]
    return tails
