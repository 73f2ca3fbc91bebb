"""A sweep on disk: a CSV table for people, and a journal beside it that the table is made from.

The journal's first line holds the format version and the inputs. Each later line is one case.
"""

import codecs
import csv
import io
import json
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from fem_fatigue.errors import InputError
from fem_fatigue.storage import check_version, replacing

FORMAT, VERSION = "fem-fatigue sweep", 1
Row = dict[str, Any]

# What a spreadsheet would run as a formula, or turn into a number, a date or a truth value.
_NOT_KEPT_AS_TEXT = re.compile(
    r"\s*[=+\-@'\t\r].*|[\d\s.,:/%$€£()-]*\d[\d\s.,:/%$€£()-]*(e[+-]?\d+|[ap]m)?|true|false"
    r"|[\d\s/-]*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\d\s/-]*",
    re.IGNORECASE | re.DOTALL,
)


def journal_path(table: Path) -> Path:
    """Return where a table's journal lies."""
    return table.with_name(table.name + ".journal")


class SweepStore:
    """Appends each finished case at once, and resumes only a sweep with the same inputs."""

    def __init__(
        self, table: Path, inputs: Mapping[str, Any], columns: Sequence[str], *, marked: bool
    ) -> None:
        """With `marked`, the table starts with the mark by which Excel knows UTF-8."""
        if table.suffix.lower() != ".csv" or table.is_dir():
            raise InputError(
                f"A sweep is written as CSV, so {table} must be a file that ends in .csv."
            )
        self.table, self.journal, self.columns = table, journal_path(table), list(columns)
        self.header: Row = {"format": FORMAT, "version": VERSION, "columns": self.columns}
        self.header["inputs"] = json.loads(json.dumps(inputs))
        self.rows: dict[int, Row] = {}
        self.mark = codecs.BOM_UTF8 * marked

    def __enter__(self) -> Self:
        self.in_use = self.table.exists() and self.table.stat().st_size > 0
        if self.in_use and not self.journal.exists():
            raise InputError(
                f"{self.table} exists and has no journal, so it is not this sweep's. "
                "Choose another name, or delete it."
            )
        self.table.parent.mkdir(parents=True, exist_ok=True)
        self.log = self.journal.open("a+b", buffering=0)
        try:
            self._lock()
            self._resume()
            self._rewrite()
            self.sheet = self.table.open("ab", buffering=0)
        except BaseException:
            self.log.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.sheet.close()
            self._rewrite()
        finally:
            self.log.close()

    def add(self, row: Row) -> None:
        """Store one case. The journal comes first, so the table never has more than it."""
        self._log(row)
        self.rows[row["case"]] = row
        self.sheet.write(self._line([row.get(name) for name in self.columns]))

    def _log(self, record: Mapping[str, Any]) -> None:
        line = json.dumps(record).encode() + b"\n"
        if self.log.write(line) != len(line):
            raise InputError(
                f"{self.journal} cannot be written. Free some space, and run it again."
            )
        os.fsync(self.log.fileno())

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self.log, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"Another sweep is writing {self.table}. Wait for it.") from None

    def _resume(self) -> None:
        self.log.seek(0)
        data = self.log.read()
        header, rows = read_journal(data, self.journal) if data else ({}, {})
        if header.get("inputs") == self.header["inputs"]:
            self.rows = rows
            if self.in_use:
                self._check_table()
            self.log.truncate(data.rfind(b"\n") + 1)
            return
        if self.in_use:
            old, new = header.get("inputs", {}), self.header["inputs"]
            changed = ", ".join(key for key in old | new if old.get(key) != new.get(key))
            raise InputError(
                f"{self.table} holds a sweep with other inputs ({changed}). "
                "Choose another name, or delete it to start afresh."
            )
        self.log.truncate(0)
        self._log(self.header)

    def _check_table(self) -> None:
        """Refuse a table that holds more than this journal's rows, the last perhaps cut short."""
        ours = self._text().splitlines()
        *whole, last = self.table.read_bytes().splitlines()
        if not set(ours).issuperset(whole) or not any(line.startswith(last) for line in ours):
            raise InputError(
                f"{self.table} was changed after the sweep wrote it. Move it away, and the sweep "
                "will write a new one from its journal, with no case lost."
            )

    def _rewrite(self) -> None:
        with replacing(self.table) as scratch:
            scratch.write_bytes(self._text())

    def _text(self) -> bytes:
        rows = [[row.get(name) for name in self.columns] for _, row in sorted(self.rows.items())]
        return self.mark + self._line(self.columns) + b"".join(map(self._line, rows))

    @staticmethod
    def _line(cells: Sequence[Any]) -> bytes:
        line = io.StringIO()
        csv.writer(line).writerow(
            f"'{c}" if isinstance(c, str) and _NOT_KEPT_AS_TEXT.fullmatch(c) else c for c in cells
        )
        return line.getvalue().removesuffix("\r\n").encode() + b"\n"


def read_journal(data: bytes, path: Path) -> tuple[Row, dict[int, Row]]:
    """Return a journal's header and its cases by number, less a last line that was cut short."""
    try:
        header, *rows = map(json.loads, data.split(b"\n")[:-1])
        check_version(header, FORMAT, VERSION, path)
        return header, {row["case"]: row for row in rows}
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path} is not a sweep's journal. Choose another name for the table."
        ) from None
