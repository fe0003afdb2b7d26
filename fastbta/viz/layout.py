"""A force-directed layout of a whole network.

Each connected component starts from pivot MDS, which finds its rough
shape, and is refined under the forces of ForceAtlas2: links pull in
proportion to their length, and nodes repel in proportion to their degrees. The components are then
packed in columns. Places are complex numbers here, and nothing needs compiling.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse
from scipy.sparse import csgraph

from fastbta.graph import Graph
from fastbta.measures.adjacency import adjacency_of
from fastbta.runtime import progress

N_PIVOTS = 16
MOST_REFINED = 60  # any further component gets too little room to show a shape
FEWEST_ROUNDS, MOST_ROUNDS = 30, 250
NODE_ROUNDS = 10_000_000  # the work to spend, as nodes times rounds
MESH_SIDE = 192
MOMENTUM = 0.8
GRAVITY, MOST_GRAVITY = 0.08, 2.5  # a pull to the middle, which folds long chains of clusters
ASPECT = 1.5  # the width over the height that packing aims at
GAP = 1.0  # between components, in units of the room that one node gets
GOLDEN_ANGLE = 2.39996

Points = NDArray[np.complex128]
Values = NDArray[np.float64]


def force_layout(graph: Graph, seed: int) -> Values:
    """A place for each node, as (nodes, 2). Direction and weights are ignored."""
    links = link_matrix(graph)
    component = csgraph.connected_components(links, connection="strong")[1]
    sizes = np.bincount(component)
    order = np.lexsort((component, -sizes[component]))  # the largest component first
    sizes = np.sort(sizes)[::-1]
    starts = sizes.cumsum() - sizes

    turns = np.arange(graph.n_nodes) - starts.repeat(sizes)
    points = 0.5 * np.sqrt(turns + 0.5) * np.exp(1j * GOLDEN_ANGLE * turns)  # a disc for each
    random = np.random.default_rng(seed)
    rounds = int(np.clip(NODE_ROUNDS / graph.n_nodes, FEWEST_ROUNDS, MOST_ROUNDS))
    refined = sizes[sizes > 2][:MOST_REFINED]
    links = links[order[: refined.sum()]][:, order[: refined.sum()]]
    with progress.task("Laying out the network", rounds * int(refined.sum())) as advance:
        for start, size in zip(starts.tolist(), refined.tolist(), strict=False):
            own = slice(start, start + size)
            block, side = links[own, own], int(MESH_SIDE * np.sqrt(size / graph.n_nodes))
            shape = _refine(block, _pivot_mds(block, random), max(32, side), rounds, advance)
            points[own] = _levelled(shape)
    points += _packed(points, starts).repeat(sizes)
    places = np.empty((graph.n_nodes, 2))
    places[order] = np.column_stack((points.real, points.imag))
    return places


def link_matrix(graph: Graph) -> sparse.csr_array:
    """The symmetric matrix with a 1 for each pair of neighbours."""
    indptr, indices = adjacency_of(graph).neighbours
    narrow = indptr.astype(np.int32) if len(indices) < 2**31 else indptr  # or SciPy widens both
    arrays = np.ones(len(indices)), indices.astype(np.int32), narrow
    return sparse.csr_array(arrays, shape=(graph.n_nodes, graph.n_nodes))


def _pivot_mds(links: sparse.csr_array, random: np.random.Generator) -> Points:
    """Classical scaling of the distances to a few random nodes."""
    n_nodes = links.shape[0]
    pivots = random.choice(n_nodes, min(n_nodes, N_PIVOTS), replace=False)
    squares = np.square([_steps_from(links, pivot) for pivot in pivots])
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    second, first = np.linalg.eigh(squares @ squares.T)[1][:, -2:].T @ squares
    points = (first + 1j * second) / first.std()
    # Nodes with the same distances would otherwise never part.
    return np.asarray(points + random.normal(size=(n_nodes, 2)) @ [1, 1j] / n_nodes**0.5)


def _steps_from(links: sparse.csr_array, source: int) -> Values:
    """Path lengths in a connected network. SciPy's own take a heap, and several times as long."""
    order, parents = csgraph.breadth_first_order(links, source)
    found = 1 + np.bincount(parents[order[1:]], minlength=len(order))[order].cumsum()
    level_ends = [0, 1]
    while level_ends[-1] < len(order):
        level_ends.append(found[level_ends[-1] - 1])
    steps = np.empty(len(order))
    steps[order] = np.arange(len(level_ends) - 1).repeat(np.diff(level_ends))
    return steps


def _refine(
    links: sparse.csr_array, points: Points, side: int, rounds: int, advance: progress.Advance
) -> Points:
    """Move the nodes with the forces, in steps that shrink to nothing."""
    degrees = np.diff(links.indptr)
    masses = (degrees + 1) / (degrees + 1).sum()
    repulsion: Callable[[Points, Values], Points] = (
        _exact_repulsion if len(points) <= 2 * side else partial(_mesh_repulsion, side=side)
    )
    velocity = np.zeros_like(points)
    for heat in np.linspace(1, 0, rounds, endpoint=False):
        points = points - (masses * points).sum()
        points /= np.sqrt((masses * np.abs(points) ** 2).sum())
        pull = (links @ points.view(float).reshape(-1, 2)).view(complex)[:, 0] - degrees * points
        # The repulsion is as strong as it takes to hold the layout at its present size.
        tension = -(points.conj() * pull).real.sum()
        gravity = min(GRAVITY * degrees.sum(), MOST_GRAVITY * tension)
        push = masses * (2 * (tension + gravity) * repulsion(points, masses) - gravity * points)
        velocity = MOMENTUM * velocity + 0.5 * (pull + push) / (degrees + 1)
        velocity *= np.minimum(1, 0.2 * heat / (np.abs(velocity) + 1e-12))
        points += velocity
        advance(len(points))
    return points


def _exact_repulsion(points: Points, masses: Values) -> Points:
    """At each point, the sum over the others of mass over distance, pointing away from them."""
    x, y = points.real.astype(np.float32), points.imag.astype(np.float32)
    across, up = x[:, None] - x, y[:, None] - y
    weights = masses.astype(np.float32) / (across**2 + up**2 + 1e-6)
    return np.asarray((across * weights).sum(axis=1) + 1j * (up * weights).sum(axis=1), complex)


def _mesh_repulsion(points: Points, masses: Values, side: int) -> Points:
    """The same, from masses spread on a mesh and convolved by FFT. It blurs within one step."""
    x, y = points.real - points.real.min(), points.imag - points.imag.min()
    step = max(x.max(), y.max()) / (side - 1.001)
    (right, column), (up, row) = np.modf(x / step), np.modf(y / step)
    first = (row * side + column).astype(np.intp)
    corners = [
        (first, (1 - right) * (1 - up)),
        (first + 1, right * (1 - up)),
        (first + side, (1 - right) * up),
        (first + side + 1, right * up),
    ]
    mesh = sum(np.bincount(at, masses * share, side**2) for at, share in corners)
    spectrum = _force_spectrum(side)
    padded = fft.fft2(np.reshape(mesh, (side, side)).astype(np.float32), spectrum.shape)
    field = fft.ifft2(padded * spectrum)[:side, :side].ravel()
    return np.asarray(sum(field[at] * share for at, share in corners) / step)


@cache
def _force_spectrum(side: int) -> NDArray[np.complex64]:
    length = fft.next_fast_len(2 * side)
    offsets = fft.fftfreq(length, 1 / length)
    apart = offsets + 1j * offsets[:, None]
    return np.asarray(fft.fft2(apart / np.maximum(np.abs(apart) ** 2, 1)), np.complex64)


def _levelled(points: Points) -> Points:
    """Turned so that the longest axis lies flat, and scaled to about a unit of area a node."""
    points = points - points.mean()
    points *= np.exp(-0.5j * np.angle(np.square(points).sum()))
    return np.asarray(points * 1.5 * np.sqrt(len(points)) / np.ptp(points.real))


def _packed(points: Points, starts: NDArray[np.int64]) -> Points:
    """The shift of each component that stacks them in columns, from left to right."""
    places = np.column_stack((points.real, points.imag))
    lows, highs = np.minimum.reduceat(places, starts), np.maximum.reduceat(places, starts)
    widths, heights = (highs - lows + GAP).T
    tallest = max(heights.max(), np.sqrt((widths * heights).sum() / ASPECT))
    bottoms = heights.cumsum()
    shifts = -(lows + highs) / 2 @ np.array([1, 1j])
    first, left = 0, 0.0
    while first < len(starts):
        top = bottoms[first] - heights[first]
        column = slice(first, max(first + 1, bottoms.searchsorted(top + tallest, "right")))
        middle, width = (top + bottoms[column][-1]) / 2, widths[column].max()
        shifts[column] += left + width / 2 + 1j * (middle - bottoms[column] + heights[column] / 2)
        first, left = column.stop, left + width
    return np.asarray(shifts)
