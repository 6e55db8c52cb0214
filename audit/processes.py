"""The audited code runs in a child process, which may print, hang, exit or crash without harm to the audit.

The child answers each line that it is sent with one line: a status, a tab, and a number or a message.
"""

import contextlib
import os
import selectors
import signal
import subprocess
import threading
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

from .judging import Answer, Status

_FORKING = threading.Lock()  # so that no child inherits the ends of pipes that belong to another
_PARENT_ENDS: set[int] = set()


@dataclass
class Child:
    pid: int
    requests: int
    replies: int
    wait: Callable[[], int]  # for its exit status
    is_alive: bool = True

    def ask(self, request: str, seconds: float) -> Answer:
        with contextlib.suppress(BrokenPipeError):  # it has died, which `reply` reports
            os.write(self.requests, request.encode() + b"\n")
        return self.reply(seconds)

    def reply(self, seconds: float) -> Answer:
        deadline, line = time.monotonic() + seconds, b""
        while not line.endswith(b"\n"):
            if not _is_readable(self.replies, deadline - time.monotonic()):
                self.end()
                return Answer("timeout", f"no answer in {seconds:g} s")
            if not (block := os.read(self.replies, 1 << 16)):
                return Answer("crash", _ending(self.end()))
            line += block
        status, _, text = line.decode(errors="replace").partition("\t")
        return Answer(cast(Status, status), text.strip())

    def end(self) -> int:
        """Kill the child, with any processes that it started, and return its exit status."""
        if not self.is_alive:
            return 0
        self.is_alive = False
        for kill in (os.killpg, os.kill):
            with contextlib.suppress(ProcessLookupError, PermissionError):
                kill(self.pid, signal.SIGKILL)
        with _FORKING:
            _PARENT_ENDS.difference_update((self.requests, self.replies))
            os.close(self.requests)
            os.close(self.replies)
        return self.wait()


def forked(serve: Callable[[int, int], None]) -> Child:
    """A copy of this process that runs `serve(requests, replies)`. So even a closure needs no pickling."""
    with _FORKING, warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about threads: the child uses none of them
        (child_reads, requests), (replies, child_writes) = os.pipe(), os.pipe()
        _PARENT_ENDS.update((requests, replies))
        if (pid := os.fork()) == 0:
            try:
                os.setsid()
                for end in _PARENT_ENDS:
                    os.close(end)
                serve(child_reads, child_writes)
            finally:
                os._exit(0)
        os.close(child_reads)
        os.close(child_writes)
    return Child(pid, requests, replies, lambda: os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))


def launched(command: Sequence[str], environment: Mapping[str, str]) -> Child:
    """A program that reads requests on standard input, and replies on standard output."""
    with _FORKING:
        (child_reads, requests), (replies, child_writes) = os.pipe(), os.pipe()
        _PARENT_ENDS.update((requests, replies))
        try:
            process = subprocess.Popen(
                command,
                stdin=child_reads,
                stdout=child_writes,
                stderr=subprocess.DEVNULL,
                env={**os.environ, **environment},
                start_new_session=True,
            )
        finally:
            os.close(child_reads)
            os.close(child_writes)
    return Child(process.pid, requests, replies, process.wait)


def _ending(status: int) -> str:
    if status >= 0:
        return f"the process exited with status {status}"
    return f"the process was ended by signal {-status} ({signal.strsignal(-status)})"


def _is_readable(descriptor: int, seconds: float) -> bool:
    with selectors.DefaultSelector() as selector:
        selector.register(descriptor, selectors.EVENT_READ)
        return bool(selector.select(seconds))
