"""Checks of option values, shared so that every function words its refusals alike."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError


def whole_number(name: str, value: Any, *, least: int = 0, most: int | None = None) -> int:
    """Return `value` as an int within the given bounds."""
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_whole or value < least or (most is not None and value > most):
        allowed = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{name} must be a whole number {allowed}, not {value!r}")
    return int(value)


def finite_number(name: str, value: Any) -> float:
    """Return `value` as a finite float."""
    if not isinstance(value, Real) or isinstance(value, bool) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return float(value)


def positive_number(name: str, value: Any) -> float:
    """Return `value` as a finite float above 0."""
    if finite_number(name, value) <= 0:
        raise InputError(f"{name} must be above 0, not {value!r}")
    return float(value)


def share(name: str, value: Any) -> float:
    """Return `value` as a float from 0 to 1."""
    if not 0 <= finite_number(name, value) <= 1:
        raise InputError(f"{name} must be a share from 0 to 1 (0.05 is 5%), not {value!r}")
    return float(value)


def flag(name: str, value: Any) -> bool:
    """Return `value` as a bool. Text is refused, because "false" would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    """Return `value` if it is among `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def finite_array(name: str, values: Any) -> NDArray[Any]:
    """Return `values` as an array of finite real numbers, without a copy where it is one."""
    try:
        array = np.asarray(values)
        if array.dtype == object:
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a regular array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not values of type {array.dtype}")
    if array.size and not (np.isfinite(array.min()) and np.isfinite(array.max())):
        place = np.argwhere(~np.isfinite(array))[0].tolist()
        raise InputError(
            f"{name} must be finite, but the entry at {place} is {array[tuple(place)]}. "
            "Replace or remove it."
        )
    return array
