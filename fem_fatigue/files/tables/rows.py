"""From a text file to numbered rows of text cells."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem_fatigue.errors import InputError
from fem_fatigue.files.tables.numerals import is_number

Row = tuple[int, list[str]]

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
TEXT = np.dtypes.StringDType()

_SPACED_CELL = re.compile(r'"([^"]*)"|([^ \t]+)')


class Stored(str):
    """A workbook cell that is stored as a number, so its point is decimal whatever the locale."""


@dataclass(frozen=True)
class PlainRun:
    """Rows from the number `first` on, as grids of cells, and the `rest` of the file."""

    first: int
    blocks: list[NDArray[Any]]
    rest: Iterator[Row]


def plain_run(text: str, first: int, separator: str, width: int, source: str) -> PlainRun | None:
    """Cut up a long file's rows in bulk, while each starts with a number and has just its cells.

    That is several times faster than row by row. The last rows may be totals, and are left.
    """
    if separator == " ":
        row = rf"[ \t]*+[+-]?[0-9][!#-~]*+(?:[ \t]++[!#-~]++){{{width - 1}}}[ \t]*+\n"
    else:
        cell = rf'[^{separator}"\n]*+'
        row = rf" *+[+-]?[0-9]{cell}(?:[{separator}]{cell}){{{width - 1}}}\n"
    text, blocks, at = text.split("\n", first - 1)[-1].rstrip("\x1a"), [], 0
    rows, end = re.compile(f"(?:{row}){{1,20000}}+"), len(text.rstrip().rsplit("\n", 20)[0])
    while found := rows.match(text, at, end):
        lines, at = found[0][:-1].replace("\n", separator), found.end()
        cells = np.array(lines.split(None if separator == " " else separator), dtype=TEXT)
        blocks.append(np.strings.strip(cells).reshape(-1, width))
    after = first + sum(map(len, blocks))
    rest = _rows(text[at:].split("\n"), separator, source, after)
    return PlainRun(first, blocks, rest) if blocks else None


def text_rows(
    text: str, source: str, bare: Callable[[str], str] = str
) -> tuple[Iterator[Row], str]:
    """Return the rows of delimited text, and the separator. `bare` gives a cell's number."""
    lines = text.rstrip("\x1a").split("\n")
    if declared := re.fullmatch(r'"?sep=([\t;|, ])"?', lines[0], re.IGNORECASE):
        lines[0], separator = "", declared[1]
    else:
        separator = _separator([line for line in lines[:500] if line.strip()], bare)
    return _rows(lines, separator, source, 1), separator


def _rows(lines: list[str], separator: str, source: str, first: int) -> Iterator[Row]:
    return (
        _spaced(lines, first) if separator == " " else _delimited(lines, separator, source, first)
    )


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


def _spaced(lines: Iterable[str], first: int) -> Iterator[Row]:
    for number, line in enumerate(lines, first):
        if line.isascii() and '"' not in line:
            yield number, line.split()
        else:  # a no-break space separates thousands, not cells
            yield number, [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]


def _delimited(lines: list[str], separator: str, source: str, first: int) -> Iterator[Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            # A quoted cell may span lines, but one that holds further rows has lost its quote.
            for cell in cells if reader.line_num + first - 1 > number else ():
                for parts in (line.split(separator) for line in cell.split("\n")):
                    if len(parts) >= max(len(cells), 2) and any(map(is_number, parts)):
                        raise csv.Error
            yield number, cells
            number = reader.line_num + first
    except csv.Error:
        raise InputError(
            f'{source}, row {number}: a quotation mark (") is not closed, or a cell is far too '
            "long. Close or remove it."
        ) from None


def listed(numbers: Iterable[int]) -> str:
    """Return the first ten of some row numbers, for a message."""
    ordered = sorted(numbers)
    return ", ".join(map(str, ordered[:10])) + (" and more" if ordered[10:] else "")
