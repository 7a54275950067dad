"""The cheap proof that a state is sound: spare zones cover short ones pro rata, and no flow exceeds its limit.

Arrays here have a row per zone and a column per state, so that the inner loops run over states.
"""

import numpy as np

from relkit.adequacy.kernels.arrays import Grid, Supply
from relkit.adequacy.kernels.compiling import helper, kernel
from relkit.adequacy.kernels.topology import island_count
from relkit.adequacy.outage_table import GUIDE_CELLS


@helper
def available_mw(supply: Supply, zone: int, slot: int, draw: float) -> float:
    """Formula (9), with the forced reduction by inverse transform (7.12.13)."""
    at = np.uint64(supply.guide[zone, np.uint32(draw * GUIDE_CELLS)])
    while supply.exceedance[at + np.uint64(1)] > draw:
        at += np.uint64(1)
    return max(supply.capacity[zone, slot] - supply.reduction[at], 0.0) + supply.fixed[zone, slot]


@kernel
def fill_conditions(
    supply: Supply, hour: np.ndarray, draws: np.ndarray, available: np.ndarray, export: np.ndarray
) -> None:
    """Available generation and export of chosen states. These arrays have a row per state."""
    for zone in range(draws.shape[1]):
        for state in range(len(hour)):
            slot = supply.slot[hour[state]]
            available[state, zone] = available_mw(supply, zone, slot, draws[state, zone])
            export[state, zone] = supply.export[zone, slot]


@kernel
def deviate_load(expected: np.ndarray, hour: np.ndarray, deviation: np.ndarray, load: np.ndarray) -> None:
    """Expected load times one plus its relative deviation (8). `deviation` has no rows where load is certain."""
    for column in range(len(load)):
        row, given = load[column], expected[column]
        for state in range(len(hour)):
            row[state] = given[np.uint64(hour[state])]
        if len(deviation):
            relative = deviation[column]
            for state in range(len(hour)):
                row[state] *= 1 + relative[state]


@kernel
def balance(
    supply: Supply,
    island: np.ndarray,
    hour: np.ndarray,
    load: np.ndarray,
    draws: np.ndarray,
    output: np.ndarray,
    room: np.ndarray,
    sums: np.ndarray,
    suspect: np.ndarray,
) -> None:
    """Net `output` that balances each island with no shedding, and `suspect` where this finds none.

    A zone first covers itself as far as it can. What is then lacking comes from the others in proportion to their room.
    """
    need, spare = sums[0], sums[1]
    for state in range(len(hour)):
        suspect[state] = False
    for part in range(island_count(island)):
        for state in range(len(hour)):
            need[state] = spare[state] = 0.0
        for zone in range(len(island)):
            if island[zone] != part:
                continue
            own, left, demand, draw, added = output[zone], room[zone], load[zone], draws[zone], supply.added_load[zone]
            for state in range(len(hour)):
                slot = np.uint64(supply.slot[np.uint64(hour[state])])
                left[state] = available_mw(supply, zone, slot, draw[state])  # type: ignore[arg-type]
                own[state] = supply.export[zone, slot]
            for state in range(len(hour)):
                net = max(max(demand[state], 0.0) + added, 0.0) + own[state]
                margin = left[state] - net
                own[state] = min(max(0.0, -net), margin)
                left[state] = margin - own[state]
            for state in range(len(hour)):
                need[state] -= own[state]
                spare[state] += left[state]
        for state in range(len(hour)):
            suspect[state] |= (need[state] > spare[state]) | (need[state] < 0)
            need[state] = need[state] / max(spare[state], 1e-300)
        for zone in range(len(island)):
            if island[zone] == part:
                own, left = output[zone], room[zone]
                for state in range(len(hour)):
                    own[state] += left[state] * need[state]


@kernel
def check_flows(grid: Grid, flow: np.ndarray, out: np.ndarray, active: np.ndarray, suspect: np.ndarray) -> None:
    """Also suspect the states with a flow beyond its limit, or with another matrix than the normal one."""
    for row in range(len(flow)):
        flows, forward, reverse = flow[row], grid.forward[row], grid.reverse[row]
        for state in range(len(suspect)):
            suspect[state] |= (flows[state] > forward) | (flows[state] < -reverse)
    for scheme in range(len(grid.element_start) - 1):
        for state in range(len(suspect)):
            active[state] = True
        for entry in range(grid.element_start[scheme], grid.element_start[scheme + 1]):
            is_out = out[grid.element[entry]]
            for state in range(len(suspect)):
                active[state] &= is_out[state]
        reshapes = grid.change_start[scheme + 1] > grid.change_start[scheme]
        for entry in range(grid.limit_start[scheme], grid.limit_start[scheme + 1]):
            flows, forward, reverse = flow[grid.limit_row[entry]], grid.limit_forward[entry], grid.limit_reverse[entry]
            reshapes |= forward == 0 or reverse == 0
            for state in range(len(suspect)):
                suspect[state] |= active[state] & ((flows[state] > forward) | (flows[state] < -reverse))
        if reshapes:
            for state in range(len(suspect)):
                suspect[state] |= active[state]
