"""The fixed parts of a report: its TeX macros and its style sheet."""

from pathlib import Path


def template(name: str) -> str:
    return (Path(__file__).with_name("templates") / name).read_text(encoding="utf-8")
