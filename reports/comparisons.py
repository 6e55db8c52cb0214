"""Printed numbers beside the recomputed ones, with the differences marked."""

from collections.abc import Iterator

from ..proofs.outcome import Agreement, Comparison, PrintedTable
from .document import Block, Grid, Paragraph, Strong, Text, Tone, plain
from .prose import prose

MOST_NAMED = 3
_MARKS: dict[Agreement, tuple[str, Tone, str]] = {
    Agreement.SLIP: ("†", "warn", "Off by one in the last digit."),
    Agreement.DIFFERS: ("‡", "bad", "Differs by more than a slip in the last digit."),
}


def side_by_side(table: PrintedTable) -> Iterator[Block]:
    cells = {(cell.row, cell.column): _pair(cell) for cell in table.cells}
    rows = tuple(
        (prose(row), *(text for column in table.columns for text in cells.get((row, column), ("", ""))))
        for row in table.rows
    )
    groups = () if table.columns == ("",) else tuple(map(prose, table.columns))
    header = (prose(table.row_heading), *("printed", "recomputed") * len(table.columns))
    found = {cell.agreement for cell in table.cells}
    key = " ".join(f"{mark} {meaning}" for kind, (mark, _, meaning) in _MARKS.items() if kind in found)
    yield Grid(prose(table.title), header, rows, "l".ljust(len(header), "r"), groups, key)
    for cause in dict.fromkeys(cell.cause for cell in table.cells if cell.cause):
        places = _places(table, [cell for cell in table.cells if cell.cause == cause])
        yield Paragraph((Strong("Cause."), *prose(f" {cause[0].upper()}{cause[1:].rstrip('.')} ({places}).")))


def _places(table: PrintedTable, cells: list[Comparison]) -> str:
    """Many cells are named by their rows alone."""
    rows = [f"{table.row_heading} = {cell.row}" if len(table.row_heading) == 1 else cell.row for cell in cells]
    if len(cells) > MOST_NAMED and table.columns != ("",):
        return f"{len(cells)} numbers, at {'; '.join(dict.fromkeys(rows))}"
    return "; ".join(f"{cell.column} at {row}" if cell.column else row for cell, row in zip(cells, rows, strict=True))


def _pair(cell: Comparison) -> tuple[Text, Text]:
    printed, true = plain(prose(cell.printed)), plain(prose(cell.true))
    if cell.agreement not in _MARKS:
        return printed, prose(true)
    mark, tone, _ = _MARKS[cell.agreement]
    return Strong(f"{mark} {printed}", tone), Strong(true, tone)
