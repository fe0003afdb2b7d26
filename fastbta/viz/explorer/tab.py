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
from fastbta.viz import overview, summary
from fastbta.viz.bokeh_backend import BokehChart
from fastbta.viz.explorer.analyzer import Analyzer, View
from fastbta.viz.explorer.controls import Controls
from fastbta.viz.explorer.exports import EXPORTS
from fastbta.viz.node_cards import NodeCards
from fastbta.viz.pages import NETWORK_HEIGHT, TEMPLATES, render_macro
from fastbta.viz.text import printable

CHART_HEIGHT = 270
MOST_ROWS = 200
PAUSE_MS = 20  # lets "Working" reach the page, and gathers changes that come together


class Tab:
    """Fills `document`, and keeps it in step with its controls. `key` guards its downloads.

    The tab keeps its settings and the selected node in the `query` of its address, and starts from
    them, so that they outlast a reload.
    """

    def __init__(
        self, document: Document, analyzer: Analyzer, view: View, query: Mapping[str, str]
    ) -> None:
        self.view, self.key = view, secrets.token_urlsafe(24)
        self._document, self._analyzer, self._is_due = document, analyzer, False
        node = query.get("node", "")
        is_node = node.isdecimal() and len(node) < 20 and int(node) < analyzer.graph.n_nodes
        self._chosen = int(node) if is_node else None
        self._slots: Any = models.ColumnDataSource(name="slots")
        self._controls = Controls(
            view.settings, analyzer.graph, self._schedule, can_cut=analyzer.can_cut
        )
        self._charts: dict[str, BokehChart] = {}
        self._apply(query)
        self._draw()

        self._slots.on_change("tags", self._on_request)
        receive = models.CustomJS(args={"slots": self._slots}, code="receive(slots)")
        self._slots.js_on_change("data", receive)
        document.js_on_event(events.DocumentReady, receive)
        document.title = f"{printable(analyzer.graph.name or 'Network')} · fastbta"
        document.template = TEMPLATES.get_template("explorer.html")
        document.template_variables.update(downloads=EXPORTS, key=self.key)
        figures = (chart.figure for chart in self._charts.values())
        with document.models.freeze():
            for root in (self._controls.layout, *figures, self._slots):
                document.add_root(root)

    def _schedule(self) -> None:
        if not self._is_due:
            self._is_due = True
            self._send(status="Working…")
            self._document.add_timeout_callback(self._refresh, PAUSE_MS)

    def _refresh(self) -> None:
        self._is_due = False
        self._apply({})  # outside the hold, or Bokeh would report an undo later as a new change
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
            case ["select", int(node), _] if 0 <= node < self._analyzer.graph.n_nodes:
                self._select(node)
            case ["find" | "suggest" as kind, str(text), time]:
                nodes, if_none = self._analyzer.find(text), f"No node is named like “{text}”."
                if kind == "find" and nodes:
                    self._select(nodes[0])
                    nodes, text = [], ""
                matches = [(node, printable(self._analyzer.graph.labels[node])) for node in nodes]
                self._send(matches=json.dumps([matches, text.strip() and if_none, time]))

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
        for name, panel in panels.items():
            if name in self._charts:
                self._charts[name].show(panel)
            else:
                height = NETWORK_HEIGHT if name == "network" else CHART_HEIGHT
                self._charts[name] = BokehChart(panel, name=name, height=height)
                self._charts[name].on_cut(self._controls.cut_at)
        self._cards = NodeCards(analysis, panels)
        singular = summary.singular_table(analysis, most=MOST_ROWS)
        self._send(
            status="",
            header=render_macro("parts.html", "header", summary.network_summary(analysis)),
            code=render_macro("explorer_parts.html", "code", view.code),
            table=render_macro("parts.html", "table", singular),
            **{
                f"{name}-caption": render_macro("parts.html", "caption", panel)
                for name, panel in panels.items()
            },
        )
        self._send_selection()

    def _send_selection(self) -> None:
        """The card of the node that the user chose, and until then of the rarest."""
        chosen = {} if self._chosen is None else {"node": self._chosen}
        card = self._cards.card(chosen.get("node", overview.rarest(self.view.analysis)))
        self._send(card=json.dumps(card), query=urlencode(self._controls.query() | chosen))

    def _send(self, **texts: str) -> None:
        self._slots.data.update({name: [text] for name, text in texts.items()})
