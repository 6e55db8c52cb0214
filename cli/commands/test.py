"""Test a table for independence, with the tests side by side.

Rows are the samples and the first column is success, so "greater" means that
the odds ratio is above 1.

Examples:
  fourfold test "8,3;6,13"
  fourfold test counts.xlsx --digits 20 --cross-check
  fourfold test trial.csv --rows arm --cols outcome --alternative greater
"""

from argparse import ArgumentParser, Namespace

from ...numerics import FourfoldError
from ...numerics.arguments import ALTERNATIVES, level
from .. import answers, battery, console, options


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--alternative", choices=ALTERNATIVES, default="two-sided", help="for a 2×2 table (default: two-sided)")
    add("--confidence", default="0.95", metavar="LEVEL", help="of the intervals (default: 0.95)")
    options.add_digits(parser)
    answers.add_cross_check(parser)
    options.add_json(parser)
    options.add_table(parser)


def run(arguments: Namespace) -> int:
    level("--confidence", arguments.confidence)
    reading = options.read_table(arguments)
    table = reading.table
    if arguments.alternative != "two-sided" and table.shape != (2, 2):
        raise FourfoldError(f"--alternative {arguments.alternative} needs a 2×2 table")
    questions = battery.conditional_tests(table, arguments) + battery.approximate_tests(table, arguments)
    found = answers.answer_all(questions, table, options.digits(arguments), arguments.cross_check)
    if arguments.json:
        console.as_json({**reading.as_dict(), "tests": [answer.as_dict() for answer in found]})
    else:
        options.show_table(reading)
        console.line()
        console.grid([[a.question.title, str(a.result.pvalue)] for a in found if a.result], header=["", "p-value"])
        answers.show_remarks(found)
    return answers.status(found)
