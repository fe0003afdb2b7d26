"""Nodes by label and by position."""

import numpy as np
import pytest

from fastbta import Graph, InputError, InputWarning, analyze, node_features, viz
from fastbta.examples import karate, simpsons

pytestmark = pytest.mark.filterwarnings("error::fastbta.InputWarning")


def club(labels):
    return Graph.from_edges(karate().edges(), labels=labels)


@pytest.mark.parametrize("kind", [int, str, float])
def test_a_number_that_labels_another_node_is_warned_of(kind):
    graph = club(map(kind, range(1, 35)))
    analysis, why = analyze(graph), analyze(club(None)).explain
    assert analysis.explain(label=17) == why(16) != why(17)
    for use in (
        lambda: analysis.explain(17),
        lambda: analysis.explain(np.int64(17)),
        lambda: node_features(graph, nodes=[0, 17]),
    ):
        with pytest.warns(
            InputWarning, match="17 is taken as a position.* labelled '?18"
        ) as caught:
            use()
        assert [warning.filename for warning in caught] == [__file__]
    assert analysis.explain(0) == why(0)


@pytest.mark.parametrize("labels", [None, range(34), list(map(str, range(34))), range(50, 84)])
def test_a_number_with_one_meaning_is_not(labels):
    assert analyze(club(labels)).explain(33).startswith("many links")
    assert node_features(club(labels), nodes=[33]).nodes.tolist() == [33]


def test_the_positions_in_a_result_are_not():
    analysis = analyze(karate())
    reasons = analysis.to_frame()["why"]
    for node in (*analysis.singular, *analysis.motifs[0].nodes):
        assert analysis.explain(node) == reasons[node]
    assert len(node_features(karate(), nodes=analysis.motifs[0].nodes).values) == 3
    assert reasons[33] in analysis._repr_html_()
    with pytest.warns(InputWarning):
        analysis.explain(33)


def test_in_a_subset_a_position_is_a_row():
    analysis = analyze(node_features(club(None), nodes=range(33, 10, -1)))
    with pytest.warns(InputWarning, match="labelled 33, but another node is labelled 0"):
        assert analysis.explain(0) == analysis.explain(label=33)
    with pytest.raises(InputError, match="not among those that were measured"):
        analysis.explain(label=3)


@pytest.mark.parametrize(
    ("label", "nodes"),
    [
        (17, [16]),
        ("17", [16]),
        ([34, "1"], [33, 0]),
        ((2, 3), [1, 2]),
        (np.array([5]), [4]),
        ([], []),
    ],
)
def test_features_of_labelled_nodes(label, nodes):
    assert node_features(karate(), label=label).nodes.tolist() == nodes


def test_a_tuple_may_be_one_label():
    grid = Graph.from_edges([((0, 0), (0, 1))])
    assert node_features(grid, label=(0, 1)).nodes.tolist() == [1]


def test_a_figure_takes_a_label():
    analysis = analyze(karate())
    assert viz.plot_neighbourhood(analysis, label=17).get_title("left") == "Around node 17"
    with pytest.warns(InputWarning):
        assert viz.plot_neighbourhood(analysis, 17).get_title("left") == "Around node 18"


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda analysis: analysis.explain(), "name one node"),
        (lambda analysis: analysis.explain(1, label="Bart"), "name one node"),
        (lambda analysis: analysis.explain("Bart"), "use label="),
        (lambda analysis: analysis.explain(label="Ned"), "no node has the label 'Ned'"),
        (lambda _: node_features(simpsons(), nodes=["Bart"]), "use label="),
        (lambda _: node_features(simpsons(), nodes=[1], label="Bart"), "give one of them"),
    ],
)
def test_mistakes_are_refused(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake(analyze(simpsons()))
