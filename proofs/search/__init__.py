"""Proof search. Nothing here is trusted: it only proposes lines, which the kernel accepts or refuses."""
