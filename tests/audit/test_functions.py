"""Detection, on functions with one deliberate fault each; and correct functions pass."""

import math
import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

from fourfold import numerics
from fourfold.audit import assert_agrees, audit_function, causes, families
from fourfold.numerics import FourfoldError

QUICK = 0.03


@pytest.fixture(autouse=True)
def without_the_slowest_family(monkeypatch):
    kept = tuple(family for family in families.FAMILIES if family.stream is not families.past_32_bits)
    monkeypatch.setattr(families, "FAMILIES", kept)


def fisher(table, tolerance=1e-12):
    """Fisher's test in doubles, from the ratio of each probability to the one before."""
    (a, b), (c, d) = table
    r1, r2, k = a + b, c + d, a + c
    mode = (r1 + 1) * (k + 1) // (r1 + r2 + 2)
    weights = {mode: 1e280}
    for step in (1, -1):
        x = mode
        while max(0, k - r2) <= x + step <= min(r1, k) and weights[x] > 1e-60:
            low = min(x, x + step)
            weights[x + step] = weights[x] * ((r1 - low) * (k - low) / ((low + 1) * (r2 - k + low + 1))) ** step
            x += step
    limit = weights.get(a, 0) * (1 + tolerance)
    return math.fsum(weight for weight in weights.values() if weight <= limit) / math.fsum(weights.values())


def pearson(table):
    (a, b), (c, d) = table
    margins = (a + b) * (c + d) * (a + c) * (b + d)
    return math.erfc(math.sqrt((a + b + c + d) * (a * d - b * c) ** 2 / margins / 2)) if margins else 1.0


def g_test(table):
    (a, b), (c, d) = table
    cells = [(a, a + b, a + c), (b, a + b, b + d), (c, c + d, a + c), (d, c + d, b + d)]
    g = 2 * sum(o * math.log(o / (row * column / (a + b + c + d))) for o, row, column in cells if o)
    return math.erfc(math.sqrt(max(g, 0) / 2))


def audit(function, op="fisher_exact", **settings):
    return audit_function(function, op, **{"effort": QUICK, "shape": "2x2", **settings})


def faults(*arguments, **settings):
    return [finding for finding in audit(*arguments, **settings).findings if finding.fails]


def test_a_correct_function_passes_though_it_prints_and_spoils_its_input(capfd):
    def noisy(table):
        print("computing")
        os.write(1, b"computing\n")
        pvalue = fisher(table)
        table.clear()
        return np.float64(pvalue)

    (function,) = assert_agrees(noisy, "fisher_exact", digits=12, effort=0.3).functions
    assert 12 <= function.worst_digits <= function.median_digits <= 16
    assert [(finding.kind, finding.fails) for finding in function.findings] == [("underflow", False)]
    assert capfd.readouterr() == ("", "")


def test_loss_that_doubles_account_for_fails_only_when_digits_are_asked_for():
    lenient = audit(g_test, "power_divergence", options={"lambda_": "g"})
    assert lenient.passed
    assert "rounding" in [finding.kind for finding in lenient.findings]
    assert {fault.kind for fault in faults(g_test, "power_divergence", options={"lambda_": 0}, digits=10)} == {
        "rounding"
    }


def test_more_digits_than_a_double_has_can_be_asked_for():
    assert audit(lambda table: numerics.fisher_exact(table, digits=45), digits=40).passed
    assert not audit(lambda table: numerics.fisher_exact(table, digits=35), digits=40).passed


@pytest.mark.parametrize("tolerance", [1e-4, 1e-8, 1e-10])
def test_a_tie_tolerance_is_found(tolerance):
    found = audit(lambda table: fisher(table, tolerance), effort=0.15)
    assert {finding.cause for finding in found.findings if finding.fails} == {causes.COUNTS_NEAR_TIES}
    assert tolerance > 1e-7 or found.functions[0].conventions == ()


def test_the_tolerance_of_1e_7_is_a_convention_that_an_assertion_must_allow():
    def tolerant(table):
        return fisher(table, 1e-7)

    with pytest.raises(AssertionError, match=r"allow=\['tie-tolerance'\]"):
        assert_agrees(tolerant, "fisher_exact", effort=QUICK)
    found = assert_agrees(tolerant, "fisher_exact", effort=QUICK, allow=["tie-tolerance"])
    assert (((20, 38), (40, 106)), "0.3944", "0.3136") in [(f.table, f.got[:6], f.expected[:6]) for f in found.findings]


def test_dropped_ties_are_found_and_a_changed_decision_comes_first():
    found = faults(lambda table: fisher(table, -1e-12), effort=0.3)
    assert found[0].changes_decision
    assert float(found[0].got) <= 0.05 < float(found[0].expected)
    assert causes.DROPS_TIES in [fault.cause for fault in found]


def test_overflow_is_shrunk_to_its_threshold():
    found = faults(lambda table: pearson([[count % 2**32 for count in row] for row in table]), "power_divergence")
    assert 2**32 in [max(map(max, fault.table)) for fault in found]


def test_a_tail_by_subtraction_is_wrong_and_then_underflows():
    found = faults(lambda table: 1 - (1 - pearson(table)), "power_divergence", effort=0.3)
    assert {("wrong", causes.SUBTRACTED), ("underflow", "0.0")} <= {
        (fault.kind, fault.cause if fault.kind == "wrong" else fault.got) for fault in found
    }


@pytest.mark.parametrize(
    ("spoil", "kind"),
    [
        (lambda p: p * (1 + 1e-9), "wrong"),
        (lambda p: round(p, 14), "underflow"),
        (lambda p: max(p, 1e-300), "wrong"),
        (np.float32, "wrong"),
        (lambda p: None, "nan"),
        (lambda p: [p, p], "nan"),
        (lambda p: p > 0, "nan"),
    ],
)
def test_a_spoiled_result_is_found(spoil, kind):
    assert kind in [fault.kind for fault in faults(lambda table: spoil(pearson(table)), "power_divergence")]


@pytest.mark.parametrize(
    ("misbehave", "kind", "got"),
    [
        (lambda: math.nan, "nan", "nan"),
        (lambda: 1 / 0, "exception", "ZeroDivisionError"),
        (lambda: sys.exit(0), "exception", "SystemExit"),
        (input, "exception", "EOFError"),
        (lambda: os._exit(0), "crash", "status 0"),
        (lambda: os.kill(os.getpid(), signal.SIGSEGV), "crash", "signal 11"),
        (lambda: time.sleep(600), "timeout", "no answer"),
    ],
)
def test_misbehaviour_is_reported_and_the_audit_goes_on(misbehave, kind, got):
    def function(table):
        if table == [[1, 1], [0, 1]]:
            return misbehave()
        return pearson(table) / (2 if min(map(min, table)) >= 50 else 1)

    found = {fault.kind: fault for fault in faults(function, "power_divergence", timeout=1)}
    assert (found[kind].table, got in found[kind].got) == (((1, 1), (0, 1)), True)
    assert found["wrong"].table == ((50, 50), (50, 50))


def test_running_out_of_memory_on_a_large_table_is_a_limit_that_an_assertion_warns_of():
    def greedy(table):
        if max(map(max, table)) > 10**10:
            raise MemoryError
        return pearson(table)

    with pytest.warns(UserWarning, match="unchecked on large tables"):
        found = assert_agrees(greedy, "power_divergence", effort=QUICK)
    assert found.functions[0].skipped > 0


def halves(table):
    """Pearson's test with ½ for each zero: doubling every count doubles the statistic."""
    doubled = [[2 * count or 1 for count in row] for row in table]
    return numerics.chi2_sf(numerics.power_divergence(doubled).statistic.exact / 2, 1)


@pytest.mark.parametrize(
    ("function", "op", "name"),
    [
        (lambda table: numerics.fisher_exact(table, rule="central"), "fisher_exact", "doubled-tail"),
        (lambda table: numerics.fisher_exact(table, mid_p=True), "fisher_exact", "mid-p"),
        (lambda table: numerics.power_divergence(table, yates=True), "power_divergence", "yates"),
        (halves, "power_divergence", "zeros-replaced"),
        (lambda table: numerics.barnard_exact(list(zip(*table, strict=True))), "barnard_exact", "columns-as-samples"),
    ],
)
def test_a_convention_is_named(function, op, name):
    found = audit(function, op)
    assert (found.passed, found.functions[0].conventions) == (True, (name,))


def test_a_convention_followed_only_now_and_then_is_a_fault():
    found = audit(lambda table: numerics.power_divergence(table, yates=table[0][0] == 1), "power_divergence")
    assert (found.passed, found.functions[0].conventions) == (False, ())


def test_no_answer_on_an_empty_margin_is_a_convention_only_where_the_statistic_is_undefined():
    def refusing(function):
        return lambda table: function(table) if all(map(any, table)) else math.nan

    assert audit(refusing(pearson), "power_divergence").functions[0].conventions == ("no-answer-on-empty-margins",)
    assert [fault.kind for fault in faults(refusing(fisher))] == ["nan"]


def barnard(table, rates, ties=True):
    """Barnard's test with an exact region, maximised over the given rates only."""
    (a, b), (c, d) = table
    n1, n2, n = a + b, c + d, a + b + c + d
    if not (n1 and n2 and a + c and b + d):
        return 1.0
    x, y = np.indices((n1 + 1, n2 + 1))
    excess = (x * n2 - y * n1) ** 2 * (a + c) * (b + d) - (a * n2 - c * n1) ** 2 * (x + y) * (n - x - y)
    region = ((excess >= 0) & (x * n2 != y * n1)) if ties else (excess > 0) | ((x == a) & (y == c))
    ways = np.outer(*([float(math.comb(size, k)) for k in range(size + 1)] for size in (n1, n2)))
    weights, k = np.bincount((x + y)[region], ways[region], n + 1), np.arange(n + 1)
    return 1.0 if a * d == b * c else rates(lambda pi: pi[:, None] ** k * (1 - pi[:, None]) ** (n - k) @ weights)


def climb(tail, steps):
    """The highest of the peaks that are seen from an even grid."""
    grid = np.linspace(0, 1, steps + 1)
    heights = np.pad(tail(grid), 1)
    best = 0
    for centre in grid[(heights[1:-1] >= heights[:-2]) & (heights[1:-1] >= heights[2:])][:8]:
        for width in 8.0 ** -np.arange(4) / steps:
            nearby = np.clip(centre + width * np.linspace(-1, 1, 17), 0, 1)
            centre = nearby[tail(nearby).argmax()]
        best = max(best, tail(np.array([centre]))[0])
    return best


def test_a_missed_narrow_maximum_is_found():
    found = faults(lambda table: barnard(table, lambda tail: climb(tail, 32)), "barnard_exact")
    assert causes.MISSES_MAXIMUM in [fault.cause for fault in found]
    assert causes.DROPS_TIES not in [fault.cause for fault in found]


def test_ties_dropped_from_an_unconditional_test_are_found():
    first = faults(lambda table: barnard(table, lambda tail: climb(tail, 200), ties=False), "barnard_exact")[0]
    assert (first.cause, first.changes_decision) == (causes.DROPS_TIES, True)


def test_larger_shapes_are_tried_on_a_function_that_takes_them():
    def one_degree(table):
        return numerics.chi2_sf(numerics.power_divergence(table).statistic, 1)

    assert audit(one_degree, "power_divergence").passed
    assert all(len(f.table) + len(f.table[0]) > 4 for f in faults(one_degree, "power_divergence", shape=None))
    assert not audit(one_degree, "power_divergence", shape=None).passed
    assert "only 2×2" in audit(pearson, "power_divergence", shape=None).functions[0].notes[0]


def test_the_same_seed_gives_the_same_audit_on_an_executor():
    def rough(table):
        return Fraction(pearson(table)).limit_denominator(10**6)

    with ThreadPoolExecutor(2) as executor:
        assert audit(rough, "power_divergence", executor=executor) == audit(rough, "power_divergence")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"op": "t_test"}, "op must be one of"),
        ({"options": {"tails": 2}}, "no option 'tails'"),
        ({"options": {"alternative": "both"}}, "alternative must be"),
        ({"field": "statistic"}, "field must be"),
        ({"op": "barnard_exact", "shape": "any"}, "shape must be 2x2"),
        ({"digits": 0}, "digits must be"),
        ({"timeout": math.nan}, "timeout must be"),
        ({"effort": 1e9}, "effort is limited"),
        ({"function": "no colon"}, "module:function"),
        ({"function": "math:pi"}, "pi is not a function"),
    ],
)
def test_bad_arguments_are_refused(settings, message):
    with pytest.raises(FourfoldError, match=message):
        audit(**{"function": fisher, **settings})
