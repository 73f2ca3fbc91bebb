"""Writing files whole or not at all, and JSON that any parser accepts."""

import dataclasses
import json
import math
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePath

import numpy as np

from fem_fatigue.errors import InputError


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block has succeeded."""
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    scratch = target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    try:
        yield scratch
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    """Write UTF-8 text, leaving any earlier file whole if that fails."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def to_json(value: object, *, ascii_only: bool = True) -> str:
    """Return strict JSON, in which an infinite or undefined number is null."""
    return json.dumps(_plain(value), indent=2, allow_nan=False, ensure_ascii=ascii_only)


def _plain(value: object) -> object:
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {f.name: _plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, PurePath) else value


def check_version(record: object, name: str, newest: int, path: str | Path) -> None:
    """Refuse a stored record of another format, or of a version that is yet to come."""
    if not isinstance(record, dict) or record.get("format") != name:
        raise InputError(f'{path} is not a {name} file: it lacks "format": "{name}".')
    version = record.get("version")
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"{path} has no valid format version, but {version!r}.")
    if version > newest:
        raise InputError(
            f"{path} has format version {version}, and this fem-fatigue reads up to {newest}. "
            "Upgrade fem-fatigue."
        )
