"""What a page shows of the selected node, as data for `node_card.js`.

The explorer sends one card at a time. The report holds those of all nodes that can be selected.
"""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis, details
from fastbta.summaries import network
from fastbta.summaries.labels import printable
from fastbta.summaries.node_results import NodeResult
from fastbta.summaries.wording import group_name
from fastbta.viz import colours
from fastbta.viz.layers import Panel
from fastbta.viz.pages import render_macro
from fastbta.viz.panels.neighbourhood import Neighbourhood, Neighbourhoods

# The report's cards get neighbourhoods, the rarest first, until one of these limits is reached.
MOST_NEIGHBOURHOODS = 3000
MOST_LINKS_READ = 200_000_000
MOST_BYTES_WITH_NEIGHBOURHOODS = 1_500_000
MOST_BYTES = 3_000_000
# Within these limits it holds every label, so that a search can tell which nodes have no card.
MOST_LABELS, MOST_BYTES_OF_LABELS = 500_000, 1_500_000


class NodeCards:
    """Makes the cards of an analysis's nodes, with their places in `panels`."""

    def __init__(
        self, analysis: Analysis, panels: Mapping[str, Panel], results: Sequence[NodeResult] = ()
    ) -> None:
        self._analysis, self._neighbourhoods = analysis, Neighbourhoods(analysis)
        self._columns = [it for result in results for it in (*result.columns, *result.details)]
        self._places = {
            name: panel.node_places
            for name, panel in panels.items()
            if panel.node_places is not None
        }
        self._meanings = network.meanings_in(analysis)
        self._ranks = network.ranks_of(analysis)

    def card(self, node: int, *, with_neighbourhood: bool = True) -> dict[str, Any]:
        """Make a node's card. Its `slots` hold HTML with all text escaped; the rest is plain."""
        analysis, features = self._analysis, self._analysis.features
        label = printable(features.graph.labels[features.nodes[node]])
        group, values = analysis.groups[node], features.values[node]
        deviations = details.deviations_of(analysis, node)
        about = {
            "label": label,
            "group": group_name(group) if group >= 0 else "",
            "colour": colours.of_motif(group),
            "rank": f"{self._ranks[node]:,} of {len(analysis.groups):,}",
            "why": printable(details.described(analysis, deviations).words),
            "measures": zip(self._meanings.items(), values, deviations, strict=True),
            "reach": max(3.0, np.abs(deviations).max()),
            "results": [column.at([node]) for column in self._columns],
        }
        around = self._neighbourhoods.around(node) if with_neighbourhood else None
        slots = {
            "about": render_macro("node_card.html", "about", about),
            "measures": render_macro("node_card.html", "measures", about),
            "around": render_macro("node_card.html", "around", around and around.legend),
        }
        return {
            "node": node,
            "label": label,
            "places": {name: places[node].tolist() for name, places in self._places.items()},
            "slots": slots,
            "neighbourhood": around and _drawing(around),
        }

    def packed(self, nodes: NDArray[np.int64]) -> str:
        """Pack the cards of as many of `nodes` as fit: a line of JSON each, zipped, in Base64."""
        packer, packed = zlib.compressobj(), bytearray()
        for index, node in enumerate(nodes.tolist()):
            if len(packed) > MOST_BYTES:
                break
            has_room = (
                index < MOST_NEIGHBOURHOODS
                and self._neighbourhoods.links_read < MOST_LINKS_READ
                and len(packed) < MOST_BYTES_WITH_NEIGHBOURHOODS
            )
            card = self.card(node, with_neighbourhood=has_room)
            packed += packer.compress(f"{json.dumps(card)}\n".encode())
        return base64.b64encode(packed + packer.flush()).decode()

    def packed_labels(self) -> str:
        """Pack the labels of all nodes likewise, or none if they do not fit."""
        features = self._analysis.features
        if len(features.nodes) > MOST_LABELS:
            return ""
        packed = zlib.compress(json.dumps(list(map(printable, features.labels.tolist()))).encode())
        return base64.b64encode(packed).decode() if len(packed) <= MOST_BYTES_OF_LABELS else ""


def _drawing(around: Neighbourhood) -> dict[str, Any]:
    """Pack a neighbourhood for the page to lay out, which would take too long here."""
    pairs = around.is_linked[np.tri(len(around.rings), k=-1, dtype=bool)]
    return {
        "nodes": around.nodes.tolist(),
        "rings": around.rings.tolist(),
        "labels": around.labels,
        "colours": colours.of_motifs(around.groups.tolist()),
        "namingOrder": around.naming_order.tolist(),
        "linkBits": base64.b64encode(np.packbits(pairs, bitorder="little").tobytes()).decode(),
    }
