"""Barnard's and Boschloo's tests, against SciPy. Its samples are the columns, so it gets each table transposed."""

from collections.abc import Callable, Iterator
from typing import Any

from scipy import stats

from fourfold.numerics import barnard_exact, boschloo_exact

from .harness import Row, race, seconds_each, two_binomials

GOALS = ((15, 1, 100), (100, 1, 15), (500, 5, 3))  # a group's size, the least speed, and how many tables
TESTS = (("Barnard", barnard_exact, stats.barnard_exact), ("Boschloo", boschloo_exact, stats.boschloo_exact))


def transposed(test: Callable[[Any], object]) -> Callable[[Any], object]:
    return lambda table: test(list(zip(*table, strict=True)))


def distinct_tables(n: int, count: int) -> list[list[list[int]]]:
    """Tables with a difference. With none, the p-value is 1 at once."""
    return [table for table in two_binomials(n, n, 2 * count) if table[0] != table[1]][:count]


def benchmarks() -> Iterator[Row]:
    for name, ours, _ in TESTS:  # first, so that the peak memory is not SciPy's
        yield Row(f"{name}, 5,000 a group", seconds_each(ours, distinct_tables(5_000, 3)))
    for n, goal, count in GOALS:
        for name, ours, peer in TESTS:
            tables = distinct_tables(n, count)
            yield race(f"{name}, {n} a group", ours, transposed(peer), tables, peer_name="SciPy", at_least=goal)
