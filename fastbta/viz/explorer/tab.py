"""One browser tab. Charts and widgets are Bokeh's; all other text is HTML put into named slots."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from bokeh import events, models
from bokeh.document import Document
from bokeh.models.widgets.inputs import TextInput

from fastbta.errors import InputError
from fastbta.viz import overview, summary
from fastbta.viz.bokeh_backend import BokehChart
from fastbta.viz.explorer.analyzer import Analyzer, View
from fastbta.viz.explorer.controls import Controls
from fastbta.viz.explorer.exports import EXPORTS
from fastbta.viz.layers import Panel
from fastbta.viz.panels import neighbourhood
from fastbta.viz.report import TEMPLATES, render_macro
from fastbta.viz.text import group_name, printable

CHART_HEIGHT = 270
PROFILE_HEIGHT = 220
MOST_ROWS = 200
PAUSE_MS = 20  # lets "Working" reach the page, and gathers changes that come together


class Tab:
    """Fills `document`, and keeps it in step with its controls. `key` guards its downloads."""

    def __init__(self, document: Document, analyzer: Analyzer, view: View) -> None:
        self.view, self.key = view, secrets.token_urlsafe(24)
        self._document, self._analyzer = document, analyzer
        self._chosen: int | None = None
        self._is_due = False

        self._controls = Controls(view.settings, self._schedule)
        self._search = TextInput(
            name="search", placeholder="Find a node by name", sizing_mode="stretch_width"
        )
        self._search.on_change("value", self._on_search)
        panels = self._panels()
        self._charts = {
            name: BokehChart(
                panel, name=name, height=PROFILE_HEIGHT if name == "profile" else CHART_HEIGHT
            )
            for name, panel in panels.items()
        }
        for chart in self._charts.values():
            chart.on_click(node=self._select, cut=self._controls.cut_at)

        texts = self._texts(panels) | {"status": "", "error": "", "matches": ""}
        self._slots: Any = models.ColumnDataSource(
            {name: [texts[name]] for name in texts}, name="slots"
        )
        self._slots.on_change("tags", self._on_link)
        fill = models.CustomJS(args={"slots": self._slots}, code="fillSlots(slots)")
        self._slots.js_on_change("data", fill)
        document.js_on_event(events.DocumentReady, fill)
        self._controls.reflect(view)

        document.title = f"{printable(analyzer.graph.name or 'Network')} · fastbta"
        document.template = TEMPLATES.get_template("explorer.html")
        document.template_variables.update(downloads=EXPORTS, key=self.key)
        figures = (chart.figure for chart in self._charts.values())
        with document.models.freeze():
            for root in (self._controls.layout, self._search, *figures, self._slots):
                document.add_root(root)

    def _schedule(self) -> None:
        if not self._is_due:
            self._is_due = True
            self._fill(status="Working…")
            self._document.add_timeout_callback(self._refresh, PAUSE_MS)

    def _refresh(self) -> None:
        self._is_due = False
        with self._at_once():
            self._fill(status="", error="")
            try:
                self.view = self._analyzer.view(self._controls.settings(), self.view)
            except (InputError, MemoryError) as error:
                self._fill(
                    error=render_macro("explorer_parts.html", "error", str(error) or "no memory")
                )
            else:
                self._controls.reflect(self.view)
                self._draw()

    def _select(self, node: int) -> None:
        if 0 <= node < self._analyzer.graph.n_nodes:
            self._chosen = node
            with self._at_once():
                self._draw()

    def _on_search(self, _attribute: str, _old: str, text: str) -> None:
        nodes = self._analyzer.find(text)
        matches = {node: printable(self._analyzer.graph.labels[node]) for node in nodes}
        self._fill(
            matches=render_macro("explorer_parts.html", "matches", printable(text.strip()), matches)
        )
        if nodes:
            self._select(nodes[0])

    def _on_link(self, _attribute: str, _old: list[Any], tags: list[Any]) -> None:
        """The page puts a node here when its row or its name is clicked."""
        if tags and isinstance(tags[0], int):
            self._select(tags[0])

    @contextmanager
    def _at_once(self) -> Iterator[None]:
        self._document.hold("combine")
        try:
            yield
        finally:
            self._document.unhold()

    def _draw(self) -> None:
        panels = self._panels()
        for name, panel in panels.items():
            self._charts[name].show(panel)
        self._fill(**self._texts(panels))

    def _fill(self, **texts: str) -> None:
        self._slots.data.update({name: [html] for name, html in texts.items()})

    @property
    def _node(self) -> int:
        """The node that the user chose, and until then the rarest."""
        return overview.rarest(self.view.analysis) if self._chosen is None else self._chosen

    def _panels(self) -> dict[str, Panel]:
        rows = overview.network_panels(self.view.analysis, self.view.regions, self._node)
        panels = {name: panel for row in rows for name, panel in row.items()}
        return panels | {"profile": neighbourhood.profile(self.view.analysis, self._node)}

    def _texts(self, panels: dict[str, Panel]) -> dict[str, str]:
        analysis, node = self.view.analysis, self._node
        rank = 1 + int((analysis.probability < analysis.probability[node]).sum())
        about = {
            "label": printable(self._analyzer.graph.labels[node], summary.LONGEST_CELL),
            "group": group_name(analysis.groups[node]),
            "is_singular": analysis.groups[node] >= 0,
            "rank": f"{rank:,} of {len(analysis.groups):,}",
            "why": analysis._describe([node]),
        }
        captions = {
            f"{name}-caption": render_macro("parts.html", "caption", panels[name])
            for name in panels
        }
        return captions | {
            "header": render_macro("parts.html", "header", summary.network_summary(analysis)),
            "about": render_macro("explorer_parts.html", "about", about),
            "code": render_macro("explorer_parts.html", "code", self.view.code),
            "table": render_macro(
                "parts.html", "table", summary.singular_table(analysis, MOST_ROWS)
            ),
        }
