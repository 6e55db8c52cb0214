"""A paragraph of methods and results, to quote in a paper."""

from collections.abc import Iterator

from ...numerics import Value
from ..colophon import maker
from ..document import Block, Heading, Inline, Paragraph
from ..prose import prose
from .analysis import Analysis, abridged
from .working import cell

QUOTED_DIGITS = 3
_SIDES = {
    "two-sided": "two-sided, summing over the tables no more probable than the one observed",
    "less": "one-sided, against an odds ratio below 1",
    "greater": "one-sided, against an odds ratio above 1",
}


def methods(analysis: Analysis) -> Iterator[Block]:
    sentences = [*_sample(analysis), *_test(analysis), *_odds_ratio(analysis)]
    how = ", in exact or interval arithmetic" * ("monte-carlo" not in analysis.results)
    ending = f"Values were computed with {maker()}{how}."
    yield Heading("Methods, to quote", anchor="methods")
    yield Paragraph((*sentences, ending), "quote")
    yield Paragraph("If your protocol named another test, quote that one from the table of tests.", "aside")


def _sample(analysis: Analysis) -> Iterator[Inline]:
    if analysis.is_fourfold:
        (a, _, c, _), (n1, n2) = analysis.table.cells, analysis.table.row_totals
        outcome, first, second = map(abridged, (analysis.column_labels[0], *analysis.row_labels))
        yield from ("The outcome “", outcome, f"” occurred in {a:,} of {n1:,} in “", first)
        yield from (f"” and in {c:,} of {n2:,} in “", second, "”. ")
    else:
        yield f"The {analysis.table.total:,} observations were classified in a {analysis.shape} table. "


def _test(analysis: Analysis) -> Iterator[Inline]:
    results = analysis.results
    if exact := results.get("fisher") or results.get("exact-pearson"):
        name = "the Fisher–Freeman–Halton exact test" if "fisher" in results else "the exact conditional χ² test"
        if analysis.is_fourfold:
            name = f"Fisher’s exact test, {_SIDES[analysis.alternative]}"
        yield from (*prose(f"Independence was tested by {name} (p = "), _quoted(exact.pvalue), "). ")
    elif estimate := results.get("monte-carlo"):
        yield from prose(f"The p-value of the exact conditional test of independence was estimated as {estimate}. ")
    if pearson := results.get("pearson"):
        freedom = f"{pearson.dof:,} degree{'s' * (pearson.dof != 1)} of freedom"
        yield from (*prose("Pearson’s χ², with no continuity correction, was "), _quoted(pearson.statistic))
        yield from (*prose(f" on {freedom} (p = "), _quoted(pearson.pvalue), "). ")


def _odds_ratio(analysis: Analysis) -> Iterator[Inline]:
    is_matched = analysis.alternative == "two-sided"
    if odds := analysis.results.get("minlike" if is_matched else "central"):
        estimate, low, high = map(_quoted, (odds.conditional, odds.low, odds.high))
        kind = "by inverting Fisher’s test" if is_matched else "two-sided, with equal tails"
        yield from ("The conditional maximum likelihood estimate of the odds ratio was ", estimate)
        yield from (f" (exact {analysis.level} confidence interval ", low, " to ", high, f", {kind}). ")


def _quoted(value: Value) -> Inline:
    """To three digits, or to the unit if it is in the thousands."""
    return cell(value, QUOTED_DIGITS + sum(10**power <= value < 10**6 for power in (3, 4, 5)))
