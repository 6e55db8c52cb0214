"""A document, apart from how it is shown. Every `str` is plain text, which a renderer must escape."""

from dataclasses import dataclass

from ..proofs.outcome import Formula

__all__ = ["Block", "Document", "Equation", "Grid", "Heading", "Inline", "Paragraph", "Strong"]


@dataclass(frozen=True)
class Strong:
    text: str


Inline = str | Strong | Formula


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    parts: tuple[Inline, ...]


@dataclass(frozen=True)
class Equation:
    """A formula on its own line, with a tag such as "(2)" and the reason why it holds."""

    formula: Formula
    tag: str = ""
    reason: str = ""


@dataclass(frozen=True)
class Grid:
    caption: str
    header: tuple[str, ...]
    rows: tuple[tuple[Inline, ...], ...]
    align: str
    """An `l` or an `r` for each column, or a `p` for prose that may wrap."""


Block = Heading | Paragraph | Equation | Grid


@dataclass(frozen=True)
class Document:
    title: str
    blocks: tuple[Block, ...]
