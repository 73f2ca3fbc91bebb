"""Finding the stress among the arrays of another solver's file."""

import re
from collections.abc import Sequence

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import InputError, choice, warn
from fem_fatigue.field.cells import CellMesh
from fem_fatigue.field.tensors import from_matrix

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
_STRESS = re.compile(r"stress|sigma|spannung|mises|^(s|seqv|sig)$", re.IGNORECASE)


def stress_on_cells(
    mesh: CellMesh, blocks: Sequence[int], array: str | None, components: str | None
) -> tuple[list[Floats], str]:
    """Return (cell, node, 6) for each of these blocks, and the name of the array that was read."""
    widths = {name: parts[0].shape[1] for name, parts in mesh.cell_data.items()}
    widths |= {name: values.shape[1] for name, values in mesh.point_data.items()}
    if not widths:
        raise InputError("It has no arrays, so no stress. Export the result with its stresses.")
    array = array or _only_candidate(widths)
    names = [array] if array in widths else [n.strip() for n in array.split(",")]
    for name in names:
        choice("array", name, widths)
    if not set(names) <= set(mesh.point_data):
        warn(
            f"{array} has one value per element, so whole elements are counted. Nodal "
            "stresses are better."
        )

    def spread(name: str, block: int) -> Floats:
        cells = mesh.blocks[block][1]
        if name in mesh.point_data:
            return np.asarray(mesh.point_data[name][cells])
        return mesh.cell_data[name][block][:, None].repeat(cells.shape[1], axis=1)

    gathered = [np.concatenate([spread(name, block) for name in names], axis=2) for block in blocks]
    return [_as_tensor(values, array, components) for values in gathered], array


def _only_candidate(widths: dict[str, int]) -> str:
    named = [name for name in widths if _STRESS.search(name) and "strain" not in name.lower()]
    candidates = [name for name in named if widths[name] in (6, 9)] or named
    if len(candidates) == 1:
        return candidates[0]
    problem = (
        "Several arrays could be the stress" if candidates else "No array is named like a stress"
    )
    listed = ", ".join(f"{name!r} ({widths[name]})" for name in candidates or widths)
    raise InputError(f"{problem}. Choose with --array from these, with their components: {listed}.")


def _as_tensor(values: Floats, name: str, components: str | None) -> Floats:
    width = values.shape[2]
    if components is not None:
        given = ["".join(sorted(word.strip().lower())) for word in components.split(",")]
        if len(set(given)) != width or len(given) != width:
            raise InputError(f"{name} has {width} components, so name {width} different ones.")
        places = [COMPONENTS.index(choice("component", word, COMPONENTS)) for word in given]
    elif width == 9:
        matrix = values.reshape(*values.shape[:2], 3, 3)
        return from_matrix(matrix + matrix.swapaxes(2, 3)) / 2
    elif width in (1, 6):
        places = list(range(width))
        if width == 1:
            warn(
                f"{name} is one number per point, so its magnitude is taken as the equivalent "
                "stress."
            )
    else:
        raise InputError(f"{name} has {width} components. Name them, as in --components xx,yy,xy.")
    tensor = np.zeros((*values.shape[:2], 6))
    tensor[..., places] = values
    return tensor
