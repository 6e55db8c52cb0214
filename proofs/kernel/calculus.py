"""Derivatives, by SymPy. A formula built from smooth operations is differentiable wherever it is defined."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from .errors import ProofError
from .terms import Term, add_all, fresh, multiply_all, occurs, rebuild, substitute, term


@lru_cache(maxsize=4096)
def unfold(t: Term) -> Term:
    """An equal term with no derivative in it, which is defined only where each derivative exists."""
    if t.op != "derivative":
        return rebuild(t, unfold) if t.op not in ("cell", "index", "number") else t
    body, variable, point = map(unfold, t.args)
    # The second summand is zero, but makes whoever shows this term defined show the body defined at the point.
    return substitute(Term("add", _derivative(body, variable), 0 * _with_logs(body)), {variable: point})


def _with_logs(t: Term) -> Term:
    """b^x needs b > 0 near the point, even if x is a whole number at it."""
    if t.op == "pow" and t.args[1].value is None:
        return Term("exp", _with_logs(t.args[1]) * Term("log", _with_logs(t.args[0])))
    return rebuild(t, _with_logs) if t.op not in ("cell", "index") else t


def _derivative(t: Term, variable: Term) -> Term:
    if not occurs(variable, t):
        return term(0)
    match t.op, *t.args:
        case "cell", _, *positions:
            return multiply_all([Term("delta", *pair) for pair in zip(positions, variable.args[1:], strict=True)])
        case "sum", body, old:
            index = fresh(old.args[1], body.free | variable.free) if old in variable.free else old
            return Term("sum", _derivative(substitute(body, {old: index}), variable), index)
        case "product", body, index:
            return t * _derivative(Term("sum", Term("log", body), index), variable)
    return _chain_rule(t, variable)


def _chain_rule(t: Term, variable: Term) -> Term:
    """SymPy differentiates the formula, seeing as plain symbols its cells, its sums and all that is constant."""
    import sympy

    symbols: dict[Term, Any] = {}
    operations = {"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow, "log": sympy.log, "exp": sympy.exp}
    operations |= {"neg": lambda a: -a, "div": lambda a, b: a / b}

    def export(part: Term) -> Any:
        if part.value is not None:
            return sympy.Rational(*part.value.as_integer_ratio())
        if part.op == "named":
            return export(part.args[1])
        if not occurs(variable, part) or part.op in ("cell", "sum", "product"):
            return symbols.setdefault(part, sympy.Symbol(f"u{len(symbols)}"))
        if part.op not in operations:
            raise ProofError(f"{part} is not a smooth function of {variable}")
        return operations[part.op](*map(export, part.args))

    formula = export(t)
    meanings = {symbol: part for part, symbol in symbols.items()}
    moving = [part for part in symbols if occurs(variable, part)]
    return add_all([_read(formula.diff(symbols[part]), meanings) * _derivative(part, variable) for part in moving])


def _read(formula: Any, meanings: dict[Any, Term]) -> Term:
    if formula.is_Rational:
        return term(Fraction(int(formula.p), int(formula.q)))
    if formula.is_Symbol:
        return meanings[formula]
    name = formula.func.__name__.lower()
    if name not in ("add", "mul", "pow", "log", "exp", "exp1"):
        raise ProofError(f"the derivative involves {formula}, which is not a real formula")
    return Term("exp", term(1)) if name == "exp1" else Term(name, *(_read(part, meanings) for part in formula.args))
