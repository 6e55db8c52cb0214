"""A claim of a paper, and the findings that it is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

from .outcome import Measurement, Outcome, Verdict

DEFAULT_EXAMPLES = 20

# A claim with several parts takes the first of these that any part has.
_PRECEDENCE = (
    Verdict.REFUTED,
    Verdict.DIFFERS,
    Verdict.UNDECIDED,
    Verdict.SUPPORTED,
    Verdict.PROVED,
    Verdict.REPRODUCED,
)


class Part(Protocol):
    """Anything that can reach a verdict. The claim supplies the id and the citation."""

    def check(self, *, seed: int, examples: int) -> Outcome: ...


@dataclass(frozen=True)
class Claim:
    """A claim, declared once. `recorded` is the verdict that checking it is expected to reach."""

    id: str
    title: str
    citation: str
    recorded: Verdict
    build: Callable[[], Part | Sequence[Part]] = field(repr=False)
    summary: str = ""
    notes: tuple[str, ...] = ()

    def parts(self) -> tuple[Part, ...]:
        built = self.build()
        return tuple(built) if isinstance(built, Sequence) else (built,)

    def check(self, *, seed: int = 0, examples: int = DEFAULT_EXAMPLES) -> Outcome:
        """Work the verdict out afresh. `seed` and `examples` steer the random checks."""
        outcome = self._label(check_all(self.parts(), seed=seed, examples=examples), self.id)
        # The written summary describes the recorded verdict, so it must not stand beside any other.
        summary = self.summary if self.summary and outcome.verdict == self.recorded else outcome.summary
        refuted = (f"The statement refuted: {outcome.title}.",) if outcome.counterexample else ()
        return replace(outcome, title=self.title, summary=summary, notes=refuted + self.notes + outcome.notes)

    def _label(self, outcome: Outcome, id: str) -> Outcome:
        return replace(
            outcome,
            id=id,
            citation=self.citation,
            corrected=outcome.corrected and self._label(outcome.corrected, f"{id}.corrected"),
            parts=tuple(self._label(part, f"{id}.{number}") for number, part in enumerate(outcome.parts, 1)),
        )


def claim(
    id: str, title: str, *, citation: str, recorded: str, summary: str = "", notes: Sequence[str] = ()
) -> Callable[[Callable[[], Part | Sequence[Part]]], Claim]:
    """Declare a claim. The decorated function runs only when the claim is checked, and returns its part or parts."""
    return lambda build: Claim(id, title, citation, Verdict(recorded), build, summary, tuple(notes))


def finding(title: str, verdict: Verdict, summary: str) -> Outcome:
    """The outcome of a part, before its claim has labelled it."""
    return Outcome(id="", title=title, citation="", verdict=verdict, summary=summary)


def check_all(parts: Sequence[Part], title: str = "", *, seed: int, examples: int) -> Outcome:
    """A check that fails leaves the whole undecided, so that it cannot hide behind another part's finding."""
    found = [part.check(seed=seed, examples=examples) for part in parts]
    checked = [one.verdict for part, one in zip(parts, found, strict=True) if not isinstance(part, Undecided)]
    verdicts = [Verdict.UNDECIDED] if Verdict.UNDECIDED in checked else [one.verdict for one in found]
    return found[0] if len(found) == 1 else _combine(found, min(verdicts, key=_PRECEDENCE.index), title)


def _combine(parts: Sequence[Outcome], verdict: Verdict, title: str) -> Outcome:
    summary = " ".join(dict.fromkeys(part.summary for part in parts if part.verdict == verdict))
    if all(part.verdict == Verdict.PROVED for part in parts):
        summary = f"Each of its {len(parts)} statements is proved."
    textbook = tuple(dict.fromkeys(name for part in parts for name in part.textbook))
    return replace(finding(title, verdict, summary), parts=tuple(parts), textbook=textbook)


@dataclass(frozen=True)
class Measured:
    """Numerical evidence: `supported` if `holds`, which the caller computes from the tables, else `undecided`."""

    title: str
    summary: str
    tables: Sequence[Measurement]
    holds: bool
    textbook: Sequence[str] = ()

    def check(self, *, seed: int, examples: int) -> Outcome:
        if self.holds:
            outcome = finding(self.title, Verdict.SUPPORTED, self.summary)
        else:
            outcome = finding(self.title, Verdict.UNDECIDED, "The measurements do not bear the claim out.")
        return replace(outcome, measured=tuple(self.tables), textbook=tuple(self.textbook))


@dataclass(frozen=True)
class Undecided:
    """A statement that our copy has lost, or that resists; `reason` says which."""

    title: str
    reason: str

    def check(self, *, seed: int, examples: int) -> Outcome:
        return finding(self.title, Verdict.UNDECIDED, self.reason)
