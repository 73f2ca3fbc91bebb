"""From an xlsx workbook to numbered rows of text cells."""

import io
import re
import warnings
import zipfile
from typing import Any

from fem_fatigue.errors import InputError, choice, warn
from fem_fatigue.files.tables.numerals import is_number
from fem_fatigue.files.tables.rows import Row, Stored, listed

MAX_UNPACKED_BYTES = 100_000_000

# openpyxl tells of these only after loading every cell as an object.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row(?=[^>]* hidden="(?:1|true)")[^>]* r="(\d+)"')


def workbook_rows(data: bytes, source: str, sheet: str | None) -> tuple[list[Row], str]:
    """Return the rows of the chosen sheet, or of the only one with numbers, and its name."""
    from openpyxl.reader.excel import ExcelReader

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source} unpacks to {unpacked / 1e6:.0f} MB, above the limit of "
                f"{MAX_UNPACKED_BYTES / 1e6:g} MB for a workbook. Save the sheet as CSV."
            )
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
            book.read()
            pages = {page.title: page for page in book.wb.worksheets}
            if sheet is not None:
                name = {title.lower(): title for title in pages}.get(sheet.lower(), sheet)
                pages = {name: pages[choice("sheet", name, pages)]}
            shown = (n for n, page in pages.items() if sheet or page.sheet_state == "visible")
            found = {name: _sheet_rows(pages[name]) for name in shown}
            parts = {page.name: link.target for page, link in book.parser.find_sheets()}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(
            f"{source} is not a readable xlsx workbook. Save it again as xlsx or CSV."
        ) from error
    tables = [
        name
        for name, rows in found.items()
        if sum(any(map(is_number, cells)) for _, cells in rows[:500]) > 1
    ]
    if len(tables) > 1:
        raise InputError(
            f"{source} has numbers on several sheets: {', '.join(tables)}. Choose one with --sheet."
        )
    name = tables[0] if tables else max(found, key=lambda n: len(found[n]), default="")
    rows = found.get(name, [])
    markup = book.archive.read(parts[name]) if rows else b""
    by_number = {number: cells for number, cells in rows if any(map(is_number, cells))}
    _fill_merged(by_number, markup)
    if hidden := by_number.keys() & map(int, _HIDDEN.findall(markup)):
        warn(
            f"{source}: these rows are hidden or filtered out, and were read all the same: "
            f"{listed(hidden)}. Delete them if they do not count, or else show them."
        )
    return rows, name


def _fill_merged(rows: dict[int, list[str]], markup: bytes) -> None:
    """Give a merged cell's value to each of its rows that holds numbers."""
    from openpyxl.utils import column_index_from_string

    last = max(rows, default=0)
    for letters, top, bottom in _MERGED.findall(markup):
        index = column_index_from_string(letters.decode()) - 1
        for value in rows.get(int(top), [])[index : index + 1]:
            for number in range(int(top) + 1, min(int(bottom), last) + 1):
                if cells := rows.get(number):
                    cells += [""] * (index + 1 - len(cells))
                    cells[index] = value


def _sheet_rows(page: Any) -> list[Row]:
    page.reset_dimensions()  # some writers state a wrong size, which would cut rows off
    return [
        (number, [_cell(value) for value in values])
        for number, values in enumerate(page.iter_rows(values_only=True), 1)
        if any(value is not None for value in values)
    ]


def _cell(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value))
    return "" if value is None else str(value)
