"""The limits on an exact test's work. Each stage is counted before it is done."""

from ..errors import LimitError

MAX_CELLS = 4_000
MAX_TOTAL = 2**60
MAX_COSTS = 200_000  # counts in the windows of all cells
MAX_CANDIDATES = 40_000_000  # edges tried while the network is built
MAX_EDGES = 12_000_000  # edges kept
MAX_STORED = 24_000_000  # partial tables in all the lists that are kept
MAX_LIST = 4_000_000  # partial tables in any one of them
MAX_PRODUCTS = 60_000_000  # multiplications of weights at 30 digits; fewer in proportion at more
MAX_WEIGHT_BYTES = 900_000_000
MAX_CLOSE_CALLS = 200_000  # terms evaluated to compare tables that the screen cannot tell from the one observed


class TooMuchWork(LimitError):
    def __init__(self, *_: object) -> None:
        super().__init__(
            "the exact test would need too much work for these counts; "
            "monte_carlo_test estimates the same p-value, with an interval"
        )


def require(work: float, allowed: float) -> None:
    if work > allowed:
        raise TooMuchWork
