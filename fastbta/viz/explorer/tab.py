"""One browser tab. Charts and widgets are Bokeh's, and `explorer.js` shows everything else."""

import json
import secrets
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple
from urllib.parse import urlencode

from bokeh import events, models
from bokeh.document import Document
from numpy.typing import NDArray

from fastbta.graph import Graph
from fastbta.summaries import network
from fastbta.summaries.html import section_html
from fastbta.summaries.labels import clipped, folded, printable
from fastbta.summaries.sections import PAGE
from fastbta.summaries.study import Study
from fastbta.viz import overview
from fastbta.viz.bokeh_backend import BokehChart
from fastbta.viz.explorer.analyzer import Analyzer, Settings, View, find_nodes
from fastbta.viz.explorer.collection import Collection
from fastbta.viz.explorer.collection_page import CollectionPage
from fastbta.viz.explorer.controls import Controls, as_controls
from fastbta.viz.explorer.exports import EXPORTS
from fastbta.viz.layers import Panel
from fastbta.viz.node_cards import NodeCards
from fastbta.viz.pages import MOST_MATCHES, TEMPLATES, Words, chart_heights, render_macro, words_of

CHART_HEIGHT = 270
ROOM = PAGE._replace(rows=200)
PAUSE_MS = 20  # lets "Working" reach the page, and gathers changes that come together


class Followed(NamedTuple):
    """The node that the user chose: its label, and its position then, in case labels repeat."""

    label: str
    position: int = 0

    def position_in(self, labels: NDArray[Any]) -> int | None:
        if self.position < len(labels) and printable(labels[self.position]) == self.label:
            return self.position
        texts = list(map(printable, labels.tolist()))
        return texts.index(self.label) if self.label in texts else None


class Tab:
    """Fills `document`, and keeps it in step with its controls. `key` guards its downloads.

    The tab keeps its settings and the selected node in the `query` of its address, and starts from
    them, so that they outlast a reload.
    """

    def __init__(
        self,
        document: Document,
        analyzer: Analyzer | Collection,
        view: View,
        query: Mapping[str, str],
    ) -> None:
        self.view, self.key = view, secrets.token_urlsafe(24)
        self._document, self._analyzer, self._is_due = document, analyzer, False
        self._followed = Followed(query["absent"]) if "absent" in query else None
        self._exports: list[str] = []
        self._slots: Any = models.ColumnDataSource(name="slots")
        titles = view.study.comparison.titles if view.study else ()
        self._controls = Controls(
            view.settings, self._graph, self._schedule, can_cut=analyzer.can_cut, networks=titles
        )
        self._charts: dict[str, BokehChart] = {}
        self._collection: CollectionPage | None = None
        self._controls.restore(query)
        self._apply()
        node = query.get("node", "")
        if node.isdecimal() and len(node) < 20 and int(node) < len(self._labels):
            self._followed = Followed(printable(self._labels[int(node)]), int(node))
        self._draw()

        self._slots.on_change("tags", self._on_request)
        receive = models.CustomJS(args={"slots": self._slots}, code="receive(slots)")
        self._slots.js_on_change("data", receive)
        document.js_on_event(events.DocumentReady, receive)
        # The page reloads when the server answers again, which also works after a restart.
        document.config.update(reconnect_session=False, notify_connection_status=False)
        document.js_on_event(events.ConnectionLost, models.CustomJS(code="awaitServer()"))
        whole = self._collection
        title = whole.summary.title if whole else clipped(self._graph.name or "Network")
        document.title = f"{title} · fastbta"
        document.template = TEMPLATES.get_template("explorer.html")
        document.template_variables.update(
            downloads=EXPORTS, key=self.key, rows=whole and whole.content.rows
        )
        roots = [self._controls.layout, self._controls.further]
        roots += [chart.figure for chart in self._charts.values()]
        roots += [self._controls.chooser] if whole else []
        with document.models.freeze():
            for root in (*roots, self._slots):
                document.add_root(root)

    @property
    def _graph(self) -> Graph:
        return self.view.analysis.features.graph

    def _schedule(self) -> None:
        if not self._is_due:
            self._is_due = True
            self._send(status="Working…")
            self._document.add_timeout_callback(self._refresh, PAUSE_MS)

    def _refresh(self) -> None:
        self._is_due = False
        self._apply()  # outside the hold, or Bokeh would report an undo later as a new change
        with self._at_once():
            self._draw()
        self._release_exports()

    def _apply(self) -> None:
        """Follow the controls, and say why any of them was put back."""

        def attempt(settings: Settings) -> None:
            self.view = self._analyzer.view(settings, self.view)

        self._send(error="")
        causes = self._controls.apply(attempt)
        self._send(error=render_macro("explorer_parts.html", "errors", causes))
        self._controls.reflect(self.view)
        self._labels = self.view.analysis.features.labels  # of one side only, if that was asked

    def _release_exports(self) -> None:
        """Let the page fetch what it asked for, once no change is pending."""
        if self._exports and not self._is_due:
            self._send(exports=json.dumps([self._exports, time.time()]))
            self._exports = []

    def _on_request(self, _attribute: str, _old: list[Any], request: list[Any]) -> None:
        match request:
            case ["select", int(node), _] if 0 <= node < len(self._labels):
                self._select(node)
            case ["network", int(position), _]:
                self._controls.step_to(position)
            case ["export", str(name), _] if name in EXPORTS:
                self._exports.append(name)
                self._release_exports()
            case ["step", int(step), _]:
                self._controls.step_to(int(self._controls.chooser.value) + step)
            case ["find" | "suggest" as kind, str(text), asked]:
                nodes = find_nodes(self.view.analysis.features, text)
                if kind == "find" and nodes and _is_meant(self._labels[nodes[0]], text):
                    self._select(nodes[0])
                    nodes, text = [], ""
                matches = [(node, printable(self._labels[node])) for node in nodes[:MOST_MATCHES]]
                self._send(matches=json.dumps([matches, len(nodes), text, "", asked]))

    def _select(self, node: int) -> None:
        self._followed = Followed(printable(self._labels[node]), node)
        self._send_selection(is_sought=True)

    @contextmanager
    def _at_once(self) -> Iterator[None]:
        self._document.hold("combine")
        try:
            yield
        finally:
            self._document.unhold()

    def _draw(self) -> None:
        view, analysis = self.view, self.view.analysis
        panels = overview.network_panels(analysis, view.regions, view.settings.plane)
        results = view.findings.node_results()
        heading = network.network_summary(analysis, results)
        if view.study:
            whole = self._draw_collection(view.study)
            panels["fingerprint"] = whole.fingerprint_of(view.settings.network)
            heading = heading._replace(title=whole.title_of(view.settings.network))
        words = words_of(heading, panels, as_controls)
        self._show(panels, dict.fromkeys(panels, CHART_HEIGHT) | chart_heights([]), words)
        self._cards = NodeCards(analysis, panels, results)
        self._send(
            status="",
            header=words.header,
            code=render_macro("explorer_parts.html", "code", view.code),
            table=section_html(network.node_table(analysis, results, ROOM), as_controls),
        )
        self._send_selection()

    def _draw_collection(self, study: Study) -> CollectionPage:
        """Draw the part about all networks. A step to another one only moves the marks."""
        page, plane = self._collection, self.view.settings.plane
        if page is None or page.study is not study or page.plane != plane:
            page = self._collection = CollectionPage(study, plane)
            self._show(page.content.panels, chart_heights(page.content.rows), page.words)
            self._send(**page.slots())
        self._send(network=json.dumps([self.view.settings.network, len(study.comparison)]))
        return page

    def _show(self, panels: Mapping[str, Panel], heights: Mapping[str, int], words: Words) -> None:
        for name, panel in panels.items():
            if name in self._charts:
                self._charts[name].show(panel)
            else:
                self._charts[name] = BokehChart(panel, name=name, height=heights[name])
                self._charts[name].on_cut(self._controls.cut_at)
            caption = render_macro("parts.html", "caption", panel, words.beside.get(name))
            self._send(**{f"{name}-caption": caption})

    def _send_selection(self, *, is_sought: bool = False) -> None:
        """Send the card of the node that the user follows, or else that of the rarest."""
        node = self._followed and self._followed.position_in(self._labels)
        card = self._cards.card(overview.rarest(self.view.analysis) if node is None else node)
        query = self._controls.query()
        if self._followed and node is None:
            query["absent"] = label = self._followed.label
            noun = self.view.study.noun if self.view.study else "network"
            card["absent"] = (
                f"Node {label} is absent from this {noun}. "
                "Until it is back, the card shows the rarest node."
            )
        elif self._followed:
            query["node"] = str(node)
        sought = {"sought": time.time()} if is_sought else {}
        self._send(card=json.dumps(card | sought), query=urlencode(query))

    def _send(self, **texts: str) -> None:
        self._slots.data.update({name: [text] for name, text in texts.items()})


def _is_meant(label: object, text: str) -> bool:
    """Tell whether Enter may take a match: part of a number would be another node's number."""
    return not text.strip().isdecimal() or folded(label) == folded(text)
