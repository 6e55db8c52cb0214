from .audits import audit_report
from .derivations import derivation, proof_report
from .document import Document
from .latex import latex_files
from .verification import verification_report
from .web import to_html

__all__ = ["Document", "audit_report", "derivation", "latex_files", "proof_report", "to_html", "verification_report"]
