"""Firm capacity and ELCC against closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from relkit import StudyError, adequacy
from tests.adequacy.planning.cases import assess, candidates, capacity_distribution, tables

FLEET = [(100, 0.05)] * 6 + [(200, 0.1)]


def one_zone(**more):
    return tables({"A": 560}, [("A", *unit) for unit in FLEET], **more)


def requests(*names, **columns):
    return pd.DataFrame({"name": names, **columns})


def risk(units, added=0.0):
    return sum(chance * norm.sf(mw - added, 560, 56) for mw, chance in capacity_distribution(units).items())


def true_elcc(without, with_it):
    return brentq(lambda added: risk(with_it, added) - risk(without), -1, 300)


def test_firm_capacity_where_the_load_is_certain():
    """Of four 100 MW units two are out with probability 0.014, and three with 0.0005: 200 MW must do for 330."""
    for engine in ("exact", "monte_carlo"):
        firm = assess(tables({"A": 330}, [("A", 100, 0.05)] * 4), engine=engine).firm_capacity
        assert firm["firm_mw"].item() == pytest.approx(130, abs=0.01)


def test_firm_capacity_is_what_clears_the_flag_in_the_zone_itself():
    """C sheds 55 MW at a price of 1; at B the price is 0.5, so B needs twice that."""
    units = [("A", 600, 0), ("B", 190, 0), ("C", 100, 0)]
    given = tables({"A": 100, "B": 200, "C": 300}, units, [("A", "B", 500), ("B", "C", 500), ("A", "C", 100)])
    firm = assess(given, max_states=1000).firm_capacity
    assert dict(zip(firm["zone"], firm["firm_mw"], strict=True)) == pytest.approx({"B": 110, "C": 55})


def test_firm_capacity_leaves_out_a_deficit_elsewhere():
    given = tables({"A": 50, "B": 10, "C": 90}, [("B", 500, 0)], [("A", "B", 20), ("B", "C", 20)])
    np.testing.assert_allclose(assess(given, max_states=1000).firm_capacity["firm_mw"], [30, 70], atol=0.05)


@pytest.mark.parametrize("sampling", ["plain", "importance"])
def test_the_interval_of_firm_capacity_covers_the_truth(sampling):
    truth = -brentq(lambda added: risk(FLEET, added) - 0.004, -400, 0)
    assert assess(one_zone(), engine="exact", load_sigma=0.1).firm_capacity["firm_mw"].item() == pytest.approx(
        truth, abs=0.01
    )
    runs = pd.concat(
        [assess(one_zone(), load_sigma=0.1, seed=seed, sampling=sampling).firm_capacity for seed in range(20)]
    )
    assert ((runs["firm_mw_low"] <= truth) & (truth <= runs["firm_mw_high"])).sum() >= 15
    assert (runs["firm_mw_high"] - runs["firm_mw_low"]).mean() < 5 * runs["firm_mw"].std()


def test_the_firm_capacity_of_a_long_period_brings_it_exactly_to_the_norm():
    units = [("A", 30 + 7 * n, 0.05) for n in range(10)]
    repairs = pd.DataFrame({"zone": ["A"], "month": [2], "reduction_mw": [40]})
    given = tables({"A": 0}, units, planned_repairs=repairs) | {
        "load": pd.DataFrame({"A": np.linspace(550, 400, 1200)})
    }
    firm = assess(given, engine="exact", load_sigma=0.05).firm_capacity["firm_mw"].item()
    given["units"] = tables({"A": 0}, [*units, ("A", firm, 0)])["units"]
    assert assess(given, engine="exact", load_sigma=0.05).zones["adequacy"].item() == pytest.approx(0.996, abs=1e-6)


def test_exact_elcc_of_a_unit_and_of_candidates():
    offered = candidates(("new", "generation", "A", 150, 0, 1, 0.2), ("firm", "generation", "A", 40, 0, 1, 0))
    given = one_zone(candidates=offered, elcc_requests=requests("U6", "new", "firm"))
    expected = [true_elcc(FLEET[:-1], FLEET), true_elcc(FLEET, [*FLEET, (150, 0.2)]), 40]
    np.testing.assert_allclose(assess(given, engine="exact", load_sigma=0.1).elcc["elcc_mw"], expected, atol=0.01)


def test_the_interval_of_elcc_covers_the_truth():
    truth, given = true_elcc(FLEET[:-1], FLEET), one_zone(elcc_requests=requests("U6"))
    settings = {"load_sigma": 0.1, "max_states": 5000, "firm_capacity": False}
    runs = pd.concat([assess(given, seed=seed, **settings).elcc for seed in range(30)])
    assert ((runs["elcc_mw_low"] <= truth) & (truth <= runs["elcc_mw_high"])).sum() >= 23
    assert runs["elcc_mw"].mean() == pytest.approx(truth, rel=0.01)
    assert (runs["elcc_mw_high"] - runs["elcc_mw_low"]).mean() < 5 * runs["elcc_mw"].std()


@pytest.mark.parametrize(("spare", "expected"), [(1000, 30), (0, 0)])
def test_a_link_carries_load_only_if_there_is_power_behind_it(spare, expected):
    units = [("A", *unit) for unit in FLEET] + [("B", spare, 0)]
    offered = candidates(("T", "link", "AB", 30, 0, 1))
    given = tables({"A": 660, "B": 0}, units, [("A", "B", 20)], candidates=offered, elcc_requests=requests("T"))
    elcc = assess(given, max_states=5000).elcc
    assert elcc[["zone", "elcc_mw"]].to_numpy().tolist() == [["A", pytest.approx(expected, abs=0.05)]]


def test_wind_counts_only_by_its_hourly_table():
    """It gives 50 MW in the one hour that has any risk."""
    given = one_zone(elcc_requests=requests("W")) | {"load": pd.DataFrame({"A": [560, 1]})}
    given["units"].loc[len(FLEET)] = ["W", "A", 120, None]
    given["units"]["type"] = ["dispatchable"] * len(FLEET) + ["wind"]
    with pytest.raises(StudyError, match="counts as zero"):
        adequacy.load(given)
    elcc = assess(given | {"renewable_generation": pd.DataFrame({"W": [50, 120]})}, load_sigma=0.1).elcc
    assert elcc["elcc_mw"].item() == pytest.approx(50, abs=0.05)


def test_elcc_is_blank_where_there_are_no_deficits():
    result = assess(tables({"A": 10}, [("A", 100, 0), ("A", 20, 0)], elcc_requests=requests("U1")), max_states=1000)
    assert result.elcc["elcc_mw"].isna().all()
    assert any("ELCC is left blank" in warning for warning in result.warnings)


def test_a_request_for_another_year_is_refused():
    with pytest.raises(StudyError, match="a year of the study: 2030"):
        adequacy.load(one_zone(elcc_requests=requests("U0", year=[2031])), first_year=2030)
