"""The Pythagorean law, in the tetrahedron of all 2×2 probability tables."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from ... import numerics
from ..charts import COLOURS, Curve, Panel, drawn, plot
from .style import DIGITS, FONT_SIZE, WIDTH, chart, written

OBSERVED = [[19, 1], [1, 19]]
ODDS_RATIO = 12
ROW, COLUMN = Fraction(1, 4), Fraction(7, 10)  # the first margins of the independent table Q
RULINGS = 16
# Where the corners p₁₁ = 1, p₁₂ = 1, p₂₁ = 1 and p₂₂ = 1 fall on the page: a parallel projection.
CORNERS = ((-1.0, 0.95), (-0.42, -1.0), (0.62, -0.62), (1.0, 0.8))

CAPTION = (
    "The geometry of the Pythagorean law. (a) The 2×2 probability tables fill a tetrahedron. Those with one odds ratio "
    f"ψ form a surface ruled by straight lines; those with the margins of P, here {written(OBSERVED)} over its total, "
    "form a line, which crosses each surface once: at P̂ for ψ = 1, and at Z for the other. Q is another independent "
    "table. (b) For every X on that line, D(X‖Q) exceeds D(X‖P̂) by the same amount, D(P̂‖Q)."
)

Cells = Sequence[Any]  # p₁₁, p₁₂, p₂₁, p₂₂


def draw(format: str) -> bytes:
    def both(figure: Any) -> None:
        left, right = figure.subfigures(1, 2, width_ratios=(1.3, 1))
        _tetrahedron(left.subplots())
        plot(right, chart("p₁₁ of X", [_divergences()], "(b) Along the line of fixed margins", WIDTH / 2))

    return drawn(both, (WIDTH, 3.4), format, FONT_SIZE)


def rulings(odds_ratio: int) -> Iterator[tuple[Cells, Cells]]:
    """The ends of segments in the surface. Along one, the rates within the rows, or the columns, stay the same."""
    for step in range(RULINGS + 1):
        second = Fraction(step, RULINGS) / (Fraction(step, RULINGS) + (1 - Fraction(step, RULINGS)) * _root(odds_ratio))
        first = odds_ratio * second / (odds_ratio * second + 1 - second)
        yield (first, 1 - first, 0, 0), (0, 0, second, 1 - second)
        yield (first, 0, 1 - first, 0), (0, second, 0, 1 - second)


def _root(odds_ratio: int) -> Fraction:
    """It only spaces the rulings evenly."""
    return Fraction(odds_ratio**0.5).limit_denominator(10)


def _with_margins(first: Fraction) -> Cells:
    table = numerics.Table(OBSERVED)
    row, column = Fraction(table.row_totals[0], table.total), Fraction(table.column_totals[0], table.total)
    return first, row - first, column - first, 1 - row - column + first


def _projected(odds_ratio: int) -> Cells:
    return [cell for row in numerics.project(OBSERVED, [[odds_ratio]], digits=DIGITS).table for cell in row]


def _independent() -> Cells:
    return [row * column for row in (ROW, 1 - ROW) for column in (COLUMN, 1 - COLUMN)]


def _place(cells: Cells) -> tuple[float, float]:
    weights = [float(cell) / sum(map(float, cells)) for cell in cells]
    x, y = (sum(w * corner[axis] for w, corner in zip(weights, CORNERS, strict=True)) for axis in (0, 1))
    return x, y


def _tetrahedron(axes: Any) -> None:
    from matplotlib.collections import LineCollection

    edges = [(one, other) for k, one in enumerate(CORNERS) for other in CORNERS[:k]]
    axes.add_collection(LineCollection(edges, colors="0.45", linewidths=0.7))
    for odds_ratio, colour in zip((1, ODDS_RATIO), COLOURS, strict=False):
        lines = [(_place(start), _place(end)) for start, end in rulings(odds_ratio)]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.45, alpha=0.55))
        axes.plot([], [], color=colour, linewidth=1, label=f"ψ = {odds_ratio}")
    ends = [_place(_with_margins(first)) for first in (Fraction(0), Fraction(1, 2))]
    axes.plot(*zip(*ends, strict=True), color="black", linewidth=1.4, label="fixed margins")
    points = {"P": [*OBSERVED[0], *OBSERVED[1]], "Z": _projected(ODDS_RATIO), "P̂": _projected(1), "Q": _independent()}
    triangle = [_place(points[name]) for name in ("P", "Q", "P̂")]
    axes.plot(*zip(*triangle, strict=True), color="black", linewidth=0.9, linestyle=(0, (3, 2)))
    backing = {"boxstyle": "round,pad=0.12", "facecolor": "white", "linewidth": 0, "alpha": 0.85}
    for name, cells in points.items():
        axes.plot(*_place(cells), "o", color="black", markersize=4)
        shift = (6, -3) if name == "Q" else (-13, -3)
        axes.annotate(name, _place(cells), shift, textcoords="offset points", fontsize="large", bbox=backing)
    for name, (x, y) in zip(("p₁₁", "p₁₂", "p₂₁", "p₂₂"), CORNERS, strict=True):
        axes.text(x + 0.1 * (x > 0), y + (0.08 if y > 0 else -0.09), f"{name} = 1", ha="center", va="center")
    axes.set(xlim=(-1.2, 1.3), ylim=(-1.2, 1.15))
    axes.set_axis_off()
    axes.set_title("(a) Surfaces of equal odds ratio", loc="left", fontsize=1.1 * FONT_SIZE)
    axes.figure.legend(loc="outside lower center", ncols=3, frameon=False)


def _divergences() -> Panel:
    firsts = [Fraction(step, 80) for step in range(41)]
    targets = {"D(X‖P̂)": [cell.exact for cell in _projected(1)], "D(X‖Q)": _independent()}
    curves = [
        Curve(
            name,
            list(map(float, firsts)),
            [float(numerics.kl_divergence(_with_margins(first), target, digits=DIGITS)) for first in firsts],
        )
        for name, target in targets.items()
    ]
    total = sum(map(sum, OBSERVED))
    marks = [("P̂", float(_projected(1)[0]) / total), ("P", OBSERVED[0][0] / total)]
    return Panel("divergence", curves, y_range=(0, None), marks=marks)
