"""The public Matplotlib figures of one network, and those that take either kind of result."""

from collections.abc import Hashable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fastbta import checks
from fastbta.analysis import Analysis
from fastbta.analysis.details import row_of
from fastbta.comparison import Comparison
from fastbta.errors import InputError
from fastbta.inference.results import GroupTest, TrendTest
from fastbta.io import as_graph
from fastbta.summaries.study import Study
from fastbta.viz import matplotlib_backend, overview
from fastbta.viz.panels import (
    comparisons,
    fingerprint,
    neighbourhood,
    network,
    pca,
    probabilities,
)
from fastbta.viz.plotting import NETWORK_INCHES, new_figure, plot


def plot_network(
    result: Any,
    values: ArrayLike | None = None,
    *,
    values_name: str = "value",
    plane: str | None = None,
    n_labels: int = network.N_LABELS,
    ax: Axes | None = None,
) -> Axes:
    """Draw the whole network, with its singular nodes coloured by motif group.

    Nodes stand at their coordinates, or else in a force-directed layout that the seed of the
    analysis decides. In a large network, the bulk of the nodes is drawn as a density.

    Parameters
    ----------
    result : Analysis or Graph
        The result of `fastbta.analyze`. With `values`, anything that `fastbta.as_graph` takes
        will also do.
    values : array_like, optional
        A number for each node, to colour the nodes by in place of their motif groups. Nodes whose
        value is NaN are grey.
    values_name : str, default "value"
        The label of the colour bar.
    plane : str, optional
        The coordinates to draw across and up: "xy", "xz" or "yz", or for a brain "axial",
        "coronal" or "sagittal". A minus sign reverses an axis, as in "x,-y". "layout" ignores the
        coordinates. By default the first two that vary are drawn.
    n_labels : int, default 12
        How many nodes to name: the rarest, or those with the highest values. A name for which
        there is no room is left out.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta
    >>> analysis = fastbta.analyze(fastbta.examples.karate())
    >>> [name.get_text() for name in plot_network(analysis, n_labels=2).texts]
    ['17', '34']
    >>> ax = plot_network(analysis, analysis.features["cc"], values_name="clustering")
    """
    n_labels = checks.whole_number("n_labels", n_labels)
    if values is None:
        overview.check_result(result, Analysis)
        return plot(network.motif_network(result, plane, n_labels), ax, NETWORK_INCHES)
    if isinstance(result, Analysis):
        graph, positions, seed = result.features.graph, result.features.nodes, result.options.seed
    else:
        graph, positions, seed = as_graph(result), None, 0
    panel = network.value_network(
        graph, values, values_name, positions=positions, plane=plane, seed=seed, n_labels=n_labels
    )
    return plot(panel, ax, NETWORK_INCHES)


def plot_plane(analysis: Analysis, *, n_labels: int = pca.N_LABELS, ax: Axes | None = None) -> Axes:
    """Draw the nodes on the first two principal components, coloured by probability.

    Parameters
    ----------
    analysis : Analysis
        The result of `fastbta.analyze`.
    n_labels : int, default 5
        How many of the rarest nodes to name. A name that would cover another is left out.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta
    >>> plot_plane(fastbta.analyze(fastbta.examples.karate())).get_xlabel()
    'PC1 (56% of the variance)'
    """
    overview.check_result(analysis, Analysis)
    n_labels = checks.whole_number("n_labels", n_labels)
    return plot(pca.probability_plane(analysis, n_labels=n_labels), ax)


def plot_probabilities(analysis: Analysis, *, ax: Axes | None = None) -> Axes:
    """Draw the nodes' probabilities in rising order, and the cut after the `w` rarest.

    A stem under each pair of consecutive nodes shows the gap between their probabilities.

    Parameters
    ----------
    analysis : Analysis
        The result of `fastbta.analyze`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta
    >>> plot_probabilities(fastbta.analyze(fastbta.examples.karate())).get_title("left")
    'Sorted probabilities: w = 6'
    """
    overview.check_result(analysis, Analysis)
    return plot(probabilities.sorted_probabilities(analysis), ax)


def plot_density(analysis: Analysis, *, ax: Axes | None = None) -> Axes:
    """Draw contours of the density in the plane of the first two components, and the nodes.

    Parameters
    ----------
    analysis : Analysis
        The result of `fastbta.analyze`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta
    >>> plot_density(fastbta.analyze(fastbta.examples.karate())).get_title("left")
    'Density'
    """
    overview.check_result(analysis, Analysis)
    return plot(pca.density_plane(analysis), ax)


def plot_motifs(analysis: Analysis, *, ax: Axes | None = None) -> Axes:
    """Draw the motif groups in the plane of the first two components.

    The axes are in standard deviations, and each singular node has an ellipse of radius one half.
    By default, nodes whose ellipses overlap form a group.

    Parameters
    ----------
    analysis : Analysis
        The result of `fastbta.analyze`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta
    >>> plot_motifs(fastbta.analyze(fastbta.examples.karate())).get_title("left")
    'Motif groups: k = 3'
    """
    overview.check_result(analysis, Analysis)
    return plot(pca.motif_plane(analysis), ax)


def plot_neighbourhood(
    analysis: Analysis, node: int | None = None, *, ax: Axes | None = None, label: Hashable = None
) -> Axes:
    """Draw one node with its neighbours and theirs, ignoring the direction of links.

    Parameters
    ----------
    analysis : Analysis
        The result of `fastbta.analyze`.
    node : int, optional
        The node's position. Give either this or `label`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    label : hashable, optional
        The node's label.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta
    >>> family = fastbta.analyze(fastbta.examples.simpsons())
    >>> plot_neighbourhood(family, label="Homer").get_title("left")
    'Around node Homer'
    """
    overview.check_result(analysis, Analysis)
    return plot(neighbourhood.neighbourhood(analysis, row_of(analysis, node, label)), ax)


def plot_fingerprint(
    result: Analysis | Comparison,
    *,
    ax: Axes | None = None,
    test: GroupTest | TrendTest | None = None,
) -> Axes:
    """Draw the share of the nodes in each motif region.

    An analysis gets a described bar for each region, and a comparison a stacked bar for each
    network.

    Parameters
    ----------
    result : Analysis or Comparison
        The result of `fastbta.analyze` or `fastbta.compare`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    test : GroupTest or TrendTest, optional
        The result of the comparison's `test_groups`. The bars are then sorted by group, and the
        title gives the p-value.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta
    >>> plot_fingerprint(fastbta.analyze(fastbta.examples.karate())).get_xlabel()
    'share of the nodes (%)'
    """
    overview.check_result(result, Analysis, Comparison)
    if isinstance(result, Comparison):
        return plot(comparisons.fingerprints(Study(result, test)), ax)
    overview.check_no_questions(test, None)
    return plot(fingerprint.fingerprint(fingerprint.bars_of(result)), ax)


def plot_overview(
    result: Analysis | Comparison,
    *,
    figure: Figure | None = None,
    plane: str | None = None,
    test: GroupTest | TrendTest | None = None,
    span: int | None = None,
) -> Figure:
    """Draw the main panels of a result on one figure, lettered for a caption.

    Parameters
    ----------
    result : Analysis or Comparison
        The result of `fastbta.analyze` or `fastbta.compare`.
    figure : matplotlib.figure.Figure, optional
        The figure to draw on. By default a new one is made.
    plane : str, optional
        The coordinates in which to draw the nodes, as in `plot_network`.
    test : GroupTest or TrendTest, optional
        The result of the comparison's `test_groups` or `test_trend`, to show with the networks.
    span : int, optional
        The span of the change score. With it, networks that have no times count as a series.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that was drawn on.

    Examples
    --------
    >>> import fastbta
    >>> len(plot_overview(fastbta.analyze(fastbta.examples.karate())).axes)
    6
    """
    if figure is not None and not isinstance(figure, Figure):
        raise InputError(f"figure must be a Matplotlib Figure, not {type(figure).__name__}")
    overview.check_result(result, Analysis, Comparison)
    if isinstance(result, Analysis):
        overview.check_no_questions(test, span)
        content = overview.network_overview(result, None, plane)
    else:
        content = overview.comparison_overview(Study(result, test, span), plane)
    if figure is None:
        figure = new_figure(matplotlib_backend.overview_inches(content))
    return matplotlib_backend.draw_overview(content, figure)
