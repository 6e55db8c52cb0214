"""From the outcomes of claims to a document. Every formula in it is one that was checked."""

from collections.abc import Iterator, Sequence

from ..proofs.outcome import Agreement, Comparison, Counterexample, Outcome, PrintedTable
from .document import Block, Document, Equation, Grid, Heading, Inline, Paragraph, Strong

__all__ = ["derivation", "derivations"]


def derivations(outcomes: Sequence[Outcome]) -> Document:
    rows = tuple((outcome.id, outcome.title, outcome.verdict.value) for outcome in outcomes)
    overview = Grid("", ("Claim", "What it says", "Verdict"), rows, "lpl")
    blocks = [block for outcome in outcomes for block in derivation(outcome)]
    return Document("Contingency tables: checked derivations", (overview, *blocks))


def derivation(outcome: Outcome) -> Iterator[Block]:
    yield Heading(outcome.title)
    yield Paragraph((Strong(outcome.id), f": {outcome.citation}"))
    yield from _finding(outcome, level=1)


def _finding(outcome: Outcome, level: int) -> Iterator[Block]:
    yield _labelled(outcome.verdict.value.capitalize(), outcome.summary)
    if outcome.textbook:
        yield _labelled("Used and not proved", "; ".join(outcome.textbook))
    yield from _section("Statement", [Equation(formula) for formula in outcome.statements])
    yield from _section("Notation", [Equation(formula) for formula in outcome.definitions])
    yield from _section("Assumptions", [Equation(f, f"(A{i})") for i, f in enumerate(outcome.assumptions, 1)])
    if outcome.witness and str(outcome.witness):
        yield Paragraph((f"The assumptions hold at {outcome.witness}.",))
    yield from _section("Derivation", [Equation(s.formula, f"({s.number})", s.reason) for s in outcome.steps])
    if outcome.counterexample:
        yield from _counterexample(outcome.counterexample)
    if outcome.evidence:
        yield _labelled("Random check", str(outcome.evidence))
    for printed in outcome.printed:
        yield from _printed(printed)
    for measured in outcome.measured:
        yield Grid(measured.title, measured.columns, measured.rows, "l".ljust(len(measured.columns), "r"))
    for note in outcome.notes:
        yield _labelled("Note", note)
    for number, part in enumerate(outcome.parts, 1):
        yield Heading(part.title or f"Part {number}", level + 1)
        yield from _finding(part, level + 1)
    if outcome.corrected:
        yield Heading("The corrected statement", level + 1)
        yield from _finding(outcome.corrected, level + 1)


def _labelled(label: str, text: str) -> Paragraph:
    return Paragraph((Strong(f"{label}."), f" {text}"))


def _section(label: str, equations: list[Equation]) -> list[Block]:
    return [Paragraph((Strong(f"{label}."),)), *equations] if equations else []


def _counterexample(found: Counterexample) -> Iterator[Block]:
    how = "compared exactly" if found.exact else "in enclosures that do not meet"
    yield _labelled("Counterexample", f"At {found.example} the sides are {found.left} and {found.right}, {how}, in")
    yield Equation(found.formula)


def _printed(table: PrintedTable) -> Iterator[Block]:
    """The numbers as printed, with the true value beside each that differs."""
    if table.columns == ("",):
        rows = tuple((cell.row, cell.printed, _marked(cell, cell.true)) for cell in table.cells)
        yield Grid(table.title, (table.row_heading, "Printed", "True"), rows, "prr")
    else:
        cells = {(cell.row, cell.column): _marked(cell, _both(cell)) for cell in table.cells}
        rows = tuple((row, *(cells.get((row, column), "") for column in table.columns)) for row in table.rows)
        caption = f"{table.title}: as printed, with → and the true value where that differs"
        yield Grid(caption, (table.row_heading, *table.columns), rows, "l" + "r" * len(table.columns))
    for cause in dict.fromkeys(cell.cause for cell in table.cells if cell.cause):
        places = (f"{cell.row} {cell.column}".strip() for cell in table.cells if cell.cause == cause)
        yield _labelled(f"At {'; '.join(places)}", cause)


def _both(cell: Comparison) -> str:
    return cell.printed if cell.agreement == Agreement.AGREES else f"{cell.printed} → {cell.true}"


def _marked(cell: Comparison, text: str) -> Inline:
    return Strong(text) if cell.agreement == Agreement.DIFFERS else text
