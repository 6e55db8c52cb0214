"""Finds a relation as a combination of known ones: exactly for an equation, up to non-negative terms otherwise."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from ...numerics.errors import LimitError
from ...numerics.precision import working_precision
from ..kernel import polynomials as poly
from ..kernel.errors import allowance
from ..kernel.polynomials import ONE, Monomial, Polynomial, add, as_term, plain, scale
from ..kernel.rules import Line, Use
from ..kernel.signs import times
from ..kernel.terms import NEGATIVE, POSITIVE, ZERO, Relation, Signs, Term, add_all, term
from ..kernel.values import Evaluation, Point
from . import lemmas
from .matching import Matcher, Move
from .simplex import nonnegative_weights
from .span import Span

if TYPE_CHECKING:
    from ..proof import Proof

ATTEMPT_STEPS = 150_000
WRITTEN_OUT_STEPS = 400_000
MAX_SIGNED_MONOMIALS = 400


class _Signed(NamedTuple):
    """A polynomial that is not negative: `direction` times a move on an inequality, or times an evident term."""

    polynomial: Polynomial
    source: Move | Term
    direction: int
    strict: bool


class Search:
    """One search, for one goal, with sums either kept or written out."""

    def __init__(self, proof: "Proof", goal: Relation, facts: Sequence[Relation], written_out: bool) -> None:
        self._proof, self._goal = proof, goal
        self._algebra = proof.context.algebra(written_out)
        self._equations = [fact for fact in reversed(facts) if fact.op == "="]  # the latest are tried first
        self._inequalities = [fact for fact in facts if fact.op not in ("=", "!=")]
        self._lemmas: dict[Relation, Callable[[], object]] = {}

    def line(self, hints: Sequence[Term], deep: bool) -> Line | None:
        """Try the cheap ways first: as it stands, then with its denominators cleared, then inside its functions."""
        for cleared, inside in [(False, False), (True, False), (False, True)][: 3 if deep else 2]:
            with suppress(LimitError), allowance(WRITTEN_OUT_STEPS if self._algebra.written_out else ATTEMPT_STEPS):
                if (found := self._attempt(hints, cleared, inside)) is not None:
                    break
        else:
            return None
        return self._assemble(*found)

    def _attempt(
        self, hints: Sequence[Term], cleared: bool, inside: bool
    ) -> tuple[dict[Move, fmpq], list[Term], Monomial] | None:
        target, below = self._algebra.normal(self._goal.difference), ONE
        if cleared:
            below = Monomial((base, -power) for base, power in poly.denominator(target).items())
            if not below or (self._goal.op != "=" and self._signs(below) != POSITIVE):
                return None
            target = self._algebra.numerator(target)
        signed = [] if self._goal.op == "=" else self._signed([target], hints)
        span = self._span([target, *(item.polynomial for item in signed)], inside)
        if span is None:
            return None
        found = self._equation(span, target) if self._goal.op == "=" else self._inequality(span, target, signed, hints)
        return found and (*found, below)

    def _span(self, targets: list[Polynomial], inside: bool) -> Span | None:
        matcher = Matcher(self._algebra, self._equations)
        factors = {factor for target in targets for monomial in target for factor in matcher.flat(monomial)[1]}
        self._offer(
            matcher,
            [*lemmas.of_equations(self._proof, self._equations, factors), *lemmas.of_groups(self._proof, factors)],
        )
        if inside:
            forms = [self._algebra.normal(relation.difference) for relation in [*self._equations, *self._lemmas]]
            factors |= {factor for form in forms for monomial in form for factor in matcher.flat(monomial)[1]}
            if not (carried := list(lemmas.of_arguments(self._proof, Span(matcher), factors))):
                return None
            self._offer(matcher, carried)
        return Span(matcher)

    def _offer(self, matcher: Matcher, offered: list[lemmas.Lemma]) -> None:
        for relation, prove in offered:
            self._lemmas[relation] = prove
            matcher.add(relation)

    def _equation(self, span: Span, target: Polynomial) -> tuple[dict[Move, fmpq], list[Term]] | None:
        for _ in span.grow([target]):
            if (moves := span.express(target)) is not None:
                return moves, []
        return None

    def _inequality(
        self, span: Span, target: Polynomial, signed: list[_Signed], hints: Sequence[Term]
    ) -> tuple[dict[Move, fmpq], list[Term]] | None:
        direction = 1 if 1 in self._goal.signs else -1
        target, size = scale(target, direction), -1
        for _ in span.grow([target, *(item.polynomial for item in signed)], rounds=1):
            span.remainder(target)
            if size == (size := len(span.seen)):
                continue
            nearby = [dict.fromkeys(list(span.seen)[:MAX_SIGNED_MONOMIALS], fmpq(1)), target]
            candidates = self._signed(nearby + [item.polynomial for item in signed], hints)
            weights = _weights(span, target, candidates, strict=0 not in self._goal.signs)
            if weights is not None:
                rest = add([target, *(scale(item.polynomial, -weight) for item, weight in weights)])
                moves = {move: weight * direction for move, weight in (span.express(rest) or {}).items()}
                weighted = [(item.source, weight * item.direction * direction) for item, weight in weights]
                moves |= {source: weight for source, weight in weighted if isinstance(source, Move)}
                return moves, [term(plain(weight)) * source for source, weight in weighted if isinstance(source, Term)]
        return None

    def _signed(self, near: list[Polynomial], hints: Sequence[Term]) -> list[_Signed]:
        """The known inequalities and evident terms that could help with these monomials."""
        matcher = Matcher(self._algebra, self._inequalities)
        monomials = list(dict.fromkeys([ONE, *(monomial for polynomial in near for monomial in polynomial)]))
        moves = [Move(fact, at, ONE, ()) for fact in self._inequalities for at in matcher.cases(fact)]
        moves += [move for m in monomials for raising in (False, True) for move in matcher.moves(m, raising)]
        found = [(move, times(self._signs(move.times), move.relation.signs)) for move in dict.fromkeys(moves)]
        evident = [*hints, *(as_term({m: fmpq(1)}) for m in monomials), *(t for m in monomials for t in _brackets(m))]
        found += [(t, self._algebra.signs.of(t)) for t in evident]
        return [
            _Signed(scale(self._form(matcher, source), max(signs - ZERO)), source, max(signs - ZERO), 0 not in signs)
            for source, signs in found
            if signs - ZERO in (POSITIVE, NEGATIVE)
        ]

    def _form(self, matcher: Matcher, source: Move | Term) -> Polynomial:
        return matcher.polynomial(source) if isinstance(source, Move) else self._algebra.normal(source)

    def _signs(self, monomial: Monomial) -> Signs:
        return self._algebra.signs.of(as_term({monomial: fmpq(1)}))

    def _assemble(self, moves: dict[Move, fmpq], evident: list[Term], below: Monomial) -> Line:
        multipliers: dict[Move, Polynomial] = defaultdict(dict)
        for move, weight in moves.items():
            multipliers[move._replace(times=ONE)][move.times] = weight
        for relation in dict.fromkeys(move.relation for move in moves):
            if not self._proof.knows(relation):
                self._lemmas[relation]()
        divisor = [as_term({below: fmpq(1)})] if below else []
        uses = (
            Use(self._proof.number(move.relation), move.at, _times(as_term(multiplier), divisor), move.over)
            for move, multiplier in multipliers.items()
        )
        extra = _times(add_all(evident), divisor)
        return Line(self._goal, "combination", tuple(uses), extra, self._algebra.written_out)


def _times(t: Term, factors: list[Term]) -> Term:
    return Term("mul", t, *factors) if factors else t


def _weights(
    span: Span, target: Polynomial, candidates: list[_Signed], strict: bool
) -> list[tuple[_Signed, fmpq]] | None:
    """Weights with Σ weight × candidate = target, modulo the span; if `strict`, some on a positive candidate."""
    columns: list[dict[object, fmpq]] = [dict(span.remainder(item.polynomial).items()) for item in candidates]
    if not strict:
        found = nonnegative_weights(columns, span.remainder(target))
        return None if found is None else [(candidates[number], weight) for number, weight in found.items()]
    columns = [
        column | ({"strict": fmpq(1)} if item.strict else {}) for column, item in zip(columns, candidates, strict=True)
    ]
    found = nonnegative_weights([*columns, scale(span.remainder(target), -1)], {"strict": fmpq(1)}) or {}
    copies = found.pop(len(columns), None)  # of the target
    return None if copies is None else [(candidates[number], weight / copies) for number, weight in found.items()]


def _brackets(monomial: Monomial) -> Iterator[Term]:
    """For an irrational constant such as log 2, its distances from rationals just below and just above it."""
    if monomial and not any(base.letters or base.free for base, _ in monomial):
        t = as_term({monomial: fmpq(1)})
        with working_precision(512):
            value = Evaluation(Point({}, {})).value(t, {})
            whole_part = (value * 10**60).floor().unique_fmpz() if not isinstance(value, fmpq) else None
        if whole_part is not None:
            yield from (t - Fraction(int(whole_part) + shift, 10**60) for shift in (0, 1))
