"""Hypothesis's random tables.

They are drawn in a fresh interpreter. Hypothesis mixes in constants from whatever modules are loaded, so in the
caller's process one seed would not always give the same tables.
"""

import json
import os
import subprocess
import sys
import tempfile
from functools import lru_cache
from typing import Any

from ..numerics import FourfoldError
from .quantities import Counts

_DRAW = "import sys; from fourfold.audit.random_tables import _main; _main(*map(int, sys.argv[1:]))"


@lru_cache(maxsize=8)
def random_tables(seed: int, count: int) -> tuple[Counts, ...]:
    """About `count` 2×2 tables, and half as many of larger shapes."""
    with tempfile.TemporaryDirectory() as scratch:
        environment = {
            **os.environ,
            "HYPOTHESIS_STORAGE_DIRECTORY": scratch,
            "PYTHONPATH": os.pathsep.join(filter(os.path.isabs, sys.path)),
        }
        command = [sys.executable, "-P", "-c", _DRAW, str(seed), str(count)]
        drawn = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if drawn.returncode:
        reason = drawn.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise FourfoldError(f"cannot draw the random tables: {reason}")
    return tuple(tuple(map(tuple, table)) for table in json.loads(drawn.stdout.splitlines()[-1]))


def _main(seed: int, count: int) -> None:
    import hypothesis

    from ..numerics.strategies import fourfold_tables, tables

    drawn = []

    def draw(strategy: Any, examples: int) -> None:
        @hypothesis.seed(seed)
        @hypothesis.settings(
            max_examples=max(1, examples),
            database=None,
            deadline=None,
            derandomize=False,
            suppress_health_check=[hypothesis.HealthCheck.too_slow],
        )
        @hypothesis.given(strategy)
        def keep(table: list[list[int]]) -> None:
            drawn.append(table)

        keep()

    draw(fourfold_tables(max_count=30) | fourfold_tables(max_count=200), count)
    draw(tables(max_count=6), count // 2)
    print(json.dumps(drawn))
