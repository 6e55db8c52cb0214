"""The exact p-value of a table or of a fit, as a certified Value."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from flint import arb, fmpq

from ..arrays import Shape
from ..errors import LimitError
from ..fisher import tails_probability
from ..hypergeometric import Hypergeometric
from ..limits import MAX_EXACT_BITS
from ..precision import certify, working_precision
from ..search import first_true
from ..value import Value, accuracy_bits, as_probability, from_rational
from .orderings import Ordering, ordering_of
from .problem import Problem, fit, independence

if TYPE_CHECKING:
    from .planning import Sum

CHEAP_EXACT_BITS = 128  # the fraction is found at once if it needs no more than this much extra precision


def table_pvalue(shape: Shape, cells: Sequence[int], lambda_: Fraction | None, digits: int) -> Value:
    """Given its margins, none of them empty, the probability of a table as extreme by λ, or for None as improbable."""
    if sum(size > 1 for size in shape) < 2 or not cells:
        return from_rational(1, digits)
    return _pvalue(independence(shape, cells), lambda_, digits)


def fit_pvalue(observed: Sequence[int], expected: Sequence[fmpq], lambda_: Fraction, digits: int) -> Value:
    """The multinomial probability of counts as extreme. Every expected count is positive."""
    return _pvalue(fit(observed, expected), lambda_, digits) if len(observed) > 1 else from_rational(1, digits)


def _pvalue(problem: Problem, lambda_: Fraction | None, digits: int) -> Value:
    if problem.observed == problem.expected:
        return from_rational(1, digits)
    ordering = ordering_of(problem, lambda_)
    if lambda_ is not None and [len(axis) for axis in problem.totals] == [2, 2]:
        return _fourfold_pvalue(ordering, digits)
    from .planning import plan

    total = plan(ordering)
    if total is None:
        return from_rational(1, digits)
    lost = 0 if total.is_outside else _bits_lost(problem)
    if problem.denominator_bits() <= accuracy_bits(digits) + lost + CHEAP_EXACT_BITS:
        return from_rational(_fraction(problem, total), digits)
    enclose = partial(_enclose, problem, total)
    return as_probability(certify(lambda bits: enclose(bits + lost), digits, partial(_exact, problem, lambda_)))


def _fourfold_pvalue(ordering: Ordering, digits: int) -> Value:
    """A divergence is convex in the first cell and least at its expected value, so the outside is two tails."""
    a, b, c, d = ordering.problem.observed
    law, x = Hypergeometric(a + b, c + d, a + c), a
    is_mirrored = a > ordering.problem.expected[0]
    if is_mirrored:
        law, x = law.mirror, b
    centre = int(ordering.problem.expected[is_mirrored].ceil())

    def is_as_extreme(y: int) -> bool:
        return ordering.compare(law.mirror.cells(law.r1 - y) if is_mirrored else law.cells(y)) >= 0

    return tails_probability(law, ((x, first_true(is_as_extreme, centre, law.high, guess=2 * centre - x)),), digits)


def _bits_lost(problem: Problem) -> int:
    """At most how many bits cancel in 1 − P(inside): the p-value is at least the observed table's probability."""
    with working_precision(128):
        return math.ceil(-float(problem.log_probability(problem.observed)) / math.log(2))


def _enclose(problem: Problem, total: "Sum", bits: int) -> arb:
    total.check_work(bits)
    with working_precision(bits + 2 * problem.size.bit_length() + 32):  # the logarithms have long integer parts
        side = total.probability(bits)
        return side if total.is_outside else 1 - side


def _fraction(problem: Problem, total: "Sum") -> Fraction:
    """The p-value times the common denominator is a whole number, so an enclosure narrower than 1 identifies it."""
    denominator = problem.denominator()
    bits = denominator.bit_length() + 8
    pvalue = _enclose(problem, total, bits)
    with working_precision(bits + 32):
        numerator = (pvalue * denominator).unique_fmpz()
    if numerator is None:
        raise LimitError("the exact fraction could not be isolated")
    return Fraction(int(numerator), denominator)


def _exact(problem: Problem, lambda_: Fraction | None) -> Fraction | None:
    from .planning import plan

    if problem.denominator_bits() > MAX_EXACT_BITS:
        return None
    try:
        total = plan(ordering_of(problem, lambda_))
        return Fraction(1) if total is None else _fraction(problem, total)
    except LimitError:
        return None
