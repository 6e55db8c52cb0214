"""The thesis's study of six statistics in the 2×2 table (chapters 3 and 4), computed exactly rather than simulated."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Literal, NamedTuple, TypeVar

from mpmath import libmp

from ..arguments import Number, choice, digit_count, level, power_index, whole
from ..divergence import ESTIMATES, Estimate
from ..errors import FourfoldError, LimitError, quoted
from ..parallel import ordered_map
from ..result import Result
from ..value import Value
from .chances import Chances, Regions
from .multinomial import Population, check_work, exact_regions, randomised_power
from .rejection import Rejection
from .spaces import Region, Space, sample_space

__all__ = ["ALTERNATIVES", "BANDS", "NULLS", "STATISTICS", "Study", "independent", "study"]

MAX_WORK = 400_000_000  # n², summed over the probabilities to be computed, at 30 digits: a few minutes

Criterion = Literal["cochran", "yarnold"]
BANDS: dict[Criterion, dict[Fraction, tuple[Fraction, Fraction]]] = {
    "cochran": {
        Fraction("0.05"): (Fraction("0.04"), Fraction("0.06")),
        Fraction("0.01"): (Fraction("0.007"), Fraction("0.015")),
    },
    "yarnold": {
        Fraction("0.05"): (Fraction("0.0375"), Fraction("0.06")),
        Fraction("0.01"): (Fraction("0.006"), Fraction("0.0162")),
    },
}
"""The sizes that each criterion accepts at each level, ends included."""

STATISTICS = {
    Fraction(1): "Pearson",
    Fraction(2, 3): "Cressie–Read",
    Fraction(0): "G²",
    Fraction(-1, 2): "Freeman–Tukey",
    Fraction(-1): "modified G²",
    Fraction(-2): "Neyman",
}


def independent(row: Number, column: Number) -> list[list[Fraction]]:
    """The cell probabilities of independence, from the first row's and the first column's."""
    row, column = level("row", row), level("column", column)
    return [[first * second for second in (column, 1 - column)] for first in (row, 1 - row)]


NULLS = {
    f"R = ({first}, {second})": independent(1 / (1 + Fraction(second)), 1 / (1 + Fraction(first)))
    for first, second in (("1", "1"), ("1", "2"), ("1", "4"), ("1.5", "1.5"))
}
"""The thesis's four nulls, named by its ratios R₁ = p₁₂/p₁₁ and R₂ = p₂₁/p₁₁."""

ALTERNATIVES = {
    "one small cell": [["0.04", "0.32"], ["0.32", "0.32"]],
    "one large cell": [["0.7", "0.1"], ["0.1", "0.1"]],
    "heavy first column": [["0.45", "0.05"], ["0.3", "0.2"]],
    "light diagonal": [["0.15", "0.35"], ["0.35", "0.15"]],
}
"""Our own alternatives. The thesis's are lost from our copy; these fit its words, and reach about 90% at N = 80."""


@dataclass(frozen=True)
class Size(Result):
    """The probability of rejecting at the χ² critical value. A verdict is None at a level that has no band."""

    null: str
    alpha: Fraction
    n: int
    lambda_: Fraction
    size: Value
    cochran: bool | None
    yarnold: bool | None


@dataclass(frozen=True)
class Power(Result):
    alternative: str
    alpha: Fraction
    n: int
    lambda_: Fraction
    asymptotic_power: Value  # at the χ² critical value
    exact_power: Value  # at the exact critical value
    exact_size: Value
    randomised_power: Value  # at a size of exactly alpha
    approximation: Value
    noncentrality: Value


@dataclass(frozen=True)
class MinimumN(Result):
    """Among the n studied: the first that a criterion accepts, and the one from which it accepts them all."""

    null: str
    alpha: Fraction
    criterion: Criterion
    lambda_: Fraction
    first: int | None
    stable: int | None


@dataclass(frozen=True)
class Nearest(Result):
    """The statistics whose size is nearest to alpha, among those that the stricter criterion to accept any accepts."""

    null: str
    alpha: Fraction
    n: int
    lambdas: tuple[Fraction, ...]
    criterion: Criterion | None  # None if neither accepts any


@dataclass(frozen=True)
class Strongest(Result):
    """The statistics with the greatest randomised power."""

    alternative: str
    alpha: Fraction
    n: int
    lambdas: tuple[Fraction, ...]


@dataclass(frozen=True)
class Study(Result):
    sizes: tuple[Size, ...]
    minimum_n: tuple[MinimumN, ...]
    nearest: tuple[Nearest, ...]
    powers: tuple[Power, ...]
    strongest: tuple[Strongest, ...]
    estimate: Estimate
    notes: tuple[str, ...]


class _Plan(NamedTuple):
    size_n: list[int]
    nulls: dict[str, Population]
    power_n: list[int]
    alternatives: dict[str, Population]
    alphas: list[Fraction]
    lambdas: list[Fraction]
    estimate: Estimate
    digits: int


NOTES = (
    "A table with an empty row or column has nothing to test: its statistic is 0, and it is never rejected.",
    "Zero cells are not replaced. With lambda_ of -1 or less, any other table with a zero cell is rejected, "
    "since its statistic is infinite.",
    "The exact critical value is that of the null which the estimate fits to the alternative.",
)
Row = TypeVar("Row", Size, Power)


def study(
    *,
    size_n: Iterable[Number] = range(16, 101),
    nulls: Mapping[str, Any] = NULLS,
    power_n: Iterable[Number] = (20, 40, 60, 80),
    alternatives: Mapping[str, Any] = ALTERNATIVES,
    alphas: Iterable[Number] = ("0.05", "0.01"),
    lambdas: Iterable[Number] = tuple(STATISTICS),
    estimate: Estimate = "minimum",
    digits: int = 30,
    executor: Executor | None = None,
    progress: Callable[[float, float], object] | None = None,
) -> Study:
    """Exact sizes under each null at each of `size_n`, and powers against each alternative at each of `power_n`.

    Nulls and alternatives are 2×2 tables of probabilities, by name. Rows come in the order of their fields. Statistics
    whose enclosures overlap count as equally near or strong. `progress(done, total)` is called as the work goes on.

    >>> found = study(size_n=[20], nulls={"even": independent(0.5, 0.5)}, power_n=[], alphas=[0.05], digits=3)
    >>> print(*(f"{row.size} {row.cochran}" for row in found.sizes[:3]), sep=", ")
    0.0507 True, 0.0512 True, 0.0575 True
    """
    plan = _Plan(
        _totals("size_n", size_n),
        _populations("nulls", nulls),
        _totals("power_n", power_n),
        _populations("alternatives", alternatives),
        list(dict.fromkeys(level("alpha", alpha) for alpha in alphas)),
        list(dict.fromkeys(map(power_index, lambdas))),
        choice("estimate", estimate, ESTIMATES),
        digit_count(digits),
    )
    work, sizes, powers = _work(plan), [], []
    done = itertools.accumulate(work.values())
    for more_sizes, more_powers in ordered_map(partial(_study_one, plan), work, executor):
        sizes += more_sizes
        powers += more_powers
        if progress:
            progress(next(done), sum(work.values()))
    sizes.sort(key=lambda row: (list(plan.nulls).index(row.null), plan.alphas.index(row.alpha)))
    powers.sort(key=lambda row: (list(plan.alternatives).index(row.alternative), plan.alphas.index(row.alpha)))
    nearest = tuple(map(_nearest, _runs(sizes, len(plan.lambdas))))
    strongest = tuple(map(_strongest, _runs(powers, len(plan.lambdas))))
    return Study(tuple(sizes), tuple(_minimum_n(sizes, plan)), nearest, tuple(powers), strongest, plan.estimate, NOTES)


def _totals(name: str, totals: Iterable[Number]) -> list[int]:
    found = set()
    for total in totals:
        found.add(n := whole(name, total, least=1))
        check_work(n, (2, 2), 30)
    return sorted(found)


def _populations(name: str, tables: Mapping[str, Any]) -> dict[str, Population]:
    populations = {label: Population(table) for label, table in tables.items()}
    for label, population in populations.items():
        if population.shape != (2, 2):
            raise FourfoldError(f"{name}: {quoted(label)} must be 2×2, with no empty row or column")
        if name == "nulls" and not population.is_independent:
            raise FourfoldError(f"nulls: {quoted(label)} must be the product of its margins")
    return populations


def _work(plan: _Plan) -> dict[int, int]:
    """The cost of each n that has anything to compute."""
    tests, work = len(plan.alphas) * len(plan.lambdas), {}
    for n in sorted({*plan.size_n, *plan.power_n}):
        sums = len(plan.nulls) * (n in plan.size_n) + 8 * len(plan.alternatives) * (n in plan.power_n)
        if tests and sums:
            check_work(n, (2, 2), plan.digits)
            work[n] = tests * (sums + 1) * (n + 20) ** 2
    if sum(work.values()) * (1 + (plan.digits / 100) ** 1.5) > MAX_WORK:
        raise LimitError("this study would take many minutes; ask for fewer or smaller sample sizes, or fewer digits")
    return work


def _study_one(plan: _Plan, n: int) -> tuple[list[Size], list[Power]]:
    """Everything at one n. Each statistic is screened once, and each χ² region serves every null and alternative."""
    space = sample_space(n, (2, 2))
    tests = {lambda_: Rejection(space, lambda_, plan.estimate) for lambda_ in plan.lambdas}
    regions = {(alpha, lambda_): tests[lambda_].asymptotic(alpha) for alpha in plan.alphas for lambda_ in tests}
    sizes, powers, summed = [], [], Regions(space, list(regions.values()))
    for name, null in plan.nulls.items() if n in plan.size_n else ():
        chances = Chances(summed, null.law)
        for (alpha, lambda_), region in regions.items():
            size = chances.value(region, plan.digits)
            sizes.append(
                Size(name, alpha, n, lambda_, size, *(_accepts(bands, alpha, size) for bands in BANDS.values()))
            )
    for name in plan.alternatives if n in plan.power_n else ():
        powers += _powers(plan, name, space, tests, regions)
    return sizes, powers


def _powers(
    plan: _Plan,
    name: str,
    space: Space,
    tests: dict[Fraction, Rejection],
    regions: dict[tuple[Fraction, Fraction], Region],
) -> Iterator[Power]:
    truth, digits = plan.alternatives[name], plan.digits
    nulls = {lambda_: truth.null(lambda_, plan.estimate)[0] for lambda_ in tests}
    exact = {(alpha, lambda_): tests[lambda_].exact(alpha, nulls[lambda_]) for alpha, lambda_ in regions}
    powers = Chances(Regions(space, [*regions.values(), *exact_regions(*exact.values())]), truth.law)
    sizes = {
        lambda_: Chances(Regions(space, exact_regions(*(exact[alpha, lambda_] for alpha in plan.alphas))), null)
        for lambda_, null in nulls.items()
    }
    for (alpha, lambda_), found in exact.items():
        yield Power(
            name,
            alpha,
            space.n,
            lambda_,
            powers.value(regions[alpha, lambda_], digits),
            powers.value(found.above, digits),
            sizes[lambda_].value(found.above, digits),
            randomised_power(found, powers, sizes[lambda_], alpha, digits),
            *truth.approximation(space.n, lambda_, plan.estimate, alpha, digits),
        )


def _accepts(bands: dict[Fraction, tuple[Fraction, Fraction]], alpha: Fraction, size: Value) -> bool | None:
    return size.compare(bands[alpha][0]) >= 0 >= size.compare(bands[alpha][1]) if alpha in bands else None


def _minimum_n(sizes: list[Size], plan: _Plan) -> Iterator[MinimumN]:
    for rows in _runs(sizes, len(plan.size_n) * len(plan.lambdas)):
        null, alpha = rows[0].null, rows[0].alpha
        for criterion, lambda_ in itertools.product(BANDS, plan.lambdas):
            if alpha in BANDS[criterion]:
                accepted = [row.n for row in rows if row.lambda_ == lambda_ and getattr(row, criterion)]
                last_failure = max(set(plan.size_n).difference(accepted), default=0)
                stable = min((n for n in accepted if n > last_failure), default=None)
                yield MinimumN(null, alpha, criterion, lambda_, min(accepted, default=None), stable)


def _nearest(rows: Sequence[Size]) -> Nearest:
    criterion: Criterion | None = next((name for name in BANDS if any(getattr(row, name) for row in rows)), None)
    distances = {}
    for row in rows:
        if criterion is None or getattr(row, criterion):
            low, high = (bound - row.alpha for bound in _bounds(row.size))
            distances[row.lambda_] = max(low, -high, 0), max(high, -low)
    return Nearest(rows[0].null, rows[0].alpha, rows[0].n, _least(distances), criterion)


def _strongest(rows: Sequence[Power]) -> Strongest:
    misses = {row.lambda_: tuple(1 - bound for bound in reversed(_bounds(row.randomised_power))) for row in rows}
    return Strongest(rows[0].alternative, rows[0].alpha, rows[0].n, _least(misses))


def _least(intervals: Mapping[Fraction, Sequence[Fraction]]) -> tuple[Fraction, ...]:
    """The keys of the intervals that no other lies wholly below."""
    ceiling = min(high for _, high in intervals.values())
    return tuple(key for key, (low, _) in intervals.items() if low <= ceiling)


def _bounds(value: Value) -> list[Fraction]:
    return [Fraction(*map(int, libmp.to_rational(bound._mpf_))) for bound in value.bounds]


def _runs(rows: list[Row], length: int) -> list[list[Row]]:
    return [rows[first : first + length] for first in range(0, len(rows), max(length, 1))]
