"""Barnard's and Boschloo's tests: two binomial samples, with their common success rate as a nuisance parameter.

Glossary:
    (x, y)     a table: x successes out of n1, and y out of n2. N = n1 + n2
    diagonal   the tables with x + y = s. Given s, x is hypergeometric whatever the common rate π is
    weight     C(n1, x) C(n2, y). A diagonal's weights total C(N, s)
    region     a set of tables that has at most two runs on each diagonal, one at each end
    tail       a region's probability f(π) = Σ c_s π^s (1 − π)^(N − s), where c_s is its weight on diagonal s
    odds       t = π / (1 − π), in which f = Σ c_s t^s / (1 + t)^N
"""

from .pvalues import BarnardResult, BoschlooResult, barnard_exact, boschloo_exact

__all__ = ["BarnardResult", "BoschlooResult", "barnard_exact", "boschloo_exact"]
