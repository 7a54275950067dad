"""What a release gave stays: its names, its studies and its result folders."""

import csv
import json
import shutil
from pkgutil import resolve_name

import pytest

import relkit
from relkit.method import find_method
from tests.surface import RELEASED, line, parsed, surface

SAVED = sorted(RELEASED.parent.glob("format-*/*"))
each_saved = pytest.mark.parametrize("folder", SAVED, ids=lambda path: f"{path.parent.name}-{path.name}")


def test_no_public_name_has_gone():
    released = parsed(RELEASED.read_text(encoding="utf-8").splitlines())
    now = parsed([*surface(), *(line(name, resolve_name(name)) for name in released if name.startswith("relkit."))])
    assert {
        name: parts - now.get(name, set()) for name, parts in released.items() if name not in now or parts - now[name]
    } == {}


@each_saved
def test_a_saved_study_still_loads_and_gives_its_tables(folder):
    method = find_method(folder.name)
    result = method.assess(method.load(folder / "study"))
    for name, frame in relkit.open_result(folder / "result").tables.items():
        assert set(frame) <= set(result.tables[name])


@each_saved
def test_a_saved_result_opens_whole(folder):
    opened = relkit.open_result(folder / "result")
    assert set(opened.tables) == {path.stem for path in (folder / "result/tables").iterdir()}
    for name, frame in opened.tables.items():
        header, *rows = csv.reader((folder / f"result/tables/{name}.csv").read_text(encoding="utf-8").splitlines())
        assert list(frame) == header
        assert frame.isna().to_numpy().tolist() == [[cell == "" for cell in row] for row in rows]


def test_a_newer_or_broken_folder_is_refused(tmp_path):
    folder = shutil.copytree(SAVED[0] / "result", tmp_path / "result")
    next((folder / "tables").iterdir()).unlink()
    with pytest.raises(relkit.StudyError, match="not a whole result folder"):
        relkit.open_result(folder)
    (folder / "run.json").write_text(json.dumps({"format_version": 999}), encoding="utf-8")
    with pytest.raises(relkit.StudyError, match="needs a newer relkit"):
        relkit.open_result(folder)
