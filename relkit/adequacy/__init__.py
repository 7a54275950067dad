"""Balance reliability of a multi-zone power system: will generation and ties cover demand in every zone?"""

from typing import Any

from relkit.adequacy.assessment import assess, replay, summarise, year_models
from relkit.adequacy.checks import check
from relkit.adequacy.inputs import TABLES
from relkit.adequacy.outputs import RESULTS
from relkit.adequacy.settings import SETTINGS
from relkit.adequacy.simulation import simulate, simulate_years
from relkit.language import Text
from relkit.method import Method
from relkit.result import Result
from relkit.study import Study
from relkit.views.outline import Report

__all__ = ["assess", "example", "load", "replay", "simulate", "simulate_years", "summarise", "year_models"]


def _report(result: Result) -> Report:
    from relkit.adequacy.views import report

    return report(result)


METHOD = Method(
    name="adequacy",
    title=Text("Balance reliability of a power system", "Балансовая надёжность энергосистемы"),
    tables=TABLES,
    settings=SETTINGS,
    results=RESULTS,
    check=check,
    assess=assess,
    report=_report,
)


def load(source: Any, /, **settings: Any) -> Study:
    """Read and check a study from a path or a dict of DataFrames; keywords override its settings."""
    return METHOD.load(source, **settings)


def example(**settings: Any) -> Study:
    """The three-area IEEE test system, with one area's load raised until it misses the norm."""
    return METHOD.example(**settings)
