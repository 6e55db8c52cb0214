"""Section 2: the multinomial, two binomials and the hypergeometric laws, each from the last by conditioning."""

from ...assumptions import probabilities, proportions
from ...claim import claim
from ...examples import Draw
from ...formulas import Eq, Sum, Term, binomial, define, exp, factorial, index, log, size, variable
from ...proof import Proof
from ...statements import Proved
from ...tables import odds_ratio, table
from . import SOURCE
from .yule import N, x

P = table("p", 2, 2)
p1, p2 = variable("p_1", "positive"), variable("p_2", "positive")
q1, q2 = define("q_1", 1 - p1), define("q_2", 1 - p2)
psi = define("ψ", p1 * q2 / (p2 * q1))
BINOMIAL_TOTAL = "The number of successes in N independent trials with one probability is binomial"

coefficients = binomial(x.row(1), x[1, 1]) * binomial(x.row(2), x[2, 1])


def two_binomials(first: Term, second: Term) -> Term:
    """The probability of the table, if its rows are binomial with these success rates."""
    return coefficients * first ** x[1, 1] * (1 - first) ** x[1, 2] * second ** x[2, 1] * (1 - second) ** x[2, 2]


def given_the_rows() -> Proved:
    ways = factorial(N) / (factorial(x[1, 1]) * factorial(x[1, 2]) * factorial(x[2, 1]) * factorial(x[2, 2]))
    powers = P[1, 1] ** x[1, 1] * P[1, 2] ** x[1, 2] * P[2, 1] ** x[2, 1] * P[2, 2] ** x[2, 2]
    joint = define("Pr(x)", ways * powers)  # (2.2)
    of_rows = define("Pr(rows)", binomial(N, x.row(1)) * P.row(1) ** x.row(1) * P.row(2) ** x.row(2))
    first, second = define("p_1", P[1, 1] / P.row(1)), define("p_2", P[2, 1] / P.row(2))
    law = Eq(joint / of_rows, two_binomials(first, second))
    same_ratio = Eq(odds_ratio(P), first * (1 - second) / (second * (1 - first)))

    def steps(proof: Proof) -> None:
        proof.have(Eq(ways, binomial(N, x.row(1)) * coefficients), "Choosing the rows first, then within each row")
        proof.have(law, "Dividing each cell's probability by its row's", using=[])
        proof.have(same_ratio, "The row totals cancel from the odds ratio too", using=[])

    title = "Given its row totals, a multinomial table is two binomials"
    return Proved(title, [law, same_ratio], assuming=[probabilities(P)], proof=steps, textbook=[BINOMIAL_TOTAL])


def exponential_form() -> Proved:
    exponent = x[1, 1] * log(psi) + x.col(1) * log(p2 / q2)
    form = Eq(two_binomials(p1, p2), coefficients * q1 ** x.row(1) * q2 ** x.row(2) * exp(exponent))

    def steps(proof: Proof) -> None:
        odds = x[1, 1] * log(p1 / q1) + x[2, 1] * log(p2 / q2)
        proof.have(Eq(exponent, odds), "The odds ratio is the ratio of the two rows' odds")
        proof.have(form, "Taking one factor q out of each trial leaves the odds for each success", using=[])

    return Proved("The second line, in terms of the odds ratio", form, assuming=[proportions(p1, p2)], proof=steps)


@claim(
    "cheng/eq-2.3",
    "From the multinomial to two binomials",
    citation=f"{SOURCE}, (2.3)",
    recorded="proved",
    summary="Conditioning a multinomial table on its row totals gives two independent binomials, in both forms shown.",
    notes=["In our copy the last line has cells for the exponents of q₁ and q₂; the row totals are evidently meant."],
)
def eq_2_3() -> list[Proved]:
    return [given_the_rows(), exponential_form()]


@claim(
    "cheng/eq-2.4",
    "From two binomials to the extended hypergeometric law",
    citation=f"{SOURCE}, (2.4)",
    recorded="proved",
    summary="Given both margins, the first cell has the extended hypergeometric law, whose only parameter is ψ.",
    notes=[
        "The row totals are r₁ and r₂, the first column's total is c, and z lists the values of the first cell.",
        "The lower limit of the sum in (2.4) is garbled in our copy; that of (2.9) is evidently meant.",
    ],
)
def eq_2_4() -> Proved:
    r1, r2, c = (variable(name, "count") for name in ("r_1", "r_2", "c"))
    K = size("K", 1)
    z, k, l = table("z", K, domain="count"), index("k", K), index("l", K)

    def ways(at: Term) -> Term:
        return binomial(r1, z[at]) * binomial(r2, c - z[at])

    def joint(at: Term) -> Term:
        powers = p1 ** z[at] * q1 ** (r1 - z[at]) * p2 ** (c - z[at]) * q2 ** (r2 - c + z[at])
        return define("Pr(#)", ways(at) * powers, z[at])

    common = define("A", q1**r1 * q2**r2 * (p2 / q2) ** c)
    normaliser = define("C_t", Sum(ways(l) * psi ** z[l], l))
    law = Eq(joint(k) / Sum(joint(l), l), ways(k) * psi ** z[k] / normaliser)

    def steps(proof: Proof) -> None:
        proof.have(Eq(joint(k), common * ways(k) * psi ** z[k]), "By (2.3), with a factor A that the margins fix")
        proof.have(Eq(Sum(joint(l), l), common * normaliser), "Summing over the tables with these margins", using=[])
        proof.have(law, "Dividing, so that A cancels", using=[])

    def sample(draw: Draw) -> None:
        """Margins wide enough for every first cell drawn."""
        draw.set(r1, r1 + z.total)
        draw.set(c, c + z.total)
        draw.set(r2, r2 + c)

    cells_are_counts = [z[k] <= r1, z[k] <= c, c - z[k] <= r2]
    return Proved("(2.4)", law, assuming=[proportions(p1, p2), *cells_are_counts], proof=steps, sample=sample)


@claim(
    "cheng/eq-2.8",
    "The hypergeometric law of Fisher's exact test",
    citation=f"{SOURCE}, (2.8)",
    recorded="proved",
    summary="With equal success rates, the first cell given both margins is hypergeometric, whatever the common rate.",
    notes=["The subscripts of (2.8) are garbled in our copy; (2.4) at ψ = 1, which the text specifies, is checked."],
)
def eq_2_8() -> Proved:
    p = variable("p", "positive")
    powers = p ** x.col(1) * (1 - p) ** x.col(2)
    joint = define("Pr(x)", two_binomials(p, p))
    of_columns = define("Pr(columns)", binomial(N, x.col(1)) * powers)
    law = Eq(joint / of_columns, coefficients / binomial(N, x.col(1)))

    def steps(proof: Proof) -> None:
        proof.have(Eq(joint, coefficients * powers), "Collecting the powers in (2.3), with one rate for both rows")
        proof.have(law, "Dividing, so that the rate cancels", using=[])

    return Proved("(2.8)", law, assuming=[proportions(p)], proof=steps, textbook=[BINOMIAL_TOTAL])
