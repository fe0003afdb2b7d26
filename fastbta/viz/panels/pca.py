"""The nodes on the first two principal components: by probability, density and motif group."""

import contourpy
import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.analysis.details import axis_deviations_of
from fastbta.display import counted
from fastbta.viz import colours
from fastbta.viz.layers import (
    NO_IMAGE,
    Axis,
    ColourBar,
    Discs,
    Image,
    Layer,
    Lines,
    Panel,
    Text,
    Texts,
    axis_around,
    hidden_axis,
)
from fastbta.viz.panels import scatter
from fastbta.viz.panels.scatter import Places
from fastbta.viz.text import in_units

N_LABELS = 5
CONTOUR_LEVELS = (0.01, 0.03, 0.1, 0.3, 0.5, 0.7, 0.9)  # of the peak
GRID_SIDE = 240
KERNEL_MARGIN = 1.5  # widths shown beyond the outermost nodes
FAR_OUT_SD = 20
CROP_SD = 6
OVERLAP_RADIUS = 0.5
MOST_DISCS = 1000
MOST_NUMBERED = 12


def probability_plane(analysis: Analysis, n_labels: int = N_LABELS) -> Panel:
    """Nodes coloured by probability, with the rarest named."""
    places = _first_two(analysis.scores)
    x, y = _axes(analysis, places)
    highest = float(analysis.probability.max())
    label, unit = in_units("probability", highest)
    varies = analysis.scores.shape[1] > 0
    layers: list[Layer] = [
        *scatter.node_layers(
            analysis, places, x, y, analysis.probability / highest if varies else None
        ),
        scatter.names_of(analysis.features.labels, analysis.singular, places, n_labels),
        _sameness(analysis),
    ]
    colour_bar = ColourBar(label, colours.PROBABILITY_MAP, highest / unit) if varies else None
    return Panel(
        f"Nodes in the PCA plane{_axes_left_out(analysis)}", x, y, layers, colour_bar=colour_bar
    )


def density_plane(analysis: Analysis) -> Panel:
    """Contours of the density under the nodes; with one component, its curve through them."""
    places, widths = _first_two(analysis.scores), _kernel_widths(analysis)
    deviations = places.std(axis=0)
    # A few hubs can lie so far out that all contours would shrink to a dot.
    is_cropped = deviations.all() and (np.abs(places) > FAR_OUT_SD * deviations).any()
    framed = places.clip(-CROP_SD * deviations, CROP_SD * deviations) if is_cropped else places
    x, y = _axes(analysis, framed, KERNEL_MARGIN * np.minimum(widths, deviations))
    image, paths = NO_IMAGE, list[Places]()
    if analysis.scores.shape[1] >= 2:
        image, paths = _contours(places[scatter.within(places, x, y)], widths, x, y)
    elif analysis.scores.shape[1] == 1:
        label, unit = in_units("probability", analysis.probability.max())
        places[:, 1] = analysis.probability / unit
        paths = [_curve(places, widths[0], x)]
        top = 1.08 * max(paths[0][:, 1].max(), places[:, 1].max())
        y = Axis(label, -0.04 * top, top)
    title = f"Density{' near the centre' if is_cropped else ''}{_axes_left_out(analysis)}"
    crowd, *dots = scatter.node_layers(analysis, places, x, y)
    layers: list[Layer] = [
        image,
        crowd,
        Lines(paths, [colours.CONTOUR if crowd is NO_IMAGE else colours.GUIDE] * len(paths), 0.7),
        *dots,
        _sameness(analysis),
    ]
    return Panel(title, x, y, layers, motif_legend=scatter.group_legend(analysis))


def motif_plane(analysis: Analysis) -> Panel:
    """Scores in standard deviations. Nodes overlap where the discs around them do."""
    places = _first_two(analysis.scores / axis_deviations_of(analysis))
    x, y = _axes(analysis, places, np.full(2, OVERLAP_RADIUS), unit="sd")
    if y.is_hidden:
        y = hidden_axis(-0.4 * (x.high - x.low), 0.4 * (x.high - x.low))
    x = x._replace(high=x.high + 0.05 * (x.high - x.low))  # room for a group's number
    ringed = scatter.thinned(analysis, analysis.singular, places, MOST_DISCS)[::-1]
    inks = colours.of_motifs(analysis.groups[ringed])
    tints = {ink: colours.tint(ink, 0.16) for ink in set(inks)}
    across, up = places[ringed].T
    layers: list[Layer] = [
        # The fills cover the inner outlines, which leaves the outline of each union.
        Discs(across, up, OVERLAP_RADIUS, inks, outline=1.4),
        Discs(across, up, OVERLAP_RADIUS, [tints[ink] for ink in inks]),
        *scatter.node_layers(analysis, places, x, y),
        _group_numbers(analysis, places, x, y),
        _sameness(analysis),
    ]
    title = f"Motif groups: k = {analysis.k:,}{_axes_left_out(analysis)}"
    explanation = (
        "Nodes with similar measures lie close together on the principal components (PC). "
        "Singular nodes that are close form a motif group."
    )
    legend = scatter.group_legend(analysis)
    return Panel(
        title, x, y, layers, motif_legend=legend, explanation=explanation, node_places=places
    )


def _first_two(scores: NDArray[np.float64]) -> Places:
    """Missing components are 0."""
    places = np.zeros((len(scores), 2), order="F")
    places[:, : scores.shape[1]] = scores[:, :2]
    return places


def _axes(
    analysis: Analysis, places: Places, margins: NDArray[np.float64] | None = None, unit: str = ""
) -> tuple[Axis, Axis]:
    variances = axis_deviations_of(analysis) ** 2
    axes = [hidden_axis(-1, 1), hidden_axis(-1, 1)]
    for index, variance in enumerate(variances[:2]):
        detail = unit or f"{analysis.explained * variance / variances.sum():.0%} of the variance"
        margin = 0 if margins is None else margins[index]
        axes[index] = axis_around(f"PC{index + 1} ({detail})", places[:, index], margin)
    return axes[0], axes[1]


def _axes_left_out(analysis: Analysis) -> str:
    n_axes = analysis.scores.shape[1]
    return f" (2 of {n_axes} components)" if n_axes > 2 else ""


def _sameness(analysis: Analysis) -> Texts:
    if analysis.scores.shape[1]:
        return Texts([])
    text = f"{counted(len(analysis.groups), 'node')}, alike in every measure"
    return Texts([Text(0, 0, text, "center")], rise=16)


def _group_numbers(analysis: Analysis, places: Places, x: Axis, y: Axis) -> Texts:
    """Each group's number beside its rightmost disc, so that colour is not the only clue."""
    notes = []
    groups = analysis.groups[analysis.singular]
    for group in range(min(analysis.k, MOST_NUMBERED)):
        members = places[analysis.singular[groups == group]]
        across, up = members[members[:, 0].argmax()]
        room = x.high - 0.045 * (x.high - x.low)
        start = across + 0.8 * OVERLAP_RADIUS
        notes.append(Text(min(start, room), up, str(group), colour=colours.of_motif(group)))
    return Texts(scatter.uncrowded(notes, x, y), rise=5, is_bold=True)


def _kernel_widths(analysis: Analysis) -> NDArray[np.float64]:
    deviations = axis_deviations_of(analysis)
    if analysis.options.symmetric and len(deviations):
        deviations = np.full(len(deviations), np.sqrt(np.square(deviations).mean()))
    return _first_two(analysis.options.bandwidth * deviations[None])[0]


def _smoothing(
    values: NDArray[np.float64], width: float, axis: Axis
) -> tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.float64]]:
    """A grid along the axis, each value's bin, and the kernel from every bin to every grid point.

    Binning moves a node by a fraction of a pixel, which is enough for a drawing.
    """
    step, n_bins = (axis.high - axis.low) / GRID_SIDE, 4 * GRID_SIDE
    grid = axis.low + step * (np.arange(GRID_SIDE) + 0.5)
    centres = axis.low + step / 4 * (np.arange(n_bins) + 0.5)
    bins = np.minimum((values - axis.low) * (4 / step), n_bins - 1).astype(np.int64)
    return grid, bins, np.exp(-0.5 * np.square((grid[:, None] - centres) / max(width, step / 2)))


def _contours(
    places: Places, widths: NDArray[np.float64], x: Axis, y: Axis
) -> tuple[Image, list[Places]]:
    across, columns, to_columns = _smoothing(places[:, 0], widths[0], x)
    up, rows, to_rows = _smoothing(places[:, 1], widths[1], y)
    n_bins = to_rows.shape[1]
    counts = np.bincount(rows * n_bins + columns, minlength=n_bins**2).reshape(n_bins, n_bins)
    density = to_rows @ counts @ to_columns.T
    density /= density.max()
    tracer = contourpy.contour_generator(across, up, density, line_type="Separate")
    paths = [np.asarray(path) for level in CONTOUR_LEVELS for path in tracer.lines(level)]
    pixels = colours.wash(colours.CONTOUR, 0.3 * np.sqrt(density))
    return Image(pixels, (x.low, x.high, y.low, y.high), is_smooth=True), paths


def _curve(places: Places, width: float, x: Axis) -> Places:
    """The density along the one axis, on the scale of the nodes' own probabilities."""
    grid, bins, kernel = _smoothing(places[:, 0], width, x)
    density = kernel @ np.bincount(bins, minlength=kernel.shape[1])
    scale = places[:, 1].sum() / np.interp(places[:, 0], grid, density).sum()
    return np.column_stack((grid, scale * density))
