"""Studies small enough to work out by hand, and ways to read what is shown of them."""

import pandas as pd

from relkit import adequacy
from relkit.views.chart import Chart
from relkit.views.outline import Bullets, Listing, Section

UNITS = ["unit", "zone", "capacity_mw", "outage_rate"]
LINKS = ["link", "from_zone", "to_zone", "forward_mw", "reverse_mw"]


def town_tables():
    """Town needs 100 MW. Its tie brings 50, so it sheds 50 MW whenever its own unit is out: a tenth of the time."""
    return {
        "zones": pd.DataFrame({"zone": ["Plant", "Town"]}),
        "units": pd.DataFrame([("big", "Plant", 500, 0), ("small", "Town", 60, 0.1)], columns=UNITS),
        "load": pd.DataFrame({"Plant": [50.0], "Town": [100.0]}),
        "links": pd.DataFrame([("tie", "Town", "Plant", 50, 50)], columns=LINKS),
    }


def town(tables=None, **settings):
    return adequacy.load(town_tables() | (tables or {}), **{"max_states": 20_000, "workers": 1, **settings})


def lone(**settings):
    """Two units of 100 MW for 150 MW: one is out with probability 0.18 and both with 0.01."""
    units = pd.DataFrame([("1", "A", 100, 0.1), ("2", "A", 100, 0.1)], columns=UNITS)
    tables = {"zones": pd.DataFrame({"zone": ["A"]}), "units": units, "load": pd.DataFrame({"A": [150.0]})}
    return adequacy.load(tables, **{"engine": "exact", **settings})


def retiring():
    """Town's unit never fails, but works only to the end of 2031."""
    units = town_tables()["units"].assign(outage_rate=0.0, last_year=[None, 2031])
    return town({"units": units}, first_year=2030, years=7, max_states=8000)


def flat(blocks):
    for block in blocks:
        yield from flat(block.blocks) if isinstance(block, Section) else [block]


def prose(blocks):
    parts = [block.items if isinstance(block, Bullets) else [block] for block in flat(blocks)]
    said = [str(part) for group in parts for part in group if not isinstance(part, Chart | Listing)]
    return " ".join(said).replace("\u00a0", " ")


def charts(blocks):
    return [block for block in flat(blocks) if isinstance(block, Chart)]


def listings(blocks):
    return [block for block in flat(blocks) if isinstance(block, Listing)]
