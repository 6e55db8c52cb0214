"""The steps that a reader sees, taken from the lines of a checked certificate."""

from collections.abc import Sequence

from .kernel.rules import Line
from .kernel.theorem import Theorem
from .notation import continued, formula
from .outcome import Step
from .proof import Remark


def steps(theorem: Theorem, remarks: Sequence[Remark]) -> tuple[Step, ...]:
    """A hidden line passes its own sources on to whichever line uses it."""
    shown: list[Step] = []
    sources: list[set[tuple[str, int]]] = []
    previous: Line | None = None
    for line, remark in zip(theorem.certificate.lines, remarks, strict=True):
        used = set().union(*(sources[use.line] for use in line.uses))
        if line.rule == "assumption":
            sources.append({("A", theorem.statement.assumptions.index(line.relation) + 1)})
        elif remark.reason is None:
            sources.append(used)
        else:
            continues = remark.continues and previous is not None and previous.relation.right is line.relation.left
            written = continued(line.relation) if continues else formula(line.relation)
            shown.append(Step(len(shown) + 1, written, _reason(remark.reason or _method(line), used)))
            sources.append({("", len(shown))})
            previous = line
    return tuple(shown)


def _reason(words: str, used: set[tuple[str, int]]) -> str:
    cited = [f"({kind}{number})" for kind, number in sorted(used)]
    if not cited:
        return f"{words}."
    return f"{words}; from {' and '.join(filter(None, [', '.join(cited[:-1]), cited[-1]]))}."


def _method(line: Line) -> str:
    """What the kernel did, for a step that its author left without a reason."""
    if line.rule != "combination":
        return (
            line.rule.replace("function", "The same function of both sides")
            .replace("cases", "Case by case")
            .capitalize()
        )
    if not line.uses:
        return "Both sides expand to the same terms" if line.extra.value == 0 else "Each term has an evident sign"
    summing = " and summing" if any(use.over for use in line.uses) else ""
    rest = "" if line.extra.value == 0 else ", with terms of evident sign left over"
    return f"{'Substituting' if line.relation.op == '=' else 'Weighting'}{summing}{rest}"
