"""Fisher's exact test."""

from ...claim import claim
from ...formulas import Eq, Term, binomial, define, factorial
from ...proof import Proof
from ...statements import Proved
from ...tables import table
from ..kuang.sampling import conditioning
from . import SOURCE


@claim(
    "gregory/hypergeometric",
    "Given its margins, the first cell is hypergeometric",
    citation=f"{SOURCE}, Fisher's exact test",
    recorded="proved",
    summary="With no association, conditioning two binomials on their total gives the printed hypergeometric law.",
    notes=[
        "The lecture's R code compares probabilities in floating point, so it can miss a table that ties with the one "
        "observed. For (0, 4; 8, 4) the p-value is 1/13, but in R 4.2 the code gives 1/26, which is below 0.05."
    ],
)
def hypergeometric() -> Proved:
    return conditioning()


@claim(
    "gregory/transpose",
    "Fisher's test is the same for the transposed table",
    citation=f"{SOURCE}, Fisher's exact test",
    recorded="proved",
    summary="Exchanging rows and columns leaves the probability of every table unchanged, and so the p-value too.",
    notes=["The printed range of x is exactly that in which all four cells are counts."],
)
def transpose() -> Proved:
    O = table("O", 2, 2, domain="count")
    x, R, C, N = define("x", O[1, 1]), define("R_1", O.row(1)), define("C_1", O.col(1)), define("N", O.total)

    def chance(red: Term, drawn: Term) -> Term:
        return binomial(red, x) * binomial(N - red, drawn - x) / binomial(N, drawn)

    margins = factorial(R) * factorial(N - R) * factorial(C) * factorial(N - C)
    cells = factorial(x) * factorial(R - x) * factorial(C - x) * factorial(N - R - C + x)

    def steps(proof: Proof) -> None:
        proof.chain(
            chance(R, C),
            (margins / (factorial(N) * cells), "In factorials, which treat rows and columns alike"),
            (chance(C, R), "Regrouping by columns"),
        )

    return Proved("The two forms of the probability", Eq(chance(R, C), chance(C, R)), proof=steps)
