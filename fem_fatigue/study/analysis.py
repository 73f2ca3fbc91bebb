"""Everything that is asked of a specimen, in one value that commands, sweeps and designs share."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fem_fatigue.curves.curve import mean_per_amplitude
from fem_fatigue.errors import InputError, choice, fraction, positive, warn
from fem_fatigue.fatigue.cycle import check_cycle
from fem_fatigue.fatigue.life import Life, check_methods, estimate_lives
from fem_fatigue.fatigue.materials import Material, check_material
from fem_fatigue.fatigue.notched.methods import RECOMMENDED
from fem_fatigue.fatigue.notched.notch import Constants
from fem_fatigue.fatigue.service import service_on
from fem_fatigue.field.tensors import CRITERIA
from fem_fatigue.loads.cycle import KEYWORDS, Cycle, checked_cycle, refuse_beside
from fem_fatigue.loads.kinds import TENSION, load_named
from fem_fatigue.loads.spectrum import Spectrum
from fem_fatigue.notch.combined import with_mean
from fem_fatigue.notch.result import Result, acting_on
from fem_fatigue.notch.solve import check_tol, solve
from fem_fatigue.specimens.base import Specimen, check_nu
from fem_fatigue.study import service

# The numeric options that may differ between the cases of a sweep.
PER_CASE = (
    "nu",
    "amplitude",
    "mean",
    "force",
    "moment",
    "reliability",
    "stress_ratio",
    "roughness",
)


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """The load, the solver's options, and the material and methods for a life.

    One of `amplitude` (nominal, MPa), `force` and `moment` gives the size of the load. In their
    place, `tension`, `bending` and `torsion` with their means give loads that act together.
    A `spectrum` has a size of its own, or else factors on those.
    """

    load: str = "tension"
    nu: float | None = None
    tol: float | None = None
    solid: bool = False
    plane_strain: bool = False
    criterion: str = "principal"
    level: float = 0.95
    amplitude: float | None = None
    force: float | None = None
    moment: float | None = None
    tension: str | None = None
    tension_mean: str | None = None
    bending: str | None = None
    bending_mean: str | None = None
    torsion: str | None = None
    torsion_mean: str | None = None
    rotating: bool = True
    material: Material | None = None
    methods: tuple[str, ...] = ()
    constants: Mapping[str, Constants] = field(default_factory=dict)
    mean: float = 0.0
    stress_ratio: float | None = None
    correction: str | None = None
    roughness: float | None = None
    reliability: float = 0.5
    spectrum: Spectrum | None = None

    def __post_init__(self) -> None:
        choice("criterion", self.criterion, CRITERIA)
        check_nu(self.poisson)
        check_tol(self.tol, self.solid)
        check_methods(self.methods, self.constants)
        fraction("level", self.level)
        fraction("reliability", self.reliability)
        check_cycle(self.mean, self.stress_ratio, self.correction)
        if self.roughness is not None:
            positive("roughness", self.roughness)
        sizes = [
            name for name in ("amplitude", "force", "moment") if getattr(self, name) is not None
        ]
        means = ["mean"] * bool(self.mean) + ["stress_ratio"] * (self.stress_ratio is not None)
        alone = sum(value is not None for value in self.loads.values()) == 1
        alone = alone and not any(self.loads[name] for name in KEYWORDS[1::2])
        Cycle.of(**self.loads)  # the rest waits for `kinds`, as a sweep's cases may add loads
        kind = ["load"] * (load_named(self.load) != TENSION)
        refuse_beside(self.loads, kind + sizes + means * (not alone))
        for name in sizes:
            positive(name, getattr(self, name))
        for_life = self.methods or self.constants or self.mean or self.roughness or self.spectrum
        if self.material is None and (
            for_life or self.reliability != 0.5 or self.stress_ratio is not None
        ):
            self.check_life()
        if len(sizes) > 1:
            raise InputError(f"Give only one of {' and '.join(sizes)}.")

    @property
    def poisson(self) -> float:
        """Poisson's ratio as given, or else the material's, or else 0.3."""
        known = (self.nu, self.material.nu if self.material else None, 0.3)
        return next(nu for nu in known if nu is not None)

    @property
    def loads(self) -> dict[str, Any]:
        """The loads that act together, by their keywords."""
        return {name: getattr(self, name) for name in KEYWORDS}

    def kinds(self) -> list[str]:
        """Return the names of the loads that act, having refused a set that cannot be solved."""
        cycle = checked_cycle(self.loads, self.load, [], self.rotating)
        return [load.name for load in cycle.loads] or [self.load]

    @property
    def has_magnitude(self) -> bool:
        """Whether the size of the load is given."""
        return bool(self.amplitude or self.force or self.moment or any(self.loads.values()))

    def solve(self, specimen: Specimen, *, cross_check: bool = False) -> Result:
        """Return the specimen's solution under this load."""
        sizes: dict[str, Any] = {"force": self.force, "moment": self.moment}
        sizes["nominal_stress"] = self.amplitude
        if self.spectrum:
            self.check_life()
            sizes |= self.spectrum.size_under(load_named(self.load))
        result = solve(
            specimen,
            self.load,
            nu=self.poisson,
            tol=self.tol,
            solid=self.solid,
            plane_strain=self.plane_strain,
            criterion=self.criterion,
            cross_check=cross_check,
            rotating=self.rotating,
            **sizes | self.loads,
        )
        mean = self._added_mean(result)
        return with_mean(result, mean) if mean and result.loads else result

    def _added_mean(self, result: Result) -> float:
        return self.mean + result.nominal_stress * mean_per_amplitude(self.stress_ratio)

    def overload(self, result: Result) -> float:
        """Return the nominal mean stress over the tensile strength. From 1 on there is no life."""
        acting, strength = acting_on(result), self.check_life().tensile_strength or math.inf
        mean = abs(acting.mean + self._added_mean(result))
        if self.spectrum:
            size = result.nominal_stress if self.has_magnitude else None
            per_amplitude = mean_per_amplitude(self.stress_ratio)
            blocks = service_on(result, self.spectrum, size, self.mean, per_amplitude)
            mean = float(abs(blocks.means + blocks.held).max())
        return mean * acting.load.von_mises / strength

    def check_life(self) -> Material:
        """Return the material, if a life can be asked for."""
        if self.material is None:
            raise InputError("A life needs a material. Give one by name, or its own properties.")
        if self.spectrum:
            self.spectrum.check_sized(self.has_magnitude)
        elif not self.has_magnitude:
            raise InputError(
                "A life needs the load's size. Give an amplitude, a force or a moment, or a load"
                " such as bending with its unit."
            )
        return self.material

    def for_check(self) -> dict[str, Any]:
        """Return the options of `check`, having refused options that it would pass over."""
        if self.material is None:
            raise InputError("A safety factor needs the steel. Give its name, or its strengths.")
        plain = vars(Analysis())
        given = {key: value for key, value in vars(self).items() if value != plain[key]}
        taken = (*KEYWORDS, "material", "tol", "roughness", "reliability", "rotating")
        if idle := [key for key in given if key not in taken]:
            raise InputError(
                f"A safety factor has no use for {idle[0]}. Leave it out, and give the loads with "
                "their units, such as --bending 120Nm --torsion-mean 300Nm."
            )
        return {key: value for key, value in given.items() if key != "material"}

    def target_cycles(self, cycles: float | None, repeats: float | None) -> float | None:
        """Return a life in cycles, which may be given as passes through the spectrum."""
        if repeats is None:
            return cycles
        if cycles is not None or not self.spectrum:
            raise InputError("repeats takes the place of cycles, and needs a spectrum or history.")
        return positive("repeats", repeats) * self.spectrum.cycles

    @property
    def recommends(self) -> bool:
        """Whether the recommended life is the one asked for."""
        return not self.methods or RECOMMENDED in self.methods

    def lives(self, result: Result, *, compare: bool = False) -> dict[str, Life]:
        """Return the named methods' lives, or else the answer. `compare` adds all the others."""
        estimate = partial(
            estimate_lives,
            result,
            self.check_life(),
            amplitude=result.nominal_stress if self.has_magnitude else None,
            mean=self.mean,
            stress_ratio=self.stress_ratio,
            correction=self.correction,
            roughness=self.roughness,
            reliability=self.reliability,
            spectrum=self.spectrum,
        )
        if not (compare or self.methods):
            own = {name: values for name, values in self.constants.items() if name == RECOMMENDED}
            with suppress(InputError):  # then the others stand in
                lives = estimate(methods=RECOMMENDED, constants=own)
                for name in self.constants.keys() - own:
                    warn(f"The constants of {name} have no effect. Name that method to use it.")
                return lives
        return estimate(methods=self.methods, constants=self.constants)


def split_options(given: Mapping[str, Any]) -> tuple[Analysis, dict[str, Any]]:
    """Return the analysis that some keywords describe, and the other keywords: the dimensions.

    Several values of a numeric setting count as a dimension.
    """
    options: dict[str, Any] = {}
    rest: dict[str, Any] = {}
    given = dict(given)
    asked = {key: given.pop(key, None) for key in service.KEYWORDS}
    for key, value in given.items():
        several = key in PER_CASE and isinstance(value, Iterable)
        if key in KEYWORDS and isinstance(value, Iterable):
            several = not isinstance(value, str) or "," in value or ":" in value
        if key == "method":
            key = "methods"
        (options if key in Analysis.__dataclass_fields__ and not several else rest)[key] = value
    if options.get("material") is not None:
        options["material"] = check_material(options["material"])
    options["methods"] = check_methods(options.get("methods"), {})
    options["constants"] = options.get("constants") or {}
    options["spectrum"] = service.service_load(**asked, stress_ratio=options.get("stress_ratio"))
    return Analysis(**options), rest
