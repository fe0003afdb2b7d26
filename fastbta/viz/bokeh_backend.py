"""The Bokeh back end. Titles and legends are left to the page, which wraps them better."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from bokeh import models
from bokeh.models import glyphs
from bokeh.plotting import figure

from fastbta.viz import colours
from fastbta.viz.layers import (
    BACKING_OPACITY,
    NUDGES,
    Axis,
    Boxes,
    Discs,
    Dots,
    Image,
    Layer,
    Lines,
    Panel,
    Texts,
)

PIXELS_PER_POINT = 1.4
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
        is_zoomable = not panel.x.is_hidden
        self.figure: Any = figure(
            name=name,
            height=height,
            sizing_mode="stretch_width",
            x_range=models.Range1d(),
            y_range=models.Range1d(),
            x_axis_type="log" if panel.x.is_log else "linear",
            tools="box_zoom,pan,reset" if is_zoomable else "",
            active_drag="box_zoom" if is_zoomable else None,
            toolbar_location="right" if is_zoomable else None,
            outline_line_color=None,
        )
        self.figure.toolbar.update(logo=None, autohide=True)
        self.figure.grid.visible = False
        for axis in self.figure.axis:
            _style_axis(axis)
        self.renderers = [self._add(layer) for layer in panel.layers]
        self._panel: Panel | None = None
        self.show(panel)

    def show(self, panel: Panel) -> None:
        """Change only what differs, so that a zoom stays while the axes do."""
        if self._panel is None or (panel.x, panel.y) != (self._panel.x, self._panel.y):
            _set_axis(panel.x, self.figure.xaxis[0], self.figure.x_range)
            _set_axis(panel.y, self.figure.yaxis[0], self.figure.y_range)
        for layer, renderer in zip(panel.layers, self.renderers, strict=True):
            glyph, source = _glyph(layer), renderer.data_source
            columns = glyph.columns | _hidden_columns(layer)
            if not all(_is_same(source.data.get(name), columns[name]) for name in columns):
                source.data = columns
            renderer.glyph.update(**glyph.style)
        self._panel = panel

    def on_click(self, **actions: Callable[[int], None]) -> None:
        """Call `node` with the node of a dot that is clicked, and `cut` with the w of a gap."""
        targets = []
        for renderer in self.renderers:
            for column in actions.keys() & renderer.data_source.data.keys():
                _listen(renderer.data_source, column, actions[column])
                targets.append(renderer)
        if targets:
            self.figure.add_tools(models.TapTool(renderers=targets, mode="replace", visible=False))

    def _add(self, layer: Layer) -> Any:
        glyph = _glyph(layer)
        source = models.ColumnDataSource(glyph.columns)
        fields = {name: name for name in glyph.columns}
        shape = glyph.kind(**fields, **glyph.style)
        renderer = self.figure.add_glyph(source, shape, nonselection_glyph=None)
        if isinstance(layer, Dots | Boxes) and layer.tooltips:
            # Bokeh sets the values of such pairs as text, never as HTML.
            pairs = [(heading, f"@tip{index}") for index, heading in enumerate(layer.tooltips)]
            hover = models.HoverTool(renderers=[renderer], tooltips=pairs, limit=MOST_TOOLTIPS)
            hover.visible = False
            self.figure.add_tools(hover)
        return renderer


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


def _set_axis(axis: Axis, drawn: Any, limits: Any) -> None:
    limits.update(start=axis.low, end=axis.high, reset_start=axis.low, reset_end=axis.high)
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
        return all(map(np.array_equal, old, new))
    return list(old) == list(new)


def _numbers(**columns: Any) -> dict[str, Any]:
    return {name: np.array(values, float) for name, values in columns.items()}


def _hidden_columns(layer: Layer) -> dict[str, Any]:
    """What hovering and clicking read."""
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
