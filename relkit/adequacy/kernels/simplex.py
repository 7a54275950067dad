"""A small dense dual simplex that takes a limit into its tableau only once it is violated.

The variables are the zones' net outputs and any loop flows (together, the columns of the matrix), then the flow
on each limit, then the imbalance of each island. Each has two segments: from `low` to `kink` at its `cost` per MW, and
from `kink` to `high` at one more. For a zone those are generation and shedding; the others have an empty second one.
A solution is optimal when it is feasible and each variable's `price` lies between the costs to its left and right.
"""

from typing import NamedTuple

import numpy as np

from relkit.adequacy.kernels.compiling import helper, inlined
from relkit.adequacy.kernels.topology import island_count

SOLVED, STALLED = -1, -2
"""Any other outcome of `optimise` is a row that cannot be satisfied."""
PIVOT = 1e-9
ZERO_PRICE = 1e-9
PROOF_MW = 1e-7


class Tableau(NamedTuple):
    """Row r says that the variable `basic[r]` is the sum of `rows[r]` times the variables `nonbasic`."""

    low: np.ndarray
    kink: np.ndarray
    high: np.ndarray
    cost: np.ndarray
    value: np.ndarray
    price: np.ndarray
    rows: np.ndarray
    basic: np.ndarray
    nonbasic: np.ndarray
    taken: np.ndarray
    """Whether a limit has been taken into the tableau."""
    size: np.ndarray
    """The number of rows, and of variables."""
    flow: np.ndarray
    """Computed from the matrix itself, for the columns' values in `applied`."""
    applied: np.ndarray
    ratio: np.ndarray

    @staticmethod
    def blank(zones: int, columns: int, limits: int) -> "Tableau":
        low, kink, high, cost, value, price = np.zeros((6, columns + limits + zones))
        rows = np.empty((limits + zones, columns))
        basic, nonbasic, taken, size = (np.zeros(n, np.int64) for n in (limits + zones, columns, limits, 2))
        flow, applied, ratio = map(np.zeros, (limits, columns, columns + 1))
        return Tableau(low, kink, high, cost, value, price, rows, basic, nonbasic, taken, size, flow, applied, ratio)


@helper
def start(lp: Tableau, matrix: np.ndarray, island: np.ndarray) -> None:
    """A tableau of the islands' balances alone, at the columns' present values, which must cost nothing."""
    columns, limits, islands = len(lp.nonbasic), len(lp.flow), island_count(island)
    lp.size[0], lp.size[1] = islands, columns + limits + islands
    for variable in range(lp.size[1]):
        lp.price[variable] = 0.0
    for column in range(columns):
        lp.nonbasic[column] = column
        lp.applied[column] = 0.0
    for limit in range(limits):
        lp.taken[limit] = 0
        lp.flow[limit] = 0.0
    flow, value = lp.flow, lp.value
    for first in range(0, columns - 3, 4):  # four at a time, or storing the flows would take longer than adding them
        a, b, c, d = value[first], value[first + 1], value[first + 2], value[first + 3]
        of_a, of_b, of_c, of_d = matrix[first], matrix[first + 1], matrix[first + 2], matrix[first + 3]
        for limit in range(limits):
            flow[limit] += a * of_a[limit] + b * of_b[limit] + (c * of_c[limit] + d * of_d[limit])
        lp.applied[first], lp.applied[first + 1], lp.applied[first + 2], lp.applied[first + 3] = a, b, c, d
    for row in range(islands):
        variable = lp.basic[row] = columns + limits + row
        lp.low[variable] = lp.kink[variable] = lp.high[variable] = lp.value[variable] = 0.0
        for column in range(columns):
            lp.rows[row, column] = 0.0
    for zone in range(len(island)):
        lp.rows[island[zone], zone] = 1.0
        lp.value[columns + limits + island[zone]] += lp.value[zone]


@inlined
def move(lp: Tableau, place: int, value: float) -> None:
    """Set the nonbasic variable in a place; the basic ones follow."""
    step = value - lp.value[lp.nonbasic[place]]
    if step != 0:
        lp.value[lp.nonbasic[place]] = value
        for row in range(lp.size[0]):
            lp.value[lp.basic[row]] += lp.rows[row, place] * step


@inlined
def priced_range(lp: Tableau, variable: int, price: float) -> tuple[float, float]:
    """The values of a variable that are optimal at a price."""
    excess = price - lp.cost[variable]
    low, kink, high = lp.low[variable], lp.kink[variable], lp.high[variable]
    least = low if excess <= ZERO_PRICE else kink if excess <= 1 + ZERO_PRICE else high
    most = low if excess < -ZERO_PRICE else kink if excess < 1 - ZERO_PRICE else high
    return least, most


@helper
def follow_bounds(lp: Tableau) -> None:
    """After bounds have changed, bring the nonbasic variables back to where their prices hold them."""
    for place in range(len(lp.nonbasic)):
        variable = lp.nonbasic[place]
        least, most = priced_range(lp, variable, lp.price[variable])
        move(lp, place, min(max(lp.value[variable], least), most))


@helper
def optimise(lp: Tableau, matrix: np.ndarray, tolerance: float) -> int:
    for turn in range(200 + 10 * lp.size[1]):
        worst, row = tolerance, -1
        for candidate in range(lp.size[0]):
            variable = lp.basic[candidate]
            least, most = _segment(lp, variable)
            violation = max(least - lp.value[variable], lp.value[variable] - most)
            if violation > worst:
                worst, row = violation, candidate
        if row < 0:
            row = _take_worst_limit(lp, matrix, tolerance)
        if row < 0:
            return SOLVED
        if not _step(lp, row, tolerance, turn):
            return row
    return STALLED


@helper
def complete(lp: Tableau, matrix: np.ndarray, island: np.ndarray, multiplier: np.ndarray) -> None:
    """From multipliers of the limits and islands, those of the columns, using the original data alone.

    Whatever the former are, the sum of multiplier times value is then 0 for every solution.
    """
    columns, limits = matrix.shape
    for column in range(columns):
        multiplier[column] = -multiplier[columns + limits + island[column]] if column < len(island) else 0.0
    for limit in range(limits):
        factor = multiplier[columns + limit]
        if factor != 0:
            for column in range(columns):
                multiplier[column] -= factor * matrix[column, limit]


@helper
def is_feasible(lp: Tableau, island: np.ndarray) -> bool:
    """Check a solved problem against the original data, and take the flows and imbalances from those."""
    columns, limits = len(lp.nonbasic), len(lp.flow)
    for limit in range(limits):
        lp.value[columns + limit] = lp.flow[limit]
    for variable in range(columns + limits, lp.size[1]):
        lp.value[variable] = 0.0
    for zone in range(len(island)):
        lp.value[columns + limits + island[zone]] += lp.value[zone]
    holds = True
    for variable in range(lp.size[1]):
        holds &= (lp.value[variable] >= lp.low[variable] - PROOF_MW) & (
            lp.value[variable] <= lp.high[variable] + PROOF_MW
        )
    return holds


@helper
def is_optimal(lp: Tableau, value: np.ndarray) -> bool:
    """Complementary slackness between feasible values and the completed prices."""
    holds = True
    for variable in range(lp.size[1]):
        least, most = priced_range(lp, variable, lp.price[variable])
        holds &= (value[variable] >= least - PROOF_MW) & (value[variable] <= most + PROOF_MW)
    return holds


@inlined
def _segment(lp: Tableau, variable: int) -> tuple[float, float]:
    """The segment in which a basic variable belongs."""
    if lp.price[variable] > lp.cost[variable] + 0.5:
        return lp.kink[variable], lp.high[variable]
    return lp.low[variable], lp.kink[variable]


@inlined
def _ahead(lp: Tableau, variable: int, value: float, rising: bool) -> tuple[float, float]:
    """The end and the cost of the segment that a variable would move along. The end is `value` if it cannot move."""
    kink, cost = lp.kink[variable], lp.cost[variable]
    if rising:
        return (kink, cost) if value < kink else (max(lp.high[variable], value), cost + 1)
    return (kink, cost + 1) if value > kink else (min(lp.low[variable], value), cost)


@inlined
def _ratio(lp: Tableau, variable: int, value: float, pull: float, nudge: float) -> float:
    """How far the prices can go before the variable starts to move. Among ties, `nudge` favours a large pivot."""
    end, cost = _ahead(lp, variable, value, pull > 0)
    if abs(pull) < PIVOT or end == value:
        return np.inf
    gap = cost - lp.price[variable] if pull > 0 else lp.price[variable] - cost
    return ((gap if gap > 1e-11 else 0.0) + nudge) / abs(pull)


@helper
def _step(lp: Tableau, row: int, tolerance: float, turn: int) -> bool:
    """Bring a row's variable to its bound by moving the cheapest others in turn. False if they do not suffice."""
    columns, leaving, entries, ratio = len(lp.nonbasic), lp.basic[row], lp.rows[row], lp.ratio
    least, most = _segment(lp, leaving)
    sign, bound = (1.0, most) if lp.value[leaving] > most else (-1.0, least)
    for place in range(columns):
        # A long run of ties may be a cycle, which uneven nudges break.
        nudge = 1e-14 if turn < 30 else 1e-16 * (1 + (place * 7919 + turn * 104729) * (place + turn) % 97)
        variable = lp.nonbasic[place]
        ratio[place] = _ratio(lp, variable, lp.value[variable], -sign * entries[place], nudge)
    ratio[columns] = _ratio(lp, leaving, bound, sign, 1e-14)

    while True:
        place, smallest = -1, np.inf
        for candidate in range(columns + 1):
            if ratio[candidate] < smallest:
                place, smallest = candidate, ratio[candidate]
        if place < 0:
            return False
        own = place == columns  # the variable passes its kink, and stays basic
        variable = leaving if own else lp.nonbasic[place]
        pull, value = (sign, bound) if own else (-sign * entries[place], lp.value[variable])
        end, cost = _ahead(lp, variable, value, pull > 0)
        left = sign * (lp.value[leaving] - bound)
        if (end - value) * pull >= left - tolerance:
            break
        if own:
            bound = end
        else:
            move(lp, place, end)
        ratio[place] = _ratio(lp, variable, end, pull, 1e-14)

    shift = (cost - lp.price[variable]) / pull
    if shift > 0:
        lp.price[leaving] += sign * shift
        for other in range(columns):
            lp.price[lp.nonbasic[other]] -= sign * shift * entries[other]
    lp.price[variable] = cost
    if not own:
        move(lp, place, value + left / pull)
        lp.value[leaving] = bound
        _pivot(lp, row, place)
    return True


@helper
def _pivot(lp: Tableau, row: int, place: int) -> None:
    entries = lp.rows[row]
    inverse = 1 / entries[place]
    entries[place] = -1.0
    for column in range(len(entries)):
        entries[column] *= -inverse
    for other in range(lp.size[0]):
        factor = lp.rows[other, place]
        if other != row and factor != 0:
            target = lp.rows[other]
            target[place] = 0.0
            for column in range(len(entries)):
                target[column] += factor * entries[column]
    lp.basic[row], lp.nonbasic[place] = lp.nonbasic[place], lp.basic[row]


@helper
def _take_worst_limit(lp: Tableau, matrix: np.ndarray, tolerance: float) -> int:
    """Bring the flows up to date, and add the row of the most violated limit. -1 if there is none."""
    columns, limits = matrix.shape
    flow = lp.flow
    for column in range(columns):
        change = lp.value[column] - lp.applied[column]
        if change != 0:
            lp.applied[column] = lp.value[column]
            effect = matrix[column]
            for limit in range(limits):
                flow[limit] += change * effect[limit]
    worst, chosen = tolerance, -1
    low, high = lp.low[columns:], lp.high[columns:]
    for limit in range(limits):
        violation = max(low[limit] - flow[limit], flow[limit] - high[limit])
        if violation > worst and not lp.taken[limit]:
            worst, chosen = violation, limit
    if chosen < 0:
        return -1
    row = lp.size[0]
    entries = lp.rows[row]
    for place in range(columns):
        entries[place] = matrix[lp.nonbasic[place], chosen] if lp.nonbasic[place] < columns else 0.0
    for other in range(row):
        if lp.basic[other] < columns:
            factor, source = matrix[lp.basic[other], chosen], lp.rows[other]
            for place in range(columns):
                entries[place] += factor * source[place]
    lp.size[0], lp.taken[chosen], lp.basic[row] = row + 1, 1, columns + chosen
    lp.value[columns + chosen] = flow[chosen]
    return row
