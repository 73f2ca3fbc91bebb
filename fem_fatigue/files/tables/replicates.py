"""Tables without one row per specimen: columns side by side, counts, and cells written once."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from fem_fatigue.arrays import Ints
from fem_fatigue.errors import warn
from fem_fatigue.files.tables import headers, runouts
from fem_fatigue.files.tables.columns import MAX_COLUMNS, filled_down, is_numeric, to_floats
from fem_fatigue.files.tables.rows import listed
from fem_fatigue.files.tables.table import MAX_ROWS, Column, Table

Finder = Callable[[Table], Column | None]

# The 2 of "N2", "Cycles (test 2)" and "Cycles.2", or the B of "Cycles B". Not that of mm2 or x10.
_INDEX = re.compile(
    r"(?:(?:\b(?i:specimen|sample|test|replicate|rep|run|probe|versuch)|(?<=[^\W\dx]|[()\]]))"
    r"(?<!mm|in)[ _#.]*(?:[1-9]|1\d)|[ _][A-H])(?=\)?(?: *[(\[].*)?$)"
)
_COUNT = re.compile(
    r"((no|n|nr|num|number|count) (of )?)?(specimens|samples|tests|replicates|repeats|units|parts)"
    r"|counts?|(specimen|sample) count|qty|quantity|multiplicity|anzahl( (der )?proben)?"
    r"|probenanzahl|st(ü|ue)ck(zahl)?|quantité|nombre d éprouvettes|cantidad"
)
_SUMMARIES = ("mean", "average", "median", "min", "max", "std", "sd")


def stacked(table: Table, find_stress: Finder, find_life: Finder) -> Table:
    """Put columns of lives that stand side by side below each other.

    Unless they are replicates at the same stresses, a new column "series" tells them apart.
    """
    groups = _alike(table)
    life = find_life(table.using(groups)) if len(groups) < len(table.columns) else None
    if life is None or (count := len(lives := groups[life])) == 1:
        return table
    stress = find_stress(table.using(groups))
    stresses = groups[stress] if stress else []
    if any(len({headers.meaning(c.above) for c in group}) > 1 for group in (lives, stresses)):
        return table
    blocks = len(stresses) == count
    starts = np.min([[c.position for c in g] for g in groups.values() if len(g) == count], axis=0)
    columns = [_joined(head, group) for head, group in groups.items() if len(group) == count]
    for column in (c for group in groups.values() if len(group) != count for c in group):
        own = np.searchsorted(starts, column.position, "right") - 1 if blocks else -1
        empty = replace(column, cells=np.full_like(column.cells, ""))
        if not blocks and runouts.is_status(column):
            warn(f"{table.source}: {column.label} was applied to every life in its row.")
        if blocks or column.name not in _SUMMARIES:  # between blocks, it belongs to one of them
            parts = [column if own in (k, -1) else empty for k in range(count)]
            columns.append(_joined(column, parts))

    def add(header: str, texts: Sequence[str]) -> None:
        cells = np.repeat(np.array(texts, dtype=life.cells.dtype), len(table))
        position = max(c.position for c in (*table.columns, *columns)) + 1
        columns.append(Column(header, position, cells, np.ones(len(cells), dtype=bool)))

    titles = [c.above for c in (stresses if blocks else lives)]
    lettered = any(re.search(r"[ _][A-H]\b", c.header.removeprefix(life.header)) for c in lives)
    if blocks or lettered or len(set(map(_stem, titles))) > 1:
        namings = (titles, [c.header for c in lives], [str(k + 1) for k in range(count)])
        add("series", next(names for names in namings if len(set(names)) == count))
    if all(len(headers.stated_ratios(title)) == 1 for title in titles):
        add("R", [str(*headers.stated_ratios(title)) for title in titles])
    tested = ~np.isin(np.concatenate([c.cells for c in lives]).tolist(), ("", "-"))
    if blocks:  # a stress without its life is a fault, to be reported
        tested |= np.concatenate([c.cells for c in stresses]) != ""
    summary = f"{table.summary} Columns of lives side by side: {count}."
    long = replace(table.using(columns), rows=np.tile(table.rows, count), summary=summary)
    return long.taking(np.flatnonzero(tested))


def own_block(table: Table, pair: Iterable[Column], *chosen: str | int | None) -> Table:
    """Of series side by side, return the one with this pair of columns, and those `chosen`."""
    left, right = sorted(pair, key=lambda column: column.position)
    words = {c.position: _stem(c.name).split()[:1] for c in table.columns}

    def twins(of: Column) -> set[int]:
        alike = (
            c for c in table.columns if words[c.position] == words[of.position] or resembles(c, of)
        )
        return {column.position - of.position for column in alike}

    gap = right.position - left.position
    shifts = sorted(shift for shift in twins(left) & twins(right) if abs(shift) > gap)
    if shifts:
        start = left.position  # a block may begin with other columns, such as R
        least = right.position - min(map(abs, shifts))
        while start - 1 > least and words.get(start - 1, 0) == words.get(start - 1 + shifts[0]):
            start -= 1
        end = start + min((shift for shift in shifts if shift > 0), default=MAX_COLUMNS)
        own = [table.column("", [], chosen=name) for name in chosen if name is not None]
        first = start + min(shifts[0], 0)
        own += [c for c in table.columns if c.position < first or start <= c.position < end]
        for column in table.columns:
            twin = any(column.position - c.position in shifts for c in (left, right))
            if not twin and words[column.position] not in (words[c.position] for c in own):
                warn(f"{table.source}: {column.label} was taken as another series', and not used.")
        table = table.using(column for column in table.columns if column in own)
    filled = np.flatnonzero((left.cells != "") | (right.cells != ""))
    return table.taking(np.arange(filled.max(initial=0) + 1))


def without_gaps(table: Table, column: Column) -> Table:
    """Repeat each stress into the gap below it, where a table gives each level only once."""
    gaps = column.cells == ""
    if gaps.sum() < 2 or (cells := filled_down(column)) is column.cells:
        return table
    warn(
        f"{table.source}: {column.label} is empty in rows {listed(table.rows[gaps].tolist())}, "
        "which were given the value above them."
    )
    return table.using(replace(c, cells=cells) if c is column else c for c in table.columns)


def repeats(table: Table, unused: Sequence[Column]) -> tuple[Ints, Column | None]:
    """Return each row's index once for each of its specimens, and the column that counts them."""
    named = [column for column in unused if _COUNT.fullmatch(column.name) and is_numeric(column)]
    rows = np.arange(len(table))
    if (column := table.only("count", named, "")) is None:
        return rows, None
    counts = table.numbers(column)
    if len(set(counts)) == len(counts) > 3:  # these number the specimens
        if (np.diff(counts) != 1).any():
            warn(f"{table.source}: {column.label} never repeats, so it was not read as counts.")
        return rows, None
    if (bad := (counts < 0) | (counts % 1 != 0) | (counts.cumsum() > MAX_ROWS)).any():
        problem = f"{counts[bad][0]:g} is no count of specimens. Correct it, or rename the column."
        raise table.error(int(bad.argmax()), column, problem)
    return np.repeat(rows, counts.astype(int)), column


def resembles(column: Column, other: Column, *, in_step: bool = False) -> bool:
    """Whether two columns are mostly within a factor of ten, and if asked, rise `in_step`."""
    tops = [replace(c, cells=c.cells[:50], stored=c.stored[:50]) for c in (column, other)]
    with np.errstate(all="ignore"):
        logs = np.log10([to_floats(top, ".") for top in tops])
        logs = logs[:, np.isfinite(logs).all(axis=0)]
        close = logs.size and np.median(np.abs(logs[0] - logs[1])) < 1
        return bool(close and (not in_step or (logs.size > 2 and np.corrcoef(logs)[0, 1] > 0.7)))


def _alike(table: Table) -> dict[Column, list[Column]]:
    """Group the columns whose headers differ only by an index, under one without it."""
    groups: dict[str, list[Column]] = {}
    key = ""
    for column in table.columns:
        if column.header or not groups or not resembles(column, groups[key][0]):
            key = _stem(column.header) or _stem(column.above) or str(column.position)
        groups.setdefault(key, []).append(column)
    heads = {}
    for key, group in groups.items():
        first, above = group[0], {c.above for c in group}
        if len({c.header for c in group} - {""}) > 1:
            first = replace(first, header=key)
        if group[1:] and (
            key in above or (len(above) > 1 and not any(headers.meaning(first.above)))
        ):
            first = replace(first, header=first.header or key, above="")
        heads[first] = group
    return heads


def _stem(header: str) -> str:
    return " ".join(_INDEX.sub("", header).replace("()", "").split())


def _joined(head: Column, parts: Sequence[Column]) -> Column:
    cells, stored = zip(*((part.cells, part.stored) for part in parts), strict=True)
    return replace(head, cells=np.concatenate(cells), stored=np.concatenate(stored))
