"""Answer JSON requests line by line, for any language.

Each line of input is an object whose "op" names a function of
fourfold.numerics and whose other keys are its arguments; an "id" is echoed.
Each gets one line of output, in order and at once. Reals come back as decimal
strings. A bad request gets {"error": "..."}, and the stream goes on.

Examples:
  echo '{"op": "fisher_exact", "table": [[8, 3], [6, 13]]}' | fourfold batch
  fourfold batch requests.jsonl > answers.jsonl
"""

import sys
from argparse import ArgumentParser, Namespace

from ..protocol import answer
from ..streams import arrivals, buffered, deliver


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", default="-", metavar="FILE", help="the requests (default: standard input)")


def run(arguments: Namespace) -> int:
    with sys.stdin.buffer if arguments.file == "-" else open(arguments.file, "rb") as source:
        deliver((map(answer, group) for group in arrivals(source)), buffered(sys.stdout.buffer))
    return 0
