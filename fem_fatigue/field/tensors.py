"""Stress tensors, stored along the last axis as xx, yy, zz, xy, yz, xz."""

import numpy as np

from fem_fatigue.arrays import Floats

CRITERIA = ("principal", "von-mises")
PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2))
_ROWS, _COLUMNS = np.array(PAIRS).T
_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def as_matrix(stress: Floats) -> Floats:
    """Return the tensors as symmetric 3 × 3 matrices."""
    return stress[..., _MATRIX]


def from_matrix(matrix: Floats) -> Floats:
    """Return the six components of symmetric 3 × 3 matrices."""
    return matrix[..., _ROWS, _COLUMNS]


def equivalent(stress: Floats, criterion: str) -> Floats:
    """Return the largest absolute principal stress, or the von Mises stress."""
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    mean = (xx + yy + zz) / 3
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    j2 = (xx * xx + yy * yy + zz * zz) / 2 + xy * xy + yz * yz + xz * xz
    if criterion == "von-mises":
        return np.asarray(np.sqrt(3 * j2))
    j3 = xx * yy * zz + 2 * xy * yz * xz - xx * yz * yz - yy * xz * xz - zz * xy * xy
    radius = np.sqrt(j2 / 3)
    lode = np.arccos(np.clip(j3 / np.maximum(2 * radius**3, 1e-300), -1, 1)) / 3
    largest = mean + 2 * radius * np.cos(lode)
    smallest = mean + 2 * radius * np.cos(lode + 2 * np.pi / 3)
    return np.asarray(np.maximum(largest, -smallest))


def turned_about_y(stress: Floats, angle: Floats) -> Floats:
    """Return Cartesian components, given radial, axial and hoop ones at an angle from x to z."""
    c, s, zero = np.cos(angle), np.sin(angle), np.zeros_like(angle)
    turn = np.moveaxis(
        np.array([[c, zero, -s], [zero, zero + 1, zero], [s, zero, c]]), (0, 1), (-2, -1)
    )
    return turned(stress, turn)


def turned(stress: Floats, turn: Floats) -> Floats:
    """Return the tensors after a rotation."""
    return from_matrix(turn @ as_matrix(stress) @ np.swapaxes(turn, -1, -2))
