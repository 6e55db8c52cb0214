"""The inside of a 3×3 table, summed along its boundary: three loops in place of four.

Fix the first column and the first row. What is left is a 2×2 block with first column total t and first cell X. The cost
is convex, so the tables inside have X in an interval. This module finds the intervals, and `boundary` adds them up. A
line is the blocks that share a first column.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .arithmetic import Residues
from .boundary import Tables, Terms
from .bounds import cheapest_tails
from .ragged import Array, chunks, spread
from .screen import Screen

MAX_TOTAL = 4_000
SAMPLED = 64  # one line in this many is tried first, to estimate the work


@dataclass(frozen=True)
class Blocks:
    """2×2 blocks, each with the cells outside it. `rows` are the row totals less the first column."""

    screen: Screen
    rows: tuple[Array, ...]
    t: Array
    spent: Array  # the cost of the five cells outside the block

    def __getitem__(self, chosen: Array) -> "Blocks":
        return Blocks(self.screen, tuple(row[chosen] for row in self.rows), self.t[chosen], self.spent[chosen])

    def cells(self, x: Array) -> dict[int, Array]:
        y = self.t - x
        return {4: x, 5: y, 7: self.rows[1] - x, 8: self.rows[2] - y}

    def first_column(self) -> list[Array]:
        return [total - left for total, left in zip(self.screen.problem.totals[1], self.rows, strict=True)]

    def tables(self, x: Array) -> Array:
        second = self.screen.problem.totals[0][1]
        cells = self.cells(x) | dict(enumerate(self.first_column()))
        cells |= {3: second - self.t, 6: self.rows[0] - second + self.t}
        return np.stack([cells[cell] for cell in range(9)], axis=1)

    def cost(self, x: Array) -> Array:
        return sum((self.screen.cost(*cell) for cell in self.cells(x).items()), self.spent)

    def support(self) -> tuple[Array, Array]:
        """The least and the greatest X that keep the block's cells in their windows."""
        windows, at_zero = self.screen.windows, self.cells(np.zeros_like(self.t))
        rising, falling = (4, 8), (5, 7)
        lows = [windows[k][0] - at_zero[k] for k in rising] + [at_zero[k] - windows[k][-1] for k in falling]
        highs = [windows[k][-1] - at_zero[k] for k in rising] + [at_zero[k] - windows[k][0] for k in falling]
        return functools.reduce(np.maximum, lows), functools.reduce(np.minimum, highs)


class BoundarySum:
    """The sum, planned but not yet done."""

    def __init__(self, screen: Screen) -> None:
        self.screen = screen
        self._tails = [cheapest_tails(screen, [3 + row, 6 + row], screen.problem.size)[-1] for row in range(3)]
        self._columns = [cheapest_tails(screen, [k + 1, k + 2], screen.problem.size)[-1] for k in (3, 6)]
        first, second = (np.array(window) for window in screen.windows[:2])
        column = [np.repeat(first, len(second)), np.tile(second, len(first))]
        column.append(screen.problem.totals[0][0] - column[0] - column[1])
        rows = [total - counts for total, counts in zip(screen.problem.totals[1], column, strict=True)]
        spent = sum(screen.cost(cell, counts) for cell, counts in enumerate(column))
        onward = sum(tail(row) for tail, row in zip(self._tails, rows, strict=True))
        lines = Blocks(screen, tuple(rows), rows[0], np.asarray(spent))
        self._lines = lines[np.flatnonzero(spent + onward <= screen.limit + screen.error)]
        sample = self._blocks(self._lines[np.arange(0, len(self._lines.t), SAMPLED)])
        self.listed = 4 * SAMPLED * len(sample.t)
        self.products = self.listed // 2 + self._table_size()
        self.passes, self.held = 10, 3 * self._table_size()

    @staticmethod
    def applies(screen: Screen) -> bool:
        """The search for an interval needs the rounded costs to be convex too, as they are unless λ is extreme."""
        problem = screen.problem
        if [len(axis) for axis in problem.totals] != [3, 3] or problem.size > MAX_TOTAL:
            return False
        return all((np.diff(costs, 2) >= 0).all() for costs in screen.costs)

    def weight(self, rings: Sequence[Residues]) -> list[int]:
        tables = [Tables(self.screen, ring) for ring in rings]
        totals = [0] * len(rings)
        for start, stop in chunks(np.full(len(self._lines.t), len(self.screen.windows[3]) // 2 + 1)):
            blocks, low, end = _intervals(self._blocks(self._lines[np.arange(start, stop)]))
            terms = Terms(self.screen, blocks.first_column(), blocks.t, low, end)
            totals = [total + terms.weight(table) for total, table in zip(totals, tables, strict=True)]
        return totals

    def _table_size(self) -> int:
        windows = self.screen.windows
        return sum(len(windows[row]) * (len(windows[3 + row]) + 2) for row in range(3))

    def _blocks(self, lines: Blocks) -> Blocks:
        """The blocks on these lines that the bounds do not rule out, with t ascending on each line."""
        screen, window = self.screen, self.screen.windows[3]
        _, second, third = screen.problem.totals[0]
        owners, t = spread(np.full(len(lines.t), second - window[-1]), np.full(len(lines.t), len(window)))
        lines = lines[owners]
        last = lines.rows[0] - (second - t)
        spent = lines.spent + screen.cost(3, second - t) + screen.cost(6, last)
        by_rows = self._tails[1](lines.rows[1]) + self._tails[2](lines.rows[2])
        onward = np.maximum(by_rows, self._columns[0](t) + self._columns[1](third - last))
        return Blocks(screen, lines.rows, t, spent)[np.flatnonzero(spent + onward <= screen.limit + screen.error)]


def _intervals(blocks: Blocks) -> tuple[Blocks, Array, Array]:
    """The blocks that have tables inside, with the first X that is inside and the first after it that is not."""
    screen = blocks.screen
    low, high = blocks.support()
    best = _first_true(lambda x: blocks.cost(x + 1) >= blocks.cost(x), low, high)
    limit = screen.limit + screen.error
    kept = np.flatnonzero((low <= high) & (blocks.cost(best) <= limit))
    blocks, low, high, best = blocks[kept], low[kept], high[kept], best[kept]
    low = _first_true(lambda x: blocks.cost(x) <= limit, low, best)
    high = _first_true(lambda x: blocks.cost(x) > limit, best, high + 1) - 1
    for ends, inward in ((low, 1), (high, -1)):
        doubtful = np.arange(len(ends))
        while len(doubtful):
            is_close = blocks[doubtful].cost(ends[doubtful]) >= screen.limit - screen.error
            doubtful = doubtful[is_close & (low[doubtful] <= high[doubtful])]
            doubtful = doubtful[~screen.includes(blocks[doubtful].tables(ends[doubtful]))]
            ends[doubtful] += inward
    kept = np.flatnonzero(low <= high)
    return blocks[kept], low[kept], high[kept] + 1


def _first_true(holds: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """In each place, the least x from `low` at which a rising condition holds, or `high` if none is before it."""
    for _ in range(int((high - low).max(initial=0)).bit_length()):
        middle = (low + high) >> 1
        is_true = holds(middle) | (low >= high)
        low, high = np.where(is_true, low, middle + 1), np.where(is_true, middle, high)
    return low
