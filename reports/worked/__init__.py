"""The worked report for one table: each formula with its numbers put in, then the tests, power and methods."""

from .analysis import Analysis, Computed
from .report import worked_report

__all__ = ["Analysis", "Computed", "worked_report"]
