"""Whole bars under a summed load, by NGSolve: the values of tests/notch/test_combined.py.

Nothing is superposed and no symmetry is used. One end is clamped, and the other carries the force
and both moments at once.
"""

import ngsolve as ng
import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters

NU = 0.3


def turned(outline):
    return (
        outline.Close()
        .Face()
        .Revolve(occ.Axis((0, 0, 0), occ.Y), 360)
        .Rotate(occ.Axis((0, 0, 0), occ.Y), 180)
    )


def grooved():
    """D = 12, d = 8, r = 2."""
    start = occ.WorkPlane().MoveTo(0, -24).LineTo(6, -24).LineTo(6, -2).Direction(-1, 0)
    return turned(start.Arc(2, -180).LineTo(6, 24).LineTo(0, 24))


def shouldered():
    """D = 12, d = 8, r = 1."""
    start = occ.WorkPlane().MoveTo(0, -20).LineTo(4, -20).LineTo(4, 0).Direction(0, 1)
    return turned(start.Arc(1, -90).LineTo(6, 1).LineTo(6, 24).LineTo(0, 24))


def drilled():
    """D = 20, r = 2.5."""
    hole = occ.Cylinder((-11, 0, 0), occ.X, r=2.5, h=22)
    return occ.Cylinder((0, -40, 0), occ.Y, r=10, h=80) - hole


def peak(shape, near, size, force, bending, torque):
    shape.faces.name = "free"
    shape.faces.Min(occ.Y).name, shape.faces.Max(occ.Y).name = "held", "loaded"
    sizes = MeshingParameters(maxh=5, curvaturesafety=1.5, grading=0.5)
    for point in near:
        sizes.RestrictH(*point, size)
    mesh = ng.Mesh(occ.OCCGeometry(shape).GenerateMesh(sizes))
    mesh.Curve(4)
    space = ng.VectorH1(mesh, order=4, dirichlet="held")
    u, v = space.TnT()

    def stress(w):
        strain = ng.Sym(ng.Grad(w))
        return (strain + NU / (1 - 2 * NU) * ng.Trace(strain) * ng.Id(3)) / (1 + NU)

    def over_face(f):
        return ng.Integrate(f, mesh, definedon=mesh.Boundaries("loaded"), order=10)

    inertia = over_face(ng.x**2)
    traction = ng.CF((0, force / over_face(ng.CF(1)) + bending * ng.x / inertia, 0))
    traction += torque / (2 * inertia) * ng.CF((ng.z, 0, -ng.x))
    stiffness = ng.BilinearForm(ng.InnerProduct(stress(u), ng.Grad(v)) * ng.dx, symmetric=True)
    load = ng.LinearForm(traction * v * ng.ds("loaded", bonus_intorder=4)).Assemble()
    solution = ng.GridFunction(space)
    inverse = stiffness.Assemble().mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    solution.vec.data = inverse * load.vec
    steps = [(i / 10, j / 10) for i in range(11) for j in range(11 - i)]
    points = mesh.MapToAllElements(ng.IntegrationRule(steps, [0] * 66), mesh.Boundaries("free"))
    places = ng.CF((ng.x, ng.y, ng.z))(points)
    points = points[np.linalg.norm(places[:, None] - near, axis=2).min(axis=1) < 2 * size]
    tensors = ng.BoundaryFromVolumeCF(stress(solution))(points).reshape(-1, 3, 3)
    return np.abs(np.linalg.eigvalsh(tensors)).max()


def ring(radius, y):
    return [(radius * np.cos(a), y, radius * np.sin(a)) for a in np.radians(range(-15, 16, 5))]


RIM = [
    (x, 2.5 * np.sin(a), 2.5 * np.cos(a))
    for x in (8.7, 9.2)
    for a in np.radians([*range(-36, 37, 9)])
]
for name, shape, near, size, loads in (
    ("round-notch", grooved, ring(4, 0), 0.4, (2e3, 5e3, 12e3)),
    ("round-fillet", shouldered, ring(4.05, 0.3), 0.2, (2e3, 5e3, 12e3)),
    ("cross-hole", drilled, RIM, 0.4, (1e4, 5e4, 8e4)),
):
    found = [peak(shape(), np.array(near), share * size, *loads) for share in (1, 0.6)]
    print(name, loads, "coarse and fine: {:.2f}, {:.2f} MPa".format(*found), flush=True)
