"""Formulas (7)–(21): the consequences of a failure, in roubles."""

from typing import Any

import numpy as np

HOURS_IN_MONTH = 720
HOURS_IN_YEAR = 8760
COMPENSATION_RATE = 0.03
"""k₂, per hour."""
TARIFF_CUT_RATE = 0.0015
"""k₃, per hour."""
QUALITY_RATE = 0.03


def forecast_price(price: Any, index: float, year: Any) -> Any:
    """Today's price carried forward by the yearly price index. Clauses 14 and 15.

    >>> forecast_price(1000, 1.5, 2)
    2250.0
    """
    return price * index**year


def equipment_damage(replacement: Any, startup: Any, environment: Any, life: Any, injury: Any) -> Any:
    """Уео: the consequences for the item itself. Clause 14, formula (7)."""
    return replacement + startup + environment + life + injury


def replacement_cost(new_cost: Any, restoration: Any, restored: Any) -> np.ndarray:
    """Сз: the price of a new item, or its `restoration_cost` where it is `restored`. Clause 14, formula (8)."""
    return np.where(restored, restoration, new_cost)


def restoration_cost(spare_parts: Any, repair: Any, installation: Any) -> Any:
    """Сз of an item that is mended, not replaced. Clause 14, formula (9)."""
    return spare_parts + repair + installation


def startup_cost(fuel_tce: Any, fuel_price: Any, other: Any) -> Any:
    """Зпуск: starting generating equipment again. Clause 14, formula (10)."""
    return _priced(fuel_tce, fuel_price) + other


def generation_damage(equipment: Any, unpaid_capacity: Any, lost_profit: Any, other: Any) -> Any:
    """Уэуст: the consequences for a power plant. Clause 15, formula (11)."""
    return equipment + unpaid_capacity + lost_profit + other


def unpaid_capacity(price: Any, capacity_mw: Any, k1: Any) -> Any:
    """Унеопл.мощн: capacity payments lost, at a `price` per MW a month. Clause 15, formula (12).

    >>> float(unpaid_capacity(360_000, 100, 35))
    1750000.0
    """
    return _priced(capacity_mw * k1, price / HOURS_IN_MONTH)


def lost_profit(
    utilisation: Any, lost_mw: Any, electricity_price: Any, hours: Any, lost_gcal: Any, heat_price: Any
) -> Any:
    """Уупущ.выгоды: electricity and heat not produced. Clause 15, formula (13)."""
    return _priced(utilisation * lost_mw * hours, electricity_price) + _priced(lost_gcal, heat_price)


def grid_damage(equipment: Any, undelivered: Any, penalties: Any, revenue_loss: Any) -> Any:
    """Уэх: the consequences for a grid facility. Clause 16, formula (14).

    `penalties` is the sum of the two compensations and the two tariff cuts.
    """
    return equipment + undelivered + penalties + revenue_loss


def reliability_compensation(annual_kwh: Any, tariff: Any, excess_hours: Any, category: Any) -> Any:
    """Укомп.над of one customer; only the third category receives it. Clause 16, formula (15)."""
    return annual_kwh / 12 * tariff * COMPENSATION_RATE * excess_hours * (category == 3)


def excess_hours(failures_per_year: Any, restoration_hours: Any, allowed_hours: Any) -> Any:
    """How far a year's interruptions, by formula (16) of clause 16, exceed those allowed; never below 0.

    >>> excess_hours(2, 5, np.array([4, 72]))
    array([6, 0])
    """
    return np.maximum(0, failures_per_year * restoration_hours - allowed_hours)


def tariff_cut(annual_kwh: Any, tariff: Any, excess_hours: Any) -> Any:
    """Утар.над or Утар.кач of one customer. Clause 16, formulas (17) and (19), which are alike."""
    return annual_kwh * tariff * TARIFF_CUT_RATE * excess_hours


def quality_compensation(annual_kwh: Any, tariff: Any) -> Any:
    """Укомп.кач of one customer: twelve mean months are its year. Clause 16, formula (18)."""
    return QUALITY_RATE * annual_kwh * tariff


def undelivered(annual_kwh: Any, tariff: Any, hours: Any) -> Any:
    """Унедопост of one customer: transmission revenue lost, with k₄ = 1. Clause 17, formula (20).

    >>> undelivered(8_760_000, 2, 5)
    10000.0
    """
    return annual_kwh / HOURS_IN_YEAR * tariff * hours


def node_damage(generation: Any, grid: Any) -> Any:
    """Уэу: the consequences for a power node. Clause 18, formula (21)."""
    return generation + grid


def _priced(amount: Any, price: Any) -> np.ndarray:
    """Nothing costs nothing, even where the price is unknown (NaN)."""
    return np.where(amount == 0, 0.0, amount * price)
