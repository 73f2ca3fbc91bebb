"""From a text file or a workbook to numbered rows of text cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from fem_fatigue.errors import InputError, choice
from fem_fatigue.files.tables.numerals import is_number

Row = tuple[int, list[str]]

MAX_UNPACKED_BYTES = 100_000_000
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

_SPACED_CELL = re.compile(r'"([^"]*)"|([^ \t]+)')


class Stored(str):
    """A workbook cell that is stored as a number, so its point is decimal whatever the locale."""


def text_rows(text: str, source: str) -> tuple[Iterator[Row], str]:
    """Return the rows of delimited text, and the separator."""
    lines = text.rstrip("\x1a").split("\n")
    if declared := re.fullmatch(r'"?sep=([\t;|, ])"?', lines[0], re.IGNORECASE):
        lines[0], separator = "", declared[1]
    else:
        separator = _separator([line for line in lines[:500] if line.strip()])
    return (_spaced(lines) if separator == " " else _delimited(lines, separator, source)), separator


def _separator(lines: list[str]) -> str:
    """Return the first separator that cuts most of the later lines into cells with a number."""
    lines = [line[:10_000] for line in lines if not line.startswith("```")]
    later = [line for line in lines[len(lines) // 2 :] if re.search(r"\d", line)] or lines
    for separator in "\t;|,":
        rows = [next(csv.reader([line], delimiter=separator)) for line in later]
        cut = [
            line
            for line, row in zip(later, rows, strict=True)
            if len(row) > 1 and any(is_number(cell.strip(' "')) for cell in row)
        ]
        if 2 * len(cut) < len(later) or not cut:
            continue
        # Commas may be decimal, if the lines of words above the numbers have none.
        wordy = [line for line in lines if not all(map(is_number, line.split()))]
        if separator != "," or not wordy or any("," in line for line in wordy):
            return separator
    return " "


def _spaced(lines: Iterable[str]) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if line.isascii() and '"' not in line:
            yield number, line.split()
        else:  # a no-break space separates thousands, not cells
            yield number, [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]


def _delimited(lines: list[str], separator: str, source: str) -> Iterator[Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            # A quoted cell may span lines, but one that holds further rows has lost its quote.
            for cell in cells if reader.line_num > number else ():
                for parts in (line.split(separator) for line in cell.split("\n")):
                    if len(parts) >= max(len(cells), 2) and any(map(is_number, parts)):
                        raise csv.Error
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'{source}, row {number}: a quotation mark (") is not closed, or a cell is far too '
            "long. Close or remove it."
        ) from None


def workbook_rows(data: bytes, source: str, sheet: str | None) -> tuple[list[Row], str]:
    """Return the rows of the chosen sheet, or of the only one with numbers, and its name."""
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source} unpacks to {unpacked / 1e6:.0f} MB, above the limit of "
                f"{MAX_UNPACKED_BYTES / 1e6:g} MB for a workbook. Save the sheet as CSV."
            )
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            pages = {page.title: page for page in book.worksheets}
            if sheet is not None:
                name = {title.lower(): title for title in pages}.get(sheet.lower(), sheet)
                return _sheet_rows(pages[choice("sheet", name, pages)]), name
            found = {n: _sheet_rows(p) for n, p in pages.items() if p.sheet_state == "visible"}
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
    return found.get(name, []), name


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
