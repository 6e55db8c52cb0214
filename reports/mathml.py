"""Browsers do not break MathML across lines, so a long formula is cut into pieces that can wrap."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, tostring

from ..proofs.outcome import Formula

LONGEST_PIECE = 36  # characters
_BREAKS = frozenset("=≠<>≤≥≈+−×")


def pieces(formula: Formula) -> list[str]:
    """The MathML, cut before its outermost operators; a long bracket is cut inside too."""
    if len(formula.text) <= LONGEST_PIECE:
        return [formula.mathml]
    found: list[str] = []
    follows_operand = False
    for element in _flattened(fromstring(f"<math>{formula.mathml}</math>")):
        is_operator = element.tag == "mo" and element.text in _BREAKS
        if is_operator:
            element.set("form", "infix" if follows_operand or (not found and element.text != "−") else "prefix")
        if not found or (is_operator and follows_operand):
            found.append("")
        found[-1] += tostring(element, encoding="unicode")
        follows_operand = not is_operator and element.text not in ("(", "[")
    return found


def _flattened(row: Element) -> Iterator[Element]:
    for element in row:
        if element.tag != "mrow" or (_is_bracket(element) and len("".join(element.itertext())) <= LONGEST_PIECE):
            yield element
            continue
        if _is_bracket(element) and element[0].get("stretchy") != "false":
            for fence in (element[0], element[-1]):  # cut off from its contents, it has nothing to stretch to
                fence.attrib.update(minsize="2.2em", maxsize="2.2em", stretchy="true", symmetric="true")
        yield from _flattened(element)


def _is_bracket(row: Element) -> bool:
    return len(row) > 1 and row[0].tag == "mo" and row[0].text in ("(", "[", "|")
