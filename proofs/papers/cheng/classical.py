"""Section 2.1: the short forms of χ², and the standardised first cell Z_E."""

from fractions import Fraction

from ...claim import claim
from ...formulas import Eq, Sum, Term, define, sqrt
from ...proof import Proof, Weighted
from ...statements import Proved, Refuted
from ...tables import derived
from . import SOURCE
from .yule import NO_EMPTY_MARGIN, Z_Y, N, chi_squared, cross, difference, variance, x

i, j = x.indices
E = derived("e", x.row(i) * x.col(j) / N, i, j)
margins = define("M", x.row(1) * x.row(2) * x.col(1) * x.col(2))
GARBLED = "The subscripts of (2.6), (2.7) and (2.10) are garbled in our copy; the evident intended forms are checked."


def standardised(label: str, last_factor: Term) -> Term:
    return define(label, (x[1, 1] - E[1, 1]) / sqrt(margins / (N**2 * last_factor)))


Z_E = standardised("Z_E", N - 1)  # (2.10)


@claim(
    "cheng/eq-2.6",
    "The short forms of Pearson's and Yates's χ²",
    citation=f"{SOURCE}, (2.6)",
    recorded="proved",
    summary="The two short forms equal Σ(O − E)²/E and Σ(|O − E| − ½)²/E, for every 2×2 table with no empty margin.",
    notes=[GARBLED, "Where |O − E| is below ½ this correction overshoots zero, and below ¼ it makes χ² larger."],
)
def eq_2_6() -> Proved:
    yates = define("χ^2_c", N * (abs(cross) - N / 2) ** 2 / margins)
    plain = Eq(Sum((x[i, j] - E[i, j]) ** 2 / E[i, j], i, j), chi_squared)
    corrected = Eq(Sum((abs(x[i, j] - E[i, j]) - Fraction(1, 2)) ** 2 / E[i, j], i, j), yates)

    def steps(proof: Proof) -> None:
        proof.have(Eq(abs(x[i, j] - E[i, j]), abs(cross) / N), "All four cells are equally far from expectation")
        proof.have(Eq(Sum(1 / E[i, j], i, j), N**3 / margins), "Each pair of margins sums to N", using=[])
        proof.have(plain, "The square of that distance times that sum", using=[])
        proof.have(corrected, "The same, with the distance shortened by ½", using=[])

    return Proved("Both short forms", [plain, corrected], assuming=NO_EMPTY_MARGIN, proof=steps)


@claim(
    "cheng/ze-squared",
    "The square of the standardised first cell",
    citation=f"{SOURCE}, after (2.10)",
    recorded="refuted",
    summary="Z_E² is (N − 1)/N times χ², not χ²: at (1, 0; 0, 1) they are 1 and 2.",
    notes=[
        GARBLED,
        "The sentence goes on to replace N − 1 by N for Z_Y. If that proviso is meant for this half too, it is true.",
    ],
)
def ze_squared() -> Refuted:
    def steps(proof: Proof) -> None:
        deviation = x[1, 1] - E[1, 1]
        factor = N**2 * (N - 1) / margins
        simple = proof.have(Eq(deviation, cross / N), "The deviation, over a common denominator", using=[])
        square = proof.combine(Eq(Z_E**2, factor * deviation**2), "Squaring (2.10)")
        parts = Weighted(square), Weighted(simple, factor * (deviation + cross / N))
        proof.combine(Eq(Z_E**2, (N - 1) / N * chi_squared), "Comparing with (2.6)", *parts)

    given = [*NO_EMPTY_MARGIN, N > 1]
    right = Proved("With the factor (N − 1)/N", Eq(Z_E**2, (N - 1) / N * chi_squared), assuming=given, proof=steps)
    return Refuted("As printed", Eq(Z_E**2, chi_squared), assuming=given, at={x: [[1, 0], [0, 1]]}, corrected=right)


@claim(
    "cheng/ze-equals-zy",
    "The standardised first cell is Yule's statistic, with N for N − 1",
    citation=f"{SOURCE}, after (2.10)",
    recorded="proved",
    summary="With N in place of N − 1, Z_E equals Z_Y, sign included, for every 2×2 table with no empty margin.",
    notes=[GARBLED],
)
def ze_equals_zy() -> Proved:
    altered = standardised("Z′_E", N)

    def steps(proof: Proof) -> None:
        rows = x.row(1) * x.row(2)
        proof.have(Eq(x[1, 1] - E[1, 1], rows / N * difference), "The numerator of (2.10) is a multiple of Yule's")
        proof.have(Eq(sqrt(margins / N**3), rows / N * sqrt(variance)), "The denominator is the same multiple of his")
        proof.have(Eq(altered, Z_Y), "Dividing", using=[])

    return Proved("Z_E with N for N − 1", Eq(altered, Z_Y), assuming=NO_EMPTY_MARGIN, proof=steps)
