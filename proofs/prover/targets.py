"""Tables to aim for, before the givens are imposed: plain ones, lopsided ones, and ones that nearly coincide."""

import random
from collections.abc import Mapping, Sequence

from flint import fmpq

from .solving import Position

Target = dict[Position, fmpq]
TINY = [fmpq(1, 10**digits) for digits in (2, 2, 4, 4, 8, 60, 60, 600)]


def plain(generator: random.Random, positions: Sequence[Position], grain: int) -> Target:
    """Multiples of one fraction, which are `grain` times that fraction on average."""
    total = grain * len(positions)
    cuts = [0, *sorted(generator.sample(range(1, total), len(positions) - 1)), total]
    return {at: fmpq(cuts[place + 1] - cuts[place], total) for place, at in enumerate(positions)}


def lopsided(generator: random.Random, positions: Sequence[Position], tiny: fmpq) -> Target:
    """Nearly all the weight in one cell, a row, a column, the diagonal, or cells at random."""
    row, column = generator.choice(positions)
    patterns = [
        [(row, column)],
        [at for at in positions if at[0] == row],
        [at for at in positions if at[1] == column],
        [at for at in positions if at[0] == at[1]],
        generator.sample(positions, generator.randint(1, len(positions) - 1)),
        generator.sample(positions, generator.randint(1, len(positions) - 1)),
    ]
    heavy, most = generator.choice(patterns), generator.choice([1, 1, 4])
    weights = {at: generator.randint(1, most) for at in heavy}
    total = sum(weights.values())
    return {at: fmpq(weights[at], total) if at in weights else tiny ** generator.randint(1, 2) for at in positions}


def nudged(generator: random.Random, target: Mapping[Position, fmpq], share: fmpq) -> Target:
    """A share of one cell's weight, moved to another."""
    giver, taker = generator.sample(sorted(target), 2)
    moved = (
        _rounded_down(target[giver] * share)
        if 2 * share < 1
        else target[giver] - _rounded_down(target[giver] * (1 - share))
    )
    return {**target, giver: target[giver] - moved, taker: target[taker] + moved}


def _rounded_down(number: fmpq) -> fmpq:
    """To two or three significant digits, so that repeated nudges keep the fractions short."""
    unit = fmpq(1, 10 ** (len(str((1 / number).floor())) + 1))
    return (number / unit).floor() * unit
