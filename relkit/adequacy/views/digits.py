"""Printing an estimate with only the digits that its interval supports."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from relkit.language import BLANK, Text, joined

MWH_PER_BILLION_KWH = 1e6
_MOST_DECIMALS = 12
_EXACT_DIGITS = 5


@dataclass(frozen=True)
class Estimate:
    """A value and its confidence interval, which is NaN where there were too few events to have one.

    >>> energy = Estimate(10_963.2, 10_782.3, 11_144.1)
    >>> energy.figure.say("en"), energy.interval.say("en")
    ('10,960', '10,780–11,140')
    """

    value: float
    low: float
    high: float
    norm: float | None = None
    """Rounding never carries the value, or an end of its interval, to the other side of this."""

    @classmethod
    def of(cls, row: Any, name: str, norm: float | None = None) -> "Estimate":
        """From the cells `name`, `name_low` and `name_high` of a result row."""
        return cls(float(row[name]), float(row[f"{name}_low"]), float(row[f"{name}_high"]), norm)

    @property
    def figure(self) -> Text:
        if math.isnan(self.value):
            return joined([BLANK])
        if self.value == 0 or (self.norm is not None and self.value == 1):
            return _number(self.value, 0)
        number = _number(self.value, self._decimals())
        return joined(["≈", number], "\u00a0") if math.isnan(self.high) else number

    @property
    def interval(self) -> Text:
        if not self.high > self.low:
            return joined([BLANK])
        decimals = self._decimals()
        return joined([self._end(end, decimals) for end in (self.low, self.high)], "–")

    @property
    def bound(self) -> Text:
        """Where no event was seen, all that is known: the far end of the interval."""
        sign, end = (">", self.low) if self.value else ("<", self.high)
        return joined([sign, _number(end, self._decimals())], "\u00a0")

    def in_billion_kwh(self) -> "Estimate":
        """Of an energy in MWh: the unit of the standard's 8.2.3."""
        return Estimate(*(mwh / MWH_PER_BILLION_KWH for mwh in (self.value, self.low, self.high)))

    def _end(self, end: float, decimals: int) -> Text:
        whole = round(end, decimals) == 0 or (self.norm is not None and round(end, decimals) == 1)
        return _number(end, 0 if whole else decimals)

    def _decimals(self) -> int:
        """The place of the half-width's first digit, or of its second if the first is 1 or 2."""
        half_width = (self.high - self.low) / 2
        # What matters in a probability close to 1 is its distance from 1.
        size = abs(self.value if self.norm is None else 1 - self.value) or 1.0
        if math.isnan(half_width):
            decimals = _first_place(size)
        elif half_width <= 0:
            decimals = _first_place(size) + _EXACT_DIGITS - 1
        else:
            decimals = max(_first_place(half_width / 3), _first_place(size))
        while decimals < _MOST_DECIMALS and self._crosses_norm(decimals):
            decimals += 1
        return min(decimals, _MOST_DECIMALS)

    def _crosses_norm(self, decimals: int) -> bool:
        norm = self.norm
        ends = (self.value, self.low, self.high)
        return norm is not None and any((round(end, decimals) < norm) != (end < norm) for end in ends)


def estimates(frame: pd.DataFrame, name: str, norm: float | None = None) -> list[Estimate]:
    """One for each row of a result table."""
    cells = frame[[name, f"{name}_low", f"{name}_high"]].to_numpy(dtype=float).tolist()
    return [Estimate(value, low, high, norm) for value, low, high in cells]


def _first_place(number: float) -> int:
    """The decimal place of the first significant digit: 2 for 0.05, and -1 for 50."""
    return -math.floor(math.log10(number))


def _number(value: float, decimals: int) -> Text:
    pattern = f"{{number:,.{max(decimals, 0)}f}}"
    return Text(pattern, pattern, {"number": round(value, decimals)})
