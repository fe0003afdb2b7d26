"""The widgets that set the options."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from bokeh.models.layouts import Column, Row
from bokeh.models.widgets.groups import CheckboxGroup
from bokeh.models.widgets.inputs import Select, TextInput
from bokeh.models.widgets.sliders import Slider

from fastbta.analysis.details import standardisation_of
from fastbta.analysis.options import GROUPINGS
from fastbta.analysis.regions import default_join
from fastbta.analysis.rules import RULES
from fastbta.comparison.pool import SCALINGS
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.measures.built_in import MEASURES
from fastbta.notices import Remedy, as_flags
from fastbta.summaries.labels import printable
from fastbta.viz.explorer.analyzer import FURTHER, Settings, View
from fastbta.viz.positions import BRAIN_PLANES, planes_of

BANDWIDTHS = (0.05, 3.0)
_WATCHED: dict[Any, str] = {Slider: "value_throttled", CheckboxGroup: "active"}
_STYLE = ":host { --font-size: 12.5px; --base-font: system-ui, sans-serif; }"
_NUMBERS = ("density", "threshold", "alpha", "w", "share", "k", "join")
_ROWS = (
    "density threshold",
    "components",
    "bandwidth",
    "symmetric",
    "rule alpha",
    "w share",
    "grouping k",
    "join scaling",
    "plane",
)


def as_controls(remedy: Remedy) -> str:
    """Spell a remedy as the controls that set it, or else as the flags to start again with.

    >>> as_controls({"rule": "ratio"}), as_controls({"directed": True})
    ('“Rule” set to “ratio”', '--directed')
    """
    if not remedy.keys() <= set(" ".join(_ROWS).split()):
        return as_flags(remedy)
    return " and ".join(
        f"“{name.capitalize()}”{'' if value is ... else f' set to “{value}”'}"
        for name, value in remedy.items()
    )


class Controls:
    """Widgets that start at `settings`, and call `on_change` when the user moves one.

    What `graph` does not allow is disabled or hidden. The weakest links can be dropped only if
    `can_cut`. `networks` holds the titles of a collection's networks, through which they step.
    """

    def __init__(
        self,
        settings: Settings,
        graph: Graph,
        on_change: Callable[[], None],
        *,
        can_cut: bool,
        networks: Sequence[str] = (),
    ) -> None:
        self._start, options = settings, settings.options
        self._measures = list(dict.fromkeys((*settings.measures, *MEASURES)))
        counts = map(str, (*range(1, 7), options.components, "auto"))
        planes = planes_of(graph)
        plane = BRAIN_PLANES.get(settings.plane or "", settings.plane) or planes[0]
        widgets: dict[str, Any] = {
            "density": _number("Density", settings.density),
            "threshold": _number("Or least weight", settings.threshold),
            "components": _choice("Components", dict.fromkeys(counts), str(options.components)),
            "bandwidth": Slider(
                title="Bandwidth (sd)",
                start=min(BANDWIDTHS[0], options.bandwidth),
                end=max(BANDWIDTHS[1], options.bandwidth),
                step=0.05,
                value=options.bandwidth,
            ),
            "symmetric": _checkbox("Symmetric kernel", options.symmetric),
            "rule": _choice("Rule", tuple(RULES), options.rule),
            "alpha": _number("Alpha", options.alpha),
            "w": _number("Or w", options.w),
            "share": _number("Or a share", options.share),
            "grouping": _choice("Grouping", GROUPINGS, options.grouping),
            "k": _number("k", options.k),
            "join": _number("Join (sd)" if networks else "Join threshold (sd)", settings.join),
            "scaling": _choice("Scaling", SCALINGS, settings.scaling or SCALINGS[0]),
            "network": _choice("", _numbered(networks), str(settings.network)),
            "plane": _choice("Plane of the network", _titled([*planes, plane]), plane),
        }
        widgets["density"].visible = widgets["threshold"].visible = can_cut
        widgets["scaling"].visible = widgets["network"].visible = bool(networks)
        widgets["plane"].visible = len(planes) > 1
        for widget in widgets.values():
            widget.update(sizing_mode="stretch_width", margin=(3, 4))
        for name in self._measures:
            widgets[name] = _checkbox(name, name in settings.measures)
            widgets[name].update(margin=(1, 4), html_attributes={"title": MEASURES[name].meaning})
            if not _is_possible(name, graph):
                widgets[name].update(disabled=True, styles={"opacity": "0.45"})
        for name, meaning in FURTHER.items():
            widgets[name] = _checkbox(name, name in settings.further)
            widgets[name].update(margin=(1, 4), html_attributes={"title": meaning})
        self._moves: list[dict[str, Any]] = []  # since the settings were last applied
        self._widgets, self._on_change, self._is_muted = widgets, on_change, False
        for name, widget in widgets.items():
            widget.update(css_classes=[name], stylesheets=[_STYLE])
            widget.on_change(_WATCHED.get(type(widget), "value"), self._listener(name))
        self._at_start = self._applied = self._values()

        measures, further = (
            Row(
                children=[widgets[name] for name in names],
                sizing_mode="stretch_width",
                styles={"flex-wrap": "wrap"},
            )
            for names in (self._measures, FURTHER)
        )
        further.name = "further"
        rows = (
            Row(children=[widgets[name] for name in row.split()], width_policy="max")
            for row in _ROWS
        )
        self.layout = Column(
            name="controls", sizing_mode="stretch_width", children=[measures, *rows]
        )
        self.further = further
        self.chooser = widgets["network"]
        self.chooser.update(name="chooser")

    def settings(self) -> Settings:
        """What the widgets say now; an `InputError` if that cannot be used."""
        values = self._values()
        values |= {name: number_in(name, values[name]) for name in _NUMBERS}
        typed = ("rule", "alpha", "w", "share", "grouping", "k")
        components = values["components"]
        options = replace(
            self._start.options,
            components=int(components) if components.isdecimal() else components,
            bandwidth=float(f"{values['bandwidth']:.14g}"),  # less the slider's rounding
            symmetric=values["symmetric"],
            **{name: values[name] for name in typed},
        )
        measures = tuple(name for name in self._measures if values[name])
        plane, network = values["plane"], values["network"]
        if not (network.isdecimal() and len(network) < 20):
            raise InputError(f"the page's address gives network as {network!r}")
        return Settings(
            measures,
            options,
            plane=self._start.plane if plane == self._at_start["plane"] else plane,
            **{name: values[name] for name in ("join", "threshold", "density")},
            scaling=self._start.scaling and values["scaling"],
            network=int(network),
            further=tuple(name for name in FURTHER if values[name]),
        )

    def query(self) -> dict[str, str]:
        """The controls that have been moved, for the page's address."""
        return {
            name: value if isinstance(value, str) else json.dumps(value)
            for name, value in self._applied.items()
            if value != self._at_start[name]
        }

    def restore(self, query: Mapping[str, str]) -> None:
        """Move the controls to where a `query` says, without calling `on_change`."""
        for name, text in query.items():
            if (widget := self._widgets.get(name)) is not None and widget.visible:
                self._moves.append({name: _restored(widget, text)})
                self._set(self._moves[-1])

    def apply(self, attempt: Callable[[Settings], object]) -> list[str]:
        """Have the settings attempted, and say what is wrong with any move that is taken back.

        If they fail together, the moves are tried one by one, so that a bad one spoils no other.
        """
        moves, self._moves = self._moves, []
        if (cause := self._failure(attempt)) is None:
            return []
        if len(moves) < 2:
            return [cause]
        causes = []
        for move in moves:
            self._set(move)
            causes.append(self._failure(attempt))
        return list(dict.fromkeys(filter(None, causes)))

    def _failure(self, attempt: Callable[[Settings], object]) -> str | None:
        try:
            attempt(self.settings())
        except (InputError, MemoryError) as error:
            self._set(self._applied)
            return str(error) or "there is not enough memory"
        self._applied = self._values()
        return None

    def step_to(self, position: int) -> None:
        """Show another network of the collection, if there is one at that position."""
        if 0 <= position < len(self.chooser.options):
            self.chooser.value = str(position)

    def cut_at(self, w: int) -> None:
        """Take the `w` least probable nodes, which Hotelling's rule would not."""
        if self._widgets["rule"].value == "hotelling":
            self._widgets["rule"].value = "gap"
        self._widgets["w"].value = str(w)

    def reflect(self, view: View) -> None:
        """Show in each empty field what it has come to."""
        analysis = view.analysis
        graph = analysis.features.graph
        if self._widgets["density"].visible and graph.weights is not None:
            n_pairs = graph.n_nodes * (graph.n_nodes - 1) / (1 if graph.directed else 2)
            self._widgets["density"].placeholder = f"{graph.n_edges / max(1, n_pairs):.2g}"
            self._widgets["threshold"].placeholder = f"{graph.weights.min(initial=np.inf):.3g}"
        self._widgets["w"].placeholder = str(analysis.w)
        self._widgets["share"].placeholder = f"{analysis.w / len(analysis.groups):.2g}"
        self._widgets["k"].placeholder = str(analysis.k)
        join = default_join(standardisation_of(analysis))
        self._widgets["join"].placeholder = f"{join:.2f}"
        self._widgets["alpha"].disabled = analysis.options.rule != "hotelling"

    def _values(self) -> dict[str, Any]:
        return {
            name: bool(widget.active) if isinstance(widget, CheckboxGroup) else widget.value
            for name, widget in self._widgets.items()
        }

    def _set(self, values: Mapping[str, Any]) -> None:
        self._is_muted = True
        try:
            for name, value in values.items():
                if isinstance(widget := self._widgets[name], CheckboxGroup):
                    widget.active = [0] if value else []
                else:
                    widget.value = value
        finally:
            self._is_muted = False

    def _listener(self, name: str) -> Callable[[str, Any, Any], None]:
        def listen(_attribute: str, _old: Any, value: Any) -> None:
            if not self._is_muted:
                move = {name: self._values()[name], **_implied(name, value)}
                self._set(move)
                self._moves.append(move)
                self._on_change()

        return listen


def number_in(name: str, text: str) -> float | None:
    """Read a number with a decimal point or a decimal comma. An empty field gives None.

    >>> number_in("join", "1,5"), number_in("w", " 12 "), number_in("share", "0,125")
    (1.5, 12, 0.125)
    """
    if not (text := text.strip()):
        return None
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise InputError(f"{name} could be {whole} or {decimal}; type one of those")
    try:
        return int(text) if text.isdecimal() else float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{name} must be a number, not {text!r}") from None


def _implied(name: str, value: Any) -> dict[str, Any]:
    """What else must change, so that no other control overrules the one just moved."""
    match name:
        case "rule":
            return {"w": "", "share": ""}
        case "w" | "share" if value.strip():
            return {"share" if name == "w" else "w": ""}
        case "density" | "threshold" if value.strip():
            return {"threshold" if name == "density" else "density": ""}
        case "k" if value.strip():
            return {"grouping": "kmeans"}
        case "grouping" if value != "kmeans":
            return {"k": ""}
    return {}


def _restored(widget: Any, text: str) -> Any:
    """Read a value from the page's address. One that makes no sense leaves the control as it is."""
    if isinstance(widget, Slider):
        return float(text) if re.fullmatch(r"\d+\.?\d*(e-\d+)?", text) else widget.value
    if isinstance(widget, CheckboxGroup):
        return text == "true"
    return "" if text == "null" else text


def _is_possible(measure: str, graph: Graph) -> bool:
    try:
        if needs := MEASURES[measure].needs:
            needs(graph, measure)
    except InputError:
        return False
    return True


def _titled(planes: list[str]) -> list[tuple[str, str]]:
    """Each plane once, with its name for a brain if there are three dimensions to choose from."""
    is_solid = set(BRAIN_PLANES.values()) <= set(planes)
    titles = {axes: f"{axes} ({name})" for name, axes in BRAIN_PLANES.items() if is_solid}
    return [(plane, titles.get(plane, plane)) for plane in dict.fromkeys(planes)]


def _numbered(titles: Sequence[str]) -> list[tuple[str, str]]:
    """The titles stay whole, since Bokeh tells the choices apart by their text."""
    return [(str(at), printable(title)) for at, title in enumerate(titles)]


def _checkbox(label: str, is_ticked: bool) -> Any:
    """A group of one, since a click on the label of Bokeh's own checkbox does nothing."""
    return CheckboxGroup(labels=[label], active=[0] if is_ticked else [])


def _choice(title: str, choices: Any, value: str) -> Any:
    return Select(title=title, options=list(choices), value=value, min_width=60)


def _number(title: str, value: float | None) -> Any:
    """Make a field of text, since Bokeh's field for numbers silently drops a comma."""
    return TextInput(title=title, value="" if value is None else str(value), min_width=60)
