"""What the renderers share in setting a table: lining up its numbers, and cutting it to a width."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from .document import Grid, Text, parts, plain

DIGIT_SPACE, POINT_SPACE = "\N{FIGURE SPACE}", "\N{PUNCTUATION SPACE}"
_DECIMAL = re.compile(r"[†‡<> ]*[−-]?[\d,]*(\.\d*)?")


def lined_up(grid: Grid) -> Grid:
    """The grid with blanks after its decimals, so that in a column of them the points stand above one another."""
    columns = zip(zip(*grid.rows, strict=True), grid.align, strict=False)
    padded = [_padded(column) if side == "r" else column for column, side in columns]
    return replace(grid, rows=tuple(zip(*padded, strict=True)))


def _padded(column: Sequence[Text]) -> Sequence[Text]:
    matches = [_DECIMAL.fullmatch(plain(cell)) for cell in column]
    longest = max((len(match[1] or "") for match in matches if match), default=0)
    blanks = (POINT_SPACE + DIGIT_SPACE * longest)[:longest]
    return [
        (*parts(cell), blanks[len(match[1] or "") :]) if match else cell
        for cell, match in zip(column, matches, strict=True)
    ]


def cut(grid: Grid, widths: Sequence[float], room: float) -> list[list[int]]:
    """The columns of each of the fewest tables that fit, as evenly filled as may be. Each repeats the first column."""
    groups = [list(range(start, start + grid.span)) for start in range(1, len(widths), grid.span)]
    for count in range(1, len(groups) + 1):
        ends = [-(-len(groups) * k // count) for k in range(count + 1)]
        pieces = [[0, *(j for group in groups[start:end] for j in group)] for start, end in pairwise(ends)]
        if count == len(groups) or all(sum(widths[j] for j in piece) <= room for piece in pieces):
            return pieces
    return [[0]]


def with_columns(grid: Grid, columns: Sequence[int]) -> Grid:
    return replace(
        grid,
        header=tuple(grid.header[j] for j in columns),
        rows=tuple(tuple(row[j] for j in columns) for row in grid.rows),
        align="".join(grid.align[j] for j in columns),
        groups=grid.groups and tuple(grid.groups[(j - 1) // grid.span] for j in columns[1 :: grid.span]),
    )
