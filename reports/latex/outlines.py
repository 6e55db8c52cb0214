"""Letters that TeX has no font for, such as Cyrillic, drawn from the outlines in another font.

Matplotlib's own fonts come first, so the result is the same on every machine unless a script needs an installed font.
A letter that no font has is shown by its code point. Either way, the PDF holds the text itself for search and copying.
"""

from collections.abc import Iterator
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

from ..document import code_point

MOST_LETTERS = 12  # drawn as one piece; a line may break between pieces
WIDEST = 14.0  # ems, which a piece may not exceed
SCALE = 0.88  # DejaVu's letters are larger than Latin Modern's
_OWN_FONTS = ("DejaVuSerif.ttf", "DejaVuSans.ttf", "STIXGeneral.ttf")


def drawn(text: str) -> list[str]:
    """LaTeX for the text, in pieces that cannot break."""
    pieces = []
    for font, run in groupby(text, _font_with if _font_with(text) is None else lambda _: _font_with(text)):
        letters = "".join(run)
        if font is None:
            pieces += [_as_text(letter, rf"\scriptsize{code_point(letter)}") for letter in letters]
        else:
            pieces += [_as_text(piece, _outline(piece, font)) for piece in _short(letters)]
    return pieces


def _short(letters: str) -> Iterator[str]:
    """A phrase of modest length stays whole, since its letters may join up or run from right to left."""
    size = len(letters) if len(letters) <= 2 * MOST_LETTERS else MOST_LETTERS
    return (letters[start : start + size] for start in range(0, len(letters), size))


def _as_text(letters: str, shown: str) -> str:
    return rf"\ffletters{{{letters.encode('utf-16-be').hex().upper()}}}{{{shown}}}"


@cache
def _font_with(letters: str) -> str | None:
    return next((path for path in _fonts() if _repertoire(path).issuperset(map(ord, letters))), None)


def _fonts() -> Iterator[str]:
    import matplotlib
    from matplotlib.font_manager import fontManager

    own = Path(matplotlib.get_data_path(), "fonts", "ttf")
    yield from (str(own / name) for name in _OWN_FONTS)
    upright = (font for font in fontManager.ttflist if font.style == "normal" and Path(font.fname).parent != own)
    yield from (font.fname for font in sorted(upright, key=lambda font: (font.weight != 400, font.fname)))


@cache
def _repertoire(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable and "Last Resort" not in font.family_name else ())


def _outline(letters: str, font: str) -> str:
    """The width in ems, and a PDF path in thousandths of an em."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.path import Path as Curve
    from matplotlib.textpath import text_to_path

    face = FontProperties(fname=font, size=text_to_path.FONT_SCALE)
    points, codes = text_to_path.get_text_path(face, letters)
    advance = text_to_path.get_text_width_height_descent(letters, face, ismath=False)[0] / text_to_path.FONT_SCALE
    scale = min(SCALE, WIDEST / max(advance, 1))
    path = _operators(Curve(points, codes), 1000 * scale / text_to_path.FONT_SCALE) if len(points) else ["0 0 m"]
    return rf"\ffoutline{{{advance * scale + 0.05:.2f}}}{{{' '.join(path)}}}"


def _operators(outline: Any, scale: float) -> Iterator[str]:
    for segment, code in outline.iter_bezier():
        points = segment.control_points * scale
        if len(points) == 3:  # PDF has cubic curves only
            points = [points[0], (points[0] + 2 * points[1]) / 3, (points[2] + 2 * points[1]) / 3, points[2]]
        numbers = " ".join(str(round(number)) for point in points[len(points) > 1 :] for number in point)
        yield "h\n" if code == outline.CLOSEPOLY else f"{numbers} {'c' if len(points) == 4 else 'ml'[len(points) - 1]}"
