"""The sections of a worked report, in order."""

from collections.abc import Iterator
from itertools import groupby

from .. import colophon
from ..document import Block, Document, Grid, Heading, Paragraph, Strong, Text
from ..grids import with_columns
from ..prose import prose
from . import data, fourfold, statistics
from .analysis import Analysis, Computed, not_computed
from .methods import methods
from .power import power
from .working import cell, short

DESIGN = (
    "The design.",
    "Every test takes the observations to be independent of one another. None suits paired or clustered data.",
)


def worked_report(analysis: Analysis) -> Document:
    blocks = list(data.counts(analysis))
    if analysis.has_a_test:
        blocks += [*methods(analysis), *data.expected_counts(analysis), *_working(analysis)]
        blocks += [*_tests(analysis), *power(analysis)]
    else:
        blocks += map(Paragraph, analysis.explanations)
    blocks += colophon.colophon([colophon.NUMBERS, DESIGN])
    subtitle = f"Computed by {colophon.maker()}"
    return Document("table", f"A {analysis.shape} table, worked through", subtitle, tuple(blocks))


def _working(analysis: Analysis) -> list[Block]:
    if not analysis.is_fourfold:
        return [*statistics.large_sample(analysis), *statistics.exact_test(analysis)]
    return [*fourfold.large_sample(analysis), *fourfold.fisher(analysis), *fourfold.estimates(analysis)]


def _tests(analysis: Analysis) -> Iterator[Block]:
    rows: list[tuple[Text, ...]] = []
    for family, tests in groupby(analysis.tests, lambda test: test.family):
        rows += [(Strong(family), *[""] * 5), *(_row(test) for test in tests if test.name != "monte-carlo")]
    header = ("", "statistic", "dof", prose("p-value"), "exactly", f"rejects at {analysis.alpha}")
    grid = Grid("Tests of independence" + f", {analysis.sides}" * analysis.is_fourfold, header, tuple(rows), "lrrlll")
    yield Heading("The tests side by side", anchor="tests")
    yield with_columns(grid, [j for j in range(len(header)) if any(row[j] for row in rows)])
    if estimate := analysis.results.get("monte-carlo"):
        yield Paragraph((Strong("An estimate, not certified."), *prose(f" The exact p-value is {estimate}.")))
    refused = [one for one in (*analysis.tests, *analysis.odds_ratios) if one.result is None]
    for reason in dict.fromkeys(one.refusal for one in refused):
        yield not_computed([one for one in refused if one.refusal == reason])
    notes = dict.fromkeys(note for result in analysis.results.values() for note in result.notes)
    yield from (Paragraph(prose(remark)) for remark in analysis.explanations)
    yield from (Paragraph((Strong("Note."), f" {note}")) for note in notes)


def _row(test: Computed) -> tuple[Text, ...]:
    title, result = ("\N{FIGURE SPACE}" * 2, *prose(test.title)), test.result
    if result is None:
        return title, "", "", "not computed", "", ""
    statistic = getattr(result, "statistic", getattr(result, "z", None))
    dof = "" if getattr(result, "exact", False) else getattr(result, "dof", "")
    exact = short(result.pvalue)
    fraction = str(exact) if exact is not None and exact.denominator > 1 else ""
    decision = {True: "yes", False: "no", None: ""}[test.rejects]
    return title, cell(statistic), str(dof), cell(result.pvalue), fraction, decision
