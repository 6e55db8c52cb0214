"""What `audit` and `vectors` share, and an audit as the terminal shows it."""

from argparse import ArgumentParser, ArgumentTypeError

from ..audit import Audit, Finding, FunctionAudit
from ..audit.auditing import MAX_SEED
from ..audit.quantities import nested, option_value
from . import console, options
from .console import Styled
from .executors import add_executor
from .text import counted, quoted

TITLES = {"nan": "not a number", "timeout": "time-out", "convention": "a different convention"}


def add_shared_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    text = "an option of the operation, such as alternative=less; may be repeated"
    add("--option", dest="options", type=_option, action="append", default=[], metavar="NAME=VALUE", help=text)
    add("--shape", choices=("2x2", "any"), help="whether tables larger than 2×2 are included")
    add("--seed", type=options.whole(0, MAX_SEED), default=0, metavar="N", help="for the tables (default: 0)")
    add_executor(parser)


def _option(text: str) -> tuple[str, str | bool]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"must be NAME=VALUE, got {quoted(text)}")
    name = name.strip().replace("-", "_")
    return "lambda_" if name == "lambda" else name, option_value(value.strip())


def show(audit: Audit) -> None:
    seed = "" if audit.seed is None else f", seed {audit.seed}"
    console.line(Styled(f"{audit.software or audit.target} against Fourfold {audit.fourfold}{seed}", "bold"))
    console.line()
    header = ["function", "tables", "digits: worst", "median", "needed", "result"]
    console.grid([_summary(function) for function in audit.functions], header=header, align="lrrrr")
    for note in (*audit.notes, *(note for function in audit.functions for note in _notes(function))):
        console.paragraph(note, indent=2, style="yellow")

    findings = audit.findings
    sections = {
        "Changes a decision at 0.05": [finding for finding in findings if finding.changes_decision],
        "Faults": [finding for finding in findings if finding.fails and not finding.changes_decision],
        "Not faults": [finding for finding in findings if not (finding.fails or finding.changes_decision)],
    }
    for title, members in sections.items():
        if members:
            console.heading(title)
        for alike in _merged(members):
            _show_finding(alike[0])
            if others := "; ".join(finding.function for finding in alike[1:]):
                console.paragraph(others, indent=4, bullet="also in    ", style="dim")
    failed = sum(not function.passed for function in audit.functions)
    console.heading(f"Faults in {failed} of {counted(len(audit.functions), 'function')}." if failed else "No faults.")


def _merged(findings: list[Finding]) -> list[list[Finding]]:
    """Each fault by itself; the rest by their cause, as many functions share one."""
    groups: dict[object, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(finding if finding.fails else finding.cause, []).append(finding)
    return list(groups.values())


def _summary(function: FunctionAudit) -> list[str | Styled]:
    digits = ["–" if count is None else f"{count:.1f}" for count in (function.worst_digits, function.median_digits)]
    faults = ", ".join(dict.fromkeys(finding.kind for finding in function.findings if finding.fails))
    result = (
        Styled(faults, "red")
        if faults
        else Styled("passed" + ", by a convention" * bool(function.conventions), "green")
    )
    return [function.function, f"{function.tables:,}", *digits, str(function.digits), result]


def _notes(function: FunctionAudit) -> list[str]:
    return [f"{function.function}: {note}" for note in function.notes]


def _show_finding(finding: Finding) -> None:
    title = TITLES.get(finding.kind, finding.kind)
    if finding.conventions:
        names = ", ".join(finding.conventions)
        title += f" ({names})" if finding.kind == "convention" else f", even under its convention ({names})"
    console.line()
    style = "red" if finding.fails else "yellow"
    console.line(
        "  ", Styled(finding.function, "bold"), ": ", Styled(title, style), f"; {counted(finding.count, 'table')}"
    )
    if finding.cause:
        console.paragraph(finding.cause, indent=4)
    rows = {
        "table": str(nested(finding.table)),
        "got": finding.got,
        "certified": finding.expected,
        "reproduce": finding.reproduce,
    }
    console.grid([[Styled(label, "dim"), text] for label, text in rows.items()], indent=4)
