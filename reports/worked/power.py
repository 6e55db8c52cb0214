"""A power curve for a study of the table's size."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from ... import numerics
from ..charts import Chart, Curve, Panel, render
from ..document import Block, Figure, Heading, Paragraph, Strong
from ..figures.style import DIGITS, chart
from ..prose import prose
from .analysis import Analysis

MOST_EXACT = 3_000  # the largest N whose curve is exact; past it, the curve would take seconds
POINTS = 41
TESTS: dict[str, Any] = {"Fisher": "fisher", "Pearson": "pearson", "Yates": "yates"}
HEIGHT = 2.1


def power(analysis: Analysis) -> Iterator[Block]:
    yield Heading("Power", anchor="power")
    try:
        is_exact = analysis.is_fourfold and analysis.table.total <= MOST_EXACT
        curves, caption = _exact(analysis) if is_exact else _approximate(analysis)
    except numerics.FourfoldError as error:
        yield Paragraph((Strong("Not computed."), f" {error}"))
        return
    yield Figure("power", prose(caption), partial(render, curves))
    remark = "It is no evidence about these data, for the power at the observed effect only restates the p-value."
    yield Paragraph(prose(f"The curve says what a study of this size can detect. {remark}"))


def _exact(analysis: Analysis) -> tuple[Chart, str]:
    (n1, n2), (a, _, c, _) = analysis.table.row_totals, analysis.table.cells
    p2, rates = Fraction(c, n2), _rates(a / n1, c / n2, 1 / n1 + 1 / n2)
    options = {"alpha": analysis.alpha, "alternative": analysis.alternative, "digits": DIGITS}
    curves = [
        Curve(
            name,
            list(map(float, rates)),
            [float(numerics.binomial_power(n1, n2, p1, p2, test=test, **options).power) for p1 in rates],
        )
        for name, test in TESTS.items()
    ]
    caption = (
        f"Exact power of the {analysis.sides} tests at the level {analysis.alpha}. The samples are binomial, of "
        f"{n1:,} and {n2:,}, and the success rate in row 2 is held at the observed {p2}."
    )
    return chart("true success rate in row 1", [_panel(analysis, curves, [("observed", a / n1)])]), caption


def _rates(first: float, second: float, spread: float) -> list[Fraction]:
    """Evenly spaced rates around the second, far enough for the power to near 1, that take in the first."""
    angle, reach = math.asin(math.sqrt(second)), 2.6 * math.sqrt(spread)
    low, high = (math.sin(min(max(angle + side * reach, 0), math.pi / 2)) ** 2 for side in (-1, 1))
    low, high = min(low, first), max(high, first)
    return [Fraction(f"{low + (high - low) * step / (POINTS - 1):.4g}") for step in range(POINTS)]


def _approximate(analysis: Analysis) -> tuple[Chart, str]:
    total = analysis.table.total
    sizes = [sum(map(bool, margin)) for margin in analysis.table.margins]
    dof = math.prod(sizes) - 1 - sum(size - 1 for size in sizes)
    critical = numerics.chi2_isf(analysis.alpha, dof)
    reach = float(critical) - dof + 5 * math.sqrt(2 * float(critical)) + 8  # where the power is near 1
    shifts = [Fraction(f"{max(reach, 10) * (step / (POINTS - 1)) ** 2:.4g}") for step in range(POINTS)]
    powers = [float(numerics.chi2_sf(critical, dof, noncentrality=shift, digits=DIGITS)) for shift in shifts]
    curve = Curve("Pearson, by the noncentral χ²", [math.sqrt(shift / total) for shift in shifts], powers)
    caption = (
        f"Approximate power of Pearson’s test{', two-sided,' * analysis.is_fourfold} at the level {analysis.alpha}. "
        f"It is the tail of the noncentral χ² on {dof:,} degree{'s' * (dof > 1)} of freedom with noncentrality N w², "
        f"where N = {total:,} and w² is Pearson’s divergence of the true probabilities from independence. The "
        "approximation may be poor where expected counts are small."
    )
    return chart("effect size w", [_panel(analysis, [curve], [])]), caption


def _panel(analysis: Analysis, curves: list[Curve], marks: list[tuple[str, float]]) -> Panel:
    levels = [(f"α = {analysis.alpha}", float(Fraction(analysis.alpha)))]
    return Panel("power", curves, levels, (0, 1.02), HEIGHT, marks=marks)
