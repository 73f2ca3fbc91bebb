"""Printed listings of elements, from MAPDL's PRETAB and Abaqus's reports, as plain tables."""

import re
from pathlib import Path

from fem_fatigue.errors import InputError, warn

NODE_LIST = (
    "{} lists nodes, which have no volumes. Export the mesh with its stresses, or a table of "
    "elements with their volumes (MAPDL: ETABLE of VOLU, then PRETAB; Abaqus: EVOL)."
)
_HEADER = re.compile(r"^ *(ELEM|NODE|Element|Node) +[^\W\d][^,;\t\n]*$", re.MULTILINE)
_SIGN = re.compile(r"^ *(STAT |\*{5}|MINIMUM|Minimum|Field Output)|@Loc", re.MULTILINE)
_GAP = re.compile(r" +(?! |Label|ID\b|Pt\b|Point|Prin|In-P|Out-|[(\[])")
_KEY = re.compile(r"(elem(ent)?|node|int(egration)?|sec(tion)?)( ?(label|id|pt|point))?", re.I)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([EeDd][-+]?\d+)?")
_SUMMARY = re.compile(r"value|elem|node|minimum|maximum|total", re.IGNORECASE)

_Key = tuple[tuple[str, str], ...]  # the part, the element, and any point in it


def as_csv(text: str, path: Path) -> str | None:
    """Return a listing's pages and tables joined, each row on its old line; None if it is none."""
    if not (_SIGN.search(text) and (header := _HEADER.search(text))):
        return None
    lines = text.split("\n")
    rows = _rows(lines, path)
    if not rows:
        nodes = header[1].lower() == "node"
        raise InputError(NODE_LIST.format(path) if nodes else f"{path} lists no elements.")
    # A value of a whole element, such as its volume, goes to each of its points.
    for key, (_, values) in rows.items():
        values |= rows.get(key[:2], (0, {}))[1] | values
    for key in {key[:2] for key in rows if key[2:]}:
        rows.pop(key, None)
    names = list({name: None for _, values in rows.values() for name in values})
    top = text.count("\n", 0, header.start())
    out = [""] * len(lines)
    for k, line in enumerate(lines[:top]):  # what it says of units stays
        if re.search(r"\b([kG]?Pa|[pk]si)\b", line):
            out[k] = line.replace(",", " ")
    out[top] = ",".join(names)
    for line_index, values in rows.values():
        out[line_index] = ",".join(values.get(name, "") for name in names)
    return "\n".join(out)


def _rows(lines: list[str], path: Path) -> dict[_Key, tuple[int, dict[str, str]]]:
    """Return the first line and the values of each element or point."""
    rows: dict[_Key, tuple[int, dict[str, str]]] = {}
    names: list[str] = []
    keys, part, inside = 0, "-", False
    for index, line in enumerate(lines):
        # Fortran drops the E of a long exponent, and the space before a wide negative number.
        spaced = re.sub(r"(\.\d+)([-+]\d{3})(?![\d.])", r"\1E\2", line)
        words = re.sub(r"(?<=[\d.])-(?=[\d.])", " -", spaced).split()
        numbers = all(map(_NUMBER.fullmatch, words[1:])) and len(words) == len(names) > 1
        if not words or words == ["1"] or re.search(r"@Loc|^[- ]+$", line):  # "1" starts a page
            continue
        if _HEADER.match(line):
            names, inside = _GAP.split(line.strip()), True
            keys = sum(bool(_KEY.fullmatch(name)) for name in names)
        elif numbers and words[0].isdigit():
            inside = True
            if names[0].lower().startswith("node"):
                continue
            key = (("Part", part), *zip(names[:keys], words, strict=False))
            values = rows.setdefault(key, (index, dict(key)))[1]
            for name, word in zip(names[keys:], words[keys:], strict=True):
                if values.setdefault(name, word) != word:
                    raise InputError(
                        f"{path}, line {index + 1}: element {words[0]} has {name} more than once, "
                        "as if there were several steps, frames or parts. Export one of them."
                    )
        elif (inside and words[0][0].isdigit()) or (numbers and not _SUMMARY.match(words[0])):
            raise InputError(
                f"{path}, line {index + 1}: {line.strip()[:60]!r} is not one number for each of "
                f"{', '.join(names)}. List it again, with wider columns."
            )
        else:
            inside = False
            if found := re.search(r"for (?:part|region): *([^.,\s]+)", line):
                part = found[1]
            if words[0] == "STAT" and set(words[1:]) != {"CURRENT"}:
                warn(
                    f"{path}: a column is marked PREVIOUS or MIXED, so it may be from another "
                    "load step. Run ETABLE,REFL and list it again."
                )
    return rows
