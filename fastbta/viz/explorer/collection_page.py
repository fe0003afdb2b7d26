"""The part of the explorer's page that is about all networks of a collection."""

import json
from dataclasses import replace

import numpy as np

from fastbta.viz import colours, overview
from fastbta.viz.comparison_summary import comparison_summary, comparison_tables
from fastbta.viz.layers import Panel
from fastbta.viz.pages import network_places, render_macro
from fastbta.viz.panels.fingerprint import Bar, fingerprint
from fastbta.viz.positions import LAYOUT
from fastbta.viz.study import Study
from fastbta.viz.text import printable


def map_plane(study: Study, plane: str | None) -> str | None:
    """A layout is for the network on show. The map of all keeps its coordinates."""
    return plane if plane != LAYOUT and study.comparison._coordinates is not None else None


class CollectionPage:
    """The panels and tables of `study`, and where each network is among them."""

    def __init__(self, study: Study, plane: str | None) -> None:
        self.study, self.plane = study, plane
        self.summary = comparison_summary(study)
        self.content = overview.comparison_overview(study, map_plane(study, plane))

    def slots(self) -> dict[str, str]:
        return {
            "all-header": render_macro("parts.html", "header", self.summary),
            "all-regions": render_macro("parts.html", "regions", self.content.legend),
            "all-places": json.dumps(network_places(self.content.panels)),
            "all-tables": render_macro("parts.html", "tables", [*comparison_tables(self.study)]),
        }

    def title_of(self, position: int) -> str:
        test, title = self.study.test, printable(self.study.comparison.titles[position], 80)
        return f"{title} ({printable(test.groups[position])})" if test else title

    def fingerprint_of(self, position: int) -> Panel:
        """In the common regions, since its own would give their letters a second meaning."""
        regions, shares = (
            self.study.comparison.regions,
            self.study.comparison.fingerprints[position],
        )
        bars = [
            Bar(regions.names[at], shares[at], regions.descriptions[at], colours.of_motif(at))
            for at in np.argsort(-shares[:-1], kind="stable")[: np.count_nonzero(shares[:-1])]
        ]
        panel = fingerprint([*bars, Bar("NO", shares[-1], "regular nodes", colours.REGULAR)])
        return replace(panel, title="Fingerprint in the common regions")
