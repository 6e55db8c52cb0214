"""The weight of the tables in intervals of 2×2 blocks, from the ends of the intervals alone.

A block has row totals m and m′, first column total t and a hypergeometric first cell X. Along a line on which only t
changes, removing one of the t at random gives

    P_t(X < e) = P_(t−1)(X < e) − P_t(X = e) · e / t,

so the probability of each interval follows from the one before by a few terms. They have both signs, so the arithmetic
is exact, modulo a prime.
"""

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np
from flint import fmpq

from .arithmetic import Residues
from .ragged import Array, offsets, spread
from .screen import Screen


class Tables:
    """Factors modulo one prime, looked up by a row's counts in the first two columns.

    With b and b′ for the last two cells of the first row, and M = m + m′:
        ways     C(m, x) for the second row, and C(m′, t − x) for the third
        steps    1 / (t · C(M, t)), with 1 for t where t is 0
        blocks   C(M, t) / (b! b′!)
        firsts   1 / (the count in the first column)!, and over m! or m′! too in the second and third rows
    """

    def __init__(self, screen: Screen, ring: Residues) -> None:
        self.ring, (columns, rows) = ring, screen.problem.totals
        up, down = _factorials(screen.problem.size, ring)

        def product(*factors: Array) -> Array:
            return functools.reduce(ring.times, factors).ravel()

        firsts = [np.array(window)[:, None] for window in screen.windows[:3]]
        seconds = [np.array(_reach(screen, row)) for row in range(3)]
        left = [total - counts for total, counts in zip(rows, firsts, strict=True)]
        splits = [ring.times(down(part), down(total - part)) for total, part in zip(left, seconds, strict=True)]
        t, both = columns[1] - seconds[0], columns[1] + columns[2] - left[0]
        self.ways = [product(up(left[row]), splits[row]).astype(np.int32) for row in (1, 2)]
        self.steps = product(up(t - 1), up(both - t), down(both))
        self.blocks = product(up(both), down(t), down(both - t), splits[0])
        self.firsts = [product(down(firsts[0])), *(product(down(firsts[row]), down(left[row])) for row in (1, 2))]
        self.unit = math.prod(up(np.array([window[-1] for window in screen.windows])).tolist()) % ring.prime


class Terms:
    """For each block, the terms of t times the change in its interval's probability since the block before."""

    def __init__(self, screen: Screen, firsts: list[Array], t: Array, low: Array, end: Array) -> None:
        """`firsts` is the first column. The tables inside have low ≤ X < end."""
        is_start = np.ones(len(t), dtype=bool)
        is_start[1:] = (np.diff(firsts[0]) != 0) | (np.diff(firsts[1]) != 0) | (np.diff(t) != 1)
        self.lines = np.append(np.flatnonzero(is_start), len(t))
        # A line starts from an empty interval. Each end moves from `old` to `new`.
        new = np.stack((low, end), axis=1).ravel()
        old = np.stack([np.where(is_start, low, np.roll(ends, 1)) for ends in (low, end)], axis=1).ravel()
        lengths = np.where(new > old, new - old, old - new + 1)
        moves, x = spread(np.minimum(old, new), lengths)
        blocks, old, new = moves >> 1, old[moves], new[moves]
        passed = np.maximum(t, 1)[blocks] * ((x < new).astype(np.int64) - (x < old))
        self.multiples = (passed - old * (x == old)) * (2 * (moves & 1) - 1)
        self.starts = offsets(lengths)[::2]
        lines = [counts - window.start for counts, window in zip(firsts, screen.windows, strict=False)]
        seconds = [screen.problem.totals[0][1] - t, x, t[blocks] - x]
        self.places = [
            (lines[row][blocks] if row else lines[0]) * len(reach) + (seconds[row] - reach.start)
            for row, reach in enumerate(_reach(screen, row) for row in range(3))
        ]
        self.firsts = [line[self.lines[:-1]] for line in lines]

    def weight(self, tables: Tables) -> int:
        ring = tables.ring
        ways = ring.reduced(np.multiply(*(tables.ways[k][self.places[k + 1]] for k in (0, 1)), dtype=np.int64))
        changes = ring.times(ring.sums(ways * self.multiples, self.starts), tables.steps[self.places[0]])
        inside = ring.times(ring.running_sums(changes, self.lines), tables.blocks[self.places[0]])
        first, second, third = (table[places] for table, places in zip(tables.firsts, self.firsts, strict=True))
        return ring.dot(ring.sums(inside, self.lines), ring.times(ring.times(first, second), third)) * tables.unit


def _factorials(size: int, ring: Residues) -> tuple[Callable[[Array], Array], Callable[[Array], Array]]:
    """n! and 1/n! for n up to `size`. At a negative n they are 1 and 0."""
    rising = itertools.accumulate(range(1, size + 1), lambda product, n: product * n % ring.prime, initial=1)
    direct = np.array(list(rising), dtype=np.int64)
    inverse = ring.times(ring.weights(range(size + 1), fmpq(1)), np.array(pow(int(direct[-1]), -1, ring.prime)))
    from_minus_one = np.append(0, inverse)
    return lambda n: direct.take(n, mode="clip"), lambda n: from_minus_one.take(n + 1, mode="clip")


def _reach(screen: Screen, row: int) -> range:
    """The counts in the second column that a term can involve: those of the window, and one more at each end."""
    window = screen.windows[3 + row]
    return range(window.start - 1, window.stop + 1)
