"""`Tail`: the probability of a region as a function of the common success rate."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from flint import arb, arb_poly, ctx, fmpq, fmpz, fmpz_poly

ONE_PLUS_ODDS = fmpz_poly([1, 1])


def binomials(n: int) -> Iterator[fmpz]:
    """C(n, 0) to C(n, n)."""
    return accumulate(range(n), lambda total, s: total * (n - s) // (s + 1), initial=fmpz(1))


class Polynomial:
    """A polynomial with integer coefficients, evaluated in ball arithmetic at the working precision."""

    def __init__(self, exact: fmpz_poly) -> None:
        self.exact = exact
        self._rounded = 0, arb_poly()

    def __call__(self, point: arb) -> arb:
        if self._rounded[0] != ctx.prec:
            self._rounded = ctx.prec, arb_poly(self.exact)
        return self._rounded[1](point)


class Tail:
    """f = Σ c_s t^s / (1 + t)^N at odds t, where 0 ≤ c_s ≤ C(N, s). No term is negative, so nothing cancels."""

    def __init__(self, weights: Sequence[fmpz]) -> None:
        self.n = len(weights) - 1
        self.numerator = Polynomial(fmpz_poly(list(weights)))

    def __call__(self, odds: arb) -> arb:
        return self.numerator(odds) / (1 + odds) ** self.n

    def weight(self, s: int) -> fmpz:
        return self.numerator.exact[s]

    def exact(self, odds: fmpq) -> fmpq:
        return self.numerator.exact(odds) / (1 + odds) ** self.n

    @cached_property
    def complement(self) -> "Tail":
        """1 − f, which keeps its relative accuracy where f is close to 1."""
        return Tail([total - self.weight(s) for s, total in enumerate(binomials(self.n))])

    @cached_property
    def descent(self) -> Polynomial:
        """A polynomial in the odds with the sign of −f′. It rises through zero at each peak of f."""
        n, weight = self.n, self.weight
        return Polynomial(fmpz_poly([weight(s) * (n - s) - weight(s + 1) * (s + 1) for s in range(n)]))

    def mirrors(self, other: "Tail") -> bool:
        """Whether f(π) is the other tail at 1 − π."""
        return all(self.weight(s) == other.weight(self.n - s) for s in range(self.n + 1))
