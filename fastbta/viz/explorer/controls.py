"""The widgets that set the options."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bokeh.models.layouts import Column, Row
from bokeh.models.widgets.groups import CheckboxGroup
from bokeh.models.widgets.inputs import Checkbox, NumericInput, Select
from bokeh.models.widgets.sliders import Slider

from fastbta.analysis.options import GROUPINGS
from fastbta.analysis.regions import default_join
from fastbta.analysis.rules import RULES
from fastbta.measures.selection import BUILT_IN_MEASURES
from fastbta.viz.explorer.analyzer import Settings, View

BANDWIDTHS = (0.05, 3.0)
_STYLE = ":host { --font-size: 12.5px; --base-font: system-ui, sans-serif; }"
_WRAPPED = """
.bk-input-group.bk-inline { flex-wrap: wrap; gap: 1px 10px; white-space: normal; }
.bk-input-group.bk-inline > label { margin-left: 0 !important; white-space: nowrap; }
"""


class Controls:
    """Widgets that start at `settings`, and call `on_change` when the user moves one."""

    def __init__(self, settings: Settings, on_change: Callable[[], None]) -> None:
        self._start, options = settings.options, settings.options
        self._names = list(dict.fromkeys((*settings.measures, *BUILT_IN_MEASURES)))
        counts = map(str, (*range(1, 7), options.components, "auto"))
        widgets: dict[str, Any] = {
            "measures": CheckboxGroup(
                labels=self._names, active=list(range(len(settings.measures))), inline=True
            ),
            "components": _choice("Components", dict.fromkeys(counts), str(options.components)),
            "bandwidth": Slider(
                title="Bandwidth (sd)",
                start=min(BANDWIDTHS[0], options.bandwidth),
                end=max(BANDWIDTHS[1], options.bandwidth),
                step=0.05,
                value=options.bandwidth,
            ),
            "symmetric": Checkbox(label="Symmetric kernel", active=options.symmetric),
            "rule": _choice("Rule", tuple(RULES), options.rule),
            "alpha": _number("Alpha", options.alpha),
            "w": _number("Or w", options.w),
            "share": _number("Or a share", options.share),
            "grouping": _choice("Grouping", GROUPINGS, options.grouping),
            "k": _number("k", options.k),
            "join": _number("Join threshold (sd)", settings.join),
        }
        self._widgets, self._on_change = widgets, on_change
        for name, widget in widgets.items():
            widget.update(css_classes=[name], sizing_mode="stretch_width", margin=(3, 4))
            widget.stylesheets = [_STYLE, _WRAPPED]
            watched = {"measures": "active", "symmetric": "active", "bandwidth": "value_throttled"}
            widget.on_change(watched.get(name, "value"), self._listener(name))

        rows = [
            "components",
            "bandwidth",
            "symmetric",
            "rule alpha",
            "w share",
            "grouping k",
            "join",
        ]
        self.layout = Column(
            name="controls",
            sizing_mode="stretch_width",
            children=[
                Row(children=[widgets[name] for name in row.split()], width_policy="max")
                for row in ("measures", *rows)
            ],
        )

    def settings(self) -> Settings:
        """What the widgets say now; an `InputError` if that cannot be used."""
        widgets = self._widgets
        typed = ("rule", "alpha", "w", "share", "grouping", "k")
        components = widgets["components"].value
        options = replace(
            self._start,
            components=int(components) if components.isdecimal() else components,
            bandwidth=float(f"{widgets['bandwidth'].value:.14g}"),  # less the slider's rounding
            symmetric=widgets["symmetric"].active,
            **{name: widgets[name].value for name in typed},
        )
        measures = tuple(self._names[index] for index in sorted(widgets["measures"].active))
        return Settings(measures, options, widgets["join"].value)

    def cut_at(self, w: int) -> None:
        """Take the `w` least probable nodes, which Hotelling's rule would not."""
        if self._widgets["rule"].value == "hotelling":
            self._widgets["rule"].value = "gap"
        self._widgets["w"].value = w

    def reflect(self, view: View) -> None:
        """Show in each empty field the value that it has come to."""
        analysis = view.analysis
        self._widgets["w"].placeholder = str(analysis.w)
        self._widgets["share"].placeholder = f"{analysis.w / len(analysis.groups):.2g}"
        self._widgets["k"].placeholder = str(analysis.k)
        self._widgets[
            "join"
        ].placeholder = f"{default_join(analysis._projection.standardisation):.2f}"
        self._widgets["alpha"].disabled = analysis.options.rule != "hotelling"

    def _listener(self, name: str) -> Callable[[str, Any, Any], None]:
        def listen(_attribute: str, _old: Any, value: Any) -> None:
            for other, implied in _implied(name, value).items():
                self._widgets[other].value = implied
            self._on_change()

        return listen


def _implied(name: str, value: Any) -> dict[str, Any]:
    """What else must change, so that no other control overrules the one just moved."""
    match name:
        case "rule":
            return {"w": None, "share": None}
        case "w" | "share" if value is not None:
            return {"share" if name == "w" else "w": None}
        case "k" if value is not None:
            return {"grouping": "kmeans"}
        case "grouping" if value != "kmeans":
            return {"k": None}
    return {}


def _choice(title: str, choices: Any, value: str) -> Any:
    return Select(title=title, options=list(choices), value=value, min_width=60)


def _number(title: str, value: float | None) -> Any:
    """No spinner, whose arrows would send an empty field to 0, far from its automatic value."""
    return NumericInput(title=title, value=value, mode="float", min_width=60)
