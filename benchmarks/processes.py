"""The CPU time and memory of a whole command."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

FOURFOLD = [sys.executable, "-m", "fourfold.cli"]


class Usage(NamedTuple):
    seconds: float
    peak_bytes: int


def measure(command: list[str], output: Path | None = None) -> Usage:
    with open(output or os.devnull, "wb") as sink:
        process = subprocess.Popen(command, stdout=sink)
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
