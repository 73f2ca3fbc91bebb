"""`optimise` from a cold start, and NGSolve's Kt of the DXF drawings that it writes.

The targets are 10 s for each of the first two cases, and agreement within 0.1 %.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import ezdxf
import numpy as np
from common import seconds
from netgen import occ
from ngsolve_models import kt_2d, shoulder, through

import fem_fatigue as ff
from fem_fatigue.specimens.shapes import make_shape

CASES = [
    ("round-fillet", 30, 20, 3, 1.5, "bending"),
    ("flat-fillet", 30, 20, 8, 3, "tension"),
    ("round-fillet", 30, 20, 5, 5, "torsion"),
    ("round-fillet", 30, 20, 20, 0.5, "tension"),
    ("flat-fillet", 21, 20, 5, 1, "bending"),
]


def drawn(path, size, fineness):
    """Return the face that a drawing's fillet bounds."""
    edges, ends = [], []
    for entity in ezdxf.readfile(path).modelspace().query("*[layer=='FILLET']"):
        tool = entity.construction_tool()
        if entity.dxftype() == "SPLINE":
            pieces = list(tool.bezier_decomposition())
            edges += [occ.BezierCurve([occ.Pnt(*p) for p in piece]) for piece in pieces]
        else:
            steps = tool.angles(400) if entity.dxftype() == "ARC" else tool.params(400)
            pieces = [list(tool.vertices(steps))[::-1]]
            edges.append(through(pieces[0]))
        ends += [tuple(pieces[0][0])[:2], tuple(pieces[-1][-1])[:2]]
    return shoulder(size, edges, ends[0], ends[-1], fineness * np.ptp(ends, axis=0).min())


if __name__ == "__main__":
    for shape, big, small, length, height, load in CASES[:2]:
        words = f"{shape} D={big} d={small} --length {length} --height {height} --load {load}"
        command = [sys.executable, "-m", "fem_fatigue", "optimise", *words.split()]
        before = os.times().children_user + os.times().children_system
        wall = seconds(subprocess.run, command, capture_output=True, check=True, repeats=3)
        cpu = (os.times().children_user + os.times().children_system - before) / 3
        print(f"optimise {words}: {wall:.1f} s, with {cpu:.1f} s of CPU time")
    for shape, big, small, length, height, load in CASES:
        found = ff.optimise(shape, D=big, d=small, length=length, height=height, load=load)
        like = make_shape(shape, {"D": big, "d": small, "r": 1})
        print(found)
        for kind, fillet in found.outlines.items():
            with tempfile.TemporaryDirectory() as folder:
                found.write(path := Path(folder, "fillet.dxf"), kind)
                faces = [drawn(path, like.dimensions, fineness) for fineness in (0.04, 0.02)]
            coarse, fine = (
                kt_2d(like, load, order, None, 0.2, face=face)
                for order, face in zip((6, 7), faces, strict=True)
            )
            print(
                f"  {kind:8} {fillet.kt:.5f}, NGSolve {fine:.5f}: {fillet.kt / fine - 1:+.0e} "
                f"(its own change: {abs(coarse / fine - 1):.0e})",
                flush=True,
            )
