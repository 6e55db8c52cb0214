"""The tables that share their margins: how many there are, their order, and the direction in which they lie."""

from ...claim import claim
from ...formulas import Eq, Sum, define, delta, derivative, log, maximum, minimum, variable
from ...proof import Proof, Weighted
from ...statements import Proved
from ...tables import derived, odds_ratio, table
from . import SOURCE
from .yule import N, x


@claim(
    "cheng/sample-space-size",
    "The number of tables with given margins",
    citation=f"{SOURCE}, after (2.9)",
    recorded="proved",
    summary="There is one table more than the smallest margin, which is fewer than two binomials can produce.",
    notes=["The size of the two-binomial space is garbled in our copy; (x₁· + 1)(x₂· + 1) is evidently meant."],
)
def sample_space_size() -> Proved:
    lowest, highest = maximum(0, x.col(1) - x.row(2)), minimum(x.row(1), x.col(1))  # (2.9)
    count = define("K", highest - lowest + 1)
    smallest = minimum(minimum(x.row(1), x.col(1)), minimum(x.row(2), x.col(2)))
    room_up, room_down = minimum(x[1, 2], x[2, 1]), minimum(x[1, 1], x[2, 2])
    fewer = count < (x.row(1) + 1) * (x.row(2) + 1)

    def steps(proof: Proof) -> None:
        proof.chain(
            count,
            (room_up + room_down + 1, "The first cell can rise or fall until a cell of one diagonal is empty"),
            (smallest + 1, "Each margin is a cell of one diagonal plus a cell of the other"),
        )
        bound = proof.have(2 * count <= N + 2, "The smaller of two cells is at most their mean")
        proof.have(fewer, "Multiplying out", using=[bound, N > 0])

    return Proved("The size of (2.9)", [Eq(count, smallest + 1), fewer], assuming=[N > 0], proof=steps)


@claim(
    "cheng/eq-2.16",
    "The critical region is one-sided",
    citation=f"{SOURCE}, (2.15) and (2.16)",
    recorded="proved",
    summary="With the margins fixed the odds ratio rises with the first cell, so the region (2.16) is an upper tail.",
)
def eq_2_16() -> Proved:
    X, epsilon = table("x", 2, 2), variable("ε")
    rising, falling = [X[1, 1] + epsilon, X[2, 2] + epsilon], [X[1, 2] - epsilon, X[2, 1] - epsilon]
    odds = define("ψ", rising[0] * rising[1] / (falling[0] * falling[1]))
    slope = odds * (1 / rising[0] + 1 / rising[1] + 1 / falling[0] + 1 / falling[1])

    def steps(proof: Proof) -> None:
        formula = proof.have(Eq(derivative(odds, epsilon), slope), "Differentiating", using=[])
        proof.combine(derivative(odds, epsilon) > 0, "Every cell is positive", Weighted(formula), extra=slope)

    return Proved(
        "The odds ratio rises with ε",
        derivative(odds, epsilon) > 0,
        assuming=[cell > 0 for cell in rising + falling],
        proof=steps,
        sample=lambda draw: draw.set(epsilon, epsilon / (1 + abs(epsilon))),
    )


@claim(
    "cheng/figure-1",
    "The line of fixed margins is perpendicular to each surface of fixed odds ratio",
    citation=f"{SOURCE}, Figures 1 and 2",
    recorded="proved",
    summary="The line is perpendicular to every such surface, if angles are measured by Fisher information.",
    notes=["The paper names no inner product. We take Σ uv/p, the one that the divergence defines."],
)
def figure_1() -> Proved:
    P, v, t = table("p", 2, 2), table("v", 2, 2, domain="real"), variable("t")
    i, j = P.indices
    along_the_line = derived("u", 2 * delta(i, j) - 1, i, j)
    moved = derived("p(t)", P[i, j] + t * v[i, j], i, j, label="P + tV")
    change = derivative(log(odds_ratio(moved)), t, at=0)
    product = Sum(along_the_line[i, j] * v[i, j] / P[i, j], i, j)

    def steps(proof: Proof) -> None:
        reason = "Differentiating: the product vanishes just for the directions V that keep the odds ratio"
        proof.have(Eq(product, change), reason)

    return Proved("The product of the line's direction U with any direction V", Eq(product, change), proof=steps)
