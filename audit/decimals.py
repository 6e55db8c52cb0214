"""Comparing numbers as decimals, which hold a double exactly and reach far past its range."""

import math
import numbers
import sys
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, InvalidOperation
from typing import Any

from mpmath import libmp

from ..numerics import Value

MAX_DIGITS = 1000  # that an audit can ask for
SMALLEST_NORMAL = Decimal(sys.float_info.min)
WIDE = Context(prec=MAX_DIGITS + 20, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
ROUGH = Context(prec=20, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])  # each result is rounded once, so this is ample


def as_decimal(number: Any) -> Decimal | None:
    """A real number of any type, or its text, as a decimal; None for anything else."""
    if isinstance(number, bool):
        return None
    if isinstance(number, numbers.Rational):
        return WIDE.divide(int(number.numerator), int(number.denominator))
    if hasattr(number, "_mpf_") and not isinstance(number, Value):
        number = libmp.to_str(number._mpf_, min(WIDE.prec, max(17, number._mpf_[3] // 3)))
    try:
        found = Decimal(str(number))
    except InvalidOperation:
        return None
    return Decimal("nan") if found.is_nan() else found


def distance(got: Decimal, expected: Decimal) -> Decimal:
    return Decimal(0) if got == expected else ROUGH.subtract(got, expected).copy_abs()


def digits_right(got: Decimal, expected: Decimal) -> float:
    """−log₁₀ of the relative error, or of the absolute error where 0 is expected.

    >>> digits_right(Decimal("0.05005"), Decimal("0.05")), digits_right(Decimal(0), Decimal("1e-999"))
    (3.0, 0.0)
    """
    if got == expected:
        return math.inf
    if not (got.is_finite() and expected.is_finite()):
        return 0.0
    error = ROUGH.divide(distance(got, expected), expected.copy_abs() or 1)
    if error >= 1:
        return 0.0
    return -error.adjusted() - math.log10(ROUGH.scaleb(error, -error.adjusted()))


def text(number: Decimal) -> str:
    """The number as Python would write it.

    >>> text(Decimal("1.50E-20")), text(Decimal("-Infinity"))
    ('1.50e-20', '-inf')
    """
    return format(number, "g") if number.is_finite() else str(float(number))
