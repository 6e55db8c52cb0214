"""The weight of the tables in intervals of 2×2 blocks, from the ends of the intervals alone.

A block has row totals m and m′, first column total t and a hypergeometric first cell X. Along a line on which only t
changes, removing one of the t at random gives

    P_t(X < e) = P_(t−1)(X < e) − P_t(X = e) · e / t,

so the probability of each interval follows from the one before by a few terms. They have both signs, so the arithmetic
is exact, modulo a prime.
"""

import itertools

import numpy as np
from flint import fmpq

from .arithmetic import Residues
from .ragged import Array, offsets, spread
from .screen import Screen


class Tables:
    """Factors modulo one prime. Each table has a line for every count that a row can have in the first column."""

    def __init__(self, screen: Screen, ring: Residues) -> None:
        self.ring, problem, windows = ring, screen.problem, screen.windows
        falling = ring.weights(range(problem.size + 1), fmpq(1))  # N! / n!
        inverse = ring.times(falling, np.array(pow(int(falling[0]), -1, ring.prime)))
        rising = itertools.accumulate(
            range(1, problem.size + 1), lambda product, n: product * n % ring.prime, initial=1
        )
        direct = np.array(list(rising), dtype=np.int64)
        over = np.append(inverse, 0)  # 1/n!, and 0 at a negative n

        def split(total: Array, part: Array) -> Array:
            return ring.times(over[np.clip(part, -1, problem.size)], over[np.clip(total - part, -1, problem.size)])

        counts = [np.array(window)[:, None] for window in windows[:3]]
        left = [total - count for total, count in zip(problem.totals[1], counts, strict=True)]
        seconds = [np.array(_reach(screen, row)) for row in range(3)]
        self.splits = [
            ring.times(split(left[row], seconds[row]), direct[left[row]]).ravel().astype(np.int32) for row in (1, 2)
        ]
        t, both = np.maximum(problem.totals[0][1] - seconds[0], 0), problem.size - problem.totals[0][0] - left[0]
        both, rest = np.maximum(both, 0), np.maximum(both - t, 0)
        self.steps = ring.times(ring.times(direct[np.maximum(t - 1, 0)], direct[rest]), over[both]).ravel()
        block = ring.times(split(both, t), direct[both])
        self.blocks = ring.times(block, split(left[0], seconds[0])).ravel()
        self.firsts = [
            ring.times(over[counts[row][:, 0]], over[left[row][:, 0]] if row else np.array(1)) for row in range(3)
        ]
        self.unit = 1
        for window in windows:
            self.unit = self.unit * int(direct[window[-1]]) % ring.prime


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
        ways = ring.reduced(np.multiply(*(tables.splits[k][self.places[k + 1]] for k in (0, 1)), dtype=np.int64))
        changes = ring.times(ring.sums(ways * self.multiples, self.starts), tables.steps[self.places[0]])
        inside = ring.times(ring.running_sums(changes, self.lines), tables.blocks[self.places[0]])
        first, second, third = (table[places] for table, places in zip(tables.firsts, self.firsts, strict=True))
        return ring.dot(ring.sums(inside, self.lines), ring.times(ring.times(first, second), third)) * tables.unit


def _reach(screen: Screen, row: int) -> range:
    """The counts in the second column that a term can involve: those of the window, and one more at each end."""
    window = screen.windows[3 + row]
    return range(window.start - 1, window.stop + 1)
