from fractions import Fraction

import numpy as np
import pytest
from mpmath import libmp

from fourfold.numerics import cross_check


@pytest.fixture(autouse=True)
def _strict_floats():
    """No result may depend on the caller's NumPy settings, so every test runs under the strictest."""
    with np.errstate(all="raise"):
        yield


@pytest.fixture(scope="session")
def agrees_with_definition():
    def check(op, *arguments, **options):
        result = cross_check(op, *arguments, **options)
        assert result.comparisons
        assert [comparison for comparison in result.comparisons if not comparison.agrees] == []

    return check


@pytest.fixture(scope="session")
def exact_bounds():
    """A finite Value's bounds as fractions, so that no comparison with them can round."""
    return lambda value: tuple(Fraction(*map(int, libmp.to_rational(bound._mpf_))) for bound in value.bounds)
