"""Arguments and options that several commands share."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fem_fatigue.cli.unit_options import with_unit
from fem_fatigue.errors import InputError
from fem_fatigue.loads.kinds import LOADS
from fem_fatigue.loads.named import named
from fem_fatigue.specimens.base import Specimen

if TYPE_CHECKING:
    from fem_fatigue.notch.result import FieldResult

ViewOption = Annotated[
    str | None, typer.Option(metavar="window|FILE.png", help="Show the stressed volume in 3-D.")
]
Command = Callable[..., None]
ShapeArgument = Annotated[
    str,
    typer.Argument(
        metavar="SHAPE", help="One of the shapes below, your own FILE.geo, or a STEP or BREP file."
    ),
]
HoldOption = Annotated[
    list[str] | None,
    typer.Option(metavar="FACE", help="CAD: a face to clamp, as y=0 or by number. May repeat."),
]
LoadFaceOption = Annotated[
    list[str] | None, typer.Option(metavar="FACE", help="CAD: the flat face that carries the load.")
]
BendingSideOption = Annotated[
    str | None,
    typer.Option(metavar="+X", help="CAD: the side that bending pulls.  [default: +x, or else +y]"),
]
DimensionsArgument = Annotated[
    list[str] | None,
    typer.Argument(metavar="NAME=VALUE...", help="In mm and degrees, or with a unit: D=0.5in d=8."),
]
LoadOption = Annotated[str, typer.Option(help=f"{', '.join(LOADS)}.")]
NuOption = Annotated[float, typer.Option(help="Poisson's ratio.")]
ForceOption = Annotated[float | None, with_unit("force", "The load as a force.")]
MomentOption = Annotated[float | None, with_unit("moment", "The load as a moment.")]
TolOption = Annotated[
    float | None, with_unit("number", "Relative error allowed in Kt.  [default: 1e-3; in 3-D 5e-3]")
]
SolidFlag = Annotated[bool, typer.Option("--solid", help="Solve in 3-D.")]
PlaneStrainFlag = Annotated[bool, typer.Option("--plane-strain", help="In place of plane stress.")]
CriterionOption = Annotated[str, typer.Option(help="principal or von-mises.")]
LevelOption = Annotated[float, with_unit("number", "Share of the peak that counts as stressed.")]


def option(text: str, metavar: str | None = None) -> Any:
    """Return an option's help, for use in `Annotated`."""
    return typer.Option(help=text, metavar=metavar)


def with_options(name: str, *readers: Callable[..., object]) -> Callable[[Command], Command]:
    """Return a decorator: a command gains the readers' options, and gets their value as `name`.

    A later reader gets the value so far under that name. A command may share their options.
    """
    asked = [inspect.signature(read).parameters for read in readers]

    def decorate(command: Command) -> Command:
        own = inspect.signature(command).parameters

        @functools.wraps(command, assigned=("__doc__", "__name__"))
        def run(**given: Any) -> None:
            for read, options in zip(readers, asked, strict=True):
                given[name] = read(**{key: given[key] for key in options})
            command(**{key: given[key] for key in own})

        added = (p for options in asked for p in options.values() if p.name not in own)
        every = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own.values(), *added) if p.name != name]
        run.__signature__ = inspect.Signature(every)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in every}
        return run

    return decorate


def assignments(words: Sequence[str] | None) -> dict[str, str]:
    """Split NAME=VALUE words."""
    found: dict[str, str] = {}
    for word in words or ():
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals and value):
            raise InputError(
                f"{word!r} is not of the form NAME=VALUE. Write r=0.5, with no spaces."
            )
        if name in found:
            raise InputError(f"{name} is given twice. Give it once.")
        found[name] = value
    return found


def dimensions_of(shape: str, words: Sequence[str] | None) -> dict[str, float]:
    """Read a shape's NAME=VALUE words, with or without their units."""
    return {name: named(name, text, shape) for name, text in assignments(words).items()}


def specimen_from(shape: str, dimensions: Sequence[str] | None, **faces: Any) -> Specimen:
    """Return the specimen that a shape's name or script and its NAME=VALUE words describe."""
    from fem_fatigue.files.geo import specimen_named

    return specimen_named(shape, dimensions_of(shape, dimensions), **faces)


def show_view(result: "FieldResult", level: float, view: str | None) -> None:
    """Open the 3-D view or save it, if --view asks for that."""
    if view is not None:
        from fem_fatigue.report.view import view_3d

        view_3d(result, None if view == "window" else view, level=level)
