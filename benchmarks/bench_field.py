"""Peak memory and time of `fem-fatigue field` on a cube of bricks, start-up included.

With --limit, also on the largest meshes that it accepts. Linux only.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path


def write(path, kind, side):
    """Write a cube of side 2, in which the stress yy is 100 + 50 x."""
    import numpy as np
    import pyvista

    from fem_fatigue.field.nodal import VTK_EDGES

    line = np.linspace(0, 2, side + 1)
    grid = pyvista.StructuredGrid(*np.meshgrid(line, line, line, indexing="ij"))
    grid = grid.cast_to_unstructured_grid()
    if kind != "bricks":
        paths = [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]]
        cells = grid.cells_dict[12][:, paths].reshape(-1, 4)
        grid = pyvista.UnstructuredGrid({10: cells}, grid.points)
    if kind == "quadratic tetrahedra":  # each with nodes of its own, which is the worst case
        corners = grid.points[cells]
        points = np.hstack([corners, corners[:, VTK_EDGES[3]].mean(axis=2)]).reshape(-1, 3)
        grid = pyvista.UnstructuredGrid({24: np.arange(len(points)).reshape(-1, 10)}, points)
    grid["stress"] = np.outer(100 + 50 * grid.points[:, 0], [0, 1, 0, 0, 0, 0])
    grid.save(path)
    print(f"{grid.n_cells:,} {kind}, {len(grid.cell_connectivity):,} cell nodes:", end=" ")


def measure(kind, side, *options):
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "cube.vtu"))
        # In a process of its own, as a child's peak memory starts from its parent's.
        subprocess.run([sys.executable, __file__, path, kind, str(side)], check=True)
        command = ["-m", "fem_fatigue", "field", path, "--level=0.9", "--strength-shape=20"]
        child = subprocess.Popen(
            [sys.executable, *command, "--json", *options], stdout=subprocess.PIPE, cwd=folder
        )
        found, usage = json.load(child.stdout), os.wait4(child.pid, 0)[2]
    print(
        f"{usage.ru_maxrss * 1024 / 1e9:.2f} GB, {usage.ru_utime + usage.ru_stime:.0f} CPU-s, "
        f"volume {found['stressed_volume']:.6f} (exactly 1.6)",
        *options,
        flush=True,
    )


if len(sys.argv) == 4:
    write(sys.argv[1], sys.argv[2], int(sys.argv[3]))
else:
    measure("bricks", 60)
    if "--limit" in sys.argv:
        measure("bricks", 114)
        measure("bricks", 114, "--plot=cube.png")
        measure("linear tetrahedra", 79)
        measure("quadratic tetrahedra", 58)
