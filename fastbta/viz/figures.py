"""The public Matplotlib figures."""

from collections.abc import Hashable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fastbta import checks
from fastbta.analysis import Analysis
from fastbta.comparison import Comparison
from fastbta.errors import InputError
from fastbta.viz import matplotlib_backend as paper
from fastbta.viz import overview as sheets
from fastbta.viz.layers import Panel
from fastbta.viz.panels import comparisons as networks
from fastbta.viz.panels import fingerprint, timeline
from fastbta.viz.panels import neighbourhood as surroundings
from fastbta.viz.panels import pca as planes
from fastbta.viz.panels import probabilities as ladder

PANEL_INCHES = (5.4, 4.0)


def plot_plane(
    analysis: Analysis, *, n_labels: int = planes.N_LABELS, ax: Axes | None = None
) -> Axes:
    """The nodes in the PCA plane, coloured by probability, with the `n_labels` rarest named.

    >>> import fastbta
    >>> plot_plane(fastbta.analyze(fastbta.examples.karate())).get_xlabel()
    'PC1 (56% of the variance)'
    """
    sheets.checked(analysis, Analysis)
    n_labels = checks.whole_number("n_labels", n_labels)
    return _plot(planes.probability_plane(analysis, n_labels=n_labels), ax)


def plot_probabilities(analysis: Analysis, *, ax: Axes | None = None) -> Axes:
    """The sorted probabilities, over a stem for each gap between them.

    >>> import fastbta
    >>> plot_probabilities(fastbta.analyze(fastbta.examples.karate())).get_title("left")
    'Sorted probabilities: w = 6'
    """
    sheets.checked(analysis, Analysis)
    return _plot(ladder.ladder(analysis), ax)


def plot_density(analysis: Analysis, *, ax: Axes | None = None) -> Axes:
    """Contours of the density, with the nodes on top.

    >>> import fastbta
    >>> plot_density(fastbta.analyze(fastbta.examples.karate())).get_title("left")
    'Density'
    """
    sheets.checked(analysis, Analysis)
    return _plot(planes.density_plane(analysis), ax)


def plot_motifs(analysis: Analysis, *, ax: Axes | None = None) -> Axes:
    """The rescaled plane, with the motif groups in colour and the ellipses that join them.

    >>> import fastbta
    >>> plot_motifs(fastbta.analyze(fastbta.examples.karate())).get_title("left")
    'Motif groups: k = 3'
    """
    sheets.checked(analysis, Analysis)
    return _plot(planes.motif_plane(analysis), ax)


def plot_neighbourhood(
    analysis: Analysis, node: int | None = None, *, ax: Axes | None = None, label: Hashable = None
) -> Axes:
    """The node at this position, or with this `label`, amid its neighbours and theirs.

    >>> import fastbta
    >>> family = fastbta.analyze(fastbta.examples.simpsons())
    >>> plot_neighbourhood(family, label="Homer").get_title("left")
    'Around node Homer'
    """
    sheets.checked(analysis, Analysis)
    return _plot(surroundings.neighbourhood(analysis, analysis._row(node, label)), ax)


def plot_fingerprint(result: Analysis | Comparison, *, ax: Axes | None = None) -> Axes:
    """One network's fingerprint as described bars, or those of a comparison side by side.

    >>> import fastbta
    >>> plot_fingerprint(fastbta.analyze(fastbta.examples.karate())).get_xlabel()
    'share of the nodes (%)'
    """
    sheets.checked(result, Analysis, Comparison)
    if isinstance(result, Comparison):
        return _plot(networks.fingerprints(result), ax)
    return _plot(fingerprint.fingerprint(fingerprint.bars_of(result, result._regions)), ax)


def plot_distances(comparison: Comparison, *, ax: Axes | None = None) -> Axes:
    """The distances between fingerprints as a map, with similar networks next to each other.

    >>> import fastbta.models
    >>> club, ring = fastbta.examples.karate(), fastbta.models.ring(30, 4)
    >>> ax = plot_distances(fastbta.compare({"club": club, "ring": ring}))
    >>> sorted(name.get_text() for name in ax.get_yticklabels())
    ['club', 'ring']
    """
    sheets.checked(comparison, Comparison)
    return _plot(networks.distance_map(comparison), ax)


def plot_timeline(comparison: Comparison, *, of: str = "shares", ax: Axes | None = None) -> Axes:
    """The motif "shares", "w" or "k" over time, or in the networks' order if they have no times.

    >>> import fastbta.models
    >>> series = fastbta.compare(fastbta.models.rewiring_series(20, 4))
    >>> plot_timeline(series, of="w").get_ylabel()
    'nodes'
    """
    sheets.checked(comparison, Comparison)
    quantity = checks.one_of("of", of, timeline.QUANTITIES)
    return _plot(timeline.timeline(comparison, quantity), ax)


def plot_overview(result: Analysis | Comparison, *, figure: Figure | None = None) -> Figure:
    """All panels of a result on one figure, lettered for a caption.

    >>> import fastbta
    >>> len(plot_overview(fastbta.analyze(fastbta.examples.karate())).axes)
    6
    """
    if figure is not None and not isinstance(figure, Figure):
        raise InputError(f"figure must be a Matplotlib Figure, not {type(figure).__name__}")
    sheet = sheets.sheet_of(result)
    return paper.draw_sheet(sheet, _new_figure(paper.SHEET_INCHES) if figure is None else figure)


def _plot(panel: Panel, ax: Axes | None) -> Axes:
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}")
    if ax is None:
        width, height = PANEL_INCHES
        legend_rows = len(panel.legend) / paper.legend_columns(panel.legend, width)
        ax = _new_figure((width, height + legend_rows / 6)).add_subplot()
    return paper.draw(panel, ax)


def _new_figure(inches: tuple[float, float]) -> Figure:
    from matplotlib import pyplot

    return pyplot.figure(figsize=inches, layout="constrained")
