"""Reading a user's own Gmsh script."""

import re
from collections.abc import Mapping
from pathlib import Path

from fem_fatigue.errors import InputError
from fem_fatigue.files.text import read_text
from fem_fatigue.specimens.base import Specimen
from fem_fatigue.specimens.geometry import Geometry
from fem_fatigue.specimens.shapes import make_shape
from fem_fatigue.specimens.sources import anchored, without_comments

_INCLUDE = re.compile(r'\bInclude\s*"([^"]+)"\s*;')


def read_geometry(path: str | Path, /, **parameters: float) -> Geometry:
    """Return the part that a `.geo` script draws with these parameter values.

    A script can run shell commands, so read only one that you would run as a program.
    """
    path = Path(path)
    return Geometry(path, _whole_text(path, ()), parameters)


def specimen_named(shape: str, dimensions: Mapping[str, float]) -> Specimen:
    """Return a built-in shape by its name, or a user's own by the path of its script."""
    if shape.lower().endswith(".geo"):
        return read_geometry(shape, **dimensions)
    return make_shape(shape, dimensions)


def _whole_text(path: Path, including: tuple[Path, ...]) -> str:
    """Return a script that stands alone: its includes inlined, and other files by full path."""
    if path.resolve() in including:
        raise InputError(f"{path.name} includes itself. Remove that Include.")
    # Comments go first, so that their encoding does not matter.
    text = anchored(without_comments(read_text(path)), path.parent.resolve())
    return _INCLUDE.sub(
        lambda found: _whole_text(Path(found[1]), (*including, path.resolve())), text
    )
