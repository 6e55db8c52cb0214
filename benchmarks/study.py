"""The thesis's study, multinomial power against a plain float64 sum, and minimum divergence against an optimiser."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import optimize, stats

from fourfold.numerics import min_divergence, multinomial_power
from fourfold.numerics.power.study import study

from .harness import Row, race, seconds_each, two_binomials

LAW = [[0.3, 0.2], [0.22, 0.28]]
STUDY_SECONDS = 60


def baseline(n: int) -> float:
    """The power of Pearson's test at 0.05, a first-row total at a time, with no care for rounding."""
    log_factorials, logs = np.array([math.lgamma(k + 1) for k in range(n + 1)]), np.log(LAW).ravel()
    critical, power = stats.chi2.isf(0.05, 1), 0.0
    for k in range(1, n):
        a, c = np.arange(k + 1), np.arange(n - k + 1)
        top = a * logs[0] + (k - a) * logs[1] - log_factorials[a] - log_factorials[k - a]
        bottom = c * logs[2] + (n - k - c) * logs[3] - log_factorials[c] - log_factorials[n - k - c]
        column = a[:, None] + c
        rejects = n * (a[:, None] * float(n) - k * column) ** 2 > critical * k * (n - k) * column * (n - column)
        power += np.exp((log_factorials[n] + top[:, None] + bottom)[rejects]).sum()
    return power


def ours(n: int, **options: str) -> float:
    return float(multinomial_power(n, LAW, **options).power)


def optimised(table: list[list[int]]) -> float:
    """The least Pearson statistic that a general optimiser finds."""
    counts = np.array(table)

    def statistic(firsts: np.ndarray) -> float:
        expected = counts.sum() * np.outer([firsts[0], 1 - firsts[0]], [firsts[1], 1 - firsts[1]])
        return ((counts - expected) ** 2 / expected).sum()

    return optimize.minimize(statistic, [0.5, 0.5], bounds=[(1e-6, 1 - 1e-6)] * 2).fun


def benchmarks() -> Iterator[Row]:
    if not math.isclose(baseline(57), ours(57), rel_tol=1e-9):
        raise AssertionError("the baseline does not compute the same power")
    for n, count in ((100, 11), (1000, 3)):
        work = f"Multinomial power and size, 2×2, N = {n:,}"
        yield race(work, ours, baseline, range(n, n + count), peer_name="NumPy sum", at_least=0.1)
    exact = partial(ours, lambda_="neyman", estimate="minimum", critical="exact")
    yield Row("The same at N = 100, minimum estimate, exact critical value", seconds_each(exact, range(100, 110)))
    least, tables = partial(min_divergence, steps=0), two_binomials(140, 160, 100)
    yield race("Minimum χ², 2×2", least, optimised, tables, peer_name="SciPy minimize", at_least=1)
    seconds = seconds_each(lambda _: study(), [None])
    yield Row("The whole study, N = 16 to 100", seconds, goal=f"≤ {STUDY_SECONDS} s", is_met=seconds <= STUDY_SECONDS)
