import numpy as np
import pandas as pd
import pytest

from relkit import StudyError, adequacy
from tests.adequacy.history.synthetic import hours, records, tables, true_load


def prepared(**changes):
    return adequacy.prepare(adequacy.load(tables(**changes)))


def warnings(preparation):
    return "\n".join([*preparation.study.warnings, *map(str, preparation.notes)])


@pytest.mark.parametrize(("year", "length"), [(2027, 8760), (2028, 8784)])
def test_the_shape_is_recovered_through_growth_and_leap_days(year, length):
    ready = prepared().tables(year)
    assert len(ready["load"]) == length
    np.testing.assert_allclose(ready["load"]["A"], true_load(year, 10e6), rtol=1e-6)
    assert ready["load"]["B"].sum() == pytest.approx(4e6)
    np.testing.assert_allclose(ready["load_covariance"][["A", "B"]], 0, atol=1e-12)


def test_holidays_are_rest_days_in_the_past_and_in_the_forecast():
    days = [f"{year}-{day}" for year in (*range(2019, 2024), 2027) for day in ("01-01", "01-07", "03-08", "11-04")]
    history = prepared(load_history=records(holidays=days), holidays=pd.DataFrame({"date": days}))
    np.testing.assert_allclose(history.tables(2027)["load"]["A"], true_load(2027, 10e6, days), rtol=1e-6)


def test_a_worked_saturday_is_a_working_day():
    history = prepared(holidays=pd.DataFrame({"date": ["2027-02-20"], "working": ["yes"]}))
    noon = history.tables(2027)["load"].set_index("time")["A"].at_time("12:00")
    assert noon["2027-02-20"].item() == noon["2027-02-19"].item() == pytest.approx(noon["2027-02-21"].item() / 0.85)
    assert "no dates in 2019, 2020" in warnings(history)


def test_the_covariance_is_recovered():
    truth, load = np.array([[9, 3], [3, 4]]) * 1e-4, records()
    load[["A", "B"]] /= 1 + np.random.default_rng(1).multivariate_normal([0, 0], truth, len(load))
    found = prepared(load_history=load).tables(2027)["load_covariance"].set_index("name")
    np.testing.assert_allclose(found, truth, rtol=0.04)


def test_a_deviation_is_relative_to_the_actual_load():
    """Odd years are 80 and even ones 120 in the first half of the day, and the other way round in the second."""
    time = hours(2020, 2023)
    load = pd.DataFrame({"time": time, "A": np.where((time.year + (time.hour < 12)) % 2, 120.0, 80.0), "B": 400.0})
    variance = prepared(load_history=load).load.covariance[0, 0]
    assert variance == pytest.approx(((20 / 80) ** 2 + (20 / 120) ** 2) / 2, rel=0.02)


def test_the_effect_of_temperature_is_recovered_and_taken_out():
    """Thirty years of temperatures set the norm, and the five years of load had cold Januaries."""
    days, rng = pd.date_range("1994-01-01", "2023-12-31"), np.random.default_rng(2)
    weather = pd.Series(rng.normal(0, 4, len(days)) - 6 * ((days.year >= 2019) & (days.month == 1)), days)
    weather -= weather.groupby(days.strftime("%m%d").str.replace("0229", "0228")).transform("mean")
    slopes = np.array([-0.01, -0.01, -0.008, -0.005, 0, 0.002, 0.006, 0.006, 0, -0.004, -0.008, -0.01])
    load = records()
    effect = 1 + slopes[load["time"].dt.month - 1] * weather[load["time"].dt.normalize()].to_numpy()
    load["A"] *= effect
    temperatures = pd.DataFrame({"date": days, "A": 5 - 15 * np.cos(np.pi * (days.month - 1) / 6) + weather.to_numpy()})

    history, truth = prepared(load_history=load, temperature_history=temperatures), true_load(2027, 10e6)
    np.testing.assert_allclose(history.results["derived_temperature"]["slope"], slopes, atol=1e-5)
    np.testing.assert_allclose(history.tables(2027)["load"]["A"], truth, rtol=1e-4)
    assert history.load.covariance[0, 0] == pytest.approx(np.var(1 / effect), rel=0.05)
    assert "no temperatures for the recorded days of: B" in warnings(history)
    assert prepared(load_history=load).tables(2027)["load"]["A"][0] > 1.03 * truth[0]


def test_gaps_do_not_tilt_the_shape_and_are_named():
    load = records()
    load = load[~load["time"].between("2021-01-01", "2021-03-31 23:00") & (load["time"] >= "2019-07-01")]
    load.loc[load["time"] == "2022-05-05 07:00", "B"] = np.nan
    history = prepared(load_history=load)
    np.testing.assert_allclose(history.tables(2027)["load"]["B"], true_load(2027, 4e6), rtol=1e-5)
    np.testing.assert_allclose(history.load.covariance, 0, atol=1e-10)
    assert "2161 hours lack readings" in warnings(history)
    assert "2021-01-01 00:00 to 2021-03-31 23:00, 2022-05-05 07:00" in warnings(history)
    assert "shorter than the 5 years" in warnings(history)


def test_repeated_hours_are_averaged_and_named():
    load = records()
    twice = load[load["time"] == "2020-10-25 02:00"]
    load = pd.concat([load.drop(twice.index), twice.assign(A=twice["A"] + 90), twice.assign(A=twice["A"] - 90)])
    history = prepared(load_history=load)
    np.testing.assert_allclose(history.tables(2027)["load"]["A"], true_load(2027, 10e6), rtol=1e-6)
    assert "1 hour stands more than once" in warnings(history)
    assert "2020-10-25 02:00" in warnings(history)
    assert "shorter" not in warnings(history)


def test_metering_faults_are_skipped_and_named():
    load = records()
    load.loc[[100, 5000, 9000], "A"] = [0, 1.2, 900_000]
    history = prepared(load_history=load)
    np.testing.assert_allclose(history.load.covariance, 0, atol=1e-10)
    assert "in 3 hours a reading is zero" in warnings(history)


def test_contradicting_covariances_are_mended():
    """A moves with B in one year and with C in another, while B and C move apart in a third."""
    load = records(2021, 2023).assign(C=lambda frame: frame["B"])
    noise, year = np.random.default_rng(3).normal(0, 0.03, len(load)), load["time"].dt.year
    for name, signs in {"A": (1, 1, np.nan), "B": (1, np.nan, 1), "C": (np.nan, 1, -1)}.items():
        load[name] *= 1 + noise * year.map(dict(zip((2021, 2022, 2023), signs, strict=True)))
    forecast = pd.DataFrame({"territory": ["A", "B", "C"], "year": 2027, "energy_mwh": [10e6, 4e6, 4e6]})
    history = prepared(zones=pd.DataFrame({"zone": ["A", "B", "C"]}), load_history=load, energy_forecast=forecast)
    assert np.linalg.eigvalsh(history.load.covariance).min() > -1e-12
    np.testing.assert_allclose(np.diag(history.load.covariance), 0.03**2, rtol=0.1)
    assert "contradicted" in warnings(history)


def test_assess_uses_the_history_year_by_year():
    """With a firm 500 MW, B is short in exactly the hours whose true load is above that."""
    result = adequacy.assess(adequacy.load(tables(), years=2, precision=0, max_states=1))
    lole = result.zones.set_index(["zone", "year"])["lole_hours"]["B"]
    assert lole.to_dict() == {year: pytest.approx((true_load(year, 4e6) > 500).sum()) for year in (2027, 2028)}
    assert result.derived_peaks["peak_mw"][0] == pytest.approx(true_load(2027, 10e6).max())


def _half_year():
    return records(2023, 2023).query("time < '2023-07-01'")


def _forecast(**changes):
    return tables()["energy_forecast"].assign(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (lambda: {"energy_forecast": None}, "needs the energy forecast"),
        (lambda: {"energy_forecast": _forecast().query("territory == 'A'")}, "“B” has no forecast for 2027"),
        (lambda: {"energy_forecast": _forecast(territory=["A", "BB"] * 2)}, "Did you mean “B”"),
        (lambda: {"energy_forecast": _forecast(energy_mwh=10.0)}, "Check the unit"),
        (lambda: {"load_history": _half_year()}, "missing in months 7, 8, 9, 10, 11, 12"),
        (lambda: {"load_history": records(2023, 2023).assign(B=np.nan)}, "has no figures"),
        (lambda: {"load_history": records(2023, 2023).assign(B=0.0)}, "a reading above zero"),
        (lambda: {"load_history": _half_year().assign(time=lambda f: f["time"] + pd.Timedelta("30min"))}, "whole hour"),
        (lambda: {"temperature_history": pd.DataFrame({"date": ["2020-01-01"], "X": [1]})}, "no such column"),
    ],
)
def test_unusable_history_is_refused(changes, message):
    with pytest.raises(StudyError, match=message):
        adequacy.load(tables(**changes()))
