"""The fixed parts of a report: its TeX macros and its style sheet."""

from importlib import resources


def template(name: str) -> str:
    return (resources.files(__package__) / "templates" / name).read_text(encoding="utf-8")
