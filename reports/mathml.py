"""MathML as browsers need it. They do not break it across lines, so a long formula is cut into pieces that wrap."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring, tostring

from ..proofs.outcome import Formula

LONGEST_PIECE = 36  # characters
_BREAKS = frozenset("=≠<>≤≥≈+−±×")
_OPENINGS = frozenset("([,")


@lru_cache(maxsize=4096)
def whole(formula: Formula) -> str:
    return "".join(map(_written, _parsed(formula)))


@lru_cache(maxsize=4096)
def pieces(formula: Formula) -> tuple[str, ...]:
    """The MathML, cut before its outermost operators; a long bracket is cut inside too."""
    if len(formula.text) <= LONGEST_PIECE:
        return (whole(formula),)
    found: list[str] = []
    for element in _opened(_parsed(formula)):
        if not found or element.get("form") == "infix":
            found.append("")
        found[-1] += _written(element)
    return tuple(found)


def _written(element: Element) -> str:
    return tostring(element, encoding="unicode")


def _parsed(formula: Formula) -> list[Element]:
    tidied = _tidied(fromstring(f"<mrow>{formula.mathml}</mrow>"))
    return list(tidied) if _is_bare_row(tidied) else [tidied]


def _tidied(element: Element) -> Element:
    """Rows within rows are merged, and each operator is told whether it has a left operand, which sets its spacing."""
    element[:] = map(_tidied, element)
    if element.tag == "mrow":
        element[:] = (part for child in element for part in (child if _is_bare_row(child) else [child]))
        before = None
        for child in element:
            if child.tag == "mo" and child.text in _BREAKS:
                starts = before is None or (before.tag == "mo" and before.text in _BREAKS | _OPENINGS)
                starts |= before is element[0] and _is_bracket(element)
                child.set("form", "prefix" if starts and child.text in ("−", "+") else "infix")
            before = child
        return element[0] if len(element) == 1 and element[0].tag != "mo" else element
    if element.tag == "msup" and element[0].tag == "msub":  # a power stands above a subscript, and not after it
        element.tag, element[:] = "msubsup", [*element[0], element[1]]
    if element.tag in ("msub", "msup", "msubsup"):  # as in TeX, the operators in a script take no room
        for operator in (one for script in element[1:] for one in script.iter("mo")):
            operator.attrib.update(lspace="0", rspace="0")
    return element


def _opened(row: Iterable[Element]) -> Iterator[Element]:
    for element in row:
        if not _is_bracket(element) or len("".join(element.itertext())) <= LONGEST_PIECE:
            yield element
            continue
        if element[0].get("stretchy") != "false":
            for fence in (element[0], element[-1]):  # cut off from its contents, it has nothing to stretch to
                fence.attrib.update(minsize="2.2em", maxsize="2.2em", stretchy="true", symmetric="true")
        yield from _opened(element)


def _is_bare_row(element: Element) -> bool:
    return element.tag == "mrow" and not _is_bracket(element)


def _is_bracket(row: Element) -> bool:
    return row.tag == "mrow" and len(row) > 1 and row[0].tag == "mo" and row[0].text in ("(", "[", "|")
