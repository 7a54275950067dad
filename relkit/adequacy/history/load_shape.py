"""Expected load from hourly records: a mean shape, brought to the temperature norm and scaled to a year (7.10.2)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

CELLS = 12 * 2 * 24
"""The shape has a value for each month, working or rest day, and hour."""
FAULT_RATIO = 3.0
"""A reading this many times above or below the usual one for its hour is a metering fault."""
_SWEEPS = 50


@dataclass(frozen=True)
class Shape:
    relative: np.ndarray
    """[cell, territory]: load at the temperature norm, on an arbitrary scale."""
    slopes: np.ndarray
    """[month, territory]: the relative change of daily load per degree above the norm."""


def hours_of(year: int) -> pd.DatetimeIndex:
    """Every hour of a calendar year (5.4).

    >>> len(hours_of(2027)), len(hours_of(2028))
    (8760, 8784)
    """
    return pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h", unit="s")


def cells_of(times: pd.DatetimeIndex, holidays: pd.DataFrame) -> np.ndarray:
    """The cell of the shape that each hour falls in: 48 × (month − 1) + 24 on a rest day + the hour."""
    days, listed = times.normalize(), holidays["date"].dt.normalize()
    rest = ((times.day_of_week >= 5) | days.isin(listed)) & ~days.isin(listed[holidays["working"]])
    return np.asarray((times.month - 1) * 48 + rest * 24 + times.hour, dtype=np.int64)


def hourly_records(history: pd.DataFrame) -> pd.DataFrame:
    """A table of records indexed by time, in order, with repeated hours averaged."""
    return history.groupby("time").mean()


def faulty_readings(load: pd.DataFrame, cells: np.ndarray) -> pd.DataFrame:
    """Where a reading is zero, or out of all proportion to the median of its cell."""
    positive = load.where(load > 0)
    relative = positive / positive.groupby(load.index.year).transform("median")
    ratio = relative / relative.groupby(cells).transform("median")
    return (load <= 0) | (ratio > FAULT_RATIO) | (ratio < 1 / FAULT_RATIO)


def temperature_departures(temperatures: pd.DataFrame) -> pd.DataFrame:
    """Each day's temperature less the mean of that calendar day (7.9.3). 29 February counts as the 28th.

    >>> days = pd.to_datetime(["2023-02-28", "2024-02-28", "2024-02-29"])
    >>> temperature_departures(pd.DataFrame({"A": [-9.0, -6.0, 0.0]}, index=days))["A"].tolist()
    [-4.0, -1.0, 5.0]
    """
    day = np.asarray(temperatures.index.month * 100 + temperatures.index.day)
    return temperatures - temperatures.groupby(np.where(day == 229, 228, day)).transform("mean")


def fit_shape(load: pd.DataFrame, cells: np.ndarray, departures: pd.DataFrame) -> Shape:
    """The mean shape of each column of `load`, with the part that temperature explains taken out."""
    times = pd.DatetimeIndex(load.index)
    years, days = pd.factorize(times.year)[0], pd.factorize(times.normalize())[0]
    warmth = departures.reindex(index=times.normalize(), columns=load.columns)
    fits = []
    for name in load:
        known = load[name].notna().to_numpy()
        values = load[name].to_numpy(), cells, years, days, warmth[name].to_numpy(dtype=float)
        fits.append(_fit(*(column[known] for column in values)))
    return Shape(*(np.column_stack(part) for part in zip(*fits, strict=True)))


def _fit(
    load: np.ndarray, cells: np.ndarray, years: np.ndarray, days: np.ndarray, warmth: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Load = the year's level × shape × (1 + slope × departure), each factor fitted in turn.

    The level is fitted, not read off the year's sum, so that a year with gaps does not tilt the shape.
    """
    months = cells // 48
    levels, slopes, at_norm = np.ones(years.max() + 1), np.zeros(12), load
    for _ in range(_SWEEPS):
        shape = _ratio(cells, at_norm / levels[years], np.ones(len(load)), CELLS)
        earlier, levels = levels, _ratio(years, at_norm, shape[cells], len(levels))
        slopes = _daily_slopes(load, levels[years] * shape[cells], days, months, warmth)
        before, at_norm = at_norm, load / np.maximum(1 + slopes[months] * np.nan_to_num(warmth), 1 / FAULT_RATIO)
        if np.allclose(levels, earlier, rtol=1e-7) and np.allclose(at_norm, before, rtol=1e-6):
            break
    return shape, slopes


def _daily_slopes(
    load: np.ndarray, expected: np.ndarray, days: np.ndarray, months: np.ndarray, warmth: np.ndarray
) -> np.ndarray:
    """Least squares, month by month, of a day's relative excess of load on its departure of temperature."""
    known = np.isfinite(warmth)
    excess = _ratio(days, load, expected, days.max() + 1)[days[known]] - 1
    months, warmth = months[known], warmth[known]
    centred = warmth - _ratio(months, warmth, np.ones(len(warmth)), 12)[months]
    centred[np.abs(centred) < 1e-9] = 0
    return _ratio(months, centred * excess, centred**2, 12)


def _ratio(groups: np.ndarray, above: np.ndarray, below: np.ndarray, count: int) -> np.ndarray:
    """Σ above / Σ below in each group; 0 for an empty one."""
    top, bottom = np.bincount(groups, above, count), np.bincount(groups, below, count)
    return np.divide(top, bottom, out=np.zeros(count), where=bottom > 0)


def scaled_to_energy(relative: np.ndarray, cells: np.ndarray, energy_mwh: np.ndarray) -> np.ndarray:
    """The shape in MW, such that the hours in `cells` add up to the year's energy (7.10.2).

    >>> scaled_to_energy(np.array([[1.0], [3.0]]), np.array([0, 0, 1]), np.array([500.0])).ravel()
    array([100., 300.])
    """
    return np.asarray(relative * energy_mwh / relative[cells].sum(axis=0))


def past_expected(load: pd.DataFrame, cells: np.ndarray, relative: np.ndarray) -> pd.DataFrame:
    """Expected load in the recorded hours, each past year scaled to its own energy over those hours (7.10.7)."""
    shape = pd.DataFrame(relative[cells], load.index, load.columns).where(load.notna())
    years = load.index.year
    return shape * load.groupby(years).transform("sum") / shape.groupby(years).transform("sum")
