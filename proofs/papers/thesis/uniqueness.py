"""Whether the estimate is unique, and what lies between two minima."""

from fractions import Fraction

from ....numerics.estimates.minimum import stationary_points
from ...assumptions import proportions
from ...claim import claim
from ...formulas import Eq, Term, define, derivative, sqrt, term
from ...outcome import Measurement
from ...proof import Proof, Weighted
from ...statements import Proved, Refuted
from . import SOURCE
from .convexity import COLUMN, ROW, N, a, b, x
from .iteration import GENTLE, ROW_SLOPE, STEEPEST, gentle
from .model import ORDINARY, STEPS, fitted, lam, neyman, over_cells, statistic

HALF = Fraction(1, 2)
SMALLEST = [[4, 1], [1, 4]]


def smallest(row: Term | Fraction, column: Term | Fraction) -> Term:
    """Neyman's statistic of the smallest table with positive cells that has two minima at λ = −2."""
    body = neyman(lambda i, j: term(SMALLEST[i - 1][j - 1]), fitted(term(row), term(column), term(10)))
    return define("MX^2(#, #)", body, row, column)


def landscape() -> Measurement:
    rows = [
        (str(table), point.kind, str(point.rows[0]), str(point.columns[0]), str(point.statistic))
        for table in (SMALLEST, [[10, 1], [1, 10]], [[20, 1], [1, 18]])
        for point in stationary_points(table, lambda_=-2, digits=4)
    ]
    return Measurement("Every stationary point at λ = −2", ("table", "kind", "p₁₊", "p₊₁", "statistic"), tuple(rows))


def two_estimates() -> Proved:
    low, high = define("p_−", (1 - 1 / sqrt(5)) / 2), define("p_+", (1 + 1 / sqrt(5)) / 2)
    first, second = a * (1 - b) - Fraction(1, 5), b * (1 - a) - Fraction(1, 5)
    squares = 125 * (first**2 + second**2)
    attained = [Eq(smallest(low, low), 5), Eq(smallest(high, high), 5)]

    def steps(proof: Proof) -> None:
        same = proof.have(Eq(smallest(a, b), 5 + squares), "Completing the squares", using=[])
        proof.combine(smallest(a, b) >= 5, "So 5 is the least value possible", Weighted(same), extra=squares)
        proof.have(attained[0], "It is reached where both squares are 0", using=[])
        proof.have(attained[1], "And at the mirror image", using=[])

    return Proved("At λ = −2, the table (4, 1; 1, 4) has two estimates", [smallest(a, b) >= 5, *attained], proof=steps)


def one_estimate() -> Proved:
    def steps(proof: Proof) -> None:
        proof.have(lam + 1 > 0, None)
        gentle(proof)
        limit = proof.combine(
            STEEPEST**2 <= 1, "The difference is (2λ + 1)/(λ + 1)²", Weighted(lam >= -HALF, -2 / (lam + 1) ** 2)
        )
        proof.combine(ROW_SLOPE**2 < 1, "So a step brings any two points closer", Weighted(GENTLE), Weighted(limit))

    return Proved(
        "For λ ≥ −1/2 the iteration has one fixed point, so the estimate is unique",
        ROW_SLOPE**2 < 1,
        assuming=[lam >= -HALF, ORDINARY[0]],
        proof=steps,
        textbook=["The mean value theorem"],
        notes=[STEPS, "At λ = 0 the steps are constant, and the one fixed point is the MLE."],
    )


@claim(
    "thesis/unique-estimate",
    "Strict convexity makes the estimate unique, for every λ",
    citation=f"{SOURCE}, after (2.4)",
    recorded="refuted",
    summary="The statistic is convex in the expected counts, but the independent tables are not a convex set: at "
    "λ = −2 the table (4, 1; 1, 4) has two estimates. With positive cells, the estimate is unique for λ ≥ −1/2.",
    notes=[
        "The table is unchanged by transposing it, or by exchanging both its rows and its columns. "
        "So an estimate that was unique would have both margins 1/2.",
        "Section 2.4 itself allows several limits when λ < 0. For a condition that covers more, see thesis/one-limit.",
    ],
)
def unique_estimate() -> Refuted:
    return Refuted(
        "For the table (4, 1; 1, 4) at λ = −2, the estimate has both margins 1/2",
        smallest(HALF, HALF) <= smallest(a, b),
        assuming=[proportions(a, b)],
        at={a: "1/3", b: "1/3"},
        measured=[landscape()],
        corrected=[two_estimates(), one_estimate()],
    )


def curves_upward() -> Proved:
    bend = derivative(statistic, a, a)
    terms = 2 * over_cells(lambda i, j: x[i, j] * (x[i, j] / (N * ROW[i] * COLUMN[j])) ** lam / ROW[i] ** 2)

    def steps(proof: Proof) -> None:
        same = proof.have(Eq(bend, terms), "Differentiating twice", using=[])
        proof.combine(bend > 0, "Every term is positive", Weighted(same), extra=terms)

    title = "The statistic curves upward along each margin, so it has no local maximum"
    return Proved(title, bend > 0, assuming=[*ORDINARY, proportions(a, b)], proof=steps)


@claim(
    "thesis/middle-limit",
    "Of three limits, one is a local maximum",
    citation=f"{SOURCE}, Remark 2",
    recorded="refuted",
    summary="The middle limit is a saddle point, since the statistic has no local maximum in its two margins. It is a "
    "maximum only along the curve on which one margin is the best for the other, which may be what is meant.",
)
def middle_limit() -> Refuted:
    return Refuted(
        "For the table (4, 1; 1, 4) at λ = −2, the statistic does not curve upward at the middle limit",
        derivative(smallest(a, b), a, a) <= 0,
        assuming=[Eq(derivative(smallest(a, b), a), 0), Eq(derivative(smallest(a, b), b), 0), Eq(a, HALF)],
        at={a: HALF, b: HALF},
        textbook=["At a local maximum, no second derivative along an axis is positive"],
        measured=[landscape()],
        corrected=curves_upward(),
    )
