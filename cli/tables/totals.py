"""Totals: those that are labelled are checked and dropped; those that only look like totals are refused."""

from ...numerics import FourfoldError
from ..text import quoted
from .model import Draft
from .words import is_total

# For each value of --totals: is the last row totals, and is the last column?
CHOICES = {"none": (False, False), "row": (True, False), "column": (False, True), "both": (True, True)}


def without_totals(draft: Draft, said: str | None, *, suspicious: bool = True) -> Draft:
    across = draft.transposed()
    if said:
        has_row, has_column = CHOICES[said]
        row, column = len(draft.cells) - 1 if has_row else None, len(across.cells) - 1 if has_column else None
    else:
        row, column = _labelled_total(draft), _labelled_total(across)
        if suspicious:
            _refuse_unlabelled(draft, across, row, column)
    # Columns first: a wrong total at the end of a row is then named, and not the grand total that it spoils.
    _check(across, column, "row", said)
    _check(draft, row, "column", said)
    return _dropped(_dropped(draft, row, "row").transposed(), column, "column").transposed()


def _labelled_total(draft: Draft) -> int | None:
    found = [i for i, label in enumerate(draft.row_labels or []) if is_total(label)]
    if len(found) > 1 and draft.row_labels:
        first, second = (quoted(draft.row_labels[i]) for i in found[:2])
        raise FourfoldError(
            f"both {first} and {second} are named like totals; remove the subtotals, "
            "or say where the totals are with --totals none, row, column or both"
        )
    return found[0] if found else None


def _sums_without(draft: Draft, row: int) -> list[int]:
    return [sum(cell.value for cell in column) - column[row].value for column in zip(*draft.cells, strict=True)]


def _looks_like_total(draft: Draft, row: int, known: int | None) -> bool:
    if known is not None or len(draft.cells) < 3:
        return False
    values = [cell.value for cell in draft.cells[row]]
    return any(values) and values == _sums_without(draft, row)


def _refuse_unlabelled(draft: Draft, across: Draft, row: int | None, column: int | None) -> None:
    def flag(has_row: bool, has_column: bool) -> str:
        return "--totals " + next(name for name, choice in CHOICES.items() if choice == (has_row, has_column))

    last_row, last_column = _looks_like_total(draft, -1, row), _looks_like_total(across, -1, column)
    keep = flag(row is not None, column is not None)
    if last_row or last_column:
        what = "row and column are" if last_row and last_column else "row is" if last_row else "column is"
        drop = flag(last_row or row is not None, last_column or column is not None)
        raise FourfoldError(
            f"the last {what} the sum of the others, and may be totals; use {drop} if so, or {keep} if they are counts"
        )
    for lines, known, kind in (draft, row, "row"), (across, column, "column"):
        if lines.row_labels and _looks_like_total(lines, 0, known):
            raise FourfoldError(
                f"the {kind} {quoted(lines.row_labels[0])} is the sum of the others; "
                f"label it Total if it is one, or use {keep} if it is counts"
            )
        if _is_sample_size(lines):
            raise FourfoldError(
                f"the {kind} 'n' seems to be sample sizes; give those with and without the outcome, "
                f"or use {keep} if it is counts"
            )


def _is_sample_size(draft: Draft) -> bool:
    """Whether the two lines are "events" and "n". Beside a single letter, as in Y and N, it is a category."""
    names = [label.casefold() for label in draft.row_labels or []]
    if len(names) != 2 or "n" not in names or names[1 - names.index("n")] in ("y", "j", "s", "o", "p"):
        return False
    sizes, events = draft.cells[names.index("n")], draft.cells[1 - names.index("n")]
    return all(size.value >= count.value for size, count in zip(sizes, events, strict=True))


def _check(draft: Draft, row: int | None, summed: str, said: str | None) -> None:
    if row is None:
        return
    for cell, total in zip(draft.cells[row], _sums_without(draft, row), strict=True):
        if cell.value != total:
            hint = "" if said else "; if it is not a total, use --totals none"
            if len(draft.cells) == 2:
                hint = "; for events out of a total, give those with and without the event" + hint
            raise FourfoldError(f"{cell.place}: the total is {cell.value}, but its {summed} adds up to {total}{hint}")


def _dropped(draft: Draft, row: int | None, kind: str) -> Draft:
    if row is None:
        return draft
    name = f"the {kind} {quoted(draft.row_labels[row])}" if draft.row_labels else f"the last {kind}"
    draft.notes.append(f"Checked the totals in {name}, and dropped them.")
    return draft.with_rows([i for i in range(len(draft.cells)) if i != row])
