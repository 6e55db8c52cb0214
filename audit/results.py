"""What an audit found, as plain frozen data. Numbers are text, since they may lie far outside a double's range."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Literal

from .quantities import Counts, Option, size

__all__ = ["Audit", "Finding", "FunctionAudit"]

FORMAT = 1
Kind = Literal["wrong", "underflow", "nan", "exception", "crash", "timeout", "convention", "rounding"]
KINDS: tuple[Kind, ...] = ("wrong", "underflow", "nan", "exception", "crash", "timeout", "convention", "rounding")


@dataclass(frozen=True)
class Finding:
    """One way in which a function departs from the certified values, on the smallest table found to show it."""

    function: str
    kind: Kind
    fails: bool  # False for a convention, and for a limit of doubles, time or memory
    changes_decision: bool  # on this table, at 0.05
    table: Counts
    got: str  # the answer, or what happened in its place
    expected: str  # certified; for a fault, under the conventions that the function follows
    conventions: tuple[str, ...]  # those that alter the value on this table
    cause: str | None
    count: int  # of the tables tried, how many showed it
    families: tuple[str, ...]  # where they came from
    reproduce: str  # a line that gives `got`
    reference: str  # the call in fourfold.numerics that gives the value under Fourfold's own conventions


@dataclass(frozen=True)
class FunctionAudit:
    """One function against one field of an operation. Digits right are measured under the function's conventions."""

    function: str
    op: str
    options: tuple[tuple[str, Option], ...]
    field: str
    digits: int  # how many were required
    tables: int  # how many were compared
    skipped: int  # given up after a time-out or a crash; in a file, rows without a certified value
    worst_digits: float | None  # None if the function gave no number
    median_digits: float | None
    conventions: tuple[str, ...]
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return not any(finding.fails for finding in self.findings)


@dataclass(frozen=True)
class Audit:
    target: str
    software: str | None  # a library's name and version
    fourfold: str  # the version that certified the values
    seed: int | None  # None for a file
    effort: float | None
    functions: tuple[FunctionAudit, ...]
    notes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return all(function.passed for function in self.functions)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """All the functions' findings, those that change a decision first."""
        return tuple(sorted((finding for function in self.functions for finding in function.findings), key=rank))

    def as_dict(self) -> dict[str, Any]:
        """The audit, ready for JSON. The findings are listed once, in rank order."""
        functions = [
            {**_fields(function, "findings"), "options": dict(function.options), "passed": function.passed}
            for function in self.functions
        ]
        findings = [_fields(finding) for finding in self.findings]
        heading = {"format": FORMAT, **_fields(self, "functions"), "passed": self.passed}
        return {**heading, "functions": functions, "findings": findings}

    def _repr_html_(self) -> str:
        from .wording import as_html  # which needs this module

        return as_html(self)


def rank(finding: Finding) -> tuple[Any, ...]:
    return not finding.changes_decision, not finding.fails, KINDS.index(finding.kind), size(finding.table)


def _fields(record: Any, omitted: str = "") -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(record) if field.name != omitted)
    return {name: _listed(getattr(record, name)) for name in names}


def _listed(item: Any) -> Any:
    return [_listed(part) for part in item] if isinstance(item, tuple) else item
