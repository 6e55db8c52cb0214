"""Guessing that a certified number is a fraction. The caller must then check the guess exactly."""

from fractions import Fraction

from mpmath import libmp

from .value import Value

MAX_DENOMINATOR = 10**10  # its square is well short of the least accuracy, so a false guess is rare


def simple_fraction(value: Value) -> Fraction | None:
    """A fraction with a short denominator, or the inverse of one, that lies within the value's bounds."""
    if not 1e-300 < abs(float(value)) < 1e300:
        return None
    low, high = (Fraction(*map(int, libmp.to_rational(bound._mpf_))) for bound in value.bounds)
    middle = (low + high) / 2
    guess = (
        middle.limit_denominator(MAX_DENOMINATOR)
        if abs(middle) >= 1
        else 1 / (1 / middle).limit_denominator(MAX_DENOMINATOR)
    )
    return guess if low <= guess <= high else None
