"""The plain data behind the pictures of one network."""

import networkx as nx
import numpy as np
import pytest

import fastbta
from fastbta import models
from fastbta.measures.traits import REGULAR
from fastbta.viz import colours, overview
from fastbta.viz.layers import NO_IMAGE, Boxes, Discs, Dots, Image, Lines, Texts
from fastbta.viz.panels import fingerprint, neighbourhood, pca, probabilities, scatter
from tests.viz import cases


def layers(panel, kind):
    return [layer for layer in panel.layers if isinstance(layer, kind)]


def panels_by_name(analysis):
    planes = {"plane": pca.probability_plane(analysis), "density": pca.density_plane(analysis)}
    return overview.network_overview(analysis, analysis._regions, None).panels | planes


def drawn_nodes(panel):
    """Each node's place and colour."""
    return {
        int(node): (x, y, colour)
        for dots in layers(panel, Dots)
        if dots.nodes is not None
        for node, x, y, colour in zip(dots.nodes, dots.x, dots.y, dots.colours, strict=True)
    }


@pytest.mark.parametrize("name", cases.ANALYSES)
def test_panels_keep_their_form_and_hold_their_dots(name):
    model = panels_by_name(cases.analysis("karate"))
    for key, panel in panels_by_name(cases.analysis(name)).items():
        assert list(map(type, panel.layers)) == list(map(type, model[key].layers))
        for dots in layers(panel, Dots):
            assert all(panel.x.low < x < panel.x.high for x in dots.x)
            assert all(panel.y.low < y < panel.y.high for y in dots.y)


@pytest.mark.parametrize("name", ["karate", "many groups", "subset", "directed"])
def test_a_node_has_its_groups_colour_and_its_own_label_in_every_panel(name):
    analysis = cases.analysis(name)
    panels = panels_by_name(analysis)
    for key in ("network", "probabilities", "density", "motifs", "neighbourhood"):
        for dots in layers(panels[key], Dots):
            for index, node in enumerate([] if dots.nodes is None else dots.nodes):
                if node >= 0:
                    assert dots.colours[index] == colours.of_motif(analysis.groups[node])
                if node >= 0 and key != "neighbourhood":
                    assert dots.tooltips["node"][index] == str(analysis.features.labels[node])
                if node >= 0 and panels[key].node_places is not None:
                    assert [dots.x[index], dots.y[index]] == panels[key].node_places[node].tolist()
    assert len(drawn_nodes(panels["motifs"])) == len(analysis.groups)


def test_planes_show_the_scores_and_their_rescaling():
    analysis = cases.analysis("karate")
    plane, motifs = pca.probability_plane(analysis), pca.motif_plane(analysis)
    z = analysis.scores / analysis.scores.std(axis=0)
    for node in range(34):
        assert drawn_nodes(plane)[node][:2] == pytest.approx(analysis.scores[node])
        assert drawn_nodes(motifs)[node][:2] == pytest.approx(z[node])
    assert drawn_nodes(plane)[analysis.probability.argmax()][2] == "#fde724"  # the top of viridis
    discs = layers(motifs, Discs)[0]
    assert discs.radius == 0.5
    assert sorted(discs.x) == pytest.approx(sorted(z[analysis.singular, 0]))


@pytest.mark.parametrize("options", [{}, {"bandwidth": 0.5}, {"symmetric": True}])
def test_contours_are_level_lines_of_the_parzen_density(options):
    analysis = fastbta.analyze(fastbta.examples.karate(), **options)
    widths = analysis.scores.std(axis=0)
    if analysis.options.symmetric:
        widths = np.sqrt(np.mean(widths**2))
    widths = widths * analysis.options.bandwidth
    paths = layers(pca.density_plane(analysis), Lines)[0].paths
    assert len(paths) >= len(pca.CONTOUR_LEVELS)
    for path in paths:
        offsets = (path[:, None] - analysis.scores) / widths
        density = np.exp(-0.5 * (offsets**2).sum(axis=2)).sum(axis=1)
        assert np.ptp(density) < 0.1 * density.mean()


def test_with_one_component_the_density_is_a_curve_through_the_nodes():
    analysis = fastbta.analyze(fastbta.examples.karate(), components=1)
    panel = pca.density_plane(analysis)
    (curve,) = layers(panel, Lines)[0].paths
    for x, y, _ in drawn_nodes(panel).values():
        assert np.interp(x, *curve.T) == pytest.approx(y, rel=0.02)


def test_far_hubs_do_not_shrink_the_contours_to_a_dot():
    analysis = fastbta.analyze(models.barabasi_albert(6000, 12_000))
    panel = pca.density_plane(analysis)
    assert panel.title == "Density near the centre"
    assert analysis.singular[0] not in drawn_nodes(panel)
    contours = np.concatenate(layers(panel, Lines)[0].paths)
    assert np.ptp(contours[:, 0]) > 0.3 * (panel.x.high - panel.x.low)


def test_a_ring_says_that_its_nodes_are_alike():
    panel = pca.probability_plane(cases.analysis("ring"))
    texts = [note.text for notes in layers(panel, Texts) for note in notes.texts]
    assert texts == ["100 nodes, alike in every measure"]


def test_the_rank_plot_shows_probabilities_limits_and_gaps():
    analysis = cases.analysis("karate")
    rising = 100 * np.sort(analysis.probability)
    panel = probabilities.sorted_probabilities(analysis)
    assert panel.y.label == "probability (×10⁻²)"
    assert [y for _, y, _ in sorted(drawn_nodes(panel).values())] == pytest.approx(rising)
    mean, limit, cut, stems = layers(panel, Lines)
    assert mean.paths[0][0][1] == pytest.approx(rising.mean())
    assert limit.paths[0][0][1] == pytest.approx(rising.mean() - rising.std())
    assert cut.paths[0][0][0] == analysis.w + 0.5
    assert panel.keys[-1].text == "gap to next ×2"
    assert [top[1] - foot[1] for foot, top in stems.paths] == pytest.approx(2 * np.diff(rising))
    targets = layers(panel, Boxes)[-1]
    assert list(targets.cuts) == list(range(1, 34))
    assert all((targets.left < targets.cuts + 0.5) & (targets.cuts + 0.5 < targets.right))


def test_a_long_rank_plot_keeps_the_cut_and_the_widest_gaps():
    analysis = cases.analysis("large")
    cuts = layers(probabilities.sorted_probabilities(analysis), Boxes)[-1].cuts
    gaps = np.diff(np.sort(analysis.probability))
    assert len(cuts) <= probabilities.MOST_RANKS
    assert {analysis.w, gaps.argmax() + 1, gaps[:1000].argmax() + 1} <= set(cuts)


def test_many_regular_nodes_become_an_image_that_covers_each_of_them():
    analysis = cases.analysis("large")
    panel = pca.probability_plane(analysis)
    (image,) = layers(panel, Image)
    left, right, bottom, top = image.extent
    x, y = analysis.scores[analysis.groups < 0].T
    rows = ((y - bottom) / (top - bottom) * scatter.IMAGE_SIDE).astype(int)
    columns = ((x - left) / (right - left) * scatter.IMAGE_SIDE).astype(int)
    assert (image.pixels[rows, columns, 3] == 255).all()
    assert image.pixels[0, 0, 3] == 0

    nodes = list(drawn_nodes(panel))
    assert scatter.MOST_SINGULAR_DOTS / 2 < len(nodes) <= scatter.MOST_SINGULAR_DOTS
    assert analysis.singular[0] in nodes
    assert set(colours.of_motifs(analysis.groups[nodes])) == set(
        colours.of_motifs(range(analysis.k))
    )
    assert layers(pca.probability_plane(cases.analysis("karate")), Image)[0] is NO_IMAGE


def test_fingerprint_bars_take_the_colours_of_their_groups():
    analysis = cases.analysis("karate")
    bars = fingerprint.bars_of(analysis)
    assert [bar.share for bar in bars] == list(analysis.fingerprint)
    for motif, bar in zip(analysis.motifs, bars, strict=False):
        assert (str(bar.description), bar.colour) == (
            motif.description,
            colours.MOTIFS[motif.group],
        )
    (boxes,) = layers(fingerprint.fingerprint(bars), Boxes)
    assert boxes.right[:-1] == pytest.approx(100 * analysis.fingerprint[:-1])
    assert boxes.tooltips["share"][-1] == f"{analysis.fingerprint[-1]:.2%}"


def test_regions_beyond_the_room_share_one_bar():
    bars = [fingerprint.Bar(str(index), 0.05, REGULAR, colours.INK) for index in range(20)]
    (boxes,) = layers(fingerprint.fingerprint(bars), Boxes)
    assert boxes.tooltips["share"] == ["5.00%"] * 5 + ["70.00%", "5.00%"]


@pytest.mark.parametrize(("name", "node"), [("karate", 0), ("directed", 2), ("one node", 0)])
def test_the_neighbourhood_is_the_subgraph_within_two_steps(name, node):
    analysis = cases.analysis(name)
    whole = nx.Graph(analysis.features.graph.edges().tolist())
    whole.add_node(node)
    panel = neighbourhood.neighbourhood(analysis, node)
    at = {(x, y): member for member, (x, y, _) in drawn_nodes(panel).items()}
    drawn = nx.Graph(
        [at[tuple(end)] for end in path] for lines in layers(panel, Lines) for path in lines.paths
    )
    drawn.add_nodes_from(at.values())
    assert nx.utils.graphs_equal(drawn, nx.ego_graph(whole, node, 2))


def test_a_large_neighbourhood_says_how_much_is_shown():
    texts = [
        [key.text for key in neighbourhood.neighbourhood(cases.analysis("large star"), node).keys]
        for node in (0, 1)
    ]
    assert texts == [
        ["40 of 5,000 neighbours", "0 second neighbours"],
        ["1 neighbour", "90 of 4,999 second neighbours"],
    ]


def test_the_profile_is_in_standard_deviations():
    analysis = cases.analysis("karate")
    values = analysis.features.values
    (boxes,) = layers(neighbourhood.profile(analysis, 16), Boxes)
    assert boxes.left + boxes.right == pytest.approx((values[16] - values.mean(0)) / values.std(0))


def test_a_sampled_neighbourhood_keeps_its_singular_nodes():
    analysis = fastbta.analyze(fastbta.models.barabasi_albert(3000, 15_000), w=25)
    graph, hub = analysis.features.graph, analysis.features["K"].argmax()
    around = neighbourhood.Neighbourhoods(analysis).around(hub)
    neighbours = graph.indices[graph.indptr[hub] : graph.indptr[hub + 1]]
    singular = set(analysis.singular) & set(neighbours)
    assert len(neighbours) > 4 * neighbourhood.MOST_NEIGHBOURS and len(singular) > 10
    assert singular < set(around.nodes[around.rings == 1])
    assert np.count_nonzero(around.rings == 1) == neighbourhood.MOST_NEIGHBOURS
