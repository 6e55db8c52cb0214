"""Is this formula true? The papers' claims, and a kernel that checks proofs.

`claims(prefixes=())` gives the `Claim`s with those ids or prefixes, in a stable order. Each has an `id`, a `title`,
a `citation` and a `recorded` verdict, and `claim.check(seed=0, examples=DEFAULT_EXAMPLES)` works out its `Outcome`
afresh. An `Outcome` is plain data (see `outcome`); its `parts` and its `corrected` statement are `Outcome`s too.
"""

from .claim import DEFAULT_EXAMPLES, Claim
from .ledger import claims
from .outcome import Outcome, Verdict

__all__ = ["DEFAULT_EXAMPLES", "Claim", "Outcome", "Verdict", "claims"]
