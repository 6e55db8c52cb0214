"""A document as LaTeX for pdflatex, using only packages that come with every TeX distribution."""

from ..proofs.outcome import Formula
from .document import Block, Document, Equation, Grid, Heading, Inline, Paragraph, Strong
from .latex_text import escape

__all__ = ["to_latex"]

PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,amsmath,amssymb,array,booktabs,longtable}
\usepackage[a4paper,margin=24mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{5pt plus 2pt}
\setlength{\emergencystretch}{3em}
% A tagged formula that may break across lines, and its reason.
\newcommand{\step}[3]{{\raggedright\leftskip=3.5em\lineskiplimit=2pt\lineskip=4pt\relax
  \leavevmode\llap{#1\quad}$\displaystyle #2$\ifx&#3&\else\\*{\small\itshape #3}\fi\par}}
"""
_SECTIONS = ("section", "subsection", "subsubsection")
_COLUMNS = {"l": "l", "r": "r", "p": r">{\raggedright\arraybackslash}p{0.52\linewidth}"}


def to_latex(document: Document) -> str:
    title = rf"\title{{{escape(document.title)}}}\author{{}}\date{{}}"
    body = "\n\n".join(map(_block, document.blocks))
    return f"{PREAMBLE}{title}\n\\begin{{document}}\n\\maketitle\n\n{body}\n\n\\end{{document}}\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return rf"\{_SECTIONS[min(level, len(_SECTIONS)) - 1]}{{{escape(text)}}}"
        case Paragraph(parts):
            introduces = isinstance(parts[-1], Strong)
            return "".join(map(_inline, parts)) + r"\nopagebreak" * introduces
        case Equation(formula, tag, reason):
            return rf"\step{{{escape(tag)}}}{{{formula.latex}}}{{{escape(reason)}}}"
        case Grid():
            return _grid(block)


def _inline(part: Inline) -> str:
    if isinstance(part, Formula):
        return f"${part.latex}$"
    return rf"\textbf{{{escape(part.text)}}}" if isinstance(part, Strong) else escape(part)


def _grid(grid: Grid) -> str:
    header, *rows = (" & ".join(map(_inline, row)) + r" \\" for row in (grid.header, *grid.rows))
    caption = [rf"\textit{{{escape(grid.caption)}}}\nopagebreak", ""] if grid.caption else []
    columns = "".join(_COLUMNS[kind] for kind in grid.align)
    opening = [rf"{{\small\begin{{longtable}}{{{columns}}}", r"\toprule", header, r"\midrule\endhead"]
    return "\n".join([*caption, *opening, *rows, r"\bottomrule", r"\end{longtable}}"])
