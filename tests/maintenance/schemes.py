"""Building small studies, and reducing them by brute force."""

import math
from itertools import combinations

import pandas as pd

from relkit import maintenance

MONEY = {"annual_kwh": 1e6, "damage_per_kwh": 3.66, "repair_cost": 1e4}


def tables(links, nodes, sources=("S",)):
    """`links` are (from, to, ω, T) and are named e0, e1…; each consumer is named as its node."""
    elements = pd.DataFrame(links, columns=["from_node", "to_node", "failure_rate", "repair_hours"])
    return {
        "elements": elements.assign(element=[f"e{i}" for i in range(len(links))]),
        "sources": pd.DataFrame({"node": list(sources)}),
        "consumers": pd.DataFrame({"consumer": list(nodes), "node": list(nodes), **MONEY}),
    }


def assessed(links, nodes, sources=("S",), **settings):
    return maintenance.assess(maintenance.load(tables(links, nodes, sources), **settings))


def given(rates, settings=None, **columns):
    names = [f"c{i}" for i in range(len(rates))]
    consumers = pd.DataFrame({"consumer": names, "failure_rate": rates} | MONEY | columns)
    return maintenance.assess(maintenance.load({"consumers": consumers}, **(settings or {})))


def reached(links, sources, out=()):
    fed, working = set(sources), [link[:2] for i, link in enumerate(links) if i not in out]
    while more := {b for pair in working for a, b in (pair, pair[::-1]) if a in fed and b not in fed}:
        fed |= more
    return fed


def minimal_cuts(links, sources, nodes):
    """For each node, by trying every set of elements."""
    cuts = {node: [] for node in nodes}
    for order in range(1, len(links) + 1):
        for out in map(set, combinations(range(len(links)), order)):
            for node in set(nodes) - reached(links, sources, out):
                if not any(cut <= out for cut in cuts[node]):
                    cuts[node].append(out)
    return cuts


def cuts_by_sides(links, source, node):
    """By trying every split of the nodes into two connected sides."""
    nodes = {end for link in links for end in link[:2]}
    others = sorted(nodes - {source, node})
    for size in range(len(others) + 1):
        for chosen in combinations(others, size):
            far = {node, *chosen}
            cut = {i for i, link in enumerate(links) if (link[0] in far) != (link[1] in far)}
            if reached(links, [source, node], cut) == nodes:
                yield cut


def cut_figures(links, cut):
    """ω and ω·T of a cut, in the textbook's closed form."""
    down = math.prod(links[i][2] * links[i][3] / 8760 for i in cut)
    return 8760 * down * sum(1 / links[i][3] for i in cut), 8760 * down


def grid(side, rate=0.5, hours=20):
    cells = [(i, j) for i in range(side) for j in range(side)]
    pairs = [((i, j), other) for i, j in cells for other in [(i + 1, j), (i, j + 1)] if max(other) < side]
    return [(f"{a[0]}-{a[1]}", f"{b[0]}-{b[1]}", rate, hours) for a, b in pairs]
