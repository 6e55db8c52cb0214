"""The probability of one side of the threshold, in floating point of any precision.

Weights are MPFR numbers in NumPy arrays. They are positive and are only multiplied, divided and added, so a result that
has passed through k roundings to b bits is within a factor (1 ± 2^-b)^k of the truth. The limits on work keep k far
below 2^ROUNDINGS_BITS.
"""

import functools
import itertools
from typing import Any

import gmpy2
import numpy as np
from flint import arb

from . import work
from .halves import Entries, Half, Stage, meet
from .network import Layer, Network
from .ragged import Array, chunks, number_rows, running_sums, spread
from .screen import Screen

ROUNDINGS_BITS = 31
MAX_SHARED = 200_000  # products kept in one table of factors

_gmp: Any = gmpy2


def arithmetic(bits: int) -> Any:
    """A context of this thread's own, in which results are right to `bits` bits."""
    return _gmp.context(precision=bits + ROUNDINGS_BITS + 1, trap_overflow=True, trap_underflow=True)


def as_ball(number: Any, bits: int) -> arb:
    mantissa, exponent = _gmp.mpfr(number).as_mantissa_exp()
    return arb((int(mantissa), int(exponent))) * arb(1, (1, -bits))


def slowness(bits: float) -> float:
    """The cost of a product at this precision, where that at 30 digits is about 1."""
    return 0.8 + bits / 1000 + (bits / 2000) ** 1.7


class NetworkSum:
    """The sum over the paths of a network, planned but not yet done."""

    def __init__(self, network: Network) -> None:
        self.screen, self.limit = network.screen, network.limit
        self.is_outside = self.screen.is_outside
        self.stages = meet(network)
        halves = [half for stage in self.stages for half in _halves(stage)]
        stored = sum(len(part.edges) for half in halves for part in half.parts)
        self._products = stored + sum(stage.size for stage in self.stages) + sum(map(len, self.screen.windows))
        longest = [max((int(half.starts[-1]) for half in _halves(stage)), default=0) for stage in self.stages]
        self._held = 2 * sum(longest) + 3 * sum(int(stage.sizes.max()) for stage in self.stages)

    def check_work(self, bits: int) -> None:
        work.require(self._products * slowness(bits), work.MAX_PRODUCTS)
        work.require((self._held + sum(map(len, self.screen.windows))) * (100 + bits / 8), work.MAX_WEIGHT_BYTES)

    def probability(self, bits: int) -> arb:
        """The probability of the side, to a relative error of about 2^-bits. Arb must work at a little more."""
        forward, backward = self.stages
        with arithmetic(bits):
            weights = _cell_weights(self.screen)
            left, right = (_Weigher(stage, weights, _pool(stage, weights)) for stage in self.stages)
            total = sum(self._join(left, right, *nodes) for nodes in chunks(forward.sizes + backward.sizes))
            relative = as_ball(total, bits)
        return relative * self.screen.problem.log_probability([window.start for window in self.screen.windows]).exp()

    def _join(self, left: "_Weigher", right: "_Weigher", start: int, stop: int) -> Any:
        """The weight of the tables on the side that pass through these nodes of the middle layer."""
        if left.stage.sizes[start:stop].sum() > right.stage.sizes[start:stop].sum():
            left, right = right, left
        ours, theirs = left.stage.entries(start, stop), right.stage.entries(start, stop)
        span, nodes = left.stage.span, ours.nodes()
        ranked = theirs.nodes() * span + theirs.costs
        sure, close = (
            np.searchsorted(ranked, nodes * span + np.clip(self.limit + margin - ours.costs, -2, span - 2), "right")
            for margin in (-self.screen.error - 1, self.screen.error)
        )
        sure = np.maximum(sure, theirs.starts[nodes])
        our_weights, their_weights = left.weigh(ours), right.weigh(theirs)
        some = np.flatnonzero(sure > theirs.starts[nodes])
        total = np.dot(our_weights[some], running_sums(their_weights, theirs.starts)[sure[some] - 1])
        calls = np.maximum(close - sure, 0)
        work.require(int(calls.sum()), len(calls) + work.MAX_CLOSE_CALLS)
        first, second = spread(sure, calls)
        is_included = self._settle((left.stage, ours, first), (right.stage, theirs, second))
        return total + np.dot(our_weights[first[is_included]], their_weights[second[is_included]])

    def _settle(self, *sides: tuple[Stage, Entries, Array]) -> Array:
        """Which of the close calls are on the side: ties are known by their keys, and the rest are written out."""
        screen, count = self.screen, len(sides[0][2])
        is_included, unsettled = np.full(count, self.is_outside), np.arange(count)
        if count and screen.keys is not None:
            keys = sum(entries.keys[chosen] for _, entries, chosen in sides if entries.keys is not None)
            unsettled = np.flatnonzero(keys != screen.observed_key())
        if len(unsettled):
            tables = np.empty((len(unsettled), len(screen.windows)), dtype=np.int64)
            for stage, entries, chosen in sides:
                examples = entries.groups[chosen[unsettled]]
                stage.fill(tables, entries.edges[examples], entries.parents[examples])
            is_included[unsettled] = screen.includes(tables)
        return is_included


class _Weigher:
    """Gives weights to the entries of one stage. The pool holds the earlier entries' weights, then their sums."""

    def __init__(self, stage: Stage, weights: list[Array], pool: Array) -> None:
        self.stage, self._pool = stage, pool
        self._factors = _factors(stage.layer, weights)

    def weigh(self, entries: Entries) -> Array:
        if not len(entries.edges):
            return np.empty(0, dtype=object)
        factors = [table[places[entries.edges]] for table, places in self._factors]
        products = functools.reduce(np.multiply, factors, self._pool[entries.parents])
        return products if len(entries.groups) == len(products) else np.add.reduceat(products, entries.groups)


def _cell_weights(screen: Screen) -> list[Array]:
    """For each count of each cell, its factor in a table's probability, over that of the first count in the window."""
    problem, weights = screen.problem, []
    for window, expected in zip(screen.windows, problem.expected, strict=True):
        chance = expected / problem.size
        rate = _gmp.mpfr(_gmp.mpq(int(chance.p), int(chance.q)) if problem.is_fit else 1)
        column = itertools.accumulate(window[1:], lambda weight, n, rate=rate: weight * rate / n, initial=_gmp.mpfr(1))
        weights.append(np.fromiter(column, dtype=object, count=len(window)))
    return weights


def _factors(layer: Layer, weights: list[Array]) -> list[tuple[Array, Array]]:
    """Tables and places whose product is each edge's weight. Cells share a table where that saves multiplying."""
    factors: list[tuple[Array, Array]] = []
    for cell, places in zip(layer.cells, layer.places, strict=True):
        if factors:
            table, earlier = factors[-1]
            pairs, examples = number_rows([earlier, places], len(places))
            if len(examples) <= min(MAX_SHARED, len(places) // 2 + 1000):
                factors[-1] = table[earlier[examples]] * weights[cell][places[examples]], pairs
                continue
        factors.append((weights[cell], places))
    return factors


def _pool(stage: Stage, weights: list[Array]) -> Array:
    pool = np.full(2, _gmp.mpfr(1), dtype=object)
    for half in _halves(stage):
        assert half.stage is not None
        weigher = _Weigher(half.stage, weights, pool)
        found = np.concatenate([weigher.weigh(part) for part in half.parts])
        del weigher, pool
        pool = np.concatenate((found, running_sums(found, half.starts)))
    return pool


def _halves(stage: Stage) -> list[Half]:
    """The stored halves that lead up to a stage, from the first."""
    halves = []
    while stage.before.stage is not None:
        halves.append(stage.before)
        stage = stage.before.stage
    return halves[::-1]
