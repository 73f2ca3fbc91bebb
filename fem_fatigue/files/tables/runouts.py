"""Which rows of a table of fatigue tests are run-outs."""

import re
from dataclasses import replace

import numpy as np

from fem_fatigue.arrays import Bools
from fem_fatigue.errors import InputError, warn
from fem_fatigue.files.tables import units
from fem_fatigue.files.tables.numerals import is_number, plain
from fem_fatigue.files.tables.table import Column, Table

_BROKEN = r"fail(?:ed|ures?)?|fractured?|broken?|break|ruptured?|cracked|bruch|gebrochen"
_BROKEN += r"|rompue?|rott[oa]|rottura|rotura|roto|pękła|разруш\w+|破断"
_UNBROKEN = (
    r"nicht gebrochen|non (?:rompue?|rott[oa])|(?:sans|pas de) rupture|sin (?:rotura|fall[oa])"
    r"|no rot[oa]|nie pękła|bez pęknięcia|не разруш\w+|без разрушения|未破断|未断裂?"
)
_STOPPED = re.compile(
    r"\b(?:stopp?ed|halted|aborted|terminated|discontinued|interrupted|abgebrochen|abbruch"
    r"|gestoppt|arr[êe]t[ée]e?|interrompu|detenido|interrotto|przerwan\w)\b"
)
_NO_REASON = re.compile(r"(?:test|was|machine|run|at|after|cycles|versuch|essai|prova|[\de ])*")
# A remark of only these words says nothing about whether a test counts as a failure.
_HARMLESS = re.compile(
    r"(?:(?:ok|valid|checked|good|normal|none|n a|at|in|the|of|from|near|origin|initiat\w+|site"
    r"|surface|subsurface|internal|interior|inclusion|pore|fish ?eye|edge|corner|notch|root|weld"
    r"|toe|gauge|gage|section|length|cent(?:er|re)|middle|crack|oberfläche|i o)(?: |$))*"
)
_VOID = re.compile(r"invalid|exclu|discard|reject|outlier|ignore|void\b|ungültig|not (valid|use)")
_RUNOUT = re.compile(
    r"\b(?:run ?outs?|ran out|(?:right )?censored|suspen(?:ded|sion)|surviv(?:ed|or|al)|intact|dnf"
    rf"|durchl(?:ä|ae|a)ufer|(?:no|not|non|un|without|didn t|kein|ohne) ?(?:{_BROKEN}|cracks?)"
    rf"|{_UNBROKEN})\b"
    r"|^(?:r ?o|r|s|c|dl|stopped)$"
)
_FAILURE = re.compile(rf"\b(?:{_BROKEN}|uncensored)\b|^(?:f|exact)$")
_DENIED = re.compile(r"\b(?:no|not|non|kein) (?:a )?(?:run ?out|censored|durchl\w+)\b")
_YES = {"1", "yes", "y", "true", "t", "x", "ja", "j", "wahr", "*", "✓", "✔"}
_NO = {"0", "no", "n", "false", "nein", "falsch"}
_ARROWS = {">", "+", "→", "->", "≥", "↗"}
_STATUS_NAMES = {"status", "state", "result", "outcome", "event", "censor", "censoring", "cens"}
_FILLERS = {"is", "has", "flag", "indicator", "code", "specimen", "test", "or", "yes", "y", "n"}
_MARKED_LIFE = re.compile(
    r"(?P<before>(?:>=?|≥)?) *(?P<life>[\d.,][\d.,' eE^x×+-]*?(?<=[\d.]))"
    r" *(?P<after>\+|\*|→|->|↗|\(?[^\W\d][^\d]*|)"
)


def split_marks(column: Column) -> tuple[Column, Bools]:
    """Return the lives without marks such as >1e7, 1e7+ or 1e7 (run-out), and which had one."""
    marked = np.zeros(len(column.cells), dtype=bool)
    cells, starred = column.cells.copy(), False
    for index in np.flatnonzero(np.strings.strip(cells, "0123456789.,") != ""):
        match = _MARKED_LIFE.fullmatch(plain(cells[index]))
        if match and not is_number(match[0]):
            after = match["after"]
            if (
                not after
                or after == "*"
                or ((len(_key(after)) > 1 or after in _ARROWS) and _says_runout(_key(after)))
            ):
                cells[index], marked[index] = match["life"], bool(after or match["before"])
                starred |= after == "*"
    if starred:
        warn(f"Lives with an asterisk in {column.label} were read as run-outs.")
    return replace(column, cells=cells), marked


def from_columns(
    table: Table, others: list[Column], chosen: str | int | None, runout_value: str | None
) -> tuple[Bools, Column] | None:
    """Return the run-outs that one of the other columns marks, and that column, if one does."""
    if chosen is not None:
        candidates = [table.column("status", [], chosen=chosen)]
    else:
        candidates = [column for column in others if is_status(column) or _has_words(column)]
    if runout_value is not None:
        wanted = _key(runout_value)
        holders = [c for c in candidates if wanted in _keys(c)]
        if not candidates:
            holders = [c for c in others if wanted in _keys(c) and len(_keys(c)) <= 2]
        elif len(candidates) == 1 and len(_keys(candidates[0])) == 1:
            holders = candidates  # every specimen ended in the same way
        if len(holders) != 1:
            raise InputError(
                f"{table.source} has {'several columns' if holders else 'no status column'} with "
                f"the run-out value {runout_value!r}. Check it, or give --status-column."
            )
        rest = sorted(_keys(holders[0]) - {wanted})
        if len(rest) > 1:
            warn(f"In {holders[0].label}, all of {_some(rest)} were read as failures.")
        return _apply(holders[0], {key: key == wanted for key in (wanted, *rest)}), holders[0]
    # A column that is named as the status outranks one that only has such words in its remarks.
    found = [
        (_read(table, column, strict=chosen is not None or is_status(column)), column)
        for column in candidates
        if chosen is not None or _is_readable(table, column)
    ]
    found.sort(key=lambda pair: not is_status(pair[1]))
    for marks, column in found[1:]:
        first, named = found[0]
        clash = (marks != first) if is_status(column) else (marks & ~first)
        if (
            clash.any()
            and _STOPPED.search(_key(column.cells[clash.argmax()]))
            and not is_status(column)
        ):
            row = table.rows[clash.argmax()]
            warn(f"{table.source}, row {row}: a stopped test is a failure by {named.label}.")
        elif clash.any():
            problem = f"it contradicts {named.label}. Correct it, or choose with --status-column."
            raise table.error(int(clash.argmax()), column, problem)
    return found[0] if found else None


def warn_unused(table: Table, column: Column) -> None:
    """Warn that a column which might mark run-outs was passed over."""
    warn(
        f"{table.source}: {column.label} was not used. If it marks run-outs, give "
        "--status-column and --runout-value."
    )


def unknown_remarks(column: Column) -> Bools:
    """Return the rows whose text neither tells how the test ended nor describes a failure."""
    unknown = {k: _says_runout(k) is None and not _HARMLESS.fullmatch(k) for k in _keys(column)}
    return _apply(column, unknown)


def warn_of_remarks(table: Table, column: Column, *, marked: bool) -> None:
    """Warn of remarks that void a test or, unless run-outs are `marked`, are not understood."""
    if void := [key for key in sorted(_keys(column)) if _VOID.search(key)]:
        warn(
            f"{table.source}: rows with {_some(void)} in {column.label} were read like the others. "
            "Remove them if they do not count."
        )
    elif not marked and (unknown := sorted(set(column.cells[unknown_remarks(column)].tolist()))):
        warn(
            f"{table.source}: rows with the remark {_some(unknown)} in {column.label} were read as "
            "failures. If one means a run-out, write 'runout' in its place."
        )


def looks_like_flags(column: Column) -> bool:
    """Whether a column holds just two values of the yes-or-no kind."""
    if len(set(column.cells[:200].tolist())) > 6:
        return False
    keys = _keys(column)
    return len(keys) == 2 and keys <= _YES | _NO | {""}


def _is_readable(table: Table, column: Column) -> bool:
    """Whether a column holds marks, unlike a "State" of T6 or a "Failure" at the surface."""
    keys = _keys(column) - {""}
    if any(key in _YES | _NO or _says_runout(key) is not None for key in keys):
        return True
    if keys:
        warn_unused(table, column)
    return False


def _read(table: Table, column: Column, *, strict: bool) -> Bools:
    keys = _keys(column)
    meaning = {key: said for key in keys if (said := _says_runout(key)) is not None}
    sense = _sense(column)
    if sense is not None and not keys & {"s", "c", "r"}:
        meaning.pop("f", None)  # under "Runout", T and F are true and false
        meaning |= {key: sense == (key in _YES) for key in keys & (_YES | _NO | {"f"})}
    if "f" in meaning and sense is False and not keys & _YES:
        meaning["f"] = False
    meaning |= _legend(column, keys, sense)
    if "" in keys:  # an empty cell is the opposite of the only thing that is ever marked
        marked = set(meaning.values())
        if marked == {True} or (marked == {False} and sense is False and not keys & _NO):
            meaning[""] = not marked.pop()
        elif not strict or not keys - {""}:
            meaning[""] = False
    unknown = keys - meaning.keys()
    if unknown and strict:
        index = next(i for i, text in enumerate(column.texts) if _key(text) in unknown)
        text = column.texts[index]
        raise table.error(
            index,
            column,
            f"{repr(text) if text else 'an empty cell'} could mean a failure or a run-out. Write "
            "'failure' or 'runout', or say which value marks a run-out with --runout-value.",
        )
    if unknown:
        warn(f"In {column.label}, rows with {_some(sorted(unknown))} were read as failures.")
    return _apply(column, dict.fromkeys(unknown, False) | meaning)


def _legend(column: Column, keys: set[str], sense: bool | None) -> dict[str, bool]:
    """Return what a header such as "Status (1 = failed)" says about the values."""
    legend = {}
    for value, text in re.findall(r"(\w+) ?[=:] ?([^\W\d][^,;/()\[\]\d]*)", column.header):
        said = _says_runout(_key(text))
        if sense is not None and _key(text) in _YES | _NO:
            said = sense == (_key(text) in _YES)
        if said is not None:
            legend[_key(value)] = said
    if len(legend) == 1 and len(rest := keys - legend.keys() - {""}) == 1:
        legend[rest.pop()] = not next(iter(legend.values()))
    return legend


def _says_runout(key: str) -> bool | None:
    if _DENIED.search(key):
        return False
    if key in _ARROWS or _RUNOUT.search(key):
        return True
    if _STOPPED.search(key):  # "stopped at a crack of 2 mm" may well be a failure
        return True if _NO_REASON.fullmatch(_STOPPED.sub("", key)) else None
    return False if _FAILURE.search(key) else None


def _core(column: Column) -> str:
    return " ".join(word for word in column.name.split() if word not in _FILLERS)


def _sense(column: Column) -> bool | None:
    """Return whether a yes in this column means a run-out, if its name tells."""
    name = _core(column)
    if len(name) > 1 and _RUNOUT.fullmatch(name):
        return True
    return False if len(name) > 1 and _FAILURE.fullmatch(name) else None


def is_status(column: Column) -> bool:
    """Whether the column's name says that it tells failures from run-outs."""
    parts = set(_core(column).split())
    return _sense(column) is not None or (
        bool(parts & _STATUS_NAMES)
        and all(part in _STATUS_NAMES or _says_runout(part) is not None for part in parts)
    )


def _has_words(column: Column) -> bool:
    """Whether a column of any name marks run-outs in words."""
    cells = column.cells[np.strings.strip(column.cells, "0123456789.,-") != ""]
    keys = {_key(text) for text in set(cells.tolist())}
    if "f" in keys and len(keys) == 2 and keys & {"r", "s", "c"}:
        return True
    return any(_says_runout(key) for key in keys if len(key) > 1 or key in _ARROWS)


def _key(text: str) -> str:
    text = plain(text)
    key = " ".join(units.words(text)) or text.strip("-")
    return key.removesuffix(" 0") if re.fullmatch(r"\d 0", key) else key  # 1.0 is 1


def _keys(column: Column) -> set[str]:
    return {_key(text) for text in set(column.cells.tolist())}


def _apply(column: Column, meaning: dict[str, bool]) -> Bools:
    texts = column.cells.tolist()
    by_text = {text: meaning[_key(text)] for text in set(texts)}
    return np.array([by_text[text] for text in texts], dtype=bool)


def _some(keys: list[str]) -> str:
    return ", ".join(repr(key[:30]) for key in keys[:4]) + (" and more" if keys[4:] else "")
