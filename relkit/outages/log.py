"""From the raw table of requests to the log that is counted: matched to units, without repeats, clipped."""

from dataclasses import dataclass
from time import perf_counter

import numpy as np
import pandas as pd

from relkit.inputs.integrity import positions
from relkit.outages.codes import FORCED, classify
from relkit.outages.period import SECOND, Period, find_period, moments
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
    repeated: np.ndarray
    """Positions in the study's table of the rows that were dropped as exact repeats."""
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
    dated: np.ndarray


def read_log(study: Study) -> Log:
    """Match requests to units, drop exact repeats, and clip the rest to the period and the service dates."""
    started = perf_counter()
    requests = read_requests(study)
    period = find_period(study.settings, requests.start, requests.end)
    units = study.units.assign(full_name=full_names(study.units), service_hours=period.service_hours(study.units))
    group = study.settings["group"]
    chosen = np.ones(len(units), dtype=bool) if group is None else (units["group"] == group).to_numpy()

    since, until = period.in_service(units)
    kept = chosen[requests.unit] & lasts(requests, since, until)
    dated, repeated = _in_precedence(study.events, requests, np.flatnonzero(kept))
    undated = np.flatnonzero(~requests.dated & chosen[requests.unit] & (study.events["hours"].to_numpy() > 0))
    rows = np.concatenate([dated, undated])

    unit = requests.unit[rows]
    start, end = np.maximum(requests.start[rows], since[unit]), np.fmin(requests.end[rows], until[unit])
    hours = (end.view(np.int64) - start.view(np.int64)) / 3600
    end[len(dated) :], hours[len(dated) :] = np.datetime64("NaT", "s"), study.events["hours"].to_numpy()[undated]
    events = {
        "row": rows,
        "unit": (np.cumsum(chosen) - 1)[unit],
        "kind": requests.kind[rows],
        "start": start,
        "end": end,
        "hours": hours,
        "reduction_mw": np.fmin(study.events["reduction_mw"].to_numpy()[rows], units["capacity_mw"].to_numpy()[unit]),
    }
    units = units[chosen].reset_index(drop=True)
    return Log(study, period, units, pd.DataFrame(events, copy=False), repeated, started)


def read_requests(study: Study) -> Requests:
    events = study.events
    start, end = moments(events["start"]), moments(events["end"]).copy()
    timed = np.isnat(end) & events["hours"].notna().to_numpy()
    end[timed] = start[timed] + np.rint(events["hours"].to_numpy()[timed] * 3600).astype(np.int64) * SECOND
    return Requests(
        _find_units(events, study.units), classify(events["kind"], study.kinds), start, end, ~np.isnat(start)
    )


def full_names(units: pd.DataFrame) -> pd.Series:
    """Names that tell all units apart: one that repeats between plants gets its plant in front."""
    return units["unit"].mask(units["unit"].duplicated(keep=False), units["plant"] + ", " + units["unit"])


def lasts(requests: Requests, since: np.ndarray, until: np.ndarray) -> np.ndarray:
    """Whether a dated request has any length between its unit's `since` and `until`."""
    return np.maximum(requests.start, since[requests.unit]) < np.fmin(requests.end, until[requests.unit])


def _find_units(events: pd.DataFrame, units: pd.DataFrame) -> np.ndarray:
    """Look up each distinct pair of a plant, which may be blank, and a name."""

    def pairs(table: pd.DataFrame) -> np.ndarray:
        return (positions(table["plant"], units["plant"]) + 1) * len(units) + positions(table["unit"], units["unit"])

    numbers, distinct = pd.factorize(pairs(events))
    by_name = np.where(units["unit"].duplicated(keep=False), AMBIGUOUS, np.arange(len(units)))
    by_pair = pd.Index(pairs(units)).get_indexer(distinct)
    return np.where(distinct < len(units), by_name[distinct % len(units)], by_pair)[numbers]


def _in_precedence(events: pd.DataFrame, requests: Requests, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows in order of precedence, and apart from them the exact repeats.

    The order is by unit, then by the start before clipping; on a tie, a forced request first, then the earlier row.
    """
    if not len(rows):
        return rows, rows
    seconds = requests.start[rows].view(np.int64)
    seconds -= seconds.min()
    key = (requests.unit[rows] * (seconds.max() + 1) + seconds) * 2 + (requests.kind[rows] != FORCED)
    # NumPy sorts 16-bit keys by radix, which is several times faster than comparing whole ones.
    digits = [(key >> shift).astype(np.uint16) for shift in range(0, int(key.max()).bit_length() + 1, 16)]
    order = np.lexsort(digits)
    rows, key = rows[order], key[order]

    # Only rows that tie can repeat one another. Their text counts: “АР Корпус А” does not repeat “АР Корпус Б”.
    ties = np.flatnonzero(key[1:] == key[:-1])
    tied = np.union1d(ties, ties + 1)
    compared = events[["kind", "end", "hours", "reduction_mw", "cause"]].iloc[rows[tied]].assign(key=key[tied])
    repeats = tied[compared.duplicated().to_numpy()]
    return np.delete(rows, repeats), np.sort(rows[repeats])
