"""A plane cut through a stress field, as small straight triangles that are ready to draw."""

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.field.stress_field import StressField

# With the corners sorted by height, the edges that a plane cuts when 1, 2 or 3 lie below it.
_CUTS = {
    1: [[(0, 1), (0, 2), (0, 3)]],
    2: [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]],
    3: [[(0, 3), (1, 3), (2, 3)]],
}


def section(field: StressField, axis: int, position: float, halvings: int) -> Floats:
    """Return (triangle, corner, 3): the two other coordinates, and the equivalent stress.

    A 2-D field is its own section. Mirror images are included, and so is a round bar's far side.
    """
    dim, cut = field.dim, np.arange(len(field.points))
    if dim == 3:  # just inside the body, in case the plane is one of its faces
        heights = field.points[..., axis]
        position += 1e-6 * (heights.mean() - position)
        cut = cut[(heights.min(axis=1) < position) & (heights.max(axis=1) >= position)]
    values = np.dstack([field.points[cut], field.equivalent[cut]])
    for step in range(halvings + 1):
        if step:
            values = (field.shape.children[:, None] @ values).reshape(-1, *values.shape[1:])
        if dim == 3:
            values = values[
                (values[..., axis].min(axis=1) < position)
                & (values[..., axis].max(axis=1) >= position)
            ]
    triangles = (
        values[:, : dim + 1]
        if dim == 2
        else np.delete(_cut(values[:, :4], axis, position), axis, axis=2)
    )
    kept = [k for k in range(3) if k != axis]
    planes = [(m.axis, m.position) for m in field.mirrors] + [(0, 0.0)] * field.body.startswith(
        "round"
    )
    for k, at in planes:
        if k in kept:
            image = triangles.copy()
            image[..., kept.index(k)] = 2 * at - image[..., kept.index(k)]
            triangles = np.vstack([triangles, image])
    return triangles


def _cut(corners: Floats, axis: int, position: float) -> Floats:
    corners = np.take_along_axis(corners, np.argsort(corners[..., axis], axis=1)[..., None], axis=1)
    below, found = (corners[..., axis] < position).sum(axis=1), []
    for count, triangles in _CUTS.items():
        for low, high in np.array(triangles).transpose(0, 2, 1):
            a, b = corners[below == count][:, low], corners[below == count][:, high]
            found.append(a + (b - a) * ((position - a[..., axis]) / (b - a)[..., axis])[..., None])
    return np.vstack(found)
