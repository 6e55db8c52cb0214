"""Each quantity's plain definition, in mpmath and fractions: slow, and short enough to read against the paper.

A definition has the name and the arguments of the fast function, and returns the fields as a dict. It shares the
reading of arguments with the fast route and none of the mathematics. It is not certified: it works with many spare
digits, in an mpmath context of its own.
"""
