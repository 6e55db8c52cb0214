"""Choose which side of the threshold to sum, and plan the sum."""

from collections.abc import Callable, Generator

from . import work
from .network import Network, build
from .orderings import EmptyCell, Ordering
from .schedule import schedule
from .screen import Scale, Screen
from .weights import NetworkSum

Sum = NetworkSum
Builder = Generator[int, None, Network]

MAX_OUTSIDE_COSTS = 20_000  # the outside needs the cost of every count, and bounds that take quadratic time
HEAD_START = 300_000  # edges that the inside may try before the outside is considered


def plan(ordering: Ordering) -> Sum | None:
    """The sum over whichever side has the smaller network, or None if no table is inside."""
    problem = ordering.problem
    work.require(len(problem.observed), work.MAX_CELLS)
    work.require(problem.size, work.MAX_TOTAL)
    scale, cells = Scale(ordering), range(len(problem.observed))
    windows = [scale.window(cell) for cell in cells]
    work.require(sum(map(len, windows)), work.MAX_COSTS)
    if not all(windows):
        return None
    steps = schedule(ordering)
    builders = [build(Screen(scale, windows, is_outside=False), steps)]
    everything = [range(problem.least(cell), problem.most(cell) + 1) for cell in cells]
    if not isinstance(ordering, EmptyCell) and _is_far_out(windows, everything):
        builders.append(_after(HEAD_START, lambda: build(Screen(scale, everything, is_outside=True), steps)))
    network = _first_to_finish(builders)
    return NetworkSum(network) if network.layers else None


def _is_far_out(windows: list[range], everything: list[range]) -> bool:
    """Whether the inside takes in most counts, so that the outside may be the smaller."""
    possible = sum(map(len, everything))
    return possible <= MAX_OUTSIDE_COSTS and sum(map(len, windows)) >= 0.8 * possible


def _after(delay: int, start: Callable[[], Builder]) -> Builder:
    yield delay
    return (yield from start())


def _first_to_finish(builders: list[Builder]) -> Network:
    """Advance whichever builder will have done the least work after its next step."""
    done = dict.fromkeys(builders, 0)
    while done:
        builder = min(done, key=done.__getitem__)
        try:
            done[builder] += next(builder)
        except StopIteration as finished:
            return finished.value
        except work.TooMuchWork:
            del done[builder]
    raise work.TooMuchWork
