"""Writing a proof: say what comes next and why, and the search finds the line that the kernel needs.

A step's `reason` is shown to the reader, followed by the earlier steps and assumptions that the checked line uses.
A step whose reason is None is checked like any other, but not shown.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace

from ..numerics.errors import LimitError
from .formulas import Eq, exp, index, log
from .kernel.errors import ProofError, allowance
from .kernel.rules import Context, Line, NotShown, Use, limit_conditions
from .kernel.signs import plainly
from .kernel.terms import POSITIVE, Operand, Relation, Term, bare, ordered, substitute, subterms, term, whole
from .kernel.theorem import Statement
from .search.combinations import ATTEMPT_STEPS, Search

__all__ = ["NotFound", "Proof", "Weighted"]

MAX_LIMIT_ORDER = 3


class NotFound(ProofError):
    """The search found no proof. The relation may still be true."""


@dataclass(frozen=True)
class Weighted:
    """A known relation, with its indices set `at` positions, multiplied by `times` and summed `over` indices."""

    fact: Relation
    times: Operand = 1
    over: Sequence[Term] = ()
    at: dict[Term, Operand] = field(default_factory=dict)


@dataclass(frozen=True)
class Remark:
    """How a line is shown. A line that `continues` a chain is shown without its left side."""

    reason: str | None
    continues: bool = False


class Proof:
    """The lines so far. Each method adds a relation, which it returns, or raises `ProofError`."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.context = Context(statement.assumptions)
        self.lines: list[Line] = []
        self.remarks: list[Remark] = []
        self._numbers: dict[Relation, int] = {}
        self._offered: list[Relation] = []  # what the search uses, unless it is told otherwise
        self._promised: dict[Relation, Callable[[], object]] = {}
        self._pending: set[Relation] = set()
        self._hiding = False
        self.may_write_out = True  # whether the search may write sums of fixed length term by term
        for size in ordered(letter for letter in statement.letters if letter.op == "size"):
            self._offer(self.add(Line(size >= size.args[1], "whole_numbers"), None))
        for assumption in statement.assumptions:
            self._offer(self.add(Line(assumption, "assumption"), None))

    def have(
        self,
        goal: Relation,
        reason: str | None = "",
        *,
        using: Iterable[Relation] | None = None,
        nonnegative: Sequence[Term] = (),
        deep: bool = True,
    ) -> Relation:
        """Prove `goal` from all that is known, or `using` only some of it.

        For an inequality, `nonnegative` may name evidently non-negative terms, such as squares, that make up the gap.
        """
        if self.knows(goal):
            return self._show(goal, reason)
        if bare(goal.left).op == "limit":
            return self._limit(goal, reason, using)
        self.require_defined(goal.difference, *nonnegative)
        facts = list(self.offered() if using is None else using)
        for line in self._proposals(goal, facts, nonnegative, deep):
            with suppress(ProofError):
                return self._offer(self.add(line, reason))
        raise NotFound(f"no proof was found of {goal}")

    def chain(self, start: Term, *steps: tuple[Term, str], using: Iterable[Relation] | None = None) -> Relation:
        """start = a = b = …, each step with its reason."""
        facts, links = list(self.offered() if using is None else using), []
        for end, reason in steps:
            links.append(self.have(Eq(links[-1].right if links else start, end), reason, using=facts))
            if len(links) > 1 and self.number(links[-1]) == len(self.lines) - 1:
                self.remarks[-1] = replace(self.remarks[-1], continues=True)
        self._offered = [fact for fact in self._offered if fact not in links or fact in facts]
        return self.combine(Eq(start, links[-1].right), None, *map(Weighted, links))

    def combine(
        self, goal: Relation, reason: str | None, *parts: Weighted, extra: Operand = 0, written_out: bool | None = None
    ) -> Relation:
        """With no search: the goal's left − right is the sum of the `parts` and of `extra`, whose sign is evident."""
        uses = tuple(map(self._use, parts))
        return self.add_either_way(Line(goal, "combination", uses, term(extra), bool(written_out)), reason)

    def apply(
        self, function: Callable[[Term], Term], fact: Relation, reason: str | None = "", op: str = ""
    ) -> Relation:
        """Apply log, exp or a power to both sides (or abs or factorial, to an equation). `op` may reverse it."""
        return self.follow("function", replace(fact.map(function), op=op or fact.op), fact, reason)

    def gibbs(self, t: Term, reason: str | None = "The logarithm lies below its tangent at 1") -> Relation:
        return self._offer(self.add(Line(log(t) <= t - 1, "gibbs"), reason))

    def modulus(self, t: Term) -> None:
        """|t| ≥ t and |t| ≥ −t."""
        for side in (t, -t):
            self._offer(self.add(Line(abs(t) >= side, "modulus"), None))

    def cancel(
        self, goal: Relation, fact: Relation, reason: str | None = "", *, times: Operand = 1, power: int = 1
    ) -> Relation:
        """The fact's left − right is `times` × (the goal's left − right)^`power`: so x² ≤ 0 gives x = 0."""
        return self.add_either_way(Line(goal, "cancellation", (self._use(Weighted(fact, times)),), term(power)), reason)

    def telescope(self, goal: Relation, along: Term, reason: str | None = "") -> Relation:
        """An equation that is trivial when the index `along` is 1, and whose gap is the same at k + 1 as at k."""
        k = index(along.args[0], along.args[1] - 1)
        gaps = [substitute(goal.difference, {along: position}) for position in (k + 1, k)]
        step = self.have(Eq(*gaps), None)
        self._offered = [fact for fact in self._offered if fact != step]
        return self.add_either_way(Line(goal, "telescoping", (Use(self.number(step)),), along), reason)

    def at_least_one_more(self, fact: Relation, reason: str | None = "They are whole numbers") -> Relation:
        """From a > b, between whole numbers, a ≥ b + 1."""
        return self._offer(self.follow("whole_numbers", fact.left >= fact.right + 1, fact, reason))

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Steps taken here are not shown, and afterwards are used only if they are named in `using`."""
        before, self._hiding, offered = self._hiding, True, list(self._offered)
        try:
            yield
        finally:
            self._hiding, self._offered = before, offered

    def promise(self, lemma: Relation, prove: Callable[[], object]) -> None:
        """Let the search use a lemma that is not proved yet. If it does, `prove` is called to add it."""
        if not self.knows(lemma):
            self._promised[lemma] = prove
        self._offer(lemma)

    def follow(self, rule: str, goal: Relation, fact: Relation, reason: str | None) -> Relation:
        return self.add_either_way(Line(goal, rule, (Use(self.number(fact)),)), reason)

    def add(self, line: Line, reason: str | None) -> Relation:
        """Hand a line to the kernel, first proving whatever it needs in order to be defined."""
        if self.knows(line.relation):
            return self._show(line.relation, reason)
        self._with_side_conditions(lambda: self.context.accept(line))
        self._numbers[line.relation] = len(self.lines)
        self.lines.append(line)
        self.remarks.append(Remark(None if self._hiding else reason))
        return line.relation

    def restate(self, line: Line, reason: str) -> None:
        """Prove a known relation again, in a way that reads better."""
        self.context.accept(line)
        self._numbers[line.relation] = len(self.lines)
        self.lines.append(line)
        self.remarks.append(Remark(reason))

    def require_defined(self, *terms: Term) -> None:
        self._with_side_conditions(lambda: [self.context.require_defined(t) for t in terms])

    def knows(self, relation: Relation) -> bool:
        return relation in self._numbers

    def number(self, fact: Relation) -> int:
        if not self.knows(fact) and fact in self._promised:
            self._promised.pop(fact)()
        if not self.knows(fact):
            raise ProofError(f"{fact} has not been proved or assumed")
        return self._numbers[fact]

    def offered(self) -> list[Relation]:
        return [fact for fact in self._offered if self.knows(fact) or fact in self._promised]

    def equations(self) -> list[Relation]:
        return [fact for fact in self.offered() if fact.op == "="]

    def _offer(self, fact: Relation) -> Relation:
        if fact not in self._offered and bare(fact.left).op != "limit":
            self._offered.append(fact)
        return fact

    def _show(self, fact: Relation, reason: str | None) -> Relation:
        number = self.number(fact)
        if self.remarks[number].reason is None and not self._hiding and self.lines[number].rule != "assumption":
            self.remarks[number] = Remark(reason)
        return self._offer(fact)

    def _use(self, part: Weighted) -> Use:
        at = tuple((i, term(position)) for i, position in part.at.items())
        return Use(self.number(part.fact), at, term(part.times), tuple(part.over))

    def add_either_way(self, line: Line, reason: str | None) -> Relation:
        """With its sums kept, or else written out."""
        try:
            return self._offer(self.add(line, reason))
        except ProofError:
            return self._offer(self.add(replace(line, written_out=not line.written_out), reason))

    def _with_side_conditions(self, action: Callable[[], object]) -> None:
        while True:
            try:
                action()
                return
            except NotShown as missing:
                if missing.condition in self._pending or self.knows(missing.condition):
                    raise
                self._pending.add(missing.condition)
                try:
                    with self.aside():
                        self.have(missing.condition)
                except NotFound:
                    raise missing from None
                finally:
                    self._pending.discard(missing.condition)

    def _proposals(self, goal: Relation, facts: list[Relation], hints: Sequence[Term], deep: bool) -> Iterator[Line]:
        """Lines that may prove the goal, the cheapest first."""
        ways = _ways([goal, *facts], goal) if self.may_write_out else [False]
        yield from self._evident(goal, ways)
        if goal.op == "!=":
            yield from self._by_sign(goal.difference, (">", "<"), goal, facts)
        elif goal.op == "=" and facts and deep and all(map(_is_product, (goal.left, goal.right))):
            with suppress(ProofError):
                yield self._by_logs(goal, facts)
        proved = [fact for fact in facts if self.knows(fact)]
        if self._pending and proved != facts and goal.op != "!=":  # a side condition seldom needs a lemma
            yield from self._searched(goal, proved, ways, hints, deep)
        if goal.op != "!=":
            yield from self._searched(goal, facts, ways, hints, deep)
        for written_out in ways if goal.op != "=" and deep else ():
            _, factors = self.context.algebra(written_out).factors(goal.difference)
            for factor in ordered(factors) if list(factors.values()) != [1] else ():
                yield from self._by_sign(factor, (">", "<", ">=", "<="), goal, facts)

    def _searched(
        self, goal: Relation, facts: list[Relation], ways: list[bool], hints: Sequence[Term], deep: bool
    ) -> Iterator[Line]:
        for written_out in ways:
            fixed = [i for i in ordered(goal.difference.free) if written_out and whole(i.args[1])]
            with suppress(ProofError):
                if fixed:
                    yield self._by_cases(goal, fixed[0], facts, hints, deep)
                elif line := Search(self, goal, facts, written_out).line(hints, deep):
                    yield line

    def _evident(self, goal: Relation, ways: list[bool]) -> Iterator[Line]:
        signed = goal.op != "=" or any(
            fact.op in ("<=", ">=") and fact.left.op != "size" for fact in self.context.facts
        )
        for written_out in ways:
            line = None
            with suppress(LimitError), allowance(ATTEMPT_STEPS):
                if 0 in goal.signs and self.context.algebra(written_out).vanishes(goal.difference):
                    line = Line(goal, "combination", written_out=written_out)
                elif signed and self.context.signs(goal.difference, goal.signs, written_out) <= goal.signs:
                    line = Line(goal, "combination", (), goal.difference, written_out)
            yield from [line] if line else ()

    def _by_sign(self, t: Term, ops: Sequence[str], goal: Relation, facts: list[Relation]) -> Iterator[Line]:
        """Settle the sign of a factor of the goal, after which the goal may be evident."""
        for op in ops if len(self.context.signs(t, written_out=self.may_write_out)) > 1 else ():
            with suppress(NotFound):
                with self.aside():
                    self.have(Relation(t, op, term(0)), using=facts, deep=False)
                yield Line(goal, "combination", (), goal.difference)
                yield from self._evident(goal, [True] * self.may_write_out)
                return

    def _by_logs(self, goal: Relation, facts: list[Relation]) -> Line:
        """Between products of positive factors, an equation is linear in their logs."""
        with self.aside():
            undone = self.apply(exp, self.have(goal.map(log), using=facts, deep=False))
        return Line(goal, "combination", (Use(self.number(undone)),))

    def _by_cases(self, goal: Relation, along: Term, facts: list[Relation], hints: Sequence[Term], deep: bool) -> Line:
        uses = []
        with self.aside():
            for value in range(1, (whole(along.args[1]) or 0) + 1):
                at = {along: term(value)}
                case = Relation(substitute(goal.left, at), goal.op, substitute(goal.right, at))
                self.have(case, using=facts, nonnegative=[substitute(hint, at) for hint in hints], deep=deep)
                uses.append(Use(self.number(case)))
        return Line(goal, "cases", tuple(uses), along)

    def _limit(self, goal: Relation, reason: str | None, using: Iterable[Relation] | None) -> Relation:
        facts = list(self.offered() if using is None else using)
        for order in range(MAX_LIMIT_ORDER + 1):
            *vanishing, last = limit_conditions(goal, order)
            with suppress(ProofError):
                with self.aside():
                    for condition in [*vanishing, last]:
                        self.have(condition, using=facts)
                for condition in vanishing:
                    self._show(condition, "At the limit point")
                self._show(last, "Differentiating above and below" if order else "At the limit point")
                uses = tuple(Use(self.number(condition)) for condition in [*vanishing, last])
                return self.add(Line(goal, "limit", uses), reason or ("L'Hôpital's rule" if order else "Continuity"))
        raise NotFound(f"l'Hôpital's rule does not give {goal}")


def _is_product(t: Term) -> bool:
    return (
        bare(t).op in ("mul", "div")
        and plainly(t) == POSITIVE
        and not any(p.op == "add" and not p.free for p in subterms(t))
    )


def _ways(relations: list[Relation], goal: Relation) -> list[bool]:
    """Whether to keep sums, to write them out, or both. Short sums are written out first if the goal names cells."""
    parts = subterms(*(relation.difference for relation in relations))
    longest = max((whole(t.args[1]) or 0 for t in parts if t.op == "index"), default=0)
    if not longest:
        return [False]
    cells = (t for t in subterms(goal.difference) if t.op == "cell" and t.args[1:])
    return (
        [True, False]
        if longest <= 3 and not goal.difference.free and any(not cell.free for cell in cells)
        else [False, True]
    )
