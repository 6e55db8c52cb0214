from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from fourfold.numerics import FourfoldError, LimitError, association_model, kl_divergence, project
from fourfold.numerics.estimates.association import MODELS, _design
from fourfold.numerics.strategies import tables

MENTAL_HEALTH = [
    [64, 57, 57, 72, 36, 21],
    [94, 94, 105, 141, 97, 71],
    [58, 54, 65, 77, 54, 54],
    [46, 40, 60, 94, 78, 71],
]


@settings(max_examples=20)
@given(tables(rows=(2, 3)), st.data())
def test_a_projection_equals_its_definition(agrees_with_definition, table, data):
    ratio = st.sampled_from([1, 2, "1/3", 50, 0.01])
    odds = [[data.draw(ratio) for _ in table[0][1:]] for _ in table[1:]]
    agrees_with_definition("project", table, odds)


@settings(max_examples=20)
@given(tables(min_count=1), st.sampled_from(MODELS))
def test_a_model_equals_its_definition(agrees_with_definition, table, model):
    agrees_with_definition("association_model", table, model)


@given(tables(min_count=1), st.sampled_from(MODELS))
def test_bounds_contain_the_transposed_fit_at_100_digits(table, model):
    transposed = {"row": "column", "column": "row"}.get(model, model)
    fit, fine = association_model(table, model), association_model(np.array(table).T, transposed, digits=100)
    assert fit.dof == fine.dof
    for ours, true in ((fit.deviance, fine.deviance), (fit.fitted[0][1], fine.fitted[1][0])):
        assert ours.bounds[0] <= true <= ours.bounds[1]


@settings(max_examples=150)
@given(tables(max_count=2, empty_margins=False), st.sampled_from(MODELS[1:]))
def test_the_mle_exists_just_when_a_positive_table_has_its_statistics(table, model):
    design, counts = _design((len(table), len(table[0])), model), np.ravel(table)
    matrix = np.array([[dict(row).get(k, 0) for row in design.rows] for k in range(design.parameters)])
    with_floor = np.column_stack([matrix, matrix.sum(axis=1)])
    smallest_cell = -linprog([0] * len(counts) + [-1], A_eq=with_floor, b_eq=matrix @ counts).fun
    if smallest_cell > 1e-7:
        assert min(map(min, association_model(table, model).fitted)) > 0
    else:
        with pytest.raises(FourfoldError, match=r"MLE .* does not exist.*\(\d, \d\)"):
            association_model(table, model)


@pytest.mark.parametrize(
    ("model", "deviance", "dof"),
    [
        ("independence", "47.41784679189743674", 15),
        ("uniform", "9.895123550181319163", 14),
        ("row", "6.280760919429067898", 12),
        ("column", "6.829334370313120246", 10),
        ("row+column", "3.045068624690735116", 8),
    ],
)
def test_goodmans_example(model, deviance, dof):
    fit = association_model(MENTAL_HEALTH, model, digits=19)
    assert (str(fit.deviance), fit.dof) == (deviance, dof)


def test_a_perfect_fit_and_a_rational_projection_are_exact():
    perfect = association_model([[1, 1, 1], [1, 2, 4], [1, 4, 16]], "uniform")
    assert (perfect.deviance.exact, perfect.pvalue.exact, perfect.odds_ratios[1][1].exact) == (0, 1, 2)
    assert [[cell.exact for cell in row] for row in project([[8, 3], [6, 13]], 3).table] == [[7, 4], [7, 12]]
    assert project([[8, 3], [6, 13]], [[Fraction(104, 18)]]).divergence.exact == 0


def test_the_pythagorean_law_holds_for_a_projection():
    x, y = [[12, 7, 9], [6, 15, 11]], [[1, 1, 1], [1, 2, "2/3"]]
    z = project(x, [[2, "1/3"]], digits=50)
    with mpmath.workdps(50):
        assert abs(kl_divergence(x, y, digits=50) - z.divergence - kl_divergence(z.table, y, digits=50)) < 1e-48


@pytest.mark.parametrize("odds", [[["1e60", "1e-60"]], [["1e300", "1e300"]], [["1e-25", 1]]])
def test_extreme_odds_ratios_and_counts(odds):
    cells = project([[10**15, 7, 9], [6, 15, 11]], odds).table
    with mpmath.workdps(40):
        assert abs(cells[0][1] * cells[1][2] / (cells[0][2] * cells[1][1]) / mpmath.mpf(odds[0][1]) - 1) < 1e-29
        assert abs(sum(cells[1]) - 32) < 1e-28


def test_odds_ratios_multiply_across_empty_rows_and_columns():
    cells = project([[8, 0, 3], [0, 0, 0], [6, 0, 13]], [[2, "1/4"], [3, 2]]).table
    assert [[cell.exact for cell in row] for row in cells] == [[7, 0, 4], [0, 0, 0], [7, 0, 12]]


def test_refusals():
    with pytest.raises(FourfoldError, match="odds_ratios must be 1×2 for a 2×3 table"):
        project([[12, 7, 9], [6, 15, 11]], [[2]])
    with pytest.raises(FourfoldError, match="odds_ratios: row 1, column 2 must be positive, got 0"):
        project([[12, 7, 9], [6, 15, 11]], [[2, 0]])
    with pytest.raises(LimitError, match="parameters"):
        association_model([[1] * 150] * 150, "row")
