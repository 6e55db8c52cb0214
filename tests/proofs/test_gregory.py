import subprocess
from fractions import Fraction
from math import comb

import pytest

from fourfold.numerics import fisher_exact, power_divergence
from fourfold.proofs import claims


def check(name):
    return claims(f"gregory/{name}")[0].check(examples=0)


def test_three_migraine_numbers_differ_because_the_expected_counts_were_rounded():
    outcome = check("migraine")
    printed, cause = outcome.parts
    wrong = [cell for cell in printed.printed[0].cells if cell.agreement != "agrees"]
    assert [(cell.printed, cell.true) for cell in wrong] == [
        ("5.845761", "5.854913439"),
        ("0.01561462", "0.01553362201"),
        ("6.051762", "6.061864089"),
    ]
    assert all("rounded" in cell.cause and not cell.changes_conclusion for cell in wrong)
    assert cause.verdict == "reproduced"
    assert all(f"{float(cell.true):.6f}" in outcome.summary for cell in wrong[::2])


def test_the_eye_and_hair_numbers_reproduce():
    cells = check("eye-hair").printed[0].cells
    assert [cell.agreement for cell in cells] == ["agrees"] * 23
    assert {cell.row: cell.true for cell in cells}["G²"].startswith("1137.60558")


def test_the_z_test_without_its_absolute_value_has_half_the_size_and_misses_one_side():
    size, side = check("z-test").parts
    assert (size.counterexample.left, size.counterexample.right) == ("1/40", "1/20")
    assert (side.counterexample.left, side.counterexample.right) == ("-2", "49/25")
    assert size.corrected.verdict == side.corrected.verdict == "proved"
    assert [float(text) for text in size.measured[0].rows[-1][-2:]] == pytest.approx([0.025, 0.05], abs=0.005)


def test_the_gap_between_the_statistics_grows_with_the_sample():
    outcome = check("closer-in-large-samples")
    assert (outcome.counterexample.left, outcome.counterexample.right) == ("0.000891902", "0.000445951")
    assert [row[-1] for row in outcome.measured[0].rows] == ["-0.207", "-2.07", "-20.7", "64.1"]


def test_the_two_tests_can_decide_differently():
    ratio, pearson = (power_divergence([[0, 2], [4, 1]], lambda_=index).pvalue for index in (0, 1))
    assert ratio < 0.05 < pearson
    assert "(0, 2; 4, 1)" in claims("gregory/taylor")[0].notes[1]


def test_comparing_probabilities_in_floating_point_loses_a_tie(need):
    assert fisher_exact([[0, 4], [8, 4]]).pvalue.exact == Fraction(1, 13)
    need("Rscript")
    script = "p <- dhyper(0:4, 4, 12, 8); cat(R.version$major, R.version$minor, sum(p[p <= p[1]]))"
    output = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True, check=True, timeout=60)
    major, minor, pvalue = output.stdout.split()
    if not f"{major}.{minor}".startswith("4.2."):
        pytest.skip("the note is about R 4.2; other versions may round differently")
    assert float(pvalue) == pytest.approx(1 / 26)


def test_the_size_in_groups_of_five_is_that_of_the_tables_rejected():
    tables = [[[a, 5 - a], [c, 5 - c]] for a in range(6) for c in range(6)]
    rejected = [table for table in tables if power_divergence(table, lambda_=0).pvalue <= 0.05]
    size = sum(comb(5, a) * comb(5, c) for (a, _), (c, _) in rejected) / 2**10
    assert f"with chance {size:.3f}" in check("small-samples").summary
