"""Small studies typed in place."""

import pandas as pd

from relkit import outages

YEAR_2023 = {"period_start": "2023-01-01", "period_end": "2024-01-01"}


def fleet(*rows, **columns):
    """Rows of (unit, plant, company, MW); by default one unit A of 300 MW."""
    rows = rows or [("A", "P", "C", 300)]
    return pd.DataFrame(rows, columns=["unit", "plant", "company", "capacity_mw"]).assign(**columns)


def dated(*rows, **columns):
    """Rows of (unit, kind, start, end, MW)."""
    return pd.DataFrame(rows, columns=["unit", "kind", "start", "end", "reduction_mw"]).assign(**columns)


def in_hours(*rows, **columns):
    """Rows of (unit, kind, hours, MW)."""
    return pd.DataFrame(rows, columns=["unit", "kind", "hours", "reduction_mw"]).assign(**columns)


def load(events, units=None, kinds=None, **settings):
    return outages.load({"units": fleet() if units is None else units, "events": events, "kinds": kinds}, **settings)


def assess(events, units=None, kinds=None, **settings):
    return outages.assess(load(events, units, kinds, **settings))


def warns(result, words):
    return any(words in warning for warning in result.warnings)


SOURCE_EXAMPLE = in_hours(("A", "СР Бл", 2500, 300), ("A", "АР Корпус Б", 500, 150), ("A", "ЗРР АВ Бл", 800, 60))
