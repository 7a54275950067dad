"""What calamine does not tell about a worksheet: its error cells, its size and, for .ods, its merged cells."""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from relkit.inputs import limits

Cell = tuple[int, int]
UNSAVED = "="


@dataclass
class Scan:
    """Rows and columns count from 0."""

    unreadable: dict[Cell, str] = field(default_factory=dict)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    rows: int = 0
    columns: int = 0


def scan_xlsx(archive: zipfile.ZipFile, sheet: str) -> Scan:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    attributes = next(element.attrib for element in book.iterfind(".//{*}sheet") if element.get("name") == sheet)
    relation = next(value for key, value in attributes.items() if key.endswith("}id"))
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(element.attrib["Target"] for element in relations if element.get("Id") == relation)
    xml = archive.read(posixpath.normpath(posixpath.join("xl", target)).lstrip("/"))

    last_value = max(xml.rfind(end) for end in (b"</v>", b"</is>", b":v>", b":is>"))
    last = re.findall(rb' r="[A-Z]+(\d+)"', xml[max(0, last_value - 2**17) : max(0, last_value)])
    wide = set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', xml))
    scan = Scan(rows=int(last[-1]) if last else 0, columns=max(map(_column_number, wide), default=25) + 1)
    if re.search(rb"""t=["']e["']|<f[ >/]|:f[ >/]""", xml):
        _find_unreadable(xml, scan)
    return scan


def _find_unreadable(xml: bytes, scan: Scan) -> None:
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            place = cell.get("r")
            column = _column_number(place.rstrip("0123456789").encode()) if place else column + 1
            value = cell.findtext("{*}v")
            if cell.get("t") == "e":
                scan.unreadable[row, column] = value or "#N/A"
            elif cell.find("{*}f") is not None and (value is None or (not value and cell.get("t") != "str")):
                scan.unreadable[row, column] = UNSAVED + (cell.findtext("{*}f") or "")
        element.clear()


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def scan_xls(data: bytes, sheet: str) -> Scan:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, on_demand=True, logfile=io.StringIO())
    cells = book.sheet_by_name(sheet)
    scan = Scan(rows=cells.nrows, columns=cells.ncols)
    for row in range(cells.nrows):
        for column, kind in enumerate(cells.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                scan.unreadable[row, column] = xlrd.error_text_from_code.get(cells.cell_value(row, column), "#N/A")
    return scan


def scan_ods(archive: zipfile.ZipFile) -> dict[str, Scan]:
    """Every sheet at once, since they share one file and calamine reads them all on opening it."""
    scans: dict[str, Scan] = {}
    scan, row = Scan(), 0
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag.endswith("}table"):
                scans[_attributes(element)["name"]] = scan
                scan, row = Scan(), 0
            elif element.tag.endswith("}table-row"):
                repeats = int(_attributes(element).get("number-rows-repeated", 1))
                _scan_ods_row(element, row, repeats, scan)
                row += repeats
                element.clear()
    return scans


def _scan_ods_row(element: ElementTree.Element, row: int, repeats: int, scan: Scan) -> None:
    column = 0
    for cell in element:
        given = _attributes(cell)
        width = int(given.get("number-columns-repeated", 1))
        shown = "".join(cell.itertext())
        if "value-type" in given or "formula" in given:
            scan.rows, scan.columns = row + repeats, max(scan.columns, column + width)
        if "error" in cell.attrib.values() or ("formula" in given and "value-type" not in given):
            scan.unreadable[row, column] = shown or UNSAVED + given.get("formula", "").partition("=")[2]
        if (span := min(int(given.get("number-rows-spanned", 1)), limits.ROWS)) > 1:
            scan.merged.append(((row, column), (row + span - 1, column)))
        column += width


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
