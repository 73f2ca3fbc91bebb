"""Regions of a height map as the command line gives them: lengths that carry their unit."""

import re

from fem_fatigue.errors import InputError
from fem_fatigue.files.heights.header import micrometres
from fem_fatigue.topography.height_map import HeightMap

_LENGTH = re.compile(r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([^\W\d]*)\s*", re.I)


def lengths(option: str, text: str, counts: tuple[int, ...], example: str) -> list[float]:
    """Return comma-separated lengths in µm. The last one's unit serves those that have none."""
    parts = [_LENGTH.fullmatch(part) for part in text.split(",")]
    found = [part for part in parts if part]
    if len(found) != len(parts) or len(found) not in counts or not found[-1][2]:
        raise InputError(
            f"Cannot use {option} {text}. Give it with its unit, as in {option} {example}."
        )
    return [float(part[1]) * micrometres(part[2] or found[-1][2]) for part in found]


def region(
    surface: HeightMap, circle: str | None, rectangle: str | None, centre: str | None
) -> HeightMap:
    """Return the part of the map that the options select, which is all of it by default."""
    if circle and rectangle:
        raise InputError("Give --circle or --rectangle, not both. For more regions use --zone.")
    middle = None
    if centre:
        x, y = lengths("--centre", centre, (2,), "4.5,4.2mm")
        middle = x, y
    if circle:
        return surface.circle(lengths("--circle", circle, (1,), "8mm")[0], centre=middle)
    if rectangle:
        width, height = lengths("--rectangle", rectangle, (2,), "2,1mm")
        return surface.rectangle(width, height, centre=middle)
    if centre:
        raise InputError("--centre places a region. Give --circle or --rectangle too.")
    return surface


def zones(surface: HeightMap, texts: list[str]) -> dict[str, HeightMap]:
    """Return the zones given as NAME=X,Y,DIAMETER or NAME=X,Y,WIDTH,HEIGHT."""
    found: dict[str, HeightMap] = {}
    for text in texts:
        name, _, numbers = text.rpartition("=")
        if not name or name in found:
            raise InputError(f"--zone {text} needs a name of its own, as in origin=1,4,1,1mm.")
        x, y, *size = lengths("--zone", numbers, (3, 4), f"{name}=1,4,1,1mm")
        cut = surface.circle if len(size) == 1 else surface.rectangle
        found[name] = cut(*size, centre=(x, y))
    return found
