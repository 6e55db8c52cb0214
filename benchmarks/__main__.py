"""Run each benchmark module in a process of its own, and print one Markdown table."""

import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

from .harness import Row, peak_bytes

HEADER = "| Work | Ours | Peer | Peer's time | Our speed | Goal | Peak memory |\n|---|--:|---|--:|--:|---|--:|"


def duration(seconds: float) -> str:
    scale, unit = (1e6, "µs") if seconds < 1e-3 else (1e3, "ms") if seconds < 1 else (1, "s")
    return f"{seconds * scale:.3g} {unit}"


def line(row: Row) -> str:
    peer = (
        ("", "") if row.peer_seconds is None else (duration(row.peer_seconds), f"{row.peer_seconds / row.seconds:.3g}×")
    )
    goal = row.goal + {True: ": met", False: ": **missed**", None: ""}[row.is_met]
    memory = f"{(row.peak_bytes or peak_bytes()) / 2**20:.0f} MB"
    return "| " + " | ".join((row.work, duration(row.seconds), row.peer, *peer, goal, memory)) + " |"


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["--here"]:
        module = importlib.import_module(f"{__package__}.{arguments[1]}")
        for row in getattr(module, "benchmarks", tuple)():
            print(line(row), flush=True)
        return 0
    names = arguments or [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    print(HEADER, flush=True)
    commands = ([sys.executable, "-m", str(__package__), "--here", name] for name in names if name != "__main__")
    return max(subprocess.run(command, check=False).returncode for command in commands)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
