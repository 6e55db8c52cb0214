"""The symbols within our own sentences, set as mathematics. Users' labels never pass through here."""

import re

from ..proofs.outcome import Formula
from ..proofs.typesetting import label
from .document import Inline

_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊ᵢⱼₖ", "0123456789+ijk", strict=True))
_SUPERSCRIPTS = dict(zip("²³", "23", strict=True))
_SYMBOL = re.compile(
    r"(?<![A-Za-z_])(?P<base>[A-Za-zα-ω]\u0302?)"
    rf"(?:_\((?P<bracketed>[^()]*)\)|_\{{(?P<braced>[^{{}}]*)\}}|_(?P<short>[^\W²³_])(?![A-Za-z])|(?P<low>[{''.join(_SUBSCRIPTS)}]+))?"
    rf"(?P<high>[{''.join(_SUPERSCRIPTS)}])?"
)
_HYPHEN_FOR_MINUS = re.compile(r"(?<![^\s(\[=])-(?=[\d.∞])")


def prose(text: str) -> tuple[Inline, ...]:
    """A letter with a subscript, a power or a hat becomes a formula, and a hyphen before a number a minus.

    >>> [getattr(part, "latex", part) for part in prose("So Z_E² is -1")]
    ['So ', 'Z^{2}_{E}', ' is −1']
    """
    text = _HYPHEN_FOR_MINUS.sub("−", text)
    found: list[Inline] = []
    end = 0
    for match in _SYMBOL.finditer(text):
        if len(match[0]) > 1:
            found += [text[end : match.start()], _formula(match)]
            end = match.end()
    return tuple(part for part in (*found, text[end:]) if part)


def _formula(match: re.Match[str]) -> Formula:
    lowered = "".join(_SUBSCRIPTS[mark] for mark in match["low"] or "")
    below = match["bracketed"] or match["braced"] or match["short"] or lowered
    if match["low"]:
        below = re.sub(r"(?<=[a-z])(?=[a-z])", " ", below)  # or "ij" would be taken for a word
    markup = (
        match["base"] + f"_{{{below}}}" * bool(below) + f"^{_SUPERSCRIPTS.get(match['high'])}" * bool(match["high"])
    )
    typeset = label(markup)
    return Formula(match[0], typeset.latex, typeset.mathml)
