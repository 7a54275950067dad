"""What series and parallel steps cannot reduce: each minimal cut in parallel, and the cuts in series."""

import numpy as np

from relkit.maintenance import cut_search
from relkit.maintenance.formulas import in_parallel
from relkit.maintenance.parts import NO_BACKUP, Graph, Part, Passage

TOLERANCE = 1e-3
"""The cuts left out are proven to add less than this share to ω and to ω·T."""
LISTED_CUTS = 60
"""The working shows this many cuts of a mesh one by one, and the smaller ones as a sum."""
WORK_FOR_ONE = 300_000_000
WORK_FOR_BLOCK = 10_000_000_000
"""Branches that the search may look at, for one consumer and for all those of a block."""
_SMALL_MESH = 15
"""A mesh of up to this many branches has all its cuts found, sooner than the search could be compiled."""


class TooDense(Exception):
    """The cuts cannot be found to the tolerance within the work allowed."""


def through_cuts(graph: Graph, entry: int, exit_: int, *, one_of_many: bool) -> tuple[Passage, int]:
    """A mesh between two nodes, and the work that it took. With `one_of_many`, compiling pays even if it is small."""
    number = {node: place for place, node in enumerate(graph)}
    links = [(number[a], number[b], part) for a, around in graph.items() for b, part in around.items() if a < b]
    a, b, parts = zip(*links, strict=True)
    rate, down = np.array([part.rate for part in parts]), np.array([part.down for part in parts])
    tails, heads = np.array(a + b, dtype=np.int64), np.array(b + a, dtype=np.int64)
    order = np.argsort(tails, kind="stable")
    first = np.searchsorted(tails[order], np.arange(len(graph) + 1))
    mesh = (first, heads[order], order % len(parts), rate, down, number[entry], number[exit_])
    if np.log1p(down).sum() > 300:  # the bound would overflow
        raise TooDense

    small = len(parts) <= _SMALL_MESH
    search = cut_search.search if small and not one_of_many else cut_search.compiled()
    negligible, found, work = 0.0 if small else TOLERANCE / 300, np.zeros(2), 0
    while True:
        members, orders, found, omitted, spent = search(*mesh, negligible, found, WORK_FOR_ONE - work)
        work += int(spent)
        if work > WORK_FOR_ONE:
            raise TooDense
        if (omitted <= 0.99 * TOLERANCE * found).all():
            break
        negligible /= 20

    # A row for each cut, padded with a branch that changes nothing.
    cuts = np.full((len(orders), orders.max(initial=1)), len(parts))
    cuts[np.arange(cuts.shape[1]) < orders[:, None]] = members
    rates, downs = np.append(rate, NO_BACKUP[0])[cuts], np.append(down, NO_BACKUP[1])[cuts]
    before, after = _running(rates, downs), _running(rates[:, ::-1], downs[:, ::-1])[..., ::-1]
    others = in_parallel(*before[..., :-1], *after[..., 1:])
    backups = [np.bincount(cuts.ravel(), values.ravel(), len(parts) + 1)[:-1].tolist() for values in others]
    branches = [branch for branch in zip(parts, *backups, strict=True) if branch[1] or branch[2]]
    whole = _in_series(parts, cuts, *before[..., -1])
    return Passage(whole, branches, int(orders.max(initial=0)), (float(omitted[0]), float(omitted[1]))), work


def _running(rates: np.ndarray, downs: np.ndarray) -> np.ndarray:
    """ω and q of each cut's first 0, 1, 2… branches in parallel."""
    running = np.empty((2, len(rates), rates.shape[1] + 1))
    running[0, :, 0], running[1, :, 0] = NO_BACKUP
    for k in range(rates.shape[1]):
        running[..., k + 1] = in_parallel(running[0, :, k], running[1, :, k], rates[:, k], downs[:, k])
    return running


def _in_series(parts: tuple[Part, ...], cuts: np.ndarray, rates: np.ndarray, downs: np.ndarray) -> Part:
    largest_first = np.argsort(-rates, kind="stable")
    listed, rest = largest_first[:LISTED_CUTS], largest_first[LISTED_CUTS:]
    steps = [
        Part("cut", rate, down, [parts[k] for k in cut if k < len(parts)])
        for cut, rate, down in zip(cuts[listed].tolist(), rates[listed].tolist(), downs[listed].tolist(), strict=True)
    ]
    if len(rest):
        steps.append(Part("other_cuts", float(rates[rest].sum()), float(downs[rest].sum()), name=f"n = {len(rest)}"))
    return Part("series", float(rates.sum()), float(downs.sum()), steps, size=sum(part.size for part in parts))
