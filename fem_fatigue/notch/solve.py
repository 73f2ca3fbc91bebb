"""`solve`: from a specimen and a load to Kt and its stress field."""

import dataclasses
from functools import partial

from fem_fatigue.errors import InputError, choice, collect_warnings, finite, positive, warn
from fem_fatigue.fe.adapt import Solved, solve_task
from fem_fatigue.fe.stage import Stage, Task
from fem_fatigue.fe.surface import LocalPeak
from fem_fatigue.field.stress_field import StressField
from fem_fatigue.field.tensors import CRITERIA
from fem_fatigue.loads.kinds import Load
from fem_fatigue.notch.cross_check import check_plane, second_opinion
from fem_fatigue.notch.result import Result, Step
from fem_fatigue.notch.spot import Spot
from fem_fatigue.specimens.base import Specimen, blueprint, check_nu
from fem_fatigue.specimens.geometry import script_section, section_variable
from fem_fatigue.specimens.plausibility import flag_load
from fem_fatigue.specimens.shapes import PlainBar

_THICK = 0.5  # thickness over root radius, at which the solid peaks about 1 % higher


def solve(
    specimen: Specimen,
    load: str = "tension",
    *,
    nu: float = 0.3,
    tol: float | None = None,
    solid: bool = False,
    plane_strain: bool = False,
    criterion: str = "principal",
    nominal_stress: float | None = None,
    force: float | None = None,
    moment: float | None = None,
    cross_check: bool = False,
) -> Result:
    """Solve a specimen by finite elements, refining until Kt's relative error meets `tol`.

    `tol` is 1e-3 by default, and 5e-3 in 3-D. `criterion` is "principal" or "von-mises".
    Stresses are scaled to one of `nominal_stress` (MPa, 1 by default), `force` (N) and
    `moment` (N·mm). A result that misses `tol` warns, and has `converged` false.
    `cross_check` solves a 2-D model again with scikit-fem, into `result.cross_check`.
    """
    task = _task(specimen, load, nu, solid, plane_strain, criterion)
    tol = check_tol(tol, solid or task.model == "solid")
    given = {"nominal_stress": nominal_stress, "force": force, "moment": moment}
    magnitude = _magnitude({k: v for k, v in given.items() if v is not None}, task.load)
    if cross_check not in (True, False):
        raise InputError(f"cross_check must be True or False, not {cross_check!r}.")
    if cross_check:
        check_plane(specimen, solid)
    with collect_warnings(pass_on=True) as warnings:
        solved = solve_task(task, tol)
        result = _result(specimen, solved, tol, *magnitude)
        _flag(result)
        flag_load(*magnitude, result.nominal_stress)
        second = second_opinion(specimen, solved, result.kt) if cross_check else None
    return dataclasses.replace(result, warnings=tuple(warnings), cross_check=second)


def _task(
    specimen: Specimen, name: str, nu: float, solid: bool, plane_strain: bool, criterion: str
) -> Task:
    """Return the problem, having refused options that do not go together."""
    plan = blueprint(specimen)
    model, load = plan.model, plan.load(name)
    if not {solid, plane_strain} <= {True, False}:
        raise InputError("solid and plane_strain must each be True or False.")
    if plane_strain and (solid or model != "plane"):
        raise InputError("Plane strain is for flat parts solved in 2-D. Leave it out.")
    if solid and load.rotates:
        raise InputError("Rotary bending is solved on the section, exactly. Leave out solid.")
    thickness = specimen.dimensions.get("thickness") if model == "plane" else None
    criterion = choice("criterion", criterion, CRITERIA)
    return Task(plan.script, model, load, check_nu(nu), criterion, plane_strain, solid, thickness)


def check_tol(tol: float | None, solid: bool) -> float:
    """Return the tolerance, or the default one for this problem."""
    if tol is None:
        return 5e-3 if solid else 1e-3
    if not 0 < finite("tol", tol) <= 0.05:
        raise InputError(
            f"tol must be above 0 and at most 0.05, not {tol:g}. For 0.1 %, give 1e-3."
        )
    return float(tol)


def _magnitude(given: dict[str, float], load: Load) -> tuple[str, float]:
    if len(given) > 1:
        raise InputError(f"Give only one of {' and '.join(given)}.")
    name, value = next(iter(given.items()), ("nominal_stress", 1.0))
    if name not in ("nominal_stress", load.resultant):
        raise InputError(
            f"{load.name.capitalize()} takes a {load.resultant} or a nominal stress, not a {name}."
        )
    return name, positive(name, value)


def _result(specimen: Specimen, solved: Solved, tol: float, given: str, value: float) -> Result:
    stage, task = solved.stage, solved.stage.task
    thickness = stage.thickness * task.script.unit if stage.thickness else None
    nominal, section, where = _nominal(specimen, solved)
    if task.model == "plane":
        section = section * thickness if section and thickness else None
    if given != "nominal_stress":
        if section is None:
            thin = task.model == "plane" and not thickness
            lacks = "the part's thickness" if thin else 'a flat group "load"'
            raise InputError(f"A {given} needs {lacks}. Give that, or a nominal stress.")
        value /= section
    traction = value / nominal
    # In torsion the nominal shear's own von Mises stress is the reference.
    own = task.load.von_mises if task.criterion == "von-mises" else 1.0
    reference = own * nominal
    peak, resultant = stage.surface.peak.stress, section * value if section else None
    heights = stage.stations * (thickness or 0) / 2
    through = zip(heights.tolist(), (stage.surface.profile / nominal).tolist(), strict=True)
    field = partial(_field, stage, traction, isinstance(specimen, PlainBar))
    top = stage.scaled(stage.surface.peak, stage.surface.station, traction)
    return Result(
        specimen=specimen,
        load=task.load.name,
        nu=task.nu,
        tol=tol,
        model=_model_name(task),
        criterion=task.criterion,
        kt=peak / reference,
        kt_gross=peak / own,
        kt_error=solved.error,
        converged=solved.error <= tol,
        nominal_stress=value,
        nominal_section=where,
        force=None if task.load.is_moment else resultant,
        moment=resultant if task.load.is_moment else None,
        root_radius=specimen.root_radius or solved.variables.get("notch_radius"),
        thickness=thickness,
        history=tuple(
            Step(p.unknowns, p.peak / reference, p.below / reference, p.error)
            for p in solved.history
        ),
        kt_through_thickness=tuple(through) if stage.modes else (),
        warnings=(),
        _spot=Spot(top, field, solved.error),
        _local_peaks=partial(_local_peaks, stage, traction),
    )


def _field(stage: Stage, traction: float, has_own_length: bool) -> StressField:
    field = stage.field(traction)
    if stage.task.script.text is not None:
        mesh = stage.mesh
        groups = {name: (mesh.facet_points(f), mesh.normals(f)) for name, f in mesh.groups.items()}
        field = dataclasses.replace(field, groups=groups)
    whole = has_own_length or stage.task.script.text is not None
    return dataclasses.replace(field, ends=field.ends[:0]) if whole else field


def _local_peaks(stage: Stage, traction: float) -> list[LocalPeak]:
    return [
        dataclasses.replace(
            found,
            peak=stage.scaled(found.peak, found.station, traction),
            radius=found.radius * stage.task.script.unit,
        )
        for found in stage.surface.local_peaks()
    ]


def _nominal(specimen: Specimen, solved: Solved) -> tuple[float, float | None, str]:
    """Return the nominal stress for a traction of 1, the resultant per that, and its place."""
    task, resultant = solved.stage.task, solved.stage.loading.resultant
    if resultant:
        resultant *= task.script.unit ** ((task.model != "plane") + task.load.is_moment + 1)
    net = blueprint(specimen).net_section(task.load) or script_section(
        solved.variables, task.model, task.load
    )
    name = section_variable(task.model, task.load)
    if net is None:
        warn(
            f"{specimen.name} does not define {name}, so Kt and the nominal stress refer to the "
            "stress on the loaded face, and not to a net section."
        )
        return 1.0, resultant, "loaded face"
    if not resultant:
        raise InputError(
            f'With {name}, the group "load" must be one flat face, or two equal ends. Change '
            "one of them."
        )
    return resultant / net, net, "net section"


def _model_name(task: Task) -> str:
    if task.solid or task.model == "solid":
        return "solid"
    if task.model == "plane":
        return "plane-strain" if task.plane_strain else "plane-stress"
    return "first-harmonic" if task.load.bends else "axisymmetric"


def _flag(result: Result) -> None:
    if not result.converged:
        warn(
            f"NOT CONVERGED: after {len(result.history)} passes Kt = {result.kt:.5g} has an "
            f"estimated error of {result.kt_error:.1e}, above tol = {result.tol:g}. "
            "Use a larger tol, or do not rely on it."
        )
    radius, thickness = result.root_radius, result.thickness
    if result.model.startswith("plane") and radius and thickness and thickness > _THICK * radius:
        warn(
            f"The part is {thickness / radius:.3g} root radii thick. As a solid it peaks higher "
            "than this 2-D result, typically by 2 to 8 %. Use solid=True (--solid) for that peak."
        )
    if blueprint(result.specimen).is_own:
        field = result._spot.field
        elsewhere = float(field.equivalent.max()) / result.peak_stress
        if elsewhere > 1.03 + 10 * result.kt_error:
            point = field.points.reshape(-1, field.dim)[field.equivalent.argmax()]
            place = ", ".join(f"{x:.4g}" for x in point.round(9) + 0.0)
            warn(
                f'Outside the group "notch" the stress reaches {elsewhere:.3g} times its peak, at '
                f"({place}). Kt leaves that out, and stressed volumes count it. If it is a real "
                "notch, add it to the group."
            )
