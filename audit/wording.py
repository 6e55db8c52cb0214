"""An audit in words, for the terminal and the reports alike."""

from .results import Audit, Finding, FunctionAudit

_TITLES = {"nan": "not a number", "timeout": "time-out", "convention": "a different convention"}


def conclusion(audit: Audit) -> str:
    failed, count = sum(not function.passed for function in audit.functions), len(audit.functions)
    return f"Faults in {failed} of {count} function{'s' * (count != 1)}." if failed else "No faults."


def notes(audit: Audit) -> list[str]:
    return [*audit.notes, *(f"{one.function}: {note}" for one in audit.functions for note in one.notes)]


def sections(audit: Audit) -> dict[str, list[list[Finding]]]:
    """The findings under their headings. Each fault stands alone; the rest go by cause, as many functions share one."""
    found: dict[str, dict[object, list[Finding]]] = {}
    for finding in audit.findings:
        title = (
            "Changes a decision at 0.05" if finding.changes_decision else "Faults" if finding.fails else "Not faults"
        )
        found.setdefault(title, {}).setdefault(finding if finding.fails else finding.cause, []).append(finding)
    return {title: list(groups.values()) for title, groups in found.items()}


def kind(finding: Finding) -> str:
    title = _TITLES.get(finding.kind, finding.kind)
    if not (names := ", ".join(finding.conventions)):
        return title
    return f"{title} ({names})" if finding.kind == "convention" else f"{title}, even under its convention ({names})"


def result(function: FunctionAudit) -> str:
    faults = ", ".join(dict.fromkeys(finding.kind for finding in function.findings if finding.fails))
    return faults or "passed" + ", by a convention" * bool(function.conventions)


def figures(function: FunctionAudit) -> list[str]:
    """The tables compared, and the digits right at worst, at the median, and needed."""
    digits = ["–" if count is None else f"{count:.1f}" for count in (function.worst_digits, function.median_digits)]
    return [f"{function.tables:,}", *digits, str(function.digits)]
