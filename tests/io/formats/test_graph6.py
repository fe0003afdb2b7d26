import pickle

import networkx as nx
import pytest

from fastbta import InputError, read_graph, read_graphs
from tests.io.views import links, networkx_weights


@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("header", [True, False])
def test_networkx(save, write, header):
    """The padding of sparse6 is special where the nodes number a power of two."""
    networks = [*nx.graph_atlas_g()[1:53]]
    networks += [nx.gnm_random_graph(n, m, seed=m) for n in (8, 16, 62, 63, 64) for m in range(8)]
    path = save(b"".join(write(network, header=header) for network in networks))
    graphs = pickle.loads(pickle.dumps(read_graphs(path)))
    assert graphs.names[1] == "network[1]"
    for graph, network in zip(graphs, networks, strict=True):
        assert (graph.n_nodes, graph.dropped_self_loops) == (len(network), 0)
        assert links(graph) == set(networkx_weights(network))
    with pytest.raises(InputError, match="read_graphs"):
        read_graph(path)


def test_the_examples_of_the_specification(read):
    assert links(read("DQc")) == {"0-2", "0-4", "1-3", "3-4"}
    assert links(read(":Fa@x^\n")) == {"0-1", "0-2", "1-2", "5-6"}
    assert links(read("&DI?AO?\n")) == {"0>2", "0>4", "3>1", "3>4"}
    assert read(":~~???~??\n").n_nodes == 258_048


@pytest.mark.parametrize(
    ("text", "message"),
    [("DQc\nDQ\n", "line 2.*truncated"), ("D Qc\n", "expected a graph"), (";Fa\n", "copyg")],
)
def test_refusals(save, text, message):
    with pytest.raises(InputError, match=message):
        list(read_graphs(save(text, "a.g6")))
