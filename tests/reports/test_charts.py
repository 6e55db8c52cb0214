import math

import pytest

from fourfold.reports.charts import Chart, Curve, Panel, render

MARKUP = r"$\frac{$ <b>"
CHART = Chart(MARKUP, MARKUP, [Panel(MARKUP, [Curve(MARKUP, [1, 2, 3], [0.1, math.nan, 0.4])], [(MARKUP, 0.3)])])


@pytest.mark.parametrize(("format", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_each_format_is_drawn_and_text_stays_text(format, start):
    content = render(CHART, format)
    assert content.startswith(start)
    assert format != "svg" or b"<b>" not in content
