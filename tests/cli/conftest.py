import io
import json
import sys
from typing import NamedTuple

import pytest

from fourfold.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def refusal(self):
        """The message, having checked that it is the one line of a clean refusal."""
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1)
        return self.err


@pytest.fixture
def fourfold(capsys, monkeypatch):
    """Run the command in this process: `fourfold("test", "8,3;6,13", stdin=b"")`."""

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = main([str(argument) for argument in arguments])
        return Run(status, *capsys.readouterr())

    return run
