"""Which panels show a result in the overview, the report and the explorer."""

from dataclasses import replace
from typing import NamedTuple

from fastbta.analysis import Analysis
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison import Comparison
from fastbta.errors import InputError
from fastbta.viz.layers import Panel
from fastbta.viz.panels import (
    comparisons,
    fingerprint,
    neighbourhood,
    network,
    pca,
    probabilities,
    timeline,
)


class Overview(NamedTuple):
    """Panels by name, and the names in each row. A name that is repeated spans its places."""

    panels: dict[str, Panel]
    rows: list[list[str]]


def check_result(result: object, *kinds: type) -> None:
    """Refuse what is not the right kind of result."""
    if not isinstance(result, kinds):
        makers = ("fastbta.analyze" if kind is Analysis else "fastbta.compare" for kind in kinds)
        raise InputError(
            f"this draws the result of {' or '.join(makers)}, not one of type "
            f"{type(result).__name__}"
        )


def comparison_overview(result: Comparison) -> Overview:
    curves = {of: timeline.timeline(result, of) for of in ("w", "k", "shares")}
    # The fingerprints' legend describes the regions, so here their names are enough.
    names = [key._replace(text=key.text.partition(":")[0]) for key in curves["shares"].motif_legend]
    panels = {
        "fingerprints": comparisons.fingerprints(result),
        "distances": comparisons.distance_map(result),
        **curves,
        "shares": replace(curves["shares"], motif_legend=names),
    }
    return Overview(panels, [["fingerprints", "distances"], list(curves)])


def network_panels(analysis: Analysis, regions: OwnRegions, plane: str | None) -> dict[str, Panel]:
    """The panels about all nodes, which pages show beside their own card for the selected one."""
    return {
        "network": network.motif_network(analysis, plane),
        "probabilities": probabilities.sorted_probabilities(analysis),
        "motifs": pca.motif_plane(analysis),
        "fingerprint": fingerprint.fingerprint(fingerprint.bars_of(analysis, regions)),
    }


def network_overview(analysis: Analysis, regions: OwnRegions, plane: str | None) -> Overview:
    """The same as a figure, in which the rarest node stands for the selected one."""
    steps = network_panels(analysis, regions, plane)
    panels = {
        "network": steps.pop("network"),
        "neighbourhood": neighbourhood.neighbourhood(analysis, rarest(analysis)),
        "profile": neighbourhood.profile(analysis, rarest(analysis)),
    }
    rows = [["network", "network", "neighbourhood"], ["network", "network", "profile"], list(steps)]
    return Overview(panels | steps, rows)


def check_no_plane(plane: str | None) -> None:
    if plane is not None:
        raise InputError("plane applies to the picture of one network, not to a comparison")


def rarest(analysis: Analysis) -> int:
    return int(analysis.singular[0] if analysis.w else analysis.probability.argmin())
