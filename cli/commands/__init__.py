"""One module for each command, found by its file name: `sample_size.py` is `fourfold sample-size`.

A command's module has:

- a docstring, which is its help: a one-line summary, any further paragraphs, then `Examples:` and indented lines;
- `add_arguments(parser)`, which fills an `argparse.ArgumentParser`;
- `run(arguments)`, which returns the exit status. A `FourfoldError` that it raises becomes one line and status 2.

Only the module of the command being run is imported, so it may import what it likes.
"""

import ast
import importlib
import pkgutil
from pathlib import Path
from types import ModuleType
from typing import NamedTuple


class Help(NamedTuple):
    summary: str
    description: str
    examples: list[str]


def names() -> list[str]:
    return sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(__path__) if module.name[0] != "_")


def load(name: str) -> ModuleType:
    return importlib.import_module(f".{name.replace('-', '_')}", __name__)


def help_of(name: str) -> Help:
    """The parts of a command's docstring, read without importing the command."""
    source = Path(__file__).with_name(f"{name.replace('-', '_')}.py").read_text(encoding="utf-8")
    description, _, examples = (ast.get_docstring(ast.parse(source)) or name).partition("\nExamples:\n")
    return Help(description.splitlines()[0], description.strip(), [line.strip() for line in examples.splitlines()])
