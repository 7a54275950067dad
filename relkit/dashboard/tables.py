"""Searching, sorting and paging a table in the kernel, so that its size does not matter to the browser."""

from typing import Any

import numpy as np
import pandas as pd

from relkit.language import format_value, t
from relkit.schema import Column
from relkit.views.outline import Listing, is_numeric

PAGE_ROWS = 10


def table_page(
    listing: Listing, query: str = "", sort: int | None = None, descending: bool = False, page: int = 0
) -> dict[str, Any]:
    frame = listing.frame.reset_index(drop=True)
    if query := _plain(pd.Series([query.strip()], dtype="str")).iloc[0]:
        found = np.zeros(len(frame), dtype=bool)
        for column in listing.columns:
            if column.kind != "number":
                found |= _words(frame[column.name], column).str.contains(query, regex=False).to_numpy(dtype=bool)
        frame = frame[found]
    if sort is not None:
        column = listing.columns[sort]
        keys = frame.get(f"{column.name}_order", frame[column.name])
        if column.kind in ("text", "choice") and keys.name == column.name:  # "Unit 2" comes before "Unit 10"
            padded = _words(keys, column).str.replace(r"(\d+)", r"000000000\1", regex=True)
            keys = padded.str.replace(r"0*(\d{10})", r"\1", regex=True)
        frame = frame.loc[keys.sort_values(ascending=not descending, kind="stable").index]
    pages = max(1, -(-len(frame) // PAGE_ROWS))
    page = min(max(page, 0), pages - 1)
    rows = frame.index[page * PAGE_ROWS :][:PAGE_ROWS].to_numpy()
    first = page * PAGE_ROWS
    return {
        "headings": [str(column.heading) for column in listing.columns],
        "numeric": [is_numeric(column) for column in listing.columns],
        "rows": listing.words(rows),
        "failed": listing.failures()[rows].tolist(),
        "keys": listing.frame[listing.selects[1]].iloc[rows].tolist() if listing.selects else None,
        "page": page,
        "pages": pages,
        "count": str(t("board.rows", first=first + bool(len(rows)), last=first + len(rows), n=len(frame))),
    }


def _words(cells: pd.Series, column: Column) -> pd.Series:
    if not isinstance(cells.dtype, pd.StringDtype) or column.choices:
        cells = cells.map({cell: format_value(column.shown(cell), column.format) for cell in cells.unique()})
    return _plain(cells.astype("str").fillna(""))


def _plain(words: pd.Series) -> pd.Series:
    return words.str.lower().str.replace("ё", "е")
