"""The verification report: counts and findings, contents, figures, every claim, and what is trusted."""

import importlib
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from ..proofs import papers
from ..proofs.outcome import Outcome, Verdict
from . import colophon
from .derivations import TONES, anchor, derivation
from .document import Block, Document, Entry, Grid, Heading, Link, Listing, Paragraph, Strong
from .figures import figures_for
from .prose import prose
from .wording import FINDINGS, MEANINGS, account

LONG = 8  # a report of more claims than this has contents, and starts each source on a new page
MOST_EXPLAINED = 8  # findings whose summaries fit on the first page
Sources = dict[str, list[Outcome]]


def verification_report(
    outcomes: Sequence[Outcome], *, seed: int, examples: int, surprises: Sequence[str] = (), overview: bool = True
) -> Document:
    """`seed` and `examples` are those of the checks. `surprises` say which verdicts are not the ones recorded.

    The `overview` is the counts, the findings and, in a long report, the contents.
    """
    sources = {key: list(its) for key, its in groupby(outcomes, lambda outcome: outcome.id.partition("/")[0])}
    is_long = len(outcomes) > LONG
    figures = figures_for([outcome.id for outcome in outcomes])
    gallery = [Heading("Figures", 1, "figures", is_long), *figures] if figures else []
    blocks: list[Block] = [Paragraph(Strong(f"{surprise}.", "bad")) for surprise in surprises]
    if overview:
        blocks += [*_counts(sources), *_findings(outcomes), *_meanings(outcomes)]
        blocks += _contents(sources, has_figures=bool(figures)) if is_long else []
    claims = [block for key, its in sources.items() for block in _claims(key, its, starts_page=is_long)]
    blocks += [*gallery, *claims] if is_long else [*claims, *gallery]
    checks = f"The seed was {seed}. Each statement was tried on up to {examples:,} random examples."
    blocks += colophon.colophon(
        [colophon.PROOFS, colophon.READING, colophon.NUMBERS, ("Random checks.", checks)], is_long
    )
    subtitle = f"{len(outcomes)} claim{'s' * (len(outcomes) != 1)}, checked by {colophon.maker()}"
    return Document("verification", "Contingency tables: a verification report", subtitle, tuple(blocks))


def _source(key: str) -> tuple[str, str]:
    """A source's short name and its reference, which its package under `papers` states."""
    try:
        package = importlib.import_module(f"{papers.__name__}.{key}")
    except ModuleNotFoundError:
        return key, ""
    return package.SOURCE, package.__doc__ or ""


def _claims(key: str, outcomes: Sequence[Outcome], starts_page: bool) -> Iterator[Block]:
    name, reference = _source(key)
    yield Heading(name, 1, key, starts_page)
    yield Paragraph(reference, "aside")
    for outcome in outcomes:
        yield from derivation(outcome, level=2)


def _counts(sources: Sources) -> Iterator[Block]:
    def tally(outcomes: Sequence[Outcome]) -> list[str]:
        return [*(str(sum(one.verdict == verdict for one in outcomes)) for verdict in Verdict), str(len(outcomes))]

    rows = [(_source(key)[0], *tally(its)) for key, its in sources.items()]
    total = [Strong(text) for text in ("All sources", *tally([one for its in sources.values() for one in its]))]
    header = ("Source", *(Strong(verdict, TONES[verdict]) for verdict in Verdict), "all")
    yield Grid("", header, (*rows, *[tuple(total)] * (len(rows) > 1)), "l".ljust(len(header), "r"))


def _findings(outcomes: Sequence[Outcome]) -> Iterator[Block]:
    """Where there are too many to explain on the first page, it names them all, and the explanations follow."""
    found = [outcome for outcome in outcomes if outcome.verdict in FINDINGS]
    yield Heading("Findings", anchor="findings")
    if not found:
        yield Paragraph("No claim here is refuted or undecided, and no printed number differs.")
    if len(found) > MOST_EXPLAINED:
        yield from _by_verdict(found, lambda _: "")
        yield Heading("The findings in brief", anchor="in-brief")
    yield from _by_verdict(found, account)


def _by_verdict(outcomes: Sequence[Outcome], detail: Callable[[Outcome], str]) -> Iterator[Block]:
    ids = tuple(outcome.id for outcome in outcomes)
    for verdict, title in FINDINGS.items():
        if found := [outcome for outcome in outcomes if outcome.verdict == verdict]:
            yield Paragraph(Strong(f"{title} ({len(found)})", TONES[verdict]), "lead")
            entries = (Entry(_link(one), prose(one.title), "", anchor(one.id), prose(detail(one))) for one in found)
            yield Listing(tuple(entries), ids)


def _meanings(outcomes: Sequence[Outcome]) -> Iterator[Block]:
    found = {verdict: text for verdict, text in MEANINGS.items() if any(one.verdict == verdict for one in outcomes)}
    yield Paragraph(Strong("What the verdicts mean"), "lead")
    yield Listing(tuple(Entry(Strong(verdict, TONES[verdict]), f"{text}.") for verdict, text in found.items()))


def _contents(sources: Sources, has_figures: bool) -> Iterator[Block]:
    sections = [("Figures", "figures")] * has_figures + [(_source(key)[0], key) for key in sources]
    sections.append((colophon.TITLE, colophon.ANCHOR))
    yield Heading("Contents", anchor="contents", starts_page=True)
    yield Listing(tuple(Entry("", Link(title, target), anchor=target) for title, target in sections))
    ids = tuple(outcome.id for its in sources.values() for outcome in its)
    for key, its in sources.items():
        yield Paragraph(Strong(_source(key)[0]), "lead")
        yield Listing(tuple(Entry(_link(one), prose(one.title), _verdict(one), anchor(one.id)) for one in its), ids)
    if any(outcome.textbook for its in sources.values() for outcome in its):
        yield Paragraph("* Uses a textbook theorem, which is named with the claim and is not proved here.", "aside")


def _link(outcome: Outcome) -> Link:
    return Link(outcome.id, anchor(outcome.id))


def _verdict(outcome: Outcome) -> Strong:
    return Strong("*" * bool(outcome.textbook) + outcome.verdict, TONES[outcome.verdict])
