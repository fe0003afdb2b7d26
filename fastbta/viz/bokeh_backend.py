"""The Bokeh back end. Titles and legends are left to the page, which wraps them better.

The page's `charts.js` also places names, and selects and marks nodes.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from bokeh import models
from bokeh.models import glyphs
from bokeh.plotting import figure

from fastbta.viz import colours
from fastbta.viz.layers import (
    BACKING_OPACITY,
    NUDGES,
    PIXELS_PER_POINT,
    Axis,
    Boxes,
    Discs,
    Dots,
    Image,
    Layer,
    Lines,
    Names,
    Panel,
    Texts,
)

FONT = "system-ui, sans-serif"
MOST_TOOLTIPS = 3


class Glyph(NamedTuple):
    """A layer in Bokeh's terms: the kind of glyph, the columns it reads, and fixed properties."""

    kind: Any
    columns: dict[str, Any]
    style: dict[str, Any]


class BokehChart:
    """A Bokeh figure that shows a panel, and then any other of the same kind."""

    def __init__(self, panel: Panel, *, name: str, height: int = 300) -> None:
        limits = models.DataRange1d if panel.is_to_scale else models.Range1d
        self.figure: Any = figure(
            name=name,
            height=height,
            sizing_mode="stretch_width",
            x_range=limits(),
            y_range=limits(),
            match_aspect=panel.is_to_scale,
            x_axis_type="log" if panel.x.is_log else "linear",
            tools=[
                zoom := models.BoxZoomTool(match_aspect=panel.is_to_scale),
                models.PanTool(),
                models.ZoomInTool(factor=0.35),
                models.ZoomOutTool(factor=0.5),
                models.ResetTool(),
            ],
            active_drag=zoom,
            toolbar_location="right",
            outline_line_color=None,
        )
        self.figure.toolbar.update(logo=None, autohide=not panel.is_to_scale)
        for click in (
            "tap",
            "doubletap",
        ):  # two quick clicks count as the latter, wherever they are
            self.figure.js_on_event(click, models.CustomJS(code="selectNearest(cb_obj)"))
        self.figure.grid.visible = False
        for axis in self.figure.axis:
            _style_axis(axis)
        self._hovers: dict[Any, Any] = {}
        self.renderers = [self._add(layer) for layer in panel.layers]
        self._frame = self._add_frame() if panel.is_to_scale else None
        self._panel: Panel | None = None
        self.show(panel)

    def show(self, panel: Panel) -> None:
        """Change only what differs, so that a zoom stays while the axes do."""
        if self._panel is None or (panel.x, panel.y) != (self._panel.x, self._panel.y):
            _set_axis(panel.x, self.figure.xaxis[0])
            _set_axis(panel.y, self.figure.yaxis[0])
            self._set_limits(panel.x, panel.y)
        for layer, renderer in zip(panel.layers, self.renderers, strict=True):
            glyph, source = _glyph(layer), renderer.data_source
            columns = glyph.columns | _hidden_columns(layer)
            if not all(_is_same(source.data.get(name), columns[name]) for name in columns):
                source.data = columns
            renderer.glyph.update(**glyph.style)
            if isinstance(layer, Dots | Boxes) and renderer in self._hovers:
                self._hovers[renderer].tooltips = _tooltip_pairs(layer)
        self._panel = panel

    def on_cut(self, action: Callable[[int], None]) -> None:
        """Call `action` with the w of a gap that is clicked."""
        for renderer in self.renderers:
            if "cut" in renderer.data_source.data:
                _listen(renderer.data_source, "cut", action)
                tap = models.TapTool(renderers=[renderer], mode="replace", visible=False)
                self.figure.add_tools(tap)

    def _add_frame(self) -> Any:
        """Bokeh keeps to scale only ranges that follow data, so they follow two unseen corners."""
        corners = self.figure.scatter([0, 1], [0, 1], size=0, line_color=None)
        for limits in (self.figure.x_range, self.figure.y_range):
            limits.update(renderers=[corners], range_padding=0)
        reset = models.CustomJS(args={"chart": self.figure}, code="chart.reset.emit()")
        corners.data_source.js_on_change("data", reset)
        return corners.data_source

    def _set_limits(self, x: Axis, y: Axis) -> None:
        if self._frame is not None:
            self._frame.data = _numbers(x=[x.low, x.high], y=[y.low, y.high])
            return
        for axis, limits in ((x, self.figure.x_range), (y, self.figure.y_range)):
            limits.update(start=axis.low, end=axis.high, reset_start=axis.low, reset_end=axis.high)

    def _add(self, layer: Layer) -> Any:
        glyph = _glyph(layer)
        source = models.ColumnDataSource(glyph.columns)
        fields = {name: name for name in glyph.columns}
        shape = glyph.kind(**fields, **glyph.style)
        renderer = self.figure.add_glyph(source, shape, nonselection_glyph=None)
        if isinstance(layer, Dots | Boxes) and layer.tooltips:
            pairs = _tooltip_pairs(layer)
            hover = models.HoverTool(renderers=[renderer], tooltips=pairs, limit=MOST_TOOLTIPS)
            hover.visible, self._hovers[renderer] = False, hover
            self.figure.add_tools(hover)
        return renderer


def _tooltip_pairs(layer: Dots | Boxes) -> list[tuple[str, str]]:
    """Bokeh sets the values of such pairs as text, never as HTML."""
    return [(heading, f"@tip{index}") for index, heading in enumerate(layer.tooltips)]


def _listen(source: Any, column: str, action: Callable[[int], None]) -> None:
    def on_hit(_attribute: str, _old: list[int], hits: list[int]) -> None:
        if hits:
            source.selected.indices = []  # or a second click there would be no change
            if (topmost := max(hits)) < len(source.data[column]):
                action(int(source.data[column][topmost]))

    source.selected.on_change("indices", on_hit)


def _style_axis(axis: Any) -> None:
    axis.update(
        axis_line_color=colours.GUIDE,
        major_tick_line_color=colours.GUIDE,
        major_tick_in=0,
        major_tick_out=4,
        minor_tick_line_color=None,
        axis_label_text_font=FONT,
        axis_label_text_font_size="12px",
        axis_label_text_font_style="normal",
        major_label_text_font=FONT,
    )


def _set_axis(axis: Axis, drawn: Any) -> None:
    # A new model makes Bokeh walk the whole document, so the ticker is kept where it can be.
    kind: Any = models.BasicTicker if axis.ticks is None else models.FixedTicker
    if type(drawn.ticker) is not kind:
        drawn.ticker = kind()
    ticks = {float(place): _literal(text) for place, text in (axis.ticks or {}).items()}
    if axis.ticks is not None:
        drawn.ticker.ticks = list(ticks)
    drawn.update(
        visible=not axis.is_hidden, axis_label=_literal(axis.label), major_label_overrides=ticks
    )


def _literal(text: str) -> Any:
    """On an axis, Bokeh would take text with these characters for TeX."""
    return models.PlainText(text=text) if "$" in text or "\\" in text else text


def _is_same(old: Any, new: Any) -> bool:
    if old is None or len(old) != len(new):
        return False
    if len(new) and isinstance(new[0], np.ndarray):
        return all(map(partial(np.array_equal, equal_nan=True), old, new))
    return list(old) == list(new)


def _numbers(**columns: Any) -> dict[str, Any]:
    return {name: np.array(values, float) for name, values in columns.items()}


def _hidden_columns(layer: Layer) -> dict[str, Any]:
    """What hovering, clicking and the page's scripts read."""
    if isinstance(layer, Names):
        return {"name": list(layer.texts), "most": np.full(len(layer.texts), layer.most)}
    if not isinstance(layer, Dots | Boxes):
        return {}
    columns: dict[str, Any] = {
        f"tip{index}": list(texts) for index, texts in enumerate(layer.tooltips.values())
    }
    name, targets = ("node", layer.nodes) if isinstance(layer, Dots) else ("cut", layer.cuts)
    return columns if targets is None else columns | {name: np.array(targets, np.int32)}


def _glyph(layer: Layer) -> Glyph:
    style: dict[str, Any]
    match layer:
        case Dots():
            paint, bare = ("line", "fill") if layer.is_hollow else ("fill", "line")
            style = {
                "size": PIXELS_PER_POINT * layer.size,
                f"{bare}_color": layer.edge,
                "line_width": 1.8 if layer.is_hollow else 0.7,
                "hit_dilation": 1.5,
            }
            columns = _numbers(x=layer.x, y=layer.y) | {f"{paint}_color": list(layer.colours)}
            return Glyph(glyphs.Scatter, columns, style)
        case Lines():
            paths = [np.array(path, float).T.copy() for path in layer.paths]
            columns = {"xs": [x for x, _ in paths], "ys": [y for _, y in paths]}
            style = {"line_width": PIXELS_PER_POINT * layer.width, "line_dash": layer.dash}
            return Glyph(glyphs.MultiLine, columns | {"line_color": list(layer.colours)}, style)
        case Discs():
            columns = _numbers(x=layer.x, y=layer.y)
            columns |= {"fill_color": list(layer.colours), "line_color": list(layer.colours)}
            style = {"width": 2 * layer.radius, "height": 2 * layer.radius}
            return Glyph(
                glyphs.Ellipse, columns, style | {"line_width": PIXELS_PER_POINT * layer.outline}
            )
        case Boxes():
            columns = _numbers(
                left=layer.left, right=layer.right, bottom=layer.bottom, top=layer.top
            )
            if layer.colours is None:
                return Glyph(glyphs.Quad, columns, {"fill_color": None, "line_color": None})
            columns |= {"fill_color": list(layer.colours), "line_color": list(layer.colours)}
            return Glyph(glyphs.Quad, columns, {"line_width": 0.6})  # hides the seams between boxes
        case Image():
            left, right, bottom, top = layer.extent
            columns = _numbers(x=[left], y=[bottom], dw=[right - left], dh=[top - bottom])
            packed = np.ascontiguousarray(layer.pixels).view(np.uint32)[..., 0]
            return Glyph(glyphs.ImageRGBA, columns | {"image": [packed]}, {})
        case Names():
            return Glyph(
                glyphs.Scatter, _numbers(x=layer.x, y=layer.y), {"size": 0, "line_color": None}
            )
        case Texts():
            return _text_glyph(layer)


def _text_glyph(layer: Texts) -> Glyph:
    columns = _numbers(
        x=[note.x for note in layer.texts],
        y=[note.y for note in layer.texts],
        x_offset=[PIXELS_PER_POINT * NUDGES[note.align] for note in layer.texts],
    ) | {
        "text": [note.text for note in layer.texts],
        "text_align": [note.align for note in layer.texts],
        "text_color": [note.colour for note in layer.texts],
    }
    style = {
        "y_offset": -PIXELS_PER_POINT * layer.rise,
        "text_baseline": "middle",
        "text_font": {"value": FONT},
        "text_font_size": "11px",
        "text_font_style": "bold" if layer.is_bold else "normal",
        "background_fill_color": colours.PAPER if layer.is_backed else None,
        "background_fill_alpha": BACKING_OPACITY,
    }
    return Glyph(glyphs.Text, columns, style)
