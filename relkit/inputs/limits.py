"""Sizes past which input is refused before memory is spent on it."""

FILE_BYTES = 500 * 2**20
UNPACKED_BYTES = 1024 * 2**20
ROWS = 12_000_000
COLUMNS = 5_000
WORKBOOK_CELLS = 50_000_000
