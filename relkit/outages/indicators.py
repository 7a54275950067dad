"""Кав and availability of units, their weighted means, and their breakdown by year and by cause."""

import numpy as np
import pandas as pd

from relkit.outages import formulas
from relkit.outages.codes import FORCED
from relkit.outages.formulas import totals
from relkit.outages.log import Log
from relkit.outages.period import HOUR, moments
from relkit.outages.results import OUTPUTS


def unit_indicators(log: Log, shares: pd.DataFrame) -> pd.DataFrame:
    """The table `units`: each unit's hours, Кав and availability over the period."""
    units = log.units
    planned, forced = _repair_hours(log, shares, shares["unit"].to_numpy(), len(units))
    forced_units = log.events["unit"].to_numpy()[log.events["kind"].to_numpy() == FORCED]
    table = _with_indicators(log, units, planned, forced).assign(
        forced_events=np.bincount(forced_units, minlength=len(units)), lost_mwh=forced * units["capacity_mw"]
    )
    return table[list(OUTPUTS["units"].by_name)]


def weighted_means(units: pd.DataFrame, *by: str) -> pd.DataFrame:
    """Capacity-weighted Кав and availability of the counted units, worst first.

    There is a row for each value of the columns `by`, or one row for the whole fleet.
    """
    units = units.dropna(subset=list(by))
    owners = units.groupby(list(by), sort=False).ngroup().to_numpy() if by else np.zeros(len(units), dtype=np.int64)
    table = units[list(by)].iloc[np.unique(owners, return_index=True)[1]]
    counted = (units["status"] == "counted").to_numpy()
    weights = np.where(counted, units["capacity_mw"], 0.0)
    means = {
        name: formulas.weighted_mean(units[name].to_numpy(), weights, owners, len(table))
        for name in ("accident_coefficient", "availability")
    }
    table = table.assign(
        capacity_mw=totals(owners, weights, len(table)),
        **means,
        counted_units=np.bincount(owners[counted], minlength=len(table)),
    )
    return worst_first(table)


def by_year(log: Log, shares: pd.DataFrame) -> pd.DataFrame:
    """The table `years`. It is empty where a repair without dates cannot be placed in a year."""
    units = _unit_years(log, shares)
    levels = [weighted_means(units, "year").assign(level="fleet", name=None)]
    for level in ("group", "company", "plant"):
        levels.append(weighted_means(units, level, "year").rename(columns={level: "name"}).assign(level=level))
    levels.append(units.assign(level="unit", name=units["full_name"]))
    columns = list(OUTPUTS["years"].by_name)
    typed = (level[columns].astype({"level": "str", "name": "str"}) for level in levels)
    return pd.concat([level.sort_values(["name", "year"]) for level in typed], ignore_index=True)


def by_cause(log: Log, shares: pd.DataFrame, units: np.ndarray | None = None) -> pd.DataFrame:
    """The table `causes`: forced repairs by unavailable energy. Those with no cause share a blank.

    `units` limits it to some positions in `log.units`.
    """
    chosen = units is None or np.isin(log.events["unit"], units)
    forced = np.flatnonzero((log.events["kind"].to_numpy() == FORCED) & chosen)
    numbers, causes = pd.factorize(log.study.events["cause"], use_na_sentinel=False)
    cause = numbers[log.events["row"].to_numpy()[forced]]
    hours = counted_hours(log, shares)[forced]
    capacity = log.units["capacity_mw"].to_numpy()[log.events["unit"].to_numpy()[forced]]
    lost = totals(cause, hours * capacity, len(causes))
    table = pd.DataFrame(
        {
            "cause": causes,
            "forced_hours": totals(cause, hours, len(causes)),
            "lost_mwh": lost,
            "share": lost / (lost.sum() or 1.0),
            "forced_events": np.bincount(cause, minlength=len(causes)),
        }
    )
    return worst_first(table[table["forced_events"] > 0], "lost_mwh")


def counted_hours(log: Log, shares: pd.DataFrame) -> np.ndarray:
    """The equivalent hours that each request of the log counts as."""
    return totals(shares["event"].to_numpy(), _equivalent_hours(log, shares), len(log.events))


def worst_first(table: pd.DataFrame, column: str = "accident_coefficient") -> pd.DataFrame:
    return table.sort_values(column, ascending=False, kind="stable", ignore_index=True)


def _equivalent_hours(log: Log, shares: pd.DataFrame) -> np.ndarray:
    capacity = log.units["capacity_mw"].to_numpy()[shares["unit"].to_numpy()]
    return formulas.equivalent_hours(shares["hours"].to_numpy(), shares["reduction_mw"].to_numpy(), capacity)


def _repair_hours(log: Log, shares: pd.DataFrame, owners: np.ndarray, count: int) -> np.ndarray:
    """Two rows: the planned and the forced equivalent hours of each owner."""
    return totals(owners + count * shares["forced"].to_numpy(), _equivalent_hours(log, shares), 2 * count).reshape(
        2, -1
    )


def _with_indicators(log: Log, units: pd.DataFrame, planned: np.ndarray, forced: np.ndarray) -> pd.DataFrame:
    service = units["service_hours"].to_numpy()
    operable = formulas.operable_hours(service, planned, forced)
    left_out = {
        "not_in_service": service == 0,
        "small": units["capacity_mw"].to_numpy() < log.study.settings["min_capacity_mw"],
        "excluded": units["excluded"].to_numpy(dtype=bool),
        "inoperable": operable == 0,
    }
    return units.assign(
        planned_hours=planned,
        forced_hours=forced,
        operable_hours=operable,
        accident_coefficient=formulas.accident_coefficient(forced, operable),
        availability=formulas.availability(operable, service),
        status=np.select(list(left_out.values()), list(left_out), "counted"),
    )


def _unit_years(log: Log, shares: pd.DataFrame) -> pd.DataFrame:
    """A row for each unit and each year in which it was in service."""
    years, edges, count = log.period.years, log.period.edges, len(log.units)
    if not len(years) or (len(years) > 1 and shares["start"].hasnans):
        return _with_indicators(log, log.units.iloc[:0], np.zeros(0), np.zeros(0)).assign(year=years[:0])
    parts = _split(shares, edges) if len(years) > 1 else shares.assign(year=0)
    cell = parts["year"].to_numpy() * count + parts["unit"].to_numpy()
    planned, forced = _repair_hours(log, parts, cell, count * len(years))
    since, until = log.period.in_service(log.units)
    service = np.diff(np.clip(edges[:, None], since, until), axis=0) / HOUR
    units = log.units.iloc[np.tile(np.arange(count), len(years))]
    units = units.assign(year=np.repeat(years, count), service_hours=service.ravel())
    return _with_indicators(log, units, planned, forced)[service.ravel() > 0]


def _split(shares: pd.DataFrame, edges: np.ndarray) -> pd.DataFrame:
    """The stretches cut at the edges; `year` counts from 0."""
    start, end, cuts = (
        moments(shares["start"]).view(np.int64),
        moments(shares["end"]).view(np.int64),
        edges.view(np.int64),
    )
    first = np.searchsorted(cuts, start, side="right") - 1
    spanned = np.searchsorted(cuts, end) - first
    source = np.repeat(np.arange(len(shares)), spanned)
    year = np.arange(len(source)) + (first + spanned - np.cumsum(spanned))[source]
    hours = (np.minimum(end[source], cuts[year + 1]) - np.maximum(start[source], cuts[year])) / 3600
    kept = {name: shares[name].to_numpy()[source] for name in ("unit", "forced", "reduction_mw")}
    return pd.DataFrame({**kept, "year": year, "hours": hours}, copy=False)
