"""Sharing a unit's capacity among requests that overlap.

Times are whole seconds and capacities whole watts, so that comparisons are exact. The units' periods are laid end to
end on one axis, and so a single pass serves them all.
"""

from heapq import heappop, heappush

import numpy as np
import pandas as pd

from relkit.outages.codes import FORCED, RESERVE
from relkit.outages.log import Log
from relkit.outages.period import SECOND, Period, moments

WATTS_PER_MW = 1_000_000


def share_capacity(log: Log) -> pd.DataFrame:
    """The stretches of time in which each repair holds a constant part of its unit.

    Repairs never take more than the whole unit, and the one that began first keeps its share. Reserve takes nothing.
    The columns are `event` (a position in `log.events`), `unit`, `forced`, `start`, `end`, `hours`, `reduction_mw`.
    A request with no dates is one stretch, taken to overlap nothing.
    """
    events = log.events
    unit, kind, size = events["unit"].to_numpy(), events["kind"].to_numpy(), watts(events["reduction_mw"])
    repairs, is_dated = (kind != RESERVE) & (size > 0), events["start"].notna().to_numpy()
    dated, undated = np.flatnonzero(repairs & is_dated), np.flatnonzero(repairs & ~is_dated)

    start, end = (on_axis(log.period, unit[dated], moments(events[name])[dated]) for name in ("start", "end"))
    held, start, end, taken = stretches(start, end, size[dated], watts(log.units["capacity_mw"])[unit[dated]])

    event = np.concatenate([dated[held], undated])
    no_dates = np.full(len(undated), "NaT", dtype="datetime64[s]")
    shares = {
        "event": event,
        "unit": unit[event],
        "forced": kind[event] == FORCED,
        "start": np.concatenate([_off_axis(log.period, start), no_dates]),
        "end": np.concatenate([_off_axis(log.period, end), no_dates]),
        "hours": np.concatenate([(end - start) / 3600, events["hours"].to_numpy()[undated]]),
        "reduction_mw": np.concatenate([taken, size[undated]]) / WATTS_PER_MW,
    }
    return pd.DataFrame(shares, copy=False)


def stretches(start: np.ndarray, end: np.ndarray, size: np.ndarray, capacity: np.ndarray) -> np.ndarray:
    """For requests in order of precedence, four rows: the request, start, end and size of each stretch granted.

    >>> stretches(np.array([0, 5]), np.array([10, 20]), np.array([100, 300]), np.array([300, 300])).T.tolist()
    [[0, 0, 10, 100], [1, 10, 20, 300], [1, 5, 10, 200]]
    """
    # Nothing is left while an earlier request holds the whole unit.
    start = np.maximum(start, _latest_before(np.where(size == capacity, end, 0)))
    live = np.flatnonzero(start < end)
    start, end, size, capacity = start[live], end[live], size[live], capacity[live]

    # Only a chain of overlapping requests that together ask for more than the unit has needs a queue.
    opens_chain = start >= _latest_before(end)
    asked = np.add.reduceat(size, np.flatnonzero(opens_chain))[np.cumsum(opens_chain) - 1]
    queued = np.flatnonzero(asked > capacity)
    start[queued], partial = _queue(live[queued], start[queued], end[queued], size[queued], capacity[queued])

    whole = np.stack([live, start, end, size]).compress(start < end, axis=1)
    return np.concatenate([whole, np.array(partial, dtype=np.int64).reshape(-1, 4).T], axis=1)


def on_axis(period: Period, unit: np.ndarray, moment: np.ndarray) -> np.ndarray:
    """Seconds along the axis on which each unit's period follows the last one's."""
    return unit * axis_step(period) + (moment - period.start).view(np.int64)


def axis_step(period: Period) -> int:
    return round(period.hours * 3600) + 1


def watts(megawatts: pd.Series) -> np.ndarray:
    return np.rint(megawatts.to_numpy() * WATTS_PER_MW).astype(np.int64)


def _off_axis(period: Period, seconds: np.ndarray) -> np.ndarray:
    return period.start + seconds % axis_step(period) * SECOND


def _latest_before(ends: np.ndarray) -> np.ndarray:
    return np.maximum.accumulate(np.concatenate([[0], ends]))[:-1]


def _queue(*columns: np.ndarray) -> tuple[list[int], list[int]]:
    """From when each request has all that it asked for, and the stretches in which it had only a part, flattened.

    A request gains capacity only as earlier ones end, and later ones get nothing while it waits. So time never has to
    go back, and each request enters and leaves the heap of holders once, however deep the overlaps are.
    """
    holders: list[tuple[int, int]] = []
    whole_from: list[int] = []
    partial: list[int] = []
    now = held = 0
    for request, start, end, size, capacity in zip(*(column.tolist() for column in columns), strict=True):
        if start > now:
            now = start
        while held + size > capacity and now < end:
            release, freed = holders[0]
            if release > now:
                until = min(release, end)
                if held < capacity:
                    partial += (request, now, until, capacity - held)
                now = until
            if release <= now:
                heappop(holders)
                held -= freed
        whole_from.append(now)
        if now < end:
            heappush(holders, (end, size))
            held += size
    return whole_from, partial
