import io
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

import fastbta
from fastbta import viz
from fastbta.graph import annotated
from tests.viz import cases

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

OF_ONE = [
    viz.plot_network,
    viz.plot_plane,
    viz.plot_probabilities,
    viz.plot_density,
    viz.plot_motifs,
    viz.plot_fingerprint,
    lambda analysis, **place: viz.plot_neighbourhood(analysis, 0, **place),
]
OF_MANY = [
    viz.plot_fingerprint,
    viz.plot_distances,
    viz.plot_timeline,
    viz.plot_shares,
    viz.plot_outliers,
    viz.plot_consistency,
]


@pytest.fixture(autouse=True)
def no_open_figures():
    pyplot.close("all")
    yield
    pyplot.close("all")


def as_svg(figure):
    drawn = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(drawn, format="svg")
    return drawn.getvalue()


@pytest.mark.parametrize("name", cases.ANALYSES)
def test_every_analysis_draws(name):
    analysis = cases.analysis(name)
    svg = as_svg(viz.plot_overview(analysis, figure=Figure((12, 8))))
    assert f"Sorted probabilities: w = {analysis.w:,}" in svg
    assert f"Motif groups: k = {analysis.k}" in svg


@pytest.mark.parametrize("name", cases.COMPARISONS)
def test_every_comparison_draws(name):
    svg = as_svg(viz.plot_overview(cases.comparison(name), figure=Figure((12, 8))))
    assert "  Distances between fingerprints" in svg


@pytest.mark.parametrize("name", cases.STUDIES)
def test_every_study_draws_with_its_labels_as_text(name):
    study = cases.study(name)
    figure = viz.plot_overview(study.comparison, test=study.test, span=study.span)
    assert ">$x_$<" in as_svg(figure)


def test_labels_stay_text():
    for plot in (viz.plot_plane, viz.plot_network):
        svg = as_svg(plot(cases.analysis("hostile")).figure)
        assert "&lt;/script&gt;&lt;b&gt;bold<" in svg
        assert ">$x_$<" in svg
    bars = as_svg(viz.plot_overview(cases.comparison("hostile")))
    assert all(f">{label}<" in bars for label in ("$x_$", "$$\\frac{$$", "two\\nlines\\x00"))


@pytest.mark.parametrize(
    ("plot", "make", "name"),
    [(plot, cases.analysis, "karate") for plot in OF_ONE]
    + [(plot, cases.comparison, "series") for plot in OF_MANY],
)
def test_a_plot_keeps_to_the_given_axes_or_makes_its_own(plot, make, name):
    settings = dict(matplotlib.rcParams)
    other, ax = Figure().subplots(1, 2)
    assert plot(make(name), ax=ax) is ax
    assert ax.has_data()
    assert not other.has_data()
    assert pyplot.get_fignums() == []
    assert plot(make(name)).figure is pyplot.gcf()
    assert dict(matplotlib.rcParams) == settings


@pytest.mark.parametrize("inches", [(4, 3), (9, 7)])
def test_crowded_names_cover_neither_each_other_nor_the_edge(inches):
    graph = annotated(fastbta.examples.karate(), labels=[f"member {node}" for node in range(34)])
    figure = Figure(inches)
    FigureCanvasAgg(figure)
    ax = viz.plot_network(fastbta.analyze(graph, w=34), n_labels=34, ax=figure.add_subplot())
    figure.draw_without_rendering()
    boxes = [Text.get_window_extent(name) for name in ax.texts if name.get_visible()]
    assert ax.texts[0].get_visible()
    assert len(boxes) >= 2 * inches[0]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(ax.bbox.contains(*box.min) and ax.bbox.contains(*box.max) for box in boxes)
    across, up = np.diff(ax.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up, rel=0.01)


def test_node_names_can_be_left_out():
    analysis = cases.analysis("karate")
    assert [text.get_text() for text in viz.plot_plane(analysis, n_labels=2).texts] == ["17", "34"]
    assert len(viz.plot_plane(analysis, n_labels=0).texts) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda one, many: viz.plot_plane(many), "fastbta.analyze, not one of type Comparison"),
        (lambda one, many: viz.plot_network(one, [1, 2]), "each of the 34 nodes"),
        (lambda one, many: viz.plot_network(one, ["a"] * 34), "must be numbers"),
        (lambda one, many: viz.plot_network(one, plane="axial"), "needs node coordinates"),
        (lambda one, many: viz.plot_overview(many, plane="xy"), "needs node coordinates"),
        (lambda one, many: viz.plot_overview(one, span=2), "apply to a comparison"),
        (lambda one, many: viz.plot_shares(many, test=["a"]), "result of test_groups"),
        (lambda one, many: viz.plot_outliers(many, test=cases.study("groups").test), "another"),
        (lambda one, many: viz.plot_distances(one), "fastbta.compare, not one of type Analysis"),
        (lambda one, many: viz.plot_overview(one.features.graph), "not one of type Graph"),
        (lambda one, many: viz.plot_overview(one, figure="x"), "figure must be"),
        (lambda one, many: viz.plot_timeline(many, of="time"), "'shares', 'w', 'k'"),
        (lambda one, many: viz.plot_neighbourhood(one, 34), "from 0 to 33"),
        (lambda one, many: viz.plot_motifs(one, ax=Figure().subplots(2)), "one Matplotlib Axes"),
    ],
)
def test_bad_arguments_are_refused_and_open_no_figure(call, message):
    with pytest.raises(fastbta.InputError, match=message):
        call(cases.analysis("karate"), cases.comparison("one network"))
    assert pyplot.get_fignums() == []


def test_without_the_extra_the_import_says_how_to_install_it():
    code = "import sys; sys.modules['matplotlib'] = None; import fastbta.viz"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "pip install bokeh contourpy jinja2 matplotlib tornado" in run.stderr
