"""Linear algebra on the multiples of known equations: which polynomials are zero because of them, and how."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from ..kernel.errors import spend
from ..kernel.polynomials import Monomial, Polynomial, rank, scale
from .matching import Matcher, Move

ROUNDS = 3  # of moves that raise the degree
DEPTH = 6  # of other moves, within a round
FOLLOWED = 8  # monomials from one raising round that the next may raise again


@dataclass(frozen=True)
class _Row:
    """polynomial = (the move's polynomial − Σ coefficient × earlier row) / pivot"""

    polynomial: Polynomial
    move: Move
    pivot: fmpq
    subtracted: Polynomial  # the coefficients, by the leading monomial of each row


class Span:
    """An echelon basis, which grows by the moves that touch the monomials of interest."""

    def __init__(self, matcher: Matcher) -> None:
        self.matcher = matcher
        self.seen: dict[Monomial, Any] = {}  # each monomial's place in the order: the greatest first
        self._rows: dict[Monomial, _Row] = {}
        self._tried: set[Move] = set()
        self._expanded: set[tuple[Monomial, bool]] = set()

    @property
    def dimension(self) -> int:
        return len(self._rows)

    def grow(self, targets: list[Polynomial], rounds: int = ROUNDS) -> Iterator[None]:
        """Add rows near the targets, pausing after each batch so that the caller can see if it has enough."""
        frontier = [monomial for target in targets for monomial in target]
        raised: list[Monomial] = []
        yield
        for done in range(rounds + 1):
            for _ in range(DEPTH):
                if not (frontier := self._expand(frontier, raising=False)):
                    break
                yield
            if done < rounds:
                left = [monomial for target in targets for monomial in [*self.remainder(target), *target]]
                raised = self._expand(left + raised[:FOLLOWED], raising=True)
                frontier = raised + frontier
                yield

    def _expand(self, monomials: Iterable[Monomial], raising: bool) -> list[Monomial]:
        touched: list[Monomial] = []
        for monomial in monomials:
            if (monomial, raising) not in self._expanded:
                self._expanded.add((monomial, raising))
                for move in self.matcher.moves(monomial, raising):
                    touched += self._insert(move)
        return touched

    def _insert(self, move: Move) -> Polynomial:
        if move in self._tried:
            return {}
        self._tried.add(move)
        polynomial = self.matcher.polynomial(move)
        remainder, subtracted = self._reduce(polynomial)
        if remainder:
            lead, pivot = next(iter(remainder.items()))
            self._rows[lead] = _Row(scale(remainder, 1 / pivot), move, pivot, subtracted)
        return polynomial

    def remainder(self, polynomial: Polynomial) -> Polynomial:
        return self._reduce(polynomial)[0]

    def _reduce(self, polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The remainder, greatest monomial first, and the multiple of each row that was taken away."""
        left, remainder, subtracted = dict(polynomial), {}, {}
        waiting = [self._place(monomial) for monomial in left]
        heapq.heapify(waiting)
        while waiting:
            monomial = heapq.heappop(waiting)[-1]
            if not (coefficient := left[monomial]):
                continue
            if (row := self._rows.get(monomial)) is None:
                remainder[monomial] = coefficient
                continue
            subtracted[monomial] = coefficient
            spend(1 + len(row.polynomial) // 4)
            for other, weight in row.polynomial.items():
                if other not in left:
                    heapq.heappush(waiting, self._place(other))
                left[other] = left.get(other, 0) - coefficient * weight
        return remainder, subtracted

    def _place(self, monomial: Monomial) -> Any:
        if monomial not in self.seen:
            degree, factors = rank(monomial)
            self.seen[monomial] = (-degree, [(-key, -power) for key, power in factors], len(self.seen), monomial)
        return self.seen[monomial]

    def express(self, polynomial: Polynomial) -> dict[Move, fmpq] | None:
        """The coefficient of each move in the polynomial, if it lies in the span."""
        remainder, owed = self._reduce(polynomial)
        if remainder:
            return None
        moves = {}
        for lead, row in reversed(self._rows.items()):
            if coefficient := owed.get(lead, 0) / row.pivot:
                moves[row.move] = coefficient
                for earlier, weight in row.subtracted.items():
                    owed[earlier] = owed.get(earlier, 0) - coefficient * weight
        return moves
