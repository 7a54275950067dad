"""Small studies, and a way to assess them exactly that shares nothing with relkit."""

import itertools

import numpy as np
import pandas as pd

from relkit import adequacy

CANDIDATE = ["candidate", "kind", "target", "step_mw", "max_steps", "cost", "outage_rate", "direction"]


def candidates(*rows):
    return pd.DataFrame([(*row, None, None)[: len(CANDIDATE)] for row in rows], columns=CANDIDATE)


def tables(load, units, links=(), **more):
    """One hour. `units` are (zone, MW, outage rate), and `links` (from, to, MW both ways)."""
    given = {
        "zones": pd.DataFrame({"zone": list(load)}),
        "load": pd.DataFrame([load]),
        "units": pd.DataFrame(
            [(f"U{n}", *unit) for n, unit in enumerate(units)], columns=["unit", "zone", "capacity_mw", "outage_rate"]
        ),
        "links": pd.DataFrame(
            [(start + end, start, end, mw, mw, 1.0) for start, end, mw in links],
            columns=["link", "from_zone", "to_zone", "forward_mw", "reverse_mw", "reactance"],
        ),
    }
    return given | more


def assess(given, **settings):
    return adequacy.assess(adequacy.load(given, **{"precision": 0, "max_states": 40_000, "workers": 1} | settings))


def steps(result):
    return result.plan.groupby("candidate")["steps"].sum().to_dict()


def capacity_distribution(units):
    """{MW available: probability} of (MW, outage rate) units."""
    found = {0: 1.0}
    for mw, rate in units:
        earlier, found = found, {}
        for (have, chance), (added, share) in itertools.product(earlier.items(), [(mw, 1 - rate), (0, rate)]):
            found[have + added] = found.get(have + added, 0) + chance * share
    return found


def two_zone_risks(load, units, tie_mw):
    """A zone is in deficit if it is short even with a full tie, or if both together are short and the tie has room."""
    tables = [capacity_distribution([unit[1:] for unit in units if unit[0] == zone]) for zone in load]
    risks = np.zeros(2)
    for (first, p), (second, q) in itertools.product(*(table.items() for table in tables)):
        spare = np.array([first, second]) - list(load.values())
        risks += p * q * ((spare < -tie_mw) | ((spare.sum() < 0) & (spare < tie_mw)))
    return risks
