"""A script that does not draw what it states gets the right value, or a message that says so."""

import re
from functools import partial
from hashlib import sha256

import pytest
from matplotlib.figure import Figure

import fem_fatigue as ff
from fem_fatigue.study.records import specimen_record

STRIP = """
SetFactory("OpenCASCADE");
model = "plane";
DefineConstant[ net_width = 8 ];
Rectangle(1) = {-5, -20, 0, 10, 40};
Disk(2) = {0, 0, 0, 1};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Curve("notch") = Curve In BoundingBox{-2, -2, -1, 2, 2, 1};
Physical Curve("load") = Curve In BoundingBox{-6, 19, -1, 6, 21, 1};
Physical Curve("support") = Curve In BoundingBox{-6, -21, -1, 6, -19, 1};
"""
PLUGGED = STRIP.replace("{Surface{2}; Delete;}", "{Surface{2};}")
SECOND_HOLE = STRIP.replace(
    'Physical Curve("notch")',
    "Disk(4) = {1.5, 12, 0, 2.5};\nBooleanDifference(5) = {Surface{3}; Delete;}{Surface{4};};\n"
    'Physical Curve("notch")',
)
HALF = """
SetFactory("OpenCASCADE");
model = "axisymmetric";
DefineConstant[ inner = 0, net_diameter = 8 ];
Rectangle(1) = {inner, 0, 0, 6 - inner, 30};
Disk(2) = {6, 0, 0, 2};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Curve("notch") = Curve In BoundingBox{3.9, -1, -1, 7, 3, 1};
Physical Curve("load") = Curve In BoundingBox{-1, 29, -1, 7, 31, 1};
Physical Curve("symmetry_y") = Curve In BoundingBox{-1, -1, -1, 7, 0.1, 1};
"""
EIGHTH = """
SetFactory("OpenCASCADE");
model = "solid";
DefineConstant[ net_area = 32, bending_modulus = 4 * 8^2 / 6, torsion_modulus = 0.246 * 8 * 4^2 ];
Box(1) = {0, 0, 0, 5, 12, 2};
Cylinder(2) = {9, 0, -1, 0, 0, 4, 5};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Physical Surface("symmetry_x") = Surface In BoundingBox{-1, -1, -1, 0.1, 13, 3};
Physical Surface("symmetry_y") = Surface In BoundingBox{-1, -1, -1, 6, 0.1, 3};
Physical Surface("symmetry_z") = Surface In BoundingBox{-1, -1, -1, 6, 13, 0.1};
Physical Surface("load") = Surface In BoundingBox{-1, 11, -1, 6, 13, 3};
Physical Surface("notch") = Surface In BoundingBox{3, -1, -1, 6, 4, 3};
"""
SIDEWAYS = STRIP.split("Physical")[0].replace("-5, -20, 0, 10, 40", "-20, -5, 0, 40, 10") + (
    'Physical Curve("notch") = Curve In BoundingBox{-2, -2, -1, 2, 2, 1};'
    'Physical Curve("load") = Curve In BoundingBox{19, -6, -1, 21, 6, 1};'
    'Physical Curve("fix_x") = Curve In BoundingBox{-21, -6, -1, -19, 6, 1};'
)


@pytest.mark.parametrize(
    "text",
    [
        PLUGGED + 'Physical Surface("steel") = {3};',
        STRIP + "Rectangle(9) = {30, 0, 0, 1, 1}; Physical Surface(100) = {3};",
    ],
    ids=["the tool of a cut", "a spare surface"],
)
def test_only_physical_surfaces_are_material(geo, text):
    assert ff.solve(geo(text)).kt == pytest.approx(2.52205, rel=1e-3)


def test_only_physical_volumes_are_material(geo):
    text = EIGHTH + 'Box(9) = {0, 12, 0, 1, 5, 1}; Physical Volume("part") = {3};'
    result = ff.solve(geo(text), tol=0.05, force=3200)
    assert result.nominal_stress == pytest.approx(100)
    assert result.effective_volume(1) < 10 * 24 * 4


DOUBTFUL = {
    "off the axis": (HALF, "tension", {"inner": 1.5}, r"axis.*net_bore = 3\b"),
    "a radius for a diameter": (HALF, "torsion", {"net_diameter": 4}, r"net_diameter = 4\b.* 8\b"),
    "a size on the flank": (HALF, "bending", {"net_diameter": 9}, r"net_diameter = 9\b.* 8\b"),
    "a bore that is not drawn": (HALF + "net_bore = 4;", "tension", {}, "net_bore = 4"),
    "one ligament of two": (STRIP, "tension", {"net_width": 4}, r"net_width = 4\b.* 8\b"),
    "the gross width": (STRIP, "tension", {"net_width": 10}, r"net_width = 10\b.* 8\b"),
    "the area of the model": (EIGHTH, "tension", {"net_area": 8}, r"net_area = 8\b.* 32\b"),
    "the other axis": (EIGHTH, "bending", {"bending_modulus": 21.3}, r"= 21.3\b.* 42\.[67]"),
    "two materials": (
        SECOND_HOLE + 'Physical Surface("steel") = {5}; Physical Surface("rubber") = {4};',
        *("tension", {}, '"steel".*"rubber"'),
    ),
    "a tool left in its hole": (SECOND_HOLE, "tension", {}, "Surface 4"),
    "a curve that is gone": (STRIP + 'Physical Curve("notch") += {77};', "tension", {}, "curve 77"),
    "a scale for the mesh": (STRIP + "Mesh.ScalingFactor = 25.4;", "tension", {}, "ScalingFactor"),
    "a held point": (STRIP + 'Physical Point("pin") = Point{:};', "tension", {}, '"pin"'),
}


@pytest.mark.parametrize(("text", "load", "given", "message"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_flagged(geo, quiet, text, load, given, message):
    result = ff.solve(geo(text, **given), load, tol=0.05)
    assert any(re.search(message, warning) for warning in result.warnings), result.warnings


def test_a_higher_stress_elsewhere_is_placed(geo, quiet):
    ff.solve(geo(SECOND_HOLE + "Physical Surface(1) = {5};"))
    (found,) = (re.search(r"times its peak, at \((.*?)\)", w) for w in quiet if "its peak" in w)
    assert [float(x) for x in found[1].split(",")][:2] == pytest.approx([4, 12], abs=0.3)


REFUSED = {
    "an empty notch": (STRIP.replace("-2, -2, -1, 2, 2", "7, 7, -1, 8, 8"), '"notch".*selects no'),
    "an empty mirror": (STRIP + 'Physical Curve("symmetry_x", 4000) = {};', "symmetry_x.*selects"),
    "a body that is gone": (STRIP + 'Physical Surface("body") = {1};', '"body".*selects nothing'),
    "two models": (STRIP + 'If (1) model = "axisymmetric"; EndIf', "plane.*axisymmetric"),
}


@pytest.mark.parametrize(("text", "message"), REFUSED.values(), ids=REFUSED)
def test_refused(geo, text, message):
    with pytest.raises(ff.InputError, match=message):
        ff.solve(geo(text))


SOUND = {
    "a tube": (HALF + "net_bore = 3;", "bending", {"inner": 1.5}),
    "a rounded size": (HALF, "torsion", {"net_diameter": 8.02}),
    "a rectangle in bending": (EIGHTH, "bending", {}),
    "a rectangle in torsion": (EIGHTH, "torsion", {}),
    "pulled along x": (SIDEWAYS, "tension", {}),
}


@pytest.mark.parametrize(("text", "load", "given"), SOUND.values(), ids=SOUND)
def test_a_true_net_section_is_not_flagged(geo, quiet, text, load, given):
    result = ff.solve(geo(text, **given), load, tol=0.05)
    assert not [warning for warning in result.warnings if "its peak" not in warning]


@pytest.mark.parametrize(
    "line",
    [
        'Merge "cad/part.brep";',
        "v() = ShapeFromFile('cad/part.brep');",
        'Translate{0, 1, 0}{Surface{ShapeFromFile("cad/part.brep")};}',
        'Include "cad/inner.geo";',
        'Merge "cad/inner.geo";',
        'name = "cad/part"; Merge StrCat(name, ".brep");',
        'sizes() = ListFromFile("cad/part.brep");',
    ],
)
def test_every_file_that_a_script_reads_is_in_its_fingerprint(geo, tmp_path, line):
    (tmp_path / "cad").mkdir()
    (tmp_path / "cad/inner.geo").write_text('Merge "part.brep";')
    (tmp_path / "cad/part.brep").write_text("1")
    part = geo(STRIP + line)
    before, cache = specimen_record(part), {part: "solved"}
    (tmp_path / "results.csv").write_text("kt")
    assert specimen_record(geo(STRIP + line)) == before
    (tmp_path / "cad/part.brep").write_text("2")
    assert specimen_record(part) == specimen_record(geo(STRIP + line)) != before
    assert geo(STRIP + line) not in cache


def test_a_section_solved_as_a_solid(geo):
    part = geo(HALF)
    assert ff.solve(part, solid=True, tol=0.05).kt == pytest.approx(ff.solve(part).kt, rel=0.02)


@pytest.mark.parametrize("name", ['"plate.brep"', 'Sprintf("plate%g.brep", 1)'])
def test_a_sweep_notices_a_changed_cad_file(geo, tmp_path, name):
    import gmsh

    def draw(radius):
        gmsh.initialize(interruptible=False)
        occ = gmsh.model.occ
        plate, hole = occ.addRectangle(-5, -20, 0, 10, 40), occ.addDisk(0, 0, 0, radius, radius)
        occ.cut([(2, plate)], [(2, hole)])
        occ.synchronize()
        for file in ("plate.brep", "plate1.brep"):
            gmsh.write(str(tmp_path / file))
        gmsh.finalize()

    part = geo(re.sub(r"Rectangle.*Delete;};", f"Merge {name};", STRIP, flags=re.S))
    sweep = partial(ff.sweep, part, out=tmp_path / "kt.csv", jobs=1, progress=False, nu=[0.3])
    draw(1)
    assert sweep().kt[0] == sweep().kt[0] == pytest.approx(2.52205, rel=1e-3)
    draw(1.5)
    with pytest.raises(ff.InputError, match="shape"):
        sweep()


def test_a_script_without_other_files_keeps_its_fingerprint(geo):
    text = STRIP + 'Printf("Merge the two; then Include them");'
    assert specimen_record(geo(text))["script_sha256"] == sha256(text.encode()).hexdigest()


def test_the_figure_shows_groups_and_load(geo, quiet):
    ax = ff.plot_specimen(ff.solve(geo(STRIP), "bending"), ax=Figure().subplots())
    labels = {text.get_text() for text in ax.get_legend().get_texts()}
    assert labels == {"notch", "support", "load: bending", "peak"}
    arrows = {round(arrow.xyann[1]): arrow.xy[0] - arrow.xyann[0] for arrow in ax.texts}
    assert {round(arrow.xyann[0]) for arrow in ax.texts} == {20}
    assert arrows[5] == pytest.approx(arrows[-5]) == max(arrows.values())
