"""The law of a 2×2 table's first cell given its margins: (2.4) of Cheng et al. (2008).

Glossary:
    x        the first cell; the table is (x, r1 − x; c1 − x, r2 − c1 + x)
    weight   w(x) = ψ^x / (the product of the four cells' factorials), proportional to P(X = x)
    ratio    w(x + 1) / w(x). It falls as x grows, so w rises to its mode and then falls ever faster
    outside  the pair of tails X ≤ a or X ≥ b. Every p-value is made of such pairs

Nothing here builds the distribution. Sums run outward from a point, and stop once the rest is negligible.
"""

import math
from fractions import Fraction
from typing import Any

import gmpy2
from flint import arb, fmpq

from .errors import LimitError
from .limits import MAX_EXACT_BITS
from .precision import certain_sign, working_precision
from .search import first_true

MAX_TERMS = 20_000_000  # in one sum at 30 digits; fewer in proportion at more
MAX_EXACT_WORK = 5 * 10**10  # terms × bits in one exact sum
SHORT_PRODUCT = 100  # up to this many steps, comparing two weights exactly is quicker than by logarithms

_gmp: Any = gmpy2


class Hypergeometric:
    """The extended hypergeometric law with row totals r1, r2, first column total c1 and odds ratio ψ = p/q."""

    __slots__ = ("_log_total", "_mirror", "c1", "high", "low", "mode", "p", "q", "r1", "r2")

    def __init__(self, r1: int, r2: int, c1: int, p: int = 1, q: int = 1) -> None:
        self.r1, self.r2, self.c1, self.p, self.q = r1, r2, c1, p, q
        self.low, self.high = max(0, c1 - r2), min(r1, c1)
        self.mode = (r1 + 1) * (c1 + 1) // (r1 + r2 + 2)
        if p != q:
            self.mode = first_true(self.falls_after, self.low, self.high)
        self._mirror: Hypergeometric | None = None
        self._log_total: tuple[int, arb] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Hypergeometric, (self.r1, self.r2, self.c1, self.p, self.q)

    @property
    def mirror(self) -> "Hypergeometric":
        """The law of r1 − X, the second cell. Its upper tails are this law's lower tails."""
        if self._mirror is None:
            self._mirror = Hypergeometric(self.r1, self.r2, self.r1 + self.r2 - self.c1, self.q, self.p)
        return self._mirror

    def cells(self, x: int) -> tuple[int, int, int, int]:
        return x, self.r1 - x, self.c1 - x, self.r2 - self.c1 + x

    def falls_after(self, x: int) -> bool:
        a, b, c, d = self.cells(x)
        return b * c * self.p < (a + 1) * (d + 1) * self.q

    def spread(self) -> float:
        """Roughly the standard deviation. It steers the choice of route, and no result depends on it."""
        return sum(1 / (cell + 1) for cell in self.cells(self.mode)) ** -0.5

    # Exact comparisons

    def compare_weights(self, x: int, y: int) -> int:
        """The sign of w(x) − w(y), for x < y."""
        if y - x <= SHORT_PRODUCT and (difference := self._exact_weight_difference(x, y)) is not None:
            return (difference > 0) - (difference < 0)
        return certain_sign(
            lambda _: self._log_weight(x) - self._log_weight(y), lambda: self._exact_weight_difference(x, y)
        )

    def compare_tails(self, a: int, b: int) -> int:
        """The sign of P(X ≤ a) − P(X ≥ b), for a and b in the support or next to it."""
        if self.p == self.q and (self.r1 == self.r2 or 2 * self.c1 == self.r1 + self.r2):
            excess = (a - self.low) - (self.high - b)  # the law is symmetric, so the longer tail is the heavier
            return (excess > 0) - (excess < 0)

        def exact() -> int | None:
            if not self.is_exact_affordable():
                return None
            return int(self._exact_sum(self.low, a) - self._exact_sum(b, self.high))

        return certain_sign(lambda bits: self.lower(a, bits) - self.upper(b, bits), exact)

    def _exact_weight_difference(self, x: int, y: int) -> int | None:
        """An integer with the sign of w(x) − w(y). Factorials cancel in order of size, so a mirror tie is free."""
        pairs = list(zip(sorted(self.cells(x)), sorted(self.cells(y)), strict=True))
        size = sum(abs(m - n) * n.bit_length() for m, n in pairs) + (y - x) * (self.p * self.q - 1).bit_length()
        if size > MAX_EXACT_BITS:
            return None
        left, right = self.q ** (y - x), self.p ** (y - x)
        for m, n in pairs:
            if n > m:
                left *= math.perm(n, n - m)
            else:
                right *= math.perm(m, m - n)
        return left - right

    # Enclosures, at a working precision of `bits`

    def outside(self, a: int, b: int, bits: int) -> arb:
        """P(X ≤ a) + P(X ≥ b), for a < b."""
        a, b = max(a, self.low - 1), min(b, self.high + 1)
        if b - a <= 1:
            return arb(1)
        if not a < self.mode < b or b - a > 14 * self.spread():
            return self.lower(a, bits) + self.upper(b, bits)
        # Within seven deviations the middle has fewer terms than the tails. Subtracting it costs about 40 bits.
        with working_precision(bits := bits + 40):
            middle = self._run(self.mode, b - 1, bits) + self.mirror._run(self.r1 - self.mode, self.r1 - a - 1, bits)
            return 1 - self.probability(self.mode, bits) * (middle - 1)

    def upper(self, b: int, bits: int) -> arb:
        """P(X ≥ b)."""
        if b > self.high or b <= self.low:
            return arb(int(b <= self.low))
        if b < self.mode:
            return 1 - self.lower(b - 1, bits)
        return self._run(b, self.high, bits) * self.probability(b, bits)

    def lower(self, a: int, bits: int) -> arb:
        """P(X ≤ a)."""
        if a < self.low or a >= self.high:
            return arb(int(a >= self.high))
        if a > self.mode:
            return 1 - self.upper(a + 1, bits)
        return self.mirror._run(self.r1 - a, self.r1 - self.low, bits) * self.probability(a, bits)

    def probability(self, x: int, bits: int) -> arb:
        """P(X = x)."""
        n = self.r1 + self.r2
        with working_precision(bits + (n * (n * self.p * self.q).bit_length()).bit_length()):  # the logs' integer part
            if self._log_total is None or self._log_total[0] < bits:
                self._log_total = bits, self._enclose_log_total(bits)
            return (self._log_weight(x) - self._log_total[1]).exp()

    def _enclose_log_total(self, bits: int) -> arb:
        if self.p == self.q:  # Vandermonde's identity
            n = self.r1 + self.r2
            return _log_factorials(n) - _log_factorials(self.r1, self.r2, self.c1, n - self.c1)
        both = self._run(self.mode, self.high, bits) + self.mirror._run(self.r1 - self.mode, self.r1 - self.low, bits)
        return self._log_weight(self.mode) + (both - 1).log()

    def _log_weight(self, x: int) -> arb:
        log_factorials = _log_factorials(*self.cells(x))
        return -log_factorials if self.p == self.q else x * arb(fmpq(self.p, self.q)).log() - log_factorials

    def _run(self, start: int, stop: int, bits: int) -> arb:
        """The sum of w(x) / w(start) from `start`, at or past the mode, to `stop`, in fixed point.

        Each step rounds down by less than one unit and no ratio exceeds 1, so term k is low by at most k units, and
        the sum of k terms by at most k². When a term reaches zero, it is truly at most k units, and those after it
        are at most a geometric series with its ratio.
        """
        scale = bits + (self.high - self.low).bit_length() + 8
        self._check_work(start, stop, scale)
        p, q = self.p, self.q
        a, b, c, d = self.cells(start)
        total = term = _gmp.mpz(1) << scale
        # The ratio's numerator and denominator are quadratic in x, so second differences update them.
        top, top_step, top_bend = b * c * p, (1 - b - c) * p, 2 * p
        bottom, bottom_step, bottom_bend = (a + 1) * (d + 1) * q, (a + d + 3) * q, 2 * q
        steps = 0
        for steps in range(1, stop - start + 1):  # noqa: B007
            term = term * top // bottom
            if not term:
                break
            total += term
            top += top_step
            top_step += top_bend
            bottom += bottom_step
            bottom_step += bottom_bend
        error = steps * steps
        if start + steps < stop:
            a, b, c, d = self.cells(start + steps)
            top, bottom = b * c * p, (a + 1) * (d + 1) * q
            error += steps * (top // (bottom - top) + 1)
        return arb((2 * int(total) + error, -scale - 1), (error, -scale - 1))

    def _check_work(self, start: int, stop: int, scale: int) -> None:
        allowed = MAX_TERMS * 400 // (250 + scale + (self.p * self.q).bit_length() * (1 + scale // 500))
        if stop - start <= allowed:
            return
        # The terms fall like exp(−(z + k/σ)²/2), so they vanish after this many steps.
        spread = self.spread()
        z, nats = (start - self.mode) / spread, scale * math.log(2)
        if spread * 2 * nats / (math.sqrt(z * z + 2 * nats) + z) > allowed:
            raise LimitError(
                f"table: the exact tail needs more than {allowed:,} terms at this precision; "
                "with counts this large, use power_divergence"
            )

    # Exact integers

    def exact_bits(self) -> int:
        """About how long the exact weights are."""
        n, shortest = self.r1 + self.r2, self.high - self.low
        return min(n, shortest * n.bit_length()) + shortest * (max(self.p, self.q) - 1).bit_length()

    def is_exact_affordable(self) -> bool:
        bits = self.exact_bits()
        limbs_per_step = 1 + (self.p * self.q).bit_length() // 64
        return bits <= MAX_EXACT_BITS and bits * (self.high - self.low) * limbs_per_step <= MAX_EXACT_WORK

    def exact_outside(self, a: int, b: int) -> tuple[int, int]:
        """P(X ≤ a) + P(X ≥ b) as a numerator over a denominator that depends on the law alone."""
        if self.p != self.q:
            tails = self._exact_sum(self.low, a) + self._exact_sum(b, self.high)
            return tails, tails + self._exact_sum(a + 1, b - 1)
        total = _binomial(self.r1 + self.r2, self.high - self.low)
        if 2 * (b - a) < self.high - self.low:
            return total - self._exact_sum(a + 1, b - 1), total
        return self._exact_sum(self.low, a) + self._exact_sum(b, self.high), total

    def _exact_sum(self, first: int, last: int) -> int:
        """The sum of integers proportional to the weights. At ψ = 1 they total C(N, the smallest margin)."""
        if first > last:
            return 0
        p, q = self.p, self.q
        a, b, c, d = self.cells(first)
        if min(a + c, b + d) <= min(a + b, c + d):
            term = _binomial(a + b, a) * _binomial(c + d, c)
        else:
            term = _binomial(a + c, a) * _binomial(b + d, b)
        if p != q:
            term *= _gmp.mpz(p) ** (first - self.low) * _gmp.mpz(q) ** (self.high - first)
        total = term
        for k in range(last - first):
            term = term * ((b - k) * (c - k) * p) // ((a + k + 1) * (d + k + 1) * q)
            total += term
        return total


def conditional_law(cells: tuple[int, int, int, int], odds_ratio: Fraction | int = 1) -> Hypergeometric:
    """The law of the first cell among the tables with the margins of this one."""
    a, b, c, d = cells
    return Hypergeometric(a + b, c + d, a + c, odds_ratio.numerator, odds_ratio.denominator)


def _binomial(n: int, k: int) -> int:
    k = min(k, n - k)
    return _gmp.comb(n, k) if n < 2**32 else _gmp.mpz(math.comb(n, k))


def _log_factorials(*numbers: int) -> arb:
    return sum((arb(number + 1).lgamma() for number in numbers), arb(0))
