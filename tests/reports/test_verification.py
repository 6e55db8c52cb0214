import pickle
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import fmpq

from fourfold.numerics import power_divergence
from fourfold.proofs import Verdict, claims
from fourfold.reports import latex_files, to_html, verification_report
from fourfold.reports.document import Equation, Figure, Formulas, Grid, Heading, Listing, Strong, plain
from fourfold.reports.figures import ILLUSTRATIONS, geometry, landscape


@pytest.fixture(scope="module")
def outcomes():
    return [claim.check(examples=1) for claim in claims(["cheng/eq-2.18", "cheng/table-2", "cheng/ze-squared"])]


def every_part(outcome):
    yield outcome
    for part in (*outcome.parts, *filter(None, [outcome.corrected])):
        yield from every_part(part)


def of_kind(kind, document):
    return [block for block in document.blocks if isinstance(block, kind)]


def test_the_whole_report_shows_all_that_was_checked_and_compiles_cleanly(typeset, read_html):
    outcomes = [claim.check(examples=1) for claim in claims()]
    document = verification_report(outcomes, seed=0, examples=1)
    equations = [*of_kind(Equation, document), *(one for run in of_kind(Formulas, document) for one in run.equations)]
    shown = {equation.formula for equation in equations}
    for part in (part for outcome in outcomes for part in every_part(outcome)):
        assert shown >= {*part.statements, *part.definitions, *part.assumptions, *(step.formula for step in part.steps)}
    assert [figure.name for figure in of_kind(Figure, document)] == [one.name for one in ILLUSTRATIONS]
    assert {id for one in ILLUSTRATIONS for id in one.claims} <= {outcome.id for outcome in outcomes}

    undrawn = [replace(one, draw=lambda _: b"") if isinstance(one, Figure) else one for one in document.blocks]
    page = read_html(to_html(replace(document, blocks=tuple(undrawn))))
    assert len(set(page.values("id"))) == len(page.values("id"))
    assert set(page.values("href")) <= {f"#{id}" for id in page.values("id")}
    assert all(source.startswith("data:") for source in page.values("src"))
    assert "math" in page.tags and not page.tags & {"script", "link"}

    files = latex_files(document)
    assert b"\\text{?}" not in files["verification.tex"]
    assert b"\\ffletters{" not in files["verification.tex"]  # TeX has a font for all of our own text
    typeset(files)


def test_it_opens_with_the_counts_and_findings_and_ends_with_the_seed(outcomes):
    document = verification_report(outcomes, seed=17, examples=1)
    counts, heading, *_ = document.blocks
    assert dict(zip(map(plain, counts.header[1:]), counts.rows[0][1:], strict=True)) == {
        **dict.fromkeys(Verdict, "0"),
        "proved": "1",
        "refuted": "1",
        "differs": "1",
        "all": "3",
    }
    assert heading.text == "Findings"
    refuted, differs, *_ = of_kind(Listing, document)
    assert [plain(one.entries[0].label) for one in (refuted, differs)] == ["cheng/ze-squared", "cheng/table-2"]
    assert "A corrected statement is proved." in plain(refuted.entries[0].detail)
    assert "The seed was 17" in plain(document.blocks[-2].text)
    assert "SymPy 1." in plain(document.blocks[-1].text)
    assert [figure.name for figure in of_kind(Figure, document)] == ["geometry", "calibration"]
    assert pickle.loads(pickle.dumps(document)) == document  # so workers can draw its figures


def test_printed_and_recomputed_stand_side_by_side_with_differences_marked(outcomes):
    document = verification_report(outcomes[1:2], seed=0, examples=1, overview=False)
    (grid,) = of_kind(Grid, document)
    assert grid.header[1:3] == ("printed", "recomputed")
    marked = [cell.text for row in grid.rows for cell in row if isinstance(cell, Strong)]
    assert marked == ["† 1.66", "1.65455", "† .042", "0.041498", "† 10.11", "10.10087"]
    assert "Findings" not in [heading.text for heading in of_kind(Heading, document)]


@pytest.mark.parametrize("odds_ratio", [1, geometry.ODDS_RATIO])
def test_the_rulings_lie_in_the_surface_of_their_odds_ratio(odds_ratio):
    for start, end in geometry.rulings(odds_ratio):
        a, b, c, d = (Fraction(one + 2 * other, 3) for one, other in zip(start, end, strict=True))
        assert (a + b + c + d, a * d) == (1, odds_ratio * b * c)


@pytest.mark.parametrize("lambda_", landscape.PANELS)
def test_the_surface_at_the_observed_margins_is_the_statistic(lambda_):
    expected = power_divergence(landscape.TABLE, lambda_=lambda_).statistic.exact
    assert landscape.statistic(lambda_, fmpq(21, 40), fmpq(21, 40)) == expected
