"""Searches for tables that are tied, or very nearly tied, with another of their sample space.

Floats do the searching. A false find would only be a less hard table, since every answer is certified elsewhere.
"""

import itertools
import math
from collections.abc import Iterator
from functools import cache
from random import Random

import numpy as np

from . import unconditional
from .quantities import Counts, Quantity

SCANNED_TOTAL = 220  # Fisher's ties are sought among all the tables up to this total
SCANNED_GAP = 1e-6
EXACT_GAP = 1e-11  # a smaller gap in the logarithms is rounding
LEAST_LOG_PROBABILITY = -14  # ties further out than this would hardly move a p-value that anyone reads
GAP_DECADES = (5, 6, 7, 8, 9, 10)  # near ties are made with relative gaps from 10^−k down to a third of 10^−k


@cache
def fisher_ties() -> tuple[list[Counts], list[Counts]]:
    """The tables whose probability equals that of another for no reason of symmetry, and those that just fall short."""
    exact, near = [], []
    log_factorial = np.array([math.lgamma(k + 1) for k in range(SCANNED_TOTAL + 1)])
    counts = np.arange(SCANNED_TOTAL + 1)
    # log C(n, k), with room for a negative k, which indexes from the end.
    log_choose = np.full((SCANNED_TOTAL + 1, 2 * SCANNED_TOTAL), np.nan)
    for n in counts:
        log_choose[n, : n + 1] = log_factorial[n] - log_factorial[: n + 1] - log_factorial[n::-1]
    for n in range(5, SCANNED_TOTAL + 1):
        for r1 in range(2, (n + 1) // 2):  # by symmetry r1 ≤ c1 < n/2; at n/2 every table ties with its mirror
            x, c1 = counts[: r1 + 1], counts[r1 : (n + 1) // 2, None]
            logs = log_choose[r1, : r1 + 1] + log_choose[n - r1][c1 - x] - log_choose[n][c1]
            ordered = np.sort(logs, axis=1)
            gaps = ordered[:, 1:] - ordered[:, :-1]
            for i, j in zip(*np.nonzero(gaps < SCANNED_GAP), strict=True):
                if ordered[i, j] > LEAST_LOG_PROBABILITY:
                    a, c = int(np.argmax(logs[i] == ordered[i, j])), r1 + int(i)
                    (exact if gaps[i, j] < EXACT_GAP else near).append(((a, r1 - a), (c - a, n - r1 - c + a)))
    return exact, near


def fisher_near_ties(rng: Random) -> Iterator[Counts]:
    """Tables with a short first column, each less probable than one in the opposite tail by a chosen small gap."""
    for decade in itertools.cycle(GAP_DECADES):
        for _ in range(20):
            if table := _near_tie(rng, 10.0**-decade):
                yield table
                break


def _near_tie(rng: Random, gap: float) -> Counts | None:
    """With k in the first column, w(x) = C(r1, x) C(r2, k − x). For each r2, try the r1 nearest to w(x) = w(y).

    The nearest misses by about 1/r2, so the best of r2 tries misses by about 1/r2².
    """
    k = rng.randint(6, 16)
    x = rng.randint(0, k - 5)
    y = rng.choice([y for y in range(x + 3, k + 1) if x + y != k])
    start = int(rng.uniform(3, 6) / math.sqrt(gap))
    r2 = start + np.arange(min(start, 100_000), dtype=float)
    constant = math.log(math.comb(k, y) / math.comb(k, x))
    # The falling factorials are nearly powers of their middle terms.
    r1 = np.round((r2 - k + (x + y + 1) / 2) * math.exp(-constant / (y - x)) + (x + y - 1) / 2)
    log_ratio = constant + np.log(math.prod((r1 - i) / (r2 - k + i + 1) for i in range(x, y)))  # of w(y) to w(x)
    found = np.flatnonzero((gap / 3 < abs(log_ratio)) & (abs(log_ratio) < gap * 0.99))
    if not len(found):
        return None
    first = found[0]
    a = x if log_ratio[first] > 0 else y
    return (a, int(r1[first]) - a), (k - a, int(r2[first]) - k + a)


def unconditional_ties(quantity: Quantity, n1: int, n2: int) -> list[tuple[float, Counts]]:
    """Tables of these sample sizes, each with the relative gap to the next in rank; their own mirrors do not count."""
    side = unconditional.first_side(quantity)
    rank = unconditional.ranks(quantity, side, n1, n2)
    x, y = np.indices(rank.shape)
    kept = (x * n2 > y * n1) if side == "greater" else (x * n2 < y * n1)
    x, y, rank = x[kept], y[kept], rank[kept]
    order = np.argsort(rank, kind="stable")
    gaps = np.diff(rank[order]) / abs(rank[order][1:])
    tables = [((a, n1 - a), (c, n2 - c)) for a, c in zip(x[order].tolist(), y[order].tolist(), strict=True)]
    found = []
    for gap, first, second in zip(gaps.tolist(), tables, tables[1:], strict=False):
        found += [(0.0, first), (0.0, second)] if gap < unconditional.TIED else [(gap, first)]
    return [*found, (math.inf, tables[-1])]


def decides(quantity: Quantity, table: Counts) -> bool:
    """Whether an unconditional test at 0.05 would reject if it left out the tables tied with this one."""
    (x, b), (y, d) = table
    rank = unconditional.ranks(quantity, unconditional.first_side(quantity), x + b, y + d)
    tied = unconditional.tied_with(rank, x, y)
    regions = (rank < rank[x, y]) & ~tied, (rank < rank[x, y]) | tied
    without, within = (unconditional.peaks(unconditional.shares(region))[0] for region in regions)
    return without <= 0.05 / max(1, len(unconditional.sides(quantity))) < within
