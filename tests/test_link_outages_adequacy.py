"""The notebook that carries unit states from `outages` to `adequacy`, against a convolution written here."""

import nbformat
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from relkit import adequacy, outages
from relkit.resources import bundled

STUDY = bundled("data", "outages_to_adequacy")


@pytest.fixture(scope="module")
def link():
    """The notebook's variables after its last cell."""
    variables = {}
    for cell in nbformat.read(bundled("notebooks", "outages_to_adequacy.ipynb"), as_version=4).cells:
        if cell.cell_type == "code":
            exec(cell.source.replace("lang = None", 'lang = "en"'), variables)
    return variables


def convolved(states):
    """The deficit probability and the unserved energy, over losses in whole MW."""
    units, load, repairs = (pd.read_csv(STUDY / f"{name}.csv") for name in ("units", "load", "planned_repairs"))
    lost = np.ones(1)
    for name in units["unit"]:
        own = states[states["full_name"] == name]
        lost = np.convolve(lost, np.bincount(own["reduction_mw"].astype(int), own["probability"]))
    months = pd.date_range("2025", periods=len(load), freq="h").month.to_numpy()
    margins = units["capacity_mw"].sum() - repairs["reduction_mw"].to_numpy()[months - 1] - load.iloc[:, 0]
    probability = np.mean([lost[margin + 1 :].sum() for margin in margins])
    return probability, sum(lost[margin:] @ np.arange(len(lost) - margin) for margin in margins)


def test_the_study_has_the_units_of_the_log_that_are_still_in_service(link):
    units = link["history"].units[outages.example().units["in_service_to"].isna()]
    assert link["system"].units[["unit", "capacity_mw"]].to_numpy().tolist() == (
        units[["full_name", "capacity_mw"]].to_numpy().tolist()
    )
    assert set(units["full_name"]) <= set(link["history"].unit_states["full_name"])


def test_both_cases_agree_with_the_convolution(link):
    for row, states in enumerate([link["history"].unit_states, link["improved"]]):
        assert link["cases"].loc[row, ["deficit_probability", "eens_mwh"]].tolist() == approx(convolved(states))


def test_the_improved_states_give_the_plant_the_mean_coefficient(link):
    history = link["history"]
    units = history.units[history.units["plant"] == link["plant"]].set_index("full_name")

    def mean_loss(states):
        return (states["reduction_mw"] * states["probability"]).groupby(states["full_name"]).sum()[units.index]

    forced = units["forced_hours"] * mean_loss(link["improved"]) / mean_loss(history.unit_states)
    coefficients = forced / (units["service_hours"] - units["planned_hours"] - forced)
    assert np.average(coefficients, weights=units["capacity_mw"]) == approx(link["target"])


def test_the_verdict_and_the_curve(link):
    (before, _), (after, _) = convolved(link["history"].unit_states), convolved(link["improved"])
    assert after < 0.004 < before
    assert f"from {before:.5f} to {after:.5f}" in str(link["verdict"])
    assert str(link["verdict"]).endswith("missed before and met after.")
    assert link["curve"]["deficit_probability"].is_monotonic_increasing
    assert link["curve"]["deficit_probability"].iloc[-1] == approx(before)


def test_a_saved_table_of_states_goes_into_an_adequacy_study_as_it_is(tmp_path):
    units = pd.DataFrame({"unit": ["Блок 1", "Блок 2"], "plant": ["А", "Б"], "company": "К", "capacity_mw": 300})
    events = pd.DataFrame({"unit": "Блок 1", "plant": ["А"], "kind": "АР", "hours": 876})
    outages.assess(outages.load({"units": units, "events": events})).save(tmp_path / "log", reports=False)
    study = tmp_path / "system"
    study.mkdir()
    (tmp_path / "log" / "tables" / "unit_states.csv").rename(study / "unit_states.csv")
    files = {
        "zones": "zone\nZ\n",
        "load": "Z\n400\n",
        "units": "unit,zone,capacity_mw,outage_rate\nБлок 1,Z,300,0.5\nБлок 2,Z,300,0.5\n",
    }
    for name, text in files.items():
        (study / f"{name}.csv").write_text(text, encoding="utf-8")
    # Only the first unit ever failed, for a tenth of the year; the other's row of no reduction overrides its rate.
    assert adequacy.assess(adequacy.load(study, engine="exact")).system.loc[0, "deficit_probability"] == approx(0.1)
