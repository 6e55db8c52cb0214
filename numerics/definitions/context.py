"""What the definitions share: a private mpmath context, and a limit on brute force."""

from fractions import Fraction
from typing import Any

import mpmath

from ..errors import LimitError

SPARE_DIGITS = 80


def context(digits: int) -> Any:
    """An mpmath context that no other call or thread uses."""
    mp = mpmath.MPContext()
    mp.dps = digits + SPARE_DIGITS
    return mp


def real(mp: Any, number: Fraction | int) -> Any:
    return mp.mpf(number.numerator) / number.denominator


def check_work(work: float | Fraction, allowed: float) -> None:
    if work > allowed:
        raise LimitError("this input is too large for the plain definition, which lists every case")
