"""The public Matplotlib figures of a cohort or a series."""

from matplotlib.axes import Axes

from fastbta import checks
from fastbta.comparison import Comparison
from fastbta.inference.results import GroupTest, TrendTest
from fastbta.summaries.study import Study
from fastbta.viz import overview
from fastbta.viz.panels import cohort, distances, timeline
from fastbta.viz.plotting import plot


def plot_shares(
    comparison: Comparison, *, test: GroupTest | TrendTest | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a dot for each network's share in each region, with the p-values of a `test`.

    Parameters
    ----------
    comparison : Comparison
        The result of `fastbta.compare`.
    test : GroupTest or TrendTest, optional
        The result of its `test_groups`, to tell the groups apart by colour. With that of
        `test_trend`, the region that changes most is drawn against the numbers.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta.models
    >>> graphs = [fastbta.models.barabasi_albert(60, 180, seed=seed) for seed in range(8)]
    >>> cohort = fastbta.compare(graphs)
    >>> plot_shares(cohort, test=cohort.test_groups(["a", "b"] * 4)).get_title("left")
    'Shares by group'
    """
    overview.check_result(comparison, Comparison)
    return plot(cohort.region_shares(Study(comparison, test)), ax)


def plot_outliers(
    comparison: Comparison, *, test: GroupTest | TrendTest | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the networks by falling outlier score, and name the least typical.

    Parameters
    ----------
    comparison : Comparison
        The result of `fastbta.compare`.
    test : GroupTest or TrendTest, optional
        The result of its `test_groups`, to tell the groups apart by colour.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta.models
    >>> graphs = [fastbta.models.barabasi_albert(60, 180, seed=seed) for seed in range(8)]
    >>> plot_outliers(fastbta.compare(graphs)).get_ylabel()
    'outlier score'
    """
    overview.check_result(comparison, Comparison)
    return plot(cohort.outliers(Study(comparison, test)), ax)


def plot_consistency(
    comparison: Comparison,
    *,
    test: GroupTest | TrendTest | None = None,
    plane: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw in what share of the networks each node is singular.

    The nodes stand at the coordinates of the first network. If it has none, those that are singular
    most often get a bar each, with a dot for each group of a `test`.

    Parameters
    ----------
    comparison : Comparison
        The result of `fastbta.compare`.
    test : GroupTest or TrendTest, optional
        The result of its `test_groups`, to tell the groups apart by colour.
    plane : str, optional
        The coordinates to draw, as in `plot_network`. "layout" gives the bars.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fastbta.models
    >>> graphs = [fastbta.models.barabasi_albert(60, 180, seed=seed) for seed in range(8)]
    >>> plot_consistency(fastbta.compare(graphs)).get_xlabel()
    'singular in (% of networks)'
    """
    overview.check_result(comparison, Comparison)
    return plot(cohort.consistency(Study(comparison, test), plane), ax)


def plot_distances(
    comparison: Comparison, *, ax: Axes | None = None, test: GroupTest | TrendTest | None = None
) -> Axes:
    """Draw the distances between fingerprints, with similar networks next to each other.

    The windows of a time series stay in their order.

    Parameters
    ----------
    comparison : Comparison
        The result of `fastbta.compare`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    test : GroupTest or TrendTest, optional
        The result of its `test_groups`, to tell the groups apart by colour.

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
    return plot(distances.distance_map(Study(comparison, test)), ax)


def plot_timeline(
    comparison: Comparison, *, of: str = "shares", ax: Axes | None = None, span: int | None = None
) -> Axes:
    """Draw the motifs of a series of networks over time.

    Networks that have no times stand in the order given.

    Parameters
    ----------
    comparison : Comparison
        The result of `fastbta.compare`.
    of : {"shares", "w", "k", "size", "change", "nodes"}, default "shares"
        What to draw: each region's share of the nodes, the number of singular nodes, the number of
        motif groups, the numbers of nodes and links, the change score, or who is singular when.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    span : int, optional
        The span of the change score, 3 by default. With it, networks that have no times are always
        joined by lines.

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
    return plot(timeline.QUANTITIES[quantity](Study(comparison, span=span)), ax)
