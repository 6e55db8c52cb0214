"""A line of text as LaTeX, and a guess at its width."""

from ...proofs.outcome import Formula
from ..document import COLOURS, Code, Inline, Link, Strong, Text, parts, visible
from . import maths
from .text import escape

_EMS = {**dict.fromkeys(" .,:;'!|ijl[]\u2008", 0.28), **dict.fromkeys("()-ftrsI", 0.39), **dict.fromkeys("mw", 0.8)}
_EMS |= dict.fromkeys("MW@%&#<>=+~", 1.0) | dict.fromkeys("\u2007₀₁₂₃²³₊·†‡–", 0.5)


def inline(text: Text, *, links: bool = False) -> str:
    return "".join(_part(part, links) for part in parts(text))


def _part(part: Inline, links: bool) -> str:
    match part:
        case Formula():
            return f"${part.latex}$"
        case Strong(text, tone):
            bold = rf"\textbf{{{escape(text)}}}"
            return rf"\ffcolour{{{COLOURS[tone]}}}{{{bold}}}" if tone else bold
        case Code(text):
            return rf"\texttt{{{escape(text, verbatim=True)}}}"
        case Link(text, anchor):
            name = rf"\mbox{{{escape(text)}}}"
            return rf"\hyperlink{{{anchor}}}{{\ffcolour{{{COLOURS['info']}}}{{{name}}}}}" if links else name
    return escape(part)


def width(text: Text) -> float:
    """In ems, roughly."""
    return sum(map(_width, parts(text)))


def _width(part: Inline) -> float:
    if isinstance(part, Formula):
        return maths.width(part.latex)
    if isinstance(part, Code):
        return 0.53 * len(part.text)
    if isinstance(part, str):
        return sum(_EMS.get(c, 1.0 if c > "\u04ff" else 0.75 if c.isupper() else 0.52) for c in visible(part))
    return _width(part.text) * (1.15 if isinstance(part, Strong) else 1)
