"""Where nodes lie, as their attributes tell."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

AXES = (("x", "y", "z"), ("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"))


def coordinates_of(nodes: Sequence[Mapping[Any, Any]]) -> NDArray[np.float64] | None:
    """From attributes that every node has: x, y and maybe z; longitude and latitude; or pos."""
    names = {str(name).lower(): name for name in nodes[0]} if nodes else {}
    for axes in (*AXES, ("pos",)):
        if all(axis in names for axis in axes):
            rows = [[node.get(names[axis]) for axis in axes] for node in nodes]
            if (places := usable_coordinates(rows)) is not None:
                return places
    return None


def usable_coordinates(rows: Any) -> NDArray[np.float64] | None:
    """None unless each node has finite numbers, and they are not a writer's one default."""
    try:
        places = np.array(rows, dtype=np.float64).reshape(len(rows), -1)
    except (TypeError, ValueError):
        return None
    is_usable = places.shape[1] > 1 and np.isfinite(places).all() and (places != places[0]).any()
    return places if is_usable else None
