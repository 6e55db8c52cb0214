"""Certified numbers for contingency tables: every digit returned is right, or the call refuses."""

from .calibration import Calibration, CalibrationRow, calibrate
from .chi2 import chi2_isf, chi2_sf
from .crosscheck import Comparison, CrossCheck, cross_check
from .divergence import DivergenceResult, GoodnessOfFitResult, goodness_of_fit, power_divergence
from .errors import FourfoldError, LimitError
from .fisher import FisherResult, fisher_exact
from .information import kl_divergence, mutual_information
from .proportions import ProportionsResult, two_proportions
from .result import Result
from .table import Table
from .value import Value

OPERATIONS = (
    "calibrate",
    "chi2_isf",
    "chi2_sf",
    "fisher_exact",
    "goodness_of_fit",
    "kl_divergence",
    "mutual_information",
    "power_divergence",
    "two_proportions",
)
"""The functions that the batch protocol offers."""

__all__ = [
    "OPERATIONS",
    "Calibration",
    "CalibrationRow",
    "Comparison",
    "CrossCheck",
    "DivergenceResult",
    "FisherResult",
    "FourfoldError",
    "GoodnessOfFitResult",
    "LimitError",
    "ProportionsResult",
    "Result",
    "Table",
    "Value",
    "calibrate",
    "chi2_isf",
    "chi2_sf",
    "cross_check",
    "fisher_exact",
    "goodness_of_fit",
    "kl_divergence",
    "mutual_information",
    "power_divergence",
    "two_proportions",
]
