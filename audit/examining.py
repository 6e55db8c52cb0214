"""The audit of one function: put every family of tables to it, learn its conventions, judge, and shrink."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, TypeVar

from ..numerics.parallel import ordered_map
from .families import LARGER_SHAPES, Family, families_for, is_affordable
from .findings import Case, Group, grouped, summarised
from .judging import Standard, Trial, is_modest
from .quantities import ORACLE_DIGITS, Counts, Quantity, is_fourfold, size
from .results import FunctionAudit
from .shrinking import shrink
from .subjects import Session, Subject

Outcome = TypeVar("Outcome")

RANDOM_TABLES = 200  # Hypothesis's, in an audit of the usual effort
SHRINKING_CALLS = 600  # for each finding
# A family, or a shrinking, is given up once it has cost this much. Each of these answers costs a new process.
PATIENCE = 20
COST = {"timeout": 10, "memory": 10, "crash": 1}
ONLY_FOURFOLD = "The function takes only 2×2 tables, so larger ones were left out."


@dataclass(frozen=True)
class Plan:
    seed: int
    effort: float
    digits: int | None
    timeout: float
    random_tables: tuple[Counts, ...]


def standard_for(quantity: Quantity, digits: int | None) -> Standard:
    precision = max(ORACLE_DIGITS, (digits or 0) + 5)
    return Standard(replace(quantity, precision=precision), digits or quantity.operation.digits, digits is not None)


def shared_out(
    work: Callable[[Session, Any], Outcome], items: Iterable[Any], session: Session, executor: Executor | None
) -> Iterator[Outcome]:
    """`work` on each item: in this session, or on an executor with a session for each."""
    task = partial(work, session) if executor is None else partial(_in_own_session, work, session.timeout)
    return ordered_map(task, items, executor)


def _in_own_session(work: Callable[[Session, Any], Outcome], timeout: float, item: Any) -> Outcome:
    with Session(timeout) as session:
        return work(session, item)


def examine(
    plan: Plan,
    session: Session,
    subject: Subject,
    executor: Executor | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> FunctionAudit:
    standard = standard_for(subject.quantity, plan.digits)
    families = [*families_for(subject.quantity, subject.any_shape is not False), None]
    found: dict[Counts, Trial] = {}
    skipped, notes = 0, []
    surveys = shared_out(partial(_survey, plan, subject, standard), families, session, executor)
    for done, (trials, left_out) in enumerate(surveys, 1):
        found.update({trial.table: trial for trial in trials if trial.table not in found})
        skipped += left_out
        progress(done / (len(families) + 2))

    trials = list(found.values())
    if subject.any_shape is None and _takes_only_fourfold(subject, session, trials):
        trials, notes = [trial for trial in trials if is_fourfold(trial.table)], [ONLY_FOURFOLD]
    standard = standard.fitted(trials)
    cases = [Case(trial, standard.judge(trial)) for trial in trials]
    groups = grouped(cases)
    if subject.conventions_only:
        groups = [group for group in groups if group.example.verdict.departure[0] == "convention"]  # pyright: ignore
    groups = list(shared_out(partial(_shrunk, subject, standard), groups, session, executor))
    progress(1)
    return summarised(
        subject.name, standard, cases, groups, lambda trial: subject.reproduce(trial.table), skipped, notes
    )


def _survey(
    plan: Plan, subject: Subject, standard: Standard, session: Session, family: Family | None
) -> tuple[list[Trial], int]:
    """The trials of one family, or of Hypothesis's tables, and how many tables were left out."""
    quantity, share = standard.quantity, subject.effort * subject.quantity.operation.effort
    if family is None:
        drawn = plan.random_tables[:: round(1 / share)]
        fitting = {table for table in drawn if subject.any_shape is not False or is_fourfold(table)}
        tables = sorted(filter(partial(is_affordable, quantity), fitting), key=size)
    else:
        tables = family.sample(quantity, plan.seed, plan.effort * share)
    trials, cost = [], 0
    for table in tables:
        if cost >= PATIENCE:
            break
        if (certified := quantity.certified(table)) is not None:
            answer = session.ask(subject, table)
            trials.append(Trial(table, answer, certified, family.name if family else "random"))
            # The tables that follow a large one are larger still.
            cost += COST.get(answer.status, 0) * (1 if is_modest(quantity, table) else 2)
    return trials, len(tables) - len(trials)


def _takes_only_fourfold(subject: Subject, session: Session, trials: list[Trial]) -> bool:
    """Whether the function refuses every larger table, or reads only its first two rows and columns."""

    def ignores_shape(trial: Trial) -> bool:
        corner = tuple(row[:2] for row in trial.table[:2])
        return trial.answer.status == "exception" or trial.answer == session.ask(subject, corner)

    larger = [trial for trial in trials if trial.family == LARGER_SHAPES and trial.answer.status != "timeout"]
    return all(map(ignores_shape, larger))


def _shrunk(subject: Subject, standard: Standard, session: Session, group: Group) -> Group:
    example, wanted = group.example, group.example.verdict
    assert wanted.departure is not None
    is_a_limit = example.trial.answer.status in COST and not wanted.departure.fails  # where it begins is the machine's
    if is_a_limit or example.trial.family == "small":  # every smaller table has been tried
        return group
    cases = {example.trial.table: example}
    calls, cost = round(SHRINKING_CALLS * standard.quantity.operation.effort), 0

    @cache
    def shows(table: Counts) -> bool:
        nonlocal calls, cost
        if calls <= 0 or cost >= 2 * PATIENCE or (certified := standard.quantity.certified(table)) is None:
            return False
        trial = example.trial._replace(table=table, answer=session.ask(subject, table), certified=certified)
        calls, cost = calls - 1, cost + COST.get(trial.answer.status, 0)
        cases[table] = Case(trial, verdict := standard.judge(trial))
        is_as_grave = verdict.changes_decision >= wanted.changes_decision
        return (
            verdict.departure == wanted.departure and is_as_grave and set(verdict.conventions) <= {*wanted.conventions}
        )

    return replace(group, example=cases[shrink(example.trial.table, shows)])
