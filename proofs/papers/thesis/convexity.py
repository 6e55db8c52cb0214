"""Theorem 2.3: for λ > 0 the statistic is a convex function of the two margins."""

from ...assumptions import proportions
from ...claim import claim
from ...formulas import Eq, Term, define, derivative, variable
from ...proof import Proof, Weighted
from ...statements import Proved
from ...tables import table
from . import SOURCE

lam = variable("λ", "positive")
a, b = variable("p_{1+}", "positive"), variable("p_{+1}", "positive")
u, v = variable("u"), variable("v")
x = table("x", 2, 2)
N = define("N", x.total)
CELLS = [(1, 1), (1, 2), (2, 1), (2, 2)]
INSIDE_THE_SQUARE = proportions(a, b)

ROW = {1: a, 2: 1 - a}
COLUMN = {1: b, 2: 1 - b}


def constant(i: Term | int, j: Term | int) -> Term:
    return define("C_{##}", 2 * x[i, j] ** (lam + 1) / (lam * (lam + 1) * N**lam), i, j)


def f(i: int, j: int) -> Term:
    return define(f"f_{{{i}{j}}}", constant(i, j) * ROW[i] ** -lam * COLUMN[j] ** -lam)


statistic = define("T", f(1, 1) + f(1, 2) + f(2, 1) + f(2, 2) - 2 * N / (lam * (lam + 1)))


def curvature(g: Term, name: str) -> Term:
    """The Hessian's quadratic form, in the direction (u, v)."""
    form = u**2 * derivative(g, a, a) + 2 * u * v * derivative(g, a, b) + v**2 * derivative(g, b, b)
    return define(f"Q({name})", form)


def hessians() -> Proved:
    entries = []
    for i, j in CELLS:
        cross = lam**2 * f(i, j) / (ROW[i] * COLUMN[j])
        entries += [
            Eq(derivative(f(i, j), a, a), lam * (lam + 1) * f(i, j) / ROW[i] ** 2),
            Eq(derivative(f(i, j), a, b), cross if i == j else -cross),
            Eq(derivative(f(i, j), b, b), lam * (lam + 1) * f(i, j) / COLUMN[j] ** 2),
        ]

    def steps(proof: Proof) -> None:
        for entry in entries:
            proof.have(entry, "Differentiating twice", using=[])

    return Proved("The four Hessians", entries, assuming=[INSIDE_THE_SQUARE], proof=steps)


def semidefinite() -> Proved:
    def steps(proof: Proof) -> None:
        for i, j in CELLS:
            s, t = u / ROW[i], v / COLUMN[j]
            squares = lam * f(i, j) * (lam * (s + t if i == j else s - t) ** 2 + s**2 + t**2)
            form = curvature(f(i, j), f"f_{{{i}{j}}}")
            proof.have(Eq(form, squares), "Differentiating twice and completing the square", using=[])
            proof.combine(form >= 0, "Every factor is positive or a square", Weighted(Eq(form, squares)), extra=squares)
        forms = [Weighted(curvature(f(i, j), f"f_{{{i}{j}}}") >= 0) for i, j in CELLS]
        proof.combine(curvature(statistic, "T") >= 0, "The Hessian of a sum is the sum of the Hessians", *forms)

    return Proved(
        "The Hessian of the statistic is positive semidefinite",
        curvature(statistic, "T") >= 0,
        assuming=[INSIDE_THE_SQUARE],
        proof=steps,
        zero_cells=[x],
        textbook=["A function whose Hessian is positive semidefinite on an open convex set is convex there"],
    )


def decomposition() -> Proved:
    def cell(i: int, j: int) -> Term:
        return x[i, j] * ((x[i, j] / (N * ROW[i] * COLUMN[j])) ** lam - 1)

    divergence = 2 / (lam * (lam + 1)) * (cell(1, 1) + cell(1, 2) + cell(2, 1) + cell(2, 2))
    title = "The statistic is the sum of four terms, less a constant"
    return Proved(title, Eq(divergence, statistic), assuming=[INSIDE_THE_SQUARE], zero_cells=[x])


@claim(
    "thesis/theorem-2.3",
    "The power-divergence statistic is convex in the margins for λ > 0",
    citation=f"{SOURCE}, Theorem 2.3",
    recorded="proved",
    summary="For every λ > 0, each cell's Hessian is positive semidefinite, so the statistic is convex.",
    notes=["Our copy has lost the three inequalities of the proof; the Hessians here are our reconstruction."],
)
def theorem_2_3() -> list[Proved]:
    return [decomposition(), hessians(), semidefinite()]
