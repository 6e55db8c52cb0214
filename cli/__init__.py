"""The `fourfold` command. It reads input and shows results; the mathematics is elsewhere."""

from .entry import main

__all__ = ["main"]
