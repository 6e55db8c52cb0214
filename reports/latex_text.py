"""Plain text as LaTeX that pdflatex prints as it stands, and never obeys."""

import re
import unicodedata

__all__ = ["escape"]

_TEXT = {
    **{mark: "\\" + mark for mark in "#$%&_{}"},
    **{mark: "{" + mark + "}" for mark in "[]*"},  # or a preceding \\ or \item would take them for its options
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "–": "--{}",
    "—": "---{}",
    "‘": "{`}",
    "’": "{'}",
    "“": "{``}",
    "”": "{''}",
    "…": r"\dots{}",
    "€": r"\texteuro{}",
}
_MATHS = {
    "×": r"\times", "−": "-", "±": r"\pm", "·": r"\cdot", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "≈": r"\approx",
    "→": r"\rightarrow", "⇒": r"\Rightarrow", "∞": r"\infty", "√": r"\surd", "∑": r"\Sigma", "∂": r"\partial",
    "∈": r"\in", "′": "'", "″": "''", "‖": r"\|", "∥": r"\|", "∫": r"\int", "∏": r"\Pi", "≡": r"\equiv",
}  # fmt: skip
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?!OMICRON)([A-Z]+)")
_GREEK_CAPITALS = {"Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"}
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧſ"


def escape(text: str) -> str:
    r"""A character that pdflatex has no glyph for is shown by its code point.

    >>> print(escape(r"50% & χ² ≥ \input{f} 表"))
    50\% \& $\chi$\textsuperscript{2} $\geq$ \textbackslash{}input\{f\} {[}U+8868{]}
    """
    text = unicodedata.normalize("NFC", text)
    pieces = (
        _character(character) + "{}" * (text[i : i + 2] in ("--", ",,", "''")) for i, character in enumerate(text)
    )
    return "".join(pieces)


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if character.isspace():
        return " "
    if symbol := _MATHS.get(character) or _greek(character):
        return f"${symbol}$"
    kind, _, code = unicodedata.decomposition(character).partition(" ")
    if kind in ("<super>", "<sub>") and " " not in code:
        return f"\\text{kind[1:-1]}script{{{_character(chr(int(code, 16)))}}}"
    if " " <= character <= "~" or ("¡" <= character <= "ž" and character not in _NOT_IN_T1):
        return character
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _greek(character: str) -> str | None:
    match = _GREEK.fullmatch(unicodedata.name(character, "")) if "Α" <= character <= "ω" else None
    if match is None:
        return None
    name = match[2].lower().replace("lamda", "lambda")
    if match[1] == "SMALL":
        return f"\\{name}"
    return f"\\{name.capitalize()}" if name.capitalize() in _GREEK_CAPITALS else None
