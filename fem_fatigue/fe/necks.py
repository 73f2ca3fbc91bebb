"""The net section at a notch of a shaft, measured on the mesh."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.fe.groups import CLAMPS
from fem_fatigue.fe.net_section import Cuts
from fem_fatigue.fe.zones import Zones
from fem_fatigue.loads.cycle import COMBINED
from fem_fatigue.loads.kinds import TENSION, Load

_ROUND = 0.6  # the share of a circle that a shaft's outline must follow


@dataclass(frozen=True)
class Neck:
    """Its diameter and bore, the part's largest diameter, and each load's area or modulus."""

    d: float
    bore: float
    D: float
    sections: Mapping[Load, float]


def neck_at(zones: Zones, point: Floats, radius: float) -> Neck | None:
    """Return the least cut across y beside a point, if it is round and carries the whole load."""
    mesh = zones.mesh
    held = [f for name, f in mesh.groups.items() if name in (*CLAMPS, "support", "symmetry_y")]
    if not (held and (zones.is_round or mesh.dim == 3)):
        return None
    loaded = mesh.facet_points(mesh.groups["load"])
    first, last = sorted([mesh.facet_points(np.vstack(held))[..., 1], loaded[..., 1]], key=np.min)
    reach = min(radius, zones.thickness) if radius < math.inf else 0
    places = point[1] + reach * np.linspace(-1, 1, 81) + 1e-8 * zones.thickness  # off the nodes
    places = places[(first.max() < places) & (places < last.min())]
    if not first.max() < point[1] < last.min() or np.ptp(loaded[..., 1]) > 1e-6 * zones.thickness:
        return None
    cuts = Cuts(mesh, 1, "solid" if mesh.dim == 3 else "axisymmetric")
    at = min(places, key=lambda place: cuts.size(place, TENSION)[0])
    outline = cuts.outline(at)[0]
    sections = {load: float(cuts.size(at, load)[0]) for load in COMBINED}
    if mesh.dim == 2:
        inner, outer = float(outline.min()), float(outline.max())
        largest = 2 * float(mesh.points[..., 0].max())
        found = Neck(2 * outer, 2 * inner * (inner < outer), largest, sections)
        return found if len(outline) <= 2 else None
    middle = np.where(cuts.mirrored, 0, _centre(outline))
    radii = np.linalg.norm(outline - middle, axis=1)
    lengths = cuts.images * np.linalg.norm(outline[1::2] - outline[::2], axis=1)

    def follows(circle: float) -> bool:
        return bool(lengths @ (abs(radii[::2] / circle - 1) < 0.02) > _ROUND * 2 * np.pi * circle)

    largest = 2 * float(np.linalg.norm(cuts.pieces[..., 1:3] - middle, axis=2).max())
    outer, inner = float(radii.max()), float(radii.min())
    bore = 2 * inner * (inner < 0.98 * outer and follows(inner))
    return Neck(2 * outer, bore, largest, sections) if follows(outer) else None


def _centre(outline: Floats) -> Floats:
    """Return the centre of the smallest circle round an outline, by ever shorter steps."""
    centre = outline.mean(axis=0)
    for step in range(2, 2000):
        centre += (outline[((outline - centre) ** 2).sum(axis=1).argmax()] - centre) / step
    return np.asarray(centre)
