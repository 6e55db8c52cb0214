"""The figures of the verification report. Each is computed when it is drawn."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from ..derivations import anchor
from ..document import Figure, Inline, Link
from ..prose import prose
from . import curves, geometry, landscape

__all__ = ["figures_for"]


class _Illustration(NamedTuple):
    name: str
    caption: str
    draw: Callable[[str], bytes]
    claims: tuple[str, ...]


ILLUSTRATIONS = (
    _Illustration("geometry", geometry.CAPTION, geometry.draw, ("cheng/eq-2.18", "cheng/eq-3.1", "cheng/figure-1")),
    _Illustration(
        "calibration", curves.CALIBRATION, curves.calibration, ("cheng/table-2", "cheng/calibration-summary")
    ),
    _Illustration("power", curves.POWER, curves.power, ("cheng/eq-3.4", "cheng/vaccine-power", "thesis/power-ranking")),
    _Illustration("minima", landscape.CAPTION, landscape.draw, ("thesis/theorem-2.3", "thesis/unique-estimate")),
    _Illustration("size", curves.SIZE, curves.size, ("thesis/minimum-sample-sizes", "thesis/convergence-ranking")),
)


def figures_for(ids: Collection[str]) -> list[Figure]:
    """The figures that illustrate any of these claims."""
    figures = []
    for name, caption, draw, claims in ILLUSTRATIONS:
        links: list[Inline] = [part for id in claims if id in ids for part in (", ", Link(id, anchor(id)))]
        if links:
            figures.append(Figure(name, (*prose(caption), " See ", *links[1:], "."), draw))
    return figures
