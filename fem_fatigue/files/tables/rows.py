"""From a text file to numbered rows of text cells."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator

from fem_fatigue.errors import InputError
from fem_fatigue.files.tables.numerals import is_number

Row = tuple[int, list[str]]

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

_SPACED_CELL = re.compile(r'"([^"]*)"|([^ \t]+)')


class Stored(str):
    """A workbook cell that is stored as a number, so its point is decimal whatever the locale."""


def text_rows(
    text: str, source: str, bare: Callable[[str], str] = str
) -> tuple[Iterator[Row], str]:
    """Return the rows of delimited text, and the separator. `bare` gives a cell's number."""
    lines = text.rstrip("\x1a").split("\n")
    if declared := re.fullmatch(r'"?sep=([\t;|, ])"?', lines[0], re.IGNORECASE):
        lines[0], separator = "", declared[1]
    else:
        separator = _separator([line for line in lines[:500] if line.strip()], bare)
    return (_spaced(lines) if separator == " " else _delimited(lines, separator, source)), separator


def _separator(lines: list[str], bare: Callable[[str], str]) -> str:
    """Return the first separator that cuts most of the later lines into cells with a number."""
    lines = [line[:10_000] for line in lines if not line.startswith("```")]
    later = [line for line in lines[len(lines) // 2 :] if re.search(r"\d", line)] or lines
    for separator in "\t;|,":
        rows = [next(csv.reader([line], delimiter=separator)) for line in later]
        cut = [
            line
            for line, row in zip(later, rows, strict=True)
            if len(row) > 1 and any(is_number(bare(cell.strip(' "'))) for cell in row)
        ]
        if 2 * len(cut) < len(later) or not cut:
            continue
        # Commas may be decimal, if the lines of words above the numbers have none.
        wordy = [line for line in lines if not all(is_number(bare(w)) for w in line.split())]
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


def listed(numbers: Iterable[int]) -> str:
    """Return the first ten of some row numbers, for a message."""
    ordered = sorted(numbers)
    return ", ".join(map(str, ordered[:10])) + (" and more" if ordered[10:] else "")
