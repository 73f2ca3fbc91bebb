"""The one reader for tables: CSV, TSV, text in columns, and xlsx.

table = read_table("cracks.csv")
length = table.column("crack length", ["crack length", "a"], option="--length-column")
millimetres = table.numbers(length, "length", positive=True)
print(table.describe())
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from fem_fatigue.arrays import Floats, Ints
from fem_fatigue.errors import InputError, choice, warn
from fem_fatigue.files.tables import headers, layout, numerals, units
from fem_fatigue.files.tables.columns import (
    MAX_COLUMNS,
    Column,
    build_columns,
    numbers_column,
    to_floats,
    why_not_a_number,
    with_marks,
)
from fem_fatigue.files.tables.rows import SEPARATORS, Row, listed, plain_run, text_rows
from fem_fatigue.files.tables.workbooks import workbook_rows
from fem_fatigue.files.text import decode, read_bytes

__all__ = ["MAX_ROWS", "Column", "Table", "read_table"]

MAX_ROWS = 2_000_000

_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of text, with the number that each row has in the file."""

    source: str
    columns: tuple[Column, ...]
    rows: Ints
    preamble: tuple[str, ...]
    summary: str
    separator: str
    decimal: str | None
    _readings: dict[int, str] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.rows)

    def describe(self) -> str:
        """Say what was read: the file's form, and each column converted so far with its unit."""
        return " ".join([self.summary, *self._readings.values()])

    def using(self, columns: Iterable[Column]) -> "Table":
        """Return the table with only these columns."""
        return replace(self, columns=tuple(columns))

    def taking(self, indices: Ints) -> "Table":
        """Return the table with only the rows at these indices."""
        cut = (replace(c, cells=c.cells[indices], stored=c.stored[indices]) for c in self.columns)
        return replace(self, columns=tuple(cut), rows=self.rows[indices])

    def error(self, index: int, column: Column, problem: str) -> InputError:
        """Return the error for the cell at this index, naming its row in the file."""
        return InputError(f"{self.source}, row {self.rows[index]}, {column.label}: {problem}")

    def column(
        self,
        what: str,
        aliases: Sequence[str],
        *,
        chosen: str | int | None = None,
        option: str = "",
        avoid: Iterable[str] = (),
    ) -> Column:
        """Return the column that `find` finds, or say how to name it."""
        found = self.find(what, aliases, chosen=chosen, option=option, avoid=avoid)
        if found is None:
            raise self.missing(what, aliases[0], option)
        return found

    def missing(self, what: str, name: str, option: str = "") -> InputError:
        """Return the error for a column that was not found, and should have this name."""
        remedy = f", or give its name or number with {option}" if option else ""
        return InputError(
            f"{self.source} has no {what} column. Its columns are {self._list(self.columns)}. "
            f"Put {name!r} above the right one{remedy}."
        )

    def find(
        self,
        what: str,
        aliases: Sequence[str],
        *,
        chosen: str | int | None = None,
        option: str = "",
        avoid: Iterable[str] = (),
    ) -> Column | None:
        """Return the user's `chosen` column (a name or a number from 1), else one by its name.

        The first alias that equals a name wins, whatever the case, spacing and unit. Failing
        that, a name may contain an alias of four letters or more. Headers with a word from
        `avoid` are passed over. Several matches are an error that points to `option`.
        """
        found = self._match(aliases, set(avoid)) if chosen is None else self._chosen(str(chosen))
        return self.only(what, found, option)

    def spelt(self, quantity: str, stem: str, known: str) -> list[Column]:
        """Return the columns whose header has this stem, and otherwise only `known` words."""
        named = (c for c in self.columns if re.search(stem, units.fold(c.heading)))
        return [c for c in named if not headers.leftover(quantity, c.heading, known)]

    def only(self, what: str, found: Sequence[Column], option: str) -> Column | None:
        """Return the one column that was found, if any was. Several are an error."""
        if len(found) > 1:
            remedy = f"Choose one by name or number with {option}." if option else "Keep only one."
            raise InputError(
                f"{self.source} has several columns that could be the {what}: "
                f"{self._list(found)}. {remedy}"
            )
        return found[0] if found else None

    def numbers(
        self,
        column: Column,
        quantity: str | None = None,
        *,
        unit: str | None = None,
        positive: bool = False,
        allow_empty: bool = False,
        known: str | None = None,
    ) -> Floats:
        """Return a column's finite numbers; with `allow_empty`, an empty cell is NaN.

        A `quantity` (stress, cycles, length, area or volume) is converted to MPa, cycles or mm
        from the user's `unit`, or else from the one in the header. What else in the header
        looks like a unit or a multiplier gives a warning. So does every other word, if `known`
        has those that are harmless, as "crack|length". An empty one leaves that to the caller.
        """
        found = self.unit(column, quantity or "", unit, known)
        mark = self._decimal_mark(column, counts=quantity == "cycles" and found.factor == 1)
        with np.errstate(over="ignore"):
            values = to_floats(column, mark) * found.factor
        bad = ~np.isfinite(values) & ((column.cells != "") | (not allow_empty))
        if bad.any():
            index = int(bad.argmax())
            raise self.error(index, column, why_not_a_number(str(column.cells[index]), mark))
        if positive and (values <= 0).any():
            index = int((values <= 0).argmax())
            problem = f"{column.cells[index]} must be greater than 0. Correct or remove the row."
            raise self.error(index, column, problem)
        reading = f"Read {column.label}" + (f" in {found.name}" if found.name else "")
        self._readings[column.position] = reading + (", decimal comma." if mark == "," else ".")
        return values

    def unit(
        self, column: Column, quantity: str, given: str | None, known: str | None = None
    ) -> units.Unit:
        """Return the unit in which `numbers` reads a column, and account for its header."""
        header, where = column.heading, f"{self.source}: {column.label}"
        if not quantity:
            if known and (left := headers.leftover("", header, known)):
                warn(f"{where} was read as it is, though {' '.join(left)!r} is not understood.")
            return units.Unit("", 1.0)
        if re.search(r"\b(log(10)?|lg|ln)(?:[nsσ]f?)?\b", units.fold(header)):
            raise InputError(f"{where} holds logarithms. Give the values themselves.")
        stated, base = units.find_unit(quantity, header), units.base_unit(quantity)
        firm = stated and stated.name != "cycles"
        if given is not None:
            unit = units.named_unit(quantity, given)
            if stated and firm and stated.factor != unit.factor:
                warn(f"{where} was read in {unit.name}, against its header.")
            return unit
        unit, option = stated or base, f"--{quantity}-unit"
        if not stated and (misfit := headers.misfit(quantity, header)):
            raise InputError(
                f"{where} is not in a unit of {quantity}, to judge by {misfit!r}. Convert it to "
                f"{base.name}, or give the true unit with {option}."
            )
        left = [] if known == "" else headers.leftover(quantity, header, known or "")
        if known is None:
            bracketed = None if firm else units.unknown_unit(quantity, header)
            left = [bracketed] if bracketed else headers.telling(left)
        if left:
            warn(
                f"{self.source}: {' '.join(left)!r} in {column.label} is no known unit or name, so "
                f"the values were read in {unit.name}. If that is wrong, correct the header or "
                f"give {option}."
            )
        elif not firm and (other := headers.spoken_unit(quantity, self.preamble)):
            warn(
                f"{self.source}: the text above the table speaks of {other.name}, but "
                f"{column.label} does not, so it was read in {base.name}. "
                f"Settle it with {option} {other.name}."
            )
        return unit

    def _chosen(self, chosen: str) -> list[Column]:
        wanted = units.words(chosen)
        for found in (
            [c for c in self.columns if c.header == chosen],
            [c for c in self.columns if wanted and units.words(c.header) == wanted],
            [c for c in self.columns if wanted and c.name.split() == wanted],
            [c for c in self.columns if str(c.position) == chosen],
            [c for c in self.columns if wanted and units.words(c.heading) == wanted],
        ):
            if found:
                return found
        raise InputError(
            f"{self.source} has no column {chosen!r}. Choose from {self._list(self.columns)}."
        )

    def _match(self, aliases: Sequence[str], avoid: set[str]) -> list[Column]:
        names = {c: c.name for c in self.columns if not avoid & set(units.words(c.header))}
        keys = [" ".join(units.words(alias)) for alias in aliases]
        partial = [
            column
            for column, name in names.items()
            if any(len(key) > 3 and f" {key} " in f" {name} " for key in keys)
        ]
        for alias, key in zip(aliases, keys, strict=True):
            same = [c for c, name in names.items() if name.replace(" ", "") == key.replace(" ", "")]
            if same:
                if len(key) > 1:
                    return same
                # One letter is weak evidence, and its case may matter, as with D and d.
                return ([c for c in same if c.header.startswith(alias)] or same) + partial
        if partial or not any(c.above for c in names):
            return partial
        # The name may begin in a row above.
        whole = {replace(c, header=f"{c.above} {c.header}", above=""): c for c in names}
        return [whole[column] for column in self.using(whole)._match(aliases, avoid)]

    def _decimal_mark(self, column: Column, *, counts: bool) -> str:
        """Return the mark that the column needs, or else the one that the rest of the file has."""
        marked = with_marks(column)
        own = self.decimal or numerals.decimal_mark(column.cells[marked[:20_000]].tolist())
        doubtful = (i for i in marked if numerals.is_ambiguous(column.cells[i]))
        if own or (index := next(doubtful, None)) is None:
            return own or "."
        text = str(column.cells[index])
        mark = "," if "," in text else "."
        usual = "." if self.separator == "," or (mark == "." and self.separator != ";") else None
        others = (c.cells[with_marks(c)[:1000]].tolist() for c in self.columns if c is not column)
        found = numerals.decimal_mark(itertools.chain.from_iterable(others)) or usual
        if found is None or (counts and found == mark):
            raise self.error(
                int(index),
                column,
                f"{text} may be {numerals.parse(text, '.'):g} or {numerals.parse(text, ','):g}. "
                "Give --decimal point for the first or --decimal comma for the second.",
            )
        return found

    @staticmethod
    def _list(columns: Iterable[Column]) -> str:
        return ", ".join(f"{c.position}: {c.header or '(no name)'}" for c in columns)


def read_table(
    path: str | Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    with_units: bool = False,
) -> Table:
    """Read a table, finding its separator and header. `decimal` is "point" or "comma".

    `with_units` takes cells such as 12mm for numbers, and not for words.
    """
    source, bare = str(path), numerals.without_unit if with_units else str
    mark = None if decimal is None else _DECIMALS[choice("decimal mark", decimal, _DECIMALS)]
    data = read_bytes(path)
    rows: Iterable[Row]
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or encrypted workbook. Save it as xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        (rows, sheet), separator = workbook_rows(data, source, sheet), ""
        form = f"sheet {sheet!r}"
    elif sheet is not None:
        raise InputError(f"{source} is not a workbook, so it has no sheet {sheet!r}. Omit --sheet.")
    else:
        text = decode(data, source, encoding)
        if text.count("\n") > MAX_ROWS + 500:
            raise InputError(f"{source} has more than the limit of {MAX_ROWS:,} rows. Split it.")
        rows, separator = text_rows(text, source, bare)
        form = f"separated by {SEPARATORS[separator]}"
    filled, run = _filled(rows), None
    top = list(itertools.islice(filled, 500))
    seen = [(number, list(map(bare, cells[:MAX_COLUMNS]))) for number, cells in top]
    found = layout.find_layout(seen, spaced=separator == " ")
    if found is None:
        raise InputError(f"{source} has no rows of numbers. Give a header with data below it.")
    if separator and len(top) == 500 and found.start < 499:
        width = len(found.headers or top[found.start][1])
        if run := plain_run(text, top[-1][0], separator, width, source):
            top, filled = top[:-1], _filled(run.rest)
    skipped: list[int] = []
    body = layout.data_rows(
        itertools.chain(top[found.start :], filled), found, skipped, spaced=separator == " "
    )
    columns, numbers = build_columns(body, found, source, separator, run)
    summary = f"{source}: {len(numbers):,} rows, {form}, "
    summary += f"header in row {found.header_row}." if found.header_row else "no header."
    if found.preamble:
        summary += f" Lines of text above the table: {len(found.preamble)}."
    if skipped:
        summary += f" Rows left out as remarks or totals: {listed(skipped)}."
        warn(f"{source}: these rows were left out as remarks or totals: {listed(skipped)}.")
    return Table(source, columns, numbers, tuple(found.preamble), summary, separator, mark)


def table_of(source: str, numbers: Mapping[str, Floats]) -> Table:
    """Return arrays as a table, so that their names are read as a file's header is."""
    if len(lengths := {len(values) for values in numbers.values()}) != 1:
        raise InputError(f"{source} needs columns of one length.")
    columns = (numbers_column(name, k, numbers[name]) for k, name in enumerate(numbers, 1))
    return Table(source, tuple(columns), np.arange(lengths.pop()) + 1, (), "", "", ".")


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    return (row for row in rows if "".join(row[1]).strip())
