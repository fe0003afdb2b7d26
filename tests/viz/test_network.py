"""The picture of a whole network: its layout, its planes and its panel."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import fastbta
from fastbta import Graph, models
from fastbta.graph import annotated
from fastbta.models.experiments import disjoint_union
from fastbta.viz import colours, layout
from fastbta.viz.layers import NO_IMAGE
from fastbta.viz.panels import network
from fastbta.viz.positions import positions_of
from tests.viz import cases


def located(coordinates):
    return annotated(models.ring(len(coordinates), 2), coordinates=coordinates)


@pytest.mark.parametrize("seed", range(4))
def test_the_karate_clubs_camps_lie_left_and_right(seed):
    across = layout.force_layout(fastbta.examples.karate(), seed)[:, 0]
    is_officers = [club == "Officer" for _, club in nx.karate_club_graph().nodes("club")]
    agreeing = np.sum((across > np.median(across)) == is_officers)
    assert max(agreeing, 34 - agreeing) >= 32


def test_a_lattice_is_unfolded():
    lattice = nx.grid_2d_graph(25, 25)
    places = layout.force_layout(fastbta.as_graph(lattice), 0)
    assert np.corrcoef(pdist(places), pdist(list(lattice)))[0, 1] > 0.97


def test_the_seed_alone_decides_the_layout():
    graph = models.barabasi_albert(50, 100)
    first, again, other = (layout.force_layout(graph, seed) for seed in (0, 0, 1))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_components_lie_apart_in_a_compact_picture(monkeypatch):
    monkeypatch.setattr(layout, "MOST_REFINED", 4)
    lone, pair = Graph.from_edges([], n_nodes=1), cases.star(1)
    parts = [lone] * 30 + [pair, cases.star(2), models.ring(5, 4), models.ring(40, 4)] * 2
    places = layout.force_layout(disjoint_union(parts), 0)
    pieces = np.split(places, np.cumsum([part.n_nodes for part in parts])[:-1])
    lows, highs = (np.array([end(piece, axis=0) for piece in pieces]) for end in (np.min, np.max))
    overlaps = ((lows[:, None] <= highs) & (lows <= highs[:, None])).all(axis=2)
    assert np.array_equal(overlaps, np.eye(len(parts)))
    width, height = np.ptp(places, axis=0)
    assert 1 < width / height < 3
    assert pdist(places).min() > 0.1


def test_the_mesh_repels_as_the_sum_over_pairs_does():
    random = np.random.default_rng(0)
    points, masses = random.normal(size=(300, 2)) @ [1, 1j], random.random(300)
    plain = [
        sum(
            mass / (point - other).conjugate()
            for other, mass in zip(points, masses, strict=True)
            if other != point
        )
        for point in points
    ]
    assert layout._exact_repulsion(points, masses) == pytest.approx(plain, rel=0.02)
    assert np.median(np.abs(layout._mesh_repulsion(points, masses, 192) / plain - 1)) < 0.03


def test_steps_are_shortest_path_lengths():
    graph = models.watts_strogatz(200, 400, rewiring=0.05)
    lengths = nx.shortest_path_length(nx.Graph(graph.edges().tolist()), 7)
    assert dict(enumerate(layout._steps_from(layout.link_matrix(graph), 7))) == lengths


@pytest.mark.parametrize(
    ("plane", "columns", "signs"),
    [
        (None, [0, 1], [1, 1]),
        ("coronal", [0, 2], [1, 1]),
        ("sagittal", [1, 2], [1, 1]),
        ("zx", [2, 0], [1, 1]),
        ("-y,z", [1, 2], [-1, 1]),
    ],
)
def test_a_plane_keeps_its_coordinates_to_scale(plane, columns, signs):
    coordinates = np.random.default_rng(0).normal(size=(9, 3)) * [1e200, 2e200, 3e200]
    places = positions_of(located(coordinates), plane, 0).places
    ratios = np.diff(places, axis=0) / np.diff(coordinates[:, columns] * signs, axis=0)
    assert ratios / abs(ratios[0, 0]) == pytest.approx(1)


@pytest.mark.parametrize(
    ("coordinates", "origin"),
    [
        ([[0.1, 0.2, 0.5], [0.3, 0.9, 0.5], [0.8, 0.1, 0.5]], "coordinates: x across, y down"),
        ([[0, 1, 2], [0, 3, 1], [0, 2, 2]], "coordinates: y across, z up"),
        ([[0, 1], [0, 2], [0, 3]], "force-directed layout"),
    ],
)
def test_the_default_plane_is_one_that_shows_something(coordinates, origin):
    assert positions_of(located(coordinates), None, 0).origin == origin


@pytest.mark.parametrize(
    ("plane", "message"),
    [("x-y", "two axes"), ("xx", "two axes"), (3, "two axes"), ("xz", "coordinates are x, y")],
)
def test_a_bad_plane_is_refused(plane, message):
    with pytest.raises(fastbta.InputError, match=message):
        positions_of(located([[0, 1], [2, 3], [1, 5]]), plane, 0)


def test_a_small_network_has_every_node_and_link():
    analysis = cases.analysis("directed")
    panel = network.motif_network(analysis, None)
    image, lines, regular, singular, names = panel.layers
    node_at = {tuple(place): node for node, place in enumerate(panel.node_places)}
    links = {
        frozenset(node_at[tuple(end)] for end in link[:2])
        for link in lines.paths[0].reshape(-1, 3, 2)
    }
    assert links == set(map(frozenset, analysis.features.graph.edges().tolist()))
    assert sorted([*regular.nodes, *singular.nodes]) == list(range(len(analysis.groups)))
    assert list(names.texts) == analysis.features.labels[analysis.singular].tolist()
    assert image is NO_IMAGE


def test_the_bulk_of_a_large_network_is_a_density_and_the_legend_says_so():
    analysis = cases.analysis("large")
    panel = network.motif_network(analysis, None)
    image, lines, regular, singular, _ = panel.layers
    assert (len(lines.paths), len(regular.x)) == (0, 0)
    assert singular.nodes[-1] == analysis.singular[0]
    assert (
        panel.keys[0].text == f"density of {12_000 - len(singular.x):,} other nodes and the links"
    )
    left, right, bottom, top = image.extent
    x, y = panel.node_places[analysis.groups < 0].T
    height, width, _ = image.pixels.shape
    rows, columns = (y - bottom) / (top - bottom) * height, (x - left) / (right - left) * width
    assert image.pixels[rows.astype(int), columns.astype(int), 3].min() > 40
    assert image.pixels[0, 0, 3] == 0


def test_any_values_colour_the_nodes():
    graph = located([[0, 0], [1, 0], [1, 1], [0, 1]])
    panel = network.value_network(graph, [4, np.nan, -2], "score", positions=np.array([2, 1, 3]))
    _, _, blank, valued, names = panel.layers
    assert (blank.tooltips["node"], valued.tooltips["node"]) == (["0", "1"], ["3", "2"])
    assert valued.colours == colours.as_hex(colours.mapped(colours.VALUE_MAP, np.array([0, 1])))
    assert (panel.colour_bar.low, panel.colour_bar.high, names.texts) == (-2, 4, ["2", "3"])
