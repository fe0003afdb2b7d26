"""The tables about nodes, against each network's own analysis."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from fastbta import Graph, InputError, InputWarning, analyze, compare, models, node_features
from fastbta.comparison.labels import labels_from_json, labels_to_json
from tests.comparison.networks import mixed


def relabelled(graph, labels):
    return Graph.from_edges(graph.edges(), labels=labels)


@pytest.fixture(scope="module")
def graphs():
    """Each has some of 80 labels, in an order of its own."""
    random = np.random.default_rng(0)
    labels = [f"n{number}" for number in range(80)]
    return [relabelled(it, random.permutation(labels)[: it.n_nodes].tolist()) for it in mixed(9)]


@pytest.mark.parametrize(
    "options", [{}, {"count": "singular"}, {"count": "all"}, {"scaling": "network"}], ids=str
)
def test_the_node_table_adds_up_to_the_fingerprints(graphs, options):
    first = compare(graphs)
    first.node_frame()  # whose regions must not outlive a refit
    comparison = first.refit(**options)
    frame = comparison.node_frame(measures=True)
    for index, graph in enumerate(graphs):
        rows, own = frame[frame["network"] == str(index)], analyze(graph).to_frame()
        for column in ("node", "singular", "group", "cc"):
            assert rows[column].tolist() == own[column].tolist()
        shares = rows["region"].value_counts(normalize=True, sort=False)
        np.testing.assert_allclose(shares, comparison.fingerprints[index])


def test_consistency_counts_by_label(graphs):
    with ThreadPoolExecutor(2) as executor:
        comparison = compare(graphs, executor=executor)
    nodes, table = comparison.node_frame(), comparison.consistency()
    assert table["node"].tolist() == comparison.labels.tolist() == nodes["node"].unique().tolist()
    for row in table.itertuples():
        own = nodes[nodes["node"] == row.node]
        regions = own["region"][own["singular"]].value_counts(sort=False)
        assert (row.n_networks, row.n_singular) == (len(own), regions.sum())
        assert row.frequency == own["singular"].mean()
        if row.n_singular:
            assert row.region == regions.idxmax()
            assert row.region_share == regions.max() / regions.sum()
        else:
            assert pd.isna(row.region) and pd.isna(row.region_share)


def test_node_changes_are_the_differences_of_the_singular_sets(graphs):
    series = [*graphs[:3], relabelled(models.ring(80, 4), [f"n{i}" for i in range(80)]), graphs[3]]
    singular = [set(it.labels[analyze(it).singular]) for it in series]
    expected = {
        (str(t), node, "became" if node in singular[t] else "stopped", node in series[t].labels)
        for t in range(1, 5)
        for node in singular[t] ^ singular[t - 1]
    }
    table = compare(series).node_changes()[["network", "node", "change", "present"]]
    assert set(table.itertuples(index=False, name=None)) == expected and len(table) == len(expected)
    assert compare(series[:1]).node_changes().empty


def test_numbers_match_their_text_and_any_label_is_kept():
    graph = models.barabasi_albert(30, 60)
    spellings = range(30), list(map(str, range(30)))
    assert len(compare([relabelled(graph, it) for it in spellings]).labels) == 30
    odd = [(0, 1), "a\0b", "", 2.5, 2**70, *range(25)]
    comparison = compare([relabelled(graph, odd), relabelled(graph, odd[::-1])])
    assert comparison.consistency()["node"].tolist() == odd
    assert labels_from_json(labels_to_json(comparison._labels[0])).tolist() == odd


def test_some_of_the_nodes_keep_their_positions():
    features = node_features(models.barabasi_albert(30, 60), nodes=np.arange(29, 9, -1))
    assert compare([features]).node_frame()["node"].tolist() == features.labels.tolist()


def test_positions_stand_for_labels_only_among_networks_of_one_size(graphs):
    for networks in (mixed(2), [graphs[0], mixed(1)[0]]):
        comparison = compare(networks)
        assert comparison.labels is None and len(comparison.node_frame()) == sum(comparison.n_nodes)
        for table in (comparison.consistency, comparison.node_changes):
            with pytest.raises(InputError, match="60 nodes without labels"):
                table()


def test_a_repeated_label_draws_a_warning_and_merges_no_nodes():
    graph = relabelled(models.barabasi_albert(30, 60), ["insula", "insula", *range(28)])
    with pytest.warns(InputWarning, match="several nodes have the label 'insula'"):
        assert compare([graph, graph]).consistency()["n_networks"].tolist() == [2] * 30
