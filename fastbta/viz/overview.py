"""Which panels show a result, row by row, in the overview, the report and the explorer."""

from dataclasses import replace

from fastbta.analysis import Analysis
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison import Comparison
from fastbta.errors import InputError
from fastbta.viz.layers import Panel
from fastbta.viz.panels import comparisons as networks
from fastbta.viz.panels import fingerprint, timeline
from fastbta.viz.panels import neighbourhood as surroundings
from fastbta.viz.panels import pca as planes
from fastbta.viz.panels import probabilities as ladder

Sheet = list[dict[str, Panel]]


def checked(result: object, *kinds: type) -> None:
    """Refuse what is not the right kind of result."""
    if not isinstance(result, kinds):
        makers = ("fastbta.analyze" if kind is Analysis else "fastbta.compare" for kind in kinds)
        raise InputError(
            f"this draws the result of {' or '.join(makers)}, not one of type "
            f"{type(result).__name__}"
        )


def sheet_of(result: Analysis | Comparison) -> Sheet:
    checked(result, Analysis, Comparison)
    if isinstance(result, Analysis):
        return network_sheet(result, result._regions)
    series = {of: timeline.timeline(result, of) for of in ("w", "k", "shares")}
    # The fingerprints' legend describes the regions, so here their names are enough.
    names = [key._replace(text=key.text.partition(":")[0]) for key in series["shares"].motif_keys]
    return [
        {"fingerprints": networks.fingerprints(result), "distances": networks.distance_map(result)},
        series | {"shares": replace(series["shares"], motif_keys=names)},
    ]


def network_sheet(analysis: Analysis, regions: OwnRegions, selected: int | None = None) -> Sheet:
    """The last panel is about the selected node, or else the rarest."""
    centre = rarest(analysis) if selected is None else selected
    return [
        {
            "plane": planes.probability_plane(analysis, selected),
            "ladder": ladder.ladder(analysis, selected),
            "density": planes.density_plane(analysis, selected),
        },
        {
            "motifs": planes.motif_plane(analysis, selected),
            "fingerprint": fingerprint.fingerprint(fingerprint.bars_of(analysis, regions)),
            "neighbourhood": surroundings.neighbourhood(analysis, centre),
        },
    ]


def rarest(analysis: Analysis) -> int:
    return int(analysis.singular[0] if analysis.w else analysis.probability.argmin())
