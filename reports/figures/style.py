"""What the figures of a report have in common."""

from collections.abc import Sequence

from ..charts import Chart, Panel

WIDTH = 6.4  # inches: that of the text
FONT_SIZE = 8
DIGITS = 6


def chart(x_label: str, panels: Sequence[Panel], title: str = "", width: float = WIDTH, log_x: bool = False) -> Chart:
    return Chart(title, x_label, panels, log_x, width, FONT_SIZE)


def written(table: Sequence[Sequence[object]]) -> str:
    """A table as the papers write it.

    >>> written([[8, 3], [6, 13]])
    '(8, 3; 6, 13)'
    """
    return f"({'; '.join(', '.join(map(str, row)) for row in table)})"
