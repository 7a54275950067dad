"""Reading one sheet as a declared table."""

import os
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

import pandas as pd

from relkit.errors import Problem, StudyError
from relkit.inputs.columns import absent_column, parse_column
from relkit.inputs.headers import Headers, Match, split_unit
from relkit.inputs.layout import Layout, find_layout, is_blank
from relkit.inputs.names import nearest
from relkit.inputs.problems import ROWS_NAMED, Problems
from relkit.inputs.separators import decimal_marks
from relkit.inputs.sheet import Recogniser, Sheet
from relkit.language import Text, joined, t
from relkit.schema import Table
from relkit.study import Origin

_LONGEST_HEADER = 250
_MANY_ROWS = 50_000


def recogniser(headers: Headers, wide_names: Collection[str]) -> Recogniser:
    """`wide_names` are the headers that a wide table is expected to have beside its declared ones."""

    @cache
    def recognised(header: str) -> bool:
        if len(header) > _LONGEST_HEADER:
            return False
        return header in wide_names or split_unit(header)[0] in wide_names or headers.match(header) is not None

    return recognised


def read_table(
    sheet: Sheet, label: str, table: Table, headers: Headers, wide_names: Collection[str]
) -> tuple[pd.DataFrame, Origin, list[Problem]]:
    """The table with bad cells left blank, where it came from, and its problems. Unusable headers raise."""
    layout = find_layout(sheet, label, recogniser(headers, wide_names))
    if table.max_rows is not None and len(layout.body) > table.max_rows:
        raise StudyError(Problem(t("input.too_many_rows", limit=table.max_rows), label))
    notes = [*sheet.notes, *layout.notes]
    if layout.body.empty and table.optional:
        return pd.DataFrame(), Origin(label, layout.body.index, {}), []
    if layout.body.empty and not table.may_be_empty:
        raise StudyError(Problem(t("input.empty_table"), label))
    matches = _match_headers(layout, label, table, headers, wide_names, notes)
    if merged := [str(row) for row in sheet.merged_rows if row > layout.header_row]:
        notes.append(t("input.merged_numbers", table=label, rows=merged))

    raw = pd.DataFrame({match.column.name: layout.body[place] for place, match in matches.items()})
    given = {match.column.name: layout.header[place] for place, match in matches.items()}
    problems = Problems({table.name: raw}, {table.name: Origin(label, layout.body.index, given)})
    if sheet.header is None:
        numeric = (match.column for match in matches.values() if match.column.kind in ("number", "integer", "object"))
        sheet.decimal_marks = decimal_marks(raw[column.name] for column in numeric)
    jobs = [(raw[match.column.name], match.column, sheet, match.factor or 1.0) for match in matches.values()]
    with ThreadPoolExecutor(os.cpu_count()) as pool:  # clean text is converted by Arrow, which lets other threads run
        run: Any = pool.map if sheet.delimiter and len(raw) > _MANY_ROWS else map
        columns = list(run(lambda job: parse_column(*job), jobs))
    values = {}
    for match, parsed in zip(matches.values(), columns, strict=True):
        name, factor = match.column.name, match.factor or 1.0
        values[name] = parsed.values
        for bad, message in parsed.faults:
            problems.rows(table.name, bad, name, message)
        converted = [t("input.converted", unit=match.unit, factor=factor)] if factor != 1 else []
        for note in [*parsed.assumptions, *converted]:
            notes.append(t("input.in_column", table=label, column=given[name], note=note))
    declared = {c.name: values.pop(c.name) if c.name in values else absent_column(c, len(raw)) for c in table.columns}
    origin = Origin(label, layout.body.index, given, tuple(notes))
    found = _cells_without_header(layout, sheet, label, table, matches) + problems.found
    return pd.DataFrame(declared | values, copy=False), origin, sorted(found, key=lambda p: (p.row is None, p.row))


def _match_headers(
    layout: Layout, label: str, table: Table, headers: Headers, wide_names: Collection[str], notes: list[Text]
) -> dict[int, Match]:
    """The declared column at each place on the sheet."""
    matches: dict[int, Match] = {}
    ignored: list[str] = []
    problems: list[Problem] = []
    for place, header in enumerate(layout.header):
        if table.labelled_rows and not matches and not is_blank(layout.body[place]).all():
            match: Match | None = Match(table.columns[0])
        elif not header:
            continue
        elif header in wide_names or (match := headers.match(header)) is None:
            name, unit = (header, "") if header in wide_names else split_unit(header)
            taken = table.rest is not None and name in table.by_name
            if taken:
                problems.append(Problem(t("input.reserved_name"), label, layout.header_row, header))
            match = Match(table.column(name), unit) if table.rest else None
        if match is None:
            ignored.append(header)
            continue
        if twin := [other for other, m in matches.items() if m.column.name == match.column.name]:
            message = t("input.repeated_column", other=layout.header[twin[0]])
            problems.append(Problem(message, label, layout.header_row, header))
        elif match.factor is None:
            message = t("input.wrong_unit", unit=match.unit, heading=match.column.heading)
            problems.append(Problem(message, label, layout.header_row, header))
        matches[place] = match

    found = {match.column.name for match in matches.values()}
    for column in table.columns:
        if column.name in found:
            continue
        cutoff = 60 if column.required else 75
        like = [header for header in ignored if nearest(header, [column.name, column.en, column.ru], cutoff=cutoff)]
        if column.required:
            hints = [t("input.similar_header", header=header) for header in like[:1]]
            message = joined([t("input.missing_column", heading=column.heading), *hints])
            problems.append(Problem(message, label, layout.header_row, column.name))
        else:
            notes += [t("input.ignored_column", table=label, header=header, name=column.name) for header in like]
    if problems:
        raise StudyError(problems)
    return matches


def _cells_without_header(
    layout: Layout, sheet: Sheet, label: str, table: Table, matches: dict[int, Match]
) -> list[Problem]:
    """In CSV, cells past the last header mean a stray delimiter, which has shifted the row."""
    last = max((place for place, header in enumerate(layout.header) if header), default=0)
    problems = []
    for place, header in enumerate(layout.header):
        shifted = sheet.delimiter is not None and place > last
        unnamed = table.rest is not None and min(matches, default=0) < place < last
        if not header and place not in matches and (shifted or unnamed):
            filled = layout.body[place][~is_blank(layout.body[place])].iloc[:ROWS_NAMED]
            problems += [Problem(t("input.no_header"), label, row, None, cell) for row, cell in filled.items()]
    return problems[:ROWS_NAMED]
