"""What the command line costs: a million lines of `batch` beside direct calls, and the start of `test`."""

import json
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .harness import Row, seconds_each, two_binomials
from .processes import FOURFOLD, Usage, measure

CHUNK = 10_000


def chunks(lines: int) -> Iterator[list[list[list[int]]]]:
    """Small tables, whose tests are the quickest calls there are, so that the overhead shows most."""
    return (two_binomials(12 + seed % 7, 18 - seed % 7, CHUNK, seed) for seed in range(lines // CHUNK))


def run_batch(lines: int) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        requests, replies = Path(folder, "requests.jsonl"), Path(folder, "replies.jsonl")
        with requests.open("w") as file:
            for tables in chunks(lines):
                file.writelines(json.dumps({"op": "fisher_exact", "table": table}) + "\n" for table in tables)
        usage = measure([*FOURFOLD, "batch", str(requests)], replies)
        with replies.open() as file:
            if sum('"pvalue"' in reply for reply in file) != lines:
                raise RuntimeError("batch did not answer every request")
    return usage


def benchmarks() -> Iterator[Row]:
    # The commands go first: a child's peak memory counts what its parent held when it was started.
    starts = [measure([*FOURFOLD, "test", f"{8 + n},3;6,13"]) for n in range(7)]
    start = statistics.median(usage.seconds for usage in starts)
    yield Row("`test` on a 2×2 table, whole command", start, "", None, "< 0.5 s", start < 0.5, starts[0].peak_bytes)

    lines = 1_000_000
    short, long = run_batch(lines // 10), run_batch(lines)

    from fourfold.numerics import fisher_exact

    direct = statistics.fmean(seconds_each(fisher_exact, tables) for tables in chunks(lines))
    each = long.seconds / lines
    is_met = each <= 2 * direct and long.peak_bytes <= 1.1 * short.peak_bytes
    work = f"`batch`, a line of {lines:,}: Fisher, N = 30"
    yield Row(work, each, "direct calls", direct, "≥ 0.5×, flat memory", is_met, long.peak_bytes)
