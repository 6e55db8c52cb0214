"""`prove`: a statement in a small language of divergences gets a proof, a counterexample, or neither.

language      the text, parsed into the kernel's terms
sampling      tables that satisfy the givens, for witnesses and counterexamples; `solving` makes them
strategy      which lemmas to offer the search: the known `inequalities`, and `conjectures` from the examples
readable      the proof that was found, as steps to read
certificates  a proof as JSON, and its re-checking
"""
