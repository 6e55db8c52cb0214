"""Section 4: independence and uniform association, and the models with row and column effects."""

import itertools

from ....numerics import association_model
from ...assumptions import independent, probabilities, same_margins
from ...claim import claim
from ...examples import Draw
from ...formulas import Eq, Product, Relation, Sum, delta, index, log, size, variable
from ...laws import gibbs_inequality
from ...outcome import Measurement
from ...proof import Proof, Weighted
from ...statements import Proved, Refuted
from ...tables import D, Table, derived, odds_ratio, table
from . import SOURCE
from .degrees import SIZES, means_of_nested_fits
from .exact_laws import by_size, certified

I, J = size("I"), size("J")
WIDE = size("J", 3)  # with two columns the row-effects model is saturated
WILKS = "Wilks's theorem: the deviance is asymptotically χ², on as many degrees of freedom as there are constraints"


def independence_has_unit_odds() -> list[Proved]:
    P = table("p", 2, J)
    i, j = P.indices
    k = index("j", J - 1)
    unit_odds = Eq(odds_ratio(P, 1, k), 1)
    product = Eq(P[i, j], P.row(i) * P.col(j))

    def forward(proof: Proof) -> None:
        proof.have(unit_odds, "The margins cancel from each odds ratio")

    def backward(proof: Proof) -> None:
        step = Eq(P[1, k] / P[2, k], P[1, k + 1] / P[2, k + 1])
        proof.combine(step, "Each column has its neighbour's odds", Weighted(unit_odds, step.right))
        odds = proof.telescope(Eq(P[1, j] / P[2, j], P[1, 1] / P[2, 1]), j, "So all columns have the same odds")
        with proof.aside():
            cells = proof.combine(Eq(P[1, j], odds.right * P[2, j]), None, Weighted(odds, P[2, j]))
            totals = proof.combine(Eq(P.row(1), odds.right * P.row(2)), None, Weighted(cells, over=[j]))
        cross = Eq(P[1, j] * P.row(2), P[2, j] * P.row(1))
        proof.combine(cross, "The row totals have them too", Weighted(cells, P.row(2)), Weighted(totals, -P[2, j]))
        proof.have(product, "The row totals sum to 1", using=[cross, Eq(P.total, 1)])

    return [
        Proved(
            "Independence makes each odds ratio 1",
            unit_odds,
            assuming=[probabilities(P), independent(P)],
            proof=forward,
        ),
        Proved(
            "Odds ratios of 1 give independence",
            product,
            assuming=[probabilities(P), unit_odds],
            proof=backward,
            sample=independent(P).arrange,
        ),
    ]


@claim(
    "cheng/uniform-association",
    "Uniform association, independence, and odds ratios of 1",
    citation=f"{SOURCE}, section 4.1 and (2.5)",
    recorded="refuted",
    summary=(
        "Independence is equivalent to consecutive odds ratios of 1, but uniform association only makes them equal. "
        "The paper's next paragraph has it right."
    ),
)
def uniform_association() -> Refuted:
    X = table("x", 2, 3)
    return Refuted(
        "Uniform association makes the odds ratios 1",
        Eq(odds_ratio(X, 1, 1), 1),
        assuming=[Eq(odds_ratio(X, 1, 1), odds_ratio(X, 1, 2))],
        at={X: [[2, 1, 1], [1, 1, 2]]},
        corrected=independence_has_unit_odds(),
    )


def free_parameters() -> Proved:
    """Under (4.5) the parameters can be read off the odds ratios, so none of them is redundant."""
    i, j = index("i", I - 1), index("j", J - 1)
    psi, rows, columns = variable("ψ", "positive"), table("η", I - 1), table("ζ", J - 1, indices="j")
    theta = derived("θ", log(psi * rows[i] * columns[j]), i, j)
    constraints = [Eq(Sum(log(rows[i]), i), 0), Eq(Sum(log(columns[j]), j), 0)]
    recovered = {
        Eq(Sum(theta[i, j], i, j), (I - 1) * (J - 1) * log(psi)): "Summing (4.4) over the whole table gives ψ",
        Eq(Sum(theta[i, j], j), (J - 1) * log(psi * rows[i])): "Summing along a row then gives its effect",
        Eq(Sum(theta[i, j], i), (I - 1) * log(psi * columns[j])): "And likewise down a column",
    }

    def steps(proof: Proof) -> None:
        for relation, reason in recovered.items():
            proof.have(relation, reason, using=constraints)

    def sample(draw: Draw) -> None:
        draw.set(rows[1], rows[1] / Product(rows[i], i))
        draw.set(columns[1], columns[1] / Product(columns[j], j))

    title = "The log odds ratios θ determine ψ, the row effects η and the column effects ζ"
    return Proved(title, list(recovered), assuming=constraints, proof=steps, sample=sample)


def counting() -> Proved:
    odds_ratios = (I - 1) * (J - 1)
    counts = {
        Eq(odds_ratios - (1 + (I - 2)), (I - 1) * (J - 2)): "Row effects: ψ, and I − 1 effects with one constraint",
        Eq(odds_ratios - (1 + (J - 2)), (I - 2) * (J - 1)): "Column effects: ψ, and J − 1 effects with one constraint",
        Eq(odds_ratios - (1 + (I - 2) + (J - 2)), (I - 2) * (J - 2)): "Both kinds of effect",
    }

    def steps(proof: Proof) -> None:
        for relation, reason in counts.items():
            proof.have(relation, reason)

    means = {n: certified(means_of_nested_fits, n)[1:2] for n in SIZES}
    measured = by_size(
        "Row effects in a 2×3 table with equal margins: one degree of freedom", ["exact mean deviance"], means
    )
    title = "The odds ratios, less the free parameters"
    return Proved(title, list(counts), proof=steps, textbook=[WILKS], measured=[measured])


@claim(
    "cheng/association-dof",
    "The degrees of freedom of the association models",
    citation=f"{SOURCE}, section 4.2, (4.2)–(4.5)",
    recorded="proved",
    summary=(
        "The row-effects model has I − 1 free parameters and leaves (I − 1)(J − 2) degrees of freedom. Column effects "
        "leave (I − 2)(J − 1), and both together (I − 2)(J − 2)."
    ),
)
def association_dof() -> list[Proved]:
    return [free_parameters(), counting()]


def row_effects(letter: str, a: str, b: str, c: str) -> Table:
    """Any table of model (4.2): rows i and i + 1 have the odds ratio c[i + 1] / c[i] in all neighbouring columns."""
    i, j = index("i", I), index("j", WIDE)
    return derived(letter, table(a, I)[i] * table(b, WIDE)[j] * table(c, I)[i] ** j, i, j)


def same_scores(X: Table, Z: Table) -> Relation:
    i, j = X.indices
    return Eq(Sum(j * X[i, j], j), Sum(j * Z[i, j], j))


def likelihood_equations() -> Proved:
    X, M, Y = table("x", I, WIDE), row_effects("m", "a", "b", "c"), row_effects("y", "u", "v", "w")
    i, j = X.indices
    a, b, c, u, v, w = (table(name, size) for name, size in zip("abcuvw", [I, WIDE, I] * 2, strict=True))
    rows, columns = same_margins(X, M).relations
    scores, totals = same_scores(X, M), Eq(Y.total, M.total)

    def steps(proof: Proof) -> None:
        by_rows = Sum((X.row(i) - M.row(i)) * log(a[i] / u[i]), i)
        by_columns = Sum((X.col(j) - M.col(j)) * log(b[j] / v[j]), j)
        by_scores = Sum((scores.left - scores.right) * log(c[i] / w[i]), i)
        gap = D(X, Y) - D(X, M) - D(M, Y)
        split = proof.have(Eq(gap, by_rows + by_columns + by_scores), "Both M and Y are in the model", using=[])
        law = proof.combine(
            Eq(D(X, Y), D(X, M) + D(M, Y)),
            "M has the margins and the row scores of X",
            Weighted(split),
            Weighted(rows, log(a[i] / u[i]), [i]),
            Weighted(columns, log(b[j] / v[j]), [j]),
            Weighted(scores, log(c[i] / w[i]), [i]),
        )
        positive = gibbs_inequality(proof, M, Y)
        proof.combine(D(X, Y) >= D(X, M), "So no table of the model is closer", Weighted(law), Weighted(positive))

    def sample(draw: Draw) -> None:
        draw.set(u[i], u[i] * M.total / Y.total)
        shift = min(draw.value(M[row, column]) for row in (1, 2) for column in (1, 2, 3)) * draw.proportion() / 2
        second_difference = (delta(i, 1) - delta(i, 2)) * (delta(j, 1) - 2 * delta(j, 2) + delta(j, 3))
        draw.set(X[i, j], M[i, j] + shift * second_difference)

    title = "The estimate is the table M of the model that has the observed margins and row scores"
    return Proved(title, D(X, Y) >= D(X, M), assuming=[rows, columns, scores, totals], proof=steps, sample=sample)


def on_the_smallest_table() -> Measurement:
    counts = [[1, 1, 1], [1, 1, 2], [1, 1, 1]]
    pairs = [association_model(pair, "uniform").odds_ratios[0] for pair in itertools.pairwise(counts)]
    fits = {"pair by pair": pairs, "maximum likelihood": association_model(counts, "row").odds_ratios}
    rows = tuple((name, *(f"{row[0]:.4f}" for row in odds)) for name, odds in fits.items())
    title = "The smallest failure with no empty cell: the odds ratios fitted to (1, 1, 1; 1, 1, 2; 1, 1, 1)"
    return Measurement(title, ("fit", "rows 1, 2", "rows 2, 3"), rows)


@claim(
    "cheng/association-pairwise",
    "Fitting the row-effects model one pair of rows at a time",
    citation=f"{SOURCE}, section 4.2",
    recorded="refuted",
    summary=(
        "Fitting each pair of rows and rescaling does not give the maximum likelihood estimate: on a 3×3 table of 16 "
        "counts it gives the odds ratio 1/2 where the estimate is 3/7. All the rows must be fitted together."
    ),
    notes=[
        "Rescaling rows or columns changes no odds ratio, so it cannot mend the difference.",
        "M is the estimate because it solves the likelihood equations (see the correction); U solves those of rows 1 "
        "and 2. The table was chosen so that both are rational. Column effects are the same case, transposed.",
    ],
)
def association_pairwise() -> Refuted:
    X, M, U = table("x", 3, 3), table("m", 3, 3), table("u", 2, 3)
    i, j = U.indices
    pair = Table("X", "x", (i, j), lambda row, column: X[row, column])
    k = index("i", 2)
    maximum_likelihood = [
        *same_margins(X, M).relations,
        same_scores(X, M),
        Eq(odds_ratio(M, k, 1), odds_ratio(M, k, 2)),
    ]
    pair_fit = [
        Eq(U.row(i), X.row(i)),
        Eq(U.col(j), X[1, j] + X[2, j]),
        same_scores(U, pair),
        Eq(odds_ratio(U, 1, 1), odds_ratio(U, 1, 2)),
    ]
    return Refuted(
        "The fit U to the first two rows has the odds ratio of the estimate M",
        Eq(odds_ratio(U, 1, 1), odds_ratio(M, 1, 1)),
        assuming=maximum_likelihood + pair_fit,
        at={
            X: [[1, 1, 2], [2, 1, 1], [1, 4, 3]],
            M: [["3/4", "3/2", "7/4"], ["7/4", "3/2", "3/4"], ["3/2", 3, "7/2"]],
            U: [[1, 1, 2], [2, 1, 1]],
        },
        corrected=likelihood_equations(),
        measured=[on_the_smallest_table()],
    )
