"""One published number beside ours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """A published value, our value and the relative tolerance between them.

    A known disagreement gives `expected`, the independently recomputed value that ours must
    meet instead, and a `note` that says why the published one is off.
    """

    name: str
    published: float
    ours: float
    tolerance: float
    source: str
    note: str = ""
    inferred: bool = False
    expected: float | None = None

    @property
    def difference(self) -> float:
        """Our value's relative difference from the published one."""
        return self.ours / self.published - 1

    @property
    def holds(self) -> bool:
        """Whether our value is within the tolerance. NaN never is."""
        target = self.published if self.expected is None else self.expected
        return bool(abs(self.ours / target - 1) <= self.tolerance)
