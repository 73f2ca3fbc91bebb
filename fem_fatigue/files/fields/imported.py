"""Stress fields that were solved elsewhere: VTK, XDMF, MED, CalculiX, or a table of elements."""

import codecs
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fem_fatigue.errors import InputError, choice, finite, positive, warn
from fem_fatigue.field import cells as forms
from fem_fatigue.field.simplex import simplex
from fem_fatigue.field.stress_field import Mirror, Peak, StressField
from fem_fatigue.field.tensors import CRITERIA
from fem_fatigue.files.fields.mesh_fields import field_from_mesh
from fem_fatigue.files.tables import units
from fem_fatigue.files.tables.table import read_table
from fem_fatigue.files.text import decode, read_bytes
from fem_fatigue.notch.patches import Patches
from fem_fatigue.notch.result import FieldResult
from fem_fatigue.notch.spot import Spot

_MESHES = (".vtu", ".vtk", ".frd", ".pvtu", ".vtm", ".vtkhdf", ".xdmf", ".xmf", ".med")
_MAX_BYTES = 10**9


class ImportedField(FieldResult):
    """Another solver's stresses, with the same peak, volumes, areas and integrals as our own.

    `description` says what was read. Nothing is known of its error.
    """

    def __init__(self, field: StressField | Patches, peak: Peak, description: str) -> None:
        self._spot, self.description = Spot(peak, field), description

    def __repr__(self) -> str:
        return f"<ImportedField: peak {self.peak_stress:.5g} MPa. {self.description}>"


def read_field(
    path: str | Path,
    *,
    array: str | None = None,
    components: str | None = None,
    step: int | None = None,
    model: str | None = None,
    thickness: float | None = None,
    symmetry: Mapping[str, float] | None = None,
    criterion: str | None = None,
    stress_unit: str | None = None,
    length_unit: str | None = None,
    volume_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> ImportedField:
    """Read a VTK, XDMF, MED or CalculiX file, or a table of element stress and volume.

    `array` names the stress (in a table, its column), and `components` its order if that is not
    xx, yy, zz, xy, yz, xz. `step` counts from 1. A 2-D mesh needs its `model`, plane or
    axisymmetric. `symmetry` gives the planes that the part was cut at, as in {"x": 0}.
    """
    path = Path(path)
    mirrors = tuple(
        Mirror("xyz".index(choice("symmetry axis", axis, "xyz")), finite(f"symmetry {axis}", at))
        for axis, at in (symmetry or {}).items()
    )
    mesh_only = {
        "components": components,
        "step": step,
        "model": model,
        "thickness": thickness,
        "criterion": criterion,
    }
    table_only = {
        "volume_column": volume_column,
        "sheet": sheet,
        "encoding": encoding,
        "decimal": decimal,
    }
    is_mesh = path.suffix.lower() in _MESHES
    for name, value in (table_only if is_mesh else mesh_only).items():
        if value is not None:
            raise InputError(
                f"{name} does not apply to a {'mesh' if is_mesh else 'table'}. Leave it out."
            )
    if not is_mesh:
        unit = length_unit and f"{units.named_unit('length', length_unit).name}^3"
        found = _from_table(path, array, stress_unit, unit, 2 ** len(mirrors), **table_only)
    else:
        mesh = _read_mesh(path, step)
        length = units.named_unit("length", length_unit or "mm")
        stress = units.named_unit("stress", stress_unit or "MPa")
        try:
            facts = _facts(mesh, model, thickness, mirrors, criterion, length.factor)
            field, peak, read = field_from_mesh(
                mesh, array, components, facts, length.factor, stress.factor
            )
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        found = ImportedField(field, peak, f"{path}: {read}, in {length.name} and {stress.name}.")
    if not found.peak_stress > 0:
        raise InputError(f"The stress in {path} is zero everywhere. Choose another array or step.")
    if found.peak_stress > 2e4 and stress_unit is None:
        warn(
            f"A peak of {found.peak_stress:.3g} MPa suggests other units. Give --stress-unit "
            "and --length-unit."
        )
    return found


def _read_mesh(path: Path, step: int | None) -> forms.CellMesh:
    from fem_fatigue.files.fields.meshes import read_mesh

    data, suffix = read_bytes(path, _MAX_BYTES), path.suffix.lower()
    marked = data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # The readers want ASCII, and VTK sees that numbers are missing only after a line's end.
    if (marked and suffix in _MESHES[:3]) or (suffix == ".vtk" and not data.endswith(b"\n")):
        with tempfile.TemporaryDirectory() as folder:
            plain = Path(folder, path.name)
            plain.write_bytes((decode(data, str(path)).encode() if marked else data) + b"\n")
            return read_mesh(plain, step)
    return read_mesh(path, step)


def _facts(
    mesh: forms.CellMesh,
    model: str | None,
    thickness: float | None,
    mirrors: tuple[Mirror, ...],
    criterion: str | None,
    millimetres: float,
) -> dict[str, Any]:
    """Return how the cells make up a body: what the user says, or else what our own export says."""
    facts = dict(mesh.facts)
    if model is not None:
        facts["body"] = {"plane": "flat", "axisymmetric": "round"}[
            choice("model", model, ("plane", "axisymmetric"))
        ]
    if thickness is not None:
        facts["thickness"] = positive("thickness", thickness) * millimetres
        if facts.setdefault("body", "flat") != "flat":
            raise InputError("Only a plane model has a thickness. Leave it out.")
    if criterion is not None:
        facts["criterion"] = choice("criterion", criterion, CRITERIA)
    if mirrors:
        facts["mirrors"] = tuple(Mirror(m.axis, m.position * millimetres) for m in mirrors)
    return facts


def _from_table(
    path: Path,
    stress_column: str | None,
    stress_unit: str | None,
    volume_unit: str | None,
    copies: int,
    volume_column: str | None,
    **reading: str | None,
) -> ImportedField:
    table = read_table(path, **reading)
    names = ["stress", "seqv", "von mises", "mises", "equivalent", "principal", "sigma", "s"]
    principals = [c for c in table.columns if c.name.replace(" ", "") in ("s1", "s2", "s3")]
    chosen = table.find("stress", names, chosen=stress_column, option="--array", avoid=["strain"])
    if chosen and principals and stress_column is None:
        raise InputError(
            f"{path} has both {chosen.label} and principal stresses. Choose one with --array."
        )
    columns = (
        [chosen] if chosen else principals or [table.column("stress", names, option="--array")]
    )
    stress = np.max([np.abs(table.numbers(c, "stress", unit=stress_unit)) for c in columns], axis=0)
    names = ["volume", "volu", "evol", "vol", "volumen", "v"]
    column = table.column("volume", names, chosen=volume_column, option="--volume-column")
    volume = table.numbers(column, "volume", unit=volume_unit, positive=True) * copies
    top = float(stress.max())
    if 0 < (count := np.count_nonzero(stress >= 0.95 * top)) < 30:
        warn(
            f"Only {count} elements lie above 95 % of the peak. Whole ones are counted, so "
            "volumes are rough."
        )
    # Each element is a patch of constant stress, which needs no shape.
    elements = Patches(simplex(1, 1), np.column_stack([stress] * 2), np.column_stack([volume] * 2))
    unknown = np.full(3, np.nan)
    return ImportedField(
        elements, Peak(top, unknown, unknown, np.full(6, np.nan)), table.describe()
    )
