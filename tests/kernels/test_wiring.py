from functools import partial

import pytest

from fastbta import models

GENERATORS = {
    "ER": models.erdos_renyi,
    "BA": models.barabasi_albert,
    "WS, lattice": partial(models.watts_strogatz, rewiring=0),
    "WS, half rewired": partial(models.watts_strogatz, rewiring=0.5),
    "WS, all rewired": partial(models.watts_strogatz, rewiring=1),
}


@pytest.mark.parametrize("generate", GENERATORS.values(), ids=GENERATORS)
@pytest.mark.filterwarnings("ignore:n_edges=.* is the number of links in all")
def test_every_small_link_count_is_met_with_no_loop_or_repeat(generate):
    for n_nodes in range(1, 12):
        for n_edges in range(n_nodes * (n_nodes - 1) // 2 + 1):
            graph = generate(n_nodes, n_edges, seed=n_edges)
            assert (graph.n_nodes, graph.n_edges, graph.notices) == (n_nodes, n_edges, ())
