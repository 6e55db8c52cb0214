"""Every proved statement of the ledger is mutated, and no mutant that is false may be proved."""

from contextlib import suppress
from dataclasses import replace

import pytest

from fourfold.numerics.errors import LimitError
from fourfold.proofs import ProofError, claims
from fourfold.proofs.formulas import Relation, Term, term
from fourfold.proofs.kernel.errors import allowance
from fourfold.proofs.kernel.theorem import Certificate, check
from fourfold.proofs.statements import Proved, Refuted

SEARCH_STEPS = 4_000
OPPOSITE = {">": "<", ">=": "<=", "<": ">", "<=": ">=", "!=": "=", "=": "="}


def proved_parts(parts):
    for part in parts:
        if isinstance(part, Refuted):
            yield from proved_parts(part.corrections)
        elif isinstance(part, Proved):
            yield part


def with_last_term(relation, change):
    right = relation.right
    changed = Term("add", *right.args[:-1], change(right.args[-1])) if right.op == "add" else change(right)
    return replace(relation, right=changed)


def changed_conclusions(true):
    """A changed sign and a changed coefficient. Against zero, those are the relation's direction and a constant."""
    if true.right.value == 0 or true.op != "=":
        return [Relation(true.left, OPPOSITE[true.op], true.right), with_last_term(true, lambda t: t + term(1))]
    return [with_last_term(true, lambda t: -t), with_last_term(true, lambda t: 2 * t)]


def is_false(part):
    """Only a certified counterexample counts. A limit has none, so the nearby values decide."""
    if part.statement.conclusions[0].left.op == "limit":
        return not hasattr(part.trials.random_check(0, 5), "examples")
    return part.trials.counterexample(attempts=12) is not None


def is_proved(mutant, proof, witness, true=None):
    """By the original lines with the change made in them, or by a short search from all that they establish."""
    statement, (goal, *_) = mutant.statement, mutant.statement.conclusions
    lines = tuple(replace(line, relation=goal) if line.relation == true else line for line in proof.lines)
    lines = tuple(
        replace(line, rule="combination")
        if line.rule == "assumption" and line.relation not in statement.assumptions
        else line
        for line in lines
    )
    with suppress(ProofError):
        return bool(check(statement, Certificate(lines, witness)))
    with suppress(ProofError, LimitError), allowance(SEARCH_STEPS):
        return bool(proof.have(goal).op if true is not None else mutant.prove())
    return False


@pytest.mark.parametrize("claim", claims(), ids=lambda claim: claim.id)
def test_no_false_mutant_is_proved(claim):
    parts = list(proved_parts(claim.parts())) if claim.recorded not in ("reproduced", "differs") else []
    assert parts or claim.recorded != "proved"
    false_mutants = 0
    for part in parts:
        proof, witness = part.search(), part.example()
        true = part.statement.conclusions[-1]
        mutants = [(replace(part, conclusions=goal), true) for goal in changed_conclusions(true)]
        if part.assuming:
            mutants.append((replace(part, assuming=part.assuming[:-1], sample=None, witness=None), None))
        for mutant, original in mutants:
            if is_false(mutant):
                false_mutants += 1
                assert not is_proved(mutant, proof, witness, original), mutant.statement
    assert false_mutants or not parts
