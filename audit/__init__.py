"""Other software measured against Fourfold's certified values, and those values as vectors for its tests."""

from .auditing import assert_agrees, audit_function, audit_library
from .exporting import vectors
from .recorded import audit_file
from .results import Audit, Finding, FunctionAudit

__all__ = [
    "Audit",
    "Finding",
    "FunctionAudit",
    "assert_agrees",
    "audit_file",
    "audit_function",
    "audit_library",
    "vectors",
]
