import numpy as np
import pandas as pd
import pytest

from relkit import StudyError, adequacy
from tests.adequacy.history.synthetic import hours

OPERATION = ["name", "running_hours", "reserve_hours", "forced_hours", "reduction_mw"]


def study(settings=None, **tables):
    units = {
        "unit": ["G", "F1", "F2"],
        "zone": "A",
        "capacity_mw": [100, 60, 60],
        "outage_rate": [0.5, None, None],
        "type": ["dispatchable", "fixed", "fixed"],
        "last_year": [None, None, 2027],
    }
    given = {"zones": pd.DataFrame({"zone": ["A"]}), "units": pd.DataFrame(units), "load": pd.DataFrame({"A": [70.0]})}
    return adequacy.load(given | tables, **{"first_year": 2027, "engine": "exact"} | (settings or {}))


def operation(*rows):
    return pd.DataFrame(rows, columns=OPERATION)


def monthly(mw_by_year, unit="F2"):
    months = pd.period_range(f"{min(mw_by_year)}-01", f"{max(mw_by_year)}-12", freq="M")
    energy = months.year.map(mw_by_year) * months.days_in_month * 24
    return pd.DataFrame({"unit": unit, "year": months.year, "month": months.month, "energy_mwh": energy})


def fixed(given, year=2027):
    return adequacy.prepare(given).tables(year)["fixed_generation"].set_index(["month", "hour"])["output_mw"]


def test_hourly_output_is_averaged_over_the_last_three_years():
    time = hours(2020, 2023)
    output = time.month + time.hour + time.year.map({2020: 20, 2021: 0, 2022: 3, 2023: 6})
    profile = fixed(study(fixed_history=pd.DataFrame({"time": time, "F1": output})))
    assert profile[7, 18] == pytest.approx(7 + 18 + 3)
    assert profile[1, 0] == pytest.approx(1 + 3)


def test_monthly_output_is_spread_over_the_hours_with_leap_days():
    profile = fixed(study(fixed_monthly=monthly({2021: 55, 2022: 10, 2023: 10, 2024: 40})))
    np.testing.assert_allclose(profile[1], 20)
    np.testing.assert_allclose(profile[2], (28 * 10 + 28 * 10 + 29 * 40) / 85)


def test_hourly_records_come_first_and_a_retired_unit_drops_out():
    hourly = pd.DataFrame({"time": hours(2023, 2023), "F1": 30.0})
    by_month = pd.concat([monthly({2023: 12}), monthly({2023: 50}, "F1")])
    given = study({"years": 2}, fixed_history=hourly, fixed_monthly=by_month)
    np.testing.assert_allclose(fixed(given, 2027), 42)
    np.testing.assert_allclose(fixed(given, 2028), 30)
    assert any("less than the three years" in warning for warning in given.warnings)


def test_repairs_are_the_monthly_mean_of_ten_years():
    rows = [
        ("A", year, month, 90 if year < 2014 else month + year - 2014)
        for year in range(2012, 2024)
        for month in range(1, 13)
    ]
    given = study(repair_history=pd.DataFrame(rows, columns=["zone", "year", "month", "reduction_mw"]))
    np.testing.assert_allclose(adequacy.assess(given).derived_repairs["reduction_mw"], np.arange(1, 13) + 4.5)
    assert not any("120 months" in warning for warning in given.warnings)


def test_missing_months_of_repairs_are_named():
    given = study(
        repair_history=pd.DataFrame({"zone": "A", "year": [2022, 2023], "month": 1, "reduction_mw": [30, 50]})
    )
    assert any("lacks some of the last 120 months for: A" in warning for warning in given.warnings)
    assert adequacy.assess(given).system["eens_mwh"][0] == pytest.approx(0.5 * 10 + 0.5 * 70)


def test_operating_hours_replace_the_outage_rate():
    result = adequacy.assess(study(operating_history=operation(("G", 7000, 2200, 800, None))))
    assert result.system["deficit_probability"][0] == pytest.approx(0.08)
    assert any("replaced with those from its operating hours: G" in warning for warning in result.warnings)


@pytest.mark.parametrize("again", [(None, None), (0, 0), (7000, 2000)])
def test_steps_share_one_total_of_hours(again):
    history = operation(("G", 7000, 2000, 600, None), ("G", *again, 300, 40), ("G", *again, 100, 20))
    system = adequacy.assess(study(operating_history=history)).system
    assert system["deficit_probability"][0] == pytest.approx(0.06 + 0.03)
    assert system["eens_mwh"][0] == pytest.approx(0.06 * 70 + 0.03 * 10)


def test_an_element_gets_its_outage_rate():
    given = study(elements=pd.DataFrame({"element": ["E"]}), operating_history=operation(("E", 9900, 50, 50, None)))
    assert adequacy.year_models(given)[0].network.outage_rate.tolist() == [0.005]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"operating_history": operation(("G", 0, 0, 0, None))}, "all the hours are zero"),
        ({"operating_history": operation(("G", None, None, 5, None))}, "a value is required"),
        ({"operating_history": operation(("G", 10, 0, 1, 101))}, "at most the unit's capacity"),
        ({"operating_history": operation(("G", 10, 0, 1, None), ("G", 20, 0, 1, 50))}, "a different figure"),
        (
            {"operating_history": operation(("E", 9, 0, 1, 5)), "elements": pd.DataFrame({"element": ["E"]})},
            "in or out",
        ),
        (
            {"operating_history": operation(("G", 9, 0, 1, None)), "elements": pd.DataFrame({"element": ["G"]})},
            "Rename",
        ),
        ({"fixed_monthly": monthly({2023: 10}, "G")}, "only a unit of the type"),
        ({"fixed_monthly": monthly({2023: 10}).head(10)}, "lacks records for months 11, 12"),
        ({"fixed_monthly": monthly({2023: 10_000})}, "many times its capacity"),
    ],
)
def test_unusable_records_are_refused(tables, message):
    with pytest.raises(StudyError, match=message):
        study(**tables)


def test_a_study_whose_fixed_generation_changes_is_saved_by_year(tmp_path):
    history = adequacy.prepare(study({"years": 2}, fixed_monthly=monthly({2023: 12})))
    with pytest.raises(StudyError, match="Name a year"):
        history.ready()
    folder = history.save(tmp_path / "ready")
    shed = [adequacy.assess(adequacy.load(folder / str(year))).system["eens_mwh"].item() for year in (2027, 2028)]
    assert shed == pytest.approx([0.5 * 58, 0.5 * 70])


def test_the_report_names_the_records_and_the_formula_that_were_used():
    repairs = pd.DataFrame({"zone": "A", "year": [2010, 2023, 2024], "month": [1, 3, 2], "reduction_mw": 5})
    history = adequacy.prepare(study(fixed_monthly=monthly({2024: 10}), repair_history=repairs))
    assert "from 2023-03-01 to 2024-02-29" in str(adequacy.views.history.planned_repairs(history)[0])
    assert str(adequacy.views.history.fixed_generation(history)[0]).endswith("by formula (11).")
