"""From many verdicts to a few findings: one for each kind of departure, on its smallest table."""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from .decimals import text
from .judging import Departure, Standard, Trial, Verdict
from .quantities import size
from .results import Finding, FunctionAudit, rank
from .shrinking import is_giant

DOUBLE_DIGITS = 16  # the count of right digits stops here, unless more were required


@dataclass(frozen=True)
class Case:
    trial: Trial
    verdict: Verdict

    @property
    def is_by_convention(self) -> bool:
        return self.verdict.departure is not None and self.verdict.departure.kind == "convention"

    @property
    def simplicity(self) -> tuple[Any, ...]:
        """A fault is plainest on a table where no convention is at work, and which can be shrunk cell by cell."""
        return len(self.verdict.conventions), is_giant(self.trial.table), size(self.trial.table)


@dataclass(frozen=True)
class Group:
    """The cases of one finding, by their simplest."""

    example: Case
    count: int
    families: tuple[str, ...]


def grouped(cases: Sequence[Case]) -> list[Group]:
    """A group for each departure; and, if its simplest case changes no decision, another for the cases that do."""
    by_departure: dict[Departure, list[Case]] = defaultdict(list)
    for case in cases:
        if case.verdict.departure:
            by_departure[case.verdict.departure].append(case)
    groups = []
    for alike in by_departure.values():
        groups.append(_group(alike))
        decisive = [case for case in alike if case.verdict.changes_decision]
        if decisive and not groups[-1].example.verdict.changes_decision:
            groups.append(_group(decisive))
    return groups


def _group(cases: list[Case]) -> Group:
    families = tuple(dict.fromkeys(case.trial.family for case in cases))
    return Group(min(cases, key=lambda case: case.simplicity), len(cases), families)


def summarised(
    name: str,
    standard: Standard,
    cases: Sequence[Case],
    groups: Sequence[Group],
    reproduce: Callable[[Trial], str],
    skipped: int,
    notes: Sequence[str] = (),
) -> FunctionAudit:
    distinct: dict[tuple[Departure | None, bool], Group] = {}
    for group in groups:  # once shrunk, a departure's simplest case may change a decision after all
        distinct.setdefault((group.example.verdict.departure, group.example.verdict.changes_decision), group)
    findings = [_finding(name, standard, group, reproduce(group.example.trial)) for group in distinct.values()]
    most = max(DOUBLE_DIGITS, standard.digits)
    digits = [min(most, case.verdict.digits) for case in cases if case.verdict.digits is not None]
    named = (name for finding in findings for name in finding.conventions)
    return FunctionAudit(
        function=name,
        op=standard.quantity.op,
        options=standard.quantity.options,
        field=standard.quantity.field,
        digits=standard.digits,
        tables=len(cases),
        skipped=skipped,
        worst_digits=_tenths(min(digits)) if digits else None,
        median_digits=_tenths(statistics.median(digits)) if digits else None,
        conventions=tuple(dict.fromkeys((*standard.conventions, *named))),
        findings=tuple(sorted(findings, key=rank)),
        notes=tuple(notes),
    )


def _finding(name: str, standard: Standard, group: Group, reproduce: str) -> Finding:
    trial, verdict = group.example.trial, group.example.verdict
    assert verdict.departure is not None
    return Finding(
        function=name,
        kind=verdict.departure.kind,
        fails=verdict.departure.fails,
        changes_decision=verdict.changes_decision,
        table=trial.table,
        got=trial.answer.text,
        expected=text(verdict.expected),
        conventions=verdict.conventions,
        cause=verdict.departure.cause,
        count=group.count,
        families=group.families,
        reproduce=reproduce,
        reference=standard.quantity.call(trial.table),
    )


def _tenths(digits: float) -> float:
    return math.floor(digits * 10) / 10
