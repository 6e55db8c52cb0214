"""Users' text, made safe to show."""

import re

# Control characters, line separators, the marks that reverse the direction of text, and unpaired surrogates.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    r"""The text on one line, with anything that a terminal would obey spelled out.

    >>> print(printable("Décès\x1b[2J\n"))
    Décès\x1b[2J\n
    """
    return UNPRINTABLE.sub(lambda match: ascii(match.group())[1:-1], text)


def quoted(text: str, longest: int = 40) -> str:
    """A value as an error message names it.

    >>> quoted("0123456789", longest=5)
    "'01234…'"
    """
    return repr(text if len(text) <= longest else text[:longest] + "…")


def counted(number: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
