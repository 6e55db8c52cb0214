"""Costs rounded to integers, so that NumPy can add and compare them with no further error."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb

from ..limits import MAX_EXTRA_BITS
from ..precision import working_precision
from ..search import first_true
from . import work
from .forms import pack
from .orderings import Ordering
from .ragged import Array

THRESHOLD_BITS = 38
CEILING = 2 << THRESHOLD_BITS  # a higher cost is cut down to this, which alone puts a table outside
MAX_KEYED_COUNTS = 4_000
MAX_KEY_BITS = 2_000


class Scale:
    """Costs in units that put the threshold just under 2^THRESHOLD_BITS. Each is within one unit of the truth."""

    def __init__(self, ordering: Ordering) -> None:
        self.ordering = ordering
        self._bits = 96 + ordering.problem.size.bit_length()
        floor = int(ordering.is_logarithmic)  # only here can the threshold be zero
        size = self._accurate(lambda: ordering.threshold() + floor, lambda found: found.rel_accuracy_bits() > 10)
        mantissa, exponent = size.mid().man_exp()
        self.shift = THRESHOLD_BITS - int(exponent) - int(mantissa).bit_length()
        self._factor = arb((1, self.shift))
        self.threshold = self._rounded(ordering.threshold)
        self._known: dict[Hashable, dict[int, int]] = {}

    def costs(self, cell: int, counts: Sequence[int]) -> Array:
        known = self._known.setdefault(self.ordering.problem.expected[cell], {})
        for n in counts:
            if n not in known:
                known[n] = self.cost(cell, n)
        return np.array([known[n] for n in counts], dtype=np.int64)

    def cost(self, cell: int, n: int) -> int:
        return self._rounded(lambda: self.ordering.cost(cell, n))

    def window(self, cell: int) -> range:
        """The counts that a cell can have in a table that is inside or tied."""
        problem, limit = self.ordering.problem, self.threshold + 2
        centre = int(problem.expected[cell].floor())
        low = first_true(lambda n: self.cost(cell, n) <= limit, problem.least(cell), centre)
        return range(low, first_true(lambda n: self.cost(cell, n) > limit, centre + 1, problem.most(cell)))

    def _rounded(self, enclose: Callable[[], arb]) -> int:
        found = self._accurate(lambda: enclose() * self._factor, lambda ball: ball > CEILING or ball.rad() < 0.25)
        return CEILING if found > CEILING else max(0, round(float(found)))

    def _accurate(self, enclose: Callable[[], arb], is_accurate: Callable[[arb], Any]) -> arb:
        while True:
            with working_precision(self._bits):
                found = enclose()
                if not found.is_finite() and found > 0:
                    return arb(2 * CEILING)
                if is_accurate(found):
                    return found
            self._bits *= 2
            work.require(self._bits, MAX_EXTRA_BITS)


class Screen:
    """One side of the threshold, as the tables whose rounded costs add up to less than `limit`, give or take `error`.

    For the outside, the costs and the limit are negated.
    """

    def __init__(self, scale: Scale, windows: list[range], is_outside: bool) -> None:
        self.ordering, self.problem = scale.ordering, scale.ordering.problem
        self.windows, self.is_outside = windows, is_outside
        self.sign = -1 if is_outside else 1
        self.costs = [self.sign * scale.costs(cell, window) for cell, window in enumerate(windows)]
        self.limit = self.sign * scale.threshold
        self.tilts, tilt_error = _tilts(self.ordering, scale.shift)
        self.error = len(windows) * (1 + tilt_error) + 1
        self.referee = Referee(self.ordering)

    @cached_property
    def keys(self) -> list[Array] | None:
        return exact_keys(self.ordering, self.windows)

    def observed_key(self) -> int:
        assert self.keys is not None
        parts = zip(self.keys, self.problem.observed, self.windows, strict=True)
        return sum(int(keys[n - window.start]) for keys, n, window in parts)

    def includes(self, tables: Array) -> Array:
        """Whether each table is on this side, exactly."""
        return (self.referee.signs(tables) >= 0) == self.is_outside


class Referee:
    """Settles close calls. Tables that differ by exchanging cells of one kind are compared only once."""

    def __init__(self, ordering: Ordering) -> None:
        self._ordering = ordering
        self._kinds: dict[Hashable, list[int]] = {}
        for cell in range(len(ordering.problem.observed)):
            self._kinds.setdefault(ordering.kind(cell), []).append(cell)
        self._signs: dict[tuple[int, ...], int] = {}

    def signs(self, tables: Array) -> Array:
        """`Ordering.compare` for each row."""
        tables = tables.copy()
        for cells in self._kinds.values():
            tables[:, cells] = np.sort(tables[:, cells], axis=1)
        distinct, position = np.unique(tables, axis=0, return_inverse=True)
        rows = list(map(tuple, distinct.tolist()))
        new = [row for row in rows if row not in self._signs]
        work.require((len(self._signs) + len(new)) * tables.shape[1], work.MAX_CLOSE_CALLS)
        self._signs |= {row: self._ordering.compare(row) for row in new}
        return np.array([self._signs[row] for row in rows], dtype=np.int64)[position.ravel()]


def exact_keys(ordering: Ordering, windows: Sequence[range]) -> list[Array] | None:
    """An integer for each count of each cell, such that sums of terms are equal just when the sums of these are.

    Large counts have few ties and long keys, so they get none.
    """
    if sum(map(len, windows)) > MAX_KEYED_COUNTS:
        return None
    keys = pack(ordering.forms(list(enumerate(windows))), MAX_KEY_BITS)
    if keys is None:
        return None
    is_short = sum(max(map(abs, options)) for options in keys) < 2**62
    return [np.array(options, dtype=np.int64 if is_short else object) for options in keys]


def _tilts(ordering: Ordering, shift: int) -> tuple[list[float], int]:
    """What each count in a row takes off the cost, log(row total) in units, and a bound on the error of one exchange.

    An exchange of rows sums k products of a tilt and a change in count. The changes total at most 2N in size, and each
    product passes through at most k + 2 roundings of a double. Rounding the sum to an integer adds half a unit.
    """
    totals = ordering.problem.totals[-1]
    if not ordering.is_logarithmic:
        return [0.0] * len(totals), 0
    with working_precision(200):
        tilts = [float((arb(total) / min(totals)).log() * arb((1, shift))) for total in totals]
    return tilts, 1 + math.ceil(2 * sum(totals) * max(tilts) * (len(totals) + 3) / 2**53)
