"""The public Matplotlib figures."""

from collections.abc import Hashable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fastbta import checks
from fastbta.analysis import Analysis
from fastbta.comparison import Comparison
from fastbta.errors import InputError
from fastbta.viz import matplotlib_backend, overview
from fastbta.viz.layers import Panel
from fastbta.viz.panels import comparisons, fingerprint, neighbourhood, pca, probabilities, timeline

PANEL_INCHES = (5.4, 4.0)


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
    return _plot(pca.probability_plane(analysis, n_labels=n_labels), ax)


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
    return _plot(probabilities.sorted_probabilities(analysis), ax)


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
    return _plot(pca.density_plane(analysis), ax)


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
    return _plot(pca.motif_plane(analysis), ax)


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
    return _plot(neighbourhood.neighbourhood(analysis, analysis._row(node, label)), ax)


def plot_fingerprint(result: Analysis | Comparison, *, ax: Axes | None = None) -> Axes:
    """Draw the share of the nodes in each motif region.

    An analysis gets a described bar for each region, and a comparison a stacked bar for each
    network.

    Parameters
    ----------
    result : Analysis or Comparison
        The result of `fastbta.analyze` or `fastbta.compare`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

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
        return _plot(comparisons.fingerprints(result), ax)
    return _plot(fingerprint.fingerprint(fingerprint.bars_of(result, result._regions)), ax)


def plot_distances(comparison: Comparison, *, ax: Axes | None = None) -> Axes:
    """Draw the distances between fingerprints, with similar networks next to each other.

    Parameters
    ----------
    comparison : Comparison
        The result of `fastbta.compare`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta.models
    >>> club, ring = fastbta.examples.karate(), fastbta.models.ring(30, 4)
    >>> ax = plot_distances(fastbta.compare({"club": club, "ring": ring}))
    >>> sorted(name.get_text() for name in ax.get_yticklabels())
    ['club', 'ring']
    """
    overview.check_result(comparison, Comparison)
    return _plot(comparisons.distance_map(comparison), ax)


def plot_timeline(comparison: Comparison, *, of: str = "shares", ax: Axes | None = None) -> Axes:
    """Draw the motifs of a series of networks over time.

    Networks that have no times stand in the order given.

    Parameters
    ----------
    comparison : Comparison
        The result of `fastbta.compare`.
    of : {"shares", "w", "k"}, default "shares"
        What to draw: each region's share of the nodes, the number of singular nodes, or the number
        of motif groups.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta.models
    >>> series = fastbta.compare(fastbta.models.rewiring_series(20, 4))
    >>> plot_timeline(series, of="w").get_ylabel()
    'nodes'
    """
    overview.check_result(comparison, Comparison)
    quantity = checks.one_of("of", of, timeline.QUANTITIES)
    return _plot(timeline.timeline(comparison, quantity), ax)


def plot_overview(result: Analysis | Comparison, *, figure: Figure | None = None) -> Figure:
    """Draw the main panels of a result on one figure, lettered for a caption.

    Parameters
    ----------
    result : Analysis or Comparison
        The result of `fastbta.analyze` or `fastbta.compare`.
    figure : matplotlib.figure.Figure, optional
        The figure to draw on. By default a new one is made.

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
    rows = overview.panels_of(result)
    return matplotlib_backend.draw_overview(
        rows, _new_figure(matplotlib_backend.OVERVIEW_INCHES) if figure is None else figure
    )


def _plot(panel: Panel, ax: Axes | None) -> Axes:
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}")
    if ax is None:
        width, height = PANEL_INCHES
        legend_rows = len(panel.legend) / matplotlib_backend.legend_columns(panel.legend, width)
        ax = _new_figure((width, height + legend_rows / 6)).add_subplot()
    return matplotlib_backend.draw(panel, ax)


def _new_figure(inches: tuple[float, float]) -> Figure:
    from matplotlib import pyplot

    return pyplot.figure(figsize=inches, layout="constrained")
