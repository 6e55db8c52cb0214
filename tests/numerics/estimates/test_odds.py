from fractions import Fraction
from unittest import mock

import mpmath
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fourfold.numerics import LimitError, fisher_exact, odds_ratio
from fourfold.numerics.estimates import odds_equations
from fourfold.numerics.strategies import fourfold_tables

rules = st.sampled_from(["central", "minlike", "blaker"])
confidences = st.sampled_from([0.95, 0.9, 0.5, "0.999999", 0.1])


@settings(max_examples=40)
@given(fourfold_tables(max_count=7), rules, confidences)
@example([[0, 3], [3, 0]], "minlike", 0.9)  # the p-value at a break equals alpha
@example([[0, 3], [3, 0]], "blaker", 0.9)
@example([[0, 3], [3, 0]], "blaker", 0.95)
def test_the_estimates_equal_their_definitions(agrees_with_definition, table, rule, confidence):
    agrees_with_definition("odds_ratio", table, rule=rule, confidence=confidence, digits=25)


@settings(max_examples=30)
@given(fourfold_tables(min_count=1, max_count=300), rules, confidences)
def test_the_interval_ends_where_the_matching_test_starts_to_reject(exact_bounds, table, rule, confidence):
    result, alpha = odds_ratio(table, rule=rule, confidence=confidence), 1 - Fraction(str(confidence))

    def rejects(psi):
        return fisher_exact(table, odds_ratio=psi, rule=rule).pvalue <= alpha

    for limit, outward in ((result.low, -1), (result.high, 1)):
        end = exact_bounds(limit)[0]
        assert not rejects(end * (1 + Fraction(1, 10**28)) ** -outward)
        assert all(rejects(end * (1 + Fraction(1, step)) ** outward) for step in (10**28, 1000, 100, 30, 10, 3, 1))


@settings(max_examples=20)
@given(fourfold_tables(min_count=1, max_count=60), rules)
def test_the_routes_for_long_and_short_supports_agree(table, rule):
    short = odds_ratio(table, rule=rule)
    with mock.patch.object(odds_equations, "MAX_DEGREE", 0):
        long = odds_ratio(table, rule=rule)
    for field in ("conditional", "low", "high"):
        one, other = getattr(short, field).bounds, getattr(long, field).bounds
        assert one[0] <= other[1] and other[0] <= one[1]


def test_the_interval_spans_a_gap_in_the_confidence_set():
    table = [[7, 255], [30, 464]]  # the test rejects 1, but not every larger odds ratio
    assert fisher_exact(table).pvalue < 0.05 < fisher_exact(table, odds_ratio="1.01").pvalue
    assert odds_ratio(table, rule="minlike").high > 1.01


@settings(max_examples=15)
@given(fourfold_tables(min_count=1, max_count=100), rules)
def test_bounds_contain_the_value_at_100_digits_in_any_orientation(table, rule):
    (a, b), (c, d) = table
    fine = odds_ratio(table, rule=rule, digits=100)
    transposed, exchanged = odds_ratio([[a, c], [b, d]], rule=rule), odds_ratio([[c, d], [a, b]], rule=rule)
    with mpmath.workdps(120):
        for field, opposite in (("conditional", "conditional"), ("low", "high"), ("high", "low")):
            true = getattr(fine, field)
            for value, wanted in ((getattr(transposed, field), true), (getattr(exchanged, opposite), 1 / true)):
                assert value.bounds[0] - wanted < wanted / 10**100 > wanted - value.bounds[1]


def test_known_values():
    far = odds_ratio([[75, 285], [1, 1140]], digits=18)
    assert list(map(str, (far.conditional, far.low, far.high))) == [
        "298.972600973901799",
        "51.5567687702470331",
        "12015.2339625706733",
    ]
    zero = odds_ratio([[0, 5], [6, 4]], digits=12)
    assert list(map(str, (zero.sample, zero.conditional, zero.low, zero.high))) == [
        "0.0",
        "0.0",
        "0.0",
        "1.27873752449",
    ]


def test_rational_roots_are_exact():
    assert odds_ratio([[1, 0], [0, 1]]).low.exact == Fraction(1, 39)
    assert odds_ratio([[10**4, 2 * 10**4], [3 * 10**4, 6 * 10**4]]).conditional.exact == 1


def test_an_empty_margin_has_no_estimate():
    result = odds_ratio([[0, 4], [0, 3]])
    assert (result.sample, result.conditional, result.low, result.high) == (None, None, 0, mpmath.inf)


def test_huge_counts_are_handled_or_refused():
    assert str(odds_ratio([[10**14, 10], [10**14, 3]], digits=3).conditional) == "0.300"
    with pytest.raises(LimitError, match="two_proportions"):
        odds_ratio([[10**12] * 2] * 2)


def test_one_small_cell_among_huge_ones_has_the_poisson_limits():
    """The small cell is Poisson with mean ψ·10³⁰, whose exact interval at a count of 1 starts at −log 0.975."""
    result = odds_ratio([[10**30, 10**30], [10**30, 1]], digits=10)
    assert (str(result.low), str(result.high)) == ("2.531780798e-32", "5.571643391e-30")


def test_the_minlike_interval_does_not_visit_the_middle_of_a_huge_law():
    table = [[10**30, 10**30], [10**30, 2]]
    high = Fraction(str(odds_ratio(table, rule="minlike", digits=10).high))
    inside, outside = (fisher_exact(table, odds_ratio=high * Fraction(k)).pvalue for k in ("0.999999", "1.000001"))
    assert outside <= 0.05 < inside


def test_an_ordinary_table_has_its_interval_at_a_thousand_digits(exact_bounds):
    table = [[150, 100], [110, 160]]
    coarse, fine = (exact_bounds(odds_ratio(table, rule="blaker", digits=digits).high) for digits in (30, 1000))
    assert coarse[0] <= fine[0] <= fine[1] <= coarse[1]
