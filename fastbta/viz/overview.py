"""Which panels show a result, row by row, in the overview, the report and the explorer."""

from dataclasses import replace

from fastbta.analysis import Analysis
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison import Comparison
from fastbta.errors import InputError
from fastbta.viz.layers import Panel
from fastbta.viz.panels import comparisons, fingerprint, neighbourhood, pca, probabilities, timeline

PanelRows = list[dict[str, Panel]]


def check_result(result: object, *kinds: type) -> None:
    """Refuse what is not the right kind of result."""
    if not isinstance(result, kinds):
        makers = ("fastbta.analyze" if kind is Analysis else "fastbta.compare" for kind in kinds)
        raise InputError(
            f"this draws the result of {' or '.join(makers)}, not one of type "
            f"{type(result).__name__}"
        )


def panels_of(result: Analysis | Comparison) -> PanelRows:
    check_result(result, Analysis, Comparison)
    if isinstance(result, Analysis):
        return network_panels(result, result._regions)
    curves = {of: timeline.timeline(result, of) for of in ("w", "k", "shares")}
    # The fingerprints' legend describes the regions, so here their names are enough.
    names = [key._replace(text=key.text.partition(":")[0]) for key in curves["shares"].motif_legend]
    return [
        {
            "fingerprints": comparisons.fingerprints(result),
            "distances": comparisons.distance_map(result),
        },
        curves | {"shares": replace(curves["shares"], motif_legend=names)},
    ]


def network_panels(
    analysis: Analysis, regions: OwnRegions, selected: int | None = None
) -> PanelRows:
    """The last panel is about the selected node, or else the rarest."""
    centre = rarest(analysis) if selected is None else selected
    return [
        {
            "plane": pca.probability_plane(analysis, selected),
            "probabilities": probabilities.sorted_probabilities(analysis, selected),
            "density": pca.density_plane(analysis, selected),
        },
        {
            "motifs": pca.motif_plane(analysis, selected),
            "fingerprint": fingerprint.fingerprint(fingerprint.bars_of(analysis, regions)),
            "neighbourhood": neighbourhood.neighbourhood(analysis, centre),
        },
    ]


def rarest(analysis: Analysis) -> int:
    return int(analysis.singular[0] if analysis.w else analysis.probability.argmin())
