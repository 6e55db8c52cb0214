"""Tables of symbols, their margins, and the measures of information."""

from collections.abc import Callable
from dataclasses import dataclass

from .formulas import Sum, define, index, log, substitute
from .kernel.terms import Operand, Term, term

__all__ = ["D", "H", "Table", "chi2", "cols", "derived", "indep", "information", "odds_ratio", "rows", "table"]


@dataclass(frozen=True)
class Table:
    """A table of any number of dimensions: P[i, j], P[1, 2], P.row(i), P.col(j), P.total."""

    label: str  # of the whole: P
    letter: str  # of a cell: p
    indices: tuple[Term, ...]
    cell: Callable[..., Term]

    def __getitem__(self, at: Operand | tuple[Operand, ...]) -> Term:
        return self.cell(*map(term, at if isinstance(at, tuple) else (at,)))

    @property
    def entry(self) -> Term:
        """The cell at the table's own indices."""
        return self[self.indices]

    @property
    def sizes(self) -> tuple[Term, ...]:
        return tuple(i.args[1] for i in self.indices)

    def margin(self, *at: Operand | None) -> Term:
        """The sum over each dimension given as None: margin(i, None, None) is n_i··."""
        kept = [term(position) for position in at if position is not None]
        bound = {axis: unused(self.indices[axis], *kept) for axis, position in enumerate(at) if position is None}
        cell = self[tuple(bound[axis] if position is None else position for axis, position in enumerate(at))]
        dots = "".join("·" if position is None else "#" for position in at)
        return define(f"{self.letter}_{{{dots}}}", Sum(cell, *bound.values()), *kept)

    def row(self, i: Operand) -> Term:
        return self.margin(i, None)

    def col(self, j: Operand) -> Term:
        return self.margin(None, j)

    @property
    def total(self) -> Term:
        return Sum(self.entry, *self.indices)


def table(letter: str, *sizes: Operand, domain: str = "positive", label: str = "", indices: str = "ijk") -> Table:
    """A table of variables, each in the `domain` (see `variable`). One size makes a vector."""
    array = Term("array", letter, domain, *map(term, sizes))
    own = tuple(index(name, length) for name, length in zip(indices[: len(sizes)], sizes, strict=True))
    return Table(label or letter.upper(), letter, own, lambda *at: Term("cell", array, *at))


def derived(letter: str, body: Term, *indices: Term, label: str = "") -> Table:
    """The table whose cell at `indices` is `body`."""
    entry = define(f"{letter}_{{{'#' * len(indices)}}}", body, *indices)
    return Table(
        label or letter.upper(), letter, indices, lambda *at: substitute(entry, dict(zip(indices, at, strict=True)))
    )


def unused(wanted: Term, *terms: Term) -> Term:
    """This index, primed until no free index of the terms has its name."""
    name, length = wanted.args
    taken = any(name == other.args[0] for t in terms for other in t.free)
    return unused(index(name + "′", length), *terms) if taken else wanted


def indep(P: Table) -> Table:
    """The product of the margins."""
    i, j = P.indices
    hat = "\N{COMBINING CIRCUMFLEX ACCENT}"
    label = P.label + hat if len(P.label) == 1 else f"indep({P.label})"
    return derived(P.letter + hat if len(P.label) == 1 else label, P.row(i) * P.col(j), i, j, label=label)


def rows(P: Table) -> Table:
    return Table(f"rows({P.label})", f"rows({P.label})", P.indices[:1], P.row)


def cols(P: Table) -> Table:
    return Table(f"cols({P.label})", f"cols({P.label})", P.indices[1:], P.col)


def odds_ratio(P: Table, i: Operand = 1, j: Operand = 1) -> Term:
    """Of rows i and i + 1, and columns j and j + 1."""
    ratio = P[i, j] * P[i + 1, j + 1] / (P[i, j + 1] * P[i + 1, j])
    if all(length.value == 2 for length in P.sizes):
        return define(f"ψ({P.label})", ratio)
    return define(f"ψ_{{##}}({P.label})", ratio, i, j)


def D(P: Table, Q: Table) -> Term:
    """The Kullback–Leibler divergence."""
    return define(f"D({P.label}‖{Q.label})", Sum(P.entry * log(P.entry / Q[P.indices]), *P.indices))


def chi2(P: Table, Q: Table) -> Term:
    """Pearson's divergence."""
    return define(f"χ^2({P.label}‖{Q.label})", Sum((P.entry - Q[P.indices]) ** 2 / Q[P.indices], *P.indices))


def H(P: Table) -> Term:
    """The entropy."""
    return define(f"H({P.label})", -Sum(P.entry * log(P.entry), *P.indices))


def information(P: Table) -> Term:
    """The mutual information of rows and columns."""
    i, j = P.indices
    return define(f"I({P.label})", Sum(P[i, j] * log(P[i, j] / (P.row(i) * P.col(j))), i, j))
