"""The part of the explorer's page that is about all networks of a collection."""

import json
from dataclasses import replace

import numpy as np

from fastbta.comparison.details import coordinates_of
from fastbta.summaries.comparison import comparison_summary
from fastbta.summaries.labels import clipped
from fastbta.summaries.sections import PAGE
from fastbta.summaries.study import Study
from fastbta.viz import colours, overview
from fastbta.viz.explorer.controls import as_controls
from fastbta.viz.layers import Panel
from fastbta.viz.pages import network_places, render_macro, words_of
from fastbta.viz.panels.fingerprint import Bar, fingerprint
from fastbta.viz.positions import LAYOUT


def map_plane(study: Study, plane: str | None) -> str | None:
    """Choose the plane of the map of all networks. A layout is only for the one on show."""
    return plane if plane != LAYOUT and coordinates_of(study.comparison) is not None else None


class CollectionPage:
    """The panels and tables of `study`, and where each network is among them."""

    def __init__(self, study: Study, plane: str | None) -> None:
        self.study, self.plane = study, plane
        self.summary = comparison_summary(study, PAGE)
        self.content = overview.comparison_overview(study, map_plane(study, plane))
        self.words = words_of(self.summary, self.content.panels, as_controls)

    def slots(self) -> dict[str, str]:
        return {
            "all-header": self.words.header,
            "all-regions": render_macro("parts.html", "regions", self.content.legend),
            "all-places": json.dumps(network_places(self.content.panels)),
            "all-tables": render_macro("parts.html", "tables", self.summary.sections, as_controls),
        }

    def title_of(self, position: int) -> str:
        test, title = self.study.grouping, self.study.titles([position], 80)[0]
        return f"{title} ({clipped(test.groups[position])})" if test else title

    def fingerprint_of(self, position: int) -> Panel:
        """Draw one fingerprint in the common regions, so that a letter has one meaning."""
        study, shares = self.study, self.study.comparison.fingerprints[position]
        present = np.argsort(-shares[:-1], kind="stable")[: np.count_nonzero(shares[:-1])]
        bars = [
            Bar(study.region_names[at], shares[at], study.descriptions[at], colours.of_motif(at))
            for at in (*present, -1)
        ]
        panel = fingerprint(bars)
        return replace(panel, title="Fingerprint in the common regions")
