"""A tidied copy of a user's file, for a reader that takes only paths."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fem_fatigue.errors import InputError, collect_warnings, warn


@contextmanager
def stand_in(path: Path, data: bytes | None) -> Iterator[Path]:
    """Yield a file that holds the data, or for None the path itself. Messages name the path."""
    if data is None:
        yield path
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (copy := Path(folder, path.name)).write_bytes(data)
        try:
            with collect_warnings() as remarks:
                yield copy
        except InputError as error:
            raise InputError(str(error).replace(str(copy), str(path))) from None
    for remark in remarks:
        warn(remark.replace(str(copy), str(path)))
