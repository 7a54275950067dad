import pandas as pd
import pytest

import relkit
from tests.inputs.saving import folder, only_problem, problems
from tests.toy import TOY, frames


def test_all_problems_come_at_once():
    found = problems(frames(unit=["a", "a"], plant=["ГРЕС", None], capacity_mw=["x", -1]), sed=2)
    places = {(problem.row, problem.column or problem.setting) for problem in found}
    assert places == {(2, "capacity_mw"), (3, "capacity_mw"), (3, "plant"), (2, "plant"), (3, "unit"), (None, "sed")}
    text = "\n".join(map(str, found))
    assert all(words in text for words in ["Did you mean “ГРЭС”?", "Did you mean “seed”?", "repeats row 2"])


def test_the_message_follows_the_language():
    problem = only_problem(frames(capacity_mw=[1, -2.5]))
    assert str(problem) == "table “units”, row 3, column “capacity_mw”, value “-2.5”: expected at least 0."
    relkit.set_language("ru")
    assert str(problem) == "таблица «units», строка 3, столбец «capacity_mw», значение «-2,5»: ожидается не меньше 0."


def test_a_fault_in_every_row_is_counted_not_listed():
    found = problems(frames(unit=list(map(str, range(500))), plant="ГРЭС", capacity_mw="x"))
    assert len(found) == 21
    assert "480 more rows" in str(found[-1])


def test_a_missing_table_does_not_make_every_reference_wrong():
    assert only_problem({"units": frames()["units"]}).table == "plants"


def test_settings_in_russian_with_units_and_overrides(tmp_path):
    path = folder(tmp_path, Настройки="Параметр;Значение\nНорматив, ГВт;0,5\nseed;7\n")
    assert (TOY.load(path).settings["norm_mw"], TOY.load(path).settings["seed"]) == (500, 7)
    assert TOY.load(path, seed="9").settings["seed"] == 9
    assert TOY.load(path, seed=None).settings["seed"] == 1


def test_bad_settings(tmp_path):
    found = problems(folder(tmp_path, settings="name,value\nseed,1.5\nnorm_mw,1\nnorm_mw,2\nnorm_mv,3\n"))
    assert [problem.row for problem in found] == [2, 4, 5]


@pytest.mark.parametrize(
    ("hours", "row", "words"),
    [
        ([0, 1, 4], 4, "from 2024-01-01 02:00 to 2024-01-01 03:00"),
        ([0, 1, 1], 4, "repeated"),
        ([0, 2, 1], 4, "earlier"),
        ([0, 0.5], 3, "one hour"),
    ],
)
def test_faults_in_an_hourly_series_are_named(hours, row, words):
    load = pd.DataFrame({"time": pd.Timestamp("2024") + pd.to_timedelta(hours, "h"), "ГРЭС": 1})
    problem = only_problem(frames() | {"load": load})
    assert problem.row == row
    assert words in str(problem)


def test_a_wide_column_must_be_a_known_name():
    assert "Did you mean “ГРЭС”?" in str(only_problem(frames() | {"load": pd.DataFrame({"ГРЕС": [1]})}))


def test_frames_may_carry_their_key_in_the_index_and_are_left_alone():
    given = frames()
    given["units"] = given["units"].set_index("unit")
    before = given["units"].copy()
    assert TOY.load(given).units["unit"].tolist() == ["Блок 1", "007"]
    pd.testing.assert_frame_equal(given["units"], before)


def test_replace_checks_again_and_leaves_the_original():
    study = TOY.load(frames(), seed=5)
    revised = study.replace(units=study.units.assign(capacity_mw=1), norm_mw=2)
    assert (revised.units["capacity_mw"].tolist(), revised.settings["seed"], revised.settings["norm_mw"]) == (
        [1, 1],
        5,
        2,
    )
    assert study.units["capacity_mw"].tolist() == [1200.5, 60]
    with pytest.raises(relkit.StudyError, match="not found in: plants"):
        study.replace(plants=study.plants.head(1))


def test_frames_with_levels_and_odd_cells():
    given = frames()
    header = pd.MultiIndex.from_tuples([("unit", ""), ("plant", "Unnamed: 1_level_1"), ("Мощность", "ГВт")])
    units = given["units"].assign(capacity_mw=[1, 2])
    assert TOY.load(given | {"units": units.set_axis(header, axis=1)}).units["capacity_mw"].tolist() == [1000, 2000]
    indexed = units.set_index(["plant", "unit"], drop=False).drop(columns="unit")
    assert TOY.load(given | {"units": indexed}).units["unit"].tolist() == ["Блок 1", "007"]
    assert only_problem(frames(cost=[[1, 2], 1])).row == 2
