"""A curve's methods are written for one number, and take arrays all the same."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from fem_fatigue.errors import InputError, collect_warnings, gist, warn

Method = TypeVar("Method", bound=Callable[..., Any])


def elementwise(method: Method) -> Method:
    """Let a method's arguments broadcast. Warnings that differ in their numbers are given once."""

    @functools.wraps(method)
    def over(self: object, *values: Any, **named: Any) -> Any:
        if all(isinstance(one, float) or not np.ndim(one) for one in (*values, *named.values())):
            return method(self, *values, **named)
        try:
            grid = np.broadcast(*(np.asarray(one, float) for one in (*values, *named.values())))
        except (TypeError, ValueError):
            raise InputError(f"{method.__name__} takes numbers, or arrays of one shape.") from None
        with collect_warnings() as warnings:
            found = [
                method(
                    self, *row[: len(values)], **dict(zip(named, row[len(values) :], strict=True))
                )
                for row in (list(map(float, point)) for point in grid)
            ]
        alike: dict[str, list[str]] = {}
        for message in warnings:
            alike.setdefault(gist(message), []).append(message)
        for first, *others in alike.values():
            warn(first + f" The same holds for {len(others):,} more." * bool(others))
        return np.reshape(found, grid.shape)

    return cast(Method, over)
