"""Fixed generation, planned repairs and outage probabilities from the records of equipment (7.12, 7.14.9)."""

import pandas as pd

from relkit.adequacy.history.load_shape import hourly_records

FIXED_YEARS = 3
REPAIR_YEARS = 10
MONTH_HOURS = pd.MultiIndex.from_product([range(1, 13), range(24)], names=["month", "hour"])


def last_months(records: pd.DataFrame, years: int) -> pd.DataFrame:
    """The rows of the `years` that end with the table's latest month."""
    month = records["year"] * 12 + records["month"]
    return records[month > month.max() - 12 * years]


def last_hours(history: pd.DataFrame) -> pd.DataFrame:
    """The hourly records of the three years that end with the table's latest hour."""
    records = hourly_records(history)
    return records[records.index > records.index.max() - pd.DateOffset(years=FIXED_YEARS)]


def hourly_profiles(history: pd.DataFrame) -> pd.DataFrame:
    """Each unit's mean output in MW by month and hour, over the last three years. Formula (10)."""
    records = last_hours(history)
    return records.groupby([records.index.month, records.index.hour]).mean().reindex(MONTH_HOURS)


def month_hours(records: pd.DataFrame) -> pd.Series:
    """The length of each row's month.

    >>> month_hours(pd.DataFrame({"year": [2023, 2024], "month": [2, 2]})).tolist()
    [672, 696]
    """
    return pd.to_datetime(records[["year", "month"]].assign(day=1)).dt.days_in_month * 24


def flat_profiles(monthly: pd.DataFrame) -> pd.DataFrame:
    """The same from monthly output: its sum over the last three years, divided by their hours. Formula (11)."""
    records = last_months(monthly, FIXED_YEARS)
    sums = records.assign(hours=month_hours(records)).groupby(["month", "unit"])[["energy_mwh", "hours"]].sum()
    means = (sums["energy_mwh"] / sums["hours"]).unstack("unit")
    return means.reindex(index=MONTH_HOURS.get_level_values("month"), columns=monthly["unit"].unique()).set_axis(
        MONTH_HOURS
    )


def fixed_profiles(history: pd.DataFrame, monthly: pd.DataFrame) -> pd.DataFrame:
    """A column for each unit: by (10), and by (11) where there are no hourly records (7.12.7)."""
    profiles = pd.DataFrame(index=MONTH_HOURS) if history.empty else hourly_profiles(history)
    return profiles if monthly.empty else profiles.combine_first(flat_profiles(monthly))


def mean_repairs(history: pd.DataFrame) -> pd.DataFrame:
    """Each zone's mean planned reduction in each month, over the last ten years (7.12.5)."""
    means = last_months(history, REPAIR_YEARS).groupby(["zone", "month"])["reduction_mw"].mean()
    every = pd.MultiIndex.from_product([history["zone"].unique(), range(1, 13)], names=["zone", "month"])
    return means.reindex(every, fill_value=0.0).reset_index()


def outage_probabilities(history: pd.DataFrame) -> pd.DataFrame:
    """Each row's forced hours over its equipment's running, reserve and forced hours. Formulas (12)–(14), (17).

    >>> hours = {"running_hours": [800, None], "reserve_hours": [100, None], "forced_hours": [60, 40]}
    >>> outage_probabilities(pd.DataFrame({"name": "G", "reduction_mw": [None, 50], **hours}))["probability"].tolist()
    [0.06, 0.04]
    """
    equipment = history.groupby("name")
    ready = equipment[["running_hours", "reserve_hours"]].transform("max").sum(axis="columns")
    observed = ready + equipment["forced_hours"].transform("sum")
    return history[["name", "reduction_mw", "forced_hours"]].assign(
        observed_hours=observed, probability=history["forced_hours"] / observed
    )
