"""From a solved specimen and a material to notched S-N curves and lives."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from fem_fatigue.curves.curve import Curve, mean_per_amplitude
from fem_fatigue.curves.experiments import FatigueTests, amplitudes_of
from fem_fatigue.display import Rows, Shown, life_text
from fem_fatigue.errors import (
    InputError,
    choice,
    collect_warnings,
    fraction,
    mapping,
    positive,
    warn,
)
from fem_fatigue.fatigue.cycle import Cycle, check_cycle
from fem_fatigue.fatigue.families import has_constants
from fem_fatigue.fatigue.materials import Material
from fem_fatigue.fatigue.mean_stress import AS_TESTED, MeanStress
from fem_fatigue.fatigue.notched.methods import METHODS, RECOMMENDED, check_constants, estimate
from fem_fatigue.fatigue.notched.notch import Constants, Notch, NotchedCurve
from fem_fatigue.fatigue.notched.record import flag_gerber
from fem_fatigue.fatigue.part import part_of, rule_for
from fem_fatigue.fatigue.service import Block, Miner, service_on
from fem_fatigue.fatigue.steels import steel_named
from fem_fatigue.fatigue.yielding import check_yielding
from fem_fatigue.loads.kinds import BENDING
from fem_fatigue.loads.spectrum import STRESS, Spectrum
from fem_fatigue.notch.doubts import flag_given_stress
from fem_fatigue.notch.referred import reference_note
from fem_fatigue.notch.result import Result, acting_on
from fem_fatigue.specimens.plausibility import flag_stress


@dataclass(frozen=True, repr=False)
class Life(Shown):
    """One method's life, which is infinite below a fatigue limit; or why it has none.

    `amplitude` is the nominal one at zero mean stress that the curve was read at, and `location`
    the hot spot that decides. The recommended life's band, `cycles_low` to `cycles_high`, is the
    doubt in the method, and not the scatter between parts. `notes` says what it rests on. Where
    the notch yields, `local_stress` and `local_strain` are those of Neuber's rule.

    Under a spectrum or a history, `damage` is that of one pass, `repeats` the life in passes, and
    `amplitude` the highest. `blocks` says which cycles do the damage.
    """

    cycles: float | None
    amplitude: float
    curve: NotchedCurve | None
    warnings: tuple[str, ...] = ()
    unavailable: str | None = None
    cycles_low: float | None = None
    cycles_high: float | None = None
    notes: tuple[str, ...] = ()
    location: tuple[float, ...] | None = None
    local_stress: float | None = None
    local_strain: float | None = None
    _rule: MeanStress | None = field(default=None, compare=False)
    _held: tuple[float, float] = (0, 0)  # a mean, and one per amplitude
    damage: float | None = None
    repeats: float | None = None
    blocks: tuple[Block, ...] = field(default=(), hash=False)
    _miner: Miner | None = field(default=None, compare=False)

    def strength(self, cycles: float, reliability: float = 0.5) -> float | None:
        """Return the amplitude survived for this many cycles, at the same mean or stress ratio.

        A spectrum is scaled as a whole. This is its highest amplitude, or that of the factor 1.
        """
        return self._strength_on(self.curve, cycles, reliability)

    def _strength_on(self, curve: Curve | None, cycles: float, reliability: float) -> float | None:
        if not (curve and self._rule):
            return None
        if self._miner:
            return self._miner.strength(curve, positive("cycles", cycles), reliability)
        return self._rule.allowable(curve.strength(cycles, reliability), *self._held)

    def _headline(self) -> str:
        if self.unavailable:
            return f"no life: {self.unavailable}"
        band = f" (90 % band: {life_text(self.cycles_low)} to {life_text(self.cycles_high)})"
        passes = f"{life_text(self.repeats)} repeats, or " * bool(self.blocks)
        return f"{passes}{life_text(self.cycles)} cycles" + band * (self.cycles_low is not None)

    def _rows(self) -> Rows:
        notes = [("note", text) for text in self.notes]
        return [("amplitude, fully reversed (MPa)", self.amplitude), *notes]


class Lives(Shown, dict[str, Life]):
    """Each method's life by its name. It shows the answer, and the others as a comparison."""

    def _headline(self) -> str:
        if not deciding(self):
            return ", ".join(self)
        count = sum(not life.unavailable for life in self.values()) - 1
        others = f"; and {count} more for comparison" * (count > 0)
        return f"{answer(self)}: {self[answer(self)]._headline()}{others}"

    def _rows(self) -> Rows:
        if not deciding(self):
            return []
        best = self[answer(self)]
        others = [(name, life._headline()) for name, life in self.items() if life is not best]
        return [*best._rows(), *(("warning", text) for text in best.warnings), *others]


def strength_band(life: Life, cycles: float, reliability: float) -> list[float | None]:
    """Return the low and the high end of a life's `strength`, if it has a band."""
    return [life._strength_on(end, cycles, reliability) for end in band_of(life) or (None, None)]


def band_of(life: Life) -> tuple[Curve, Curve] | None:
    """Return the low and the high curve of a life that has a band."""
    return life.curve._trust.band if life.curve and life.curve._trust else None


def reversed_amplitudes(life: Life, tests: FatigueTests) -> list[float]:
    """Return the amplitudes at which a life's curve is to be read for these tests."""
    amplitudes: list[float] = amplitudes_of(tests).tolist()
    if tests.means is None or life._rule is None:
        return amplitudes
    tested = life._rule.material.curve
    if life._rule.correction == AS_TESTED and tested:
        ratios = (mean_per_amplitude(one.stress_ratio) for one in (tested, tests))
        if tests.stress_ratio is None or not math.isclose(*ratios, rel_tol=1e-3):
            raise InputError("Tests at another stress ratio need a correction. Name one.")
    return list(map(life._rule.reversed, amplitudes, tests.means.tolist()))


def notched_curve(
    result: Result, material: Material | str, method: str = RECOMMENDED, **constants: float | str
) -> NotchedCurve:
    """Return a part's fully reversed S-N curve in nominal stress, with any constants set.

    The methods are recommended, kotyk, lee-taylor, fitnet, peterson, neuber, fkm, critical-point,
    critical-line and weakest-link.
    """
    part = part_of(result, material, None)
    part = replace(part, correction=_correction(part.material, method, 0))
    return estimate(part, method, constants, lambda curve: curve.strength(2e6))


def estimate_lives(
    result: Result,
    material: Material | str,
    *,
    amplitude: float | None = None,
    mean: float = 0.0,
    stress_ratio: float | None = None,
    correction: str | None = None,
    roughness: float | None = None,
    reliability: float = 0.5,
    methods: Sequence[str] | str | None = None,
    constants: Mapping[str, Constants] | None = None,
    spectrum: Spectrum | None = None,
) -> dict[str, Life]:
    """Do the work of the public `estimate_lives`, whose files `study.service` has read."""
    part, constants = part_of(result, material, roughness), constants or {}
    named = check_methods(methods, constants)
    acting, service = acting_on(result), None
    if spectrum:
        check_cycle(mean, stress_ratio, correction)
        service = service_on(result, spectrum, amplitude, mean, mean_per_amplitude(stress_ratio))
        amplitude = service.reference
    if amplitude is None and result.nominal_stress == 1 and not acting.sizes:
        raise InputError("A life needs the load's size. Give amplitude, or solve with the load.")
    amplitude = positive("amplitude", result.nominal_stress if amplitude is None else amplitude)
    if (acting.mean or len(acting.sizes) > 1) and (mean or stress_ratio is not None):
        raise InputError("These loads have means of their own, such as torsion_mean. Give those.")
    cycle = Cycle(amplitude, mean or acting.mean, stress_ratio, correction, service)
    as_solved = acting.mean and amplitude == result.nominal_stress
    highest = acting.highest if as_solved else amplitude + abs(cycle.mean)
    fraction("reliability", reliability)
    if amplitude != result.nominal_stress:  # which solve has looked at
        flag_stress("The amplitude", amplitude)
        if not spectrum or spectrum.kind == STRESS:
            flag_given_stress(result)
    highest = service.highest if service else highest
    local_stress, local_strain = check_yielding(part, highest) or (None, None)
    lives = Lives()
    for method in named or METHODS:
        try:
            life = _life(part, cycle, reliability, method, constants.get(method, {}))
            lives[method] = replace(life, local_stress=local_stress, local_strain=local_strain)
        except InputError as error:
            if named:
                raise InputError(f"{method}: {error}") from None
            lives[method] = Life(None, amplitude, None, unavailable=str(error))
    if all(life.unavailable for life in lives.values()):
        reasons = _by_message({name: [str(life.unavailable)] for name, life in lives.items()})
        raise InputError("No method can give a life. " + " ".join(reasons))
    if not named and (why := lives[RECOMMENDED].unavailable):
        warn(f"There is no recommended life, so the shortest of the others stands in. {why}")
    told = {name: lives[name].warnings for name in named or deciding(lives)}
    for message in told[RECOMMENDED] if list(told) == [RECOMMENDED] else _by_message(told):
        warn(message)
    return lives


def _correction(material: Material, method: str, per_amplitude: float) -> str:
    """Return a method's own correction, for a load with this mean over its amplitude."""
    curves = filter(None, (material.curve, material.notched_curve))
    tested = [mean_per_amplitude(curve.stress_ratio) for curve in curves] or [0.0]
    if has_constants(material) if method == RECOMMENDED else material.tensile_strength:
        return "fkm" if method == RECOMMENDED else "goodman"
    if material.curve and all(math.isclose(x, per_amplitude, rel_tol=1e-3) for x in tested):
        return AS_TESTED
    if method == RECOMMENDED and any((per_amplitude, *tested)):
        warn(
            "FKM's mean-stress sensitivity is not known for this material, so Goodman's rule is "
            "used. It can be unsafe at a notch: a test at the load's stress ratio is needed."
        )
    return "goodman"


def _life(part: Notch, cycle: Cycle, reliability: float, method: str, constants: Constants) -> Life:
    with collect_warnings() as warnings:
        material, mean, spots = part.material, cycle.mean, (part.result, *part.others)
        ratio = cycle.service.per_amplitude if cycle.service else mean / cycle.amplitude
        correction = cycle.correction or _correction(material, method, ratio)
        rule = rule_for(part, correction)
        miner = Miner(cycle.service, rule) if cycle.service else None
        amplitude = miner.checked() if miner else rule.checked(cycle.amplitude, mean)
        raised = miner.raises_amplitudes if miner else amplitude > cycle.amplitude
        if correction == "gerber" and raised and part.kt > 1.2:
            flag_gerber()

        def read(curve: Curve) -> float:
            if miner:
                return miner.cycles(curve, reliability)
            return curve.cycles(amplitude, reliability) if amplitude else math.inf

        curve = estimate(replace(part, correction=correction), method, constants, read)
        cycles = read(curve)
        summed, said = miner.explained(curve, reliability) if miner else ({}, [])
        if not miner:
            flag_life(curve, cycles)
    low, high = map(read, curve._trust.band) if curve._trust else (None, None)
    notes = (
        [*curve._trust.notes, *[curve._trust.scatter] * (reliability != 0.5)]
        if curve._trust
        else []
    )
    notes += said
    if mean and correction != AS_TESTED and not miner:
        notes.append(f"The mean stress of {mean:.4g} MPa is corrected by {correction}.")
    notes += reference_note(next(spot for spot in spots if spot.peak_location == curve._place))
    if mean < 0 and (part.load == BENDING or rule.both_signs):
        notes.append("A compressive mean is tensile on the other side, so that side decides.")
    if steel_named(material.name) and material.source:
        notes.append(f"Rm = {material.tensile_strength:.4g} MPa. {material.source}")
    if part.roughness is None:
        notes.append("The surface is taken as that of a test specimen. Give its roughness, Rz.")
    return Life(
        *(cycles, amplitude, curve, tuple(warnings), None, low, high, tuple(notes), curve._place),
        _rule=rule,
        _held=(cycle.given_mean, mean_per_amplitude(cycle.stress_ratio)),
        _miner=miner,
        **summed,
    )


def flag_life(curve: Curve, cycles: float) -> None:
    """Warn of a life outside the usual range of tests, if the curve does not know its own."""
    if curve.tested_cycles is None and (cycles < 1e3 or 1e8 < cycles < math.inf):
        warn("The life is outside 1e3 to 1e8 cycles, so the curve is most likely extrapolated.")


def check_methods(
    methods: Sequence[str] | str | None, constants: Mapping[str, Constants]
) -> tuple[str, ...]:
    """Return the methods asked for, having refused unknown names and idle constants."""
    named = (methods,) if isinstance(methods, str) else tuple(dict.fromkeys(methods or ()))
    for method in named:
        choice("method", method, METHODS)
    for method, values in mapping("constants", constants).items():
        mapping(f"The constants of {method}", values)
        check_constants(method, values)
        if named and method not in named:
            raise InputError(f"Constants are set for {method}, which is not among the methods.")
    return named


def deciding(lives: Mapping[str, Life]) -> dict[str, Life]:
    """Return the lives that count: the recommended one, or without it all that there are."""
    found = {name: life for name, life in lives.items() if life.curve}
    return {RECOMMENDED: found[RECOMMENDED]} if RECOMMENDED in found else found


def answer(lives: Mapping[str, Life]) -> str:
    """Return the method whose life is the answer: the shortest of those that count."""
    return min(deciding(lives), key=lambda name: lives[name].cycles or 0)


def _by_message(messages: Mapping[str, Sequence[str]]) -> list[str]:
    """Return each distinct message once, behind the methods that gave it."""
    distinct = dict.fromkeys(text for texts in messages.values() for text in texts)
    return [f"{', '.join(m for m in messages if text in messages[m])}: {text}" for text in distinct]
