"""Line charts: a plain description, and its drawing. Matplotlib is loaded only to draw, and pyplot never.

Every `str` is plain text.
"""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from ..numerics import FourfoldError

__all__ = ["FORMATS", "Chart", "Curve", "Panel", "drawn", "format_of", "plot", "render"]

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
    bands: Sequence[tuple[str, float, float]] = ()
    """Shaded strips, each with its label and its lower and upper edge."""
    marks: Sequence[tuple[str, float]] = ()
    """Vertical lines, each with its label."""
    is_y_logarithmic: bool = False


@dataclass(frozen=True)
class Chart:
    """Panels above one another, on one x axis."""

    title: str
    x_label: str
    panels: Sequence[Panel]
    is_x_logarithmic: bool = False
    width: float = 7.5
    """In inches."""
    font_size: float = 10


def format_of(path: str | PurePath) -> str:
    """The format that a file's name asks for."""
    suffix = PurePath(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise FourfoldError(f"cannot draw {path}: the name must end in .{', .'.join(FORMATS[:-1])} or .{FORMATS[-1]}")
    return suffix


def render(chart: Chart, format: str) -> bytes:
    """The chart as the content of a file in one of `FORMATS`."""
    legend = 0.022 * chart.font_size * len(_labels(chart)) / _legend_columns(chart)
    height = sum(panel.height for panel in chart.panels) + (0.9 if chart.title else 0.6) + legend
    return drawn(lambda figure: plot(figure, chart), (chart.width, height), format, chart.font_size)


def drawn(draw: Callable[[Any], None], size: tuple[float, float], format: str, font_size: float) -> bytes:
    """What `draw` puts on a Matplotlib figure of this size in inches: the same bytes, whatever the user's settings."""
    import matplotlib
    from matplotlib.figure import Figure

    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    # Journals ask for TrueType fonts in a figure, rather than Matplotlib's usual Type 3.
    ours = {"font.size": font_size, "pdf.fonttype": 42, "svg.hashsalt": "fourfold", "text.parse_math": False}
    settings: Any = defaults | ours | {"axes.spines.top": False, "axes.spines.right": False}
    content = io.BytesIO()
    with matplotlib.rc_context(settings):
        figure = Figure(size, layout="constrained")
        draw(figure)
        figure.savefig(content, format=format, dpi=150, metadata=_UNDATED[format])
    return content.getvalue()


def plot(figure: Any, chart: Chart) -> None:
    """Draw the chart on a figure, or on a part of one."""
    heights = [panel.height for panel in chart.panels]
    stack = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    lines = {}
    for axes, panel in zip(stack, chart.panels, strict=True):
        lines |= _draw_panel(axes, panel, _labels(chart))
    _set_x_axis(stack[-1], chart)
    gap = 6 + 0.8 * chart.font_size * bool(chart.panels[0].marks)  # points
    stack[0].set_title(chart.title, loc="left", fontsize=1.1 * chart.font_size, pad=gap)
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=_legend_columns(chart), frameon=False)


def _labels(chart: Chart) -> list[str]:
    return list(dict.fromkeys(curve.label for panel in chart.panels for curve in panel.curves))


def _legend_columns(chart: Chart) -> int:
    labels, characters = _labels(chart), int(120 * chart.width / chart.font_size)
    return max(1, min(len(labels), characters // (8 + max(map(len, labels), default=0))))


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
    _draw_guides(axes, panel)
    axes.set_ylabel(panel.y_label)
    if panel.is_y_logarithmic:
        axes.set_yscale("log")
        _in_plain_numbers(axes.yaxis)
    axes.set_ylim(*panel.y_range)
    axes.grid(color="0.92")
    axes.set_axisbelow(True)
    return lines


def _draw_guides(axes: Any, panel: Panel) -> None:
    style = {"textcoords": "offset points", "color": "0.3", "fontsize": "small"}
    at_right = {"xycoords": ("axes fraction", "data"), "xytext": (4, 0), "va": "center", **style}
    for label, level in panel.levels:
        axes.axhline(level, color="0.4", linewidth=0.8, zorder=1)
        axes.annotate(label, (1, level), **at_right)
    for label, low, high in panel.bands:
        axes.axhspan(low, high, color="0.87", linewidth=0, zorder=0)
        axes.annotate(label, (1, (low + high) / 2), **at_right)
    for label, place in panel.marks:
        axes.axvline(place, color="0.4", linewidth=0.8, zorder=1)
        axes.annotate(label, (place, 1), xycoords=("data", "axes fraction"), xytext=(0, 2), ha="center", **style)


def _in_plain_numbers(axis: Any) -> None:
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    axis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
    low, high = axis.get_view_interval()
    if 5 * low < high < 100 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_minor_formatter(NullFormatter() if high > 5 * low else FuncFormatter(lambda x, _: f"{x:g}"))


def _set_x_axis(axes: Any, chart: Chart) -> None:
    from matplotlib.ticker import MaxNLocator

    axes.set_xlabel(chart.x_label)
    if chart.is_x_logarithmic:
        axes.set_xscale("log")
        _in_plain_numbers(axes.xaxis)
    elif all(float(x).is_integer() for panel in chart.panels for curve in panel.curves for x in curve.xs):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
