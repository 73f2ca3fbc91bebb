import math

import meshio
import numpy as np
import pytest
import pyvista

import fem_fatigue as ff

BRICK = np.array(
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], float
)
EDGES = {
    "tetra": ("tetra10", "01 12 20 03 13 23"),
    "wedge": ("wedge15", "01 12 20 34 45 53 03 14 25"),
    "pyramid": ("pyramid13", "01 12 23 30 04 14 24 34"),
    "hexahedron": ("hexahedron20", "01 12 23 30 45 56 67 74 04 15 26 37"),
}
CUBES = {  # each fills the unit cube
    "tetra": "0126 0236 0376 0746 0456 0516",
    "wedge": "012456 023467",
    "pyramid": "01236 04516 03746",
    "hexahedron": "01234567",
}


def digits(text):
    return np.array([list(map(int, word)) for word in text.split()])


def cube(kind="hexahedron", quadratic=False):
    """Return a cube of side 2 in which the stress yy is 50 x, or 25 x² if it is quadratic."""
    corners = 2 * BRICK[digits(CUBES[kind])]
    if quadratic:
        kind, edges = EDGES[kind]
        corners = np.hstack([corners, corners[:, digits(edges)].mean(axis=2)])
    points, cells = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    stress = np.outer(100 * (points[:, 0] / 2) ** (1 + quadratic), [0, 1, 0, 0, 0, 0])
    return points, [(kind, cells.reshape(len(corners), -1))], stress


VTK_TYPES = {"quad": 9, "polygon": 7, "tetra": 10, "tetra10": 24, "wedge": 13, "wedge15": 26}
VTK_TYPES |= {"pyramid": 14, "pyramid13": 27, "hexahedron": 12, "hexahedron20": 25}


def grid_of(points, cells, **arrays):
    ((kind, nodes),) = cells
    listed = [n for cell in nodes for n in (len(cell), *cell)]
    grid = pyvista.UnstructuredGrid(listed, [VTK_TYPES[kind]] * len(nodes), points)
    grid.point_data.update(arrays)
    return grid


@pytest.fixture
def write(tmp_path):
    def to_file(points, cells, name="field.vtu", **arrays):
        grid_of(points, cells, **arrays).save(tmp_path / name)
        return tmp_path / name

    return to_file


@pytest.mark.parametrize("suffix", ["vtu", "vtk", "pvtu", "vtm", "vtkhdf", "xdmf", "xmf", "med"])
def test_every_format_whole_and_cut_short(tmp_path, capfd, suffix):
    points, cells, stress = cube("tetra")
    path, tensors = tmp_path / f"field.{suffix}", stress[:, [0, 3, 5, 3, 1, 4, 5, 4, 2]]
    grid = grid_of(points, cells, stress=stress)
    if suffix in ("xdmf", "xmf", "med"):
        meshio.write(path, meshio.Mesh(points, cells, {"stress": tensors}))
    elif suffix == "pvtu":
        grid.save(tmp_path / "piece.vtu")
        path.write_text(
            '<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid><PPointData><PDataArray '
            'type="Float64" Name="stress" NumberOfComponents="6"/></PPointData><PPoints>'
            '<PDataArray type="Float64" NumberOfComponents="3"/></PPoints>'
            '<Piece Source="piece.vtu"/></PUnstructuredGrid></VTKFile>'
        )
    else:
        halves = pyvista.MultiBlock([grid.extract_cells(part) for part in ([0, 1, 2], [3, 4, 5])])
        (halves if suffix == "vtm" else grid).save(path)
    assert ff.read_field(path).stressed_volume(0.75) == pytest.approx(2)
    largest = max((p for p in tmp_path.rglob("*.*")), key=lambda p: p.stat().st_size)
    largest.write_bytes(largest.read_bytes()[:-40])
    with pytest.raises(ff.InputError, match="Cannot read"):
        ff.read_field(path)
    assert "ERROR:root" not in capfd.readouterr().err


@pytest.mark.parametrize("binary", [False, True])
def test_a_legacy_file_cut_anywhere_is_refused(tmp_path, quiet, binary):
    points, cells, stress = cube("tetra")
    grid_of(points, cells, stress=stress + 11).save(path := tmp_path / "field.vtk", binary=binary)
    whole = path.read_bytes().rstrip()
    for length in range(0, len(whole) - 3, 13):
        path.write_bytes(whole[:length])
        with pytest.raises(ff.InputError):
            ff.read_field(path)


@pytest.mark.parametrize("quadratic", [False, True])
@pytest.mark.parametrize("kind", CUBES)
def test_every_solid_cell(write, kind, quadratic):
    points, cells, stress = cube(kind, quadratic)
    field = ff.read_field(write(points, cells, Stress=stress))
    share = 1 - 0.64 ** (0.5 if quadratic else 1)
    assert field.peak_stress == pytest.approx(100)
    assert field.stressed_volume(0.64) == pytest.approx(8 * share, rel=5e-3)
    assert field.stressed_area(0.64) == pytest.approx(4 + 16 * share, rel=5e-3)
    assert field.effective_volume(10) == pytest.approx(8 / (21 if quadratic else 11), rel=5e-3)


@pytest.mark.parametrize("quadratic", [False, True])
@pytest.mark.parametrize(
    ("kind", "repeat"), [("tetra", "01223333"), ("wedge", "01223455"), ("pyramid", "01234444")]
)
def test_collapsed_bricks_are_what_they_stand_for(write, kind, repeat, quadratic):
    corners = 2 * BRICK[digits(CUBES[kind])[:, digits(repeat)[0]]]
    if quadratic:
        corners = np.hstack([corners, corners[:, digits(EDGES["hexahedron"][1])].mean(axis=2)])
    points, cells = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    cells = [("hexahedron20" if quadratic else "hexahedron", cells.reshape(len(corners), -1))]
    stress = np.outer(100 + 50 * points[:, 0], [0, 1, 0, 0, 0, 0])
    field = ff.read_field(write(points, cells, stress=stress))
    assert field.stressed_volume(0.9) == pytest.approx(1.6)
    assert field.stressed_area(0.9) == pytest.approx(7.2)


def test_symmetry_units_and_legacy_files(write):
    points, cells, stress = cube()
    path = write(points / 1000, cells, "field.vtk", S=stress * 1e6)
    field = ff.read_field(path, symmetry={"y": 0, "z": 0}, length_unit="m", stress_unit="Pa")
    assert (
        field.peak_stress,
        field.stressed_volume(0.5),
        field.stressed_area(0.5),
    ) == pytest.approx((100, 16, 32), rel=1e-3)
    with pytest.warns(ff.ResultWarning, match="suggests other units"):
        ff.read_field(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_text_file_that_an_editor_saved(tmp_path, encoding):
    points, cells, stress = cube()
    path = tmp_path / "field.vtk"
    meshio.write(path, meshio.Mesh(points, cells, {"stress": stress}), binary=False)
    path.write_text(path.read_text(), encoding, newline="\r\n")
    assert ff.read_field(path).stressed_volume(0.5) == pytest.approx(4, rel=1e-3)


def test_our_export_after_vtk_has_saved_it_again(root, tmp_path):
    grid = pyvista.read(root / "tests/study/stored_v1/rod.vtu")
    grid.save(tmp_path / "again.vtu")
    grid.save(tmp_path / "again.vtk")
    grid.clear_field_data()
    grid.save(tmp_path / "bare.vtk")
    with pytest.warns(ff.ResultWarning, match="symmetry and load were lost"):
        bare = ff.read_field(tmp_path / "bare.vtk", model="axisymmetric", symmetry={"y": 0})
    for field in (bare, *map(ff.read_field, tmp_path.glob("again.*"))):
        assert field.stressed_volume(0.8) == pytest.approx(3 * math.pi * 0.36, rel=2e-3)


def test_component_order_and_missing_midside_values(write):
    points, cells, _ = cube("hexahedron", quadratic=True)
    stress = np.tile([30.0, 0, 0, 0, 20, 0], (len(points), 1))
    stress[(points == 1).any(axis=1)] = np.nan
    path = write(points, cells, stress=stress)
    assert ff.read_field(path).peak_stress == pytest.approx(30)
    assert ff.read_field(path, components="xx,yy,zz,xy,xz,yz").peak_stress == pytest.approx(40)


def test_two_dimensional_meshes_must_say_what_they_are(write):
    path = write(
        BRICK[:4], [("quad", [[0, 1, 2, 3]])], stress=np.outer(BRICK[:4, 0], [0, 1, 0, 0, 0, 0])
    )
    with pytest.raises(ff.InputError, match="Give --thickness"):
        ff.read_field(path)
    assert ff.read_field(path, thickness=3).stressed_volume(0.8) == pytest.approx(0.6, rel=1e-3)
    assert ff.read_field(path, model="axisymmetric").stressed_volume(0.8) == pytest.approx(
        0.36 * math.pi, rel=2e-3
    )


def test_what_cannot_be_read_is_named(write, tmp_path):
    points, cells, stress = cube()
    for arrays, message in [
        ({"stress_a": stress, "stress_b": stress}, "Several arrays.*'stress_a'.*'stress_b'"),
        ({"strain": stress}, "No array is named like a stress"),
        ({"stress": stress[:, :3]}, "has 3 components"),
        ({"stress": stress * np.nan}, "no finite"),
        ({"stress": stress * 0}, "zero everywhere"),
    ]:
        with pytest.raises(ff.InputError, match=message):
            ff.read_field(write(points, cells, **arrays))
    with pytest.raises(ff.InputError, match="polygon are not supported"):
        ff.read_field(write(points, [("polygon", [[0, 1, 2, 3, 4]])], stress=stress))
    for name in ("broken.vtu", "broken.vtk", "broken.frd"):
        (tmp_path / name).write_text("not a mesh")
        with pytest.raises(ff.InputError, match=name):
            ff.read_field(tmp_path / name)


@pytest.mark.parametrize(
    ("specimen", "load", "solid"),
    [
        (ff.RoundNotch(12, 8, 0.5, 60), "bending", False),
        (ff.RoundNotch(10, 5, 25), "rotary-bending", False),
        (ff.RoundFillet(30, 20, 0.2), "torsion", False),
        (ff.FlatNotch(10, 5, 1, thickness=0.4), "tension", False),
        (ff.FlatNotch(10, 5, 1, thickness=5), "tension", True),
        (ff.CrossHole(20, 4), "bending", True),
    ],
)
def test_our_own_export_reads_back(tmp_path, specimen, load, solid):
    result = ff.solve(specimen, load, solid=solid, nominal_stress=100)
    result.write_vtu(tmp_path / "own.vtu")
    field = ff.read_field(tmp_path / "own.vtu")
    nodal = meshio.read(tmp_path / "own.vtu").point_data["equivalent_stress"]
    assert nodal.max() == pytest.approx(result.peak_stress, rel=result.tol)
    assert field.stressed_volume() == pytest.approx(result.stressed_volume(), rel=0.02)
    assert field.stressed_area() == pytest.approx(result.stressed_area(), rel=0.02)


def test_an_export_of_format_version_1(root):
    field = ff.read_field(root / "tests/study/stored_v1/rod.vtu")
    assert field.stressed_volume(0.8) == pytest.approx(3 * math.pi * 0.36, rel=2e-3)


def test_a_table_of_elements_gives_the_weakest_link_life(cli, tmp_path):
    """Four test specimens' volume at the same stress: half the life, for a shape of 2."""
    volume = 4 * 125 * math.pi / 40
    rows = [f"{n};-250,0;{volume / 1000:.8f}".replace(".", ",") for n in range(40)] + [
        "41;10,0;9,0"
    ]
    (tmp_path / "elements.txt").write_text("\n".join(["ELEM;SEQV (MPa);VOLU (cm3)", *rows]))
    ff.save_curve(ff.WeibullCurve(-10, 30, 2), tmp_path / "curve.json")
    tested = ["round-bar d=5 length=20"]
    found = cli(
        "field",
        tmp_path / "elements.txt",
        "--json --cycles 1e5 --material",
        tmp_path / "curve.json",
        "--tested-specimen",
        tested,
    ).json
    scale = 1e30 / 250**10 / 2
    assert found["stressed_volume"] == pytest.approx(40 * volume)
    assert found["stressed_area"] is None
    assert found["cycles"] == pytest.approx(scale * math.log(2) ** 0.5, rel=1e-4)
    assert found["failure_probability"] == pytest.approx(
        1 - math.exp(-((1e5 / scale) ** 2)), rel=1e-4
    )


def test_public_vtk_file_against_vtk_itself(public_data):
    path = public_data("notch_stress_fixed.vtk")
    field, grid = ff.read_field(path, stress_unit="Pa", length_unit="m"), pyvista.read(path)
    grid["top"] = np.abs(
        np.linalg.eigvalsh(grid["Nodal Stress"][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])
    ).max(axis=1)
    assert field.peak_stress == pytest.approx(grid["top"].max() / 1e6)
    clipped = grid.clip_scalar(scalars="top", value=0.5 * grid["top"].max(), invert=False)
    assert field.stressed_volume(0.5) == pytest.approx(abs(clipped.volume) * 1e9, rel=0.03)


def test_public_calculix_file(public_data, quiet):
    reader, path = pytest.importorskip("pyvista_frd"), public_data("mesh.frd")
    for step, point in ((1, 0), (None, 1)):
        solids = reader.read(path, time_point=point).extract_cells_by_type([10, 12, 13, 24, 25, 26])
        highest = max(solids["STRESS_PS1"].max(), -solids["STRESS_PS3"].min())
        assert ff.read_field(path, step=step).peak_stress == pytest.approx(highest)
    assert any("step 2 was read" in warning for warning in quiet)
    assert any("left out: line" in warning for warning in quiet)


def test_principal_stress_columns_count_together(tmp_path, quiet):
    (tmp_path / "elements.csv").write_text("S1,S3,VOLU\n300,-400,2\n350,0,3\n")
    field = ff.read_field(tmp_path / "elements.csv")
    assert (field.peak_stress, field.stressed_volume()) == (400, 2)


def test_an_imported_field_in_shear_is_weaker(write):
    points, cells, _ = cube()
    shear, pull = (
        ff.read_field(write(points, cells, stress=np.tile(100 * np.eye(6)[k], (8, 1))))
        for k in (3, 0)
    )
    with pytest.warns(ff.ResultWarning, match="multiplied by 0.577"):
        moved = ff.transfer_curve(ff.WeibullCurve(-10, 30, 2), tested=pull, target=shear)
    assert moved.cycles(100) == pytest.approx(1e10 / 3**5 * math.log(2) ** 0.5)
