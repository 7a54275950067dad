"""Finding the table on a sheet: its header, and the rows that hold data."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from relkit.inputs import cells
from relkit.inputs.cells import BadCell
from relkit.inputs.sheet import Recogniser, Sheet
from relkit.language import Text, t
from relkit.units import recognise

_HEADER_SEARCH_ROWS = 50
_TOTAL = r"(?i)^\s*(итого?|всего|общий итог|totals?|subtotal|grand total)([\s\x{a0}]+(по|за|for|of)\s.*)?[\s\x{a0}:.]*$"
_UNIT_IN_TITLE = re.compile(r"(?i)\b(тыс|млн|млрд|квт|гвт|км|thousands?|millions?|kw|gw|km)\b")


@dataclass
class Layout:
    header: list[str]
    header_row: int
    body: pd.DataFrame
    notes: list[Text] = field(default_factory=list)


def find_layout(sheet: Sheet, label: str, recognised: Recogniser) -> Layout:
    """The header is the first row with the most headers that are `recognised`."""
    if sheet.header is not None:
        layout = Layout(_words(sheet.header, sheet), 1, sheet.cells)
    else:
        layout = _under_titles(sheet, label, recognised)
    blank = _blank_rows(layout.body)
    if blank.any():
        filled = np.flatnonzero(~blank)
        if len(filled) and blank[filled[0] : filled[-1]].any() and sum(map(bool, layout.header)) == 1:
            gaps = layout.body.index[filled[0] : filled[-1]][blank[filled[0] : filled[-1]]]
            layout.notes.append(t("input.blank_rows", table=label, rows=list(map(str, gaps))))
        layout.body = layout.body[~blank]
    if sheet.header is None:
        _drop_totals(layout, label)
    return layout


def is_blank(column: pd.Series) -> np.ndarray:
    if isinstance(column.dtype, pd.StringDtype):
        return (column.isna() | (column == "") | column.str.isspace()).to_numpy(dtype=bool)
    if column.dtype != object:
        return column.isna().to_numpy()
    spaces = np.array([isinstance(cell, str) and not cell.strip() for cell in column], dtype=bool)
    return column.isna().to_numpy() | spaces


def _blank_rows(body: pd.DataFrame) -> np.ndarray:
    blank = np.ones(len(body), dtype=bool)
    for _, column in body.items():
        blank[blank] = is_blank(column if blank.all() else column[blank])
        if not blank.any():
            break
    return blank


def _words(row: Any, sheet: Sheet) -> list[str]:
    def word(cell: Any) -> str:
        try:
            held = cells.content(cell, from_csv=sheet.delimiter is not None)
            return "" if held is None else cells.parse_text(held)
        except BadCell:
            return str(cell)

    return [word(cell) for cell in row]


def _under_titles(sheet: Sheet, label: str, recognised: Recogniser) -> Layout:
    top = [_words(row, sheet) for row in sheet.cells.iloc[:_HEADER_SEARCH_ROWS].to_numpy(dtype=object)]
    if not top:
        return Layout([], 1, sheet.cells)
    scores = [sum(recognised(word) for word in set(row) if word and not _is_decimal(word)) for row in top]
    at = int(np.argmax(scores if any(scores) else [sum(map(bool, row)) for row in top]))
    layout = Layout(top[at], int(sheet.cells.index[at]), sheet.cells)
    for title in (" ".join(filter(None, dict.fromkeys(row))) for row in top[:at]):
        if _UNIT_IN_TITLE.search(title):
            layout.notes.append(t("input.unit_in_title", table=label, title=title))
    start = at + 1
    while start < len(top) and _continues_header(layout, top[start], int(sheet.cells.index[start]), label):
        start += 1
    layout.body = sheet.cells.iloc[start:]
    return layout


def _is_decimal(word: str) -> bool:
    return re.fullmatch(r"-?\d+[.,]\d+", word) is not None


def _continues_header(layout: Layout, row: list[str], number: int, label: str) -> bool:
    """Absorb a row that repeats merged headers, gives their units or numbers the columns."""
    own = [word for word, header in zip(row, layout.header, strict=True) if word and word != header]
    named = sum(map(bool, layout.header))
    if not own:
        return named > 1 and any(row)
    first = next((i for i, header in enumerate(layout.header) if header), 0)
    if named > 1 and all(map(recognise, own)) and (row[first] not in own or len(row[first]) > 1):
        units = [word if word in own else "" for word in row]
        layout.header = [f"{h}, {unit}" if h and unit else h for h, unit in zip(layout.header, units, strict=True)]
        return True
    if len(own) < max(2, named) or own != [str(i + 1) for i in range(len(own))]:
        return False
    if len(own) == 2 and not _names_follow(layout.body.loc[number + 1 :].iloc[:20], row):
        layout.notes.append(t("input.numbering_kept", table=label, row=str(number)))
        return False
    layout.notes.append(t("input.numbering_row", table=label, row=str(number)))
    return True


def _names_follow(below: pd.DataFrame, row: list[str]) -> bool:
    """Whether a column under the row "1 2" holds only names, so that the row cannot be data like the rest."""
    columns = (below[i].astype(str) for i, word in enumerate(row) if word)
    return any(len(column) and column.str.contains("[A-Za-zА-я]").all() for column in columns)


def _drop_totals(layout: Layout, label: str) -> None:
    total = np.zeros(len(layout.body), dtype=bool)
    first = next((i for i, header in enumerate(layout.header) if header), 0)
    for _, column in layout.body.iloc[:, max(0, first - 1) : first + 2].items():
        text = pa.array((column if isinstance(column.dtype, pd.StringDtype) else column.astype("str")).array)
        distinct = pc.unique(text)
        if len(labels := distinct.filter(pc.match_substring_regex(distinct, _TOTAL))):
            total |= np.asarray(pc.is_in(text, labels))
    if total.any():
        layout.notes.append(t("input.total_rows", table=label, rows=list(map(str, layout.body.index[total]))))
        layout.body = layout.body[~total]
