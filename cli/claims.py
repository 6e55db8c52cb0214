"""Checking claims for a command: the shared arguments, and the run with its progress."""

import time
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import NamedTuple

from ..proofs import DEFAULT_EXAMPLES, Claim, Outcome
from . import options
from .progress import progress

MAX_EXAMPLES = 100_000


class Checked(NamedTuple):
    claim: Claim
    outcome: Outcome
    seconds: float

    @property
    def as_recorded(self) -> bool:
        return self.outcome.verdict == self.claim.recorded


def add_random_checks(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--seed", type=options.whole(0, 2**64), default=0, metavar="N", help="seed of the random checks (default: 0)")
    text = f"random examples for each statement (default: {DEFAULT_EXAMPLES})"
    add("--examples", type=options.whole(1, MAX_EXAMPLES), default=DEFAULT_EXAMPLES, metavar="N", help=text)


def check_all(claims: Sequence[Claim], arguments: Namespace) -> list[Checked]:
    checked = []
    with progress("Checking", len(claims)) as bar:
        for claim in claims:
            bar.describe(claim.id)
            start = time.perf_counter()
            outcome = claim.check(seed=arguments.seed, examples=arguments.examples)
            checked.append(Checked(claim, outcome, time.perf_counter() - start))
            bar.advance()
    return checked
