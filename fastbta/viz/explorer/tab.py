"""One browser tab. Charts and widgets are Bokeh's, and `explorer.js` shows everything else."""

import json
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlencode

from bokeh import events, models
from bokeh.document import Document

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.summaries import network
from fastbta.summaries.html import section_html
from fastbta.summaries.labels import clipped, printable
from fastbta.summaries.sections import PAGE
from fastbta.summaries.study import Study
from fastbta.viz import overview
from fastbta.viz.bokeh_backend import BokehChart
from fastbta.viz.explorer.analyzer import Analyzer, View, find_nodes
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
        self._chosen: int | None = None
        self._slots: Any = models.ColumnDataSource(name="slots")
        titles = view.whole.study.comparison.titles if view.whole else ()
        self._controls = Controls(
            view.settings, self._graph, self._schedule, can_cut=analyzer.can_cut, networks=titles
        )
        self._charts: dict[str, BokehChart] = {}
        self._collection: CollectionPage | None = None
        self._apply(query)
        node = query.get("node", "")
        if node.isdecimal() and len(node) < 20 and int(node) < self._graph.n_nodes:
            self._chosen = int(node)
        self._draw()

        self._slots.on_change("tags", self._on_request)
        receive = models.CustomJS(args={"slots": self._slots}, code="receive(slots)")
        self._slots.js_on_change("data", receive)
        document.js_on_event(events.DocumentReady, receive)
        whole = self._collection
        title = whole.summary.title if whole else clipped(self._graph.name or "Network")
        document.title = f"{title} · fastbta"
        document.template = TEMPLATES.get_template("explorer.html")
        document.template_variables.update(
            downloads=EXPORTS, key=self.key, rows=whole and whole.content.rows
        )
        roots = [self._controls.layout, *(chart.figure for chart in self._charts.values())]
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
        before = self._graph
        self._apply({})  # outside the hold, or Bokeh would report an undo later as a new change
        if self._chosen is not None and self._graph is not before:
            self._chosen = _same_node(before, self._chosen, self._graph)
        with self._at_once():
            self._draw()

    def _apply(self, query: Mapping[str, str]) -> None:
        """Follow the controls, or else say why not and put them back."""
        self._send(error="")
        try:
            self._controls.restore(query)
            self.view = self._analyzer.view(self._controls.settings(), self.view)
        except (InputError, MemoryError) as error:
            self._controls.undo()
            self._send(
                error=render_macro("explorer_parts.html", "error", str(error) or "no memory")
            )
        self._controls.reflect(self.view)

    def _on_request(self, _attribute: str, _old: list[Any], request: list[Any]) -> None:
        match request:
            case ["select", int(node), _] if 0 <= node < self._graph.n_nodes:
                self._select(node)
            case ["network", int(position), _]:
                self._controls.step_to(position)
            case ["step", int(step), _]:
                self._controls.step_to(int(self._controls.chooser.value) + step)
            case ["find" | "suggest" as kind, str(text), time]:
                nodes = find_nodes(self._graph, text)
                if kind == "find" and nodes:
                    self._select(nodes[0])
                    nodes, text = [], ""
                matches = [
                    (node, printable(self._graph.labels[node])) for node in nodes[:MOST_MATCHES]
                ]
                self._send(matches=json.dumps([matches, len(nodes), text, "", time]))

    def _select(self, node: int) -> None:
        self._chosen = node
        self._send_selection()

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
        heading = network.network_summary(analysis)
        if view.whole:
            whole = self._draw_collection(view.whole.study)
            panels["fingerprint"] = whole.fingerprint_of(view.settings.network)
            heading = heading._replace(title=whole.title_of(view.settings.network))
        words = words_of(heading, panels, as_controls)
        self._show(panels, dict.fromkeys(panels, CHART_HEIGHT) | chart_heights([]), words)
        self._cards = NodeCards(analysis, panels)
        self._send(
            status="",
            header=words.header,
            code=render_macro("explorer_parts.html", "code", view.code),
            table=section_html(network.node_table(analysis, (), ROOM), as_controls),
        )
        self._send_selection()

    def _draw_collection(self, study: Study) -> CollectionPage:
        """A step to another network only moves the marks."""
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

    def _send_selection(self) -> None:
        """The card of the node that the user chose, and until then of the rarest."""
        chosen = {} if self._chosen is None else {"node": self._chosen}
        card = self._cards.card(chosen.get("node", overview.rarest(self.view.analysis)))
        self._send(card=json.dumps(card), query=urlencode(self._controls.query() | chosen))

    def _send(self, **texts: str) -> None:
        self._slots.data.update({name: [text] for name, text in texts.items()})


def _same_node(graph: Graph, node: int, other: Graph) -> int | None:
    """The node of `other` that has the same label."""
    label, labels = graph.labels[node], other.labels.tolist()
    if node < len(labels) and labels[node] == label:
        return node
    return labels.index(label) if label in labels else None
