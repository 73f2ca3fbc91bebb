"""Element sizes: small at a few focus points, and growing with the distance from them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fem_fatigue.arrays import Floats

_SHARE = 0.25  # of the length over which the stress varies at a focus
_GROWTH = 0.9


@dataclass(frozen=True)
class Sizes:
    """The size field min(size + growth · distance) over rows of x, y, z and size."""

    focus: Floats
    growth: float

    @classmethod
    def around(cls, features: Floats) -> Self:
        """Return a section's sizes from rows of x, y, z and the length over which the stress varies."""
        return cls(np.empty((0, 4)), _GROWTH).refined(features * [1, 1, 1, _SHARE])

    def refined(self, focus: Floats) -> Self:
        """Return the field with more focus points, less those that others already cover."""
        rows = np.vstack([self.focus, focus])
        rows = rows[np.argsort(rows[:, 3], kind="stable")]
        kept = []
        while len(rows):
            kept.append(rows[0])
            reached = rows[0, 3] + self.growth * np.linalg.norm(rows[:, :3] - rows[0, :3], axis=1)
            rows = rows[reached > 1.15 * rows[:, 3]]
        return type(self)(np.array(kept), self.growth)

    def at(self, points: Floats) -> Floats:
        """Return the size that the field asks for at points in space."""
        from scipy.spatial.distance import cdist

        blocks = np.array_split(points, 1 + len(points) * len(self.focus) // 100_000)
        reached = (self.focus[:, 3] + self.growth * cdist(b, self.focus[:, :3]) for b in blocks)
        return np.concatenate([sizes.min(axis=1) for sizes in reached])

    def formula(self) -> str:
        """Return the field as a Gmsh MathEval expression."""
        terms = [
            f"{size:.9e}+{self.growth}*sqrt((x{-x:+.12e})^2+(y{-y:+.12e})^2+(z{-z:+.12e})^2)"
            for x, y, z, size in self.focus.tolist()
        ]
        return terms[0] if len(terms) == 1 else f"min({','.join(terms)})"
