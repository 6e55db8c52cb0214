"""The blocks of a report, shown in the terminal."""

from collections.abc import Iterable

from ..reports.document import Block, Equation, Grid, Heading, Inline, Paragraph, Strong
from . import console
from .console import Styled


def show(blocks: Iterable[Block]) -> None:
    for number, block in enumerate(blocks):
        if number and not isinstance(block, Equation):
            console.line()
        match block:
            case Heading(text, level):
                console.line(Styled(text, "bold"))
                console.line(Styled(("=" if level == 1 else "-") * min(len(text), console.width()), "dim"))
            case Paragraph(parts):
                text = "".join(_styled(part).text for part in parts)
                console.paragraph(text, style=_styled(parts[0]).style if len(parts) == 1 else "")
            case Equation(formula, tag, reason):
                console.paragraph(formula.text, bullet=f"{tag:>6}  ")
                console.paragraph(reason, indent=12, style="dim")
            case Grid(caption, header, rows, align):
                console.paragraph(caption, style="italic")
                console.grid([[_styled(cell) for cell in row] for row in rows], header=header, align=align)


def _styled(part: Inline) -> Styled:
    return Styled(part.text, "bold") if isinstance(part, Strong) else Styled(str(part), "")
