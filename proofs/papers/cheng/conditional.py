"""Theorems 1 and 2: the likelihood-ratio law on the tables with given margins depends only on the odds ratio."""

from ...assumptions import independent, probabilities, same_margins, same_odds
from ...claim import claim
from ...examples import Draw, Given
from ...formulas import Eq, Sum, Term, define, delta, exp, factorial, index, size, variable
from ...laws import extended_law, gibbs_inequality
from ...proof import Proof, Weighted
from ...statements import Proved, Refuted
from ...tables import D, Table, derived, odds_ratio, table
from . import SOURCE

N, K = variable("N", "positive count"), size("K")
Q = table("q", 2, 2)
i, j = Q.indices
k = index("k", K)
members = table("p", 2, 2, K)  # layer k is the kth table of the sample space, as proportions
member = Table("P_k", "p", (i, j), lambda row, column: members[row, column, k])
critical = table("c", K, domain="count")
READING = (
    "Pₖ runs over the tables with the observed margins, and cₖ is 1 in the critical region and 0 outside. As in the "
    "paper, probability here is the normalised likelihood ratio (2.13); for the true law see cheng/eq-2.20-exact."
)


def weight(model: Table) -> Term:
    return exp(-N * D(member, model))


def tail(model: Table) -> Term:
    normaliser = define(f"S({model.label})", Sum(weight(model), k))
    return define(f"Pr(CR; {model.label})", Sum(critical[k] * weight(model), k) / normaliser)


def members_share_margins_with(Z: Table) -> Given:
    def arrange(draw: Draw) -> None:
        """Each member is Z, moved along the line (2.15)."""
        down, up = min(draw.value(Z[1, 1]), draw.value(Z[2, 2])), min(draw.value(Z[1, 2]), draw.value(Z[2, 1]))
        share = members[1, 1, k] / (members[1, 1, k] + members[2, 2, k])  # of the way along; 0 and 1 are the ends
        epsilon = (down + up) * share - down
        draw.set(members[i, j, k], Z[i, j] + epsilon * (2 * delta(i, j) - 1))
        draw.set(critical[k], 1 - delta(k, 1))

    return Given((Eq(members.margin(i, None, k), Z.row(i)), Eq(members.margin(None, j, k), Z.col(j))), arrange)


def invariance(title: str, Z: Table, given: list[Given], lemma: str) -> Proved:
    """The law under Q is the law under Z, which has the odds ratio of Q and the observed margins."""

    def steps(proof: Proof) -> None:
        with proof.aside():
            proof.have(Eq(odds_ratio(Z), odds_ratio(Q)))
            law = extended_law(proof, member, Z, Q)
        proof.have(law, lemma)
        with proof.aside():
            exponents = Eq(-N * D(member, Q), -N * D(member, Z) - N * D(Z, Q))
            powers = proof.apply(exp, proof.combine(exponents, None, Weighted(law, -N)))
        common = exp(-N * D(Z, Q))
        each = proof.combine(Eq(weight(Q), common * weight(Z)), "One factor is common to all tables", Weighted(powers))
        whole = Eq(Sum(weight(Q), k), common * Sum(weight(Z), k))
        proof.combine(whole, "Summing over the sample space", Weighted(each, over=[k]))
        part = Eq(Sum(critical[k] * weight(Q), k), common * Sum(critical[k] * weight(Z), k))
        proof.combine(part, "Summing over the critical region", Weighted(each, critical[k], [k]))
        proof.combine(
            Eq(tail(Q), tail(Z)),
            "Dividing, so that the common factor cancels",
            Weighted(part, 1 / whole.left),
            Weighted(whole, -tail(Z) / whole.left),
        )

    assumptions = [*given, members_share_margins_with(Z)]
    return Proved(title, Eq(tail(Q), tail(Z)), assuming=assumptions, proof=steps, zero_cells=[members])


def nearest(Z: Table, given: list[Given]) -> Proved:
    P = table("p", 2, 2)

    def steps(proof: Proof) -> None:
        positive = gibbs_inequality(proof, Z, Q)
        with proof.aside():
            law = extended_law(proof, P, Z, Q)
        proof.have(law, "Lemma 2, (3.1)")
        proof.combine(D(P, Q) >= D(P, Z), "Dropping the last term", Weighted(law), Weighted(positive))

    title = "P′ is the projection: no table with its odds ratio is closer to P"
    return Proved(title, D(P, Q) >= D(P, Z), assuming=[*given, same_margins(P, Z)], proof=steps, zero_cells=[P])


@claim(
    "cheng/theorem-1",
    "Every independent table gives the same conditional law",
    citation=f"{SOURCE}, Theorem 1, (2.20)",
    recorded="proved",
    summary="Given the margins, the likelihood-ratio law is the same under every independent Q as under the estimate.",
    notes=[READING],
)
def theorem_1() -> Proved:
    fitted = table("p̂", 2, 2, label="P̂")
    given = [probabilities(Q, fitted), independent(Q), independent(fitted)]
    return invariance("Theorem 1", fitted, given, "Lemma 1, (2.18)")


@claim(
    "cheng/theorem-2",
    "The conditional law depends on the alternative only through its odds ratio",
    citation=f"{SOURCE}, Theorem 2, (3.2)",
    recorded="proved",
    summary="Given the margins, the likelihood-ratio law is the same under any two tables with the same odds ratio.",
    notes=[READING],
)
def theorem_2() -> list[Proved]:
    projection = table("p′", 2, 2)
    given = [probabilities(Q, projection), same_odds(projection, Q)]
    return [invariance("Theorem 2", projection, given, "Lemma 2, (3.1)"), nearest(projection, given)]


@claim(
    "cheng/eq-2.20-exact",
    "The equations (2.13), (2.20) and (3.2), read as true probabilities",
    citation=f"{SOURCE}, (2.13), (2.20) and (3.2)",
    recorded="refuted",
    summary=(
        "The normalised likelihood ratio only approximates the true conditional law: two tables whose probabilities "
        "are as 2 to 3 get 16 to 27. The true law, too, depends on Q through its odds ratio alone."
    ),
    notes=[
        "X and Y have the same margins, so equal laws would give them the same relative probability. They are the "
        "smallest such pair with no empty cell on which the laws differ.",
        "The notation invites this reading, but the paper's Tables 1 and 2 do keep the two laws apart.",
    ],
)
def exact_reading() -> Refuted:
    X, Y = table("x", 2, 2, domain="positive count"), table("y", 2, 2, domain="positive count")
    cells = [(1, 1), (1, 2), (2, 1), (2, 2)]

    def probability(T: Table) -> Term:
        a, b, c, d = (Q[at] ** T[at] / factorial(T[at]) for at in cells)
        return define(f"f({T.label}; Q)", factorial(T.total) * a * b * c * d)

    def likelihood_ratio(T: Table) -> Term:
        proportions = derived(f"p({T.label})", T[i, j] / T.total, i, j, label=f"P({T.label})")
        return exp(-T.total * D(proportions, Q))

    def factorials(T: Table) -> Term:
        a, b, c, d = (factorial(T[at]) for at in cells)
        return a * b * c * d

    relative = probability(X) / probability(Y)
    true_law = Eq(relative, odds_ratio(Q) ** (X[1, 1] - Y[1, 1]) * factorials(Y) / factorials(X))

    def sample(draw: Draw) -> None:
        step = draw.integer(0, 5)
        draw.set(X[i, j], Y[i, j] + step * delta(i, j))
        draw.set(Y[i, j], Y[i, j] + step * (1 - delta(i, j)))

    margins = same_margins(X, Y).relations
    right = Proved("The true law depends only on ψ", true_law, assuming=[probabilities(Q), *margins], sample=sample)
    return Refuted(
        "As true probabilities",
        Eq(relative, likelihood_ratio(X) / likelihood_ratio(Y)),
        assuming=[probabilities(Q), independent(Q), *margins],
        at={X: [[2, 1], [1, 3]], Y: [[1, 2], [2, 2]], Q: [["9/49", "12/49"], ["12/49", "16/49"]]},
        corrected=right,
    )
