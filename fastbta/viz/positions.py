"""Where the nodes of a whole network are drawn: in a plane of its coordinates, or in a layout."""

import re
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.viz.layout import force_layout, link_matrix

AXES = "xyz"
LAYOUT = "layout"
BRAIN_PLANES = {"axial": "xy", "coronal": "xz", "sagittal": "yz"}  # as in MNI space
_PLANE = re.compile(r"(-?[xyz])(?:,(-?[xyz])|([xyz]))")

_layouts: WeakKeyDictionary[Graph, dict[int, "Positions"]] = WeakKeyDictionary()


class Positions(NamedTuple):
    """A place for each node, as (nodes, 2), and a few words on where they come from."""

    places: NDArray[np.float64]
    origin: str
    explanation: str = ""


def positions_of(graph: Graph, plane: str | None, seed: int) -> Positions:
    """A layout is made once for each seed, and kept while the graph lives."""
    axes = plane_axes(graph, plane)
    if graph.coordinates is None or not axes:
        known = _layouts.setdefault(graph, {})
        if seed not in known:
            known[seed] = _laid_out(graph, seed)
        return known[seed]
    places = graph.coordinates[:, [AXES.index(axis[-1]) for axis in axes]]
    places = places / (np.abs(places).max() or 1)  # so that no unit overflows or underflows
    places = (places - places.min(axis=0)) * [-1 if "-" in axis else 1 for axis in axes]
    across = f"{axes[0][-1]} {'leftwards' if '-' in axes[0] else 'across'}"
    up = f"{axes[1][-1]} {'down' if '-' in axes[1] else 'up'}"
    return Positions(places, f"coordinates: {across}, {up}")


def _laid_out(graph: Graph, seed: int) -> Positions:
    n_parts = connected_components(link_matrix(graph), connection="strong", return_labels=False)
    explanation = f"Its {n_parts:,} unconnected parts stand side by side." if n_parts > 1 else ""
    return Positions(read_only(force_layout(graph, seed)), "force-directed layout", explanation)


def plane_axes(graph: Graph, plane: str | None) -> list[str]:
    """The axes across and up, such as ["x", "-y"]; none for a layout. A bad `plane` is refused."""
    if plane is None:
        plane = planes_of(graph)[0]
    if plane == LAYOUT:
        return []
    match = isinstance(plane, str) and _PLANE.fullmatch(BRAIN_PLANES.get(plane, plane))
    axes = [axis for axis in match.groups() if axis] if match else []
    if len({axis[-1] for axis in axes}) != 2:
        raise InputError(
            f"plane must be two axes, such as 'xz' or 'x,-y', or one of "
            f"{', '.join(map(repr, [*BRAIN_PLANES, LAYOUT]))}, not {plane!r}"
        )
    if graph.coordinates is None:
        raise InputError(
            f"plane {plane!r} needs node coordinates, but this network has none. "
            "Give them with coordinates= (--coordinates), or leave plane (--plane) out."
        )
    present = AXES[: graph.coordinates.shape[1]]
    if any(axis[-1] not in present for axis in axes):
        raise InputError(
            f"plane {plane!r} needs an axis that this network lacks: its coordinates are "
            f"{', '.join(present)}. Leave plane (--plane) out."
        )
    return axes


def planes_of(graph: Graph) -> list[str]:
    """The planes that are worth drawing, with the default first."""
    if graph.coordinates is None:
        return [LAYOUT]
    coordinates = graph.coordinates[:, : len(AXES)]
    varies = (coordinates != coordinates[0]).any(axis=0)
    varying = "".join(axis for axis, does in zip(AXES, varies, strict=False) if does)
    # Pajek draws in the unit square with y downwards, and writes a z of 0.5 for a flat drawing.
    is_flat_pajek = varying == "xy" and coordinates.shape[1] == 3 and coordinates[0, 2] == 0.5
    if len(varying) == 2:
        upright = [varying, f"{varying[0]},-{varying[1]}"]
        return [*(upright[::-1] if is_flat_pajek else upright), LAYOUT]
    return [*BRAIN_PLANES.values(), LAYOUT] if len(varying) == 3 else [LAYOUT]
