"""Lemmas 1 to 3: the Pythagorean law of relative entropy, and its extensions."""

from ...assumptions import independent, probabilities, same_margins, same_odds
from ...claim import claim
from ...formulas import Eq, Sum, log, size, term
from ...laws import extended_law
from ...proof import Proof
from ...statements import Proved
from ...tables import D, Table, indep, table
from . import SOURCE

I, J = size("I"), size("J")
P, Q = table("p", I, J), table("q", I, J)
P_hat = indep(P)
i, j = P.indices
UNDER_H0 = [probabilities(P, Q), independent(Q)]
PYTHAGORAS = Eq(D(P, Q), D(P, P_hat) + D(P_hat, Q))


def lemma_1(proof: Proof) -> None:
    by_rows = Sum((P.row(i) - P_hat.row(i)) * log(P.row(i) / Q.row(i)), i)
    by_columns = Sum((P.col(j) - P_hat.col(j)) * log(P.col(j) / Q.col(j)), j)
    ratio = Eq(log(P_hat[i, j] / Q[i, j]), log(P.row(i) / Q.row(i)) + log(P.col(j) / Q.col(j)))
    proof.have(ratio, "Both tables are products of their margins")
    rows = proof.have(Eq(P_hat.row(i), P.row(i)), "The fitted table keeps the row margins")
    columns = proof.have(Eq(P_hat.col(j), P.col(j)), "It keeps the column margins too")
    proof.chain(
        D(P, Q) - D(P, P_hat) - D(P_hat, Q),
        (Sum((P[i, j] - P_hat[i, j]) * ratio.left, i, j), "Writing out the three divergences and collecting the logs"),
        (by_rows + by_columns, "Summing the row term along rows, and the column term down columns"),
        (term(0), "The margins are equal"),
        using=[ratio, rows, columns],
    )
    proof.have(PYTHAGORAS, "Rearranging")


@claim(
    "cheng/eq-2.18",
    "The Pythagorean law of relative entropy",
    citation=f"{SOURCE}, Lemma 1, (2.18)",
    recorded="proved",
    summary="The law holds for every I×J table and every independent Q.",
)
def pythagorean_law() -> Proved:
    return Proved("Lemma 1", PYTHAGORAS, assuming=UNDER_H0, proof=lemma_1, zero_cells=[P])


def extended(X: Table, Z: Table, Y: Table, title: str) -> Proved:
    return Proved(
        title,
        Eq(D(X, Y), D(X, Z) + D(Z, Y)),
        assuming=[same_odds(Z, Y), same_margins(X, Z)],
        proof=lambda proof: extended_law(proof, X, Z, Y),
        zero_cells=[X],
    )


@claim("cheng/eq-3.1", "The extended Pythagorean law", citation=f"{SOURCE}, Lemma 2, (3.1)", recorded="proved")
def lemma_2() -> list[Proved]:
    return [extended(table("p", 2, 2), table("p′", 2, 2), table("q′", 2, 2), "The law")]


@claim("cheng/lemma-3", "The law for 2×J and I×J tables", citation=f"{SOURCE}, Lemma 3, (4.1)", recorded="proved")
def lemma_3() -> list[Proved]:
    return [
        extended(table("x", 2, J), table("z", 2, J), table("y", 2, J), "The law for every 2×J table"),
        extended(table("x", I, J), table("z", I, J), table("y", I, J), "The law for every I×J table"),
    ]
