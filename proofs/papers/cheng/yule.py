"""Pearson's χ² and Yule's statistic for two proportions."""

from ...claim import claim
from ...formulas import Eq, define, sqrt
from ...proof import Proof
from ...statements import Proved
from ...tables import table
from . import SOURCE

x = table("x", 2, 2, domain="count")
N = define("N", x.total)
MARGINS = [x.row(1), x.row(2), x.col(1), x.col(2)]
NO_EMPTY_MARGIN = [margin > 0 for margin in MARGINS]

cross = x[1, 1] * x[2, 2] - x[1, 2] * x[2, 1]
chi_squared = define("χ^2", N * cross**2 / (x.row(1) * x.row(2) * x.col(1) * x.col(2)))  # (2.6)

difference = x[1, 1] / x.row(1) - x[2, 1] / x.row(2)
variance = (x.col(1) / N) * (1 - x.col(1) / N) * (1 / x.row(1) + 1 / x.row(2))
Z_Y = define("Z_Y", difference / sqrt(variance))  # (2.7)


@claim(
    "cheng/chi2-equals-zy2",
    "Pearson's χ² is the square of Yule's statistic",
    citation=f"{SOURCE}, after (2.7)",
    recorded="proved",
    summary="The two are equal for every 2×2 table with no empty margin.",
    notes=["The subscripts of (2.6) and (2.7) are garbled in our copy; the evident intended forms are checked."],
)
def chi2_equals_zy2() -> Proved:
    def steps(proof: Proof) -> None:
        simple_difference = cross / (x.row(1) * x.row(2))
        simple_variance = x.col(1) * x.col(2) / (N * x.row(1) * x.row(2))
        proof.have(Eq(difference, simple_difference), "The difference of the proportions, over a common denominator")
        proof.have(Eq(variance, simple_variance), "Its pooled variance, since each pair of margins sums to N")
        proof.chain(
            Z_Y**2,
            (simple_difference**2 / simple_variance, "Squaring, with those two forms"),
            (chi_squared, "Cancelling the row margins"),
        )

    return Proved("χ² and Yule's statistic", Eq(Z_Y**2, chi_squared), assuming=NO_EMPTY_MARGIN, proof=steps)
