"""An audit in words, for the terminal, the reports and notebooks alike."""

from collections.abc import Sequence
from html import escape

from .quantities import nested
from .results import Audit, Finding, FunctionAudit

COLUMNS = ("function", "tables", "worst digits", "median digits", "digits needed", "result")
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


def as_html(audit: Audit) -> str:
    summary = [(one.function, *figures(one), result(one)) for one in audit.functions]
    tables = [_html_table(f"{audit.software or audit.target}: {conclusion(audit)}", COLUMNS, summary)]
    for title, groups in sections(audit).items():
        found = [finding for alike in groups for finding in alike]
        rows = [(one.function, kind(one), str(nested(one.table)), one.got, one.expected) for one in found]
        tables.append(_html_table(title, ("function", "finding", "table", "got", "certified"), rows))
    return "".join(tables) + "".join(f"<p>{escape(note)}</p>" for note in notes(audit))


def _html_table(caption: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><caption>{escape(caption)}</caption>{line('th', header)}{body}</table>"
