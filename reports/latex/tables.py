"""A grid as plain `tabular`s that fit the page: long cells wrap, and a wide or long table is cut into several."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...proofs.outcome import Formula
from ..document import Grid, Text, parts, plain
from ..grids import cut, lined_up, with_columns
from .inline import inline, width
from .outlines import WIDEST
from .text import is_long

SMALL = 0.92  # tables are set in smaller type
SLACK = 1.12  # the guesses at widths run high, and a table that is a little too wide is scaled down
GAP = 1.1  # between columns, in ems
WIDEST_HEADER = 7.0  # a wider one wraps
NARROWEST_PROSE = 13.0
MOST_LINES = 30  # in one tabular, which cannot break across pages


def tables(grid: Grid, room: float) -> str:
    grid, room = lined_up(grid), room / SMALL
    widths = _widths(grid, room)
    pieces = [
        (replace(with_columns(grid, columns), rows=rows), [widths[j] for j in columns])
        for columns in cut(grid, [one + GAP for one in widths], SLACK * room)
        for rows in _pages(with_columns(grid, columns).rows, [widths[j] for j in columns])
    ]
    written = []
    for number, (piece, its_widths) in enumerate(pieces, 1):
        caption = inline(grid.caption) + " (continued)" * (number > 1 and bool(plain(grid.caption)))
        note = inline(grid.note) * (number == len(pieces))
        written.append(f"\\fftable{{{caption}}}{{{_tabular(piece, its_widths)}}}{{{note}}}")
    return "\n".join(written)


def _widths(grid: Grid, room: float) -> list[float]:
    """Each column is as wide as its cells, unless they are words and the table would not fit."""
    cells = [max((width(row[j]) for row in grid.rows), default=0) for j in range(len(grid.header))]
    headers = list(map(width, grid.header))
    if sum(map(max, cells, headers)) + GAP * len(cells) > room:
        headers = [min(one, WIDEST_HEADER) for one in headers]
    wanted = list(map(max, cells, headers))
    cap = room
    while cap > NARROWEST_PROSE and sum(_capped(wanted, grid.align, cap)) + GAP * len(wanted) > SLACK * room:
        cap -= 1
    return _capped(wanted, grid.align, cap)


def _capped(widths: Sequence[float], align: str, cap: float) -> list[float]:
    return [min(one, cap) if side == "l" else one for one, side in zip(widths, align, strict=True)]


def _pages(rows: Sequence[tuple[Text, ...]], widths: Sequence[float]) -> Iterator[tuple[tuple[Text, ...], ...]]:
    """The rows in runs of about equal height."""
    heights = [max(1 + width(cell) // (one + 0.01) for cell, one in zip(row, widths, strict=True)) for row in rows]
    most = sum(heights) / max(1, -(-sum(heights) // MOST_LINES))
    start = 0
    for end in range(1, len(rows)):
        if sum(heights[start:end]) >= most:
            yield tuple(rows[start:end])
            start = end
    yield tuple(rows[start:])


def _tabular(grid: Grid, widths: Sequence[float]) -> str:
    def line(row: Sequence[Text], base: str) -> str:
        return " & ".join(_cell(*column, base) for column in zip(row, widths, grid.align, strict=True)) + r" \\"

    lines = [rf"\begin{{tabular}}{{{grid.align}}}", r"\toprule"]
    if grid.groups:
        lines.append("".join(rf" & \multicolumn{{{grid.span}}}{{c}}{{{inline(name)}}}" for name in grid.groups) + r"\\")
        starts = range(2, len(widths) + 1, grid.span)
        lines.append("".join(rf"\cmidrule(lr){{{start}-{start + grid.span - 1}}}" for start in starts))
    lines += [line(grid.header, "b"), r"\midrule", *(line(row, "t") for row in grid.rows)]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _cell(text: Text, room: float, side: str, base: str) -> str:
    needed = max(room, _unbreakable(text))
    if width(text) <= room + 0.01 or (width(text) <= needed and plain(text).isascii()):
        return inline(text)
    ragged = r"\raggedright" if side == "l" else r"\raggedleft"
    return rf"\ffcell{{{base}}}{{{needed:.1f}em}}{{{ragged}}}{{{inline(text)}}}"


def _unbreakable(text: Text) -> float:
    """More than the width of the widest piece that cannot break."""
    words = [word for word in plain(text).split(" ") if not is_long(word)]
    formulas = [part for part in parts(text) if isinstance(part, Formula)]
    widest = 1.2 * max(map(width, [*words, *formulas]), default=0) + 0.5
    has_outlines = any(character.isalpha() and character > "ž" for character in plain(text))
    return max(widest, min(WIDEST + 0.5, 1.2 * width(text)) * has_outlines)
