"""A cursor that walks over the tables and carries an exact hypergeometric tail with it.

Each move costs a few products of a long integer by a short one, so a region's whole edge costs O(N) of them.
"""

import math

from flint import fmpz

LEAP = 48  # steps whose ratios are multiplied out in short integers before they touch the long ones


class Cursor:
    """The table (x, y), its `weight`, and the weight `beyond` it: that of the tables on its diagonal with larger x."""

    __slots__ = ("beyond", "n1", "n2", "weight", "x", "y")

    def __init__(self, n1: int, n2: int, s: int = 0) -> None:
        """Start on diagonal s, about two standard deviations above the mean."""
        self.n1, self.n2 = n1, n2
        self.x = min(n1, s)
        self.y = s - self.x
        self.weight = fmpz.bin_uiui(n1, self.x) * fmpz.bin_uiui(n2, self.y)
        self.beyond = fmpz(0)
        if self.x > LEAP:
            n = n1 + n2
            start = s * n1 // n + math.isqrt(4 * n1 * n2 * s * (n - s) // n**3)
            while self.x - LEAP > start:
                self._leap_in()

    def outer_weight(self) -> fmpz:
        """The weight of (x + 1, y − 1), or 0 where there is no such table."""
        x, y = self.x, self.y
        return self.weight * ((self.n1 - x) * y) // ((x + 1) * (self.n2 - y + 1))

    def move_out(self) -> None:
        self.weight = self.outer_weight()
        self.beyond -= self.weight
        self.x += 1
        self.y -= 1

    def move_in(self) -> None:
        x, y = self.x, self.y
        self.beyond += self.weight
        self.weight = self.weight * (x * (self.n2 - y)) // ((self.n1 - x + 1) * (y + 1))
        self.x, self.y = x - 1, y + 1

    def _leap_in(self) -> None:
        """`move_in`, LEAP times. Over the common denominator, `ratio` is the new weight and `passed` those left."""
        x, y, passed, ratio, denominator = self.x, self.y, 0, 1, 1
        for step in range(LEAP):
            divisor = (self.n1 - x + step + 1) * (y + step + 1)
            passed, denominator = (passed + ratio) * divisor, denominator * divisor
            ratio *= (x - step) * (self.n2 - y - step)
        self.beyond += self.weight * passed // denominator
        self.weight = self.weight * ratio // denominator
        self.x, self.y = x - LEAP, y + LEAP

    def move_to(self, x: int) -> None:
        """Move along the diagonal to the table with this x, which must exist."""
        while self.x > x:
            self.move_in()
        while self.x < x:
            self.move_out()

    def next_diagonal(self) -> None:
        """Add a success. It takes the first sample past x if it was past already, or was at x and gets this one."""
        x, y, failures = self.x, self.y, self.n1 - self.x
        self.beyond = (self.beyond * (failures + self.n2 - y) + self.weight * failures) // (x + y + 1)
        if y < self.n2:
            self.weight = self.weight * (self.n2 - y) // (y + 1)
            self.y = y + 1
        else:
            self.weight = self.weight * failures // (x + 1)
            self.beyond -= self.weight
            self.x = x + 1
