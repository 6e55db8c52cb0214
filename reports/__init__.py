"""Reports: one model of a document (`document`), what fills it (`derivations`), and its renderers."""

from .derivations import derivation, derivations
from .document import Document
from .latex import to_latex

__all__ = ["Document", "derivation", "derivations", "to_latex"]
