"""The odds ratio with its exact interval, against SciPy."""

from collections.abc import Iterator

from scipy.stats import contingency

from fourfold.numerics import odds_ratio

from .harness import Row, race, two_binomials


def scipy_odds_ratio(table: list[list[int]]) -> object:
    return contingency.odds_ratio(table).confidence_interval()


def benchmarks() -> Iterator[Row]:
    for n, count in ((75, 60), (16_000, 12)):
        tables, work = two_binomials(n * 3 // 5, n * 2 // 5, count), f"Odds ratio with interval, N = {n:,}"
        yield race(work, odds_ratio, scipy_odds_ratio, tables, peer_name="SciPy", at_least=1)
