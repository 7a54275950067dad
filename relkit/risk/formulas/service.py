"""Formulas (29)–(34): the forecast of a grid company's reliability indices."""

from typing import Any

import numpy as np

PROBABILITY_CAP = 0.999


def saidi(actual: float, share: float, downtime_hours: np.ndarray, points: Any, max_points: float) -> Any:
    """Hours of interruption per delivery point; items run along the last axis. Clause 28, formula (29)."""
    return actual * (1 - share) + (downtime_hours * points).sum(axis=-1) / max_points


def downtime_hours(rate: Any, restoration_hours: Any) -> Any:
    """Tᵢ: an item's hours out of service in a year. Clause 28, formula (30)."""
    return rate * restoration_hours


def failure_rate(probability: Any) -> Any:
    """λ, per year; the cap keeps it finite for a certain failure. Clause 28, formula (31).

    >>> failure_rate(np.array([0.0, 0.5, 1.0])).round(4)
    array([0.    , 0.6931, 6.9078])
    """
    return -np.log1p(-np.minimum(probability, PROBABILITY_CAP))


def technical_share(technical_outages: float, total_outages: float) -> float:
    """k: the share of interruptions that the condition of equipment caused. Clause 28, formula (32)."""
    return technical_outages / total_outages


def saifi(actual: float, share: float, rate: np.ndarray, points: Any, max_points: float) -> Any:
    """Interruptions per delivery point. Clause 29, formula (33)."""
    return actual * (1 - share) + (rate * points).sum(axis=-1) / max_points


def ens_mwh(actual_mwh: float, share: float, downtime_hours: np.ndarray, interrupted_mw: Any) -> Any:
    """Energy not supplied. Clause 30, formula (34)."""
    return actual_mwh * (1 - share) + (downtime_hours * interrupted_mw).sum(axis=-1)
