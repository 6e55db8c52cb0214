import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from unittest import mock

import mpmath
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fourfold.numerics import FourfoldError, LimitError, barnard_exact, boschloo_exact, fisher_exact
from fourfold.numerics.strategies import fourfold_tables
from fourfold.numerics.unconditional import maximum

TESTS = {"barnard_exact": barnard_exact, "boschloo_exact": boschloo_exact}
shared = {
    "alternative": st.sampled_from(["two-sided", "less", "greater"]),
    "berger_boos": st.sampled_from([0, 0, "0.001", "1/4"]),
}
calls = st.tuples(st.just("barnard_exact"), st.fixed_dictionaries({**shared, "pooled": st.booleans()})) | st.tuples(
    st.just("boschloo_exact"), st.fixed_dictionaries({**shared, "rule": st.sampled_from(["central", "minlike"])})
)


def overlap(*values):
    return max(value.bounds[0] for value in values) <= min(value.bounds[1] for value in values)


@settings(max_examples=30)
@given(fourfold_tables(max_count=7), calls)
@example([[2, 2], [1, 1]], ("boschloo_exact", {}))
@example([[4, 1], [1, 4]], ("barnard_exact", {"berger_boos": "0.9"}))
@example([[0, 0], [0, 0]], ("boschloo_exact", {"berger_boos": "0.01"}))
@example([[3, 0], [4, 0]], ("barnard_exact", {"berger_boos": "0.01", "alternative": "less"}))
def test_the_fast_route_equals_the_definition(agrees_with_definition, table, call):
    agrees_with_definition(call[0], table, digits=20, **call[1])


@settings(max_examples=70)
@given(fourfold_tables(max_count=35), calls)
def test_the_screen_finds_the_peak_that_exact_isolation_finds(table, call):
    results = []
    for short in (0, 1000):
        with mock.patch.object(maximum, "SHORT_TAIL", short):
            results.append(TESTS[call[0]](table, **call[1]))
    assert overlap(*(result.pvalue for result in results))
    assert overlap(*(result.nuisance for result in results))


@settings(max_examples=25)
@given(fourfold_tables(max_count=100), calls)
def test_the_bounds_at_30_digits_contain_the_value_at_100(exact_bounds, table, call):
    rough, fine = (TESTS[call[0]](table, digits=digits, **call[1]) for digits in (30, 100))
    for field in ("pvalue", "nuisance"):
        (low, high), (inner_low, inner_high) = (exact_bounds(getattr(result, field)) for result in (rough, fine))
        assert 0 <= low <= inner_low <= inner_high <= high <= 1
        assert high - low <= low / 10**30


@settings(max_examples=25)
@given(fourfold_tables(max_count=60), calls)
def test_swapping_rows_or_columns_turns_the_alternative_round(table, call):
    test, options = TESTS[call[0]], call[1]
    opposite = {"less": "greater", "greater": "less"}.get(options["alternative"], "two-sided")
    forms = [table[::-1], [row[::-1] for row in table]]
    turned = [test(form, **{**options, "alternative": opposite}).pvalue for form in forms]
    assert overlap(test(table, **options).pvalue, *turned)


@given(fourfold_tables(max_count=60), shared["alternative"])
def test_boschloo_never_exceeds_fisher(table, alternative):
    ours = boschloo_exact(table, alternative=alternative, rule="minlike").pvalue
    assert ours.bounds[0] <= fisher_exact(table, alternative=alternative).pvalue.bounds[1]


@pytest.mark.parametrize(
    ("test", "table", "options", "pvalue"),
    [
        (barnard_exact, [[7, 8], [12, 3]], {}, "0.068218309323194577727"),  # floats lose a tied table
        (barnard_exact, [[3, 0], [3, 6]], {}, "0.06494140625"),
        (barnard_exact, [[0, 11], [43, 141]], {}, "0.080251148827545541668"),  # a narrow peak at 0.013
        (barnard_exact, [[4, 4], [3, 3]], {}, "1.0"),
        (boschloo_exact, [[0, 3], [1, 2]], {"alternative": "less"}, "0.34375"),
        (boschloo_exact, [[1, 13], [1, 12]], {}, "1.0"),
        (boschloo_exact, [[10, 25], [24, 37]], {}, "0.30257640383611514459"),
        (boschloo_exact, [[10, 25], [24, 37]], {"rule": "minlike"}, "0.33805422328982830162"),
    ],
)
def test_hard_tables(test, table, options, pvalue):
    assert str(test(table, digits=20, **options).pvalue) == pvalue


@pytest.mark.parametrize("test", TESTS.values())
@pytest.mark.parametrize(("n1", "n2"), [(2, 1), (700, 1100), (1, 900)])
def test_the_most_extreme_table_has_a_closed_form(test, n1, n2):
    result, rate = test([[n1, 0], [0, n2]], alternative="greater"), Fraction(n1, n1 + n2)
    assert (result.pvalue.exact, result.nuisance.exact) == (rate**n1 * (1 - rate) ** n2, rate)


def test_the_peak_of_a_tail_that_is_flat_to_hundreds_of_digits_is_located():
    """Only the tables with x = 0 or y = 400 are less extreme, so the tail is within 1e-118 of 1."""
    result = boschloo_exact([[1, 399], [399, 1]], alternative="greater", digits=300)
    assert 0 < 1 - Fraction(str(result.pvalue)) < Fraction(1, 10**118)
    assert result.nuisance.exact == Fraction(1, 2)


def test_a_rational_maximum_at_an_irrational_rate_is_exact():
    """Here the tail is 4u − 10u² in u = π(1 − π), so its maximum is 2/5, where u = 1/5."""
    top = maximum.maximum(maximum.Tail([0, 4, -2, 4, 0]))
    assert top.value(30).exact == Fraction(2, 5)
    assert top.compare(Fraction(2, 5)) == 0
    assert str(top.nuisance(10)) == "0.2763932023"


def test_results_pickle():
    result = barnard_exact([[7, 8], [12, 3]])
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.as_dict(), copy.pvalue.exact) == (result.as_dict(), None)


def test_neither_threads_nor_the_callers_precision_matter():
    def answer(digits):
        return boschloo_exact([[30, 45], [48, 31]], berger_boos="0.001", digits=digits).as_dict()

    expected = [answer(digits) for digits in (10, 80) * 3]
    with mpmath.workdps(3), ThreadPoolExecutor(3) as pool:
        assert list(pool.map(answer, (10, 80) * 3)) == expected
        assert mpmath.mp.dps == 3


def test_a_small_table_does_not_load_numpy():
    code = "import sys, fourfold.numerics as f; f.boschloo_exact([[8, 3], [6, 13]]); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("test", "table", "options", "error", "message"),
    [
        (barnard_exact, [[1, 2, 3], [4, 5, 6]], {}, FourfoldError, "must be 2×2"),
        (barnard_exact, [[1, 2], [3, 4]], {"pooled": "no"}, FourfoldError, "pooled must be true or false"),
        (barnard_exact, [[1, 2], [3, 4]], {"berger_boos": 1}, FourfoldError, "berger_boos must be below 1"),
        (boschloo_exact, [[1, 2], [3, 4]], {"rule": "blaker"}, FourfoldError, "rule must be one of central, minlike"),
        (boschloo_exact, [[10**6, 2], [3, 4]], {}, LimitError, "use fisher_exact"),
        (boschloo_exact, [[10**4, 2], [3, 4]], {"digits": 5000}, LimitError, "digits is limited to 999"),
    ],
)
def test_refusals_name_the_cause(test, table, options, error, message):
    with pytest.raises(error, match=message):
        test(table, **options)
