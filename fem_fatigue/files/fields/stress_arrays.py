"""Finding the stress among the arrays of another solver's file."""

import re
from collections.abc import Sequence

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import InputError, choice, warn
from fem_fatigue.files.fields.components import (
    COMPONENTS,
    as_tensor,
    axes_in,
    family,
    places_of,
    warn_of_missing,
)
from fem_fatigue.files.fields.meshes import XDMF, CellMesh
from fem_fatigue.files.tables.units import Unit, named_unit

_STRESS = re.compile(r"stress|sigm|spannung|mises|^(s|seqv|sig)($|\s*[(\[])", re.IGNORECASE)
_OTHER = re.compile(
    r"dev(?!elop)|back|piola|pk[12]|mandel|kelvin|resid|initial|prestress|error|(?<![a-z])rate"
    r"|(?<![a-z])ratio|range|princ",
    re.IGNORECASE,
)


def stress_on_cells(
    mesh: CellMesh,
    blocks: Sequence[int],
    array: str | None,
    components: str | None,
    needed: Sequence[int],
) -> tuple[list[Floats], str]:
    """Return (cell, node, 6) for each of these blocks, and the name of the array that was read."""
    widths = {name: parts[0].shape[1] for name, parts in mesh.cell_data.items()}
    widths |= {name: values.shape[1] for name, values in mesh.point_data.items()}
    if not widths:
        raise InputError("It has no arrays, so no stress. Export the result with nodal stresses.")
    if array is None:
        names = _only_candidate(widths, mesh.labels, len(needed))
    else:
        names = [array] if array in widths else [n.strip() for n in array.split(",")]
    width = sum(widths[choice("array", name, widths)] for name in names)
    label = ",".join(names)
    if array is None and width > 1 and _OTHER.search(label):
        warn(f"By its name, {label} may not be the plain stress. If it is, give --array.")
    if not set(names) <= set(mesh.point_data):
        warn(
            f"{label} has one value per element, so whole elements are counted. Nodal "
            "stresses are better."
        )

    def spread(name: str, block: int) -> Floats:
        cells = mesh.blocks[block][1]
        if name in mesh.point_data:
            return np.asarray(mesh.point_data[name][cells])
        return mesh.cell_data[name][block][:, None].repeat(cells.shape[1], axis=1)

    labels = names if names[1:] else mesh.labels[label]
    stated = _stated_places(label, labels, width)
    if components is not None:
        places = _given_places(label, components, width)
        if stated not in (None, places):
            warn(f"--components was followed, against the file's own order: {', '.join(labels)}.")
    elif stated is not None:
        warn_of_missing(label, places := stated, needed)
    else:
        places = _usual_places(label, [] if names[1:] else labels, width, mesh.suffix)
    gathered = (np.concatenate([spread(name, k) for name in names], axis=2) for k in blocks)
    return [as_tensor(values, places) for values in gathered], label


def unit_of(name: str, given: Unit | None) -> Unit:
    """Return the user's unit, or else the one in the array's name, or else MPa."""
    found = re.search(
        r"(?<![a-z])([kmg]?pa|[pkt]si|[km]?bar|[a-z]+/[a-z]+\^?[2²])(?![a-z])", name, re.I
    )
    try:
        stated = found and named_unit("stress", found[0])
    except InputError:
        if given is None:
            raise InputError(f"The unit of {name!r} is not known. Give --stress-unit.") from None
        stated = None
    if given and stated and given.factor != stated.factor:
        warn(f"{name} was read in {given.name}, against its name.")
    return given or stated or named_unit("stress", "MPa")


def _only_candidate(widths: dict[str, int], labels: dict[str, list[str]], needed: int) -> list[str]:
    """Return the one tensor named like a stress, or else one's components, or else one number."""
    named = [
        name
        for name in widths
        if (_STRESS.search(name) or family(labels[name][0]) == "") and "strain" not in name.lower()
    ]
    families: dict[str, list[str]] = {}
    for name in widths:
        if widths[name] == 1 and (shared := family(name)) is not None:
            families.setdefault(shared, []).append(name)
    candidates = (
        [[name] for name in named if widths[name] in (6, 9)]
        or [names for names in families.values() if len(names) >= needed]
        or [[name] for name in named if family(name) is None]
        or list(families.values())
        or [[name] for name in named]
    )
    if len(candidates) == 1:
        return candidates[0]
    problem = (
        "Several arrays could be the stress" if candidates else "No array is named like a stress"
    )
    listed = ", ".join(
        f"{','.join(names)!r} ({sum(widths[name] for name in names)})"
        for names in candidates or [[name] for name in widths]
    )
    raise InputError(f"{problem}. Choose with --array from these, with their components: {listed}.")


def _stated_places(name: str, labels: list[str], width: int) -> list[int] | None:
    """Return the order that the components' names, or the array's, state."""
    for axes in ([word for label in labels for word in axes_in(label)[-1:]], axes_in(name)):
        if len(axes) == width > 1 and (places := places_of(axes)):
            return places
    return None


def _given_places(name: str, components: str, width: int) -> list[int]:
    given = ["".join(sorted(word.strip().lower())) for word in components.split(",")]
    if len(set(given)) != width or len(given) != width:
        raise InputError(f"{name} has {width} components, so name {width} different ones.")
    return [COMPONENTS.index(choice("component", word, COMPONENTS)) for word in given]


def _usual_places(name: str, labels: list[str], width: int, suffix: str) -> list[int]:
    if width == 1:
        warn(f"{name} is one number per point, so its magnitude is taken as the equivalent stress.")
        return [0]
    if width not in (6, 9):
        raise InputError(f"{name} has {width} components. Name them, as in --components xx,yy,xy.")
    if len({re.sub(r"\d\W*$", "", label) for label in labels}) > 1:  # they are not just numbered
        raise InputError(
            f"The components of {name} are {', '.join(labels)}. If these make up a tensor, "
            "name them, as in --components xx,yy,zz,xy,yz,xz."
        )
    if width == 6 and (suffix in XDMF or "voigt" in name.lower()):
        other = "XDMF's Tensor6 is xx,xy,xz,yy,yz,zz" if suffix in XDMF else "Voigt's ends yz,xz,xy"
        warn(
            f"{name} was read in the order xx,yy,zz,xy,yz,xz, but {other}. Settle it with "
            "--components."
        )
    return list(range(6)) if width == 6 else [0, 3, 5, 3, 1, 4, 5, 4, 2]
