"""Lemmas 2 and 3: the table with the margins of one table and the odds ratios of another, and the law it obeys."""

from ...assumptions import probabilities, proportions, same_margins, same_odds
from ...claim import claim
from ...formulas import Eq, Sum, Term, define, index, size, sqrt, variable
from ...laws import equal_tables, extended_law, gibbs_inequality
from ...proof import Proof, Weighted
from ...prover.language import parse
from ...statements import Proved
from ...tables import D, odds_ratio, table
from . import SOURCE


def law(title: str, X: str, Z: str, Y: str, shape: str) -> Proved:
    statement = f"D({X}||{Y}) = D({X}||{Z}) + D({Z}||{Y})"
    question = parse(statement, given=[f"same_odds({Z},{Y})", f"same_margins({X},{Z})"], shape=shape)
    data, projection, model = (question.tables[name] for name in (X, Z, Y))
    return Proved(
        title,
        question.conclusions,
        assuming=question.givens,
        proof=lambda proof: extended_law(proof, data, projection, model),
        zero_cells=[data],
    )


def uniqueness(rows: Term | int, columns: Term | int) -> Proved:
    W, Z = table("w", rows, columns), table("z", rows, columns)

    def steps(proof: Proof) -> None:
        with proof.aside():
            both_ways = extended_law(proof, W, Z, W)
        proof.have(both_ways, "The extended law, from W through Z and back")
        back = gibbs_inequality(proof, Z, W)
        proof.have(D(W, Z) <= 0, "D(W‖W) is zero", using=[both_ways, back])
        equal_tables(proof, W, Z)

    return Proved(
        "Two tables with the same margins and the same odds ratios are equal",
        Eq(W.entry, Z.entry),
        assuming=[probabilities(Z, W), same_odds(Z, W), same_margins(W, Z)],
        proof=steps,
        sample=lambda draw: draw.set(W.entry, Z.entry),
    )


def closed_form() -> Proved:
    """The first row has the total r, and the first column c. Each cell is a root of its own quadratic."""
    r, c, psi = (variable(name, "positive") for name in "rcψ")
    mixed = 2 * psi * (r * (1 - r) + c * (1 - c))
    Delta = define("Δ", psi**2 * (r - c) ** 2 + mixed + (1 - r - c) ** 2)
    root, spare, lean = sqrt(Delta), 1 - r - c, psi * (c - r)
    p11 = define("p′_{11}", 2 * psi * r * c / (root + spare + psi * (r + c)))
    p12 = define("p′_{12}", 2 * r * (1 - c) / (root + lean + (r + (1 - c))))
    p21 = define("p′_{21}", 2 * (1 - r) * c / (root - lean + ((1 - r) + c)))
    p22 = define("p′_{22}", 2 * psi * (1 - r) * (1 - c) / (root - spare + psi * ((1 - r) + (1 - c))))
    margins = [Eq(p11 + p12, r), Eq(p21 + p22, 1 - r), Eq(p11 + p21, c)]
    odds = Eq(p11 * p22, psi * p12 * p21)

    def steps(proof: Proof) -> None:
        for side, other in ((spare, lean), (lean, spare)):
            gap = proof.combine(Delta > side**2, "The other terms of Δ are positive", extra=other**2 + mixed)
            for signed in (side, -side):
                square = (root + signed) ** 2 / (2 * root)
                proof.combine(root + signed > 0, None, Weighted(gap, 1 / (2 * root)), extra=square)
        for cell in (p11, p12, p21, p22):
            proof.have(cell > 0, "So √Δ outweighs whatever is negative in the denominator")
        for equation in [*margins, odds]:
            proof.have(equation, "Clearing the denominators, with the square of √Δ written as Δ", using=[])

    return Proved(
        "The table P′ exists for all margins r and c and every odds ratio ψ, in closed form",
        [p11 > 0, p12 > 0, p21 > 0, p22 > 0, *margins, odds],
        assuming=[proportions(r, c)],
        proof=steps,
        notes=["The paper gives no formula for P′; this one is ours."],
    )


def existence() -> Proved:
    """Split each column of X in the ratio t·y₁ⱼ : y₂ⱼ. Only the row totals are left to match, by the choice of t."""
    J = size("J")
    X, Y, t = table("x", 2, J), table("y", 2, J), variable("t", "positive")
    j, k = X.indices[1], index("j", J - 1)

    def share(i: int, j: Term, t: Term) -> Term:
        return define(f"z_{{{i}#}}(#)", X.col(j) * (t * Y[1, j] if i == 1 else Y[2, j]) / (t * Y[1, j] + Y[2, j]), j, t)

    low = define("t_0", X.row(1) / Sum(X.col(j) * Y[1, j] / Y[2, j], j))
    high = define("t_1", Sum(X.col(j) * Y[2, j] / Y[1, j], j) / X.row(2))
    columns = Eq(share(1, j, t) + share(2, j, t), X.col(j))
    odds = Eq(share(1, k, t) * share(2, k + 1, t) / (share(1, k + 1, t) * share(2, k, t)), odds_ratio(Y, 1, k))
    too_little, too_much = Sum(share(1, j, low), j) < X.row(1), Sum(share(2, j, high), j) < X.row(2)

    def steps(proof: Proof) -> None:
        proof.have(columns, "Over their common denominator", using=[])
        proof.have(odds, "The column totals, the denominators and t all cancel", using=[])
        for i, end, ratio, total in (
            (1, low, low * Y[1, j] / Y[2, j], too_little),
            (2, high, Y[2, j] / (high * Y[1, j]), too_much),
        ):
            cell = share(i, j, end)
            bound = proof.combine(cell < X.col(j) * ratio, "Dropping a term of the denominator", extra=-cell * ratio)
            proof.combine(total, "Summing over the columns", Weighted(bound, over=[j]))

    return Proved(
        "Z exists for every 2×J table: its first row is too light at t₀ and too heavy at t₁, so right for some t",
        [columns, odds, too_little, too_much],
        proof=steps,
        textbook=["The intermediate value theorem"],
    )


@claim(
    "cheng/eq-3.1",
    "The extended Pythagorean law",
    citation=f"{SOURCE}, Lemma 2, (3.1)",
    recorded="proved",
    summary="The law holds for every odds ratio. The table P′ exists, is unique, and has a closed form.",
)
def lemma_2() -> list[Proved]:
    return [law("The law", "P", "P′", "Q′", "2x2"), closed_form(), uniqueness(2, 2)]


@claim(
    "cheng/lemma-3",
    "The extended law for 2×J and I×J tables",
    citation=f"{SOURCE}, Lemma 3, (4.1)",
    recorded="proved",
    summary="The law holds for every J, and for every I×J table. Z is unique for every size, and exists for 2×J.",
    notes=["The proof is ours. The paper's own, for J = 3, is checked as cheng/appendix-a5."],
)
def lemma_3() -> list[Proved]:
    return [
        law("The law for every 2×J table", "X", "Z", "Y", "2xJ"),
        law("The law for every I×J table", "X", "Z", "Y", "IxJ"),
        existence(),
        uniqueness(size("I"), size("J")),
    ]
