"""The names that solvers give to stress components: S12, SXY, stress_yz, Normal Stress X."""

import re
from collections.abc import Sequence

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import warn

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
_SYMBOL = r"\w*stress|\w*spannung|s|si|sig|sigma|σ|t|tau|τ"
_WORD = re.compile(rf"({_SYMBOL})?([xyz]{{1,2}}|[0-3]{{2}}|r[rtθz]|[tθ][tθz]|z[rtθ])")


def _words(name: str) -> list[str]:
    name = re.sub(r"(?<=\D\d)[,_](?=\d(?!\d))|\bx ?(?=10)", "", name.lower())  # (1,2), x 10^3
    return re.findall(r"[^\W_]+", name)


def axes_in(name: str) -> list[str]:
    """Return the axes of each component that a name holds, as it spells them."""
    return [found[2] for word in _words(name) if (found := _WORD.fullmatch(word))]


def family(name: str) -> str | None:
    """If the name is that of one stress component, return what it shares with the other five."""
    if len(axes_in(name)) != 1 or "strain" in name.lower():
        return None
    words = [(found[1] or "") if (found := _WORD.fullmatch(w)) else w for w in _words(name)]
    rest = [word for word in words if not re.fullmatch(_SYMBOL, word)]
    shared = " ".join(word for word in rest if word not in ("", "normal", "shear"))
    return shared if rest != words else None


def places_of(axes: Sequence[str]) -> list[int] | None:
    """Return where these components go in a tensor, or None if they are not different ones."""
    digits = "012" if "0" in "".join(axes) else "123"
    pairs = [(2 * word)[:2].translate(str.maketrans(digits + "rtθ", "xyzxyy")) for word in axes]
    names = ["".join(sorted(pair)) for pair in pairs]
    if len(set(pairs if len(axes) == 9 else names)) < len(axes) or set(names) - set(COMPONENTS):
        return None
    return [COMPONENTS.index(name) for name in names]


def as_tensor(values: Floats, places: Sequence[int]) -> Floats:
    """Return six components along the last axis. One that is given twice gets the mean."""
    tensor = np.zeros((*values.shape[:-1], 6))
    for k, place in enumerate(places):
        tensor[..., place] += values[..., k] / places.count(place)
    return tensor


def warn_of_missing(what: str, places: Sequence[int], needed: Sequence[int]) -> None:
    """Name the needed components that are not there."""
    if missing := [COMPONENTS[k] for k in needed if k not in places]:
        warn(f"{what} lacks {', '.join(missing)}, which were taken as 0. Export every component.")
