"""Which panels show a result in the overview, the report and the explorer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from fastbta.analysis import Analysis
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison.details import coordinates_of
from fastbta.errors import InputError
from fastbta.summaries.study import Study
from fastbta.viz.layers import LegendEntry, Panel
from fastbta.viz.panels import (
    cohort,
    comparisons,
    distances,
    fingerprint,
    neighbourhood,
    network,
    pca,
    probabilities,
    timeline,
)


class Overview(NamedTuple):
    """Panels by name, and the names in each row. A name that is repeated spans its places.

    `legend` describes the regions of a comparison, which its panels only name.
    """

    panels: dict[str, Panel]
    rows: list[list[str]]
    legend: Sequence[LegendEntry] = ()


def check_result(result: object, *kinds: type) -> None:
    """Refuse what is not the right kind of result."""
    if not isinstance(result, kinds):
        makers = ("fastbta.analyze" if kind is Analysis else "fastbta.compare" for kind in kinds)
        raise InputError(
            f"this draws the result of {' or '.join(makers)}, not one of type "
            f"{type(result).__name__}"
        )


def comparison_overview(study: Study, plane: str | None = None) -> Overview:
    """Choose the panels of a comparison. Only a series has lines from one network to the next."""
    makers: dict[str, Callable[[Study], Panel]] = {
        **timeline.QUANTITIES,
        "fingerprints": comparisons.fingerprints,
        "consistency": partial(cohort.consistency, plane=plane),
        "regions": cohort.region_shares,
        "outliers": cohort.outliers,
        "distances": distances.distance_map,
    }
    rows = [["fingerprints", "consistency"], ["regions", "outliers", "distances"]]
    if study.is_series:
        rows = [["shares", "change"], ["nodes", "distances"], ["size", "w", "k"]]
        has_map = plane is not None or coordinates_of(study.comparison) is not None
        rows += [["fingerprints", "consistency"]] if study.test or has_map else []
        rows += [["regions", "outliers"]] if study.test else []
    panels = {name: makers[name](study) for row in rows for name in row}
    _, names, described = comparisons.region_layers(study)
    named = [key._replace(text=name) for key, name in zip(described, names, strict=True)]
    for name, panel in panels.items():
        panels[name] = replace(panel, motif_legend=named if panel.motif_legend else ())
    return Overview(panels, rows, described)


def network_panels(
    analysis: Analysis, regions: OwnRegions | None, plane: str | None
) -> dict[str, Panel]:
    """The panels about all nodes, which pages show beside their own card for the selected one."""
    return {
        "network": network.motif_network(analysis, plane),
        "probabilities": probabilities.sorted_probabilities(analysis),
        "motifs": pca.motif_plane(analysis),
        "fingerprint": fingerprint.fingerprint(fingerprint.bars_of(analysis, regions)),
    }


def network_overview(analysis: Analysis, regions: OwnRegions | None, plane: str | None) -> Overview:
    """The same as a figure, in which the rarest node stands for the selected one."""
    steps = network_panels(analysis, regions, plane)
    panels = {
        "network": steps.pop("network"),
        "neighbourhood": neighbourhood.neighbourhood(analysis, rarest(analysis)),
        "profile": neighbourhood.profile(analysis, rarest(analysis)),
    }
    rows = [["network", "network", "neighbourhood"], ["network", "network", "profile"], list(steps)]
    return Overview(panels | steps, rows)


def check_no_questions(test: object, span: int | None) -> None:
    if test is not None or span is not None:
        raise InputError("test and span apply to a comparison, not to one network")


def rarest(analysis: Analysis) -> int:
    return int(analysis.singular[0] if analysis.w else analysis.probability.argmin())
