from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fourfold.numerics import FourfoldError, conditional_power, fisher_exact
from fourfold.numerics.strategies import fourfold_tables

VACCINE = [[8, 3], [6, 13]]
options = st.fixed_dictionaries(
    {
        "alpha": st.sampled_from([0.05, 0.01, 0.1, "1/3"]),
        "alternative": st.sampled_from(["greater", "less", "two-sided"]),
        "method": st.sampled_from(["exact", "lrt", "asymptotic"]),
        "rule": st.sampled_from(["minlike", "central", "blaker"]),
    }
)
odds = st.sampled_from([3, "1/4", 1, 40, "1e-12"])


@settings(max_examples=150)
@given(fourfold_tables(max_count=20), odds, options)
def test_power_equals_its_definition(agrees_with_definition, table, odds, options):
    agrees_with_definition("conditional_power", table, odds, **options)


@given(fourfold_tables(max_count=400), options)
def test_the_size_is_the_power_at_odds_ratio_one_and_at_most_alpha(table, options):
    result = conditional_power(table, 1, **options)
    assert result.power.bounds == result.size.bounds
    assert result.size.compare(options["alpha"]) <= 0


@settings(max_examples=25)
@given(fourfold_tables(max_count=400), odds, options)
def test_bounds_contain_the_transposed_power_at_100_digits(table, odds, options):
    (a, b), (c, d) = table
    low, high = conditional_power(table, odds, **options).power.bounds
    assert low <= conditional_power([[a, c], [b, d]], odds, digits=100, **options).power <= high


def test_the_vaccine_table():
    exact = conditional_power(VACCINE, 3, digits=20)
    assert (str(exact.power), str(exact.size)) == ("0.37309382825898991180", "0.035482258870564717641")
    assert exact.boundary == ((8, 3), (6, 13))
    approximate = conditional_power(VACCINE, 3, method="asymptotic", digits=20)
    assert (str(approximate.power), approximate.size.exact) == ("0.41065477184333154443", Fraction(1, 20))
    assert [f"{cell:.1f}" for row in approximate.boundary for cell in row] == ["7.3", "3.7", "6.7", "12.3"]
    assert str(conditional_power(VACCINE, 12, method="asymptotic", digits=20).power) == "0.92654287166440495905"


def test_a_pvalue_equal_to_alpha_rejects():
    assert conditional_power([[3, 0], [0, 3]], 2).size.exact == Fraction(1, 20)
    result = conditional_power([[3, 0], [0, 3]], 2, alpha=Fraction(1, 20) - Fraction(1, 10**80))
    assert (result.power.exact, result.boundary) == (0, None)


def test_the_boundaries_of_a_large_two_sided_test_are_the_last_tables_rejected():
    result = conditional_power([[40_000, 60_000], [30_000, 45_000]], "0.98", alternative="two-sided")
    assert result.boundary == result.lower_boundary
    for boundary, inward in ((result.lower_boundary, 1), (result.upper_boundary, -1)):
        (a, b), (c, d) = boundary
        kept = [[int(a) + inward, int(b) - inward], [int(c) - inward, int(d) + inward]]
        assert fisher_exact(boundary).pvalue <= 0.05 < fisher_exact(kept).pvalue


def test_the_approximation_at_one_half_has_the_expected_table_as_its_boundary():
    assert conditional_power(VACCINE, 3, alpha=0.5, method="asymptotic").boundary[0][0].exact == Fraction(77, 15)
    with pytest.raises(FourfoldError, match="at most 1/2"):
        conditional_power(VACCINE, 3, alpha=0.6, method="asymptotic")


@pytest.mark.parametrize("method", ["exact", "lrt"])
def test_an_empty_region_has_no_power_however_large_the_counts(method):
    result = conditional_power([[1, 2], [10**6, 10**6]], 2, method=method)
    assert result.power.exact == result.size.exact == 0


@pytest.mark.parametrize(("half", "method"), [(300, "lrt"), (300_000, "exact")])
def test_half_of_a_symmetric_law_ties_with_an_alpha_of_one_half(half, method):
    result = conditional_power([[half + 1, half], [half, half + 1]], 2, alpha=0.5, method=method)
    assert result.size.exact == Fraction(1, 2) and result.boundary[0][0] == half + 1


def test_an_alpha_next_to_a_pvalue_too_long_for_a_fraction_is_decided(exact_bounds):
    table = [[300_500, 300_000], [300_000, 300_100]]
    below, above = exact_bounds(fisher_exact(table, alternative="greater", digits=80).pvalue)
    assert [conditional_power(table, 2, alpha=alpha).boundary[0][0] for alpha in (below, above)] == [300_501, 300_500]


def test_a_light_tail_of_a_narrow_law_keeps_its_digits():
    """With so small an odds ratio, the power is its first term: C(60, 35)² ψ^35."""
    result = conditional_power([[30, 30], [30, 30]], "1e-9000", digits=5)
    assert result.boundary[0][0] == 35
    assert str(result.power) == "2.6952e-314967"
