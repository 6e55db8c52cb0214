"""Lemma 1, the Pythagorean law of relative entropy, and mutual information as a minimum."""

from ...assumptions import independent, probabilities
from ...claim import claim
from ...formulas import Eq, Sum, log, term
from ...laws import equal_tables, gibbs_inequality
from ...proof import Proof
from ...prover.language import parse
from ...statements import Proved
from ...tables import D, indep, information
from . import SOURCE

LEMMA_1 = parse("D(P||Q) = D(P||indep(P)) + D(indep(P)||Q)", given="independent(Q)", shape="IxJ")
(PYTHAGORAS,), UNDER_H0 = LEMMA_1.conclusions, LEMMA_1.givens
I, J = LEMMA_1.sizes
P, Q = LEMMA_1.tables.values()
P_hat = indep(P)
i, j = P.indices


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


def gibbs(proof: Proof) -> None:
    tangent = proof.gibbs(Q[i, j] / P[i, j])
    summed = D(P, Q) >= Sum(P[i, j] - Q[i, j], i, j)
    proof.have(summed, "Weighting by the cells of P and summing", using=[tangent])
    proof.have(D(P, Q) >= 0, "Both tables sum to 1", using=[summed, *proof.equations()])


def lower_bound(proof: Proof) -> None:
    with proof.aside():
        lemma_1(proof)
    law = proof.have(PYTHAGORAS, "Lemma 1")
    proof.have(D(P, Q) >= D(P, P_hat), "Dropping the last term", using=[law, gibbs_inequality(proof, P_hat, Q)])


def only_at_the_fit(proof: Proof) -> None:
    with proof.aside():
        lemma_1(proof)
    proof.have(PYTHAGORAS, "Lemma 1")
    proof.have(D(P_hat, Q) <= 0, "Subtracting")
    equal_tables(proof, P_hat, Q)


@claim(
    "cheng/eq-2.19",
    "Mutual information is the least divergence from independence",
    citation=f"{SOURCE}, (2.19)",
    recorded="proved",
    summary="For every I×J table, D(P‖Q) over independent Q is least at the product of the margins, and only there.",
)
def mutual_information() -> list[Proved]:
    return [
        Proved(
            "Gibbs's inequality",
            D(P, Q) >= 0,
            assuming=[probabilities(P, Q)],
            proof=gibbs,
            zero_cells=[P],
        ),
        Proved(
            "The product of the margins is an independent table, at the divergence I(P)",
            [Eq(P_hat.total, 1), *independent(P_hat).relations, Eq(information(P), D(P, P_hat))],
            assuming=[probabilities(P)],
            zero_cells=[P],
        ),
        Proved(
            "No independent table is nearer",
            D(P, Q) >= D(P, P_hat),
            assuming=UNDER_H0,
            proof=lower_bound,
            zero_cells=[P],
        ),
        Proved(
            "No other is as near",
            Eq(P_hat[i, j], Q[i, j]),
            assuming=[*UNDER_H0, Eq(D(P, Q), D(P, P_hat))],
            proof=only_at_the_fit,
            sample=lambda draw: draw.set(Q[i, j], P_hat[i, j]),
        ),
    ]
