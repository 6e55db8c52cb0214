"""Line charts: a plain description, and its drawing. Matplotlib is loaded only to draw, and pyplot never.

Every `str` is plain text.
"""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from ..numerics import FourfoldError

__all__ = ["FORMATS", "Chart", "Curve", "Panel", "format_of", "render"]

FORMATS = ("png", "svg", "pdf")
# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes show curves that lie on one another.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (6, 1.5, 1, 1.5)))
MARKERS = "os^Dv<>"
MOST_MARKED = 30  # a curve with more points than this is a bare line
_UNDATED = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


@dataclass(frozen=True)
class Curve:
    """Curves with one label look alike in every panel. A NaN leaves a gap."""

    label: str
    xs: Sequence[float]
    ys: Sequence[float]


@dataclass(frozen=True)
class Panel:
    y_label: str
    curves: Sequence[Curve]
    levels: Sequence[tuple[str, float]] = ()
    """Horizontal lines to read the curves against, each with its label."""
    y_range: tuple[float | None, float | None] = (None, None)
    height: float = 3.2
    """In inches."""


@dataclass(frozen=True)
class Chart:
    """Panels above one another, on one x axis."""

    title: str
    x_label: str
    panels: Sequence[Panel]
    is_x_logarithmic: bool = False
    width: float = 7.5
    """In inches."""


def format_of(path: str | PurePath) -> str:
    """The format that a file's name asks for."""
    suffix = PurePath(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise FourfoldError(f"cannot draw {path}: the name must end in .{', .'.join(FORMATS[:-1])} or .{FORMATS[-1]}")
    return suffix


def render(chart: Chart, format: str) -> bytes:
    """The chart as the content of a file in one of `FORMATS`."""
    from matplotlib.figure import Figure

    labels = list(dict.fromkeys(curve.label for panel in chart.panels for curve in panel.curves))
    heights = [panel.height for panel in chart.panels]
    columns = max(1, min(len(labels), int(12 * chart.width) // (8 + max(map(len, labels), default=0))))
    figure = Figure((chart.width, sum(heights) + 0.9 + 0.22 * len(labels) / columns), layout="constrained")
    stack = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    lines = {}
    for axes, panel in zip(stack, chart.panels, strict=True):
        lines |= _draw_panel(axes, panel, labels)
    _set_x_axis(stack[-1], chart)
    stack[0].set_title(chart.title, loc="left", fontsize=11, parse_math=False)
    legend = figure.legend(lines.values(), lines, loc="outside lower center", ncols=columns, frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    content = io.BytesIO()
    figure.savefig(content, format=format, dpi=150, metadata=_UNDATED[format])
    return content.getvalue()


def _draw_panel(axes: Any, panel: Panel, labels: list[str]) -> dict[str, Any]:
    lines = {}
    for curve in panel.curves:
        index = labels.index(curve.label)
        (lines[curve.label],) = axes.plot(
            curve.xs,
            curve.ys,
            color=COLOURS[index % len(COLOURS)],
            linestyle=DASHES[index % len(DASHES)],
            linewidth=1.5,
            marker=MARKERS[index % len(MARKERS)] if len(curve.xs) <= MOST_MARKED else "",
            markersize=3.5,
        )
    for label, level in panel.levels:
        axes.axhline(level, color="0.4", linewidth=0.8, zorder=1)
        place = {"xycoords": ("axes fraction", "data"), "xytext": (4, 0), "textcoords": "offset points"}
        axes.annotate(label, (1, level), va="center", color="0.3", fontsize=9, parse_math=False, **place)
    axes.set_ylabel(panel.y_label, parse_math=False)
    axes.set_ylim(*panel.y_range)
    axes.grid(color="0.92")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    return lines


def _set_x_axis(axes: Any, chart: Chart) -> None:
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    axes.set_xlabel(chart.x_label, parse_math=False)
    if chart.is_x_logarithmic:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
    elif all(float(x).is_integer() for panel in chart.panels for curve in panel.curves for x in curve.xs):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
