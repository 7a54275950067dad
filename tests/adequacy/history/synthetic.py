"""Records made from known parameters."""

import numpy as np
import pandas as pd

LEVELS = {"A": 1000.0, "B": 400.0}
GROWTH = 1.04


def hours(first, last):
    return pd.date_range(f"{first}-01-01", f"{last}-12-31 23:00", freq="h")


def shape(time, holidays=()):
    """The true shape: it depends on the month, the kind of day and the hour alone."""
    rest = (time.day_of_week >= 5) | time.normalize().isin(pd.to_datetime(list(holidays)))
    season = 1 + 0.2 * np.cos(np.pi * (time.month.to_numpy() - 1) / 6)
    return season * np.where(rest, 0.85, 1.0) * (1 + 0.15 * np.sin(np.pi * time.hour.to_numpy() / 12))


def records(first=2019, last=2023, holidays=()):
    time = hours(first, last)
    load = shape(time, holidays) * GROWTH ** (time.year.to_numpy() - first)
    return pd.DataFrame({"time": time, **{name: level * load for name, level in LEVELS.items()}})


def true_load(year, energy_mwh, holidays=()):
    relative = shape(hours(year, year), holidays)
    return relative * energy_mwh / relative.sum()


def tables(**changes):
    forecast = [(name, year, mwh) for year in (2027, 2028) for name, mwh in (("A", 10e6), ("B", 4e6))]
    given = {
        "zones": pd.DataFrame({"zone": ["A", "B"]}),
        "units": pd.DataFrame(
            {"unit": ["GA", "GB"], "zone": ["A", "B"], "capacity_mw": [2000, 500], "outage_rate": 0.0}
        ),
        "load_history": records(),
        "energy_forecast": pd.DataFrame(forecast, columns=["territory", "year", "energy_mwh"]),
    }
    return {name: table for name, table in (given | changes).items() if table is not None}
