"""The accident coefficient (Кав) and availability of generating units, from a log of dispatch requests.

>>> from relkit import outages
>>> units = outages.assess(outages.example()).units.set_index("full_name")
>>> round(float(units.loc["Центральная ГРЭС, Блок 1", "accident_coefficient"]), 2)
0.07
"""

from relkit.method import Method
from relkit.outages import views
from relkit.outages.assessment import assemble, assess
from relkit.outages.checks import check
from relkit.outages.indicators import by_cause, by_year, unit_indicators, weighted_means
from relkit.outages.log import read_log
from relkit.outages.outline import TITLE, report
from relkit.outages.overlaps import share_capacity
from relkit.outages.results import INDICATORS, RESULTS
from relkit.outages.states import states_at_coefficient, unit_states
from relkit.outages.tables import SETTINGS, TABLES

__all__ = [
    "assemble",
    "assess",
    "by_cause",
    "by_year",
    "example",
    "load",
    "read_log",
    "share_capacity",
    "states_at_coefficient",
    "unit_indicators",
    "unit_states",
    "views",
    "weighted_means",
]

METHOD = Method("outages", TITLE, TABLES, SETTINGS, RESULTS, check, assess, report, indicators=INDICATORS)
load = METHOD.load
example = METHOD.example
