"""The families are as hard as their names say, whatever the seed."""

import math
import sys
from fractions import Fraction

import pytest

from fourfold.audit.families import FAMILIES
from fourfold.audit.quantities import has_empty_margin, quantity, total

FISHER = quantity("fisher_exact")
any_seed = pytest.mark.parametrize("seed", [0, 1, 2])


def sample(name, seed=0, effort=0.3, wanted=FISHER):
    return next(family for family in FAMILIES if family.name == name).sample(wanted, seed, effort)


def gap(table):
    """The relative gap from this table's probability up to the nearest other with its margins."""
    (a, b), (c, d) = table
    weights = {x: math.comb(a + c, x) * math.comb(b + d, a + b - x) for x in range(a - min(a, d), a + min(b, c) + 1)}
    return min(Fraction(weight, weights[a]) - 1 for x, weight in weights.items() if x != a and weight >= weights[a])


def test_every_small_table_is_there():
    tables = sample("small")
    largest = total(tables[-1])
    with_an_empty_margin = 1 + sum(4 * n for n in range(1, largest + 1))
    assert len(set(tables)) == math.comb(largest + 4, 4) - with_an_empty_margin


@any_seed
def test_near_ties_cover_every_decade(seed):
    gaps = [gap(((a, c), (b, d))) for (a, b), (c, d) in sample("near ties", seed)]
    assert {math.floor(math.log10(found)) for found in gaps} >= set(range(-11, -5))


@any_seed
def test_exact_ties_include_some_without_symmetry(seed):
    lopsided = [((a, b), (c, d)) for (a, b), (c, d) in sample("exact ties", seed) if a + b != c + d and a + c != b + d]
    assert len(lopsided) > 20
    assert all(gap(table) == 0 for table in lopsided)


@any_seed
def test_the_other_families_reach_their_edges(seed):
    assert min(map(FISHER.certified, sample("past doubles", seed))) < sys.float_info.min
    assert all(min(map(min, table)) > 2**31 for table in sample("past 32 bits", seed))
    assert all(max(map(max, table)) > 2**32 for table in sample("rare events", seed))
    assert all(map(has_empty_margin, sample("empty margins", seed)))
    assert not any(all(map(all, table)) or has_empty_margin(table) for table in sample("zero cells", seed))


def test_the_seed_chooses_the_tables():
    assert sample("unbalanced", 1) == sample("unbalanced", 1) != sample("unbalanced", 2)
