"""Write the checked derivations as a document.

Examples:
  fourfold report --out out
  fourfold report cheng/lemma-3 --out out
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...proofs import claims
from ...reports import derivations, to_latex
from .. import console
from ..claims import add_random_checks, check_all
from ..files import replacing


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="a claim's id, or the start of several (default: all)")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write in")
    add_random_checks(parser)


def run(arguments: Namespace) -> int:
    chosen, path = claims(arguments.ids), arguments.out / "derivations.tex"
    with replacing(path) as scratch:
        checked = check_all(chosen, arguments)
        scratch.write_text(to_latex(derivations([item.outcome for item in checked])), encoding="utf-8")
    console.line(f"Wrote {path}")
    return 0 if all(item.as_recorded for item in checked) else 1
