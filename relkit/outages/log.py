"""From the raw table of requests to the log that is counted: matched to units, without repeats, clipped."""

from dataclasses import dataclass
from time import perf_counter

import numpy as np
import pandas as pd

from relkit.inputs.integrity import positions
from relkit.outages.codes import FORCED, classify
from relkit.outages.period import HOUR, SECOND, Period, find_period, moments
from relkit.study import Study

NOT_AT_PLANT, AMBIGUOUS = -1, -2


@dataclass(frozen=True, eq=False, repr=False)
class Log:
    """The requests that fall within the period."""

    study: Study
    period: Period
    units: pd.DataFrame
    """The study's units, or its chosen group's, with `full_name` and `service_hours`."""
    events: pd.DataFrame
    """`row` (position in the study's table), `unit` (position in `units`), `kind`, `start`, `end`, `hours`, and
    `reduction_mw`. Dated requests come first, by unit and in their order of precedence."""
    started: float
    """`time.perf_counter()` when the calculation began."""


@dataclass(frozen=True, eq=False)
class Requests:
    """Every row of `events`, with its unit and kind found."""

    unit: np.ndarray
    """A position in `units`, or `NOT_AT_PLANT`, or `AMBIGUOUS`."""
    kind: np.ndarray
    start: np.ndarray
    end: np.ndarray
    """NaT for a request that is still open, or has no dates."""

    @property
    def dated(self) -> np.ndarray:
        return ~np.isnat(self.start)


def read_log(study: Study) -> Log:
    """Match requests to units, drop exact repeats, and clip the rest to the period and the service dates."""
    started = perf_counter()
    requests = read_requests(study)
    period = find_period(study.settings, requests.start, requests.end)
    units = study.units.assign(full_name=full_names(study.units), service_hours=period.service_hours(study.units))
    group = study.settings["group"]
    chosen = np.ones(len(units), dtype=bool) if group is None else (units["group"] == group).to_numpy()

    start, end = clipped(requests, period, units)
    hours = np.where(requests.dated, (end - start) / HOUR, study.events["hours"])
    kept = (hours > 0) & chosen[requests.unit] & ~repeats(study.events, requests)
    dated = np.flatnonzero(kept & requests.dated)
    rows = np.concatenate([dated[_precedence(requests, dated)], np.flatnonzero(kept & ~requests.dated)])

    unit = requests.unit[rows]
    reduction = study.events["reduction_mw"].to_numpy()[rows]
    events = {
        "row": rows,
        "unit": (np.cumsum(chosen) - 1)[unit],
        "kind": requests.kind[rows],
        "start": start[rows],
        "end": end[rows],
        "hours": hours[rows],
        "reduction_mw": np.fmin(reduction, units["capacity_mw"].to_numpy()[unit]),
    }
    return Log(study, period, units[chosen].reset_index(drop=True), pd.DataFrame(events, copy=False), started)


def read_requests(study: Study) -> Requests:
    events = study.events
    start, end = moments(events["start"]), moments(events["end"]).copy()
    timed = np.isnat(end) & events["hours"].notna().to_numpy()
    end[timed] = start[timed] + np.rint(events["hours"].to_numpy()[timed] * 3600).astype(np.int64) * SECOND
    return Requests(_find_units(events, study.units), classify(events["kind"], study.kinds), start, end)


def full_names(units: pd.DataFrame) -> pd.Series:
    """Names that tell all units apart: one that repeats between plants gets its plant in front."""
    return units["unit"].mask(units["unit"].duplicated(keep=False), units["plant"] + ", " + units["unit"])


def clipped(requests: Requests, period: Period, units: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each request within its unit's time in service in the period. One that lies outside has no positive length."""
    since, until = period.in_service(units)
    end = np.fmin(requests.end, until[requests.unit])
    end[~requests.dated] = np.datetime64("NaT", "s")
    return np.maximum(requests.start, since[requests.unit]), end


def repeats(events: pd.DataFrame, requests: Requests) -> np.ndarray:
    """Dated rows that repeat an earlier one exactly. “АР Корпус А” does not repeat “АР Корпус Б”."""
    # A digest of the unit and the dates finds the few suspects, so that text is compared only among those.
    digest = (requests.start.view(np.int64) * 1_000_003 + requests.end.view(np.int64)) * 1_000_033 + requests.unit
    ordered = np.sort(digest)
    suspects = np.flatnonzero(pd.Index(digest).isin(ordered[1:][ordered[1:] == ordered[:-1]]) & requests.dated)
    compared = events.iloc[suspects].drop(columns="plant").assign(unit=requests.unit[suspects])
    repeated = np.zeros(len(events), dtype=bool)
    repeated[suspects] = compared.duplicated().to_numpy()
    return repeated


def _find_units(events: pd.DataFrame, units: pd.DataFrame) -> np.ndarray:
    by_name = positions(events["unit"], units["unit"])
    alone = np.where(units["unit"].duplicated(keep=False).to_numpy()[by_name], AMBIGUOUS, by_name)
    if events["plant"].isna().all():
        return alone
    pairs = pd.Index(positions(units["plant"], units["plant"]) * len(units) + positions(units["unit"], units["unit"]))
    plant = positions(events["plant"], units["plant"])
    return np.where(plant < 0, alone, pairs.get_indexer(plant * len(units) + by_name))


def _precedence(requests: Requests, rows: np.ndarray) -> np.ndarray:
    """By unit, then by the start before clipping; on a tie, a forced request first, then the order of the rows."""
    if not len(rows):
        return rows
    seconds = requests.start[rows].view(np.int64)
    seconds = seconds - seconds.min()
    key = (requests.unit[rows] * (seconds.max() + 1) + seconds) * 2 + (requests.kind[rows] != FORCED)
    return np.argsort(key, kind="stable")
