"""A script's text: its comments, and the other files that it reads, such as a CAD part."""

import hashlib
import os
import re
from pathlib import Path

_STRING = r""""[^"\n]*"|'[^'\n]*'"""
_COMMENT = re.compile(r'("[^"\n]*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
# A string, to be passed over; or a command that reads a file, and the name's string or formula.
_READS = re.compile(
    rf"{_STRING}|\b(?P<command>(?:Include|Merge(?:WithBoundingBox)?)\b\s*"
    rf"|(?P<call>(?:Shape|List)FromFile\s*[(\[]\s*))"
    rf"(?P<name>{_STRING}|(?:{_STRING}|[^;\"'])+?(?=\s*(?(call)[)\]]\s*);))"
)
_DRAWINGS = (".geo", ".geo_unrolled", ".step", ".stp", ".brep", ".iges", ".igs", ".xao")


def without_comments(text: str) -> str:
    """Return a script with its comments blanked and its lines where they were."""
    return _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)


def anchored(text: str, folder: Path) -> str:
    """Return a script that finds its files in this folder, wherever it is run."""

    def anchor(found: re.Match[str]) -> str:
        name = found["name"]
        if name is None:
            return found[0]
        if re.fullmatch(_STRING, name):
            name = f'"{(folder / name[1:-1]).as_posix()}"'
        else:
            relative = f'StrCmp(StrSub({name}, 0, 1), "/") && !StrFind({name}, ":")'
            name = f'StrChoice({relative}, StrCat("{folder.as_posix()}/", {name}), {name})'
        return f"{found['command']}{name}"

    return _READS.sub(anchor, text)


def digests(text: str, script: Path) -> str:
    """Return a comment for each file that a script reads, which changes when the file does."""
    found = {script.resolve(): ""}
    _gather(text, script.resolve().parent, found)
    return "".join(found.values())


def _gather(text: str, folder: Path, found: dict[Path, str]) -> None:
    for name in filter(None, (read["name"] for read in _READS.finditer(text))):
        for file in _candidates(name, text, folder):
            if file not in found and os.path.isfile(file):  # noqa: PTH113
                content = file.read_bytes()
                found[file] = f"\n// {hashlib.sha256(content).hexdigest()}"
                if file.suffix.lower().startswith(".geo"):
                    _gather(without_comments(content.decode(errors="replace")), file.parent, found)


def _candidates(name: str, text: str, folder: Path) -> list[Path]:
    """Return the file of this name. A computed name may be any drawing where a string points."""
    if re.fullmatch(_STRING, name):
        return [(folder / name[1:-1]).resolve()]
    named = [
        (folder / string[1:-1]).resolve()
        for string in re.findall(_STRING, text)
        if string[1:-1].strip("/:")
    ]
    folders = {folder, *named, *(path.parent for path in named if path != folder)}
    drawings = (file for place in filter(os.path.isdir, folders) for file in place.iterdir())
    return sorted({*named, *(file for file in drawings if file.suffix.lower() in _DRAWINGS)})
