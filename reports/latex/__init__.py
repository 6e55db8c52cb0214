"""A document as LaTeX: a whole article, or a fragment for someone else's. The macros are in `templates`."""

from .source import latex_files

__all__ = ["latex_files"]
