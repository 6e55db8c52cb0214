"""Sections 3.2 and 3.3: Yule's test on the vaccine data, whose columns are taken as two binomial samples."""

import itertools
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Literal

from ....numerics import Value, binomial_power, fisher_exact, two_proportions
from ...assumptions import proportions
from ...claim import Measured, claim
from ...formulas import Term, binomial, define, variable
from ...kernel.terms import add_all
from ...outcome import Measurement
from ...printed import Number, Printed
from ...statements import Refuted
from . import SOURCE

Pair = tuple[int, int]  # the sizes of the two samples, or their successes

SIZES = (14, 16)
SMALLEST = (3, 2)
ALPHA = Fraction(1, 20)
AT_P_PRIME, AT_Q_C = (7, 4), (9, 6)


def pvalues(test: Callable[..., Any], sizes: Pair) -> dict[Pair, Value]:
    """The one-sided p-value of each outcome."""
    n1, n2 = sizes
    outcomes = itertools.product(range(n1 + 1), range(n2 + 1))
    return {(a, b): test([[a, n1 - a], [b, n2 - b]], alternative="greater", digits=8).pvalue for a, b in outcomes}


def region(test: Callable[..., Any], sizes: Pair) -> set[Pair]:
    return {outcome for outcome, pvalue in pvalues(test, sizes).items() if pvalue.compare(ALPHA) <= 0}


def rates(successes: Pair) -> tuple[Fraction, Fraction]:
    return Fraction(successes[0], SIZES[0]), Fraction(successes[1], SIZES[1])


def odds_ratio(successes: Pair) -> Fraction:
    p1, p2 = rates(successes)
    return p1 * (1 - p2) / (p2 * (1 - p1))


def power(test: Literal["yule", "fisher"], p1: Fraction, p2: Fraction) -> Value:
    return binomial_power(*SIZES, p1, p2, test=test, alpha=ALPHA, alternative="greater").power


def yule_powers() -> list[Value]:
    return [power("yule", *rates(at)) for at in (AT_P_PRIME, AT_Q_C)]


@claim(
    "cheng/vaccine-yule",
    "The vaccine data: Yule's test and its power",
    citation=f"{SOURCE}, section 3.2",
    recorded="reproduced",
    summary="The boundary table, its p-value of 0.0498 and the exact binomial powers 0.428 and 0.436 all reproduce.",
    notes=["The region is that of the normal approximation at 5%. Its exact size is under cheng/yule-power."],
)
def vaccine_yule() -> Printed:
    found = pvalues(two_proportions, SIZES)
    boundary = max(region(two_proportions, SIZES), key=found.__getitem__)
    numbers = [
        Number("tables with these column totals", "255", len(found)),
        Number("Y_α, cell (1, 1)", "13", boundary[0]),
        Number("Y_α, cell (1, 2)", "11", boundary[1]),
        Number("p-value of Y_α", "0.0498", found[boundary]),
        Number("odds ratio of Y_α", "5.91", odds_ratio(boundary)),
        Number("odds ratio of P′", "3", odds_ratio(AT_P_PRIME)),
        Number("odds ratio of Q_c", "3", odds_ratio(AT_Q_C)),
        Number("power at P′", "0.428", power("yule", *rates(AT_P_PRIME))),
        Number("power at Q_c", "0.436", power("yule", *rates(AT_Q_C))),
    ]
    return Printed("Samples of 14 and 16, one-sided at 5%", numbers)


@claim(
    "cheng/vaccine-rates",
    "The vaccine data: the two alternatives as binomial rates",
    citation=f"{SOURCE}, section 3.3",
    recorded="differs",
    summary="The rate 9/14 is printed as 0.644 for 0.643. The other rates and both ratios reproduce.",
)
def vaccine_rates() -> Printed:
    printed = {"P′": (AT_P_PRIME, "0.5 0.25 2"), "Q_c": (AT_Q_C, "0.644 0.375 1.71")}
    numbers = []
    for name, (successes, line) in printed.items():
        p1, p2 = rates(successes)
        found = {"p₁": p1, "p₂": p2, "p₁/p₂": p1 / p2}.items()
        pairs = zip(found, line.split(), strict=True)
        numbers += [Number(name, text, true, column=column) for (column, true), text in pairs]
    return Printed("The alternatives", numbers, row_heading="table")


def on_the_vaccine_design() -> Measured:
    regions = region(two_proportions, SIZES), region(fisher_exact, SIZES)
    pooled = Fraction(sum(AT_P_PRIME), sum(SIZES))
    points = {f"p₁ = p₂ = {pooled}": (pooled, pooled), "P′": rates(AT_P_PRIME), "Q_c": rates(AT_Q_C)}
    rows = [(name, *(f"{power(test, *at):.4f}" for test in ("yule", "fisher"))) for name, at in points.items()]
    summary = (
        "With samples of 14 and 16, Yule's test rejects whenever Fisher's does and in "
        f"{len(regions[0] - regions[1])} more outcomes, so it is the more powerful at every alternative. The price is "
        f"a size of {rows[0][1]} at the pooled rate, against {rows[0][2]}."
    )
    measured = Measurement("The exact probability of rejecting, at 5%", ("rates", "Yule", "Fisher"), tuple(rows))
    return Measured("Both tests under the binomial model", summary, [measured], holds=regions[0] > regions[1])


@claim(
    "cheng/yule-power",
    "That Yule's test cannot be expected to beat the exact test",
    citation=f"{SOURCE}, section 3.2",
    recorded="refuted",
    summary=(
        "Yule's test can be the more powerful. On the paper's own example it rejects with probability 0.428 and "
        "Fisher's test with 0.282, though Yule's size is then a little above 5%."
    ),
    notes=[
        "The counterexample has samples of 3 and 2, the smallest in which Yule's test rejects anything and keeps its "
        "5% level. Each β sums (2.3) over the outcomes that the test rejects, and Fisher's rejects none."
    ],
)
def yule_power() -> Refuted:
    p1, p2 = variable("p_1", "positive"), variable("p_2", "positive")
    n1, n2 = SMALLEST

    def beta(name: str, test: Callable[..., Any]) -> Term:
        outcomes = sorted(region(test, SMALLEST))
        terms = [
            binomial(n1, a) * binomial(n2, b) * p1**a * (1 - p1) ** (n1 - a) * p2**b * (1 - p2) ** (n2 - b)
            for a, b in outcomes
        ]
        return define(f"β_{name}", add_all(terms))

    return Refuted(
        "Yule's power is at most Fisher's",
        beta("Y", two_proportions) <= beta("E", fisher_exact),
        assuming=[proportions(p1, p2), p1 > p2],
        at={p1: "1/2", p2: "1/4"},
        corrected=on_the_vaccine_design(),
    )
