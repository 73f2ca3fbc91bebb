"""NGSolve on a reference part under three loads, as a process to time: ngsolve_solid.py PART.

It is told where each load peaks, and has the cheapest settings found that are within 0.5 %. It
meshes once, factorises once on one thread, and estimates nothing.
"""

import csv
import json
import sys
from pathlib import Path

import ngsolve as ng
import numpy as np
from netgen import meshing, occ

FOLDER, NU = Path(__file__).parents[1] / "tests" / "reference" / "solids", 0.3
# The largest cell, and the size at the peak of each load, in mm.
SIZES = {"crosshole": (20 / 3, [0.25] * 3), "bracket": (10, [0.6, 0.825, 0.825])}

name = sys.argv[1]
table = (FOLDER / "peaks.csv").read_text().splitlines()
rows = [r for r in csv.DictReader(line for line in table if line[0] != "#") if r["part"] == name]
places = np.array([[row[axis] for axis in "xyz"] for row in rows], dtype=float)
ng.SetNumThreads(1)
ng.SetHeapSize(200_000_000)

shape = occ.OCCGeometry(str(FOLDER / f"{name}.step")).shape
shape.faces.name = "free"
for group in ("hold", "load_face"):
    axis, position = rows[0][group].split("=")
    along = getattr(occ, axis.upper())
    (shape.faces.Max(along) if float(position) else shape.faces.Min(along)).name = group
largest, smallest = SIZES[name]
wanted = meshing.MeshingParameters(
    maxh=largest, curvaturesafety=1.5, grading=0.6, segmentsperedge=0.5, closeedgefac=0
)
for place, size in zip(places, smallest, strict=True):
    wanted.RestrictH(*place, size)
mesh = ng.Mesh(occ.OCCGeometry(shape).GenerateMesh(wanted))
mesh.Curve(4)


def hooke(gradient):
    strain = ng.Sym(gradient)
    return (strain + NU / (1 - 2 * NU) * ng.Trace(strain) * ng.Id(3)) / (1 + NU)


def over_face(value):
    return ng.Integrate(value, mesh, definedon=mesh.Boundaries("load_face"), order=10)


space = ng.VectorH1(mesh, order=4, dirichlet="hold")
u, v = space.TnT()
energy = ng.InnerProduct(hooke(ng.Grad(u)), ng.Grad(v)).Compile() * ng.dx
stiffness = ng.BilinearForm(energy, symmetric=True, condense=True).Assemble()
factor = stiffness.mat.Inverse(space.FreeDofs(coupling=True), inverse="sparsecholesky")

area = over_face(ng.CF(1))
x, z = (one - over_face(one) / area for one in (ng.x, ng.z))
tractions = {
    "tension": ng.CF((0, 1, 0)) * 1e3 / area,
    "bending": ng.CF((0, x, 0)) * 1e4 / over_face(x * x),
    "torsion": ng.CF((z, 0, -x)) * 1e4 / over_face(x * x + z * z),
}
steps = [(i / 14, j / 14) for i in range(15) for j in range(15 - i)]
points = mesh.MapToAllElements(ng.IntegrationRule(steps, [0] * len(steps)), mesh.Boundaries("free"))
where, peaks = ng.CF((ng.x, ng.y, ng.z))(points), {}
for row, place, size in zip(rows, places, smallest, strict=True):
    work = tractions[row["load"]] * v * ng.ds("load_face", bonus_intorder=4)
    moved = ng.GridFunction(space)
    moved.vec.data = factor * ng.LinearForm(work).Assemble().vec
    near = points[np.linalg.norm(where - place, axis=1) < 2.5 * size]
    along = ng.Id(3) - ng.OuterProduct(ng.specialcf.normal(3), ng.specialcf.normal(3))
    strain = along * ng.Sym(ng.Grad(moved).Trace()) * along  # plane stress, on the free surface
    stress = (strain + NU / (1 - NU) * ng.Trace(strain) * along) / (1 + NU)
    peaks[row["load"]] = float(np.abs(np.linalg.eigvalsh(stress(near).reshape(-1, 3, 3))).max())
print(json.dumps(peaks))
