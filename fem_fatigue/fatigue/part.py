"""A solved part as the methods see it: its hot spots, its steel at its size, and its sides."""

from fem_fatigue.errors import InputError, positive, warn
from fem_fatigue.fatigue.materials import Material, check_material
from fem_fatigue.fatigue.mean_stress import MeanStress
from fem_fatigue.fatigue.notched.notch import Notch
from fem_fatigue.fatigue.steels import at_size, steel_named
from fem_fatigue.loads.kinds import TENSION
from fem_fatigue.notch.hot_spots import hot_spots, is_compressive
from fem_fatigue.notch.referred import referred
from fem_fatigue.notch.result import PEAK, Result, acting_on, flag_scale, spot_of
from fem_fatigue.specimens.base import blueprint
from fem_fatigue.specimens.shapes import CrossHole


def part_of(result: Result, material: Material | str, roughness: float | None) -> Notch:
    """Return the highest hot spot with the others, each of which has a Kt."""
    if not isinstance(result, Result):
        raise InputError(f"Expected the result of solve, not a {type(result).__name__}.")
    if roughness is not None:
        positive("roughness", roughness)
    flag_scale(result)
    top, *others = spots = [referred(spot) for spot in hot_spots(result, with_rim=True)]
    material = check_material(material)
    if material.nu is not None and abs(material.nu - result.nu) > 1e-6:
        warn(
            f"The part was solved with nu = {result.nu:g}, but {material.name} has "
            f"{material.nu:g}. Solve it with nu={material.nu:g}."
        )
    if steel_named(material.name) and (diameter := _diameter(spots)):
        material = at_size(material, diameter)
    return Notch(top, material, roughness=roughness, others=tuple(others))


def _diameter(spots: list[Result]) -> float | None:
    """Return the largest diameter of a part, if it is a shaft."""
    specimen = spots[0].specimen
    if blueprint(specimen).model == "axisymmetric":
        return 2 * float(spot_of(spots[0]).field.points[..., 0].max())
    if isinstance(specimen, CrossHole):
        return specimen.D
    return next((neck.D for spot in spots if (neck := acting_on(spot).neck)), None)


def rule_for(part: Notch, correction: str) -> MeanStress:
    """Return the correction for this part. It takes the mean of the most stressed section."""
    spots = (part.result, *part.others)
    flipped = len(part.result.loads) < 2 and any(  # a sum's mean has taken every place in
        (is_compressive(spot) and spot.peak_stress > part.result.peak_stress / 3)
        or (spot.nominal_section == PEAK and spot.load != TENSION.name)
        for spot in spots
    )
    share = max(acting_on(spot).share for spot in spots)
    return MeanStress(part.material, correction, part.load, flipped, share)
