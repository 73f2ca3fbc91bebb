"""Profilometers' own formats, through surfalize. It is under the GPL, so it is optional."""

import warnings
from pathlib import Path

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import InputError, MissingDependencyError, warn

_SUFFIXES = (
    ".al3d .cag .fit .fits .fts .gwy .hdat .lext .nms .oir .opd .os3d .plu .plux .poir .sdf .sflz "
    ".sur .tmd .vk3 .vk4 .vk6 .vk7 .x3p .zmg .zon"
)
_ZYGO_MARK = b"\x88\x1b\x03"  # Zygo shares the suffix .dat with plain text


def is_instrument_file(path: Path) -> bool:
    """Whether the file is in an instrument's format, and not text or NumPy."""
    if path.suffix.lower() == ".dat":
        with path.open("rb") as stream:
            return stream.read(len(_ZYGO_MARK)) == _ZYGO_MARK
    return path.suffix.lower() in _SUFFIXES.split()


def read_instrument_file(path: Path) -> tuple[Floats, tuple[float, float]]:
    """Return the heights and the spacing of the points, in µm."""
    try:
        from surfalize import Surface
    except ImportError as error:
        raise MissingDependencyError(
            f"Reading {path.suffix} files needs surfalize, which is under the GPL. Install it with "
            "pip install 'fem-fatigue[instruments]', or export the map as a text grid."
        ) from error
    remedy = "Export it again, or as a text grid."
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            surface = Surface.load(path)
        except Exception as error:  # its readers raise whatever a damaged file leads to
            raise InputError(
                f"Cannot read {path} as a {path.suffix} file ({error}). {remedy}"
            ) from error
    for message in (str(w.message) for w in caught if w.category is UserWarning):
        # When a reader fails, surfalize tries all others, and some accept almost any bytes.
        if "file suffix" in message:
            raise InputError(f"{path} is damaged or is not a {path.suffix} file. {remedy}")
        if "pixel size" not in message:  # unequal spacing does not affect our parameters
            warn(f"{path}: {message}")
    return np.asarray(surface.data, dtype=float), (float(surface.step_x), float(surface.step_y))
