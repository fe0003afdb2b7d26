"""The ways in which a table can be read, and the one decision among them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.options import spelled

Result = TypeVar("Result", covariant=True)
WIDEST_UNNAMED_LIST = 8


class Evidence(IntEnum):
    """How well a reading fits. Any table is a FAIR edge list, so the others are held to that."""

    WEAK = 0
    FAIR = 1
    CLEAR = 2


@dataclass(frozen=True)
class Reading(Generic[Result]):
    """The table as `what`, which the user gets by passing `options`.

    A reading without `read` is offered, but never taken unasked. `objection` is what in the table
    suggests it, for the head of a refusal.
    """

    what: str
    options: dict[str, Any]
    read: Callable[[], Result] | None = None
    evidence: Evidence = Evidence.FAIR
    objection: str = ""


def decide(readings: Iterable[Reading[Result]]) -> Result:
    """Take the reading with the best evidence; if there are several, name the options for each."""
    readings = list(readings)
    most = max(reading.evidence for reading in readings)
    best = [reading for reading in readings if reading.evidence == most]
    if len(best) == 1 and best[0].read:
        return best[0].read()
    objection = next(
        (it.objection for it in best if it.objection), "it is not clear what the table holds"
    )
    offers = " ".join(f"For {reading.what}, pass {spelled(**reading.options)}." for reading in best)
    raise InputError(f"{objection}. {offers}")


def matrix_evidence(values: NDArray[Any]) -> Evidence:
    """That a square of numbers, with no names to go by, is a matrix rather than an edge list."""
    size, ends = len(values), values[:, :2]
    if size > WIDEST_UNNAMED_LIST or (ends != np.round(ends)).any():
        return Evidence.CLEAR
    is_whole = values == np.round(values)
    is_hollow, is_symmetric = not values.diagonal().any(), np.array_equal(values, values.T)
    if size > 3 and (is_hollow or is_symmetric or np.isin(values, (0, 1)).all()):
        return Evidence.CLEAR
    if size <= 4 and ends.max() >= 2**53:  # too large for a count, and for a float to tell apart
        return Evidence.WEAK
    pairs = {frozenset(row) for row in ends.tolist()}
    is_tidy_list = sum(map(len, pairs)) == 2 * size and values[:, 2:3].all()  # no loop, repeat or 0
    if size > 4:
        is_connected = len(np.unique(ends)) <= size + 1
        return Evidence.FAIR if is_tidy_list and is_connected else Evidence.CLEAR
    if is_hollow or not is_tidy_list or (size > 2 and (is_symmetric or is_whole.all())):
        return Evidence.FAIR
    return Evidence.WEAK


def matrix_or_list(size: int) -> str:
    return f"this {size} × {size} table could be an adjacency matrix or an edge list"
