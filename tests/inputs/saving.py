"""Saving the toy study in the ways that users do."""

import openpyxl
import pandas as pd
import pytest

from relkit import StudyError
from tests.toy import TOY

PLANTS = "plant\nГРЭС\nСеверная ТЭЦ\n"
UNITS = "unit,plant,capacity_mw\nБлок 1,ГРЭС,1200.5\n007,Северная ТЭЦ,60\n"
ROWS = [["unit", "plant", "capacity_mw"], ["Блок 1", "ГРЭС", 1200.5], ["007", "Северная ТЭЦ", 60]]


def folder(path, **tables):
    for name, text in {"plants": PLANTS, "units": UNITS, **tables}.items():
        if text is not None:
            (path / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def workbook(path, rows=ROWS, merge=()):
    book = openpyxl.Workbook()
    book.active.title = "plants"
    for name in PLANTS.splitlines():
        book.active.append([name])
    sheet = book.create_sheet("units")
    for row in rows:
        sheet.append(row)
    for cells in merge:
        sheet.merge_cells(cells)
    book.save(path / "study.xlsx")
    return path / "study.xlsx"


def assert_reads_clean(source):
    study = TOY.load(source)
    assert study.units[["unit", "plant", "capacity_mw"]].to_numpy().tolist() == ROWS[1:]
    return study


def problems(source, **settings):
    with pytest.raises(StudyError) as caught:
        TOY.load(source, **settings)
    return caught.value.problems


def only_problem(source, **settings):
    (problem,) = problems(source, **settings)
    return problem


def column(path, header, *cells, delimiter=";"):
    """The study with one more column in `units`, a unit for each cell."""
    frame = pd.DataFrame(
        {"unit": [f"u{i}" for i in range(len(cells))], "plant": "ГРЭС", "capacity_mw": 1, header: cells}
    )
    return folder(path, units=frame.to_csv(index=False, sep=delimiter))
