"""The appendix: each step of the proofs of Lemmas 2 and 3, as written. Z is the primed table, Y the starred."""

from ...assumptions import same_margins, same_odds
from ...claim import claim
from ...examples import Draw, Given
from ...formulas import Eq, Ne, Relation, Sum, Term, exp, log, variable
from ...proof import Proof, Weighted
from ...statements import Proved, Refuted
from ...tables import Table, odds_ratio, table
from . import SOURCE

LETTERS = "The appendix's plain, primed and starred cells are x, z and y here."


def weighted_logs(weights: Table, above: Table, below: Table) -> Term:
    i, j = weights.indices
    return Sum(weights[i, j] * log(above[i, j] / below[i, j]), i, j)


@claim(
    "cheng/appendix-a1",
    "The first step in the proof of Lemma 2",
    citation=f"{SOURCE}, (A.1) and (A.2)",
    recorded="refuted",
    summary=(
        "As our copy has it (A.1) is false, for the logarithms on its left lack their primes. With the primes, which "
        "(A.2) and (A.3) have, it is true and proves Lemma 2."
    ),
    notes=[LETTERS, "Our copy cannot show whether the primes were lost in print or in transcription."],
)
def appendix_a1() -> Refuted:
    X, Z, Y = (table(letter, 2, 2) for letter in "xzy")
    given = [same_odds(Z, Y), same_margins(X, Z)]
    primed = Eq(weighted_logs(X, Z, Y), weighted_logs(Z, Z, Y))

    def bracket(row: int) -> Term:
        return log((Z[row, 1] / Y[row, 1]) / (Z[row, 2] / Y[row, 2]))

    def side_of_a2(T: Table) -> Term:
        first, second = (T[row, 1] * bracket(row) + T.row(row) * log(Z[row, 2] / Y[row, 2]) for row in (1, 2))
        return first + second

    def steps(proof: Proof) -> None:
        proof.have(Eq(bracket(1), bracket(2)), "The logarithms in large brackets are equal")
        proof.chain(
            primed.left,
            (side_of_a2(X), "Regrouping gives the left side of (A.2)"),
            (side_of_a2(Z), "This is (A.2): only the margins matter, and they are the same"),
            (primed.right, "Regrouping again"),
        )

    return Refuted(
        "(A.1) as written",
        Eq(weighted_logs(X, X, Y), weighted_logs(Z, Z, Y)),
        assuming=given,
        at={X: [[2, 1], [1, 2]], Z: [[1, 2], [2, 1]], Y: [[1, 2], [2, 1]]},
        corrected=Proved("(A.1) with its primes", primed, assuming=given, proof=steps, zero_cells=[X]),
    )


X, Z, Y = (table(letter, 2, 3) for letter in "xzy")
gamma = variable("γ", "positive")


def _arrange_a4(draw: Draw) -> None:
    same_odds(Z, Y).arrange(draw)
    draw.set(Z[1, 1], Z[1, 1] * gamma**2)
    draw.set(Z[1, 2], Z[1, 2] * gamma)


A4 = Given(tuple(Eq(odds_ratio(Z, 1, column) / odds_ratio(Y, 1, column), gamma) for column in (1, 2)), _arrange_a4)


def score(T: Table) -> Term:
    return 2 * T[1, 1] + T[1, 2]


def ell(row: int, column: int) -> Term:
    return log(Z[row, column] / Y[row, column])


def a5(T: Table) -> Relation:
    """(A.5), with the cells of T as the weights."""
    by_margins = T.row(1) * ell(1, 3) + T.col(1) * ell(2, 1) + T.col(2) * ell(2, 2) + (T.col(3) - T.row(1)) * ell(2, 3)
    return Eq(weighted_logs(T, Z, Y), score(T) * log(gamma) + by_margins)


def prove_a5(proof: Proof, T: Table, reason: str) -> Relation:
    first, second = (proof.apply(log, ratio, "Taking logs in (A.4)") for ratio in A4.relations)
    return proof.combine(a5(T), reason, Weighted(first, T[1, 1]), Weighted(second, T[1, 1] + T[1, 2]))


@claim(
    "cheng/appendix-a5",
    "The regrouping in the proof of Lemma 3",
    citation=f"{SOURCE}, (A.5)",
    recorded="proved",
    summary=(
        "(A.5) follows from (A.4) for every γ, and with γ = 1 it proves Lemma 3 for three columns. The argument that "
        "follows it is unsound: see cheng/appendix-gamma."
    ),
    notes=[LETTERS],
)
def appendix_a5() -> Proved:
    reason = "Using them to remove the logarithms of the first two cells of row 1"
    return Proved("(A.5)", a5(X), assuming=[A4], proof=lambda proof: prove_a5(proof, X, reason), zero_cells=[X])


@claim(
    "cheng/appendix-gamma",
    "The last step in the proof of Lemma 3",
    citation=f"{SOURCE}, after (A.5)",
    recorded="refuted",
    summary=(
        "(A.3) forces γ = 1 only if 2x₁₁ + x₁₂ and 2z₁₁ + z₁₂ differ, which they need not. The step also assumes "
        "(A.3), which was to be proved; Lemma 3 stands, because its hypothesis is γ = 1."
    ),
    notes=[LETTERS, "If (A.3) is meant for every X with these margins, the step is right, and proves the converse."],
)
def appendix_gamma() -> Refuted:
    given = [A4, same_margins(X, Z)]
    a3 = Eq(weighted_logs(X, Z, Y), weighted_logs(Z, Z, Y))
    gap = Eq(a3.left - a3.right, (score(X) - score(Z)) * log(gamma))

    def steps(proof: Proof) -> None:
        sides = [prove_a5(proof, X, "This is (A.5)"), prove_a5(proof, Z, "The same for the right side of (A.3)")]
        proof.have(gap, "Subtracting, so that the margins cancel", using=[*sides, *same_margins(X, Z).relations])

    def with_the_same_odds(draw: Draw) -> None:
        draw.set(gamma, 1)
        draw.set(Y.entry, Z.entry * Y[Z.indices[0], 1] * Y[1, Z.indices[1]])

    def converse(proof: Proof) -> None:
        with proof.aside():
            steps(proof)
        proof.have(gap, "The difference between the sides of (A.3), as above")
        nothing = proof.combine(Eq(gap.right, 0), "By (A.3)", Weighted(a3), Weighted(gap, -1))
        logs = proof.cancel(Eq(log(gamma), 0), nothing, "The other factor is not 0", times=score(X) - score(Z))
        proof.combine(Eq(gamma, 1), "Exponentiating", Weighted(proof.apply(exp, logs, None)))

    fitted = [[2, 1, 1], [1, 1, 2]]
    corrections = [
        Proved("The difference between the sides of (A.3)", gap, assuming=given, proof=steps, zero_cells=[X]),
        Proved(
            "Where the two sums differ, (A.3) does give γ = 1",
            Eq(gamma, 1),
            assuming=[*given, a3, Ne(score(X), score(Z))],
            proof=converse,
            sample=with_the_same_odds,
        ),
    ]
    return Refuted(
        "(A.3) and (A.4) give γ = 1",
        Eq(gamma, 1),
        assuming=[*given, a3],
        at={X: fitted, Z: fitted, Y: [[1, 1, 2], [1, 1, 2]], gamma: 2},
        corrected=corrections,
    )
