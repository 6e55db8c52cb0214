"""A paragraph of methods and results, to quote in a paper."""

from collections.abc import Iterator

from ..colophon import maker
from ..document import Block, Heading, Inline, Paragraph
from ..prose import prose
from .analysis import Analysis
from .working import cell

QUOTED_DIGITS = 3
_SIDES = {
    "two-sided": "two-sided, summing over the tables no more probable than the one observed",
    "less": "one-sided, against an odds ratio below 1",
    "greater": "one-sided, against an odds ratio above 1",
}


def methods(analysis: Analysis) -> Iterator[Block]:
    sentences = [*_sample(analysis), *_test(analysis), *_odds_ratio(analysis)]
    ending = f"Values were computed with {maker()}, in exact or interval arithmetic."
    yield Heading("Methods, to quote", anchor="methods")
    yield Paragraph((*sentences, ending), "quote")
    yield Paragraph("If your protocol named another test, quote that one from the table of tests.", "aside")


def _sample(analysis: Analysis) -> Iterator[Inline]:
    if analysis.is_fourfold:
        (a, _, c, _), (n1, n2), (first, second) = analysis.table.cells, analysis.table.row_totals, analysis.row_labels
        yield from ("The outcome “", analysis.column_labels[0], f"” occurred in {a:,} of {n1:,} in “", first)
        yield from (f"” and in {c:,} of {n2:,} in “", second, "”. ")
    else:
        yield f"The {analysis.table.total:,} observations were classified in a {analysis.shape} table. "


def _test(analysis: Analysis) -> Iterator[Inline]:
    results = analysis.results
    exact = results.get("fisher") or results.get("exact-pearson")
    if exact:
        name = "the Fisher–Freeman–Halton exact test" if "fisher" in results else "the exact conditional χ² test"
        if analysis.is_fourfold:
            name = f"Fisher’s exact test, {_SIDES[analysis.alternative]}"
        yield from (*prose(f"Independence was tested by {name} (p = "), cell(exact.pvalue, QUOTED_DIGITS), "). ")
    elif estimate := results.get("monte-carlo"):
        yield (
            f"The p-value of the exact conditional test of independence was estimated from {estimate.samples:,} random "
            f"tables (p ≈ {estimate.estimate:.2g}, seed {estimate.seed}). "
        )
    if pearson := results.get("pearson"):
        freedom = f"{pearson.dof:,} degree{'s' * (pearson.dof != 1)} of freedom"
        yield from (*prose("Pearson’s χ², with no continuity correction, was "), cell(pearson.statistic, QUOTED_DIGITS))
        yield from (f" on {freedom} (p = ", cell(pearson.pvalue, QUOTED_DIGITS), "). ")


def _odds_ratio(analysis: Analysis) -> Iterator[Inline]:
    is_matched = analysis.alternative == "two-sided"
    if odds := analysis.results.get("minlike" if is_matched else "central"):
        estimate, low, high = (cell(value, QUOTED_DIGITS) for value in (odds.conditional, odds.low, odds.high))
        kind = "by inverting Fisher’s test" if is_matched else "with equal tails"
        yield from ("The conditional maximum likelihood estimate of the odds ratio was ", estimate)
        yield from (f" (exact {analysis.level} confidence interval ", low, " to ", high, f", {kind}). ")
