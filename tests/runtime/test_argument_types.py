"""However an input is laid out, it reaches the kernels with the types that are listed for them.

The plugin in `tests/signatures.py` fails a test here that would compile after `fastbta compile`.
"""

import pickle

import numpy as np
import pytest
from scipy import sparse

import fastbta
from fastbta import embed, models
from fastbta.immutable import read_only
from fastbta.measures.selection import BUILT_IN_MEASURES

pytestmark = pytest.mark.filterwarnings("ignore::fastbta.InputWarning")

LAYOUTS = {
    "plain": np.array,
    "read-only": lambda array: read_only(array.copy()),
    "by column": np.asfortranarray,
    "strided": lambda array: np.repeat(array, 2, axis=0)[::2],
}
each_layout = pytest.mark.parametrize("lay_out", LAYOUTS.values(), ids=LAYOUTS)
each_kind = pytest.mark.parametrize("directed", [False, True])


@pytest.fixture(scope="module", params=[60, 30_000], ids=["small", "large"])
def edges(request):
    return models.barabasi_albert(request.param, 8 * request.param).edges()


@each_layout
@each_kind
@pytest.mark.parametrize("integers", [np.int32, np.uint32, np.int64])
def test_edges(edges, lay_out, directed, integers):
    for weights in None, lay_out(np.ones(len(edges), np.float32)), lay_out(np.ones(len(edges))):
        given = lay_out(edges.astype(integers))
        graph = fastbta.Graph.from_edges(given, weights=weights, directed=directed)
        assert graph.n_edges == len(edges)


@each_layout
@each_kind
@pytest.mark.parametrize("integers", [np.int32, np.int64])
@pytest.mark.parametrize("entries", [bool, np.int64, np.float32, np.float64])
def test_sparse_matrices(edges, lay_out, directed, integers, entries):
    plain = fastbta.Graph.from_edges(edges, directed=directed).to_scipy()
    matrix = sparse.csr_array(plain.shape)
    matrix.indptr = lay_out(plain.indptr.astype(integers))
    matrix.indices = lay_out(plain.indices.astype(integers))
    matrix.data = lay_out((1 + np.ones(plain.nnz)).astype(entries))
    assert fastbta.as_graph(matrix).n_edges == len(edges)


@each_kind
def test_graphs_that_were_stored_and_some_of_their_nodes(edges, directed, tmp_path):
    random = np.random.default_rng(0)
    places = random.random((edges.max() + 1, 3), np.float32)
    graph = fastbta.Graph.from_edges(
        edges, weights=1 + random.random(len(edges)), directed=directed, coordinates=places
    )
    graph.save(tmp_path / "graph.npz")
    expected = fastbta.node_features(graph, measures=list(BUILT_IN_MEASURES)).values
    for copy in fastbta.read_graph(tmp_path / "graph.npz"), pickle.loads(pickle.dumps(graph)):
        for nodes in [3], np.arange(0, graph.n_nodes, 2, np.int32):
            some = fastbta.node_features(copy, measures=list(BUILT_IN_MEASURES), nodes=nodes)
            np.testing.assert_array_equal(some.values, expected[nodes])


@each_layout
@pytest.mark.parametrize("shape", [(50,), (50, 2), (5000,), (5000, 3), (5000, 5)])
@pytest.mark.parametrize("floats", [np.float32, np.float64])
def test_points(lay_out, shape, floats):
    points = np.random.default_rng(0).normal(size=shape).astype(floats)
    for given in points, points.round():
        assert fastbta.parzen_density(lay_out(given), bandwidth=1).sum() == pytest.approx(1)


@each_kind
def test_numbers_of_numpys_own_types(edges, directed):
    graph = fastbta.Graph.from_edges(edges, directed=np.bool_(directed))
    plain = {"components": 3, "bandwidth": 1.0, "symmetric": True, "w": 9, "k": 2, "threads": 2}
    narrow = {int: np.int32, float: np.float32, bool: np.bool_}
    own = {name: narrow[type(value)](value) for name, value in plain.items()}
    results = (fastbta.analyze(graph, **options) for options in (plain, own))
    np.testing.assert_array_equal(*(result.fingerprint for result in results))


def test_the_public_kernels_on_a_graphs_own_arrays():
    graph = fastbta.examples.karate()
    node = graph.indptr, graph.indices, 0, np.zeros(34, np.uint8), np.empty(34, np.int32)
    calls = "neighbour_links(*node[:4]), ring_links(*node)[0], six_measures(*node)"
    # As a user's program, because the plugin passes over the calls that a test itself makes.
    links, ring_size, six = eval(calls, vars(embed) | {"node": node})
    assert (links, ring_size) == (18, 9)
    assert six == tuple(fastbta.node_features(graph).values[0])
