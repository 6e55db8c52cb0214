"""Remark 1: the statistic is convex in the margins for every table just when λ ≥ −1/2."""

from fractions import Fraction

from ...assumptions import proportions
from ...claim import claim
from ...formulas import Eq, Term, define, derivative, log, term
from ...proof import Proof, Weighted
from ...statements import Proved, Refuted
from . import SOURCE
from .convexity import CELLS, COLUMN, ROW, N, a, b, curvature, u, v, x
from .model import ORDINARY, counts, divergence, fitted, lam, log_ratio, over_cells, t

HALF = Fraction(1, 2)
HESSIAN_TEST = "On an open convex set, a smooth function is convex just when its Hessian is positive semidefinite"


def f(i: int, j: int) -> Term:
    """The part of a cell's term that depends on the margins."""
    return define(f"f_{{{i}{j}}}", 2 * x[i, j] ** (lam + 1) / (lam * (lam + 1) * (N * ROW[i] * COLUMN[j]) ** lam))


def weight(i: int, j: int) -> Term:
    return define(f"w_{{{i}{j}}}", x[i, j] ** (lam + 1) / ((lam + 1) * (N * ROW[i] * COLUMN[j]) ** lam))


def squares(i: int, j: int) -> Term:
    down, across = u / ROW[i], v / COLUMN[j]
    together, apart = (down + across, down - across) if i == j else (down - across, down + across)
    return weight(i, j) * ((2 * lam + 1) * together**2 + apart**2)


def convex() -> Proved:
    form = curvature(define("T", over_cells(f) - 2 * N / (lam * (lam + 1))), "T")

    def steps(proof: Proof) -> None:
        proof.have(2 * lam + 1 >= 0, "By the bound on λ")
        proof.have(lam + 1 > 0, "So every weight w is positive")
        signs = []
        for i, j in CELLS:
            cell = curvature(f(i, j), f"f_{{{i}{j}}}")
            same = proof.have(Eq(cell, squares(i, j)), "Differentiating twice and completing the squares", using=[])
            signs.append(proof.combine(cell >= 0, "No factor is negative", Weighted(same), extra=squares(i, j)))
        proof.combine(form >= 0, "The Hessian of a sum is the sum of the Hessians", *map(Weighted, signs))

    return Proved(
        "The statistic is convex for every λ ≥ −1/2 but 0",
        form >= 0,
        assuming=[lam >= -HALF, ORDINARY[0], proportions(a, b)],
        proof=steps,
        zero_cells=[x],
        textbook=[HESSIAN_TEST],
        notes=["Q is the Hessian's quadratic form in the direction (u, v)."],
    )


def convex_at_0() -> Proved:
    form = curvature(define("G^2", log_ratio(counts(), fitted())), "G^2")
    diagonal = 2 * over_cells(lambda i, j: x[i, j] * ((u / ROW[i]) ** 2 + (v / COLUMN[j]) ** 2))

    def steps(proof: Proof) -> None:
        same = proof.have(Eq(form, diagonal), "Differentiating twice", using=[])
        proof.combine(form >= 0, "It is a sum of squares", Weighted(same), extra=diagonal)

    title = "So is its limit at λ = 0"
    return Proved(title, form >= 0, assuming=[proportions(a, b)], proof=steps, textbook=[HESSIAN_TEST])


def along_the_diagonal(k: Term, index: Term | None) -> Term:
    """The second derivative at margins 1/2 and 1/2, as both rise together, for the table (k, 1; 1, k)."""

    def observed(i: int, j: int) -> Term:
        return k if i == j else term(1)

    def expected(i: int, j: int) -> Term:
        return define(f"m_{{{i}{j}}}", define("N", 2 * k + 2) * shares[i] * shares[j])

    shares = {1: HALF + t, 2: HALF - t}
    body = log_ratio(expected, observed) if index is None else divergence(observed, expected, index)
    return derivative(define("T(#)", body, t), t, t, at=0)


def not_convex() -> Proved:
    k = define("k", ((2 * lam + 1) ** 2) ** (-1 / (lam + 1)))
    bend, scale = along_the_diagonal(k, lam), (2 / (k + 1)) ** lam
    negative = 64 * scale / (2 * lam + 1)

    def steps(proof: Proof) -> None:
        proof.have(2 * lam + 1 < 0, "By the bound on λ")
        general = 32 * scale * ((2 * lam + 1) * k ** (lam + 1) + 1) / (lam + 1)
        same = proof.chain(bend, (general, "Differentiating twice"), (negative, "By the choice of k"), using=[])
        proof.combine(bend < 0, "Only the denominator is negative", Weighted(same), extra=negative)

    return Proved(
        "For every λ < −1/2 but −1, the table (k, 1; 1, k) is not convex",
        bend < 0,
        assuming=[lam < -HALF, ORDINARY[1]],
        proof=steps,
        textbook=[HESSIAN_TEST, "Continuity in the counts, by which a table of whole numbers does as well"],
        notes=[
            "Both margins are 1/2 + t. Scaling the counts scales the statistic, so only k need be near a fraction. "
            "At λ = −2, k is 9."
        ],
    )


def not_convex_at_minus_1() -> Proved:
    bend = along_the_diagonal(term(8), None)

    def steps(proof: Proof) -> None:
        proof.have(Eq(bend, 72 * (4 - 2 * log(8))), "Differentiating twice", using=[])
        proof.have(bend < 0, "The log of 8 is above 2")

    return Proved("At λ = −1, the table (8, 1; 1, 8) is not convex", bend < 0, proof=steps, textbook=[HESSIAN_TEST])


@claim(
    "thesis/remark-1",
    "That λ > −1/2 is not sufficient for convexity",
    citation=f"{SOURCE}, Remark 1 after Theorem 2.3",
    recorded="refuted",
    summary="Böhning and Holling were right: the statistic is convex in the margins for every table when λ ≥ −1/2. "
    "The bound is sharp, since for every λ below it some table is not convex.",
    notes=[
        "The remark is right that a positive determinant is not enough: the first entry of the Hessian must be "
        "positive too. That entry is λ(λ + 1) f₁₁/p₁₊², which looks negative for λ between −1 and 0; but f₁₁ holds "
        "the factor 1/(λ(λ + 1)), so the entry is positive for every λ.",
        "One point only shows that the objection fails there. What refutes the remark is the corrected statement, "
        "which is proved for every table and every λ ≥ −1/2.",
        "Our copy has lost the remark's example of a function with determinant 36; nothing here depends on it.",
    ],
)
def remark_1() -> Refuted:
    return Refuted(
        "Between λ = −1/2 and 0, a cell's Hessian fails the test on its first entry",
        derivative(f(1, 1), a, a) < 0,
        assuming=[lam > -HALF, lam < 0, proportions(a, b)],
        at={x: [[1, 1], [1, 1]], lam: "-1/4", a: HALF, b: HALF},
        textbook=[HESSIAN_TEST],
        corrected=[convex(), convex_at_0(), not_convex(), not_convex_at_minus_1()],
    )
