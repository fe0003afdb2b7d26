"""The ways in which a table can be read, and the one decision among them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Generic, TypeVar

from fastbta.errors import InputError
from fastbta.io.options import spelled

Result = TypeVar("Result", covariant=True)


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
