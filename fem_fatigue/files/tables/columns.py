"""The columns of a table, as text and as numbers."""

import itertools
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem_fatigue.arrays import Bools, Floats, Ints
from fem_fatigue.errors import InputError
from fem_fatigue.files.tables import headers, layout, numerals, units
from fem_fatigue.files.tables.rows import SEPARATORS, TEXT, PlainRun, Row, Stored

MAX_COLUMNS = 200


@dataclass(frozen=True, eq=False)
class Column:
    """One column as text. `position` counts from 1, and `stored` marks a workbook's numbers.

    `above` is what further rows of the header say over it, and `grouped` if over others too.
    """

    header: str
    position: int
    cells: NDArray[Any]
    stored: Bools
    above: str = ""
    grouped: bool = False

    @cached_property
    def heading(self) -> str:
        """The header with the rows above it, less a group's title that adds nothing to it."""
        both = f"{self.above} {self.header}".strip()
        if not (self.grouped and self.header):
            return both
        own, upper = headers.meaning(self.header), headers.meaning(self.above)
        if own[0] and not upper[0] and any(upper):  # "Stress" reached over the cycles beside it
            return self.header
        idle = any(own) and {*headers.meaning(both)} <= {None, *own}
        doubt = headers.telling(units.words(self.above)) and not any(upper)
        return self.header if idle and not doubt else both

    @property
    def name(self) -> str:
        """The header in lower case, without its unit."""
        return units.bare_name(self.header)

    @property
    def label(self) -> str:
        """What messages call the column."""
        return f"column {self.heading!r}" if self.heading else f"column {self.position}"

    @property
    def texts(self) -> list[str]:
        """The cells without surrounding spaces. An empty cell is an empty string."""
        return [unicodedata.normalize("NFC", cell) for cell in self.cells.tolist()]


def build_columns(
    rows: Iterator[Row], found: layout.Layout, source: str, separator: str, run: PlainRun | None
) -> tuple[tuple[Column, ...], Ints]:
    """Turn rows into columns, a block at a time so that few Python strings live at once.

    A `run` of rows that were cut up beforehand goes into its place among them.
    """
    numbers: list[int] = []
    blocks, stored = [], []
    width = len(found.headers) if separator else 0
    while block := list(itertools.islice(rows, 2_000 if separator else None)):
        width = width or max(len(found.headers), *(len(cells) for _, cells in block))
        if width > MAX_COLUMNS:
            raise InputError(f"{source} has more than the limit of {MAX_COLUMNS} columns.")
        for number, cells in block:
            if len(cells) != width:
                if "".join(cells[width:]).strip():
                    raise InputError(
                        f"{source}, row {number} has {len(cells)} cells, but the table has "
                        f"{width} columns. Name every column, and put quotes around a value "
                        f"that holds {SEPARATORS[separator]}."
                    )
                cells[:] = (cells + [""] * width)[:width]
            numbers.append(number)
        blocks.append(np.strings.strip(np.array([cells for _, cells in block], dtype=TEXT)))
        if not separator:
            stored = [[isinstance(cell, Stored) for cell in cells] for _, cells in block]
    if not numbers:
        raise InputError(f"{source} has no rows of numbers. Give a header with data below it.")
    grid, places = np.concatenate(blocks), np.array(numbers)
    if run:
        at = int(np.searchsorted(places, run.first))
        grid = np.concatenate([grid[:at], *run.blocks, grid[at:]])
        places = np.insert(places, at, run.first + np.arange(len(grid) - len(places)))
    typed = np.array(stored) if stored else np.zeros(grid.shape, dtype=bool)
    names, above = ((row + [""] * width)[:width] for row in (found.headers, found.above))
    columns = tuple(
        Column(
            unicodedata.normalize("NFC", header),
            i + 1,
            grid[:, i],
            typed[:, i],
            above[i],
            above.count(above[i]) > 1,
        )
        for i, header in enumerate(names)
        if header or (grid[:, i] != "").any()
    )
    if (
        separator == " "
        and found.headers
        and not (grid[:, -1] != "").any()
        and width > len(found.numeric) + 1
    ):
        raise InputError(
            f"{source}: the header in row {found.header_row} has more words than there are "
            "columns. Put quotes around each name, or separate the columns by commas or tabs."
        )
    return columns, places


def numbers_column(header: str, position: int, values: Floats) -> Column:
    """Return numbers as a column, in which NaN is an empty cell."""
    cells = np.where(np.isnan(values), "", values.astype(TEXT))
    return Column(header, position, cells, np.ones(len(values), dtype=bool))


def is_numeric(column: Column) -> bool:
    """Whether any of the column's first cells is a number."""
    return any(map(numerals.is_number, column.cells[column.cells != ""][:50].tolist()))


def filled_down(column: Column) -> NDArray[Any]:
    """Return the cells, each repeated into the gap below it if values are written only once.

    That is how a text file holds what were merged cells.
    """
    filled = column.cells != ""
    written = column.cells[filled]
    if filled.all() or not filled[0] or (written[1:] == written[:-1]).any():
        return column.cells
    cells: NDArray[Any] = written[np.cumsum(filled) - 1]
    return cells


def with_marks(column: Column) -> Ints:
    """Return the indices of the typed-in cells that hold a point or a comma."""
    found = (np.strings.find(column.cells, ".") >= 0) | (np.strings.find(column.cells, ",") >= 0)
    return np.flatnonzero(found & ~column.stored)


def to_floats(column: Column, mark: str) -> Floats:
    """Return the numbers, with NaN for whatever is none."""
    if mark == "." and not (np.strings.find(column.cells, "_") >= 0).any():
        try:
            return column.cells.astype(float)
        except ValueError:
            pass
    pairs = zip(column.cells.tolist(), column.stored.tolist(), strict=True)
    return np.array([numerals.parse(text, "." if stored else mark) for text, stored in pairs])


def why_not_a_number(text: str, mark: str) -> str:
    """Return what is wrong with a cell, and the remedy."""
    if not text:
        return "the cell is empty. Fill it in or remove the row."
    if numerals.is_number(text) and np.isnan(numerals.parse(text, mark)):
        name = "point" if mark == "." else "comma"
        return f"{text!r} is not a number with a decimal {name}. Write the column in one way."
    return f"{text[:40]!r} is not a finite number. Correct or remove the row."
