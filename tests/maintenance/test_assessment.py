import math

import pandas as pd
import pytest
from pytest import approx

from relkit import maintenance
from relkit.maintenance import views
from tests.maintenance.schemes import assessed, given


@pytest.mark.parametrize(
    ("row", "wear", "restored", "due"),
    [
        (0, 1, [0.9934, 0.9960, 0.9895, 0.9767, 0.9453], 26),
        (0, 5, [0.9675, 0.9453, 0.9149, 0.8570, 0.7280], 5),
        (1, 1, [0.9650, 0.9495, 0.9169, 0.8551, 0.7185], 5),
        (2, 1, [0.9590, 0.9380, 0.9003, 0.8294, 0.6762], 4),
    ],
)
def test_the_papers_consumers(row, wear, restored, due):
    result = maintenance.assess(maintenance.example(wear_factor=wear))
    consumer = result.consumers.iloc[row]
    years = result.years[result.years["consumer"] == consumer["consumer"]].set_index("year")
    assert years["reliability_after_repair"][[1, 2, 3, 5, 10]].tolist() == approx(restored, abs=5e-5)
    assert consumer["overhaul_year"] == due


@pytest.mark.parametrize(("number", "years"), [(1, [2]), (2, [7, 9])])
def test_only_three_printed_rows_disagree(number, years):
    table = views.published_table(number)
    assert table.frame["year"][table.failures()].tolist() == years


def test_overhaul_year_against_a_search_year_by_year():
    cases = [(rate, cost) for rate in (0.002, 0.03, 0.1, 0.16, 0.17, 2) for cost in (0, 1e4, 1e6, 3e6, 3.2e6)]
    rates, costs = zip(*cases, strict=True)
    for (rate, cost), due in zip(cases, given(rates, repair_cost=costs).consumers["overhaul_year"], strict=True):
        below = (t for t in range(1, 5000) if math.exp(-rate * t) + (t > 1) * cost / 3.66e6 < 0.85)
        assert (None if pd.isna(due) else due + 1) == next(below, None)


def test_a_reliability_exactly_at_the_limit_holds_it():
    result = given([-math.log(0.85) / t for t in range(1, 40)], repair_cost=0)
    assert result.consumers["overhaul_year"].tolist() == list(range(1, 40))


def test_the_required_spending_buys_exactly_its_year():
    required = given([0.05]).years["required_repair_cost"]
    assert required[:3].tolist() == [0, 0, 0]
    assert required[9] == approx(3.66e6 * (0.85 - math.exp(-0.5)))
    assert given([0.05] * 7, repair_cost=required[3:].tolist()).consumers["overhaul_year"].tolist() == [*range(4, 11)]
    assert given([0.05], repair_cost=required[9] - 1).consumers["overhaul_year"][0] == 9


def test_no_spending_mends_year_one():
    result = given([0.5], repair_cost=1e9)
    row = result.consumers.iloc[0]
    assert (row["overhaul_year"], row["meets_norm"]) == (0, False)
    assert math.isnan(row["required_repair_cost"]) and math.isnan(result.years["required_repair_cost"][0])
    assert result.years["damage_after_repair"][:2].tolist() == approx([3.66e6 * (1 - math.exp(-0.5)), 0])


def test_own_limit_and_usual_estimate():
    result = given([0.01, 0.01], repair_cost=0, reliability_limit=[0.95, None], repair_hours=[87.6, None])
    assert result.consumers["overhaul_year"].tolist() == [5, 16]
    assert result.consumers["ens_kwh"].tolist() == approx([100, math.nan], nan_ok=True)


def test_wear_multiplies_the_result_and_not_the_elements():
    result = assessed([("S", "C", 1, 43.8)] * 2, ["C"], wear_factor=5)
    assert result.consumers.loc[0, ["failure_rate", "repair_hours"]].tolist() == approx([0.05, 21.9])
    assert result.reduction.iloc[-1][["parts", "failure_rate"]].tolist() == ["[1] × 5", approx(0.05)]
    assert result.importance["share"].tolist() == approx([1, 1])
