"""Choose which side of the threshold to sum, and how."""

import math
from collections.abc import Callable, Generator

from . import work
from .network import Network, build
from .orderings import EmptyCell, Ordering
from .schedule import schedule
from .screen import Scale, Screen
from .three_by_three import BoundarySum
from .weights import NetworkSum

Builder = Generator[int, None, Network]

MAX_OUTSIDE_COSTS = 12_000  # the outside needs the cost of every count, and bounds that take quadratic time
MAX_OUTSIDE_CELLS = 400  # its costs are negative, and their sum must stay small beside IMPOSSIBLE
HEAD_START = 200_000  # edges that the inside may try before the outside is considered
FEW_TABLES = 200_000  # with fewer in the windows of a 3×3 table, the network is quicker than the boundary


def plan(ordering: Ordering) -> NetworkSum | BoundarySum | None:
    """The cheapest sum that can be found, or None if no table is inside."""
    problem = ordering.problem
    work.require(len(problem.observed), work.MAX_CELLS)
    work.require(problem.size, work.MAX_TOTAL)
    scale, cells = Scale(ordering), range(len(problem.observed))
    windows = [scale.window(cell) for cell in cells]
    if not all(windows):
        return None
    work.require(sum(map(len, windows)), work.MAX_COSTS)
    inside, steps = Screen(scale, windows, is_outside=False), schedule(ordering)
    boundary = None
    if BoundarySum.applies(inside) and math.prod(len(windows[step.chosen]) for step in steps) > FEW_TABLES:
        boundary = BoundarySum(inside)
    allowed = work.MAX_PLANNED if boundary is None else min(work.MAX_PLANNED, boundary.listed // 4)
    builders = [build(inside, steps, allowed)] if boundary is None or problem.size > 1_000 else []
    everything = [range(problem.least(cell), problem.most(cell) + 1) for cell in cells]
    if not isinstance(ordering, EmptyCell) and _is_far_out(windows, everything):
        builders.append(_after(HEAD_START, lambda: build(Screen(scale, everything, True), steps, allowed // 3)))
    try:
        network = _first_to_finish(builders)
    except work.TooMuchWork:
        if boundary is None:
            raise
        return boundary
    return NetworkSum(network) if network.layers else None


def _is_far_out(windows: list[range], everything: list[range]) -> bool:
    """Whether the inside takes in most counts, so that the outside may be the smaller."""
    possible = sum(map(len, everything))
    is_affordable = possible <= MAX_OUTSIDE_COSTS and len(windows) <= MAX_OUTSIDE_CELLS
    return is_affordable and sum(map(len, windows)) >= 0.8 * possible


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
