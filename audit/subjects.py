"""A subject is one function under audit: how to start it, how to put a table to it, and how a reader can too."""

import functools
import importlib
import importlib.util
import json
import shlex
import sys
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ..numerics import FourfoldError
from .judging import Answer
from .processes import Child, forked, launched
from .quantities import Counts, Quantity, nested, transposed
from .serving import Function, serve

FIRST_TABLE: Counts = ((3, 2), (1, 4))
LOAD_SECONDS = 60
FIRST_CALL_FACTOR = 5  # a first call may compile or import something, so it gets this many time-outs


@dataclass(frozen=True, kw_only=True)
class Subject(ABC):
    name: str
    quantity: Quantity
    any_shape: bool | None = False  # None: find out
    effort: float = 1
    families: tuple[str, ...] | None = None  # the names of those to try, if not all
    notes: tuple[str, ...] = ()

    @abstractmethod
    def start(self, lifetime: float) -> Child: ...

    @abstractmethod
    def reproduce(self, table: Counts) -> str: ...

    def request(self, table: Counts) -> str:
        return json.dumps(table)


@dataclass(frozen=True, kw_only=True)
class LiveFunction(Subject):
    """A function that is already in this process."""

    function: Function

    def start(self, lifetime: float) -> Child:
        return forked(functools.partial(serve, lambda: self.function, self.quantity.field, lifetime))

    def reproduce(self, table: Counts) -> str:
        return f"{self.name}({nested(table)})"


@dataclass(frozen=True, kw_only=True)
class NamedFunction(Subject):
    """A function named as `module:function` or `file.py:function`. Only the child imports it."""

    source: str
    attribute: str
    folder: str  # searched first, as `python -c` would

    def start(self, lifetime: float) -> Child:
        return forked(functools.partial(serve, self._load, self.quantity.field, lifetime))

    def reproduce(self, table: Counts) -> str:
        call = f"{self.attribute}({nested(table)})"
        if not self.source.endswith(".py"):
            return _python_line(f"import {self.source}", f"{self.source}.{call}")
        path = Path(self.source)
        if not path.stem.isidentifier():
            return _python_line(f"import runpy; globals().update(runpy.run_path({json.dumps(self.source)}))", call)
        line = _python_line(f"import {path.stem}", f"{path.stem}.{call}")
        return line if path.parent == Path() else f"PYTHONPATH={shlex.quote(str(path.parent))} {line}"

    def _load(self) -> Function:
        sys.path.insert(0, self.folder)
        importlib.invalidate_caches()
        if self.source.endswith(".py"):
            path = Path(self.folder, self.source)
            sys.path.insert(0, str(path.parent))
            module: Any = _module_at(path)
        else:
            module = importlib.import_module(self.source)
        function = functools.reduce(getattr, self.attribute.split("."), module)
        if not callable(function):
            raise TypeError(f"{self.attribute} is not a function")
        return function


@dataclass(frozen=True, kw_only=True)
class PythonCall(Subject):
    """A call to a Python library. The text that is evaluated is the text that the reader is given."""

    imports: str
    template: str

    def start(self, lifetime: float) -> Child:
        names: dict[str, Any] = {}
        exec(self.imports, names)  # before the fork, so that it is done only once

        def function(table: Any) -> Any:
            return eval(self._expression(table), names)

        return forked(functools.partial(serve, lambda: function, self.quantity.field, lifetime))

    def reproduce(self, table: Counts) -> str:
        return _python_line(self.imports, self._expression(table))

    def _expression(self, table: Counts) -> str:
        (a, *_), (c, *_), *_ = table
        columns = nested(transposed(table))
        return self.template.format(table=nested(table), columns=columns, a=a, c=c, n1=sum(table[0]), n2=sum(table[1]))


@dataclass(frozen=True, kw_only=True)
class RCall(Subject):
    template: str

    def start(self, lifetime: float) -> Child:
        script = str(Path(__file__).with_name("serve.R"))
        return launched(["Rscript", "--vanilla", script], {"FOURFOLD_LIFETIME": str(lifetime), "LANGUAGE": "en"})

    def request(self, table: Counts) -> str:
        rows = ", ".join(f"c({', '.join(map(str, row))})" for row in table)
        return self.template.format(table=f"rbind({rows})")

    def reproduce(self, table: Counts) -> str:
        return f"Rscript -e {shlex.quote(f'print({self.request(table)}, digits = 17)')}"


class Session:
    """Puts tables to subjects, starting a child when there is none. One R process serves all of R's functions."""

    def __init__(self, timeout: float) -> None:
        self.timeout = timeout
        self._child: Child | None = None
        self._subject: Subject | None = None
        self._warms_up = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child:
            self._child.end()

    def ask(self, subject: Subject, table: Counts, share: float = 1) -> Answer:
        """The answer, given this share of the time-out."""
        return self._ready(subject).ask(subject.request(table), share * self.timeout)

    def _ready(self, subject: Subject) -> Child:
        is_served = subject is self._subject or (isinstance(subject, RCall) and isinstance(self._subject, RCall))
        if self._child and self._child.is_alive and is_served:
            return self._child
        self.__exit__()
        first_call = FIRST_CALL_FACTOR * self.timeout
        self._subject, self._child = subject, subject.start(LOAD_SECONDS + first_call)
        if (loaded := self._child.reply(LOAD_SECONDS)).status != "value":
            raise FourfoldError(f"cannot load {subject.name}: {loaded.text}")
        if self._warms_up:
            self._child.ask(subject.request(FIRST_TABLE), first_call)
            self._warms_up = self._child.is_alive
        return self._ready(subject)


def _module_at(path: Path) -> Any:
    specification: Any = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(specification)
    sys.modules.setdefault(path.stem, module)
    specification.loader.exec_module(module)
    return module


def _python_line(imports: str, expression: str) -> str:
    return f"python -c {shlex.quote(f'{imports}; print({expression})')}"
